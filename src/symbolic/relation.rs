//! What an event does to a tuple. Each level changes on its own, so a relation is a short list of
//! moves for each level that the event touches.

use super::forest::{Forest, Node};
use crate::automata::StateId;
use itertools::Itertools;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub from: StateId,
    pub to: StateId,
}

impl Move {
    #[inline]
    pub fn staying(state: usize) -> Self {
        Self {
            from: state as StateId,
            to: state as StateId,
        }
    }

    fn undone(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
        }
    }
}

/// What an event does on one level. A state that no move leaves refuses it.
#[derive(Clone)]
pub struct Change {
    pub level: usize,
    /// Sorted.
    pub moves: Vec<Move>,
}

impl Change {
    fn undone(&self) -> Self {
        let moves = self.moves.iter().map(Move::undone);
        Self {
            level: self.level,
            moves: moves.sorted_unstable().collect(),
        }
    }

    fn successor(&self, state: StateId) -> Option<StateId> {
        let found = self.moves.binary_search_by_key(&state, |step| step.from);
        found.ok().map(|at| self.moves[at].to)
    }
}

/// What an event does, or undoes.
#[derive(Clone)]
pub struct Relation {
    /// Sorted by level. Other levels stay as they are.
    pub changes: Vec<Change>,
    /// The tuples that the event may leave. If it is undone, the relation leads to these.
    pub guard: Node,
    pub is_undone: bool,
}

impl Relation {
    pub fn undone(&self) -> Self {
        Self {
            changes: self.changes.iter().map(Change::undone).collect(),
            guard: self.guard,
            is_undone: !self.is_undone,
        }
    }

    pub fn first_changed_level(&self) -> Option<usize> {
        self.changes.first().map(|change| change.level)
    }

    /// The highest level that it changes or reads.
    pub fn top(&self, forest: &Forest) -> usize {
        let changed = self.first_changed_level().unwrap_or(forest.levels());
        changed.min(forest.level(self.guard))
    }

    #[inline]
    pub fn changes_only_above(&self, level: usize) -> bool {
        self.changes.last().is_none_or(|last| last.level < level)
    }

    /// `None` if the level stays as it is.
    #[inline]
    pub fn moves_at(&self, level: usize) -> Option<&[Move]> {
        let found = self
            .changes
            .binary_search_by_key(&level, |change| change.level);
        found.ok().map(|at| &self.changes[at].moves[..])
    }

    /// The successor of a tuple, for a relation that is not undone.
    pub fn apply(&self, forest: &Forest, tuple: &[StateId]) -> Option<Vec<StateId>> {
        let targets: Vec<StateId> = self
            .changes
            .iter()
            .map(|change| change.successor(tuple[change.level]))
            .collect::<Option<_>>()?;
        if !forest.contains(self.guard, |level| tuple[level]) {
            return None;
        }

        let mut next = tuple.to_vec();
        for (change, target) in self.changes.iter().zip(targets) {
            next[change.level] = target;
        }
        Some(next)
    }
}
