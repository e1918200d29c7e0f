//! What the things of supervisory control are, with the names that their author gave them.
//!
//! Nothing here explores states: `solve` does that. Nothing here knows the interpreter either, so
//! an importer or a test can state a problem with no source text.

mod component;
mod composition;
mod controller;
mod course;
mod identity;
mod localization;
mod operand;
mod problem;
mod restriction;
mod supervisor;
mod walker;

pub use component::{Component, Owner, alphabet, has_data, members};
pub use composition::{Composition, Size};
pub use controller::{Conditions, Controller, Form};
pub use course::{Course, Position};
pub use localization::{Agent, Agents, Localization};
pub use operand::Operand;
pub use problem::{Listed, Liveness, Problem};
pub use restriction::Restriction;
pub use supervisor::{FirstStates, Inside, Live, Supervisor, belief_name};
pub use walker::{Blocker, Walker};
