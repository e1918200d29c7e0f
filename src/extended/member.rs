//! An automaton of either kind, as a member of a model.

use super::automaton::Extended;
use super::slot::Slot;
use super::term::Term;
use crate::automata::{Event, Part, PartId};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Member {
    /// It is its own location.
    Plain(Part),
    Extended(Arc<Extended>),
}

impl Member {
    /// The part that has its states, alphabet, marking and acceptance. Only a plain one has edges.
    pub fn location(&self) -> &Part {
        match self {
            Self::Plain(part) => part,
            Self::Extended(extended) => extended.location.part(),
        }
    }

    /// That of its location.
    pub fn id(&self) -> PartId {
        self.location().id()
    }

    pub fn alphabet(&self) -> &[Event] {
        &self.location().alphabet
    }

    pub fn as_plain(&self) -> Option<&Part> {
        match self {
            Self::Plain(part) => Some(part),
            Self::Extended(_) => None,
        }
    }

    pub fn as_extended(&self) -> Option<&Extended> {
        match self {
            Self::Plain(_) => None,
            Self::Extended(extended) => Some(extended),
        }
    }

    /// The slots that it owns, its location first. `name` is for a plain one, which has none.
    pub fn slots(&self, name: &str) -> Vec<Slot> {
        match self {
            Self::Plain(part) => vec![Slot::location(part.clone()).owned_by(name)],
            Self::Extended(extended) => extended.slots().cloned().collect(),
        }
    }

    /// The slots that its terms read, its own among them.
    pub fn reads(&self) -> Vec<Slot> {
        Term::reads(self.as_extended().into_iter().flat_map(Extended::terms))
    }
}

impl From<Part> for Member {
    fn from(part: Part) -> Self {
        Self::Plain(part)
    }
}

impl From<Extended> for Member {
    fn from(extended: Extended) -> Self {
        Self::Extended(Arc::new(extended))
    }
}
