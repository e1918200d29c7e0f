//! The values of expressions.

mod binders;
mod calls;
mod formulas;
mod functions;
mod indexing;
mod kinds;
mod members;
mod names;
mod operators;
mod reads;
mod terms;

pub use members::variable_named;
pub use operators::Spanned;
pub use reads::{Expectation, OpenRead};
pub use terms::datum;
