//! Which states of a small task no cell can hold together.
//!
//! Two states are incompatible if some string leads them to contradicting answers. The pairs that
//! contradict at once are spread backward along equal events, as in the implication table of Paull
//! and Unger (1959). Each pair is handled once, so the cost is quadratic in the states.

use super::Task;
use crate::automata::{StateId, ones};
use std::cmp::Reverse;

pub const MAX_STATES: usize = 256;
/// From how many states a clique is grown.
const CLIQUE_STARTS: usize = 16;

/// A set of states of a small task.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Set([u64; MAX_STATES / 64]);

impl Set {
    pub fn insert(&mut self, state: StateId) {
        self.0[state as usize / 64] |= 1 << (state % 64);
    }

    pub fn contains(&self, state: StateId) -> bool {
        self.0[state as usize / 64] >> (state % 64) & 1 == 1
    }

    fn combined(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for (word, other) in self.0.iter_mut().zip(other.0) {
            *word = combine(*word, other);
        }
        self
    }

    pub fn union(self, other: &Self) -> Self {
        self.combined(other, |a, b| a | b)
    }

    fn intersection(self, other: &Self) -> Self {
        self.combined(other, |a, b| a & b)
    }

    fn difference(self, other: &Self) -> Self {
        self.combined(other, |a, b| a & !b)
    }

    pub fn meets(&self, other: &Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn iter(self) -> impl Iterator<Item = StateId> {
        let words = self.0.into_iter().zip((0..).step_by(64));
        words.flat_map(|(word, base)| ones(word).map(move |bit| base + bit as StateId))
    }
}

/// The states from which the event of one column leads to some state.
#[derive(Clone)]
struct Sources {
    column: usize,
    states: Set,
}

/// For each state, its sources in the order of the columns.
fn sources(task: &Task) -> Vec<Vec<Sources>> {
    let mut sources: Vec<Vec<Sources>> = vec![Vec::new(); task.len()];
    for (source, edge) in task.graph.transitions() {
        let column = task.column(edge.event);
        let into = &mut sources[edge.target as usize];
        let at = into.partition_point(|entry| entry.column < column);
        if into.get(at).is_none_or(|entry| entry.column != column) {
            let states = Set::default();
            into.insert(at, Sources { column, states });
        }
        into[at].states.insert(source);
    }
    sources
}

/// For each state, those that it is incompatible with.
pub struct Incompatibility(Vec<Set>);

impl Incompatibility {
    /// The task has at most `MAX_STATES` states.
    pub fn new(task: &Task) -> Self {
        let mut table = Self(vec![Set::default(); task.len()]);
        let mut pending = Vec::new();
        for a in task.graph.states() {
            let mut others = Set::default();
            for b in (0..a).filter(|&b| !task.labels.are_consistent(a, b)) {
                others.insert(b);
            }
            table.separate(a, &others, &mut pending);
        }
        let sources = sources(task);
        while let Some((a, b)) = pending.pop() {
            let mut into_b = sources[b as usize].iter().peekable();
            for before_a in &sources[a as usize] {
                while into_b
                    .next_if(|entry| entry.column < before_a.column)
                    .is_some()
                {}
                if let Some(before_b) = into_b.next_if(|entry| entry.column == before_a.column) {
                    for source in before_a.states.iter() {
                        table.separate(source, &before_b.states, &mut pending);
                    }
                }
            }
        }
        table
    }

    /// Makes `state` incompatible with `others`, and adds the pairs that are new to `pending`.
    fn separate(&mut self, state: StateId, others: &Set, pending: &mut Vec<(StateId, StateId)>) {
        for other in others.difference(self.of(state)).iter() {
            self.0[state as usize].insert(other);
            self.0[other as usize].insert(state);
            pending.push((state, other));
        }
    }

    pub fn of(&self, state: StateId) -> &Set {
        &self.0[state as usize]
    }

    /// The size of a set of pairwise incompatible states, found greedily from several starts.
    pub fn clique(&self) -> usize {
        let mut starts: Vec<&Set> = self.0.iter().collect();
        starts.sort_by_key(|set| Reverse(set.len()));
        // Takes the candidate that leaves the most others.
        let narrow = |candidates: &Set| {
            let rest = |state| candidates.intersection(self.of(state));
            candidates.iter().map(rest).max_by_key(Set::len)
        };
        let grow = |start: &Set| std::iter::successors(Some(*start), narrow).count();
        let sizes = starts.into_iter().take(CLIQUE_STARTS).map(grow);
        sizes.max().unwrap_or(1)
    }
}
