//! What each token is to a reader, as far as the text alone can tell.

use super::lexer::{self, Lexeme, SOFT_KEYWORDS, Token};
use super::lines::join_lines;
use super::soft_words::find_soft_words;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Comment,
    String,
    Number,
    Name,
    Operator,
}

/// In the order of the text.
pub fn classes(text: &str) -> Vec<(Range<usize>, Class)> {
    let mut lexemes = lexer::tokens(text, 0..text.len());
    let comments = lexemes.extract_if(.., |lexeme| lexeme.token == Token::Comment);
    let mut classes: Vec<_> = comments
        .map(|comment| (comment.range(), Class::Comment))
        .collect();
    join_lines(text, &mut lexemes);
    find_soft_words(text, &mut lexemes);

    for (at, lexeme) in lexemes.iter().enumerate() {
        let class = match lexeme.token {
            Token::Name if acts_as_keyword(text, &lexemes, at) => Class::Keyword,
            Token::Name => Class::Name,
            Token::String => Class::String,
            Token::Number => Class::Number,
            Token::Arrow | Token::Parallel => Class::Operator,
            token if token.is_keyword() || token.is_soft_word() => Class::Keyword,
            _ => continue,
        };
        classes.push((lexeme.range(), class));
    }
    classes.sort_by_key(|(range, _)| range.start);
    classes
}

/// A word such as `initial` is taken for a keyword where an operand follows it with only space
/// between, and one such as `agent` where it completes a phrase.
fn acts_as_keyword(text: &str, lexemes: &[Lexeme], at: usize) -> bool {
    let word = lexemes[at];
    if !SOFT_KEYWORDS.contains(&word.text(text)) {
        return false;
    }
    let previous = lexemes[..at].last().map_or("", |lexeme| lexeme.text(text));
    if ["by", "with", "as", "strategy"].contains(&previous) {
        return true;
    }
    lexemes.get(at + 1).is_some_and(|next| match next.token {
        Token::Name | Token::Number | Token::String | Token::None => true,
        Token::When => ["initial", "marked"].contains(&word.text(text)),
        Token::OpenParen | Token::OpenBracket => next.start > word.end,
        _ => false,
    })
}
