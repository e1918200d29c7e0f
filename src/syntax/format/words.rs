//! Spells each token, and decides whether a space goes in front of it.

use super::operands::Operands;
use crate::syntax::lexer::{Lexeme, Token};

/// A token as it will be written. `Token::End` is always a `;`.
pub struct Word {
    pub token: Token,
    pub text: String,
    pub has_space_before: bool,
    /// How many line ends came before it.
    pub breaks: usize,
}

pub fn words(text: &str, lexemes: &[Lexeme], operands: &Operands) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut breaks = 0;
    let mut follows_sign = false;
    let mut follows_value = false;
    for &lexeme in lexemes {
        let token = lexeme.token;
        let is_line_end = lexeme.is_line_end(text);
        // A `;` stays only between two items on one line.
        if is_line_end || matches!(token, Token::Comment | Token::CloseBrace) {
            words.pop_if(|last| last.token == Token::End);
        }
        if is_line_end {
            breaks += 1;
            continue;
        }
        let last = words.last().map(|word| word.token);
        let follows_item =
            breaks == 0 && !matches!(last, None | Some(Token::End | Token::OpenBrace));
        if token == Token::End && !follows_item {
            continue;
        }

        let continues_value = follows_value && !operands.has_one_at(lexeme.start);
        words.push(Word {
            token,
            text: spelling(token, lexeme.text(text)),
            has_space_before: !follows_sign && !are_joined(last, token, continues_value),
            breaks: std::mem::take(&mut breaks),
        });
        if token != Token::Comment {
            follows_sign = token == Token::Minus && !continues_value;
            follows_value = token.can_end_value();
        }
    }
    words.pop_if(|last| last.token == Token::End);
    words
}

/// Whether two tokens have no space between them.
fn are_joined(last: Option<Token>, next: Token, continues_value: bool) -> bool {
    match (last, next) {
        (_, Token::Comma | Token::End | Token::Colon | Token::Dot | Token::DotDot) => true,
        (_, Token::CloseParen | Token::CloseBracket) => true,
        (Some(Token::OpenBrace), Token::CloseBrace) => true,
        (Some(Token::Dot | Token::DotDot | Token::OpenParen | Token::OpenBracket), _) => true,
        (_, Token::OpenParen | Token::OpenBracket) => continues_value,
        _ => false,
    }
}

/// Typographic signs and quotes become plain ones.
fn spelling(token: Token, written: &str) -> String {
    let plain = match token {
        Token::Comment => written.trim_end(),
        Token::String if !written.starts_with('"') && !written.contains('\\') => {
            return format!("\"{}\"", written.trim_matches(['“', '”', '„']));
        }
        Token::Arrow => "->",
        Token::Parallel => "||",
        Token::NotEqual => "!=",
        Token::LessEqual => "<=",
        Token::GreaterEqual => ">=",
        Token::Minus => "-",
        Token::Star => "*",
        _ => written,
    };
    plain.into()
}
