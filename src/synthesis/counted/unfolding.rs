//! A graph with what the supervisor knows: which states are possible, and how far each counter may
//! have got in each of them.

use super::counters::Counter;
use super::region::Region;
use crate::automata::{Budget, Edge, Event, Graph, Halt, Numbering, StateId, StateSet};
use itertools::Itertools;
use std::collections::BTreeMap;

/// The greatest counts of the runs that may have led to each state. It is empty where some run has
/// gone too far.
type Knowledge = BTreeMap<StateId, Vec<u32>>;

pub struct Unfolder<'a> {
    /// It starts in state 0.
    pub graph: &'a Graph,
    /// For each of its states, the state of the arena.
    pub origin: &'a [StateId],
    /// Sorted.
    pub hidden: &'a [Event],
    /// The states of the arena that are forbidden, and those in which nothing is counted.
    pub forbidden: &'a StateSet,
    pub uncounted: &'a StateSet,
    pub counters: &'a [Counter<'a>],
}

impl Unfolder<'_> {
    /// The region, and its states that stand for having gone too far.
    pub fn unfold(&self, budget: &Budget) -> Result<(Region, StateSet), Halt> {
        let start = self
            .closed(vec![(0, vec![0; self.counters.len()])])
            .unwrap_or_default();
        let mut classes = Numbering::starting_with(start);
        // A state is a class, and a state of the graph that is possible in it.
        let mut states = Numbering::starting_with((0, 0));
        let mut successors: Vec<Vec<Edge>> = Vec::new();
        let mut graph = Graph::default();
        while let Some(&(class, state)) = states.get(graph.len()) {
            while successors.len() <= class as usize {
                successors.push(self.successors(successors.len(), &mut classes));
            }
            let seen = &successors[class as usize];
            let is_dead = classes.get(class as usize).is_some_and(BTreeMap::is_empty);
            let edges = if is_dead {
                &[]
            } else {
                self.graph.edges(state)
            };
            for edge in edges {
                let next = seen
                    .binary_search_by_key(&edge.event, |edge| edge.event)
                    .map_or(class, |at| seen[at].target);
                graph.push(edge.event, states.number((next, edge.target)));
            }
            graph.end_state();
            budget.admit(
                states.len(),
                size_of::<u32>() * (16 + self.counters.len()),
                graph.edge_count(),
            )?;
        }

        let too_far = classes.find(&Knowledge::new());
        let lost = states
            .iter()
            .positions(|&(class, _)| Some(class) == too_far);
        let mut lost: StateSet = lost.collect();
        lost.grow(graph.len());
        let region = Region {
            graph,
            origin: states
                .iter()
                .map(|&(_, state)| self.origin[state as usize])
                .collect(),
            class: states.iter().map(|&(class, _)| class).collect(),
        };
        Ok((region, lost))
    }

    fn is_hidden(&self, event: Event) -> bool {
        self.hidden.binary_search(&event).is_ok()
    }

    /// The class that each event which is seen leads to.
    fn successors(&self, class: usize, classes: &mut Numbering<Knowledge>) -> Vec<Edge> {
        let mut reached: BTreeMap<Event, Option<Vec<_>>> = BTreeMap::new();
        for (&state, counts) in classes.get(class).into_iter().flatten() {
            for &edge in self
                .graph
                .edges(state)
                .iter()
                .filter(|edge| !self.is_hidden(edge.event))
            {
                let targets = reached.entry(edge.event).or_insert(Some(Vec::new()));
                match (targets.as_mut(), self.counted(counts, state, edge)) {
                    (Some(targets), Some(counts)) => targets.push((edge.target, counts)),
                    _ => *targets = None,
                }
            }
        }
        let edge = |(event, targets): (Event, Option<Vec<_>>)| {
            let knowledge = targets.and_then(|targets| self.closed(targets));
            Edge {
                event,
                target: classes.number(knowledge.unwrap_or_default()),
            }
        };
        reached.into_iter().map(edge).collect()
    }

    /// What is known once hidden events may have followed. `None` if they may go too far.
    fn closed(&self, mut pending: Vec<(StateId, Vec<u32>)>) -> Option<Knowledge> {
        let mut knowledge = Knowledge::new();
        while let Some((state, mut counts)) = pending.pop() {
            if self
                .forbidden
                .contains(self.origin[state as usize] as usize)
            {
                return None;
            }
            if let Some(known) = knowledge.get(&state) {
                counts = counts
                    .iter()
                    .zip(known)
                    .map(|(new, old)| *new.max(old))
                    .collect();
                if counts == *known {
                    continue;
                }
            }
            for &edge in self
                .graph
                .edges(state)
                .iter()
                .filter(|edge| self.is_hidden(edge.event))
            {
                pending.push((edge.target, self.counted(&counts, state, edge)?));
            }
            knowledge.insert(state, counts);
        }
        Some(knowledge)
    }

    fn counted(&self, counts: &[u32], state: StateId, edge: Edge) -> Option<Vec<u32>> {
        let source = self.origin[state as usize];
        if self.uncounted.contains(source as usize) {
            return Some(counts.to_vec());
        }
        let edge = Edge {
            target: self.origin[edge.target as usize],
            ..edge
        };
        self.counters
            .iter()
            .zip(counts)
            .map(|(counter, &count)| counter.after(count, source, edge))
            .collect()
    }
}
