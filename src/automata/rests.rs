//! Spontaneous events: buttons, arrivals and faults, which happen when they like, or never.
//!
//! Where no other event is possible, a system *rests*: it takes a silent step that leaves its state
//! as it is. Only those runs count in which other events or rests happen infinitely often. So the
//! usual searches apply to a graph with one more self-loop, and one more Büchi set.

use super::acceptance::{Acceptance, StepSet};
use super::event::Event;
use super::graph::{Graph, StateSet};

/// Adds a rest to each state that has no `busy` event but spontaneous ones, and makes `accepted`
/// leave out the runs that are only spontaneous. `None` if there is no spontaneous event.
pub fn with_rests(
    graph: &Graph,
    accepted: &mut Acceptance,
    is_busy: impl Fn(Event) -> bool,
) -> Option<Graph> {
    if accepted.spontaneous.is_empty() {
        return None;
    }
    let mut resting = Graph::default();
    for state in graph.states() {
        let mut is_idle = true;
        for edge in graph.edges(state) {
            is_idle &= accepted.is_spontaneous(edge.event) || !is_busy(edge.event);
            resting.push(edge.event, edge.target);
        }
        if is_idle {
            resting.push(Event::REST, state);
        }
        resting.end_state();
    }
    let mut events = graph.events();
    events.retain(|&event| !accepted.is_spontaneous(event));
    events.push(Event::REST);
    let states = StateSet::with_capacity(graph.len());
    accepted.buchi.push(StepSet { states, events });
    Some(resting)
}

pub fn without_rests(graph: &Graph) -> Graph {
    let mut plain = Graph::default();
    for state in graph.states() {
        for edge in graph
            .edges(state)
            .iter()
            .filter(|edge| edge.event != Event::REST)
        {
            plain.push(edge.event, edge.target);
        }
        plain.end_state();
    }
    plain
}
