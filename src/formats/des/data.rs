//! The lines of a declaration that have variables or conditions.

use indexmap::IndexMap;
use itertools::Itertools;

use super::lists::{event_list, listing};
use crate::automata::Event;
use crate::automata::{EventTable, StateId};
use crate::extended::{Extended, GuardedEdge, Printer, Term, Variable};
use crate::formats::UniqueNames;
use crate::names::base_name;
use crate::syntax::{quote, quote_state};

/// Whether it has only rules, so that its one state need not be named.
pub fn needs_no_state(own: &Extended) -> bool {
    let part = own.location.part();
    let has_lines = own.rules().next().is_some() || !own.variables.is_empty();
    let is_unnamed = part.len() == 1 && matches!(&*part.state_name(0), "Always" | "0");
    has_lines
        && is_unnamed
        && own.initial == [0]
        && own.edges.is_empty()
        && part.marked.is_full()
        && part.acceptance.is_trivial()
}

/// The variables, and the names for shared parts of conditions, which `printer` then uses.
pub fn preamble(own: &Extended, printer: &mut Printer, table: &EventTable) -> String {
    let mut text = String::new();
    let mut names = UniqueNames::default();
    reserve_members(own, &mut names);
    for &event in own.alphabet() {
        names.reserve(base_name(table.name(event)));
    }
    for variable in &own.variables {
        text += &format!(
            "  var {} in {} = {}\n",
            quote(variable.slot.variable_name().unwrap_or_default()),
            variable.slot.described_values(),
            first_values(variable)
        );
    }
    for shared in printer.name_shared_parts(&own.terms().collect_vec(), &mut names) {
        text += &format!("  let {} = {}\n", shared.name, shared.text);
    }
    text
}

/// Takes the names of its states and variables, with which a `let` could be confused.
pub fn reserve_members(own: &Extended, names: &mut UniqueNames) {
    let part = own.location.part();
    for state in part.graph.states() {
        names.reserve(base_name(&part.state_name(state)));
    }
    for variable in &own.variables {
        names.reserve(variable.slot.variable_name().unwrap_or_default());
    }
}

fn first_values(Variable { slot, initial, .. }: &Variable) -> String {
    match &initial[..] {
        [only] => slot.value(*only).to_string(),
        all if all.len() == slot.size() => slot.described_values(),
        some => format!(
            "[{}]",
            some.iter().map(|&state| slot.value(state)).join(", ")
        ),
    }
}

/// The edges and the rules.
pub fn lines(own: &Extended, printer: &Printer, table: &EventTable) -> String {
    let mut by_effect: IndexMap<(StateId, StateId, String), Vec<Event>> = IndexMap::new();
    for edge in &own.edges {
        // A `when` is what allows an uncontrollable event to have several outcomes.
        let has_rival = own.edges_from(edge.source, edge.event).len() > 1;
        by_effect
            .entry((edge.source, edge.target, effect(edge, has_rival, printer)))
            .or_default()
            .push(edge.event);
    }
    let state = |state| quote_state(&own.location.part().state_name(state));
    let mut text = String::new();
    for ((source, target, effect), events) in by_effect {
        let line = listing(
            "  ",
            &format!("{} -> {} on", state(source), state(target)),
            event_list(&events, table),
        );
        text += &format!("{}{effect}\n", line.trim_end());
    }
    let mut by_condition: IndexMap<String, Vec<Event>> = IndexMap::new();
    for need in &own.needs {
        by_condition
            .entry(printer.text(&need.rule.condition))
            .or_default()
            .push(need.event);
    }
    for &event in own
        .unmoved_by
        .iter()
        .filter(|&&event| own.needs.iter().all(|need| need.event != event))
    {
        by_condition.entry("true".into()).or_default().push(event);
    }
    for (condition, events) in by_condition {
        text += &format!(
            "  {} needs {condition}\n",
            event_list(&events, table).join(", ")
        );
    }
    for (word, rule) in own.state_rules() {
        text += &format!("  {word} {}\n", printer.text(&rule.condition));
    }
    text
}

/// " when … do …", or nothing.
pub fn effect(edge: &GuardedEdge, needs_guard: bool, printer: &Printer) -> String {
    let mut text = String::new();
    if needs_guard || !Term::is_true(&edge.guard) {
        text += &format!(" when {}", printer.text(&edge.guard));
    }
    let updates = edge
        .updates
        .iter()
        .map(|one| {
            format!(
                "{} = {}",
                printer.variable(&one.variable),
                printer.text(&one.value)
            )
        })
        .join(", ");
    if !updates.is_empty() {
        text += &format!(" do {updates}");
    }
    text
}
