//! CIF, the language of Eclipse ESCET. Its grammar is `grammar/cif.lalrpop`.

mod actions;
mod data;
mod instantiate;
mod lexer;
mod lower;
mod parse;
mod read;
mod scopes;
mod tree;
mod write;

pub use read::{is_cif, read};
pub use write::write;
