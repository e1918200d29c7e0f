//! Markdown whose fenced `des` blocks are one program, and the evaluation of a file of any kind.

mod capture;
mod file;
mod format;
mod guard;
mod promises;
mod rewrite;
mod run;
#[cfg(test)]
mod tests;

pub use file::{Evaluated, evaluate_file};
pub use format::format_file;
pub use guard::rewrite;
pub use rewrite::Change;
pub use run::Mode;
