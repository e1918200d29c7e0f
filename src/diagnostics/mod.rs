//! Diagnostics are data. They are built beside the check that finds them, and rendered late.

mod code;
mod diagnostic;
mod human;
mod render;
mod screen;
mod snippet;
mod source;
mod words;

pub use crate::names::printable;
pub use crate::span::{FileId, Span};
pub use code::{Code, Severity};
pub use diagnostic::{Diagnostic, Fix, Label};
pub use render::{MessageFormat, render};
pub use source::Sources;
pub use words::{closest, count, enumerate, sentence, tick};
