//! What people look at and deploy: pictures, the report, and C and Structured Text.

mod architecture;
mod automaton;
mod c;
mod c_control;
mod canvas;
mod dot;
mod drawing;
mod exporter;
mod extended;
mod followers;
mod guard;
mod machine;
mod picture;
mod plcopen;
mod pou;
mod records;
mod render;
mod report;
mod st;
mod st_control;
mod svg;
mod unit;

pub use exporter::{Exported, Exporter, Unwritable};
