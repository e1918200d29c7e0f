//! What expressions evaluate to.

mod conversions;
mod value;
mod wording;

pub use value::{Family, Member, Module, Value, too_long};
