//! The formats that are XML: Waters's modules, Supremica's older files, and those of IDES and
//! Nadzoru.

mod elements;
mod escape;
mod parse;
mod read;
mod supremica;
mod vocabulary;
pub(super) mod waters;
pub(super) mod xmd;

pub use escape::escape;
pub(super) use read::read;
