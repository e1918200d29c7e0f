//! The greedy merge: a control congruence by union-find, with an undo log for merges that fail.

use super::Task;
use super::task::contradicts;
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
            (row[PARENT], row[SIZE]) = (state, 1);
            task.graph
                .edges(state)
                .iter()
                .for_each(|edge| row[NEXT + task.column(edge.event)] = edge.target);
            let halves = task
                .labels
                .get(state)
                .iter()
                .flat_map(|&word| [word as u32, (word >> 32) as u32]);
            row[NEXT + columns..]
                .iter_mut()
                .zip(halves)
                .for_each(|(slot, half)| *slot = half);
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
        self.undo
            .push((at, std::mem::replace(&mut self.table[at], value)));
    }

    /// Merges two cells and all that must follow, nearest first. The number of unions, or `None` on a contradiction.
    fn merge(&mut self, a: StateId, b: StateId, effort: &mut usize) -> Option<usize> {
        self.pending.clear();
        self.pending.push((a, b));
        let (mut next, mut unions) = (0, 0);
        while let Some(&(a, b)) = self.pending.get(next) {
            next += 1;
            let (mut kept, mut gone) = (
                self.root(a) as usize * self.stride,
                self.root(b) as usize * self.stride,
            );
            if kept == gone {
                continue;
            }
            if self.table[kept + SIZE] < self.table[gone + SIZE] {
                std::mem::swap(&mut kept, &mut gone);
            }
            *effort = effort.saturating_sub(2);
            for half in NEXT + self.columns..self.stride {
                let both = self.table[kept + half] | self.table[gone + half];
                if contradicts(both.into()) {
                    return None;
                }
                if both != self.table[kept + half] {
                    self.set(kept + half, both);
                }
            }
            *effort = effort.saturating_sub(self.columns);
            unions += 1;
            self.set(gone + PARENT, self.table[kept + PARENT]);
            self.set(
                kept + SIZE,
                self.table[kept + SIZE] + self.table[gone + SIZE],
            );
            for column in NEXT..NEXT + self.columns {
                match (self.table[kept + column], self.table[gone + column]) {
                    (_, NONE) => {}
                    (NONE, target) => self.set(kept + column, target),
                    pair => self.pending.push(pair),
                }
            }
        }
        Some(unions)
    }

    fn roll_back(&mut self) {
        while let Some((at, value)) = self.undo.pop() {
            self.table[at] = value;
        }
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
    let mut leaders: Vec<StateId> = Vec::new();
    let mut is_led = vec![false; task.len()];
    for &state in order {
        if *effort == 0 || cancelled() {
            break;
        }
        if is_led[cells.root(state) as usize] {
            continue;
        }
        let mut best: Option<(usize, StateId)> = None;
        for at in 0..leaders.len() {
            let leader = leaders[if choice == Choice::Newest {
                leaders.len() - 1 - at
            } else {
                at
            }];
            let unions = cells.merge(leader, state, effort);
            cells.roll_back();
            if let Some(unions) =
                unions.filter(|&unions| best.is_none_or(|(most, _)| unions > most))
            {
                best = Some((unions, leader));
            }
            if *effort == 0 || (best.is_some() && choice != Choice::Largest) {
                break;
            }
        }
        if let Some((_, leader)) = best {
            cells.merge(leader, state, effort);
            cells.undo.clear();
            *effort = effort.saturating_sub(leaders.len());
            leaders
                .iter()
                .for_each(|&leader| is_led[leader as usize] = false);
            leaders
                .iter_mut()
                .for_each(|leader| *leader = cells.root(*leader));
            leaders.retain(|&leader| !std::mem::replace(&mut is_led[leader as usize], true));
        } else {
            leaders.push(cells.root(state));
            is_led[cells.root(state) as usize] = true;
        }
    }
    let (mut graph, mut labels) = (Graph::default(), task.labels.emptied());
    for (state, row) in task
        .graph
        .states()
        .zip(cells.table.chunks_exact(cells.stride))
    {
        let edges = task
            .events
            .iter()
            .zip(&row[NEXT..])
            .filter(|(_, target)| row[PARENT] == state && **target != NONE);
        edges.for_each(|(&event, &target)| graph.push(event, cells.root(target)));
        graph.end_state();
        labels.push_blank();
    }
    task.graph
        .states()
        .for_each(|state| _ = labels.absorb(cells.root(state), task.labels.get(state)));
    task.renumbered(&graph, cells.root(0), |root| labels.get(root))
}
