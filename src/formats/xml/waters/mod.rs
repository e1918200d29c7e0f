//! Supremica's and Waters's modules (`.wmod`).

mod propositions;
mod read;
mod write;

pub use read::read;
pub use write::write;
