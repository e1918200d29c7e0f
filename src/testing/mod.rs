//! Seeded random problems, and slow algorithms that follow the definitions, for the tests of the core.

mod dice;
pub mod game;
pub mod naive;

pub use dice::{Dice, for_seeds};
