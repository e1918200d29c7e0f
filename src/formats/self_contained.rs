//! Automata for formats that have no alphabet and no mark for the initial state.

use super::{Named, Written};
use crate::automata::{Graph, StateId};
use crate::diagnostics::tick;

/// The initial state comes first. One more state, which cannot be reached, has the events that
/// would otherwise be lost.
#[derive(Default)]
pub struct SelfContained {
    pub graph: Graph,
    pub marked: Vec<bool>,
    /// Each state's number in the automaton; `None` for the added one.
    pub origin: Vec<Option<StateId>>,
}

impl SelfContained {
    pub fn new(named: &Named, format: &str, written: &mut Written) -> Self {
        let automaton = &named.automaton;
        let mut this = Self::default();
        let Some(initial) = automaton.initial else {
            return this;
        };

        let swap = |state| match state {
            0 => initial,
            _ if state == initial => 0,
            _ => state,
        };
        for old in automaton.graph.states().map(swap) {
            for edge in automaton.graph.edges(old) {
                this.graph.push(edge.event, swap(edge.target));
            }
            this.end_state(Some(old), automaton.is_marked(old));
        }

        let blocked = named.always_blocked();
        if !blocked.is_empty() {
            let added = automaton.len() as StateId;
            for event in blocked {
                this.graph.push(event, added);
            }
            this.end_state(None, false);
            written.losses.push(format!(
                "{format} has no alphabet, so {} gets an unreachable state \
                 with the events that it always blocks",
                tick(&named.name)
            ));
        }
        this
    }

    fn end_state(&mut self, origin: Option<StateId>, is_marked: bool) {
        self.graph.end_state();
        self.origin.push(origin);
        self.marked.push(is_marked);
    }
}
