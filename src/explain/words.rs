//! Events, strings and states as messages show them.

use super::ranges::with_ranges;
use super::scene::Scene;
use crate::automata::{Automaton, StateId, StateNames};
use crate::automata::{Event, EventTable, Run};
use crate::diagnostics::{count, enumerate, sentence, tick};
use crate::model::{Component, Size};
use crate::syntax::ast::Role;
use crate::syntax::{quote, quote_state};
use itertools::Itertools;

/// A sentence tells where this many components are, at most.
const SHOWN_COMPONENTS: usize = 8;

#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub table: &'a EventTable,
    /// Whether the state of a product is spelled out whole, with the products inside it.
    is_exact: bool,
    /// The width of the terminal, for text that only a person reads.
    pub columns: Option<usize>,
}

impl<'a> Words<'a> {
    pub fn new(table: &'a EventTable) -> Self {
        Self {
            table,
            is_exact: false,
            columns: None,
        }
    }

    /// For text that a program can print, which has to keep its bytes.
    pub fn exact(self) -> Self {
        Self {
            is_exact: true,
            ..self
        }
    }

    /// For a terminal of this width, if there is one: tables fit it, and families are shortened.
    pub fn fitted(self, columns: Option<usize>) -> Self {
        Self { columns, ..self }
    }

    fn state_name(self, automaton: &Automaton, state: StateId) -> String {
        let name = automaton.state_name(state);
        let is_computed = !matches!(automaton.names, StateNames::Given(_));
        if self.is_exact || !is_computed || !name.starts_with('(') {
            return quote_state(&name);
        }
        let tuple = name.rsplit_once(')').map_or(&*name, |(tuple, _)| tuple);
        let flat = tuple.replace(['(', ')'], "");
        let mut states = flat.split(',');
        let shown = states.by_ref().take(SHOWN_COMPONENTS).join(",");
        let more = if states.next().is_some() { ",…" } else { "" };
        format!("({shown}{more})")
    }

    /// As it is written in source.
    pub fn source(self, event: Event) -> String {
        quote(self.table.name(event))
    }

    pub fn event(self, event: Event) -> String {
        tick(&self.source(event))
    }

    pub fn events(self, events: impl IntoIterator<Item = Event>) -> String {
        enumerate(events.into_iter().map(|event| self.source(event)), "and")
    }

    /// As they are printed, for a table.
    pub fn names(self, events: &[Event]) -> String {
        self.each_name(events).join(", ")
    }

    /// A name for each event; on a terminal, one for each run of a family.
    pub fn each_name(self, events: &[Event]) -> Vec<String> {
        let names = events.iter().map(|&event| self.table.name(event));
        match self.columns {
            Some(_) => with_ranges(names),
            None => names.map(String::from).collect(),
        }
    }

    /// As a list that can be pasted into source.
    pub fn string(self, string: &[Event]) -> String {
        format!(
            "[{}]",
            string.iter().map(|&event| self.source(event)).join(", ")
        )
    }

    /// "after [a, b]", or "at the start".
    pub fn after(self, string: &[Event]) -> String {
        if string.is_empty() {
            return "at the start".into();
        }
        format!("after {}", self.string(string))
    }

    pub fn run(self, run: &Run) -> String {
        if run.cycle.contains(&Event::REST) {
            return self.resting_run(run.clone().without_rests());
        }
        let run = &run.clone().without_rests();
        let stem = self.string(&run.stem);
        let cycle = self.string(&run.cycle);
        if run.cycle.is_empty() {
            stem
        } else if run.stem.is_empty() {
            format!("{cycle} repeated for ever")
        } else {
            format!("{stem} and then {cycle} repeated for ever")
        }
    }

    fn resting_run(self, run: Run) -> String {
        let stem = self.string(&run.stem);
        if run.cycle.is_empty() {
            return format!("{stem} and then a rest that lasts for ever");
        }
        format!("{} with rests between", self.run(&run))
    }

    /// "`M` is in `Busy`" after the string; `None` if the component refuses the string, or is
    /// not plain.
    pub fn state(self, component: &Component, string: &[Event]) -> Option<String> {
        let part = component.member.as_plain()?;
        let name = self.state_name(part, part.after(string)?);
        Some(format!("{} is in {}", tick(&component.name), tick(&name)))
    }

    /// Where the components are after the string; of many, those that have moved.
    pub fn states<'c>(
        self,
        components: impl IntoIterator<Item = &'c Component>,
        string: &[Event],
    ) -> String {
        let mut telling: Vec<&Component> = components.into_iter().collect();
        if telling.iter().any(|one| one.member.as_plain().is_none()) {
            let all: Vec<Component> = telling.into_iter().cloned().collect();
            let scene = Scene::after(string, &all, all.len(), &[]);
            return scene.map(|scene| scene.states()).unwrap_or_default();
        }
        telling.retain(|one| one.location().len() > 1 || one.role.is_some());
        if !telling.iter().all(|one| is_echo(one)) {
            telling.retain(|one| !is_echo(one));
        }
        telling.sort_by_key(|one| one.location().after(string) == one.location().initial);

        let shown = telling.iter().take(SHOWN_COMPONENTS);
        let mut phrases: Vec<String> = shown.filter_map(|one| self.state(one, string)).collect();
        if telling.len() > SHOWN_COMPONENTS {
            phrases.push("so on".into());
        }
        sentence(phrases, "and")
    }
}

/// A spec such as `never` only repeats the states of others.
fn is_echo(component: &Component) -> bool {
    component.role == Some(Role::Spec) && component.location().tuples().is_some()
}

/// "2 states, 1 transition".
pub fn size(size: &Size) -> String {
    format!(
        "{}, {}",
        count(&size.states, "state"),
        count(&size.transitions, "transition")
    )
}
