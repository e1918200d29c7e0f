//! Automata made from one automaton.

use super::{
    Acceptance, Automaton, Budget, Event, Graph, Halt, Numbering, Part, Product, RabinPair,
    StateId, StateSet, minimize, state_set,
};
use std::ops::ControlFlow;

/// The states that are reachable and can reach a marked one.
pub fn trim(automaton: &Automaton) -> Automaton {
    let useful = automaton.graph.coreachable(&automaton.marked);
    automaton.restricted(|state| useful.contains(state as usize))
}

/// The product of the components without the tuples in which each is in its given state; all marked.
pub fn never(states: &[(Part, StateId)], budget: &Budget) -> Result<Automaton, Halt> {
    let parts: Vec<Part> = states.iter().map(|(part, _)| part.clone()).collect();
    let all = Product::of(&parts, budget)?;
    let forbidden = all
        .tuples
        .layout
        .pack(states.iter().map(|(_, state)| *state));
    let banned = all
        .graph
        .states()
        .find(|&state| all.tuples.get(state) == forbidden);
    all.restricted(|state| Some(state) != banned)
        .into_automaton(0..0, 0..0)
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
    let mut close = |set: &mut Vec<StateId>| {
        set.retain(|&state| !inside.put(state as usize));
        let mut next = 0;
        while let Some(&state) = set.get(next) {
            next += 1;
            let silent = graph.edges(state).iter().filter(|edge| hidden(edge.event));
            set.extend(
                silent
                    .map(|edge| edge.target)
                    .filter(|&target| !inside.put(target as usize)),
            );
        }
        set.iter().for_each(|&state| inside.remove(state as usize));
        set.sort_unstable();
    };
    let mut set = vec![initial];
    close(&mut set);
    accept(&set, 1)?;
    let mut sets: Numbering<Box<[StateId]>> = Numbering::starting_with(set.as_slice().into());
    let (mut result, mut edges) = (Graph::default(), Vec::new());
    while let Some(members) = sets.get(result.len()) {
        edges.clear();
        edges.extend(
            members
                .iter()
                .flat_map(|&state| graph.edges(state))
                .filter(|edge| !hidden(edge.event))
                .copied(),
        );
        if members.len() > 1 {
            edges.sort_unstable_by_key(|edge| edge.event);
        }
        for same in edges.chunk_by(|a, b| a.event == b.event) {
            set.clear();
            set.extend(same.iter().map(|edge| edge.target));
            close(&mut set);
            let target = match sets.find(set.as_slice()) {
                Some(known) => known,
                None => {
                    accept(&set, sets.len() + 1)?;
                    sets.number(set.as_slice().into())
                }
            };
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
    let (mut marked, mut stored) = (Vec::new(), 0);
    let note = |set: &[StateId], count: usize| {
        marked.push(set.iter().any(|&state| automaton.is_marked(state)));
        stored += set.len() / 2 + alphabet.len();
        budget
            .admit(count, 48, stored)
            .map_or_else(ControlFlow::Break, ControlFlow::Continue)
    };
    match observer(
        &automaton.graph,
        initial,
        |event| kept.binary_search(&event).is_err(),
        note,
    ) {
        ControlFlow::Break(halt) => Err(halt),
        ControlFlow::Continue(graph) => {
            let marked = state_set(graph.len(), |state| marked[state as usize]);
            minimize(
                &Automaton {
                    marked,
                    ..Automaton::plain(alphabet, graph)
                },
                budget,
            )
        }
    }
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
    automaton
        .initial
        .map(|initial| nodes.number((initial, vec![0; pairs.len()])));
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
        budget.admit(nodes.len(), 48 + 8 * pairs.len(), graph.edge_count())?;
    }
    let nodes = nodes.into_vec();
    let mut result = automaton.derive(graph, nodes.iter().map(|node| node.0).collect(), true);
    let Acceptance { rabin, .. } = &mut result.acceptance;
    for (index, pair) in rabin.iter_mut().enumerate() {
        let starts_round = |(state, counters): &(StateId, Vec<usize>)| {
            counters[index] == 0 && hits(&pairs[index], *state, 0)
        };
        pair.visit = vec![state_set(nodes.len(), |node| {
            starts_round(&nodes[node as usize])
        })];
    }
    Ok(Some(result))
}
