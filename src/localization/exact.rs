//! Exhaustive search for a control cover with a given number of cells, on a small task.
//!
//! The first state goes into the first cell. Wherever a cell's members have successors on an event,
//! the search tries each cell as the target, and puts the successors there; it backs up when a cell
//! would hold incompatible states. This is the reduction of incompletely specified machines (Paull
//! and Unger, 1959). It is exponential, and stops when its effort is spent.

use super::Task;
use super::incompatibility::{self, Incompatibility, Set};
use crate::automata::{Event, Graph, NONE, StateId};
use std::cmp::Reverse;

/// What trying one target costs, beside the copy of the moves.
const BRANCH_EFFORT: usize = 8;

pub enum Outcome {
    Found(Task),
    Impossible,
    OutOfEffort,
}

pub struct Search<'a> {
    task: &'a Task,
    /// The edges of each state, by column.
    edges: Vec<Vec<(usize, StateId)>>,
    incompatible: Incompatibility,
}

#[derive(Clone, Default)]
struct Cell {
    members: Set,
    banned: Set,
}

/// What one event does to one cell.
#[derive(Clone)]
struct Move {
    /// The cell that it leads to, or `NONE` while that is open.
    target: StateId,
    /// The successors of the cell's members.
    image: Set,
}

/// A cover in the making.
#[derive(Clone, Default)]
struct Partial {
    cells: Vec<Cell>,
    /// A row for each cell, and a column for each event.
    moves: Vec<Move>,
}

impl<'a> Search<'a> {
    pub const MAX_STATES: usize = incompatibility::MAX_STATES;
    /// Beyond this the search would never finish, and could recurse too deeply.
    const MAX_MOVES: usize = 600;

    pub fn new(task: &'a Task) -> Option<Self> {
        if task.len() > Self::MAX_STATES {
            return None;
        }
        let row = |state| {
            let edges = task.graph.edges(state).iter();
            edges
                .map(|edge| (task.column(edge.event), edge.target))
                .collect()
        };
        Some(Self {
            task,
            edges: task.graph.states().map(row).collect(),
            incompatible: Incompatibility::new(task),
        })
    }

    pub fn task(&self) -> &Task {
        self.task
    }

    /// A number of cells that no cover can go below.
    pub fn clique(&self) -> usize {
        self.incompatible.clique()
    }

    /// A cover with at most `size` cells, none of which is left on a `deaf` event.
    pub fn cover(&self, size: usize, deaf: &[Event], effort: &mut usize) -> Outcome {
        if size * self.task.events.len() > Self::MAX_MOVES {
            return Outcome::OutOfEffort;
        }
        let events = self.task.events.iter();
        let deaf: Vec<bool> = events.map(|event| deaf.contains(event)).collect();
        let mut partial = Partial::default();
        partial.add_cell(&deaf);
        if !self.put(&mut partial, vec![(0, 0)], effort) {
            return Outcome::Impossible;
        }
        self.complete(&partial, size, &deaf, effort)
    }

    /// Puts states into cells, and their successors where the moves chosen so far lead. False on a conflict.
    fn put(
        &self,
        partial: &mut Partial,
        mut pending: Vec<(StateId, StateId)>,
        effort: &mut usize,
    ) -> bool {
        while let Some((state, at)) = pending.pop() {
            let cell = &mut partial.cells[at as usize];
            if cell.banned.contains(state) {
                return false;
            }
            if cell.members.contains(state) {
                continue;
            }
            cell.members.insert(state);
            cell.banned = cell.banned.union(self.incompatible.of(state));
            let edges = &self.edges[state as usize];
            *effort = effort.saturating_sub(1 + edges.len());
            for &(column, successor) in edges {
                let step = &mut partial.moves[at as usize * self.task.events.len() + column];
                step.image.insert(successor);
                if step.target != NONE {
                    pending.push((successor, step.target));
                }
            }
        }
        true
    }

    /// Branches on the open move with the fewest possible targets. Staying put is tried first, and a
    /// new cell last.
    fn complete(
        &self,
        partial: &Partial,
        size: usize,
        deaf: &[bool],
        effort: &mut usize,
    ) -> Outcome {
        let Some(at) = partial.most_constrained(effort) else {
            return Outcome::Found(self.task_of(partial));
        };
        let count = partial.cells.len();
        let source = at / deaf.len();
        let image = &partial.moves[at].image;
        let others = (0..count).filter(|&cell| cell != source);
        let old = std::iter::once(source)
            .chain(others)
            .filter(|&cell| partial.fits(image, cell));
        let new = (count < size).then_some(count);
        for target in old.chain(new) {
            *effort = effort.saturating_sub(partial.moves.len() + BRANCH_EFFORT);
            if *effort == 0 {
                return Outcome::OutOfEffort;
            }
            let mut next = partial.clone();
            if target == count {
                next.add_cell(deaf);
            }
            let target = target as StateId;
            next.moves[at].target = target;
            let arrivals = image.iter().map(|state| (state, target)).collect();
            if self.put(&mut next, arrivals, effort) {
                match self.complete(&next, size, deaf, effort) {
                    Outcome::Impossible => {}
                    outcome => return outcome,
                }
            }
        }
        Outcome::Impossible
    }

    fn task_of(&self, partial: &Partial) -> Task {
        let events = &self.task.events;
        let mut graph = Graph::default();
        let mut labels = self.task.labels.emptied();
        for (at, cell) in partial.cells.iter().enumerate() {
            for (&event, step) in events.iter().zip(&partial.moves[at * events.len()..]) {
                if !step.image.is_empty() {
                    graph.push(event, step.target);
                }
            }
            graph.end_state();
            for state in cell.members.iter() {
                labels.absorb(at as StateId, self.task.labels.get(state));
            }
        }
        self.task.renumbered(&graph, 0, |cell| labels.get(cell))
    }
}

impl Partial {
    fn add_cell(&mut self, deaf: &[bool]) {
        let cell = self.cells.len() as StateId;
        self.moves.extend(deaf.iter().map(|&is_deaf| Move {
            target: if is_deaf { cell } else { NONE },
            image: Set::default(),
        }));
        self.cells.push(Cell::default());
    }

    fn fits(&self, image: &Set, cell: usize) -> bool {
        !image.meets(&self.cells[cell].banned)
    }

    /// The open move with the fewest possible targets, and among those the largest image.
    fn most_constrained(&self, effort: &mut usize) -> Option<usize> {
        let is_open = |step: &Move| step.target == NONE && !step.image.is_empty();
        let open = (0..self.moves.len()).filter(|&at| is_open(&self.moves[at]));
        open.min_by_key(|&at| {
            *effort = effort.saturating_sub(self.cells.len());
            let image = &self.moves[at].image;
            let targets = (0..self.cells.len()).filter(|&cell| self.fits(image, cell));
            (targets.count(), Reverse(image.len()))
        })
    }
}
