//! Writes a generator in the token spelling.
//!
//! libFAUDES keeps its one Büchi set as the marking, which is taken here. So only Rabin pairs can
//! be written.

use crate::automata::{Automaton, Event, EventTable, StateSet, StepSet};
use crate::formats::aliases::{Aliases, Kind};
use crate::formats::xml::escape;
use crate::formats::{Named, Written};
use foldhash::HashMap;

struct Writer<'a> {
    automaton: &'a Automaton,
    table: &'a EventTable,
    events: HashMap<Event, String>,
    states: Vec<String>,
}

pub fn write(named: &Named, table: &EventTable, written: &mut Written) -> String {
    let automaton = &*named.automaton;
    let mut aliases = Aliases::new(is_symbol);
    let writer = Writer::new(automaton, table, &mut aliases);

    let mut sections = writer.sections();
    let rabin = writer.rabin_acceptance();
    let kind = if rabin.is_some() {
        "RabinAutomaton"
    } else {
        "System"
    };
    sections.extend(rabin);

    let is_marking = |set: &StepSet| set.events.is_empty() && set.states == automaton.marked;
    if !automaton.acceptance.buchi.iter().all(is_marking) && !accepts_nothing(automaton) {
        written.losses.push(format!(
            "`.gen` cannot hold the `accept` lines of `{}`: its only Büchi set is the marking",
            named.name
        ));
    }
    format!(
        "{}<Generator name=\"{}\" ftype=\"{kind}\">\n\n{}\n</Generator>\n",
        aliases.comments("%", ""),
        escape(&named.name),
        sections.join("\n")
    )
}

fn is_symbol(name: &str) -> bool {
    name.chars()
        .all(|c| c.is_ascii_graphic() && c != '"' && c != '#')
}

fn accepts_nothing(automaton: &Automaton) -> bool {
    let mut sets = automaton.acceptance.buchi.iter();
    sets.any(|set| set.events.is_empty() && set.states.is_clear())
}

fn section(tag: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = format!("<{tag}>\n");
    for line in lines {
        text += line.as_ref();
        text += "\n";
    }
    text + &format!("</{tag}>\n")
}

impl<'a> Writer<'a> {
    fn new(automaton: &'a Automaton, table: &'a EventTable, aliases: &mut Aliases) -> Self {
        let mut symbol = |kind, name: &str| format!("\"{}\"", escape(&aliases.of(kind, name)));
        let mut events = HashMap::default();
        for &event in &automaton.alphabet {
            events.insert(event, symbol(Kind::Event, table.name(event)));
        }
        let mut states = Vec::new();
        for state in automaton.graph.states() {
            states.push(symbol(Kind::State, &automaton.state_name(state)));
        }
        Self {
            automaton,
            table,
            events,
            states,
        }
    }

    fn sections(&self) -> Vec<String> {
        let automaton = self.automaton;
        let events = automaton.alphabet.iter().map(|event| {
            let flags = match (event.is_controllable(), self.table.is_observable(*event)) {
                (true, true) => " +C+",
                (true, false) => " +Co+",
                (false, true) => "",
                (false, false) => " +o+",
            };
            format!("{}{flags}", self.events[event])
        });
        let edges = automaton.graph.transitions().map(|(source, edge)| {
            let source = &self.states[source as usize];
            let target = &self.states[edge.target as usize];
            format!("{source} {} {target}", self.events[&edge.event])
        });
        let initial = automaton.initial.map(|state| &self.states[state as usize]);
        vec![
            section("Alphabet", events),
            section("States", &self.states),
            section("TransRel", edges),
            section("InitStates", initial),
            self.set("MarkedStates", &automaton.marked),
        ]
    }

    fn set(&self, tag: &str, set: &StateSet) -> String {
        section(tag, set.ones().map(|state| &self.states[state]))
    }

    /// With no pair in it, no run is accepted.
    fn rabin_acceptance(&self) -> Option<String> {
        let pairs = match &self.automaton.acceptance.rabin[..] {
            _ if accepts_nothing(self.automaton) => &[],
            [] => return None,
            pairs => pairs,
        };
        let elements = pairs.iter().map(|pair| {
            let visit = self.set("R", &pair.visit[0]);
            let within = self.set("I", &pair.within);
            format!("<RabinPair>\n{visit}{within}</RabinPair>")
        });
        Some(section("RabinAcceptance", elements))
    }
}
