//! A complete deterministic automaton over letters, with marks on its edges.

use crate::automata::{Budget, Halt, Numbering, StateId};
use itertools::Itertools;
use std::cell::Cell;
use std::hash::Hash;
use std::ops::Range;

/// A set of marks, one bit for each.
pub type Marks = u128;

const MOST_STATES: usize = 20_000;
const MOST_TERMS: usize = 1024;
/// All the work on one formula, in edges and clauses that are looked at. It takes a few seconds.
const MOST_WORK: usize = 150_000_000;

/// Ends the work on a formula that blows up.
pub struct Effort<'a> {
    spent: Cell<usize>,
    budget: &'a Budget,
}

impl<'a> Effort<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            spent: Cell::new(0),
            budget,
        }
    }

    pub fn spend(&self, work: usize) -> Result<(), Halt> {
        self.spent.set(self.spent.get().saturating_add(work));
        if self.spent.get() > MOST_WORK {
            Err(Halt::Formula)
        } else {
            self.budget.poll()
        }
    }
}

/// One way to accept: each of `often` is seen again and again, and none of `seldom`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Way {
    pub often: Marks,
    pub seldom: Marks,
}

impl Way {
    pub const ANY: Self = Self {
        often: 0,
        seldom: 0,
    };
    pub const BUCHI: Self = Self {
        often: 1,
        seldom: 0,
    };
    pub const CO_BUCHI: Self = Self {
        often: 0,
        seldom: 1,
    };

    /// Whether it accepts a run that sees just these marks for ever.
    pub fn accepts(self, seen: Marks) -> bool {
        self.often & !seen == 0 && self.seldom & seen == 0
    }

    pub fn shifted(self, by: u32) -> Self {
        Self {
            often: self.often << by,
            seldom: self.seldom << by,
        }
    }
}

/// Each mark by itself.
pub fn each(marks: Marks) -> impl Iterator<Item = Marks> + Clone {
    (0..Marks::BITS - marks.leading_zeros())
        .map(|bit| 1 << bit)
        .filter(move |mark| marks & mark != 0)
}

/// It starts in state 0. Edge `state * letters + letter` leaves `state`.
#[derive(Clone)]
pub struct Table {
    pub letters: usize,
    pub targets: Vec<StateId>,
    pub marks: Vec<Marks>,
    /// A run is accepted in any of these ways. No mark is both `often` and `seldom`.
    pub ways: Vec<Way>,
}

impl Table {
    /// The automaton of all that `step` leads to from `start`, and what its states stand for.
    pub fn explore<T: Clone + Hash + Eq>(
        start: impl IntoIterator<Item = T>,
        letters: usize,
        ways: Vec<Way>,
        mut step: impl FnMut(&T, usize) -> Result<(T, Marks), Halt>,
    ) -> Result<(Self, Vec<T>), Halt> {
        let mut states = Numbering::default();
        start.into_iter().for_each(|state| _ = states.number(state));
        let most_states = MOST_STATES.max(states.len());
        let mut table = Self {
            letters,
            targets: Vec::new(),
            marks: Vec::new(),
            ways,
        };
        while let Some(state) = states.get(table.len()).cloned() {
            for letter in 0..letters {
                let (target, marks) = step(&state, letter)?;
                table.targets.push(states.number(target));
                table.marks.push(marks);
            }
            if states.len() > most_states {
                return Err(Halt::Formula);
            }
        }
        Ok((table, states.into_vec()))
    }

    pub fn len(&self) -> usize {
        self.targets.len() / self.letters
    }

    pub fn states(&self) -> Range<StateId> {
        0..self.len() as StateId
    }

    pub fn edges(&self) -> Range<usize> {
        0..self.targets.len()
    }

    pub fn edge(&self, state: StateId, letter: usize) -> usize {
        state as usize * self.letters + letter
    }

    pub fn edges_from(&self, state: StateId) -> Range<usize> {
        self.edge(state, 0)..self.edge(state + 1, 0)
    }

    pub fn source(&self, edge: usize) -> StateId {
        (edge / self.letters) as StateId
    }

    pub fn step(&self, state: StateId, letter: usize) -> (StateId, Marks) {
        let edge = self.edge(state, letter);
        (self.targets[edge], self.marks[edge])
    }

    pub fn accepts(&self, seen: Marks) -> bool {
        self.ways.iter().any(|way| way.accepts(seen))
    }

    /// The marks that its ways name.
    pub fn used(&self) -> Marks {
        self.ways
            .iter()
            .fold(0, |used, way| used | way.often | way.seldom)
    }

    /// The number of bits that its marks take.
    pub fn width(&self) -> u32 {
        Marks::BITS - self.used().leading_zeros()
    }

    /// The marks that are seen for ever on repeating one letter.
    pub fn limit(&self, mut state: StateId, letter: usize) -> Marks {
        let mut seen = Numbering::default();
        let mut marks = Vec::new();
        while seen.number(state) as usize == marks.len() {
            let (target, own) = self.step(state, letter);
            marks.push(own);
            state = target;
        }
        marks[seen.number(state) as usize..]
            .iter()
            .fold(0, |all, own| all | own)
    }

    /// Both run side by side from these pairs of states. The marks of `other` come after those of this one.
    pub fn beside(
        &self,
        other: &Self,
        starts: Vec<(StateId, StateId)>,
        effort: &Effort,
    ) -> Result<Self, Halt> {
        let shift = self.width();
        if shift + other.width() >= Marks::BITS {
            return Err(Halt::Formula);
        }
        let own_marks = self.used();
        let step = |&(left, right): &(StateId, StateId), letter| {
            effort.spend(1)?;
            let (left, first) = self.step(left, letter);
            let (right, second) = other.step(right, letter);
            Ok(((left, right), first & own_marks | second << shift))
        };
        Ok(Self::explore(starts, self.letters, Vec::new(), step)?.0)
    }

    /// Accepts what both accept, or else what either does.
    pub fn joined(&self, other: &Self, is_and: bool, effort: &Effort) -> Result<Self, Halt> {
        let mut joined = self.beside(other, vec![(0, 0)], effort)?;
        let others = other.ways.iter().map(|way| way.shifted(self.width()));
        joined.ways = if is_and {
            both_ways(&self.ways, &others.collect_vec())?
        } else {
            self.ways.iter().copied().chain(others).collect()
        };
        Ok(joined)
    }

    /// Accepts just the other runs.
    pub fn complement(mut self) -> Result<Self, Halt> {
        let mut ways = vec![Way::ANY];
        for way in &self.ways {
            let missing = each(way.often).map(|seldom| Way { often: 0, seldom });
            let seeing = each(way.seldom).map(|often| Way { often, seldom: 0 });
            ways = both_ways(&ways, &missing.chain(seeing).collect_vec())?;
        }
        self.ways = ways;
        Ok(self)
    }
}

fn both_ways(first: &[Way], second: &[Way]) -> Result<Vec<Way>, Halt> {
    if first.len() * second.len() > MOST_TERMS {
        return Err(Halt::Formula);
    }
    let both = |(a, b): (&Way, &Way)| Way {
        often: a.often | b.often,
        seldom: a.seldom | b.seldom,
    };
    Ok(itertools::iproduct!(first, second)
        .map(both)
        .unique()
        .collect())
}
