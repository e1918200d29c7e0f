//! The choice between listing states and decision diagrams.
//!
//! Nothing short of trying tells which is faster on a model. So `auto` gives the two turns, each
//! several times as long as its last, and never takes much longer than the better one would alone.

use crate::automata::{Budget, Halt};
use num_bigint::BigUint;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// List the states while they are few, and change over to decision diagrams
    #[default]
    Auto,
    /// List the states
    Explicit,
    /// Use decision diagrams
    Symbolic,
}

const TURN_GROWTH: usize = 8;
/// So few states are listed sooner than diagrams are set up.
const FEW_STATES: usize = 1000;
/// With more components than this, each state costs so much that fewer are tried.
const FEW_COMPONENTS: usize = 8;
/// A turn of the diagrams that costs a model for which they are no good only a few milliseconds.
const LITTLE_WORK: usize = 600_000;
/// The first turn of the explicit engine.
pub(super) const FIRST_STATES: usize = 150_000;
/// A listed state costs more with each so many components.
const LEVELS_PER_STEP: usize = 128;
/// The first turn of the diagrams grows with the square of their levels, as their work does.
const FIRST_WORK: usize = 3_000_000;
const WORK_PER_SQUARED_LEVEL: usize = 3000;

/// Why a computation has no answer.
#[derive(Debug)]
pub enum Limit {
    Halted(Halt),
    /// The states were counted, and are too many to list.
    Unlistable {
        title: String,
        states: BigUint,
        max_states: usize,
    },
    /// With unobservable events, no live supervisor was found, nor shown not to exist.
    Undecided,
}

impl From<Halt> for Limit {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

pub type Solved<T> = Result<T, Limit>;

/// Is told how long each step has taken.
pub struct Stopwatch<'a>(pub &'a mut dyn FnMut(&str, Duration));

impl Stopwatch<'_> {
    pub fn time<T>(&mut self, step: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        (self.0)(step, start.elapsed());
        result
    }
}

/// Every computation on the states of a product goes through one of these.
#[derive(Clone, Default)]
pub struct Solver {
    pub engine: Engine,
    pub budget: Budget,
    /// Whether nothing but its size will be asked of a supervisor, so that a list would be wasted.
    pub only_counts: bool,
}

impl Solver {
    /// The answer of whichever engine is chosen, or is done first.
    pub(super) fn either<T>(
        &self,
        levels: usize,
        explicit: impl Fn(&Budget) -> Result<T, Halt>,
        symbolic: impl Fn(&Budget) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        match self.engine {
            Engine::Explicit => explicit(&self.budget),
            Engine::Symbolic => symbolic(&self.budget),
            Engine::Auto => self.in_turns(levels, explicit, symbolic),
        }
    }

    /// Like `either`, for an answer that is the same whoever finds it. A short turn of each comes
    /// first, since the diagrams solve most large models sooner than a list can give up.
    pub fn quickest<T>(
        &self,
        levels: usize,
        lists_many: bool,
        explicit: impl Fn(&Budget) -> Result<T, Halt>,
        symbolic: impl Fn(&Budget) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        if self.engine == Engine::Auto {
            let few = FEW_STATES * FEW_COMPONENTS / levels.max(FEW_COMPONENTS);
            match explicit(&self.budget.capped(few)) {
                Err(Halt::States { .. } | Halt::Memory { .. }) => {}
                result => return result,
            }
            let max_work = if lists_many {
                LITTLE_WORK
            } else {
                self.budget.max_work
            };
            match symbolic(&Budget {
                max_work,
                ..self.budget.clone()
            }) {
                Err(Halt::Work | Halt::Memory { .. }) => {}
                result => return result,
            }
        }
        self.either(levels, explicit, symbolic)
    }

    fn in_turns<T>(
        &self,
        levels: usize,
        explicit: impl Fn(&Budget) -> Result<T, Halt>,
        symbolic: impl Fn(&Budget) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let budget = &self.budget;
        let mut states = FIRST_STATES / levels.div_ceil(LEVELS_PER_STEP).max(1);
        let mut work = FIRST_WORK + WORK_PER_SQUARED_LEVEL * levels * levels;
        loop {
            match explicit(&budget.capped(states)) {
                Err(Halt::States { limit }) if limit == states && states < budget.max_states => {}
                Err(Halt::States { .. } | Halt::Memory { .. }) => return symbolic(budget),
                result => return result,
            }

            let turn = Budget {
                max_work: work,
                ..budget.clone()
            };
            match symbolic(&turn) {
                Err(Halt::Work) => {}
                Err(Halt::Memory { .. }) => return explicit(budget),
                result => return result,
            }

            states *= TURN_GROWTH;
            work *= TURN_GROWTH;
        }
    }
}

/// The answer of a search that may be given up.
pub(super) fn unless_too_large<T: Default>(result: Result<T, Halt>) -> Result<T, Halt> {
    match result {
        Err(Halt::Cancelled) => Err(Halt::Cancelled),
        result => Ok(result.unwrap_or_default()),
    }
}
