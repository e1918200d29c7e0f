//! The Hanoi Omega-Automata format. An event is the letter in which only the proposition of its
//! name holds.
//!
//! Two headers carry what the format has no place for: the usual `controllable-AP`, and our own
//! `marked-states`.

mod acceptance;
mod condition;
mod headers;
mod labels;
mod read;
mod tokens;
mod write;

pub use read::read;
pub use tokens::is_hoa;
pub use write::write;
