//! Other tools' files, our JSON, and source text.
//!
//! `recognize` picks a reader, which fills in a `Document`. `write` picks a writer, which takes
//! `Named` automata and gives what is `Written`.

mod aliases;
mod cases;
mod cif;
mod data;
pub mod des;
mod document;
mod draft;
mod extras;
mod faudes;
mod following;
mod format;
mod fsm;
mod hoa;
mod includes;
pub mod json;
mod load;
mod other_tools;
mod recognize;
mod remark;
mod rounding;
mod self_contained;
mod source_terms;
mod tct;
mod write;
mod written;
pub mod xml;

pub use crate::names::UniqueNames;
pub use data::DataDraft;
pub use data::EdgeDraft;
pub use document::{Document, Shape};
pub use draft::{AcceptDraft, Draft, Duty, GuardDraft, PairDraft, Standing};
pub use extras::{Ban, Extras, Property};
pub use format::Format;
pub use load::{Loaded, Loader};
pub use recognize::{read_binary, read_text};
pub use remark::{Read, Remark};
pub use write::write;
pub use written::{Named, Written};

pub use cases::stays_in_range;
pub use includes::{Included, Includes, NoFiles};
use remark::{invalid, offset_in, unsupported};
