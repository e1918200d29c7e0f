//! Files on disk: reading them however they were saved, and writing them whole or not at all.

mod ledger;
mod paths;
mod read;
mod text;
mod write;

pub use ledger::Ledger;
pub use paths::{confined, folder, has_extension, identity, is_markdown, is_same};
pub use read::{read, read_all, reason, sources};
pub use text::{Decoded, decode};
pub use write::replace;
