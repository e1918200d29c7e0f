//! Why evaluation has no value to give.

use crate::diagnostics::{Diagnostic, Span};
use crate::explain::limits::too_large;
use crate::solve::Limit;

#[derive(Debug)]
pub enum Stop {
    Error(Box<Diagnostic>),
    /// The fault has been reported already.
    Reported,
    /// In a dry run: the value is not known yet.
    Later,
    Cancelled,
}

impl Stop {
    /// `explain` has no error to give where the user has cancelled the work.
    pub fn unless_cancelled(error: Option<Diagnostic>) -> Self {
        error.map_or(Self::Cancelled, Self::from)
    }
}

pub trait WithinLimits<T> {
    /// The answer, or the error that says which limit the work at `span` has met.
    fn within(self, span: Span) -> Eval<T>;
}

impl<T, E: Into<Limit>> WithinLimits<T> for Result<T, E> {
    fn within(self, span: Span) -> Eval<T> {
        self.map_err(|limit| Stop::unless_cancelled(too_large(&limit.into(), span)))
    }
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Error(Box::new(error))
    }
}

pub type Eval<T> = Result<T, Stop>;

/// Both results; an error in either wins over a value that is not known yet.
pub fn both<A, B>(a: Eval<A>, b: Eval<B>) -> Eval<(A, B)> {
    match (a, b) {
        (Ok(a), Ok(b)) => Ok((a, b)),
        (Ok(_) | Err(Stop::Later), Err(stop)) | (Err(stop), _) => Err(stop),
    }
}

/// Adds a label to a result's error, if it has one that is not reported yet.
pub fn labelled<T>(result: Eval<T>, span: Span, message: &str) -> Eval<T> {
    match result {
        Err(Stop::Error(error)) => Err(error.label(span, message).into()),
        other => other,
    }
}
