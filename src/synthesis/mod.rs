//! Supervisor synthesis on listed states: the safety stage, the liveness game and its strategies,
//! and why a problem has no solution.

#[allow(dead_code, unused_imports)] // UNWIRED
pub mod explain;
mod game;
pub mod liveness;
mod losses;
mod problem;
pub mod safety;
mod solution;
mod strategy;
mod strict;
#[cfg(test)]
pub mod tests;
mod windows;
pub mod with_data;

pub use problem::Problem;
