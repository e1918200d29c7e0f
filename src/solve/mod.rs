//! From a problem to a supervisor, and from that to local controllers. This is the one layer that
//! picks an engine. It words nothing: its failures are data, which `explain` puts into sentences.

mod diagnosis;
mod engine;
mod given;
mod job;
mod localize;
mod questions;
mod refusal;
mod synthesize;
#[cfg(test)]
mod tests;

pub use diagnosis::Diagnosis;
pub use engine::{Engine, Limit, Solved, Solver, Stopwatch};
pub use job::{Subject, Unlocalizable};
pub use localize::Split;
pub use synthesize::bare_problem;
