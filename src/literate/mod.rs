//! Markdown whose fenced `des` blocks are one program, and the evaluation of a file of any kind.

mod bless;
mod file;
mod format;
mod run;

pub use bless::rewrite;
pub use file::{Evaluated, evaluate_file};
pub use format::format_file;
pub use run::Mode;
