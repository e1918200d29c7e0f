//! The files of IDES (`.xmd`) and Nadzoru (`.xml`), which hold one automaton with no role.

mod read;
mod write;

pub use read::read;
pub use write::write;
