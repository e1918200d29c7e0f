//! IR to values: the one interpreter behind `run`, `check`, the REPL, `test` and the language server.
//!
//! Every item is first run dry. A dry run finishes whatever is cheap, and gives `Value::Later` for the rest; only
//! the items that met such a value are run again. So a model's mistakes are all reported before any synthesis starts.

#[path = "expressions/members.rs"]
mod access;
#[path = "statements/assertion.rs"]
mod assertion;
#[path = "declarations/bodies.rs"]
mod body;
#[path = "declarations/builder.rs"]
mod builder;
#[path = "expressions/calls.rs"]
mod calls;
#[path = "session/completion.rs"]
mod completion;
#[path = "declarations/events.rs"]
mod declare;
mod emission;
mod engine;
mod export;
#[path = "expressions/operators.rs"]
mod expression;
mod failure;
#[path = "session/whole_files.rs"]
mod file;
mod foreign;
mod functions;
mod host;
#[path = "session/imports.rs"]
mod import;
#[path = "session/inquiry.rs"]
mod inquiry;
mod interpreter;
mod lints;
mod localization;
mod localize;
mod machine;
#[path = "session/session.rs"]
mod session;
pub mod summary;
mod synthesize;
#[path = "values/value.rs"]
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
