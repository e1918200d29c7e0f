//! The binary `.DES` files of TCT itself: little-endian, with words of 32 or 64 bits.

use super::numbered::Numbered;
use crate::formats::{Document, Read, invalid, unsupported};

const END_OF_TITLE: u8 = 0x1a;
const NARROW: &[u8] = b"Z8^0L;1\x55\xaa\x00\xff";
const WIDE: &[u8] = b"Z8^0L;2\x55\xaa\x00\xff";
/// Closes a list, and stands for the initial state in a file of control data.
const NONE: i64 = -1;
/// A narrow word holds a target in so many low bits, and its event in the others.
const TARGET_BITS: u32 = 22;

struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Where the last thing that was read starts.
    last: usize,
    is_wide: bool,
}

pub fn read(bytes: &[u8], document: &mut Document) -> Read<()> {
    let mut cursor = Cursor::after_heading(bytes)?;
    let mut numbered = Numbered::new(None, cursor.word()?, cursor.last, document)?;
    match cursor.word()? {
        0 => {}
        NONE => return Err(unsupported(cursor.last, "control data (a `.DAT` file)")),
        other => {
            return Err(invalid(
                cursor.last,
                format!("the initial state is {other}, not 0"),
            ));
        }
    }

    while let Some(state) = cursor.entry()? {
        numbered.mark(state, cursor.last)?;
    }
    while let Some(source) = cursor.entry()? {
        for _ in 0..u16::from_le_bytes(cursor.array()?) {
            cursor.transition(source, &mut numbered)?;
        }
    }
    if cursor.entry()?.is_some() {
        numbered.drop_vocal(cursor.last);
    }
    numbered.finish();
    Ok(())
}

impl<'a> Cursor<'a> {
    fn after_heading(bytes: &'a [u8]) -> Read<Self> {
        let title = bytes.iter().position(|&byte| byte == END_OF_TITLE);
        let at = title.map_or(bytes.len(), |length| length + 1);
        let mut cursor = Self {
            bytes,
            at,
            last: at,
            is_wide: false,
        };

        cursor.is_wide = match &cursor.array::<{ WIDE.len() }>()?[..] {
            NARROW => false,
            WIDE => true,
            _ => return Err(invalid(at, "this is not a layout of TCT that is known")),
        };
        if u32::from_le_bytes(cursor.array()?) != 0 {
            return Err(invalid(cursor.last, "the first block is not an automaton"));
        }
        // Real files claim a length of this block that is more than their own.
        cursor.array::<4>()?;
        Ok(cursor)
    }

    fn array<const LENGTH: usize>(&mut self) -> Read<[u8; LENGTH]> {
        let Some(&array) = self.bytes[self.at..].first_chunk() else {
            return Err(invalid(self.bytes.len(), "the file ends too early"));
        };
        self.last = self.at;
        self.at += LENGTH;
        Ok(array)
    }

    fn word(&mut self) -> Read<i64> {
        if self.is_wide {
            Ok(i64::from_le_bytes(self.array()?))
        } else {
            Ok(i32::from_le_bytes(self.array()?).into())
        }
    }

    /// The next word of a list.
    fn entry(&mut self) -> Read<Option<i64>> {
        let word = self.word()?;
        Ok((word != NONE).then_some(word))
    }

    fn transition(&mut self, source: i64, numbered: &mut Numbered) -> Read<()> {
        let at = self.at;
        if self.is_wide {
            let target = self.word()?;
            let event = u16::from_le_bytes(self.array()?);
            let _padding = self.array::<6>()?;
            numbered.edge(source, event.into(), target, at)
        } else {
            let both = i64::from(u32::from_le_bytes(self.array()?));
            numbered.edge(source, both >> TARGET_BITS, both % (1 << TARGET_BITS), at)
        }
    }
}
