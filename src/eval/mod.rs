//! IR to values: the one interpreter behind `run`, `check`, the REPL, `test` and the language server.
//!
//! Every item is first run dry. A dry run finishes whatever is cheap, and gives `Value::Later` for the rest; only
//! the items that met such a value are run again. So a model's mistakes are all reported before any synthesis starts.

mod access;
mod assertion;
mod body;
mod builder;
mod calls;
mod completion;
mod declare;
mod emission;
mod engine;
mod export;
mod expression;
mod failure;
mod file;
mod foreign;
mod functions;
mod host;
mod import;
mod inquiry;
mod interpreter;
mod lints;
mod localization;
mod localize;
mod machine;
mod session;
pub mod summary;
mod synthesize;
mod value;
mod why;
mod wording;

pub use completion::{Offer, completions};
pub use engine::Engine;
pub use file::string_literal;
pub use host::{Host, WriteError};
pub use import::Content;
pub use localization::{Controller, Localization};
pub use machine::{Factor, Machine};
pub use session::{Outcome, Session, Settings, State};
pub use synthesize::Supervisor;
pub use value::Value;
pub use wording::Words;

use crate::diagnostics::Diagnostic;

/// Why evaluation has no value to give.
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
