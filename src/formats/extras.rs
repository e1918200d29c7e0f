//! What another tool's file holds beside its plants and specs.

use crate::automata::StateId;
use crate::model::Component;

#[derive(Clone, Default)]
pub struct Extras {
    /// A problem that has all of these is the file's own.
    pub plants: Vec<Component>,
    pub properties: Vec<Property>,
    /// The results of earlier syntheses.
    pub supervisors: Vec<Component>,
    pub bans: Vec<Ban>,
}

/// A claim about the closed loop, which synthesis does not enforce.
#[derive(Clone)]
pub struct Property {
    pub stored: Component,
    /// The stored automaton without its forbidden states.
    pub claim: Component,
}

/// A spec that was made to keep an automaton out of its forbidden states.
#[derive(Clone)]
pub struct Ban {
    pub spec: Component,
    pub automaton: Component,
    pub states: Vec<StateId>,
    /// Whether the automaton can only start in them.
    pub is_hopeless: bool,
}
