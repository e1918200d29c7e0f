//! Puts new content into fenced blocks, and keeps every other byte.

use crate::syntax::markdown::Fence;

const TAB_STOP: usize = 4;

/// A block, and what it is to hold.
pub struct Change {
    pub fence: Fence,
    pub content: String,
}

/// `text` with the changes, which are in its order, made. Only `guard` may trust the result.
pub(super) fn spliced(text: &str, changes: &[Change]) -> String {
    let mut result = String::new();
    let mut done = 0;
    for change in changes {
        result += &text[done..change.fence.whole.start];
        result += &block(text, change);
        done = change.fence.whole.end;
    }
    result + &text[done..]
}

/// What takes the place of the whole block.
fn block(text: &str, Change { fence, content }: &Change) -> String {
    let opening = fence.first_line(text);
    let line_end = line_end(&text[opening.end..]);
    let margin = Margin::new(before_on_line(text, opening.start));
    let more_marks = more_marks(fence.marks(text), content);

    let mut block = format!("{more_marks}{}{line_end}", &text[opening]);
    for line in content.lines() {
        block += margin.before(line);
        block += line;
        block += line_end;
    }
    if let Some(closing) = fence.closing(text) {
        block += before_on_line(text, closing);
        block += &more_marks;
        block += &text[closing..fence.whole.end];
    }
    block
}

/// The first line end of a text.
pub(super) fn line_end(text: &str) -> &'static str {
    let rest = text.trim_start_matches(|c| c != '\r' && c != '\n');
    let found = ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end));
    found.unwrap_or("\n")
}

fn before_on_line(text: &str, offset: usize) -> &str {
    let line_start = text[..offset].rfind(['\r', '\n']).map_or(0, |at| at + 1);
    &text[line_start..offset]
}

/// What the fences have to grow by, so that no line of the content ends the block.
fn more_marks(marks: &str, content: &str) -> String {
    let mark = marks.chars().next().unwrap_or('`');
    let run = |line: &str| line.trim_start().chars().take_while(|&c| c == mark).count();
    let needed = content.lines().map(run).max().unwrap_or(0) + 1;
    mark.to_string().repeat(needed.saturating_sub(marks.len()))
}

/// What keeps a line inside the quotes and lists around its block.
struct Margin {
    /// Ends in the space that the last quote mark takes for its own.
    full: String,
    /// Whether the author leaves that space out.
    is_tight: bool,
}

impl Margin {
    /// From what stands before the opening fence. Quote marks are repeated on each line, and a list
    /// marker becomes its indentation.
    fn new(opening: &str) -> Self {
        let mut full = String::new();
        let mut column = 0;
        let mut has_shifted = false;
        let mut chars = opening.chars().peekable();
        while let Some(c) = chars.next() {
            let width = match c {
                '\t' => TAB_STOP - column % TAB_STOP,
                _ => 1,
            };
            column += width;
            match c {
                '>' => full.push('>'),
                // After an added space, a tab would have another width.
                '\t' if !has_shifted => full.push('\t'),
                _ => full += &" ".repeat(width),
            }
            if c == '>' && !matches!(chars.peek(), Some(' ' | '\t' | '>')) {
                full.push(' ');
                has_shifted = true;
            }
        }
        Self {
            full,
            is_tight: opening.ends_with('>'),
        }
    }

    fn before(&self, line: &str) -> &str {
        if line.is_empty() || (self.is_tight && !line.starts_with([' ', '\t'])) {
            self.full.trim_end()
        } else {
            &self.full
        }
    }
}
