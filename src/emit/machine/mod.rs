//! The plant and its controllers as one machine, which C, Structured Text and the report spell.

mod build;
mod coder;
mod conditions;
mod parts;

pub use coder::{Coder, Language, indented};
pub use parts::{Assigned, Machine, Move, Register, Step, Test};
