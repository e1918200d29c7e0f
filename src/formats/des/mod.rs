//! Automata as source text.

mod declaration;
mod file;
mod lists;

pub use declaration::automaton;
pub use file::model;
