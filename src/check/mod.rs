//! Names and shapes: syntax tree to IR. What depends on values (types, indices, alphabets) is found
//! by the evaluator's dry run, which computes nothing costly.

mod clauses;
mod expressions;
pub mod functions;
pub mod ir;
mod items;
mod lines;
mod resolver;
mod scope;
mod unknown;

pub use items::lower;
pub use resolver::{Resolver, Wanted};

pub use scope::{Def, DefKind, Scope};
