//! Writes plain automata as CIF, with all events at the top of the file.

use super::lexer::is_reserved;
use crate::automata::{Automaton, Event, EventTable, StateId, joint_alphabet};
use crate::formats::Named;
use crate::formats::aliases::{Aliases, Kind};
use crate::syntax::ast::Role;
use foldhash::HashMap;
use itertools::Itertools;

struct Writer {
    aliases: Aliases,
    /// How each event is spelt.
    events: HashMap<Event, String>,
    text: String,
}

pub fn write(automata: &[Named], table: &EventTable) -> String {
    let mut writer = Writer {
        aliases: Aliases::new(is_identifier),
        events: HashMap::default(),
        text: String::new(),
    };
    for event in joint_alphabet(automata.iter().map(|one| &one.automaton)) {
        let name = writer.spell(Kind::Event, table.name(event));
        writer.text += &format!("{} {name};\n", event.kind());
        writer.events.insert(event, name);
    }
    for named in automata {
        writer.automaton(named);
    }
    writer.aliases.comments("//", "") + &writer.text
}

fn is_identifier(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

impl Writer {
    fn spell(&mut self, kind: Kind, name: &str) -> String {
        let alias = self.aliases.of(kind, name);
        if is_reserved(&alias) {
            format!("${alias}")
        } else {
            alias
        }
    }

    fn automaton(&mut self, named: &Named) {
        let automaton = &named.automaton;
        let kind = match named.role {
            Some(Role::Plant) => "plant",
            Some(Role::Spec) => "requirement",
            None => "supervisor",
        };
        let name = self.spell(Kind::Automaton, &named.name);
        self.text += &format!("\n{kind} automaton {name}:\n");

        let events = automaton.alphabet.iter().map(|event| &self.events[event]);
        let alphabet = events.map(|event| format!(" {event}")).join(",");
        self.text += &format!("  alphabet{alphabet};\n");

        let mut states = Vec::new();
        for state in automaton.graph.states() {
            states.push(self.spell(Kind::State, &automaton.state_name(state)));
        }
        for state in automaton.graph.states() {
            self.location(automaton, state, &states);
        }
        // CIF has no automaton without a location.
        if states.is_empty() {
            self.text += "  location:\n    initial false;\n";
        }
        self.text += "end\n";
    }

    fn location(&mut self, automaton: &Automaton, state: StateId, states: &[String]) {
        let mut lines: Vec<String> = Vec::new();
        if automaton.initial == Some(state) {
            lines.push("initial".into());
        }
        if automaton.is_marked(state) {
            lines.push("marked".into());
        }

        let edges = automaton.graph.edges(state).iter();
        let by_target = edges.sorted_by_key(|edge| edge.target);
        for (target, parallel) in &by_target.chunk_by(|edge| edge.target) {
            let events = parallel.map(|edge| &self.events[&edge.event]).join(", ");
            if target == state {
                lines.push(format!("edge {events}"));
            } else {
                lines.push(format!("edge {events} goto {}", states[target as usize]));
            }
        }

        let ending = if lines.is_empty() { ";" } else { ":" };
        self.text += &format!("  location {}{ending}\n", states[state as usize]);
        for line in lines {
            self.text += &format!("    {line};\n");
        }
    }
}
