//! The command line.

mod arguments;
mod convert;
mod dispatch;
mod fmt;
mod graphviz;
mod interrupts;
mod junit;
mod manual;
mod memory;
mod model;
mod new;
mod repl;
mod spinner;
mod status;
mod terminal;
mod test;

pub use dispatch::main;
