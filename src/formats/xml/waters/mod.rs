//! Supremica's and Waters's modules (`.wmod`).

mod expressions;
mod guards;
mod labels;
mod propositions;
mod read;
mod spelling;
mod variables;
mod write;
mod written_data;

pub use read::read;
pub use write::write;
