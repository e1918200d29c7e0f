//! Why there is no supervisor, in the components' own names.

mod conflict;
mod defeat;
mod remedies;
mod teller;

pub use conflict::{minimum_clipped, no_supervisor};
pub use teller::Teller;
