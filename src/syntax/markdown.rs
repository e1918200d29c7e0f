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
                Some(("error" | "warning" | "advice", code)) => {
                    tags.expected = Some(
                        Code::from_name(code)
                            .ok_or_else(|| format!("there is no code `{code}`"))?,
                    )
                }
                _ => return Err(format!("`{word}` means nothing on a `des` block")),
            }
        }
        Ok(tags)
    }

    pub fn content(&self, text: &str) -> String {
        self.pieces
            .iter()
            .map(|piece| &text[piece.clone()])
            .collect::<String>()
            .replace("\r\n", "\n")
    }

    /// From its first line to its last.
    pub fn range(&self) -> Range<usize> {
        self.pieces
            .first()
            .zip(self.pieces.last())
            .map_or(self.whole.end..self.whole.end, |(first, last)| {
                first.start..last.end
            })
    }

    pub fn first_line(&self, text: &str) -> Range<usize> {
        self.whole.start
            ..text[self.whole.clone()]
                .find(['\r', '\n'])
                .map_or(self.whole.end, |end| self.whole.start + end)
    }
}

pub fn fences(text: &str) -> Vec<Fence> {
    let (mut fences, mut is_open) = (Vec::<Fence>::new(), false);
    for (event, range) in Parser::new(text).into_offset_iter() {
        match (event, fences.last_mut()) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                fences.push(Fence {
                    whole: range,
                    info: info.to_string(),
                    pieces: Vec::new(),
                });
                is_open = true;
            }
            (Event::Text(_), Some(fence)) if is_open => fence.pieces.push(range),
            (Event::End(TagEnd::CodeBlock), _) => is_open = false,
            _ => {}
        }
    }
    fences
}

/// The text with all but these blocks blanked out, so that offsets in the program are those of the Markdown.
pub fn masked<'a>(text: &str, fences: impl IntoIterator<Item = &'a Fence>) -> String {
    let mut program = String::with_capacity(text.len());
    let pieces = fences
        .into_iter()
        .flat_map(|fence| fence.pieces.iter().cloned());
    for piece in pieces.chain(std::iter::once(text.len()..text.len())) {
        program.extend(
            text.as_bytes()[program.len()..piece.start]
                .iter()
                .map(|&byte| if byte == b'\n' { '\n' } else { ' ' }),
        );
        program += &text[piece];
    }
    program
}

/// The blocks that make up the program, for importing it.
pub fn program(text: &str) -> String {
    let stays = |tags: Tags| !tags.is_ignored && !tags.is_standalone && tags.expected.is_none();
    masked(
        text,
        fences(text)
            .iter()
            .filter(|fence| fence.is("des") && fence.tags().is_ok_and(stays)),
    )
}
