//! Liveness on sets.
//!
//! `ground` is a system with its reached tuples and its assumptions. `cycles` finds fair runs in it,
//! after `windows` has ruled out the events that cannot repeat; `verdict` and `lasso` turn that into
//! a proof or a witness. `game` gives the winning region, and `arena` puts these together for one
//! problem. From there `strict` lists the strict supervisor, and `permissive` adds to the region
//! what it takes to make it live: `narrowing`, the paces of `plan`, or `steering`.

mod arena;
mod cases;
mod cycles;
mod game;
mod ground;
mod lasso;
mod narrowing;
mod observers;
mod permissive;
mod plan;
mod restraint;
mod steering;
mod strict;
mod targets;
mod verdict;
mod windows;

pub use arena::{Arena, Controlled, Task};
pub use permissive::{Held, inside_region};
pub use restraint::Restraint;
pub use strict::StrictLoop;
pub use verdict::{deadlocking_string, violation};
