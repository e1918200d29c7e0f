//! Synthesis for a supervisor that neither sees nor disables some events.

mod beliefs;
mod clusters;
mod counters;
mod region;
mod search;
mod unfolding;

pub use beliefs::{Belief, Hidden};
pub use counters::Limit as Counted;
pub use search::{Outcome, solve};
