//! Deterministic automata, their products, and questions about their languages.

mod acceptance;
mod automaton;
mod bits;
mod budget;
mod components;
pub mod cycles;
mod event;
mod graph;
mod halt;
pub mod language;
mod layout;
mod minimize;
mod numbering;
mod product;
mod refusals;
pub mod rests;
mod run;
mod stepper;
#[cfg(test)]
mod tests;
pub mod transform;
mod tuple_set;

pub use acceptance::{Acceptance, RabinPair, StepSet};
pub use automaton::{Automaton, Part, PartId, StateNames, TupleKind, Tuples, joint_alphabet};
pub use bits::ones;
pub use budget::{Budget, Progress};
pub use event::{Event, EventPositions, EventTable};
pub use graph::{Edge, Graph, NONE, Reversed, StateId, StateSet, state_set, string_to};
pub use halt::{Halt, Unfit, UnfitCause};
pub use layout::{Field, Layout};
pub use minimize::minimize;
pub use numbering::Numbering;
pub use product::{Product, product};
pub use refusals::Refusals;
pub use run::Run;
pub use stepper::Stepper;
pub use tuple_set::TupleSet;
