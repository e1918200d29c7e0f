//! Supervisory control of discrete-event systems: safe and live supervisors, split into local controllers.
//!
//! The library evaluates `.des` source, as the `desloc` command does, and gives the results as data.
//!
//! ```
//! let source = "
//!     import std.manufacturing
//!     controllable start[1..2]
//!     uncontrollable finish[1..2]
//!     plant Machine[i in 1..2] = machine(start[i], finish[i])
//!     buffer Between { capacity 1; put finish[1]; get start[2] }
//!     synthesize Sup { plant Machine; safety Between }
//!     localize Loc from Sup
//! ";
//! let model = desloc::evaluate(source, &desloc::Options::default());
//! assert!(model.is_success());
//! assert_eq!(model.automaton("Sup").map(|supervisor| supervisor.state_count()), Some(6));
//! for controller in model.controllers("Loc").unwrap() {
//!     println!("{} controls {:?}", controller.agent, controller.controls);
//! }
//! ```

#![warn(missing_docs, unnameable_types)]

mod api;
mod automata;
mod check;
mod cli;
mod diagnostics;
mod emit;
mod eval;
mod explain;
mod extended;
mod files;
mod formats;
mod limits;
mod literate;
mod localization;
mod lsp;
mod ltl;
mod model;
mod names;
mod repl;
mod solve;
mod span;
mod stdlib;
mod symbolic;
mod syntax;
mod synthesis;
#[cfg(test)]
mod testing;

pub use api::{
    Automaton, Condition, Controller, Diagnostic, Evaluation, Options, evaluate, format,
};

/// The `desloc` program. It is no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command_line;
