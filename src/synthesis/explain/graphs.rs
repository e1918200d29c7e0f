//! Small questions about graphs that the searches of this folder share. Each takes linear time.

use crate::automata::{Acceptance, Edge, Graph, StateId, StateSet, StepSet};
use std::collections::VecDeque;

/// The distance of a state from which no target can be reached.
pub const FAR: u32 = u32::MAX;

pub fn uncontrollable(_: StateId, edge: Edge) -> bool {
    !edge.event.is_controllable()
}

/// The edges that pass `keep`. The states keep their numbers.
pub fn filtered(graph: &Graph, keep: impl Fn(StateId, Edge) -> bool) -> Graph {
    let mut kept = Graph::default();
    for state in graph.states() {
        for &edge in graph.edges(state) {
            if keep(state, edge) {
                kept.push(edge.event, edge.target);
            }
        }
        kept.end_state();
    }
    kept
}

/// The edges with both ends in `region`.
pub fn within(graph: &Graph, region: &StateSet) -> Graph {
    filtered(graph, |source, edge| {
        region.contains(source as usize) && region.contains(edge.target as usize)
    })
}

/// For each state, the fewest steps that come before a target edge.
pub fn distances(graph: &Graph, is_target: impl Fn(StateId, Edge) -> bool) -> Vec<u32> {
    let mut distance = vec![FAR; graph.len()];
    let mut queue = VecDeque::new();
    for state in graph.states() {
        if graph
            .edges(state)
            .iter()
            .any(|&edge| is_target(state, edge))
        {
            distance[state as usize] = 0;
            queue.push_back(state);
        }
    }

    let sources = graph.reversed(|source, _, _| source);
    while let Some(state) = queue.pop_front() {
        for &source in sources.entering(state) {
            if distance[source as usize] == FAR {
                distance[source as usize] = distance[state as usize] + 1;
                queue.push_back(source);
            }
        }
    }
    distance
}

/// Accepts the runs that meet each of these sets again and again.
pub fn meeting(sets: &[StepSet]) -> Acceptance {
    Acceptance {
        spontaneous: Vec::new(),
        buchi: sets.to_vec(),
        rabin: Vec::new(),
    }
}

/// The shortest ways to a goal.
pub struct Compass<'a> {
    goal: &'a StepSet,
    distance: Vec<u32>,
}

impl<'a> Compass<'a> {
    pub fn new(graph: &Graph, goal: &'a StepSet) -> Self {
        let distance = distances(graph, |state, edge| goal.holds(state, edge.event));
        Self { goal, distance }
    }

    pub fn arrives(&self, source: StateId, edge: Edge) -> bool {
        self.goal.holds(source, edge.event)
    }

    /// Whether the edge meets the goal or brings it closer.
    pub fn advances(&self, source: StateId, edge: Edge) -> bool {
        self.arrives(source, edge)
            || self.distance[edge.target as usize] < self.distance[source as usize]
    }
}

/// Measures how near an edge comes to a goal, on runs that are accepted in the end.
pub struct Nearness<'a> {
    /// With no goal, each edge of an accepted run is as good as any other.
    goal: Option<&'a StepSet>,
    promising: &'a StateSet,
    distance: Vec<u32>,
}

impl<'a> Nearness<'a> {
    /// `promising` holds the states that have an accepted run.
    pub fn new(graph: &Graph, goal: Option<&'a StepSet>, promising: &'a StateSet) -> Self {
        let distance = distances(graph, |state, edge| {
            promising.contains(edge.target as usize)
                && goal.is_none_or(|goal| goal.holds(state, edge.event))
        });
        Self {
            goal,
            promising,
            distance,
        }
    }

    /// The steps that are left to the goal after this edge; `None` if it is on no accepted run.
    pub fn of(&self, source: StateId, edge: Edge) -> Option<u32> {
        if !self.promising.contains(edge.target as usize) {
            return None;
        }
        if self.goal.is_none_or(|goal| goal.holds(source, edge.event)) {
            return Some(0);
        }
        self.distance[edge.target as usize].checked_add(1)
    }
}
