//! The store of relations. Its nodes are sparse, since an event has few moves on a level, and are
//! never freed, since they are few.

use crate::automata::StateId;
use foldhash::fast::FixedState;
use hashbrown::HashTable;

use std::hash::BuildHasher;
use std::ops::Range;

/// A set of steps from tuple to tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Relation(pub(super) u32);

impl Relation {
    pub const NEVER: Self = Self(0);
    /// Leads from each tuple to itself.
    pub const STAY: Self = Self(1);

    #[inline]
    pub fn is_terminal(self) -> bool {
        self <= Self::STAY
    }
}

/// What one level does in a step, and what the levels below may do with it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    pub from: StateId,
    pub to: StateId,
    pub rest: Relation,
}

impl Move {
    pub fn alone(from: StateId, to: StateId) -> Self {
        let rest = Relation::STAY;
        Self { from, to, rest }
    }

    pub fn staying(state: StateId, rest: Relation) -> Self {
        Self {
            from: state,
            to: state,
            rest,
        }
    }

    #[inline]
    pub fn is_staying(&self) -> bool {
        self.from == self.to
    }
}

#[derive(Clone)]
struct Entry {
    level: u32,
    /// Where its moves are. They are sorted, and no two have the same ends.
    moves: Range<u32>,
    is_still: bool,
    may_choose: bool,
}

#[derive(Clone)]
pub struct Relations {
    /// The terminals are below all levels.
    entries: Vec<Entry>,
    moves: Vec<Move>,
    unique: HashTable<(Relation, u64)>,
}

/// A way down a relation that is being followed from one tuple.
struct Way {
    rest: Relation,
    /// The places in the tuple that it has changed, and their new states.
    changes: Vec<(usize, StateId)>,
}

impl Relations {
    pub fn new(levels: usize) -> Self {
        let terminal = Entry {
            level: levels as u32,
            moves: 0..0,
            is_still: true,
            may_choose: false,
        };
        Self {
            entries: vec![terminal; 2],
            moves: Vec::new(),
            unique: HashTable::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        let per_entry = size_of::<Entry>() + size_of::<(Relation, u64)>();
        size_of_val(&self.moves[..]) + per_entry * self.entries.len()
    }

    /// The highest level that it reads or changes.
    #[inline]
    pub fn level(&self, relation: Relation) -> usize {
        self.entries[relation.0 as usize].level as usize
    }

    /// Whether it changes no tuple.
    #[inline]
    pub fn is_still(&self, relation: Relation) -> bool {
        self.entries[relation.0 as usize].is_still
    }

    /// If not, it leads from each tuple to at most one.
    pub fn may_choose(&self, relation: Relation) -> bool {
        self.entries[relation.0 as usize].may_choose
    }

    /// The places of its moves, for `move_at`.
    #[inline]
    pub fn places(&self, relation: Relation) -> Range<usize> {
        let moves = &self.entries[relation.0 as usize].moves;
        moves.start as usize..moves.end as usize
    }

    #[inline]
    pub fn move_at(&self, place: usize) -> Move {
        self.moves[place]
    }

    #[inline]
    pub fn moves(&self, relation: Relation) -> &[Move] {
        &self.moves[self.places(relation)]
    }

    /// The places of its moves from one state.
    #[inline]
    pub fn leaving(&self, relation: Relation, state: StateId) -> Range<usize> {
        let start = self.places(relation).start;
        let moves = self.moves(relation);
        let first = moves.partition_point(|step| step.from < state);
        let count = moves[first..].iter().take_while(|step| step.from == state);
        start + first..start + first + count.count()
    }

    /// The relation with these moves, as an `Entry` has them, on a level of `size` states.
    pub fn intern(&mut self, level: usize, size: usize, moves: &[Move]) -> Relation {
        let Some(first) = moves.first() else {
            return Relation::NEVER;
        };
        let is_like_first = |step: &Move| step.is_staying() && step.rest == first.rest;
        if moves.len() == size && moves.iter().all(is_like_first) {
            return first.rest;
        }

        let code = FixedState::default().hash_one((level, moves));
        let is_same = |&(known, _): &_| self.level(known) == level && self.moves(known) == moves;
        if let Some(&(known, _)) = self.unique.find(code, is_same) {
            return known;
        }

        let relation = Relation(self.entries.len() as u32);
        let start = self.moves.len() as u32;
        let is_still = |step: &Move| step.is_staying() && self.is_still(step.rest);
        let has_fork = moves.windows(2).any(|pair| pair[0].from == pair[1].from);
        self.entries.push(Entry {
            level: level as u32,
            moves: start..start + moves.len() as u32,
            is_still: moves.iter().all(is_still),
            may_choose: has_fork || moves.iter().any(|step| self.may_choose(step.rest)),
        });
        self.moves.extend_from_slice(moves);
        self.unique
            .insert_unique(code, (relation, code), |&(_, code)| code);
        relation
    }

    /// What it makes of `tuple`, in ascending order.
    pub fn successors(&self, relation: Relation, tuple: &[StateId]) -> Vec<Vec<StateId>> {
        let mut found = Vec::new();
        let mut forks = Vec::new();
        let mut way = Way {
            rest: relation,
            changes: Vec::new(),
        };
        loop {
            while !way.rest.is_terminal() {
                let at = self.level(way.rest);
                let Some((first, others)) =
                    self.moves[self.leaving(way.rest, tuple[at])].split_first()
                else {
                    way.rest = Relation::NEVER;
                    break;
                };
                for other in others.iter().rev() {
                    forks.push(Way {
                        rest: other.rest,
                        changes: [&way.changes[..], &[(at, other.to)]].concat(),
                    });
                }
                way.rest = first.rest;
                if !first.is_staying() {
                    way.changes.push((at, first.to));
                }
            }

            if way.rest == Relation::STAY {
                let mut next = tuple.to_vec();
                for &(at, state) in &way.changes {
                    next[at] = state;
                }
                found.push(next);
            }
            match forks.pop() {
                Some(fork) => way = fork,
                None => return found,
            }
        }
    }
}
