//! An automaton as a picture.

use super::picture::{ACCEPTING, DISABLING, PLAIN, Picture, Shape, event_label, shortened};
use crate::automata::{Automaton, Event, StateId};
use crate::explain::Words;
use indexmap::IndexMap;

const LEGEND: &str = "!e and dashes: uncontrollable; double circle: marked";

/// The bytes of a line, beyond which a state's name is broken.
const NAME_WIDTH: usize = 20;

impl Picture {
    /// A controller, which `controls` some events, shows where it disables them in place of its
    /// self-loops.
    pub fn add_automaton(
        &mut self,
        name: &str,
        automaton: &Automaton,
        controls: &[Event],
        words: Words,
    ) {
        let first = self.nodes.len();
        let node_of = |state: StateId| first + state as usize;
        for state in automaton.graph.states() {
            self.add_state(automaton, state, controls, words);
        }

        if let Some(initial) = automaton.initial {
            let start = self.add_node(Shape::Start, vec![name.into()], PLAIN);
            self.add_arrow(start, node_of(initial), Vec::new());
        } else {
            self.add_node(Shape::Start, vec![format!("{name} (empty)")], PLAIN);
        }

        let shows_self_loops = controls.is_empty();
        for ((source, target), events) in events_between_states(automaton) {
            if shows_self_loops || source != target {
                let label = |event| transition_label(automaton, event, words);
                self.add_event_arrow(node_of(source), node_of(target), &events, label);
            }
        }

        let blocked = always_blocked(automaton, controls);
        if !blocked.is_empty() {
            let line = format!("{name} always blocks {}", words.names(&blocked));
            self.caption.push(shortened(line));
        }

        self.add_legend();
    }

    /// The legend stands once, at the end, however many automata there are.
    pub(super) fn add_legend(&mut self) {
        self.caption.retain(|line| line != LEGEND);
        self.caption.push(LEGEND.into());
    }

    pub(super) fn add_state(
        &mut self,
        automaton: &Automaton,
        state: StateId,
        controls: &[Event],
        words: Words,
    ) {
        let notes = acceptance_notes(automaton, state);
        let disabled: Vec<String> = controls
            .iter()
            .filter(|&&event| automaton.follow(state, event).is_none())
            .map(|&event| format!("disables {}", words.table.name(event)))
            .collect();

        let fill = if !disabled.is_empty() {
            DISABLING
        } else if !notes.is_empty() {
            ACCEPTING
        } else {
            PLAIN
        };
        let shape = if automaton.is_marked(state) {
            Shape::Marked
        } else {
            Shape::State
        };

        let lines = [wrapped(&automaton.state_name(state)), notes, disabled].concat();
        let node = self.add_node(shape, lines, fill);
        self.nodes[node].state = Some(state);
    }
}

/// For each source and target, the events that lead from one to the other.
fn events_between_states(automaton: &Automaton) -> IndexMap<(StateId, StateId), Vec<Event>> {
    let mut between: IndexMap<_, Vec<Event>> = IndexMap::new();
    for (source, edge) in automaton.graph.transitions() {
        let events = between.entry((source, edge.target)).or_default();
        events.push(edge.event);
    }
    between
}

/// The events of the alphabet that have no transition. A controller's states name its own.
fn always_blocked(automaton: &Automaton, controls: &[Event]) -> Vec<Event> {
    let used = automaton.graph.events();
    let is_blocked = |e: &Event| used.binary_search(e).is_err() && !controls.contains(e);
    let alphabet = automaton.alphabet.iter().copied();
    alphabet.filter(is_blocked).collect()
}

/// `{accept}`, or `{accept 2}` where there are several sets.
fn note(word: &str, index: usize, sets: usize) -> String {
    if sets > 1 {
        format!("{{{word} {}}}", index + 1)
    } else {
        format!("{{{word}}}")
    }
}

/// The sets of the acceptance condition that have this state.
fn acceptance_notes(automaton: &Automaton, state: StateId) -> Vec<String> {
    let buchi = &automaton.acceptance.buchi;
    let rabin = &automaton.acceptance.rabin;
    let state = state as usize;

    let mut notes = Vec::new();
    for (index, set) in buchi.iter().enumerate() {
        if set.states.contains(state) {
            notes.push(note("accept", index, buchi.len()));
        }
    }
    for (index, pair) in rabin.iter().enumerate() {
        if pair.visit[0].contains(state) {
            notes.push(note("visit", index, rabin.len()));
        }
        if pair.within.contains(state) && !pair.within.is_full() {
            notes.push(note("within", index, rabin.len()));
        }
    }
    notes
}

fn transition_label(automaton: &Automaton, event: Event, words: Words) -> String {
    let buchi = &automaton.acceptance.buchi;
    let mut label = event_label(event, words);
    for (index, set) in buchi.iter().enumerate() {
        if set.events.contains(&event) {
            label += &format!(" {}", note("accept", index, buchi.len()));
        }
    }
    label
}

/// The name of a state of a product is broken after commas, to keep its node round.
fn wrapped(name: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in name.split_inclusive(',') {
        match lines.last_mut() {
            Some(line) if line.len() + piece.len() <= NAME_WIDTH => line.push_str(piece),
            _ => lines.push(piece.into()),
        }
    }
    lines
}
