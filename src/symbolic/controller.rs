//! What localization on sets finds, and what it hands to the proof.

use super::guard::Guard;
use crate::automata::{Automaton, Graph, StateId};

pub enum Form {
    Automaton(Automaton),
    Guard(Guard),
}

/// A controller, and a number of states that none for its duty can go below.
pub struct Local {
    pub form: Form,
    pub lower_bound: usize,
}

/// The supervisor on some of its levels.
pub struct Quotient {
    pub levels: Vec<usize>,
    /// For each state of `graph`, the states of those levels.
    pub tuples: Vec<Vec<StateId>>,
    pub graph: Graph,
}

/// A controller that is not yet proven.
pub struct Candidate {
    pub local: Local,
    /// For an automaton, the quotient that it was found on.
    pub quotient: Option<Quotient>,
}
