//! The greedy merge: a control congruence by union-find, with an undo log for merges that fail.
//!
//! To merge two states, their successors on each event have to be merged too. If that ends without
//! a contradiction the merge stands. This is the reduction of Su and Wonham (2004). Each state is
//! tried against each cell, and a try is at worst almost linear in the task.

use super::Task;
use super::labels::contradicts;
use crate::automata::{Graph, NONE, StateId};

/// Which of the cells that a state could join it does join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Oldest,
    Newest,
    /// The one that makes most other states merge too.
    Largest,
}

/// The row of a cell's root is its parent, its size, its successor on each event, and its label in halves of words.
struct Cells {
    table: Vec<u32>,
    stride: usize,
    columns: usize,
    undo: Vec<(usize, u32)>,
    pending: Vec<(StateId, StateId)>,
}

const PARENT: usize = 0;
const SIZE: usize = 1;
const NEXT: usize = 2;

impl Cells {
    fn new(task: &Task) -> Self {
        let columns = task.events.len();
        let stride = NEXT + columns + 2 * task.labels.get(0).len();
        let mut table = vec![NONE; task.len() * stride];
        for (state, row) in task.graph.states().zip(table.chunks_exact_mut(stride)) {
            row[PARENT] = state;
            row[SIZE] = 1;
            for edge in task.graph.edges(state) {
                row[NEXT + task.column(edge.event)] = edge.target;
            }
            let halves = row[NEXT + columns..].chunks_exact_mut(2);
            for (halves, &word) in halves.zip(task.labels.get(state)) {
                halves[0] = word as u32;
                halves[1] = (word >> 32) as u32;
            }
        }
        Self {
            table,
            stride,
            columns,
            undo: Vec::new(),
            pending: Vec::new(),
        }
    }

    #[inline]
    fn root(&self, mut state: StateId) -> StateId {
        while self.table[state as usize * self.stride + PARENT] != state {
            state = self.table[state as usize * self.stride + PARENT];
        }
        state
    }

    #[inline]
    fn set(&mut self, at: usize, value: u32) {
        self.undo.push((at, self.table[at]));
        self.table[at] = value;
    }

    /// Merges two cells and all that must follow, nearest first. The number of unions, or `None` on a contradiction.
    fn merge(&mut self, a: StateId, b: StateId, effort: &mut usize) -> Option<usize> {
        self.pending.clear();
        self.pending.push((a, b));
        let mut next = 0;
        let mut unions = 0;
        while let Some(&(a, b)) = self.pending.get(next) {
            next += 1;
            let mut kept = self.root(a) as usize * self.stride;
            let mut gone = self.root(b) as usize * self.stride;
            if kept == gone {
                continue;
            }
            if self.table[kept + SIZE] < self.table[gone + SIZE] {
                std::mem::swap(&mut kept, &mut gone);
            }
            *effort = effort.saturating_sub(2);
            if !self.join_labels(kept, gone) {
                return None;
            }
            *effort = effort.saturating_sub(self.columns);
            unions += 1;
            self.join_rows(kept, gone);
        }
        Some(unions)
    }

    /// Adds the answers of the row at `gone` to those at `kept`. False if they contradict.
    #[inline]
    fn join_labels(&mut self, kept: usize, gone: usize) -> bool {
        for half in NEXT + self.columns..self.stride {
            let both = self.table[kept + half] | self.table[gone + half];
            if contradicts(both.into()) {
                return false;
            }
            if both != self.table[kept + half] {
                self.set(kept + half, both);
            }
        }
        true
    }

    /// Hangs the row at `gone` below that at `kept`, and notes the successors that have to follow.
    #[inline]
    fn join_rows(&mut self, kept: usize, gone: usize) {
        let size = self.table[kept + SIZE] + self.table[gone + SIZE];
        self.set(gone + PARENT, self.table[kept + PARENT]);
        self.set(kept + SIZE, size);
        for column in NEXT..NEXT + self.columns {
            match (self.table[kept + column], self.table[gone + column]) {
                (_, NONE) => {}
                (NONE, target) => self.set(kept + column, target),
                (one, other) if one == other => {}
                pair => self.pending.push(pair),
            }
        }
    }

    fn roll_back(&mut self) {
        while let Some((at, value)) = self.undo.pop() {
            self.table[at] = value;
        }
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
        for (state, row) in (0..).zip(self.table.chunks_exact(self.stride)) {
            for (&event, &target) in task.events.iter().zip(&row[NEXT..]) {
                if row[PARENT] == state && target != NONE {
                    graph.push(event, self.root(target));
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
    *effort = effort.saturating_sub(cells.table.len());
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
