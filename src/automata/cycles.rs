//! Infinite runs: which states have an accepted one, and the search for one.

use super::{Acceptance, Edge, Event, Graph, Run, StateId, StateSet, StepSet};

/// Finds strongly connected components inside subsets of one graph, at the cost of the subset.
pub struct Components<'a> {
    graph: &'a Graph,
    /// `OUTSIDE` between searches; else `UNSEEN`, or the state's place on Tarjan's stack.
    place: Vec<u32>,
}

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

impl<'a> Components<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            place: vec![OUTSIDE; graph.len()],
        }
    }

    /// The components of `states` under `allowed` edges that hold a cycle, each sorted.
    pub fn within(
        &mut self,
        states: &[StateId],
        allowed: impl Fn(StateId, Edge) -> bool,
    ) -> Vec<Vec<StateId>> {
        let (graph, place) = (self.graph, &mut self.place);
        states
            .iter()
            .for_each(|&state| place[state as usize] = UNSEEN);
        let (mut found, mut stack) = (Vec::new(), Vec::new());
        // A frame is a state, its next edge, and the lowest place that it is known to reach.
        let mut frames: Vec<(StateId, usize, u32)> = Vec::new();
        for &root in states {
            let mut entering = (place[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(state) = entering.take() {
                    place[state as usize] = stack.len() as u32;
                    frames.push((state, 0, stack.len() as u32));
                    stack.push(state);
                }
                let Some((state, next, low)) = frames.last_mut() else {
                    break;
                };
                if let Some(&edge) = graph.edges(*state).get(*next) {
                    *next += 1;
                    match place[edge.target as usize] {
                        at if at == OUTSIDE || !allowed(*state, edge) => {}
                        UNSEEN => entering = Some(edge.target),
                        at => *low = at.min(*low),
                    }
                    continue;
                }
                let (state, low) = (*state, *low);
                frames.pop();
                if low == place[state as usize] {
                    let members = &mut stack[low as usize..];
                    members
                        .iter()
                        .for_each(|&member| place[member as usize] = OUTSIDE);
                    if members.len() > 1
                        || graph
                            .edges(state)
                            .iter()
                            .any(|&edge| edge.target == state && allowed(state, edge))
                    {
                        members.sort_unstable();
                        found.push(members.to_vec());
                    }
                    stack.truncate(low as usize);
                } else if let Some(parent) = frames.last_mut() {
                    parent.2 = parent.2.min(low);
                }
            }
        }
        found
    }
}

/// Whether an `allowed` edge inside `component` is in `set`.
fn meets(
    graph: &Graph,
    component: &[StateId],
    allowed: impl Fn(StateId, Edge) -> bool,
    set: &StepSet,
) -> bool {
    let inner =
        |state, edge: Edge| allowed(state, edge) && component.binary_search(&edge.target).is_ok();
    component.iter().any(|&state| {
        graph
            .edges(state)
            .iter()
            .any(|&edge| set.holds(state, edge.event) && inner(state, edge))
    })
}

/// The ways to be accepted: the states to stay within, and the sets to meet.
fn alternatives(
    acceptance: &Acceptance,
    len: usize,
) -> impl Iterator<Item = (StateSet, Vec<StepSet>)> {
    acceptance.pairs(len).into_iter().map(|pair| {
        let visits = pair.visit.into_iter().map(StepSet::of_states);
        (
            pair.within,
            acceptance.buchi.iter().cloned().chain(visits).collect(),
        )
    })
}

/// The states from which some infinite run is accepted.
pub fn live_states(graph: &Graph, acceptance: &Acceptance) -> StateSet {
    let mut components = Components::new(graph);
    let mut recurrent = StateSet::with_capacity(graph.len());
    for (within, sets) in alternatives(acceptance, graph.len()) {
        let states: Vec<StateId> = within.ones().map(|state| state as StateId).collect();
        for component in components.within(&states, |_, _| true) {
            if sets
                .iter()
                .all(|set| meets(graph, &component, |_, _| true, set))
            {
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
    allowed: &dyn Fn(StateId, Edge) -> bool,
    accepted: &Acceptance,
    rejected: &Acceptance,
) -> Option<Run> {
    let reachable = graph.reachable(start, allowed);
    let mut components = Components::new(graph);
    // A run is rejected if it avoids one Büchi set, or else if it fails every Rabin pair.
    let ways = || {
        rejected
            .buchi
            .iter()
            .map(Some)
            .chain((!rejected.rabin.is_empty()).then_some(None))
    };
    for ((within, sets), avoided) in
        alternatives(accepted, graph.len()).flat_map(|way| std::iter::repeat(way).zip(ways()))
    {
        let usable = |state, edge: Edge| {
            allowed(state, edge) && avoided.is_none_or(|set| !set.holds(state, edge.event))
        };
        let pairs = if avoided.is_none() {
            &rejected.rabin[..]
        } else {
            &[]
        };
        let mut pending: Vec<Vec<StateId>> = vec![
            reachable
                .iter()
                .copied()
                .filter(|&s| within.contains(s as usize))
                .collect(),
        ];
        while let Some(states) = pending.pop() {
            let mut found = components.within(&states, usable);
            found.sort_unstable_by_key(|component| component[0]);
            for component in found
                .iter()
                .filter(|component| sets.iter().all(|set| meets(graph, component, usable, set)))
            {
                let touches =
                    |set: &StateSet| component.iter().any(|&state| set.contains(state as usize));
                let inside =
                    |set: &StateSet| component.iter().all(|&state| set.contains(state as usize));
                if let Some(met) = pairs
                    .iter()
                    .find(|pair| inside(&pair.within) && pair.visit.iter().all(touches))
                {
                    let without = |set: &StateSet| {
                        component
                            .iter()
                            .copied()
                            .filter(|&s| !set.contains(s as usize))
                            .collect()
                    };
                    pending.extend(met.visit.iter().map(without));
                    continue;
                }
                let escapes = pairs
                    .iter()
                    .filter(|pair| !inside(&pair.within))
                    .map(|pair| {
                        let mut outside = pair.within.clone();
                        outside.toggle_range(..);
                        StepSet::of_states(outside)
                    });
                let sets: Vec<StepSet> = sets.iter().cloned().chain(escapes).collect();
                let (stem, entry) = graph.path(start, allowed, |state| {
                    component.binary_search(&state).is_ok()
                })?;
                let inner = |state, edge: Edge| {
                    usable(state, edge) && component.binary_search(&edge.target).is_ok()
                };
                return Some(Run {
                    stem,
                    cycle: tour(graph, entry, &inner, sets)?,
                });
            }
        }
    }
    None
}

/// A cycle of `inner` edges through `entry` that meets every one of `sets`.
fn tour(
    graph: &Graph,
    entry: StateId,
    inner: &dyn Fn(StateId, Edge) -> bool,
    mut sets: Vec<StepSet>,
) -> Option<Vec<Event>> {
    let (mut cycle, mut at) = (Vec::new(), entry);
    while cycle.is_empty() || !sets.is_empty() {
        let useful = |state| {
            let wanted = |edge: &Edge| {
                sets.is_empty() || sets.iter().any(|set| set.holds(state, edge.event))
            };
            let edges = graph
                .edges(state)
                .iter()
                .filter(|edge| wanted(edge) && inner(state, **edge));
            edges.min_by_key(|edge| edge.target != entry).copied()
        };
        let (path, source) = graph.path(at, inner, |state| useful(state).is_some())?;
        let edge = useful(source)?;
        cycle.extend(path.into_iter().chain([edge.event]));
        sets.retain(|set| !set.holds(source, edge.event));
        at = edge.target;
    }
    cycle.extend(graph.path(at, inner, |state| state == entry)?.0);
    Some(cycle)
}
