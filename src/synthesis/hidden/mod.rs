//! What a supervisor that neither sees nor disables some events can know.

mod beliefs;
mod clusters;

pub use beliefs::{Belief, Hidden};
