//! What a controller has to do, as an automaton whose states answer yes, no or nothing to each of some questions.

use super::Labels;
use crate::automata::{Automaton, Event, Graph, StateId, state_set, transform};
use itertools::Itertools;
use std::ops::ControlFlow;

/// Starts in state 0, and every state is reachable. A string that the graph lacks never happens; an event that
/// is not among `events` leaves every state as it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    pub graph: Graph,
    pub labels: Labels,
    pub events: Vec<Event>,
}

impl Task {
    pub fn new(graph: &Graph, labels: Labels) -> Self {
        let mut is_moving = Vec::new();
        for (source, edge) in graph.transitions() {
            let index = edge.event.index();
            if is_moving.len() <= index {
                is_moving.resize(index + 1, None);
            }
            if source != edge.target {
                is_moving[index] = Some(edge.event);
            }
        }
        let events = is_moving.iter().flatten().copied().collect();
        let mut kept = Graph::with_capacity(graph.len(), graph.edge_count());
        for state in graph.states() {
            for edge in graph.edges(state) {
                if is_moving[edge.event.index()].is_some() {
                    kept.push(edge.event, edge.target);
                }
            }
            kept.end_state();
        }
        Self {
            graph: kept,
            labels,
            events,
        }
    }

    /// The task of a controller that never interferes.
    pub fn idle() -> Self {
        let mut labels = Labels::new(0);
        labels.push_blank();
        Self::new(&Graph::from_edges(1, Vec::new()), labels)
    }

    pub fn len(&self) -> usize {
        self.graph.len()
    }

    /// The place of an edge's event in `events`.
    pub fn column(&self, event: Event) -> usize {
        self.events.partition_point(|&other| other < event)
    }

    /// The task on `graph` from `start`, renumbered breadth first, with `label(old number)`.
    pub fn renumbered<'a>(
        &self,
        graph: &Graph,
        start: StateId,
        label: impl Fn(StateId) -> &'a [u64],
    ) -> Self {
        let (graph, origin) = graph.restricted(start, |_| true);
        let mut labels = self.labels.emptied();
        for (new, &old) in (0..).zip(&origin) {
            labels.absorb(new, label(old));
        }
        Self::new(&graph, labels)
    }

    /// The observer that does not hear `hidden`, if it can still answer and has at most `limit` states.
    /// Each state that is looked at is taken from `effort`.
    pub fn without(&self, hidden: Event, limit: usize, effort: &mut usize) -> Option<Self> {
        let mut labels = self.labels.emptied();
        let effort_per_state = 1 + self.graph.edge_count() / self.len();
        let accept = |set: &[StateId], count: usize| {
            *effort = effort.saturating_sub(set.len() * effort_per_state);
            let at = labels.len() as StateId;
            let agrees = |&state: &StateId| labels.absorb(at, self.labels.get(state));
            if count <= limit && *effort > 0 && set.iter().all(agrees) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let observer = transform::observer(&self.graph, 0, |event| event == hidden, accept);
        Some(Self::new(&observer.continue_value()?, labels))
    }

    /// The controller that blocks the event of each question, and unmarks for the one after those,
    /// where the answer is no.
    pub fn into_controller(self, controls: &[Event], questions: &[Event]) -> Automaton {
        let events = self.events.iter().merge(controls);
        let alphabet: Vec<Event> = events.dedup().copied().collect();
        let blocks = |state, event| {
            let question = questions.binary_search(&event);
            question.is_ok_and(|question| self.labels.says_no(state, question))
        };
        let mut graph = Graph::default();
        for state in self.graph.states() {
            for &event in &alphabet {
                if !blocks(state, event) {
                    graph.push(event, self.graph.step(state, event).unwrap_or(state));
                }
            }
            graph.end_state();
        }
        let carries_marking = self.labels.questions() > questions.len();
        let marked = state_set(graph.len(), |state| {
            !carries_marking || !self.labels.says_no(state, questions.len())
        });
        Automaton {
            marked,
            ..Automaton::plain(alphabet, graph)
        }
    }
}
