//! Every computation on the states of a product goes through here, which picks the engine and words its limits.

use super::machine::parts;
use super::{Eval, Factor, Machine, Settings, Stop};
use crate::automata::language::{self, Compare};
use crate::automata::{Budget, Event, Halt, Part, product};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::synthesis::explain::{self, Failure};
use crate::synthesis::{Problem, safety};
use num_bigint::BigUint;
use std::sync::Arc;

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

pub struct Engines<'a> {
    pub budget: &'a Budget,
    /// What is being computed.
    span: Span,
}

impl<'a> Engines<'a> {
    pub fn new(settings: &'a Settings, span: Span) -> Self {
        Self { budget: &settings.budget, span }
    }

    pub fn within_limits<T>(&self, result: Result<T, Halt>) -> Eval<T> {
        let too_large = |message: String, help: &str| Diagnostic::new(Code::TooLarge, self.span, message).help(help).into();
        result.map_err(|halt| match halt {
            Halt::Cancelled => Stop::Cancelled,
            Halt::States { limit } => too_large(format!("this needs more than {limit} states"), "raise the limit with `--max-states`, or make the model smaller"),
            Halt::Memory { limit } => too_large(format!("this needs more than the {} MB of memory that are available", limit >> 20), "make the model smaller, or give the process more memory"),
            Halt::RabinPairs { limit } => too_large(format!("these Rabin conditions multiply to more than {limit} pairs"), "state some of them with `accept` instead"),
        })
    }

    pub fn list(&self, machine: &Machine) -> Eval<Part> {
        if let Some(part) = machine.at_hand() {
            return Ok(part.clone());
        }
        let listed = Arc::new(self.within_limits(product(&parts(&machine.factors), self.budget))?);
        Ok(machine.listed.get_or_init(|| listed).clone())
    }

    /// States and transitions.
    pub fn size(&self, machine: &Machine) -> Eval<(BigUint, BigUint)> {
        self.list(machine).map(|part| (part.len().into(), part.graph.edge_count().into()))
    }

    pub fn difference(&self, left: &[Factor], right: &[Factor], compare: Compare) -> Eval<Option<Vec<Event>>> {
        self.within_limits(language::difference(&parts(left), &parts(right), compare, self.budget))
    }

    pub fn blocking_string(&self, machine: &Machine) -> Eval<Option<Vec<Event>>> {
        Ok(language::blocking_string(&*self.list(machine)?))
    }

    /// The supervisor of the finite problem, or of the safety stage.
    pub fn supervisor(&self, problem: &Problem) -> Eval<Option<Part>> {
        Ok(self.within_limits(safety::supervisor(problem, self.budget))?.map(Arc::new))
    }

    pub fn failure(&self, problem: &Problem) -> Result<Option<Failure>, Halt> {
        explain::failure(problem, self.budget)
    }
}
