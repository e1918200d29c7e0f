//! What a controller has to do, as an automaton whose states answer yes, no or nothing to each of some questions.

use crate::automata::{Automaton, Event, Graph, NONE, Numbering, StateId, state_set, transform};
use itertools::Itertools;
use std::ops::ControlFlow;

/// For each state, `width` words in which bits `2q` and `2q + 1` say that question `q` is answered yes and no.
#[derive(Clone, Debug)]
pub struct Labels {
    questions: usize,
    width: usize,
    words: Vec<u64>,
}

/// Whether a word of a label answers some question both ways.
#[inline]
pub fn contradicts(word: u64) -> bool {
    word & (word >> 1) & 0x5555_5555_5555_5555 != 0
}

impl Labels {
    pub fn new(questions: usize) -> Self {
        Self {
            questions,
            width: questions.div_ceil(32).max(1),
            words: Vec::new(),
        }
    }

    /// No states, and the same questions.
    pub fn emptied(&self) -> Self {
        Self::new(self.questions)
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    pub fn push_blank(&mut self) -> StateId {
        (0..self.width).for_each(|_| self.words.push(0));
        self.len() as StateId - 1
    }

    #[inline]
    pub fn get(&self, state: StateId) -> &[u64] {
        &self.words[state as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn answer(&mut self, state: StateId, question: usize, yes: bool) {
        self.words[state as usize * self.width + question / 32] |=
            1 << (question % 32 * 2 + usize::from(!yes));
    }

    fn says_no(&self, state: StateId, question: usize) -> bool {
        self.get(state)[question / 32] >> (question % 32 * 2 + 1) & 1 == 1
    }

    /// Adds the answers of `label` to a state's, which may be the next new state. False if they now contradict.
    #[inline]
    pub fn absorb(&mut self, state: StateId, label: &[u64]) -> bool {
        if state as usize * self.width == self.words.len() {
            self.push_blank();
        }
        self.words[state as usize * self.width..]
            .iter_mut()
            .zip(label)
            .fold(true, |consistent, (word, more)| {
                *word |= more;
                consistent && !contradicts(*word)
            })
    }

    pub fn are_consistent(&self, a: StateId, b: StateId) -> bool {
        self.get(a)
            .iter()
            .zip(self.get(b))
            .all(|(a, b)| !contradicts(a | b))
    }
}

/// Starts in state 0, and every state is reachable. A string that the graph lacks never happens; an event that
/// is not among `events` leaves every state as it is.
#[derive(Clone, Debug)]
pub struct Task {
    pub graph: Graph,
    pub labels: Labels,
    pub events: Vec<Event>,
}

impl Task {
    pub fn new(graph: &Graph, labels: Labels) -> Self {
        let mut moves = Graph::default();
        graph
            .transitions()
            .filter(|(source, edge)| *source != edge.target)
            .for_each(|(_, edge)| moves.push(edge.event, 0));
        let events = moves.events();
        let mut kept = Graph::default();
        for state in graph.states() {
            let edges = graph
                .edges(state)
                .iter()
                .filter(|edge| events.binary_search(&edge.event).is_ok());
            edges.for_each(|edge| kept.push(edge.event, edge.target));
            kept.end_state();
        }
        Self {
            graph: kept,
            labels,
            events,
        }
    }

    /// The task of a controller that never interferes.
    pub fn idle() -> Self {
        let mut labels = Labels::new(0);
        labels.push_blank();
        Self::new(&Graph::from_edges(1, Vec::new()), labels)
    }

    pub fn len(&self) -> usize {
        self.graph.len()
    }

    /// The place of an edge's event in `events`.
    pub fn column(&self, event: Event) -> usize {
        self.events.partition_point(|&other| other < event)
    }

    /// The task on `graph` from `start`, renumbered breadth first, with `label(old number)`.
    pub fn renumbered<'a>(
        &self,
        graph: &Graph,
        start: StateId,
        label: impl Fn(StateId) -> &'a [u64],
    ) -> Self {
        let (graph, origin) = graph.restricted(start, |_| true);
        let mut labels = self.labels.emptied();
        origin
            .iter()
            .zip(0..)
            .for_each(|(&old, new)| _ = labels.absorb(new, label(old)));
        Self::new(&graph, labels)
    }

    /// The observer that does not hear `hidden`, if it can still answer and has at most `limit` states.
    /// Each state that is looked at is taken from `effort`.
    pub fn without(&self, hidden: Event, limit: usize, effort: &mut usize) -> Option<Self> {
        let mut labels = self.labels.emptied();
        let accept = |set: &[StateId], count: usize| {
            *effort = effort.saturating_sub(set.len() * (1 + self.graph.edge_count() / self.len()));
            let at = labels.len() as StateId;
            match count <= limit
                && *effort > 0
                && set
                    .iter()
                    .all(|&state| labels.absorb(at, self.labels.get(state)))
            {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        let graph = transform::observer(&self.graph, 0, |event| event == hidden, accept)
            .continue_value()?;
        Some(Self::new(&graph, labels))
    }

    /// The product of two solutions, with only the edges and answers that this task's strings bring about.
    /// It can be merged into either of them, and sometimes into less.
    pub fn crossed(&self, solutions: [&Self; 2], effort: &mut usize) -> Option<Self> {
        let Self { graph, labels, .. } = self;
        let events: Vec<Event> = solutions[0]
            .events
            .iter()
            .merge(&solutions[1].events)
            .dedup()
            .copied()
            .collect();
        let mut columns = vec![usize::MAX; events.last().map_or(0, |event| event.index() + 1)];
        events
            .iter()
            .enumerate()
            .for_each(|(column, event)| columns[event.index()] = column);
        let (mut cells, mut table, mut needed) = (
            Numbering::starting_with([0; 2]),
            vec![NONE; events.len()],
            labels.emptied(),
        );
        // Most states meet only one cell, which saves hashing.
        let (mut first, mut others) = (vec![NONE; graph.len()], foldhash::HashSet::default());
        let mut pending = std::collections::VecDeque::from([(0, 0)]);
        first[0] = 0;
        needed.push_blank();
        while let Some((state, cell)) = pending.pop_front() {
            *effort = effort.checked_sub(1 + graph.edges(state).len())?;
            needed.absorb(cell, labels.get(state));
            for edge in graph.edges(state) {
                let mut next = cell;
                if let Some(&column) = columns
                    .get(edge.event.index())
                    .filter(|&&column| column != usize::MAX)
                {
                    let entry = cell as usize * events.len() + column;
                    if table[entry] == NONE {
                        let pair = *cells.get(cell as usize)?;
                        table[entry] = cells.number([0, 1].map(|side| {
                            solutions[side]
                                .graph
                                .step(pair[side], edge.event)
                                .unwrap_or(pair[side])
                        }));
                        table.resize(cells.len() * events.len(), NONE);
                        (needed.len()..cells.len()).for_each(|_| _ = needed.push_blank());
                    }
                    next = table[entry];
                }
                let known = &mut first[edge.target as usize];
                if *known == NONE || (*known != next && others.insert((edge.target, next))) {
                    *known = if *known == NONE { next } else { *known };
                    pending.push_back((edge.target, next));
                }
            }
        }
        let edges = table
            .iter()
            .enumerate()
            .filter(|(_, next)| **next != NONE)
            .map(|(at, &next)| {
                (
                    (at / events.len()) as StateId,
                    events[at % events.len()],
                    next,
                )
            });
        Some(Self::new(
            &Graph::from_edges(cells.len(), edges.collect()),
            needed,
        ))
    }

    /// The controller that blocks the event of each question, and unmarks for the one after those, where the answer is no.
    pub fn into_controller(self, controls: &[Event], questions: &[Event]) -> Automaton {
        let alphabet: Vec<Event> = self
            .events
            .iter()
            .merge(controls)
            .dedup()
            .copied()
            .collect();
        let mut graph = Graph::default();
        for state in self.graph.states() {
            for &event in &alphabet {
                if !questions
                    .binary_search(&event)
                    .is_ok_and(|question| self.labels.says_no(state, question))
                {
                    graph.push(event, self.graph.step(state, event).unwrap_or(state));
                }
            }
            graph.end_state();
        }
        let marks = self.labels.questions > questions.len();
        let marked = state_set(graph.len(), |state| {
            !marks || !self.labels.says_no(state, questions.len())
        });
        Automaton {
            marked,
            ..Automaton::plain(alphabet, graph)
        }
    }
}
