//! The engine that never lists states: multi-valued decision diagrams with one level for each
//! component.
//!
//! `forest`, `sets` and `projection` are the diagrams. `space` lays the components of a `System`
//! out on levels, and `closure` and `path` follow its events. On these stand `language`,
//! `synthesis` and `localize`, whose results are `Guard`s and automata.

mod behaviour;
mod beliefs;
mod census;
mod closure;
pub mod conditions;
mod conduct;
mod controller;
mod draft;
mod example;
mod faults;
mod forest;
mod guard;
mod inspect;
pub mod language;
mod listed;
pub mod live;
pub mod localize;
mod moves;
mod order;
mod path;
mod projection;
mod proof;
mod questions;
mod race;
mod relation;
mod sets;
mod space;
mod subject;
mod sums;
pub mod synthesis;
mod system;
mod tables;
mod terms;
#[cfg(test)]
mod tests;
mod ties;

pub use example::example;
pub use guard::Guard;
pub use system::System;
