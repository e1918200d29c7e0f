//! The values of expressions.

mod binders;
mod calls;
mod functions;
mod indexing;
mod kinds;
mod members;
mod names;
mod operators;

pub use operators::Spanned;
