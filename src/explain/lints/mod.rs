//! Checks on whole problems and their results: what is wrong, and what is legal but seldom meant.

mod closed_loop;
mod disconnected;
mod faults;
mod problem;

pub use closed_loop::{blocking, needlessly_strict, never_happening};
pub use faults::{
    foreign_events, misplaced_spontaneous, misplaced_unobservable, of_problem as faults,
};
pub use problem::{maybe_blocked, warnings};
