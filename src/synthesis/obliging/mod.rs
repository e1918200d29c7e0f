//! The liveness game of a plant with Rabin pairs.
//!
//! It is an obliging game (Chatterjee, Horn and Löding, 2010). In each state the supervisor names the
//! step that it hopes for, and the plant takes that one or *strays*. The supervisor wins a run that is
//! unfair or accepted, provided that the run strays again and again or is fair. So a fair way on is
//! always left. Zielonka's algorithm (1998) solves that, in time that is exponential in the number of sets.

mod condition;
mod game;
#[cfg(test)]
mod tests;
mod zielonka;

pub use game::Game;
