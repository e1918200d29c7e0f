//! Text to syntax tree. Parsing always gives a tree, with mistakes marked in it, and diagnostics beside it.

mod actions;
pub mod ast;
mod expectation;
mod format;
pub mod highlight;
pub mod lexer;
pub mod markdown;
mod names;
mod parser;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/des.rs"
);

pub use format::format;
pub use lexer::comments_above;
pub use names::{composed, normalize, quote, quote_state, respell, split_indexed};
pub use parser::{Allowance, parse, starts_item};
