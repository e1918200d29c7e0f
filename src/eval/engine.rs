//! Every computation on the states of a product goes through here, which picks the engine and words its limits.

use super::{Eval, Machine, Settings, Stop};
use crate::automata::language::{self, Compare};
use crate::automata::{Budget, Event, Halt, Part};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::symbolic::{self, synthesis::Solution};
use crate::synthesis::explain::{self, Failure};
use crate::synthesis::{Problem, safety};
use num_bigint::BigUint;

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

/// `auto` gives the engines turns, each this many times as long as its last, so that it never takes much longer than
/// the better one would alone. The first turn of the diagrams grows with the square of their levels, as their work does.
const TURN_GROWTH: usize = 8;
const FIRST_STATES: usize = 150_000;
/// A listed state costs more with each so many components.
const LEVELS_PER_STEP: usize = 128;
const FIRST_WORK: usize = 3_000_000;
const WORK_PER_SQUARED_LEVEL: usize = 3000;
/// `auto` lists a supervisor up to this size, since that gives automata for all controllers.
const LISTED_STATES: usize = 1_000_000;

pub enum Found {
    Listed(Part),
    Symbolic(Solution),
}

pub struct Engines<'a> {
    pub budget: &'a Budget,
    engine: Engine,
    /// What is being computed.
    span: Span,
}

impl<'a> Engines<'a> {
    pub fn new(settings: &'a Settings, span: Span) -> Self {
        Self {
            budget: &settings.budget,
            engine: settings.engine,
            span,
        }
    }

    pub fn within_limits<T>(&self, result: Result<T, Halt>) -> Eval<T> {
        let too_large = |message: String, help: &str| {
            Diagnostic::new(Code::TooLarge, self.span, message)
                .help(help)
                .into()
        };
        result.map_err(|halt| match halt {
            Halt::Cancelled => Stop::Cancelled,
            Halt::States { limit } => too_large(
                format!("this needs more than {limit} states"),
                "raise the limit with `--max-states`, or make the model smaller",
            ),
            Halt::Memory { limit } => too_large(
                format!(
                    "this needs more than the {} MB of memory that are available",
                    limit >> 20
                ),
                "make the model smaller, or give the process more memory",
            ),
            Halt::Work => too_large(
                "the decision diagrams of this model grow too large".into(),
                "try `--engine explicit`",
            ),
            Halt::RabinPairs { limit } => too_large(
                format!("these Rabin conditions multiply to more than {limit} pairs"),
                "state some of them with `accept` instead",
            ),
        })
    }

    /// The answer of whichever engine is chosen, or is done first.
    fn either<T>(
        &self,
        levels: usize,
        explicit: impl Fn(&Budget) -> Result<T, Halt>,
        symbolic: impl Fn(&Budget) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let (mut states, mut work) = match self.engine {
            Engine::Explicit => return explicit(self.budget),
            Engine::Symbolic => return symbolic(self.budget),
            Engine::Auto => (
                FIRST_STATES / levels.div_ceil(LEVELS_PER_STEP).max(1),
                FIRST_WORK + WORK_PER_SQUARED_LEVEL * levels * levels,
            ),
        };
        loop {
            match explicit(&self.budget.capped(states)) {
                Err(Halt::States { limit })
                    if limit == states && states < self.budget.max_states => {}
                Err(Halt::States { .. } | Halt::Memory { .. }) => return symbolic(self.budget),
                result => return result,
            }
            match symbolic(&Budget {
                max_work: work,
                ..self.budget.clone()
            }) {
                Err(Halt::Work) => (states, work) = (states * TURN_GROWTH, work * TURN_GROWTH),
                Err(Halt::Memory { .. }) => return explicit(self.budget),
                result => return result,
            }
        }
    }

    /// Like `either`, for a question about machines. Only the diagrams can answer it if one has guards.
    fn ask<T>(
        &self,
        machines: &[&Machine],
        explicit: impl Fn(&Budget) -> Result<T, Halt>,
        symbolic: impl Fn(&Budget) -> Result<T, Halt>,
    ) -> Eval<T> {
        self.within_limits(
            match machines.iter().all(|machine| machine.guards.is_empty()) {
                true => self.either(
                    machines.iter().map(|machine| machine.factors.len()).sum(),
                    explicit,
                    symbolic,
                ),
                false => symbolic(self.budget),
            },
        )
    }

    fn listed(machine: &Machine, budget: &Budget) -> Result<Part, Halt> {
        if let Some(part) = machine.at_hand() {
            return Ok(part.clone());
        }
        let listed = Part::new(machine.system().list(budget)?);
        Ok(machine.listed.get_or_init(|| listed).clone())
    }

    /// Counts first, so that a refusal is quick and can give the size.
    pub fn list(&self, machine: &Machine) -> Eval<Part> {
        let (states, transitions) = self.size(machine)?;
        let fits = || {
            usize::try_from(&states)
                .ok()
                .zip(usize::try_from(&transitions).ok())
                .is_some_and(|(states, edges)| self.budget.admit(states, 8, edges).is_ok())
        };
        if machine.at_hand().is_none() && !fits() {
            let error = Diagnostic::new(
                Code::TooLarge,
                self.span,
                format!(
                    "this needs the states of {} listed, and there are {states}",
                    tick(&machine.title())
                ),
            );
            let limits = format!(
                "`--max-states` is {}, and the states have to fit in memory too",
                self.budget.max_states
            );
            return Err(error
                .note(limits)
                .help("counts, comparisons, `why` and `localize … from` a finite problem need no list")
                .into());
        }
        self.within_limits(Self::listed(machine, self.budget))
    }

    /// The automata of a product, with its guards multiplied out.
    pub fn parts(&self, machine: &Machine) -> Eval<Vec<Part>> {
        if machine.guards.is_empty() {
            Ok(machine.system().parts)
        } else {
            Ok(vec![self.list(machine)?])
        }
    }

    /// States and transitions.
    pub fn size(&self, machine: &Machine) -> Eval<(BigUint, BigUint)> {
        if let Some(size) = machine.known_size() {
            return Ok(size);
        }
        let explicit = |budget: &Budget| {
            Self::listed(machine, budget)
                .map(|part| (part.len().into(), part.graph.edge_count().into()))
        };
        let size = self.ask(&[machine], explicit, |budget| {
            symbolic::language::size(&machine.system(), budget)
        })?;
        Ok(machine.counted.get_or_init(|| size).clone())
    }

    pub fn difference(
        &self,
        left: &Machine,
        right: &Machine,
        compare: Compare,
    ) -> Eval<Option<Vec<Event>>> {
        let (a, b) = (left.system(), right.system());
        let explicit = |budget: &Budget| language::difference(&a.parts, &b.parts, compare, budget);
        // The closed loop of the liveness stage is one long list, which has no structure for diagrams to find.
        let is_listed = |machine: &Machine| {
            machine
                .factors
                .iter()
                .any(|factor| factor.part.len() > FIRST_STATES)
        };
        if self.engine == Engine::Auto
            && a.guards.is_empty()
            && b.guards.is_empty()
            && (is_listed(left) || is_listed(right))
        {
            return self.within_limits(explicit(self.budget));
        }
        self.ask(&[left, right], explicit, |budget| {
            symbolic::language::difference(&a, &b, compare, budget)
        })
    }

    pub fn blocking_string(&self, machine: &Machine) -> Eval<Option<Vec<Event>>> {
        let explicit =
            |budget: &Budget| Ok(language::blocking_string(&*Self::listed(machine, budget)?));
        self.ask(&[machine], explicit, |budget| {
            symbolic::language::blocking_string(&machine.system(), budget)
        })
    }

    /// The supervisor of the finite problem, or of the safety stage.
    pub fn supervisor(&self, problem: &Problem) -> Eval<Option<Found>> {
        let explicit = |budget: &Budget| {
            Ok(safety::supervisor(problem, budget)?
                .map(|automaton| Found::Listed(Part::new(automaton))))
        };
        let symbolic = |budget: &Budget| {
            Ok(symbolic::synthesis::supervisor(problem, budget)?.map(Found::Symbolic))
        };
        self.within_limits(self.either(
            problem.plant.len() + problem.safety.len(),
            explicit,
            symbolic,
        ))
    }

    /// Whether a supervisor of this size is better listed.
    pub fn prefers_list(&self, (states, transitions): &(BigUint, BigUint)) -> bool {
        let size = usize::try_from(states)
            .ok()
            .zip(usize::try_from(transitions).ok());
        self.engine == Engine::Auto
            && size.is_some_and(|(states, edges)| {
                self.budget
                    .capped(LISTED_STATES)
                    .admit(states, 64, 2 * edges)
                    .is_ok()
            })
    }

    pub fn failure(&self, problem: &Problem) -> Result<Option<Failure>, Halt> {
        let symbolic = |budget: &Budget| match symbolic::synthesis::failure(problem, budget)? {
            None if problem.infinite => explain::failure(problem, budget),
            found => Ok(found),
        };
        self.either(
            problem.plant.len() + problem.safety.len(),
            |budget| explain::failure(problem, budget),
            symbolic,
        )
    }
}
