//! Events, strings, states and values as messages and `print` show them.

use super::{Factor, Value};
use crate::automata::{Event, EventTable, Run};
use crate::diagnostics::{count, enumerate, sentence, tick};
use crate::syntax::ast::Role;
use crate::syntax::{quote, quote_state};
use itertools::Itertools;

#[derive(Clone, Copy)]
pub struct Words<'a>(pub &'a EventTable);

impl Words<'_> {
    pub fn event(self, event: Event) -> String {
        tick(&quote(self.0.name(event)))
    }

    pub fn events(self, events: impl IntoIterator<Item = Event>) -> String {
        enumerate(
            events.into_iter().map(|event| quote(self.0.name(event))),
            "and",
        )
    }

    /// As they are printed, for a table.
    pub fn names(self, events: &[Event]) -> String {
        events.iter().map(|&event| self.0.name(event)).join(", ")
    }

    /// As a list that can be pasted into source.
    pub fn string(self, string: &[Event]) -> String {
        format!(
            "[{}]",
            string
                .iter()
                .map(|&event| quote(self.0.name(event)))
                .join(", ")
        )
    }

    /// "after [a, b]", or "at the start".
    pub fn after(self, string: &[Event]) -> String {
        if string.is_empty() {
            "at the start".into()
        } else {
            format!("after {}", self.string(string))
        }
    }

    pub fn run(self, run: &Run) -> String {
        match (&run.stem[..], &run.cycle[..]) {
            (stem, []) => self.string(stem),
            ([], cycle) => format!("{} repeated for ever", self.string(cycle)),
            (stem, cycle) => format!(
                "{} and then {} repeated for ever",
                self.string(stem),
                self.string(cycle)
            ),
        }
    }

    /// "`M` is in `Busy`" after the string.
    pub fn state(self, factor: &Factor, string: &[Event]) -> Option<String> {
        Some(format!(
            "{} is in {}",
            tick(&factor.name),
            tick(&quote_state(
                &factor.part.state_name(factor.part.after(string)?)
            ))
        ))
    }

    /// Where the components are after the string; of many, those that have moved.
    pub fn states<'f>(
        self,
        factors: impl IntoIterator<Item = &'f Factor>,
        string: &[Event],
    ) -> String {
        const SHOWN: usize = 8;
        let mut factors: Vec<&Factor> = factors
            .into_iter()
            .filter(|factor| factor.part.len() > 1 || factor.role.is_some())
            .collect();
        // A spec such as `never` only repeats the states of others.
        let is_echo =
            |factor: &&Factor| factor.role == Some(Role::Spec) && factor.part.tuples().is_some();
        if !factors.iter().all(is_echo) {
            factors.retain(|factor| !is_echo(factor));
        }
        factors.sort_by_key(|factor| factor.part.after(string) == factor.part.initial);
        let mut phrases: Vec<String> = factors
            .iter()
            .take(SHOWN)
            .filter_map(|factor| self.state(factor, string))
            .collect();
        phrases.extend((factors.len() > SHOWN).then(|| "so on".to_owned()));
        sentence(phrases, "and")
    }

    /// On one line, unless it is a string with several.
    pub fn value(self, value: &Value) -> String {
        match value {
            Value::Int(number) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Text(text) => text.to_string(),
            Value::Event(event) => self.0.name(*event).into(),
            Value::State(factor, state) => {
                format!("{}.{}", factor.name, factor.part.state_name(*state))
            }
            Value::Machine(machine) => machine.title(),
            Value::Supervisor(supervisor) => supervisor.name.clone(),
            Value::Template(template) => format!("template {}", template.name.text),
            Value::Later(kind) => kind.described().into(),
            Value::Failed => "a mistake".into(),
            Value::List(_) | Value::Family(_) | Value::Module(_) | Value::Localization(_) => {
                format!(
                    "[{}]",
                    value
                        .elements()
                        .unwrap_or_default()
                        .iter()
                        .map(|element| self.value(element))
                        .join(", ")
                )
            }
        }
    }

    /// The type of a value, with as much detail as costs nothing.
    pub fn kind(self, value: &Value) -> String {
        match value {
            Value::Event(event) => format!("{} event", event.kind()),
            Value::Machine(machine) => {
                let noun = machine.role().map_or("automaton", |role| role.keyword());
                match machine.at_hand() {
                    Some(part) => {
                        format!("{noun} with {}", size(part.len(), part.graph.edge_count()))
                    }
                    None => format!(
                        "{noun} made of {}",
                        count(machine.factors.len(), "component")
                    ),
                }
            }
            Value::Module(module) => format!(
                "imported file with {}",
                count(module.machines.len(), "automaton").replace("automatons", "automata")
            ),
            Value::List(_) | Value::Family(_) => {
                let elements = value.elements().unwrap_or_default();
                let noun = if matches!(value, Value::Family(_)) {
                    "family"
                } else {
                    "list"
                };
                let element = |element: &Value| match element {
                    Value::Event(_) => self.kind(element),
                    Value::Machine(machine) => machine
                        .role()
                        .map_or("automaton", |role| role.keyword())
                        .into(),
                    _ => bare_noun(element),
                };
                let kinds: Vec<String> = elements.iter().map(element).unique().collect();
                let both_kinds = elements
                    .iter()
                    .all(|element| matches!(element, Value::Event(_)));
                let element = if let [only] = &kinds[..] {
                    only
                } else if both_kinds && !kinds.is_empty() {
                    "event"
                } else {
                    "value"
                };
                format!(
                    "{noun} of {}",
                    count(elements.len(), element).replace("automatons", "automata")
                )
            }
            _ => bare_noun(value),
        }
    }
}

fn bare_noun(value: &Value) -> String {
    value
        .kind()
        .described()
        .split_once(' ')
        .map_or("", |(_, noun)| noun)
        .into()
}

pub fn size(states: impl ToString, transitions: impl ToString) -> String {
    format!(
        "{}, {}",
        count(states, "state"),
        count(transitions, "transition")
    )
}
