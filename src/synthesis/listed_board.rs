//! The listed game, as a strategy sees it.

use std::borrow::Cow;

use super::board::Board;
use super::game::Game;
use super::solution::{Rank, RankList, SetId, Solution};
use crate::automata::{Edge, Event, Halt, StateId, StateSet};

pub struct ListedBoard<'a> {
    pub game: &'a Game<'a>,
    pub winning: &'a StateSet,
}

impl Board for ListedBoard<'_> {
    type Ranks = RankList;

    fn edges(&self, state: StateId) -> Cow<'_, [Edge]> {
        self.game.graph.edges(state).into()
    }

    fn meets(&self, set: SetId, source: StateId, event: Event) -> bool {
        self.game.steps[set].holds(source, event)
    }

    fn is_spontaneous(&self, event: Event) -> bool {
        self.game.is_spontaneous(event)
    }

    fn assumptions(&self) -> Vec<SetId> {
        self.game.stated_assumptions().to_vec()
    }

    fn solve(&self, extra: &[SetId]) -> Result<Solution, Halt> {
        self.game.solve(self.winning, extra)
    }

    fn rank(&self, ranks: &RankList, state: StateId) -> Option<Rank> {
        // Most solutions rank every state, which saves the search.
        match ranks.get(state as usize) {
            Some(&(there, rank)) if there == state => Some(rank),
            _ => {
                let place = ranks
                    .binary_search_by_key(&state, |&(there, _)| there)
                    .ok()?;
                Some(ranks[place].1)
            }
        }
    }

    fn winning_states(&self) -> Vec<StateId> {
        self.winning.ones().map(|state| state as StateId).collect()
    }
}
