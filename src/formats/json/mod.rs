//! The `desloc/1` format: its keys in `schema`, and one file for each direction.

mod read;
mod schema;
mod write;

pub use read::read;
pub use schema::{Automaton, Controller, Guard};
pub use write::{automata, localization, supervisor};
