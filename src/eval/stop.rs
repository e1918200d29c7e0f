//! Why evaluation has no value to give.

use crate::diagnostics::{Diagnostic, Span};

#[derive(Debug)]
pub enum Stop {
    Error(Box<Diagnostic>),
    /// The fault has been reported already.
    Reported,
    /// In a dry run: the value is not known yet.
    Later,
    Cancelled,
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
