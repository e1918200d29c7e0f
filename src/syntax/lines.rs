//! Finds where lines and items begin and end, before the grammar sees them.

use super::lexer::{Lexeme, Token};
use crate::limits;
use fixedbitset::FixedBitSet;

/// Removes the line ends after a comma, and those between brackets that are closed. Returns whether
/// the text ends where a line would go on.
pub fn join_lines(text: &str, lexemes: &mut Vec<Lexeme>) -> bool {
    let brackets = Brackets::of(lexemes);
    let mut kept = 0;
    let mut depth = 0;
    for at in 0..lexemes.len() {
        let lexeme = lexemes[at];
        if brackets.paired.contains(at) {
            depth += if lexeme.token.is_opening() { 1 } else { -1 };
        }
        let follows_comma = || ends_in_comma(&lexemes[..kept]) && !starts_item(&lexemes[at + 1..]);
        let goes_on = lexeme.is_line_end(text) && (depth > 0 || follows_comma());
        if !goes_on {
            lexemes[kept] = lexeme;
            kept += 1;
        }
    }
    lexemes.truncate(kept);
    brackets.is_open_at_end || ends_in_comma(lexemes)
}

fn ends_in_comma(lexemes: &[Lexeme]) -> bool {
    lexemes
        .last()
        .is_some_and(|last| last.token == Token::Comma)
}

/// The round and square brackets of a text.
struct Brackets {
    /// The places of those that have a partner.
    paired: FixedBitSet,
    is_open_at_end: bool,
}

impl Brackets {
    /// A bracket that is never closed must not swallow the rest of the file, so it is given up at
    /// whatever cannot stand between brackets.
    fn of(lexemes: &[Lexeme]) -> Self {
        let mut paired = FixedBitSet::with_capacity(lexemes.len());
        let mut open = Vec::new();
        for (at, lexeme) in lexemes.iter().enumerate() {
            match lexeme.token {
                Token::OpenParen | Token::OpenBracket => open.push(at),
                Token::CloseParen | Token::CloseBracket => {
                    if let Some(opening) = open.pop() {
                        paired.insert(opening);
                        paired.insert(at);
                    }
                }
                Token::OpenBrace | Token::CloseBrace | Token::Arrow => open.clear(),
                Token::End if starts_item(&lexemes[at + 1..]) => open.clear(),
                _ => {}
            }
        }
        Self {
            paired,
            is_open_at_end: !open.is_empty(),
        }
    }
}

/// Whether these tokens begin a declaration, which cannot be inside another.
pub fn starts_item(lexemes: &[Lexeme]) -> bool {
    let [first, second, ..] = lexemes else {
        return false;
    };
    match (first.token, second.token) {
        (word, Token::Name | Token::Buffer) if word.declares() => true,
        (Token::Import, Token::String) => true,
        (Token::Plant | Token::Spec, _) => defines_component(&lexemes[1..]),
        _ => false,
    }
}

/// `plant` also begins a clause, which has no brace, `=` or `buffer`; so does `spec`, by a common
/// slip.
fn defines_component(after_role: &[Lexeme]) -> bool {
    for lexeme in after_role {
        match lexeme.token {
            Token::End | Token::CloseBrace | Token::Plant | Token::Spec => return false,
            Token::OpenBrace | Token::Assign | Token::Buffer => return true,
            _ => {}
        }
    }
    false
}

/// How far an item goes.
pub struct Extent {
    pub len: usize,
    /// The innermost brace that the item leaves open.
    pub unclosed: Option<Lexeme>,
    /// The first bracket that is nested too deep.
    pub too_deep: Option<Lexeme>,
}

/// The extent of the item that `lexemes` begin with.
pub fn measure(lexemes: &[Lexeme]) -> Extent {
    let mut braces = Vec::new();
    let mut depth = 0usize;
    let mut too_deep = None;
    let mut len = lexemes.len();
    for (at, &lexeme) in lexemes.iter().enumerate() {
        if lexeme.token.is_opening() {
            depth += 1;
        } else if lexeme.token.is_closing() {
            depth = depth.saturating_sub(1);
        }
        if depth > limits::NESTING {
            too_deep.get_or_insert(lexeme);
        }

        match lexeme.token {
            Token::OpenBrace => braces.push(lexeme),
            Token::CloseBrace => _ = braces.pop(),
            Token::End if ends_item(&lexemes[at + 1..], !braces.is_empty()) => {
                len = at;
                break;
            }
            Token::End => depth = braces.len(),
            _ => {}
        }
    }
    Extent {
        len,
        unclosed: braces.pop(),
        too_deep,
    }
}

/// Whether a line end ends the item too. A brace on a line of its own is a mistake in the item
/// before it, not another item.
fn ends_item(next: &[Lexeme], is_in_block: bool) -> bool {
    let is_brace_next = next
        .first()
        .is_some_and(|first| first.token == Token::OpenBrace);
    starts_item(next) || !(is_in_block || is_brace_next)
}
