//! What expressions evaluate to.

mod conversions;
mod value;

pub use value::{Family, Member, Module, Value, too_long};
