//! The greedy merge: a control congruence by union-find, with an undo log for merges that fail.
//!
//! To merge two states, their successors on each event have to be merged too. If that ends without
//! a contradiction the merge stands. This is the reduction of Su and Wonham (2004). Each state is
//! tried against each cell, and a try is at worst almost linear in the task.

use super::Task;
use super::labels::contradicts;
use crate::automata::{EventPositions, Graph, StateId, ones};

/// Which of the cells that a state could join it does join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Oldest,
    Newest,
    /// The one that makes most other states merge too.
    Largest,
}

/// The cells that the states are in. Each has a row in `heads`, which can be rolled back: its parent,
/// and for a root its size, its label, and a bit for each event on which it has a successor.
struct Cells {
    heads: Vec<u64>,
    stride: usize,
    /// Where in a row the bits for the events start.
    defined: usize,
    /// A row for each state and a column for each event. An entry counts only while its bit is set.
    next: Vec<StateId>,
    columns: usize,
    undo: Vec<(usize, u64)>,
    pending: Vec<(StateId, StateId)>,
}

const PARENT: usize = 0;
const SIZE: usize = 1;
const LABEL: usize = 2;
const WORD: usize = u64::BITS as usize;

impl Cells {
    fn new(task: &Task) -> Self {
        let columns = task.events.len();
        let defined = LABEL + task.labels.get(0).len();
        let stride = defined + columns.div_ceil(WORD);
        let mut heads = vec![0; task.len() * stride];
        let mut next = vec![0; task.len() * columns];
        let positions = EventPositions::new(&task.events);
        for (state, row) in task.graph.states().zip(heads.chunks_exact_mut(stride)) {
            row[PARENT] = state.into();
            row[SIZE] = 1;
            row[LABEL..defined].copy_from_slice(task.labels.get(state));
            for edge in task.graph.edges(state) {
                let column = positions
                    .get(edge.event)
                    .expect("a task has the events of its edges");
                row[defined + column / WORD] |= 1 << (column % WORD);
                next[state as usize * columns + column] = edge.target;
            }
        }
        Self {
            heads,
            stride,
            defined,
            next,
            columns,
            undo: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// What it is charged to set up: one for each successor, and two for each word of the label.
    fn effort(&self) -> usize {
        self.next.len() + self.heads.len() / self.stride * (LABEL + 2 * (self.defined - LABEL))
    }

    #[inline]
    fn root(&self, mut state: StateId) -> StateId {
        loop {
            let parent = self.heads[state as usize * self.stride + PARENT] as StateId;
            if parent == state {
                return state;
            }
            state = parent;
        }
    }

    #[inline]
    fn set(&mut self, at: usize, value: u64) {
        let old = std::mem::replace(&mut self.heads[at], value);
        self.undo.push((at, old));
    }

    /// Merges two cells and all that must follow, nearest first. The number of unions, or `None` on a contradiction.
    fn merge(&mut self, a: StateId, b: StateId, effort: &mut usize) -> Option<usize> {
        self.pending.clear();
        self.pending.push((a, b));
        let mut next = 0;
        let mut unions = 0;
        while let Some(&(a, b)) = self.pending.get(next) {
            next += 1;
            let a = self.root(a) as usize;
            let b = self.root(b) as usize;
            if a == b {
                continue;
            }
            *effort = effort.saturating_sub(2);
            if self.contradict(a, b) {
                return None;
            }
            *effort = effort.saturating_sub(self.columns);
            unions += 1;
            let is_smaller =
                self.heads[a * self.stride + SIZE] < self.heads[b * self.stride + SIZE];
            let (kept, gone) = if is_smaller { (b, a) } else { (a, b) };
            self.join(kept, gone);
        }
        Some(unions)
    }

    #[inline]
    fn contradict(&self, a: usize, b: usize) -> bool {
        let both = |at: usize| self.heads[a * self.stride + at] | self.heads[b * self.stride + at];
        (LABEL..self.defined).any(|at| contradicts(both(at)))
    }

    /// Hangs one root below another, and notes the successors that have to follow.
    #[inline]
    fn join(&mut self, kept: usize, gone: usize) {
        let kept_row = kept * self.stride;
        let gone_row = gone * self.stride;
        self.set(gone_row + PARENT, kept as u64);
        self.set(
            kept_row + SIZE,
            self.heads[kept_row + SIZE] + self.heads[gone_row + SIZE],
        );
        for at in LABEL..self.stride {
            let own = self.heads[kept_row + at];
            let added = self.heads[gone_row + at];
            self.set(kept_row + at, own | added);
            if let Some(word) = at.checked_sub(self.defined) {
                let to = kept * self.columns + word * WORD;
                let from = gone * self.columns + word * WORD;
                for bit in ones(own & added) {
                    self.pending
                        .push((self.next[to + bit], self.next[from + bit]));
                }
                for bit in ones(!own & added) {
                    self.next[to + bit] = self.next[from + bit];
                }
            }
        }
    }

    fn roll_back(&mut self) {
        for &(at, value) in self.undo.iter().rev() {
            self.heads[at] = value;
        }
        self.undo.clear();
    }

    /// The one of `leaders`, oldest first, whose cell `state` is to join.
    fn choose(
        &mut self,
        leaders: &[StateId],
        state: StateId,
        choice: Choice,
        effort: &mut usize,
    ) -> Option<StateId> {
        let mut best = None;
        let mut most_unions = None;
        for at in 0..leaders.len() {
            let leader = match choice {
                Choice::Newest => leaders[leaders.len() - 1 - at],
                Choice::Oldest | Choice::Largest => leaders[at],
            };
            let unions = self.merge(leader, state, effort);
            self.roll_back();
            if unions > most_unions {
                most_unions = unions;
                best = Some(leader);
            }
            if *effort == 0 || (best.is_some() && choice != Choice::Largest) {
                break;
            }
        }
        best
    }

    /// The task whose states are the cells.
    fn quotient(&self, task: &Task) -> Task {
        let mut graph = Graph::default();
        let mut labels = task.labels.blank(task.len());
        for (state, row) in (0..).zip(self.heads.chunks_exact(self.stride)) {
            if row[PARENT] == u64::from(state) {
                for (word, &bits) in row[self.defined..].iter().enumerate() {
                    for column in ones(bits).map(|bit| word * WORD + bit) {
                        let target = self.next[state as usize * self.columns + column];
                        graph.push(task.events[column], self.root(target));
                    }
                }
            }
            graph.end_state();
            labels.absorb(self.root(state), task.labels.get(state));
        }
        task.renumbered(&graph, self.root(0), |root| labels.get(root))
    }
}

/// The roots of the cells that have had their turn, oldest first.
struct Leaders {
    roots: Vec<StateId>,
    is_leader: Vec<bool>,
}

impl Leaders {
    fn push(&mut self, root: StateId) {
        self.roots.push(root);
        self.is_leader[root as usize] = true;
    }

    /// After a merge, which may have joined some of them or given them new roots.
    fn update(&mut self, cells: &Cells) {
        for root in &mut self.roots {
            self.is_leader[*root as usize] = false;
            *root = cells.root(*root);
        }
        let is_first =
            |&root: &StateId| !std::mem::replace(&mut self.is_leader[root as usize], true);
        self.roots.retain(is_first);
    }
}

/// Takes the states in `order`, and puts each into an earlier cell where that is possible.
/// When `effort` runs out, the rest stay as they are.
pub fn merge(
    task: &Task,
    order: &[StateId],
    choice: Choice,
    effort: &mut usize,
    cancelled: &dyn Fn() -> bool,
) -> Task {
    let mut cells = Cells::new(task);
    *effort = effort.saturating_sub(cells.effort());
    let mut leaders = Leaders {
        roots: Vec::new(),
        is_leader: vec![false; task.len()],
    };
    for &state in order {
        if *effort == 0 || cancelled() {
            break;
        }
        if leaders.is_leader[cells.root(state) as usize] {
            continue;
        }
        match cells.choose(&leaders.roots, state, choice, effort) {
            Some(leader) => {
                cells.merge(leader, state, effort);
                cells.undo.clear();
                *effort = effort.saturating_sub(leaders.roots.len());
                leaders.update(&cells);
            }
            None => leaders.push(cells.root(state)),
        }
    }
    cells.quotient(task)
}
