//! Checks on whole problems and their results: what is wrong, and what is legal but seldom meant.

mod closed_loop;
mod disconnected;
mod faults;
mod problem;

pub use closed_loop::{blocking, never_happening};
pub use faults::{foreign_events, misplaced_rabin, of_problem as faults};
pub use problem::{maybe_blocked, warnings};
