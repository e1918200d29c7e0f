//! The Hanoi Omega-Automata format. An event is the letter in which only the proposition of its name holds.
//!
//! Two headers carry what the format has no place for: the usual `controllable-AP`, and our own `marked-states`.

mod acceptance;
mod read;

pub use read::{is_hoa, read};

use super::Named;
use crate::automata::{EventTable, StateId};
use itertools::Itertools;

pub fn write(
    Named {
        name, automaton, ..
    }: &Named,
    table: &EventTable,
) -> String {
    let string = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let spaced =
        |items: &mut dyn Iterator<Item = usize>| items.map(|item| format!(" {item}")).join("");
    let (alphabet, buchi, rabin) = (
        &automaton.alphabet,
        &automaton.acceptance.buchi,
        &automaton.acceptance.rabin,
    );
    let mut text = format!(
        "HOA: v1\nname: {}\nStates: {}\n",
        string(name),
        automaton.len()
    );
    text.extend(
        automaton
            .initial
            .map(|initial| format!("Start: {initial}\n")),
    );
    text += &format!(
        "AP: {}{}\n",
        alphabet.len(),
        alphabet
            .iter()
            .map(|&event| format!(" {}", string(table.name(event))))
            .join("")
    );
    text += &format!(
        "controllable-AP:{}\n",
        spaced(&mut alphabet.iter().positions(|event| event.is_controllable()))
    );
    if !automaton.marked.is_full() {
        text += &format!("marked-states:{}\n", spaced(&mut automaton.marked.ones()));
    }
    let letter = |own: usize| {
        (0..alphabet.len())
            .map(|other| format!("{}{other}", if other == own { "" } else { "!" }))
            .join("&")
    };
    let mut labels: Vec<String> = (0..alphabet.len()).map(letter).collect();
    if labels.len() > 16 {
        labels.iter_mut().enumerate().for_each(|(at, label)| {
            text += &format!(
                "Alias: @e{at} {}\n",
                std::mem::replace(label, format!("@e{at}"))
            )
        });
    }
    let pairs = (0..rabin.len())
        .map(|pair| buchi.len() + 2 * pair)
        .map(|set| format!("(Fin({set})&Inf({}))", set + 1))
        .join("|");
    let pairs = (!rabin.is_empty()).then(|| {
        if buchi.is_empty() {
            pairs
        } else {
            format!("({pairs})")
        }
    });
    let condition = (0..buchi.len())
        .map(|set| format!("Inf({set})"))
        .chain(pairs)
        .join("&");
    text += &match (buchi.len(), rabin.len()) {
        (0, 0) => "acc-name: all\n".into(),
        (1, 0) => "acc-name: Buchi\n".into(),
        (sets, 0) => format!("acc-name: generalized-Buchi {sets}\n"),
        (0, pairs) => format!("acc-name: Rabin {pairs}\n"),
        _ => String::new(),
    };
    text += &format!(
        "Acceptance: {} {}\n",
        buchi.len() + 2 * rabin.len(),
        if condition.is_empty() {
            "t"
        } else {
            &condition
        }
    );
    text += "properties: trans-labels explicit-labels deterministic\n--BODY--\n";
    let marks = |sets: String| {
        if sets.is_empty() {
            sets
        } else {
            format!(" {{{}}}", sets.trim_start())
        }
    };
    for state in 0..automaton.len() {
        let in_pairs = rabin
            .iter()
            .flat_map(|pair| [!pair.within.contains(state), pair.visit[0].contains(state)]);
        let sets = spaced(
            &mut buchi
                .iter()
                .map(|set| set.states.contains(state))
                .chain(in_pairs)
                .positions(|is_in| is_in),
        );
        text += &format!(
            "State: {state} {}{}\n",
            string(&automaton.state_name(state as StateId)),
            marks(sets)
        );
        for edge in automaton.graph.edges(state as StateId) {
            let sets = spaced(
                &mut buchi
                    .iter()
                    .positions(|set| set.events.binary_search(&edge.event).is_ok()),
            );
            text += &format!(
                "[{}] {}{}\n",
                labels[alphabet.partition_point(|&event| event < edge.event)],
                edge.target,
                marks(sets)
            );
        }
    }
    text + "--END--\n"
}
