//! Names and shapes: syntax tree to IR. What depends on values (types, indices, alphabets) is found by the
//! evaluator's dry run, which computes nothing costly.

pub mod functions;
pub mod ir;
mod items;
mod resolve;
mod scope;

pub use items::lower;
pub use resolve::{Resolver, Wanted};
pub use scope::{Def, DefKind, Scope};
