//! Labelled graphs in flat tables, and the searches on them. Each search takes linear time.

use super::Event;
use fixedbitset::FixedBitSet;
use std::collections::VecDeque;
use std::ops::Range;

pub type StateId = u32;
pub type StateSet = FixedBitSet;

/// No state, in a table of states.
pub const NONE: StateId = StateId::MAX;

/// The states below `len` that pass `test`.
pub fn state_set(len: usize, mut test: impl FnMut(StateId) -> bool) -> StateSet {
    let mut set = StateSet::with_capacity(len);
    for state in 0..len {
        if test(state as StateId) {
            set.insert(state);
        }
    }
    set
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub event: Event,
    pub target: StateId,
}

/// The edges of state `s` are `edges[starts[s]..starts[s + 1]]`, sorted by event, with no event twice
/// in an automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Default for Graph {
    fn default() -> Self {
        Self {
            starts: vec![0],
            edges: Vec::new(),
        }
    }
}

impl Graph {
    pub fn with_capacity(states: usize, edges: usize) -> Self {
        let mut starts = Vec::with_capacity(states + 1);
        starts.push(0);
        Self {
            starts,
            edges: Vec::with_capacity(edges),
        }
    }

    /// Assumes that `edges` is deterministic; it may repeat an edge.
    pub fn from_edges(states: usize, mut edges: Vec<(StateId, Event, StateId)>) -> Self {
        edges.sort_unstable();
        edges.dedup();
        let mut graph = Self::default();
        let mut rest = edges.into_iter().peekable();
        for state in 0..states as StateId {
            while let Some((_, event, target)) = rest.next_if(|edge| edge.0 == state) {
                graph.push(event, target);
            }
            graph.end_state();
        }
        graph
    }

    /// A graph whose edges have no meaning but their ends. An event for each target keeps it deterministic.
    pub fn unlabelled(states: usize, ends: impl IntoIterator<Item = (StateId, StateId)>) -> Self {
        let edge = |(source, target)| (source, Event::new(target as usize, false), target);
        Self::from_edges(states, ends.into_iter().map(edge).collect())
    }

    /// Adds an edge to the state that is being written.
    #[inline]
    pub fn push(&mut self, event: Event, target: StateId) {
        self.edges.push(Edge { event, target });
    }

    #[inline]
    pub fn end_state(&mut self) {
        self.starts.push(self.edges.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn states(&self) -> Range<StateId> {
        0..self.len() as StateId
    }

    /// The positions of a state's edges among all edges.
    #[inline]
    pub fn positions(&self, state: StateId) -> Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }

    #[inline]
    pub fn edge(&self, position: usize) -> Edge {
        self.edges[position]
    }

    #[inline]
    pub fn edges(&self, state: StateId) -> &[Edge] {
        &self.edges[self.positions(state)]
    }

    pub fn transitions(&self) -> impl Iterator<Item = (StateId, Edge)> + '_ {
        self.states()
            .flat_map(move |state| self.edges(state).iter().map(move |&edge| (state, edge)))
    }

    #[inline]
    pub fn step(&self, state: StateId, event: Event) -> Option<StateId> {
        let row = self.edges(state);
        row.binary_search_by_key(&event, |edge| edge.event)
            .ok()
            .map(|at| row[at].target)
    }

    /// The events that label some edge, sorted.
    pub fn events(&self) -> Vec<Event> {
        let mut seen = Vec::new();
        for edge in &self.edges {
            if seen.len() <= edge.event.index() {
                seen.resize(edge.event.index() + 1, None);
            }
            seen[edge.event.index()] = Some(edge.event);
        }
        seen.into_iter().flatten().collect()
    }

    /// For each state, `describe(source, position, edge)` of the edges into it.
    pub fn reversed<T: Copy + Default>(
        &self,
        describe: impl Fn(StateId, usize, Edge) -> T,
    ) -> Reversed<T> {
        let mut starts = vec![0u32; self.len() + 2];
        for edge in &self.edges {
            starts[edge.target as usize + 2] += 1;
        }
        for state in 2..starts.len() {
            starts[state] += starts[state - 1];
        }
        let mut items = vec![T::default(); self.edges.len()];
        for source in self.states() {
            for position in self.positions(source) {
                let edge = self.edges[position];
                let next = &mut starts[edge.target as usize + 1];
                items[*next as usize] = describe(source, position, edge);
                *next += 1;
            }
        }
        Reversed { starts, items }
    }

    /// The states from which `targets` can be reached.
    pub fn coreachable(&self, targets: &StateSet) -> StateSet {
        let sources = self.reversed(|source, _, _| source);
        let mut seen = targets.clone();
        let mut pending: Vec<StateId> = targets.ones().map(|state| state as StateId).collect();
        while let Some(state) = pending.pop() {
            for &source in sources.entering(state) {
                if !seen.put(source as usize) {
                    pending.push(source);
                }
            }
        }
        seen
    }

    /// The states that `allowed` edges reach from `start`, breadth first.
    pub fn reachable(
        &self,
        start: StateId,
        allowed: impl Fn(StateId, Edge) -> bool,
    ) -> Vec<StateId> {
        let mut seen = StateSet::with_capacity(self.len());
        seen.insert(start as usize);
        let mut order = vec![start];
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            next += 1;
            for &edge in self.edges(state) {
                if allowed(state, edge) && !seen.put(edge.target as usize) {
                    order.push(edge.target);
                }
            }
        }
        order
    }

    /// The part that is reached from `start` inside `keep`, renumbered breadth first, and each state's old number.
    pub fn restricted(
        &self,
        start: StateId,
        keep: impl Fn(StateId) -> bool,
    ) -> (Graph, Vec<StateId>) {
        let starts = keep(start).then_some(start);
        self.restricted_from(starts.into_iter().collect(), keep)
    }

    /// Like `restricted`, from distinct `starts`, which get the first numbers.
    pub fn restricted_from(
        &self,
        starts: Vec<StateId>,
        keep: impl Fn(StateId) -> bool,
    ) -> (Graph, Vec<StateId>) {
        let mut graph = Graph::default();
        let mut renamed = vec![NONE; self.len()];
        for (number, &start) in (0..).zip(&starts) {
            renamed[start as usize] = number;
        }
        let mut order = starts;
        while let Some(&state) = order.get(graph.len()) {
            for edge in self.edges(state).iter().filter(|edge| keep(edge.target)) {
                let target = &mut renamed[edge.target as usize];
                if *target == NONE {
                    *target = order.len() as StateId;
                    order.push(edge.target);
                }
                graph.push(edge.event, *target);
            }
            graph.end_state();
        }
        (graph, order)
    }

    /// A shortest string of `allowed` edges from `start` to a `goal` state, and that state.
    pub fn path(
        &self,
        start: StateId,
        allowed: impl Fn(StateId, Edge) -> bool,
        goal: impl Fn(StateId) -> bool,
    ) -> Option<(Vec<Event>, StateId)> {
        let mut parent: Vec<Option<(StateId, Event)>> = vec![None; self.len()];
        let mut queue = VecDeque::from([start]);
        while let Some(state) = queue.pop_front() {
            if goal(state) {
                return Some((string_to(state, &parent), state));
            }
            for &edge in self.edges(state) {
                let is_new = edge.target != start && parent[edge.target as usize].is_none();
                if is_new && allowed(state, edge) {
                    parent[edge.target as usize] = Some((state, edge.event));
                    queue.push_back(edge.target);
                }
            }
        }
        None
    }
}

/// The string that leads to `state` in a tree of `parents`, whose root has none.
pub fn string_to(mut state: StateId, parents: &[Option<(StateId, Event)>]) -> Vec<Event> {
    let mut string = Vec::new();
    while let Some((before, event)) = parents[state as usize] {
        string.push(event);
        state = before;
    }
    string.reverse();
    string
}

/// Something about each edge, grouped by the edge's target.
pub struct Reversed<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Reversed<T> {
    #[inline]
    pub fn entering(&self, state: StateId) -> &[T] {
        &self.items[self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }
}
