//! From a problem to a supervisor, and from that to local controllers. This is the one layer that
//! picks an engine. It words nothing: its failures are data, which `explain` puts into sentences.

mod conditions;
mod diagnosis;
mod engine;
mod given;
mod job;
mod live;
mod live_unseen;
mod localize;
mod look_alike;
mod minimum;
mod questions;
mod refusal;
mod sensors;
mod stages;
mod synthesize;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod unseen_tests;

pub use diagnosis::Diagnosis;
pub use engine::{Engine, Limit, Solved, Solver, Stopwatch};
pub use job::{Split, Subject, Unlocalizable};

pub use look_alike::LookAlike;
pub use sensors::{Blindness, sufficient};
pub use stages::bare_problem;
