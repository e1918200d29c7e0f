//! What each token is to a reader, as far as the text alone can tell.

use super::lexer::{self, SOFT_KEYWORDS, Token};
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

pub fn classes(text: &str) -> Vec<(Range<usize>, Class)> {
    let tokens = lexer::tokens(text, 0..text.len());
    let class = |at: usize| {
        let (start, token, end) = tokens[at];
        // A word such as `initial` is taken for a keyword where something follows it with only space between.
        let heads = |&(next_start, next, _): &lexer::Spanned| match next {
            Token::Name | Token::Number | Token::String | Token::None => true,
            Token::OpenParen | Token::OpenBracket => next_start > end,
            _ => at > 0 && ["by", "with"].contains(&&text[tokens[at - 1].0..tokens[at - 1].2]),
        };
        let is_soft = || {
            SOFT_KEYWORDS.contains(&&text[start..end])
                && heads(tokens.get(at + 1).unwrap_or(&(end, Token::End, end)))
        };
        Some(match token {
            Token::Name if !is_soft() => Class::Name,
            Token::Comment => Class::Comment,
            Token::String => Class::String,
            Token::Number => Class::Number,
            Token::Arrow | Token::Parallel => Class::Operator,
            _ if token == Token::Name || token.is_keyword() => Class::Keyword,
            _ => return None,
        })
    };
    (0..tokens.len())
        .filter_map(|at| Some((tokens[at].0..tokens[at].2, class(at)?)))
        .collect()
}
