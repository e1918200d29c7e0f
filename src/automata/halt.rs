//! Why a computation stopped without an answer.

use crate::span::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    States {
        limit: usize,
    },
    Memory {
        limit: usize,
    },
    RabinPairs {
        limit: usize,
    },
    /// The events that are seen leave so many different sets of states possible, and there are more.
    Beliefs {
        found: usize,
    },
    /// The automaton of a formula is too large.
    Formula,
    /// The turn that was given to the diagrams is over.
    Work,
    Cancelled,
    /// No larger budget would help.
    Unfit(Box<Unfit>),
}

/// What keeps a model with variables from answering a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unfit {
    pub cause: UnfitCause,
    /// The term or the automaton that it is about, as source text.
    pub subject: String,
    /// What the states and variables that matter held, as conditions.
    pub values: Vec<String>,
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnfitCause {
    DivisionByZero,
    /// A result does not fit 64 bits.
    Overflow,
    /// The subject is read, but is not part of the system.
    Absent,
    /// The question needs one state for each string, and the subject has several first states.
    SeveralStarts,
    /// The question needs one state for each string, and the subject has a choice of edges.
    Choice,
}

impl Halt {
    pub fn unfit(cause: UnfitCause, subject: impl Into<String>, span: Option<Span>) -> Self {
        Self::Unfit(Box::new(Unfit {
            cause,
            subject: subject.into(),
            values: Vec::new(),
            span,
        }))
    }
}
