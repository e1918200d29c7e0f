//! The engine that never lists states: multi-valued decision diagrams with one level for each component.

mod closure;
mod forest;
mod guard;
pub mod language;
pub mod localize;
mod order;
mod proof;
mod space;
pub mod synthesis;
#[cfg(test)]
mod tests;

pub use guard::{Guard, Rule, System};

use crate::automata::Halt;

type Step<T> = Result<T, Halt>;
