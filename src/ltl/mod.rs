//! Temporal formulas as deterministic automata.

mod formula;
mod letters;
mod loops;
mod lowering;
mod normal_form;
mod reduce;
mod stated;
mod store;
mod table;
mod translate;
mod unrolling;

pub use formula::{Binary, Formula, Unary};
pub use letters::Atom;
pub use lowering::{automaton, of_complete};
