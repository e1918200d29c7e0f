//! The propositions that have a meaning of their own in every module.

pub const MARKED: &str = ":accepting";
pub const FORBIDDEN: &str = ":forbidden";
