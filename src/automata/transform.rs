//! Automata made from one automaton.
//!
//! `observer` and `project` are Rabin and Scott's subset construction, whose result can be
//! exponentially larger than what it is given. The others take time linear in their result.

use super::{
    Automaton, Budget, Edge, Event, Graph, Halt, Numbering, Part, Product, RabinPair, StateId,
    StateSet, minimize, state_set,
};
use itertools::Itertools;
use std::ops::ControlFlow;

/// What a vector costs as an entry of a `Numbering`, beside its elements.
const ENTRY_BYTES: usize = 48;

/// The states that are reachable and can reach a marked one.
pub fn trim(automaton: &Automaton) -> Automaton {
    let useful = automaton.graph.coreachable(&automaton.marked);
    automaton.restricted(|state| useful.contains(state as usize))
}

/// The product of the components without the tuples in which each is in its given state; all marked.
pub fn never(states: &[(Part, StateId)], budget: &Budget) -> Result<Automaton, Halt> {
    let parts: Vec<Part> = states.iter().map(|(part, _)| part.clone()).collect();
    let all = Product::of(&parts, budget)?;
    let layout = &all.tuples.layout;
    let forbidden = layout.pack(states.iter().map(|(_, state)| *state));
    let is_forbidden = |&state: &StateId| all.tuples.get(state) == forbidden;
    let banned = all.graph.states().find(is_forbidden);
    all.restricted(|state| Some(state) != banned)
        .into_automaton(0..0, 0..0)
}

/// Adds to `set` what `hidden` events lead to, and sorts it. `inside` is clear before and after.
pub fn close(
    graph: &Graph,
    hidden: impl Fn(Event) -> bool,
    set: &mut Vec<StateId>,
    inside: &mut StateSet,
) {
    set.retain(|&state| !inside.put(state as usize));
    let mut next = 0;
    while let Some(&state) = set.get(next) {
        next += 1;
        for edge in graph.edges(state) {
            if hidden(edge.event) && !inside.put(edge.target as usize) {
                set.push(edge.target);
            }
        }
    }
    for &state in set.iter() {
        inside.remove(state as usize);
    }
    set.sort_unstable();
}

/// The subset construction that leaves out the `hidden` events. `accept` sees each new set of states, in the order
/// of the result's states, with the number of sets found so far, and can give up.
pub fn observer<B>(
    graph: &Graph,
    initial: StateId,
    hidden: impl Fn(Event) -> bool,
    mut accept: impl FnMut(&[StateId], usize) -> ControlFlow<B>,
) -> ControlFlow<B, Graph> {
    let mut inside = StateSet::with_capacity(graph.len());
    let mut set = vec![initial];
    close(graph, &hidden, &mut set, &mut inside);
    accept(&set, 1)?;
    let mut sets: Numbering<Box<[StateId]>> = Numbering::starting_with(set.as_slice().into());
    let mut result = Graph::default();
    let mut edges: Vec<Edge> = Vec::new();
    // Most events lead to one state, so the set that each state closes to is kept.
    let mut closure_of = vec![None; graph.len()];
    while let Some(members) = sets.get(result.len()) {
        edges.clear();
        for &state in members {
            edges.extend(graph.edges(state).iter().filter(|edge| !hidden(edge.event)));
        }
        if members.len() > 1 {
            edges.sort_unstable_by_key(|edge| edge.event);
        }
        for same in edges.chunk_by(|a, b| a.event == b.event) {
            let only = same
                .iter()
                .map(|edge| edge.target as usize)
                .all_equal_value()
                .ok();
            if let Some(known) = only.and_then(|state| closure_of[state]) {
                result.push(same[0].event, known);
                continue;
            }
            set.clear();
            set.extend(same.iter().map(|edge| edge.target));
            close(graph, &hidden, &mut set, &mut inside);
            let target = match sets.find(set.as_slice()) {
                Some(known) => known,
                None => {
                    accept(&set, sets.len() + 1)?;
                    sets.number(set.as_slice().into())
                }
            };
            if let Some(state) = only {
                closure_of[state] = Some(target);
            }
            result.push(same[0].event, target);
        }
        result.end_state();
    }
    ControlFlow::Continue(result)
}

/// The smallest automaton for the generated and the marked language with all but the `kept` events (sorted) erased.
pub fn project(automaton: &Automaton, kept: &[Event], budget: &Budget) -> Result<Automaton, Halt> {
    let alphabet: Vec<Event> = kept
        .iter()
        .copied()
        .filter(|&event| automaton.has(event))
        .collect();
    let Some(initial) = automaton.initial else {
        return Ok(Automaton::plain(alphabet, Graph::default()));
    };
    let mut marked = Vec::new();
    // The members of the sets are counted as edges, two to one.
    let mut stored = 0;
    let note = |set: &[StateId], count: usize| {
        marked.push(set.iter().any(|&state| automaton.is_marked(state)));
        stored += set.len() / 2 + alphabet.len();
        match budget.admit(count, ENTRY_BYTES, stored) {
            Ok(()) => ControlFlow::Continue(()),
            Err(halt) => ControlFlow::Break(halt),
        }
    };
    let is_hidden = |event| kept.binary_search(&event).is_err();
    let graph = match observer(&automaton.graph, initial, is_hidden, note) {
        ControlFlow::Continue(graph) => graph,
        ControlFlow::Break(halt) => return Err(halt),
    };
    let projected = Automaton {
        marked: state_set(graph.len(), |state| marked[state as usize]),
        ..Automaton::plain(alphabet, graph)
    };
    minimize(&projected, budget)
}

/// The same languages with one `visit` set in each Rabin pair, which is all that can be written down.
/// `None` if that is so already. Each pair gets a counter that goes round its sets.
pub fn with_simple_pairs(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Automaton>, Halt> {
    let pairs = &automaton.acceptance.rabin;
    if pairs.iter().all(|pair| pair.visit.len() == 1) {
        return Ok(None);
    }
    let mut nodes: Numbering<(StateId, Vec<usize>)> = Numbering::default();
    if let Some(initial) = automaton.initial {
        nodes.number((initial, vec![0; pairs.len()]));
    }
    let hits = |pair: &RabinPair, state: StateId, counter: usize| {
        pair.visit[counter].contains(state as usize)
    };
    let mut graph = Graph::default();
    while let Some((state, counters)) = nodes.get(graph.len()).cloned() {
        let advance = |(pair, &at): (&RabinPair, &usize)| {
            (at + usize::from(hits(pair, state, at))) % pair.visit.len()
        };
        let next: Vec<usize> = pairs.iter().zip(&counters).map(advance).collect();
        for edge in automaton.graph.edges(state) {
            graph.push(edge.event, nodes.number((edge.target, next.clone())));
        }
        graph.end_state();
        let node_bytes = ENTRY_BYTES + size_of_val(&next[..]);
        budget.admit(nodes.len(), node_bytes, graph.edge_count())?;
    }
    let nodes = nodes.into_vec();
    let origin = nodes.iter().map(|&(state, _)| state).collect();
    let mut result = automaton.derive(graph, origin, true);
    for (index, pair) in result.acceptance.rabin.iter_mut().enumerate() {
        let starts_round = |(state, counters): &(StateId, Vec<usize>)| {
            counters[index] == 0 && hits(&pairs[index], *state, 0)
        };
        pair.visit = vec![state_set(nodes.len(), |node| {
            starts_round(&nodes[node as usize])
        })];
    }
    Ok(Some(result))
}

/// The automaton with one more state, which takes every string that it lacks.
pub fn with_sink(automaton: &Automaton) -> Automaton {
    let sink = automaton.len() as StateId;
    let mut graph = Graph::default();
    for state in automaton.graph.states() {
        for &event in &automaton.alphabet {
            graph.push(event, automaton.graph.step(state, event).unwrap_or(sink));
        }
        graph.end_state();
    }
    for &event in &automaton.alphabet {
        graph.push(event, sink);
    }
    graph.end_state();
    Automaton::plain(automaton.alphabet.clone(), graph)
}
