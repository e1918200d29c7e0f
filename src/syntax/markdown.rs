//! The fenced blocks of a Markdown file, and the program that its `des` blocks make.

use crate::diagnostics::Code;
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};
use std::ops::Range;

/// A fenced block.
pub struct Fence {
    /// From the opening fence to the end of the closing one.
    pub whole: Range<usize>,
    pub info: String,
    /// Its lines, without the marks of the lists and quotes around it.
    pub pieces: Vec<Range<usize>>,
}

/// What the words after `des` ask for.
#[derive(Default)]
pub struct Tags {
    pub is_ignored: bool,
    /// It sees nothing of the program, and leaves nothing behind.
    pub is_standalone: bool,
    pub expected: Option<Code>,
}

impl Fence {
    fn words(&self) -> impl Iterator<Item = &str> {
        self.info
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
    }

    pub fn is(&self, language: &str) -> bool {
        self.words().next() == Some(language)
    }

    /// The tag that was most likely meant, where the block has one that is nearly ours.
    pub fn meant_tag(&self) -> Option<&'static str> {
        let tag = match self.words().next()?.to_lowercase().as_str() {
            "des" | "desloc" | ".des" => "des",
            "output" => "output",
            _ => return None,
        };
        (!self.is(tag)).then_some(tag)
    }

    /// An unknown word is an error, since it is most likely a known one misspelt.
    pub fn tags(&self) -> Result<Tags, String> {
        let mut tags = Tags::default();
        for word in self.words().skip(1) {
            match word.split_once('=') {
                None if word == "ignore" => tags.is_ignored = true,
                None if word == "standalone" => tags.is_standalone = true,
                Some(("error" | "warning" | "advice", name)) => match Code::from_name(name) {
                    Some(code) => tags.expected = Some(code),
                    None => return Err(format!("there is no code `{name}`")),
                },
                _ => return Err(format!("`{word}` means nothing on a `des` block")),
            }
        }
        Ok(tags)
    }

    pub fn content(&self, text: &str) -> String {
        let pieces = self.pieces.iter().map(|piece| &text[piece.clone()]);
        pieces.collect::<String>().replace("\r\n", "\n")
    }

    /// From its first line to its last.
    pub fn range(&self) -> Range<usize> {
        match (self.pieces.first(), self.pieces.last()) {
            (Some(first), Some(last)) => first.start..last.end,
            _ => self.whole.end..self.whole.end,
        }
    }

    pub fn first_line(&self, text: &str) -> Range<usize> {
        let block = &text[self.whole.clone()];
        let length = block.find(['\r', '\n']).unwrap_or(block.len());
        self.whole.start..self.whole.start + length
    }

    /// The backticks or tildes that open it.
    pub fn marks<'t>(&self, text: &'t str) -> &'t str {
        let line = &text[self.first_line(text)];
        let mark = line.chars().next().unwrap_or('`');
        let info = line.trim_start_matches(mark);
        &line[..line.len() - info.len()]
    }

    /// Where its closing fence starts. `None` if it ends only with the file, or with its quote or
    /// list item.
    pub fn closing(&self, text: &str) -> Option<usize> {
        let content_end = match self.pieces.last() {
            Some(last) => last.end,
            None => self.first_line(text).end,
        };
        let offset = text[content_end..self.whole.end].find(self.marks(text))?;
        Some(content_end + offset)
    }

    /// The lines inside it that start like its own fence, and where each is. Markdown takes them
    /// as content, but their author most likely meant them to end this block or to open another.
    pub fn inner_fences<'t>(&self, text: &'t str) -> Vec<(usize, &'t str)> {
        let marks = self.marks(text);
        let mut found = Vec::new();
        for piece in &self.pieces {
            let mut line_end = piece.start;
            for line in text[piece.clone()].split_inclusive(['\r', '\n']) {
                line_end += line.len();
                let line = line.trim_start();
                if line.starts_with(marks) {
                    found.push((line_end - line.len(), line.trim_end()));
                }
            }
        }
        found
    }
}

/// The text with the same offsets, in the form that pulldown-cmark reads as CommonMark says. That
/// crate takes neither a tab after a closing fence nor a lone carriage return as a line's end.
fn for_parser(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive(['\r', '\n']) {
        let visible = line.trim_end_matches([' ', '\t', '\r', '\n']);
        if visible.ends_with(['`', '~']) {
            plain += visible;
            plain += &line[visible.len()..].replace('\t', " ");
        } else {
            plain += line;
        }
        if line.ends_with('\r') && !text[plain.len()..].starts_with('\n') {
            plain.pop();
            plain.push('\n');
        }
    }
    plain
}

pub fn fences(text: &str) -> Vec<Fence> {
    let mut fences = Vec::new();
    let mut open = None;
    for (event, range) in Parser::new(&for_parser(text)).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                open = Some(Fence {
                    whole: range,
                    info: info.to_string(),
                    pieces: Vec::new(),
                });
            }
            Event::Text(_) => {
                if let Some(fence) = &mut open {
                    fence.pieces.push(range);
                }
            }
            Event::End(TagEnd::CodeBlock) => fences.extend(open.take()),
            _ => {}
        }
    }
    fences
}

/// The text with all but these blocks blanked out, so that offsets in the program are those of the
/// Markdown.
pub fn masked<'a>(text: &str, fences: impl IntoIterator<Item = &'a Fence>) -> String {
    let mut program = String::with_capacity(text.len());
    let blank_until = |program: &mut String, end: usize| {
        for &byte in &text.as_bytes()[program.len()..end] {
            program.push(if byte == b'\n' { '\n' } else { ' ' });
        }
    };

    for piece in fences.into_iter().flat_map(|fence| &fence.pieces) {
        blank_until(&mut program, piece.start);
        program += &text[piece.clone()];
    }
    blank_until(&mut program, text.len());
    program
}

/// The blocks that make up the program, for importing it.
pub fn program(text: &str) -> String {
    let stays = |tags: Tags| !tags.is_ignored && !tags.is_standalone && tags.expected.is_none();
    let mut blocks = fences(text);
    blocks.retain(|fence| fence.is("des") && fence.tags().is_ok_and(stays));
    masked(text, &blocks)
}
