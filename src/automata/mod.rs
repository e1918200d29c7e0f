//! Deterministic automata, their products, and questions about their languages.

mod acceptance;
mod automaton;
mod budget;
pub mod cycles;
mod event;
mod graph;
pub mod language;
mod minimize;
mod product;
mod stepper;
#[cfg(test)]
mod tests;
pub mod transform;
mod tuples;

pub use acceptance::{Acceptance, RabinPair, StepSet};
pub use automaton::{Automaton, Part, PartId, StateNames};
pub use budget::{Budget, Halt, Progress};
pub use event::{Event, EventTable};
pub use graph::{Edge, Graph, NONE, Numbering, Reversed, StateId, StateSet, state_set};
pub use minimize::minimize;
pub use product::{Product, product};
pub use stepper::{Stepper, joint_alphabet};
pub use tuples::{Field, Layout, TupleSet, Tuples};

/// A finite string, or, with a `cycle`, the infinite run that repeats it after the `stem`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub stem: Vec<Event>,
    pub cycle: Vec<Event>,
}

impl Run {
    pub fn finite(stem: Vec<Event>) -> Self {
        Self {
            stem,
            cycle: Vec::new(),
        }
    }
}
