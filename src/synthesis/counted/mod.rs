//! Liveness by counters on listed states, where events are hidden or the plant has Rabin pairs.

mod arena;
mod counters;
mod region;
mod search;
mod unfolding;

pub use counters::Limit as Counted;
pub use search::{Outcome, solve};
