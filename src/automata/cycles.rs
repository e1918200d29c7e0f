//! Infinite runs: which states have an accepted one, and the search for one.
//!
//! A run ends up inside one strongly connected component, and can take every edge of it for ever.
//! So a component that meets all the sets of a condition holds an accepted run. To be rejected by
//! Rabin pairs is a Streett condition: where a component meets a pair, the search goes on without
//! one of its `visit` sets (Emerson and Lei, 1987). The cost is linear in the graph for each way to
//! be accepted and each way to be rejected, times the depth of that search.

pub use super::components::Components;
use super::{Acceptance, Edge, Event, Graph, RabinPair, Run, StateId, StateSet, StepSet};

type EdgeTest<'a> = &'a dyn Fn(StateId, Edge) -> bool;

/// One way to be accepted: to stay within some states, and to meet each of some sets.
struct Alternative {
    within: StateSet,
    sets: Vec<StepSet>,
}

impl Alternative {
    fn all(acceptance: &Acceptance, len: usize) -> impl Iterator<Item = Self> {
        acceptance.pairs(len).into_iter().map(|pair| {
            let visits = pair.visit.into_iter().map(StepSet::of_states);
            Self {
                within: pair.within,
                sets: acceptance.buchi.iter().cloned().chain(visits).collect(),
            }
        })
    }

    /// Whether each set has an `allowed` edge inside `component`.
    fn is_met(
        &self,
        graph: &Graph,
        component: &[StateId],
        allowed: impl Fn(StateId, Edge) -> bool,
    ) -> bool {
        let meets_at = |set: &StepSet, state: StateId| {
            graph.edges(state).iter().any(|&edge| {
                set.holds(state, edge.event) && allowed(state, edge) && has(component, edge.target)
            })
        };
        let meets = |set| component.iter().any(|&state| meets_at(set, state));
        self.sets.iter().all(meets)
    }
}

/// One way to be rejected: to avoid a Büchi set, or to fail every Rabin pair.
struct Rejection<'a> {
    avoided: Option<&'a StepSet>,
    failed: &'a [RabinPair],
}

impl<'a> Rejection<'a> {
    fn all(acceptance: &'a Acceptance) -> impl Iterator<Item = Self> {
        let by_set = acceptance.buchi.iter().map(|set| Self {
            avoided: Some(set),
            failed: &[],
        });
        let by_pairs = (!acceptance.rabin.is_empty()).then_some(Self {
            avoided: None,
            failed: &acceptance.rabin,
        });
        by_set.chain(by_pairs)
    }

    fn permits(&self, state: StateId, event: Event) -> bool {
        self.avoided.is_none_or(|set| !set.holds(state, event))
    }

    /// A pair that accepts the run through all of `component`.
    fn met_pair(&self, component: &[StateId]) -> Option<&RabinPair> {
        let touches = |set: &StateSet| component.iter().any(|&state| set.contains(state as usize));
        let is_met = |pair: &&RabinPair| {
            is_inside(component, &pair.within) && pair.visit.iter().all(touches)
        };
        self.failed.iter().find(is_met)
    }

    /// The sets that a cycle in `component` has to meet so as to leave each `within` that it can.
    fn escapes(&self, component: &[StateId]) -> Vec<StepSet> {
        let mut escapes = Vec::new();
        for pair in self.failed {
            if !is_inside(component, &pair.within) {
                escapes.push(pair.outside());
            }
        }
        escapes
    }
}

fn has(component: &[StateId], state: StateId) -> bool {
    component.binary_search(&state).is_ok()
}

fn is_inside(component: &[StateId], set: &StateSet) -> bool {
    component.iter().all(|&state| set.contains(state as usize))
}

fn select(states: &[StateId], keep: impl Fn(usize) -> bool) -> Vec<StateId> {
    let states = states.iter().copied();
    states.filter(|&state| keep(state as usize)).collect()
}

/// The states from which some infinite run is accepted.
pub fn live_states(graph: &Graph, acceptance: &Acceptance) -> StateSet {
    let mut components = Components::new(graph);
    let mut recurrent = StateSet::with_capacity(graph.len());
    for way in Alternative::all(acceptance, graph.len()) {
        let states: Vec<StateId> = way.within.ones().map(|state| state as StateId).collect();
        for component in components.within(&states, |_, _| true) {
            if way.is_met(graph, &component, |_, _| true) {
                recurrent.extend(component.iter().map(|&state| state as usize));
            }
        }
    }
    graph.coreachable(&recurrent)
}

/// A run of `allowed` edges from `start` that `accepted` accepts and `rejected` does not.
pub fn find_run(
    graph: &Graph,
    start: StateId,
    allowed: EdgeTest,
    accepted: &Acceptance,
    rejected: &Acceptance,
) -> Option<Run> {
    let mut search = Search {
        graph,
        allowed,
        reachable: graph.reachable(start, allowed),
        components: Components::new(graph),
    };
    for way in Alternative::all(accepted, graph.len()) {
        for rejection in Rejection::all(rejected) {
            let Some(component) = search.component(&way, &rejection) else {
                continue;
            };
            let (stem, entry) = graph.path(start, allowed, |state| has(&component, state))?;
            let inner = |state, edge: Edge| {
                allowed(state, edge)
                    && rejection.permits(state, edge.event)
                    && has(&component, edge.target)
            };
            let sets = [way.sets, rejection.escapes(&component)].concat();
            let cycle = tour(graph, entry, &inner, sets)?;
            return Some(Run { stem, cycle });
        }
    }
    None
}

struct Search<'a> {
    graph: &'a Graph,
    allowed: EdgeTest<'a>,
    reachable: Vec<StateId>,
    components: Components<'a>,
}

impl Search<'_> {
    /// A component whose edges, all taken for ever, are accepted in one way and rejected in another.
    fn component(&mut self, way: &Alternative, rejection: &Rejection) -> Option<Vec<StateId>> {
        let allowed = self.allowed;
        let usable =
            |state, edge: Edge| allowed(state, edge) && rejection.permits(state, edge.event);
        let mut pending = vec![select(&self.reachable, |state| way.within.contains(state))];
        while let Some(states) = pending.pop() {
            let mut found = self.components.within(&states, usable);
            found.sort_unstable_by_key(|component| component[0]);
            for component in found {
                if !way.is_met(self.graph, &component, usable) {
                    continue;
                }
                let Some(pair) = rejection.met_pair(&component) else {
                    return Some(component);
                };
                for set in &pair.visit {
                    pending.push(select(&component, |state| !set.contains(state)));
                }
            }
        }
        None
    }
}

/// A cycle of `inner` edges through `entry` that meets every one of `sets`.
fn tour(
    graph: &Graph,
    entry: StateId,
    inner: EdgeTest,
    mut sets: Vec<StepSet>,
) -> Option<Vec<Event>> {
    let mut cycle = Vec::new();
    let mut at = entry;
    while cycle.is_empty() || !sets.is_empty() {
        // An edge that meets one more set; if possible, one that also closes the cycle.
        let useful_edge = |state| {
            let is_wanted =
                |event| sets.is_empty() || sets.iter().any(|set| set.holds(state, event));
            let edges = graph.edges(state).iter().copied();
            let useful = edges.filter(|&edge| is_wanted(edge.event) && inner(state, edge));
            useful.min_by_key(|edge| edge.target != entry)
        };
        let (path, source) = graph.path(at, inner, |state| useful_edge(state).is_some())?;
        let edge = useful_edge(source)?;
        cycle.extend(path);
        cycle.push(edge.event);
        sets.retain(|set| !set.holds(source, edge.event));
        at = edge.target;
    }
    let (way_back, _) = graph.path(at, inner, |state| state == entry)?;
    cycle.extend(way_back);
    Some(cycle)
}
