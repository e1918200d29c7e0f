//! What can be exported, and what it takes.

use crate::automata::{Halt, Part, transform};
use crate::diagnostics::{Diagnostic, Span};
use crate::explain::Words;
use crate::extended::Member;
use crate::formats::Named;
use crate::model::{Component, Composition, Localization, Operand, Supervisor};
use crate::solve::{Limit, Solver};

/// What a writer takes for each state and transition.
const BYTES_PER_ENTRY: usize = 48;

pub enum Exported<'a> {
    Automata(Vec<Operand>),
    /// All that a file declares.
    Model {
        automata: &'a [Operand],
        /// Whether its own tool would synthesize a supervisor from its plants and specs.
        is_problem: bool,
    },
    Supervisor(&'a Supervisor),
    Localization(&'a Localization),
}

impl Exported<'_> {
    /// What it is to a format that holds only automata.
    pub fn automata(&self) -> Vec<Operand> {
        match self {
            Self::Automata(automata) => automata.clone(),
            Self::Model { automata, .. } => automata.to_vec(),
            Self::Supervisor(supervisor) => {
                vec![Operand::Composition(supervisor.closed_loop.clone())]
            }
            Self::Localization(localization) => localization.operands().collect(),
        }
    }

    pub fn supervisor(&self) -> Option<&Supervisor> {
        match self {
            Self::Supervisor(supervisor) => Some(supervisor),
            Self::Localization(localization) => localization.supervisor.as_deref(),
            _ => None,
        }
    }
}

pub enum Unwritable {
    Limit(Limit),
    Refused(Box<Diagnostic>),
}

impl From<Limit> for Unwritable {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Halt> for Unwritable {
    fn from(halt: Halt) -> Self {
        Self::Limit(halt.into())
    }
}

impl From<Diagnostic> for Unwritable {
    fn from(error: Diagnostic) -> Self {
        Self::Refused(Box::new(error))
    }
}

pub type Made<T> = Result<T, Unwritable>;

pub struct Exporter<'a> {
    pub solver: &'a Solver,
    pub words: Words<'a>,
    /// Where the thing to export is named.
    pub span: Span,
    /// The SVG that Graphviz makes of a DOT text, where that is possible.
    pub graphviz: &'a dyn Fn(&str) -> Option<String>,
    /// What the model is called.
    pub model: &'a str,
    /// The declaration around a place, as it is written, with the comment above it.
    pub source: &'a dyn Fn(Span) -> Option<String>,
}

impl Exporter<'_> {
    /// The automaton with its states listed, in a form that every format can spell.
    pub fn writable(&self, automaton: &Composition, default_name: &str) -> Made<Named> {
        let budget = &self.solver.budget;
        let listed = self.solver.list(automaton)?;
        budget.admit_bytes(BYTES_PER_ENTRY * (listed.len() + listed.graph.edge_count()))?;
        let simplified = transform::with_simple_pairs(&listed, budget)?;
        Ok(Named {
            name: automaton.name().unwrap_or(default_name).into(),
            role: automaton.role(),
            automaton: simplified.map_or(listed, Part::new),
            data: None,
        })
    }

    /// A component as it is written, with its variables and conditions.
    pub fn native(&self, component: &Component) -> Made<Named> {
        let Member::Extended(own) = &component.member else {
            return self.writable(&Composition::single(component.clone()), "");
        };
        Ok(Named {
            name: component.name.to_string(),
            role: component.role,
            automaton: component.location().clone(),
            data: Some(own.clone()),
        })
    }
}
