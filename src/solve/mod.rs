//! From a problem to a supervisor, and from that to local controllers. This is the one layer that
//! picks an engine. It words nothing: its failures are data, which `explain` puts into sentences.

mod conditions;
mod diagnosis;
mod engine;
mod given;
mod job;
mod live;
mod localize;
mod minimum;
mod questions;
mod refusal;
mod stages;
mod synthesize;
#[cfg(test)]
mod tests;

pub use diagnosis::Diagnosis;
pub use engine::{Engine, Limit, Solved, Solver, Stopwatch};
pub use job::{Split, Subject, Unlocalizable};

pub use stages::bare_problem;
