//! The exit status.

use crate::diagnostics::Code;
use crate::eval::Outcome;

/// How a command ends. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// A fault of the model, a failed assertion, or no supervisor.
    Fault = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Trouble = 2,
    Interrupted = 130,
}

impl Status {
    pub fn of(outcome: &Outcome) -> Self {
        match &outcome.errors[..] {
            _ if outcome.is_cancelled => Self::Interrupted,
            [] => Self::Success,
            errors if errors.contains(&Code::Io) => Self::Trouble,
            _ => Self::Fault,
        }
    }
}
