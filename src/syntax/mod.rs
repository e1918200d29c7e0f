//! Text to syntax tree. Parsing always gives a tree, with mistakes marked in it, and diagnostics
//! beside it.

mod actions;
mod allowances;
pub mod ast;
mod expectation;
mod format;
mod formula;
pub mod highlight;
pub mod lexer;
mod lines;
pub mod markdown;
mod other_tools;
mod parser;
mod soft_words;
mod tables;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/des.rs"
);

pub use crate::names::{normalize, quote, quote_state, respell, split_indexed};
pub use allowances::Allowance;
pub use format::format;
pub use lexer::comments_above;
pub use lines::starts_item;
pub use other_tools::way_to_say;
pub use other_tools::with_desloc_way;
pub use parser::{Mentions, parse, parse_keeping};
