//! Lower bounds. They come from a part of the supervisor itself: a part has fewer strings to answer for, so what it
//! needs, the whole needs too. A quotient has more, and would prove nothing.
//!
//! The first bound is a set of pairwise incompatible states. Exact search then raises it for as long
//! as it shows that no cover is that small, with a fixed effort.

use super::exact::{Outcome, Search};
use super::nearness::Distances;
use super::{Labels, Task};
use crate::automata::{Budget, Event, Graph, Halt, Numbering};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

const EFFORT: usize = 400_000;

/// Reachable states of a supervisor, all reached from state 0 by the edges among them.
pub struct Sample {
    pub graph: Graph,
    pub labels: Labels,
    /// A bound that is known already.
    pub plain_bound: usize,
    /// Whether this is the whole task, so that a cover of it is a controller.
    pub is_whole: bool,
}

impl Sample {
    pub const STATES: usize = Search::MAX_STATES;

    /// Grows a part of the supervisor from `seed`, by the nearest events first.
    pub fn explore<S: Hash + Eq + Clone>(
        seed: S,
        mut successors: impl FnMut(&S) -> Vec<(Event, S)>,
        distances: &Distances,
    ) -> (Graph, Vec<S>) {
        let mut states = Numbering::starting_with(seed);
        let mut rows: Vec<Vec<(Event, S)>> = Vec::new();
        // The edges not yet followed, by distance, row and place in the row.
        let mut frontier = BinaryHeap::new();
        while let Some(state) = states.get(rows.len()) {
            let row = successors(state);
            for (at, &(event, _)) in row.iter().enumerate() {
                frontier.push(Reverse((distances.of_event(event), rows.len(), at)));
            }
            rows.push(row);
            while states.len() == rows.len() && states.len() < Self::STATES {
                let Some(Reverse((_, source, at))) = frontier.pop() else {
                    break;
                };
                let (_, target) = &rows[source][at];
                states.number(target.clone());
            }
        }
        let mut graph = Graph::default();
        for row in &rows {
            for (event, target) in row {
                if let Some(target) = states.find(target) {
                    graph.push(*event, target);
                }
            }
            graph.end_state();
        }
        (graph, states.into_vec())
    }
}

/// A bound for a task that can be done with `size` states, and a smaller controller if the search meets one.
pub fn lower_bound(
    sample: Sample,
    size: usize,
    budget: &Budget,
) -> Result<(usize, Option<Task>), Halt> {
    // Leaving out the events that move nothing in the sample only makes it easier.
    let task = Task::new(&sample.graph, sample.labels);
    let Some(search) = Search::new(&task) else {
        return Ok((sample.plain_bound, None));
    };
    let mut bound = search.clique().max(sample.plain_bound);
    let mut effort = EFFORT;
    while bound < size {
        budget.poll()?;
        match search.cover(bound, &[], &mut effort) {
            Outcome::Impossible => bound += 1,
            Outcome::Found(cover) => return Ok((bound, sample.is_whole.then_some(cover))),
            Outcome::OutOfEffort => break,
        }
    }
    Ok((bound, None))
}
