//! IR to values: the one interpreter behind `run`, `check`, the REPL, `test` and the language
//! server.
//!
//! Every item is first run dry. A dry run finishes whatever is cheap, and gives `Value::Later` for
//! the rest; only the items that met such a value are run again. So a model's mistakes are all
//! reported before any synthesis starts.
//!
//! A `Session` holds what has been declared, and makes an `Interpreter` for each item. The folders
//! `expressions`, `declarations` and `statements` each give the interpreter the methods for a job.

mod declarations;
mod expressions;
mod host;
mod interpreter;
mod items;
mod session;
mod stack;
mod statements;
mod stop;
mod unknown;
mod values;

pub use host::{Host, WriteError};
pub use session::{
    Content, Offer, Outcome, ReplacedMember, Session, Settings, State, completions, string_literal,
};
pub use stop::{Eval, Stop};
pub use values::Value;
