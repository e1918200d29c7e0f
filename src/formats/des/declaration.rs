//! One automaton as a declaration.

use super::lists::{event_list, listing};
use crate::automata::{Automaton, Event, EventTable, StateId, StateSet, state_set};
use crate::formats::Named;
use crate::syntax::ast::Role;
use crate::syntax::{quote, quote_state, split_indexed};
use indexmap::IndexMap;

/// One declaration. Its events have to be declared already.
pub fn automaton(named: &Named, table: &EventTable) -> String {
    let mut body = Body::new(&named.automaton, table);
    let blocked = named.always_blocked();
    let mut allowance = "";

    body.states();
    if !blocked.is_empty() {
        allowance = "// allow(never-enabled)\n";
        body.line("alphabet", event_list(&blocked, table));
    }
    body.edges();
    body.acceptance();

    let keyword = named.role.unwrap_or(Role::Spec).keyword();
    let name = declared_name(&named.name);
    format!("{allowance}{keyword} {name} {{\n{}}}\n", body.text)
}

/// Brackets after a declared name would hold binders, so such a name is quoted whole.
fn declared_name(name: &str) -> String {
    if split_indexed(name).is_some() {
        format!("`{}`", name.replace('`', "``"))
    } else {
        quote(name)
    }
}

/// The lines between the braces.
struct Body<'a> {
    automaton: &'a Automaton,
    table: &'a EventTable,
    state_names: Vec<String>,
    text: String,
}

impl<'a> Body<'a> {
    fn new(automaton: &'a Automaton, table: &'a EventTable) -> Self {
        let states = automaton.graph.states();
        let state_names = states.map(|state| quote_state(&automaton.state_name(state)));
        Self {
            automaton,
            table,
            state_names: state_names.collect(),
            text: String::new(),
        }
    }

    fn line(&mut self, head: &str, items: Vec<String>) {
        self.text += &listing("  ", head, items);
    }

    fn name(&self, state: StateId) -> &str {
        &self.state_names[state as usize]
    }

    fn names(&self, set: &StateSet) -> Vec<String> {
        if set.is_clear() {
            return vec!["none".into()];
        }
        let names = set.ones().map(|state| self.state_names[state].clone());
        names.collect()
    }

    fn states(&mut self) {
        let automaton = self.automaton;
        let initial = automaton.initial.map_or("none", |state| self.name(state));
        self.line("initial", vec![initial.into()]);
        if !automaton.marked.is_full() {
            self.line("marked", self.names(&automaton.marked));
        }

        let isolated = isolated_states(automaton);
        let initial_is_all = automaton.len() == 1 && automaton.initial.is_some();
        if !isolated.is_clear() && !initial_is_all {
            self.line("states", self.names(&isolated));
        }
    }

    fn edges(&mut self) {
        let graph = &self.automaton.graph;
        for source in graph.states() {
            let mut by_target: IndexMap<StateId, Vec<Event>> = IndexMap::new();
            for edge in graph.edges(source) {
                by_target.entry(edge.target).or_default().push(edge.event);
            }
            for (target, events) in by_target {
                let head = format!("{} -> {} on", self.name(source), self.name(target));
                self.line(&head, event_list(&events, self.table));
            }
        }
    }

    fn acceptance(&mut self) {
        let acceptance = &self.automaton.acceptance;
        for set in &acceptance.buchi {
            let states = self.names(&set.states);
            let events = event_list(&set.events, self.table);
            if events.is_empty() {
                self.line("accept", states);
            } else if set.states.is_clear() {
                self.line("accept on", events);
            } else {
                self.line(&format!("accept {} on", states.join(", ")), events);
            }
        }
        for pair in &acceptance.rabin {
            self.text += &format!("  rabin visit {}", self.names(&pair.visit[0]).join(", "));
            if !pair.within.is_full() {
                self.text += &format!(" within {}", self.names(&pair.within).join(", "));
            }
            self.text.push('\n');
        }
    }
}

/// The states that no edge names.
fn isolated_states(automaton: &Automaton) -> StateSet {
    let graph = &automaton.graph;
    let mut isolated = state_set(automaton.len(), |state| graph.edges(state).is_empty());
    for (_, edge) in graph.transitions() {
        isolated.remove(edge.target as usize);
    }
    isolated
}
