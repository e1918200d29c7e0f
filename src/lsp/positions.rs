//! Byte offsets, and the protocol's lines and UTF-16 columns.

use lsp_types::{Position, Range};
use std::sync::Arc;

pub struct Lines {
    text: Arc<str>,
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let mut starts = vec![0];
        for (at, _) in text.match_indices(['\r', '\n']) {
            if !text[at..].starts_with("\r\n") {
                starts.push(at + 1);
            }
        }
        Self {
            text: text.into(),
            starts,
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let column = self.text[self.starts[line]..offset].encode_utf16().count();
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, offsets: std::ops::Range<usize>) -> Range {
        Range::new(self.position(offsets.start), self.position(offsets.end))
    }

    /// A position beyond the end of its line means that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else {
            return self.text.len();
        };

        let mut column = 0;
        for (at, c) in self.text[start..].char_indices() {
            column += c.len_utf16();
            if column > position.character as usize || c == '\r' || c == '\n' {
                return start + at;
            }
        }
        self.text.len()
    }

    pub fn offsets(&self, range: Range) -> std::ops::Range<usize> {
        let start = self.offset(range.start);
        let end = self.offset(range.end);
        start..end.max(start)
    }
}
