//! The formatter. It works on tokens, so that no comment can be lost, and changes only the space
//! between them.
//!
//! Line breaks stay where they were written, except that a block is either all on one short line or
//! has a line for each of its items.

mod operands;
mod source;
mod words;
mod writer;

pub use source::format;
