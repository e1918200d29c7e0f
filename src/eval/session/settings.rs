//! What the user has chosen for a whole session.

use crate::automata::Budget;
use crate::solve::{Engine, Solver};

#[derive(Clone, Default)]
pub struct Settings {
    /// `-D NAME=VALUE`.
    pub constants: Vec<(String, String)>,
    pub engine: Engine,
    pub budget: Budget,
    pub deny_warnings: bool,
    pub deny_advice: bool,
    /// Whether expressions may stand alone, and names be defined again.
    pub is_interactive: bool,
    /// Whether to note where each name is used.
    pub records_references: bool,
    /// Whether a file is imported only for its plants and specs, so its statements need not run.
    pub only_components: bool,
    /// Whether nobody will ask for the values of a whole file once it has run.
    pub discards_values: bool,
}

impl Settings {
    pub fn solver(&self) -> Solver {
        Solver {
            engine: self.engine,
            budget: self.budget.clone(),
            only_counts: false,
        }
    }
}
