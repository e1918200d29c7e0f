//! What people look at and deploy: pictures, the report, and C and Structured Text.

mod architecture;
mod automaton;
pub mod c;
mod canvas;
mod dot;
mod guard;
mod picture;
pub mod report;
pub mod st;
mod svg;
mod unit;

pub use picture::Picture;
