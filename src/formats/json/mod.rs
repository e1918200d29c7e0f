//! The `desloc/1` format: its keys in `schema`, and one file for each direction.

mod data;
mod read;
mod schema;
mod write;

pub use data::texts;
pub use read::read;
pub use schema::{Automaton, Controller, Guard, Localization};
pub use write::{automata, localization, supervisor};
