//! The REPL. Its core takes whole inputs and knows no line editor.
//!
//! `editor` and `pipe` read inputs, and `dispatch` hands each to the file that does the work.
//! All of those work on a `Workspace`, which holds what has been entered so far.

mod completion;
mod console;
mod dispatch;
mod echo;
pub mod editor;
mod entries;
mod help;
mod inspect;
mod load;
mod pipe;
mod reference;
mod replay;
mod save;
mod simulate;
mod simulation;
mod stale;
mod update;
mod vocabulary;
mod workspace;

pub use console::Console;
pub use dispatch::Repl;
