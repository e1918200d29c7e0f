//! TCT's files: the two classic `.DES` layouts, PiTCT's MessagePack, and `.ADS` text.
//!
//! States are numbers from 0, which is initial. Event `n` is `e[n]`, and is controllable if `n` is
//! odd.

mod binary;
mod classic;
mod numbered;
mod numbers;
mod packed;
mod text;

pub use binary::read as read_binary;
pub use numbers::Numbers;
pub use packed::write as write_packed;
pub use text::{is_text, read as read_text, write as write_text};
