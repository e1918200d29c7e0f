//! Supervisor synthesis on listed states: the safety stage, the liveness game and its strategies,
//! and why a problem has no solution.

pub mod board;
pub mod counted;
pub mod explain;
mod game;
pub mod hidden;
mod listed_board;
pub mod liveness;
mod losses;
mod obliging;
mod problem;
pub mod safety;
pub mod solution;
mod strategy;
pub mod strict;
#[cfg(test)]
pub mod tests;
mod windows;
pub mod with_data;

pub use problem::Problem;
