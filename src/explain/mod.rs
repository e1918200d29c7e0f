//! Results and failures in the user's own names: summaries, witnesses, `why`, warnings and advice.

pub mod blindness;
pub mod conditions;
pub mod evidence;
pub mod failure;
pub mod imported;
pub mod limits;
pub mod lints;
mod ranges;
pub mod restraints;
mod scene;
pub mod summary;
mod table;
pub mod unlocalizable;
pub mod why;
mod words;

pub use table::table;
pub use words::{Words, size};
