//! Writes automata as CIF, with all events at the top of the file.

use super::spelling::Spelling;
use crate::automata::Part;
use crate::automata::{Automaton, Event, EventTable, StateId, joint_alphabet};
use crate::extended::Datum;
use crate::extended::Extended;
use crate::extended::GuardedEdge;
use crate::extended::Slot;
use crate::extended::Term;
use crate::extended::{Type, Variable};
use crate::formats::Named;
use crate::formats::aliases::Kind;
use crate::syntax::ast::Role;
use foldhash::HashMap;
use itertools::Itertools;

/// The enumeration of all strings.
const WORDS: &str = "Word";

struct Writer {
    /// The strings that variables hold or conditions name.
    words: Vec<Datum>,
    spelling: Spelling,
    /// How each event is spelt.
    events: HashMap<Event, String>,
    text: String,
}

pub fn write(automata: &[Named], table: &EventTable) -> String {
    let mut writer = Writer {
        spelling: Spelling::new(automata),
        events: HashMap::default(),
        words: Vec::new(),
        text: String::new(),
    };
    for event in joint_alphabet(automata.iter().map(|one| &one.automaton)) {
        let name = writer.spelling.name(Kind::Event, table.name(event));
        writer.text += &format!("{} {name};\n", event.kind());
        writer.events.insert(event, name);
    }
    writer.declare_data(automata);
    for named in automata {
        writer.automaton(named);
    }
    writer.spelling.aliases.comments("//", "") + &writer.text
}

fn role_word(role: Option<Role>) -> &'static str {
    match role {
        Some(Role::Plant) => "plant",
        Some(Role::Spec) => "requirement",
        None => "supervisor",
    }
}

impl Writer {
    fn automaton(&mut self, named: &Named) {
        let automaton = &named.automaton;
        let kind = role_word(named.role);
        self.spelling.inside = Some(named.name.to_string());
        let name = self.spelling.name(Kind::Automaton, &named.name);
        self.text += &format!("\n{kind} automaton {name}:\n");

        let events = automaton.alphabet.iter().map(|event| &self.events[event]);
        let alphabet = events.map(|event| format!(" {event}")).join(",");
        self.text += &format!("  alphabet{alphabet};\n");
        if let Some(own) = &named.data {
            return self.body(own, named.role);
        }

        let mut states = Vec::new();
        for state in automaton.graph.states() {
            states.push(
                self.spelling
                    .name(Kind::State, &automaton.state_name(state)),
            );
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

    /// One enumeration has all strings, since CIF does not let two of them share a value.
    fn declare_data(&mut self, automata: &[Named]) {
        let extended = automata.iter().filter_map(|one| one.data.as_deref());
        let terms = extended.clone().flat_map(Extended::terms).collect_vec();
        let constants = Term::nodes(terms.iter().copied())
            .into_iter()
            .filter_map(Term::as_constant);
        let values = extended
            .flat_map(Extended::slots)
            .flat_map(Slot::values)
            .chain(constants);
        self.words = values
            .filter(|value| value.kind() == Type::Text)
            .unique()
            .cloned()
            .collect();
        if !self.words.is_empty() {
            let literals = self
                .words
                .iter()
                .map(|word| self.spelling.value(word))
                .join(", ");
            self.text += &format!(
                "enum {} = {literals};\n",
                self.spelling.name(Kind::Other, WORDS)
            );
        }
        self.text += &self.spelling.share(&terms);
    }

    fn body(&mut self, own: &Extended, role: Option<Role>) {
        for variable in &own.variables {
            self.variable(variable);
        }
        // CIF's code generators take a supervisor's conditions as the guards of edges.
        let has_guards = role.is_none();
        if !has_guards && !own.unmoved_by.is_empty() {
            self.text += &format!(
                "  monitor {};\n",
                own.unmoved_by
                    .iter()
                    .map(|event| &self.events[event])
                    .join(", ")
            );
        }

        let kind = role_word(role);
        let needs = own
            .needs
            .iter()
            .filter(|need| !has_guards || own.moves_on(need.event));
        let mut rules = needs
            .map(|need| {
                (
                    format!("{kind} invariant {} needs", self.events[&need.event]),
                    &need.rule,
                )
            })
            .collect_vec();
        rules.extend(
            own.always
                .iter()
                .map(|rule| (format!("{kind} invariant"), rule)),
        );
        rules.extend(own.initial_when.iter().map(|rule| ("initial".into(), rule)));
        rules.extend(own.marked_when.iter().map(|rule| ("marked".into(), rule)));
        for (heading, rule) in rules {
            self.text += &format!("  {heading} {};\n", self.spelling.term(&rule.condition));
        }

        let part = own.location.part();
        for state in part.graph.states() {
            let mut lines: Vec<String> = Vec::new();
            if own.initial.contains(&state) {
                lines.push("initial".into());
            }
            if part.is_marked(state) {
                lines.push("marked".into());
            }
            for edge in own.edges.iter().filter(|edge| edge.source == state) {
                lines.push(self.edge(edge, part));
            }
            for &event in own.unmoved_by.iter().filter(|_| has_guards) {
                let needs = own.needs.iter().filter(|need| need.event == event);
                let guard = Term::all(needs.map(|need| need.rule.condition.clone()));
                lines.push(self.edge(
                    &GuardedEdge {
                        guard,
                        ..GuardedEdge::bare(state, event, state)
                    },
                    part,
                ));
            }
            let name = self.spelling.member(&part.state_name(state));
            self.add_location(&name, lines);
        }
        self.text += "end\n";
    }

    /// A value of CIF's type that the variable cannot have breaks a requirement.
    fn variable(&mut self, Variable { slot, initial, .. }: &Variable) {
        let (of, size) = match slot.kind() {
            Type::Truth => ("bool".into(), 2),
            Type::Text => (
                self.spelling.name(Kind::Other, WORDS),
                self.words.len() as u64,
            ),
            Type::Integer => {
                let (low, high) = slot.bounds();
                (
                    format!("int[{low}..{high}]"),
                    high.abs_diff(low).saturating_add(1),
                )
            }
        };
        let name = self
            .spelling
            .member(slot.variable_name().unwrap_or_default());
        let firsts = initial
            .iter()
            .map(|&state| self.spelling.value(&slot.value(state)))
            .join(", ");
        self.text += &match initial.len() as u64 {
            1 => format!("  disc {of} {name} = {firsts};\n"),
            count if count == size => format!("  disc {of} {name} in any;\n"),
            _ => format!("  disc {of} {name} in {{{firsts}}};\n"),
        };
        if (slot.size() as u64) < size {
            let allowed = slot
                .values()
                .map(|value| format!("{name} = {}", self.spelling.value(value)))
                .join(" or ");
            self.text += &format!("  requirement invariant {allowed};\n");
        }
    }

    fn edge(&mut self, edge: &GuardedEdge, part: &Part) -> String {
        let mut text = format!("edge {}", self.events[&edge.event]);
        if !edge.guard.is_true() {
            text += &format!(" when {}", self.spelling.term(&edge.guard));
        }
        for (place, update) in edge.updates.iter().enumerate() {
            let variable = self
                .spelling
                .member(update.variable.variable_name().unwrap_or_default());
            let opening = if place == 0 { " do" } else { "," };
            text += &format!(
                "{opening} {variable} := {}",
                self.spelling.term(&update.value)
            );
        }
        if edge.target != edge.source {
            text += &format!(
                " goto {}",
                self.spelling.member(&part.state_name(edge.target))
            );
        }
        text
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

        self.add_location(&states[state as usize], lines);
    }

    fn add_location(&mut self, name: &str, lines: Vec<String>) {
        let ending = if lines.is_empty() { ";" } else { ":" };
        self.text += &format!("  location {name}{ending}\n");
        for line in lines {
            self.text += &format!("    {line};\n");
        }
    }
}
