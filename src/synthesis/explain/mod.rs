//! Why no supervisor exists, and what would mend that.
//!
//! `failure` decides that a problem fails and finds a first witness, `conflict` the few specs that
//! are to blame, `defeat` how the plant beats the best supervisor, and `remedies` changes that help.

mod closed_ways;
mod conflict;
mod defeat;
mod graphs;
mod rabin_try;
mod remedy;
mod remedy_search;
mod rounds;
#[cfg(test)]
mod tests;
mod with_data;
mod witness;

pub use closed_ways::ClosedWay;
pub use conflict::{Conflict, conflict};
pub use defeat::{Defeat, Ending, Gamble, defeat};
pub use remedy::{Assumption, Remedy};
pub use remedy_search::{Remedies, remedies};
pub use with_data::{failure_with_data, unpreventable};
pub use witness::{Failure, failure};
