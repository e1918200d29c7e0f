//! Tells TCT's binary files apart by their first bytes.

use super::{classic, packed};
use crate::formats::{Document, Read, invalid};

const MACOS_METADATA: [u8; 4] = [0, 5, 0x16, 7];

/// `None` if the file is none of them.
pub fn read(bytes: &[u8], document: &mut Document) -> Option<Read<()>> {
    if bytes.starts_with(b"CTCT DES file") || bytes.starts_with(b"TCT DES file") {
        return Some(classic::read(bytes, document));
    }
    if bytes.starts_with(&MACOS_METADATA) {
        let message = "this is macOS metadata, not a model: use the file whose name lacks the `._`";
        return Some(Err(invalid(0, message)));
    }
    // A map of five entries whose first key is a short string. No text starts like that.
    let is_packed = matches!(bytes, [0x85, 0xa4..=0xa7, ..]);
    is_packed.then(|| packed::read(bytes, document))
}
