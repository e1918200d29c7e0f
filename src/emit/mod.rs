//! What people look at and deploy: pictures, the report, and C and Structured Text.

mod architecture;
mod automaton;
mod c;
mod canvas;
mod dot;
mod drawing;
mod exporter;
mod extended;
mod guard;
mod picture;
mod records;
mod render;
mod report;
mod st;
mod svg;
mod unit;

pub use exporter::{Exported, Exporter, Unwritable};
