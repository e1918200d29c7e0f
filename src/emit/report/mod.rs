//! One self-contained page about a localization. Names reach it only escaped, or as data for its
//! script.

mod agents;
mod data;
mod html;
mod page;

pub use page::{Material, page};
