//! Items and lines that do something.

mod assertion;
mod clauses;
mod export;
mod lines;
mod localize;
mod show;
mod synthesize;
