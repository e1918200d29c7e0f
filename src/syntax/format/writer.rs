//! Puts words on lines, and indents them.

use super::words::Word;
use crate::syntax::lexer::Token;
use unicode_width::UnicodeWidthStr;

/// The columns that a block on one line may reach.
const WIDTH: usize = 100;
const INDENT: &str = "  ";
/// The least space between code and a comment after it.
const COMMENT_GAP: usize = 2;

pub fn write(words: &[Word]) -> String {
    let mut writer = Writer {
        owes_break: true,
        ..Writer::default()
    };
    for at in 0..words.len() {
        writer.write(&words[at..]);
    }
    align_comments(&writer.lines)
}

#[derive(Default)]
struct Line {
    /// With its indentation.
    code: String,
    /// One that follows the code.
    comment: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// Round or square brackets, in which lines break where they were written to.
    Brackets,
    /// A block that is all on one line.
    Inline,
    /// A block with a line for each of its items.
    Spread,
}

/// A bracket or brace that is not closed yet.
#[derive(Clone, Copy)]
struct Opening {
    /// That of its line.
    indent: usize,
    layout: Layout,
}

#[derive(Default)]
struct Writer {
    lines: Vec<Line>,
    open: Vec<Opening>,
    indent: usize,
    /// The indentation of the item that is being written.
    item_indent: usize,
    last: Option<Token>,
    /// Whether the code so far ends in a comma, so that a new line goes on with the same item.
    follows_comma: bool,
    owes_break: bool,
    /// Whether the branch before an `else` was spread. The branches of an `if` all are, or none is.
    was_spread: bool,
}

impl Writer {
    fn layout(&self) -> Option<Layout> {
        self.open.last().map(|opening| opening.layout)
    }

    /// Writes the first of the words that are left.
    fn write(&mut self, rest: &[Word]) {
        let word = &rest[0];
        let is_spread = self.layout() == Some(Layout::Spread);
        if word.token == Token::End && is_spread {
            self.owes_break = true;
            self.follows_comma = false;
            return;
        }

        let is_trailing = word.token == Token::Comment && word.breaks == 0 && self.last.is_some();
        let closes_spread = word.token == Token::CloseBrace && is_spread;
        let starts_line = !is_trailing && (word.breaks > 0 || self.owes_break || closes_spread);
        if starts_line {
            self.break_line(word);
        }
        self.open_or_close(rest);

        if let Some(line) = self.lines.last_mut() {
            if is_trailing {
                line.comment.clone_from(&word.text);
            } else {
                if word.has_space_before && !starts_line {
                    line.code.push(' ');
                }
                line.code += &word.text;
            }
        }
        self.last = Some(word.token);
        if word.token != Token::Comment {
            self.follows_comma = word.token == Token::Comma;
        }
    }

    fn break_line(&mut self, next: &Word) {
        let is_at_edge = self.last.is_none_or(Token::is_opening) || next.token.is_closing();
        if next.breaks > 1 && !is_at_edge {
            self.lines.push(Line::default());
        }

        let is_in_brackets = self.layout() == Some(Layout::Brackets);
        self.indent = match self.open.last() {
            Some(opening) if next.token.is_closing() => opening.indent,
            _ if self.follows_comma && !is_in_brackets => self.item_indent + 1,
            Some(opening) => opening.indent + 1,
            None => 0,
        };
        if !self.follows_comma && !is_in_brackets {
            self.item_indent = self.indent;
        }
        self.lines.push(Line {
            code: INDENT.repeat(self.indent),
            comment: String::new(),
        });
        self.owes_break = false;
    }

    /// Keeps track of the brackets, where the first of the words is one.
    fn open_or_close(&mut self, rest: &[Word]) {
        match rest[0].token {
            Token::OpenBrace => {
                let spreads = self.layout() != Some(Layout::Inline)
                    && (std::mem::take(&mut self.was_spread) || !self.fits(rest));
                let layout = if spreads {
                    Layout::Spread
                } else {
                    Layout::Inline
                };
                self.open.push(Opening {
                    indent: self.item_indent,
                    layout,
                });
                self.owes_break = spreads;
            }
            Token::OpenParen | Token::OpenBracket => {
                self.open.push(Opening {
                    indent: self.indent,
                    layout: Layout::Brackets,
                });
            }
            Token::CloseBrace => {
                let is_else_next = rest.get(1).is_some_and(|next| next.token == Token::Else);
                self.was_spread = is_else_next && self.layout() == Some(Layout::Spread);
                self.open.pop();
            }
            Token::CloseParen | Token::CloseBracket => _ = self.open.pop(),
            _ => {}
        }
    }

    /// Whether the blocks of the item that goes on with `words` fit on the current line.
    fn fits(&self, words: &[Word]) -> bool {
        let mut width = self.lines.last().map_or(0, |line| line.code.width());
        let mut depth = 0usize;
        let mut last = None;
        for word in words {
            let has_closed = depth == 0 && last == Some(Token::CloseBrace);
            if has_closed && !matches!(word.token, Token::Else | Token::OpenBrace) {
                break;
            }
            match word.token {
                Token::OpenBrace => depth += 1,
                Token::CloseBrace => depth = depth.saturating_sub(1),
                _ => {}
            }

            width += word.text.width() + usize::from(word.has_space_before);
            let is_broken = word.token == Token::Comment || (last.is_some() && word.breaks > 0);
            if width > WIDTH || is_broken {
                return false;
            }
            last = Some(word.token);
        }
        true
    }
}

/// Comments on neighbouring lines start in one column.
fn align_comments(lines: &[Line]) -> String {
    let mut text = String::new();
    for run in lines.chunk_by(|a, b| !a.comment.is_empty() && !b.comment.is_empty()) {
        let widest = run.iter().map(|line| line.code.width()).max().unwrap_or(0);
        for line in run {
            text += &line.code;
            if !line.comment.is_empty() {
                text += &" ".repeat(widest + COMMENT_GAP - line.code.width());
                text += &line.comment;
            }
            text.push('\n');
        }
    }
    text
}
