mod automata;
mod check;
mod cli;
mod diagnostics;
mod emit;
mod eval;
mod files;
mod formats;
mod limits;
mod literate;
mod localization;
mod repl;
mod stdlib;
mod symbolic;
mod syntax;
mod synthesis;

/// The `desloc` program. It is no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command_line;
