//! Localization: small controllers that together disable just what a supervisor disables.

mod bound;
mod control;
mod controllers;
mod cover;
mod crossing;
mod duty;
mod exact;
mod incompatibility;
mod labels;
mod merge;
pub mod nearness;
mod observed;
pub mod proof;
mod quotient;
mod task;
#[cfg(test)]
pub mod tests;

pub use bound::{Sample, lower_bound};
pub use controllers::localize;
pub use cover::shrink;
pub use duty::{Duty, Stage, Subject};
pub use labels::Labels;
pub use quotient::drop_greedily;
pub use task::Task;
