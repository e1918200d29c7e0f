//! What solving the liveness game leaves behind: the winning states, in the order in which the
//! fixpoints found them. Strategies are read off that order.

use crate::automata::{StateId, StateSet};

/// A set of steps that is an assumption or a goal, by its place among the sets of its game.
pub type SetId = usize;

/// The winning states of a listed game, sorted.
pub type RankList = Vec<(StateId, Rank)>;

/// The result of one `solve` of the game's formula.
#[derive(Debug, Default)]
pub struct Solution<R = RankList> {
    pub ranks: R,
    pub layers: Vec<Layer<R>>,
}

/// How far a state is from the targets of one solution: its layer of `W`, then its round of `V`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub layer: u32,
    pub round: u32,
}

/// Why the states of a layer are won.
#[derive(Debug)]
pub enum Layer<R = RankList> {
    /// Every uncontrollable edge, and some edge, goes to a target or an earlier layer.
    Forced,
    /// The plant can stay in the layer only by never meeting this assumption.
    Waiting { assumption: SetId },
    /// The supervisor can stay within a Rabin pair, and meet its goals in turn.
    Pair { pursuits: Vec<Pursuit<R>> },
}

/// A goal, with the solution that leads to it.
#[derive(Debug)]
pub struct Pursuit<R = RankList> {
    pub goal: SetId,
    pub solution: Solution<R>,
}

impl Solution {
    /// The winning states, out of `len`.
    pub fn region(&self, len: usize) -> StateSet {
        let mut region = StateSet::with_capacity(len);
        region.extend(self.ranks.iter().map(|&(state, _)| state as usize));
        region
    }
}
