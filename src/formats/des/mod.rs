//! Automata as source text.

mod data;
mod declaration;
mod file;
mod lists;
mod preface;

pub use data::effect;
pub use declaration::automaton;
pub use file::model;
