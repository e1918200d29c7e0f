//! libFAUDES's generators (`.gen`), in the token and the XML spelling.

mod alphabet;
mod read;
mod states;
mod tree;
mod write;

pub use read::{is_generator, read};
pub use tree::first_tag;
pub use write::write;
