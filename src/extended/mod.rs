//! Automata with variables and conditions.
//!
//! A state of a model is a tuple over *slots*: the location of each automaton, and each variable.
//! A `Term` reads slots. An `Extended` automaton owns some slots, and says with terms when its
//! events may happen and what they assign.

mod automaton;
mod datum;
mod evaluate;
mod frame;
pub mod language;
mod listing;
mod member;
mod mover;
mod observer;
mod open;
mod rewrite;
mod slot;
mod starts;
mod term;
#[cfg(test)]
mod tests;
mod text;

pub use automaton::{Extended, GuardedEdge, Need, Rule, Update, Variable};
pub use datum::{Datum, Type};

pub use frame::{Frame, Reading};
pub use listing::Listing;
pub use member::Member;
pub use mover::{Cause, Mover, Refusal, Step};
pub use observer::Observers;
pub use open::{Hearing, Open, Usage, Verdicts};
pub use slot::Slot;
pub use term::{Arithmetic, Comparison, Kind, Promise, Term, TermId};
pub use text::Printer;
