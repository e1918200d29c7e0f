//! What the permissive strategy adds to make a plant live.

use crate::automata::{Event, PartId, StateId};
use crate::extended::{Member, Term};
use crate::synthesis::counted::Counted;

#[derive(Clone, Debug)]
pub enum Restraint {
    /// `event` happens at most `bound` times while a goal of the liveness spec at `spec` is not met.
    Pace {
        event: Event,
        bound: u32,
        spec: usize,
        /// Where the goal is met, and on which events.
        condition: Term,
        events: Vec<Event>,
        /// The automaton that counts.
        counter: Member,
    },
    /// A plant component is kept out of one of its states.
    Avoidance { component: PartId, state: StateId },
    /// The goals take turns. Once the one whose turn it is has waited for `bound` commands, only
    /// those that lead to it are allowed.
    Steering {
        bound: u32,
        turn: Member,
        /// The liveness spec of each of the first turns. Any further turns are for assumptions.
        specs: Vec<usize>,
    },
    /// The strict strategy with this patience, since counters cannot keep a Rabin condition.
    Strict { patience: u32 },
    /// A limit on how long a goal may have waited, for all that the supervisor can see.
    Counted(Counted),
}

impl Restraint {
    /// That of a pace.
    pub fn counter(&self) -> Option<&Member> {
        match self {
            Self::Pace { counter, .. } => Some(counter),
            _ => None,
        }
    }
}
