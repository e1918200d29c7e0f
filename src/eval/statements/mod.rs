//! Items and lines that do something.

mod assertion;
mod lines;
