//! One automaton as a declaration.

use indexmap::IndexMap;

use super::data;
use super::lists::{event_list, listing};
use crate::automata::{Automaton, Event, EventTable, StateId, StateSet, state_set};
use crate::extended::{Extended, Printer};
use crate::formats::Named;
use crate::syntax::ast::Role;
use crate::syntax::{quote, quote_state, split_indexed};

/// One declaration. Its events have to be declared already.
pub fn automaton(named: &Named, table: &EventTable) -> String {
    automaton_after(&Printer::default(), named, table)
}

/// `outer` has named the parts of conditions that stand before it in the file.
pub fn automaton_after(outer: &Printer, named: &Named, table: &EventTable) -> String {
    let mut body = Body::new(&named.automaton, table);
    let blocked = named.always_blocked();
    let mut allowance = "";

    let mut printer = outer.entering(&named.name);
    if let Some(own) = &named.data {
        body.text += &data::preamble(own, &mut printer, table);
    }
    body.states(named.data.as_deref());
    if !blocked.is_empty() {
        allowance = "// allow(never-enabled)\n";
        body.line("alphabet", event_list(&blocked, table));
    }
    body.edges();
    if let Some(own) = &named.data {
        body.text += &data::lines(own, &printer, table);
    }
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

    fn states(&mut self, data: Option<&Extended>) {
        let automaton = self.automaton;
        if data.is_some_and(data::needs_no_state) {
            return;
        }
        let first = data.map_or(automaton.initial.as_slice(), |own| &own.initial);
        self.line(
            "initial",
            self.names(&state_set(automaton.len(), |state| first.contains(&state))),
        );
        if !automaton.marked.is_full() {
            self.line("marked", self.names(&automaton.marked));
        }

        let mut isolated = isolated_states(automaton);
        for edge in data.iter().flat_map(|own| &own.edges) {
            isolated.remove(edge.source as usize);
            isolated.remove(edge.target as usize);
        }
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
