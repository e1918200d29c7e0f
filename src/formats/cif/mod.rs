//! CIF, the language of Eclipse ESCET. Its grammar is `grammar/cif.lalrpop`.

mod actions;
mod automata;
mod channels;
mod imports;
mod instantiate;
mod lexer;
mod lower;
mod parse;
mod read;
mod rules;
mod scopes;
mod spelling;
mod tree;
mod value;
mod values;
mod variables;
mod write;

pub use read::{is_cif, read};
pub use write::write;
