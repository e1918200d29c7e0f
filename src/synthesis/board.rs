//! What a strategy needs to know of the liveness game, whether its states are listed or not.

use std::borrow::Cow;

use super::solution::{Rank, SetId, Solution};
use crate::automata::{Edge, Event, Halt, StateId};

/// A game that has been solved, and whose first state, 0, is winning.
pub trait Board {
    /// The ranks of the states that one `solve` has won.
    type Ranks;

    /// Sorted by event. The last may be a rest.
    fn edges(&self, state: StateId) -> Cow<'_, [Edge]>;

    /// Whether the step belongs to an assumption or a goal.
    fn meets(&self, set: SetId, source: StateId, event: Event) -> bool;

    fn is_spontaneous(&self, event: Event) -> bool;

    /// The plant's `accept` lines.
    fn assumptions(&self) -> Vec<SetId>;

    /// Ranks the winning states, with `extra` goals added to those of the specs.
    fn solve(&self, extra: &[SetId]) -> Result<Solution<Self::Ranks>, Halt>;

    fn rank(&self, ranks: &Self::Ranks, state: StateId) -> Option<Rank>;

    /// All winning states, or none if they are too many to list.
    fn winning_states(&self) -> Vec<StateId>;
}
