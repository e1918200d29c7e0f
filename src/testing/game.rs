//! The liveness game by its definition, with counters and nested fixpoints.
//!
//! A node is a state, a count through the assumptions, and for each pair a count through its goals, the assumptions
//! and its `visit` sets. A node is quiet unless it completes a round of the assumptions.

use crate::automata::{Acceptance, Graph, Numbering, StateId, StateSet, state_set};
use itertools::Itertools;

struct Counted {
    /// Whether each move is forced, and where it leads.
    moves: Vec<Vec<(bool, usize)>>,
    quiet: StateSet,
}

fn fixpoint(mut set: StateSet, step: impl Fn(&StateSet) -> StateSet) -> StateSet {
    loop {
        let next = step(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}

impl Counted {
    fn all(&self, value: bool) -> StateSet {
        state_set(self.moves.len(), |_| value)
    }

    fn fair(&self, target: &StateSet, domain: &StateSet) -> StateSet {
        fixpoint(self.all(true), |x| {
            fixpoint(self.all(false), |v| {
                let stays = |to: usize| x[to] && self.quiet[to];
                state_set(self.moves.len(), |node| {
                    let moves = &self.moves[node as usize];
                    domain[node as usize]
                        && moves
                            .iter()
                            .all(|&(forced, to)| !forced || target[to] || stays(to))
                        && moves
                            .iter()
                            .any(|&(_, to)| target[to] || (v[to] && stays(to)))
                })
            })
        })
    }

    /// Each pair is the nodes that complete its round, and its `within`.
    fn solve(
        &self,
        pairs: &[(StateSet, StateSet)],
        domain: &StateSet,
        target: &StateSet,
    ) -> StateSet {
        fixpoint(self.all(false), |w| {
            let target = target | w;
            let mut won = self.fair(&target, domain);
            for (at, (round, within)) in pairs.iter().enumerate() {
                let others = [&pairs[..at], &pairs[at + 1..]].concat();
                won |= fixpoint(self.all(true), |z| {
                    self.solve(&others, &(domain & within), &(&target | &(z & round)))
                });
            }
            won
        })
    }
}

/// The controllability subset, where all sets are of states.
pub fn winning(graph: &Graph, assumed: &[StateSet], demanded: &Acceptance) -> StateSet {
    let pairs = demanded.pairs(graph.len());
    let goals = || demanded.buchi.iter().map(|set| &set.states).chain(assumed);
    let mut rounds: Vec<Vec<&StateSet>> = vec![assumed.iter().collect()];
    for pair in &pairs {
        rounds.push(goals().chain(&pair.visit).collect());
    }
    let advance = |counts: &[usize], state: StateId| {
        let one = |(&count, sets): (&usize, &Vec<&StateSet>)| {
            let from = if count == sets.len() { 0 } else { count };
            from + sets[from..]
                .iter()
                .take_while(|set| set[state as usize])
                .count()
        };
        counts.iter().zip(&rounds).map(one).collect_vec()
    };
    let mut nodes = Numbering::default();
    let mut moves = Vec::new();
    for state in graph.states() {
        nodes.number((state, vec![0; rounds.len()]));
    }
    while let Some((state, counts)) = nodes.get(moves.len()).cloned() {
        let edges = graph.edges(state).iter();
        let mut number = |target| nodes.number((target, advance(&counts, target))) as usize;
        moves.push(
            edges
                .map(|edge| (!edge.event.is_controllable(), number(edge.target)))
                .collect(),
        );
    }
    let nodes = nodes.into_vec();
    let completes = |at: usize| {
        state_set(nodes.len(), |node| {
            nodes[node as usize].1[at] == rounds[at].len()
        })
    };
    let within =
        |set: &StateSet| state_set(nodes.len(), |node| set[nodes[node as usize].0 as usize]);
    let pairs = pairs
        .iter()
        .zip(1..)
        .map(|(pair, at)| (completes(at), within(&pair.within)))
        .collect_vec();
    let mut quiet = completes(0);
    quiet.toggle_range(..);
    let counted = Counted { moves, quiet };
    let won = counted.solve(&pairs, &counted.all(true), &counted.all(false));
    state_set(graph.len(), |state| won[state as usize])
}
