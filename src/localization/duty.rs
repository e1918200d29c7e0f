//! What is asked of localization: a supervisor, and the duty of each controller.

use crate::automata::{Automaton, Event, Part, StateSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    Safety,
    Inside,
    Outside,
}

impl Stage {
    pub const ALL: [Self; 3] = [Self::Safety, Self::Inside, Self::Outside];

    pub fn name(self) -> &'static str {
        match self {
            Self::Safety => "safety",
            Self::Inside => "inside",
            Self::Outside => "outside",
        }
    }
}

/// A supervisor to localize.
pub struct Subject<'a> {
    /// A computed automaton over the plant's alphabet, each of whose states determines the plant's state.
    pub closed_loop: &'a Automaton,
    pub plant: &'a [Part],
    /// The states that the prefixes of the minimum lead to.
    pub inside: Option<&'a StateSet>,
    /// Whether the controllers have to reproduce the marking too.
    pub with_marking: bool,
    /// The events that no controller may hear. Sorted.
    pub hidden: &'a [Event],
}

/// What one controller is to do.
#[derive(Clone, Debug)]
pub struct Duty {
    pub stage: Stage,
    /// Sorted.
    pub controls: Vec<Event>,
    /// The events of its own agent (sorted), which cost no message to hear.
    pub local: Vec<Event>,
}
