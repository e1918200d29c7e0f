//! Crossing two solutions of a task, to get out of a local minimum.
//!
//! Their product, with only the edges and answers that the task's strings bring about, is a
//! solution too. It can be merged into either of them, and sometimes into less. The cost is linear
//! in the product of the task with both solutions, and is taken from an effort.

use super::{Labels, Task};
use crate::automata::{Event, EventPositions, Graph, NONE, Numbering, StateId};
use itertools::Itertools;
use std::collections::VecDeque;

/// The part of the product of two solutions that has been asked for. Its states are *cells*.
struct Crossing<'a> {
    solutions: [&'a Task; 2],
    events: Vec<Event>,
    columns: EventPositions,
    cells: Numbering<[StateId; 2]>,
    /// A row for each cell, with its successor on each event or `NONE`.
    table: Vec<StateId>,
    labels: Labels,
}

impl<'a> Crossing<'a> {
    fn new(task: &Task, solutions: [&'a Task; 2]) -> Self {
        let events = solutions[0].events.iter().merge(&solutions[1].events);
        let events: Vec<Event> = events.dedup().copied().collect();
        Self {
            solutions,
            columns: EventPositions::new(&events),
            cells: Numbering::starting_with([0; 2]),
            table: vec![NONE; events.len()],
            labels: task.labels.blank(1),
            events,
        }
    }

    fn follow(&mut self, cell: StateId, event: Event) -> Option<StateId> {
        let Some(column) = self.columns.get(event) else {
            return Some(cell);
        };
        let entry = cell as usize * self.events.len() + column;
        if self.table[entry] == NONE {
            let pair = *self.cells.get(cell as usize)?;
            let step = |side: usize| self.solutions[side].graph.step(pair[side], event);
            let next = [0, 1].map(|side| step(side).unwrap_or(pair[side]));
            self.table[entry] = self.cells.number(next);
            self.table
                .resize(self.cells.len() * self.events.len(), NONE);
            if self.labels.len() < self.cells.len() {
                self.labels.push_blank();
            }
        }
        Some(self.table[entry])
    }

    fn into_task(self) -> Task {
        let mut graph = Graph::default();
        for cell in 0..self.cells.len() {
            let row = &self.table[cell * self.events.len()..];
            for (&event, &next) in self.events.iter().zip(row) {
                if next != NONE {
                    graph.push(event, next);
                }
            }
            graph.end_state();
        }
        Task::new(&graph, self.labels)
    }
}

/// The cells that each state of the task has met. Most meet only one, which saves hashing.
struct Met {
    first: Vec<StateId>,
    others: foldhash::HashSet<(StateId, StateId)>,
}

impl Met {
    /// Whether the pair is new.
    fn insert(&mut self, state: StateId, cell: StateId) -> bool {
        let first = &mut self.first[state as usize];
        if *first == NONE {
            *first = cell;
            return true;
        }
        *first != cell && self.others.insert((state, cell))
    }
}

/// `None` if `effort` does not suffice.
pub fn cross(task: &Task, solutions: [&Task; 2], effort: &mut usize) -> Option<Task> {
    let mut crossing = Crossing::new(task, solutions);
    let mut met = Met {
        first: vec![NONE; task.len()],
        others: Default::default(),
    };
    met.insert(0, 0);
    let mut pending = VecDeque::from([(0, 0)]);
    while let Some((state, cell)) = pending.pop_front() {
        let edges = task.graph.edges(state);
        *effort = effort.checked_sub(1 + edges.len())?;
        crossing.labels.absorb(cell, task.labels.get(state));
        for edge in edges {
            let next = crossing.follow(cell, edge.event)?;
            if met.insert(edge.target, next) {
                pending.push_back((edge.target, next));
            }
        }
    }
    Some(crossing.into_task())
}
