//! Bytes to text, and back in the same encoding.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The bytes that are searched for an XML declaration.
const DECLARATION_BYTES: usize = 200;
/// The pairs of bytes that are searched for signs of UTF-16.
const SAMPLED_PAIRS: usize = 500;

pub struct Decoded {
    pub text: String,
    encoding: &'static Encoding,
    has_mark: bool,
    /// Where the text first shows that it is not Unicode, if the file does not say so itself.
    pub guessed_at: Option<usize>,
    /// Where the first thing stands that is no character of the encoding.
    pub damaged_at: Option<usize>,
}

/// The encoding that an XML declaration names, unless that is one of Unicode's.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?;
    let (_, value) = declaration.split("?>").next()?.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;
    let encoding = Encoding::for_label(label.as_bytes())?;
    (![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding)).then_some(encoding)
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(SAMPLED_PAIRS);
    let first_zeros = pairs().filter(|pair| pair[0] == 0).count();
    let second_zeros = pairs().filter(|pair| pair[1] == 0).count();
    let prevails = |zeros: usize, others: usize| zeros > pairs().len() / 4 && zeros > 4 * others;

    if prevails(second_zeros, first_zeros) {
        Some(UTF_16LE)
    } else if prevails(first_zeros, second_zeros) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// The encoding of bytes without a byte-order mark, if they say it or show it.
fn unmarked(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some(encoding) = unmarked_utf16(bytes) {
        return Some(encoding);
    }
    if std::str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }
    // A file with real UTF-8 sequences beside its faults is damaged, not of an older encoding.
    let has_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    declared(bytes).or(has_utf8.then_some(UTF_8))
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let known = marked.or_else(|| unmarked(bytes));
    let encoding = known.unwrap_or(WINDOWS_1252);

    let (text, has_faults) = encoding.decode_without_bom_handling(bytes);
    let damaged_at = text.find(|c| c == '\0' || (has_faults && c == char::REPLACEMENT_CHARACTER));
    let guessed_at = match known {
        Some(_) => None,
        None => text.find(|c: char| !c.is_ascii()),
    };
    Decoded {
        text: text.into_owned(),
        encoding,
        has_mark: marked.is_some(),
        guessed_at,
        damaged_at,
    }
}

impl Decoded {
    /// Other text, saved as this was. `None` unless the bytes read back as that text.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let marked = format!("{mark}{text}");
        let bytes = if self.encoding == UTF_16LE {
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(&marked).0.into_owned()
        };
        (decode(&bytes).text == text).then_some(bytes)
    }
}
