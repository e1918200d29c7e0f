//! The ways in which a fair run can break a liveness spec, and counters that rule one out.

use crate::automata::cycles::Components;
use crate::automata::{Acceptance, Edge, Event, Graph, StateId, StepSet};
use itertools::Itertools;

/// From some point on a run takes no step of `avoided`, and again and again one of each of `met`.
#[derive(Clone)]
pub struct Starvation {
    /// The liveness spec that this breaks.
    pub spec: usize,
    pub avoided: Vec<StepSet>,
    pub met: Vec<StepSet>,
}

impl Starvation {
    /// All ways to be accepted by `assumed`, and not by one of `specs`, on `len` states.
    pub fn all(assumed: &Acceptance, specs: &[Acceptance], len: usize) -> Vec<Self> {
        let mut all = Vec::new();
        for (fair, (spec, demanded)) in
            itertools::iproduct!(assumed.pairs(len), specs.iter().enumerate())
        {
            let visits = fair.visit.iter().cloned().map(StepSet::of_states);
            let fair = Self {
                spec,
                avoided: vec![fair.outside()],
                met: assumed.buchi.iter().cloned().chain(visits).collect(),
            };
            all.extend(
                demanded
                    .buchi
                    .iter()
                    .map(|goal| fair.avoiding(goal.clone())),
            );
            if demanded.rabin.is_empty() {
                continue;
            }
            // Each pair fails by leaving its `within` again and again, or by missing a `visit`.
            let mut failing = vec![fair];
            for pair in &demanded.rabin {
                let also = |way: &Self| {
                    let mut leaving = way.clone();
                    leaving.met.push(pair.outside());
                    let missing = pair
                        .visit
                        .iter()
                        .map(|set| way.avoiding(StepSet::of_states(set.clone())));
                    missing
                        .chain((!pair.within.is_full()).then_some(leaving))
                        .collect_vec()
                };
                failing = failing.iter().flat_map(also).collect();
            }
            all.extend(failing);
        }
        all
    }

    fn avoiding(&self, steps: StepSet) -> Self {
        let mut way = self.clone();
        way.avoided.push(steps);
        way
    }

    pub fn is_ended_by(&self, source: StateId, event: Event) -> bool {
        self.avoided.iter().any(|set| set.holds(source, event))
    }

    /// Whether each step from this state ends it.
    pub fn is_ended_in(&self, state: StateId) -> bool {
        self.avoided
            .iter()
            .any(|set| set.states.contains(state as usize))
    }

    /// The steps of `graph` that lie on such cycles of `usable` steps. Its states stand for `origin`.
    pub fn steps(
        &self,
        graph: &Graph,
        origin: &[StateId],
        usable: impl Fn(StateId, Event) -> bool,
    ) -> Vec<(StateId, Event)> {
        let allowed = |state: StateId, edge: Edge| {
            usable(state, edge.event) && !self.is_ended_by(origin[state as usize], edge.event)
        };
        let mut steps = Vec::new();
        for component in Components::new(graph).within(&graph.states().collect_vec(), allowed) {
            let edges = component
                .iter()
                .flat_map(|&state| graph.edges(state).iter().map(move |&edge| (state, edge)));
            let inner = edges
                .filter(|&(state, edge)| {
                    allowed(state, edge) && component.binary_search(&edge.target).is_ok()
                })
                .map(|(state, edge)| (state, edge.event))
                .collect_vec();
            let is_met = |set: &StepSet| {
                inner
                    .iter()
                    .any(|&(state, event)| set.holds(origin[state as usize], event))
            };
            if self.met.iter().all(is_met) {
                steps.extend(inner);
            }
        }
        steps
    }
}

/// How long a supervisor lets a liveness spec wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub spec: usize,
    /// The event that is counted. Without one, it is the rounds in which all assumptions are met.
    pub event: Option<Event>,
    pub bound: u32,
}

/// Counts while a starvation goes on.
#[derive(Clone, Copy)]
pub struct Counter<'a> {
    pub way: &'a Starvation,
    pub limit: Limit,
}

impl Counter<'_> {
    /// The count after a step; `None` beyond the bound. A greater count never leads to a smaller one, so
    /// of several runs that look alike only the greatest matters.
    pub fn after(&self, count: u32, source: StateId, edge: Edge) -> Option<u32> {
        if self.way.is_ended_by(source, edge.event) {
            return Some(0);
        }
        let sets = &self.way.met;
        let (per_round, gained) = match self.limit.event {
            Some(counted) => (1, usize::from(edge.event == counted)),
            None if sets.is_empty() => (1, 1),
            None => {
                let awaited = sets
                    .iter()
                    .cycle()
                    .skip(count as usize % sets.len())
                    .take(sets.len());
                (
                    sets.len(),
                    awaited
                        .take_while(|set| set.holds(source, edge.event))
                        .count(),
                )
            }
        };
        let count = count as usize + gained;
        if count / per_round > self.limit.bound as usize {
            return None;
        }
        Some(if self.way.is_ended_in(edge.target) {
            0
        } else {
            count as u32
        })
    }
}
