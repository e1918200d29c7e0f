//! Writes an automaton. Its `accept` lines are the first sets, and each Rabin pair takes two more.

use crate::automata::Event;
use crate::automata::{Acceptance, Automaton, EventTable, StateId};
use crate::formats::Named;
use itertools::Itertools;

/// With more events than this, each label gets an alias.
const LONGEST_LABEL: usize = 16;

pub fn write(named: &Named, table: &EventTable) -> String {
    let automaton = &*named.automaton;
    let mut text = headers(named, table);

    let mut labels = letters(named_events(automaton).len());
    labels.truncate(automaton.alphabet.len());
    if labels.len() > LONGEST_LABEL {
        for (place, label) in labels.iter_mut().enumerate() {
            text += &format!("Alias: @e{place} {label}\n");
            *label = format!("@e{place}");
        }
    }
    text += &acceptance_headers(&automaton.acceptance);
    text += "properties: trans-labels explicit-labels deterministic\n--BODY--\n";
    for state in automaton.graph.states() {
        text += &describe(automaton, state, &labels);
    }
    text + "--END--\n"
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Each with a space before it.
fn spaced(items: impl Iterator<Item = impl std::fmt::Display>) -> String {
    items.map(|item| format!(" {item}")).collect()
}

fn headers(named: &Named, table: &EventTable) -> String {
    let automaton = &named.automaton;
    let alphabet = named_events(automaton);
    let names = alphabet.iter().map(|&event| string(table.name(event)));
    let controllable = alphabet.iter().positions(|event| event.is_controllable());

    let mut text = format!(
        "HOA: v1\nname: {}\nStates: {}\n",
        string(&named.name),
        automaton.len()
    );
    if let Some(initial) = automaton.initial {
        text += &format!("Start: {initial}\n");
    }
    text += &format!("AP: {}{}\n", alphabet.len(), spaced(names));
    text += &format!("controllable-AP:{}\n", spaced(controllable));
    if !automaton.marked.is_full() {
        text += &format!("marked-states:{}\n", spaced(automaton.marked.ones()));
    }
    text
}

/// For each event, the label in which its proposition holds and no other; and then that in which none does.
fn letters(events: usize) -> Vec<String> {
    let letter = |own: usize| {
        let literal = |place: usize| {
            if place == own {
                place.to_string()
            } else {
                format!("!{place}")
            }
        };
        if events == 0 {
            "t".into()
        } else {
            (0..events).map(literal).join("&")
        }
    };
    (0..=events).map(letter).collect()
}

fn acceptance_headers(acceptance: &Acceptance) -> String {
    let lines = acceptance.buchi.len();
    let pairs = acceptance.rabin.len();
    let sets = lines + 2 * pairs;
    let name = match (lines, pairs) {
        (0, 0) => "acc-name: all\n".into(),
        (1, 0) => "acc-name: Buchi\n".into(),
        (_, 0) => format!("acc-name: generalized-Buchi {lines}\n"),
        (0, _) => format!("acc-name: Rabin {pairs}\n"),
        _ => String::new(),
    };

    let buchi = (0..lines).map(|set| format!("Inf({set})")).join("&");
    let pair = |set: usize| format!("(Fin({set})&Inf({}))", set + 1);
    let rabin = (lines..sets).step_by(2).map(pair).join("|");
    let condition = match (lines, pairs) {
        (0, 0) => "t".into(),
        (_, 0) => buchi,
        (0, _) => rabin,
        _ => format!("{buchi}&({rabin})"),
    };
    format!("{name}Acceptance: {sets} {condition}\n")
}

/// The sets that something is in, given whether it is in each.
fn marks(membership: impl Iterator<Item = bool>) -> String {
    let sets = membership.positions(|is_in| is_in).join(" ");
    if sets.is_empty() {
        sets
    } else {
        format!(" {{{sets}}}")
    }
}

fn describe(automaton: &Automaton, state: StateId, labels: &[String]) -> String {
    let Acceptance { buchi, rabin, .. } = &automaton.acceptance;
    let place = state as usize;
    let in_lines = buchi.iter().map(|set| set.states.contains(place));
    let in_pairs = rabin
        .iter()
        .flat_map(|pair| [!pair.within.contains(place), pair.visit[0].contains(place)]);
    let name = string(&automaton.state_name(state));
    let mut text = format!("State: {state} {name}{}\n", marks(in_lines.chain(in_pairs)));

    for edge in automaton.graph.edges(state) {
        let label = &labels[automaton
            .alphabet
            .partition_point(|&event| event < edge.event)];
        let in_lines = buchi
            .iter()
            .map(|set| set.events.binary_search(&edge.event).is_ok());
        text += &format!("[{label}] {}{}\n", edge.target, marks(in_lines));
    }
    text
}

fn named_events(automaton: &Automaton) -> &[Event] {
    automaton
        .alphabet
        .strip_suffix(&[Event::FOREIGN])
        .unwrap_or(&automaton.alphabet)
}
