//! Bytes to text, and back in the same encoding.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded {
    pub text: String,
    encoding: &'static Encoding,
    has_mark: bool,
    /// Where the text first shows that it is not Unicode, if the file does not say so itself.
    pub guessed_at: Option<usize>,
    /// Where the first thing stands that is no character of the encoding.
    pub damaged_at: Option<usize>,
}

/// The encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (_, rest) = head
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?
        .split_once("encoding")?;
    Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())
        .filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding))
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| {
        bytes
            .chunks_exact(2)
            .take(500)
            .filter(|pair| pair[half] == 0)
            .count()
    };
    match (zeros(0), zeros(1), (bytes.len() / 2).min(500) / 4) {
        (even, odd, enough) if odd > enough.max(4 * even) => Some(UTF_16LE),
        (even, odd, enough) if even > enough.max(4 * odd) => Some(UTF_16BE),
        _ => None,
    }
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let (marked, skip) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[skip.unwrap_or(0)..];
    let unicode = marked.or_else(|| unmarked_utf16(bytes)).or_else(|| {
        // A file with real UTF-8 sequences beside its faults is damaged, not of an older encoding.
        let is_legacy = std::str::from_utf8(bytes).is_err()
            && (declared(bytes).is_some()
                || bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()));
        (!is_legacy).then_some(UTF_8)
    });
    let encoding = unicode.or_else(|| declared(bytes)).unwrap_or(WINDOWS_1252);
    let (text, has_faults) = encoding.decode_without_bom_handling(bytes);
    let damaged_at = text.find(|c| c == '\0' || (has_faults && c == char::REPLACEMENT_CHARACTER));
    let guessed_at = text
        .find(|c: char| !c.is_ascii())
        .filter(|_| unicode.is_none() && declared(bytes).is_none());
    Decoded {
        text: text.into_owned(),
        encoding,
        has_mark: marked.is_some(),
        guessed_at,
        damaged_at,
    }
}

impl Decoded {
    /// Other text, saved as this was; `None` if the encoding lacks one of its characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        if self.encoding == UTF_16LE || self.encoding == UTF_16BE {
            return Some(
                text.encode_utf16()
                    .flat_map(if self.encoding == UTF_16LE {
                        u16::to_le_bytes
                    } else {
                        u16::to_be_bytes
                    })
                    .collect(),
            );
        }
        let (bytes, _, is_lossy) = self.encoding.encode(&text);
        (!is_lossy).then(|| bytes.into_owned())
    }
}
