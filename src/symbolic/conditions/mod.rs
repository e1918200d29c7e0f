//! Controllers as conditions: an event is allowed where its condition holds.
//!
//! `control` says where a condition has to hold and where it must not. `narrow` drops the components
//! that it can do without. `formula` finds a short term for the rest, from the model's own rules
//! (`hints`), single `literal`s, a `cover` by cubes, or the `diagram` itself. Or it comes from the
//! `boxes` of the whole region. `search` puts these steps together, and proves each result.

mod boxes;
mod control;
mod cover;
mod diagram;
mod formula;
mod hints;
mod literal;
mod narrow;
mod search;

pub use search::{Request, Stage, Unproven, conditions};
