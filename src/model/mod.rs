//! What the things of supervisory control are, with the names that their author gave them.
//!
//! Nothing here explores states: `solve` does that. Nothing here knows the interpreter either, so
//! an importer or a test can state a problem with no source text.

mod component;
mod composition;
mod controller;
mod identity;
mod localization;
mod operand;
mod problem;
mod supervisor;
mod walker;

pub use component::{Component, Owner, alphabet, parts};
pub use composition::{Composition, Restriction, Size};
pub use controller::{Controller, Form};
pub use localization::{Agent, Agents, Localization};
pub use operand::Operand;
pub use problem::{Listed, Liveness, Problem};
pub use supervisor::{Live, Supervisor};
pub use walker::{Blocker, Walker};
