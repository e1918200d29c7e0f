//! Finds the words `var`, `when`, `do`, `needs` and `always` in the lines of a body.
//!
//! None of them is reserved. A name is taken for one only where the line could not be read with a
//! name there: `marked when` marks a state, and `marked when full` is a rule.

use super::lexer::{Lexeme, Token};

/// `lexemes` have no comments, and their lines are joined.
pub fn find_soft_words(text: &str, lexemes: &mut Vec<Lexeme>) {
    let is_boundary = |lexeme: &Lexeme| {
        matches!(
            lexeme.token,
            Token::End | Token::OpenBrace | Token::CloseBrace
        )
    };

    // For each open block, whether it holds lines rather than clauses.
    let mut blocks = Vec::new();
    let mut markers = Vec::new();
    for lexemes in lexemes.split_inclusive_mut(is_boundary) {
        match lexemes[lexemes.len() - 1].token {
            Token::OpenBrace => blocks.push(!lexemes.iter().any(heads_clauses)),
            boundary => {
                if blocks.last() == Some(&true) {
                    markers.extend(Line { text, lexemes }.find_words());
                }
                if boundary == Token::CloseBrace {
                    blocks.pop();
                }
            }
        }
    }

    if !markers.is_empty() {
        lexemes.extend(markers);
        lexemes.sort_by_key(|lexeme| (lexeme.start, lexeme.end));
    }
}

fn heads_clauses(lexeme: &Lexeme) -> bool {
    matches!(
        lexeme.token,
        Token::Buffer | Token::Synthesize | Token::Localize
    )
}

struct Line<'a> {
    text: &'a str,
    /// There is at least one.
    lexemes: &'a mut [Lexeme],
}

impl Line<'_> {
    fn token(&self, at: usize) -> Token {
        self.lexemes
            .get(at)
            .map_or(Token::End, |lexeme| lexeme.token)
    }

    fn is_word(&self, at: usize, word: &str) -> bool {
        self.token(at) == Token::Name && self.lexemes[at].text(self.text) == word
    }

    fn position(&self, token: Token) -> Option<usize> {
        self.lexemes.iter().position(|lexeme| lexeme.token == token)
    }

    /// Whether the word stands there, and is not the name of a state in a list of them.
    fn is_word_before_condition(&self, at: usize, word: &str) -> bool {
        let next = self.token(at + 1);
        self.is_word(at, word) && next.can_start_value() && next != Token::OpenBracket
    }

    /// Gives the marker that has to go in front of the line, if it needs one.
    fn find_words(&mut self) -> Option<Lexeme> {
        if self.position(Token::Arrow).is_some() {
            self.find_in_edge();
        } else if self.has_when() {
            self.lexemes[1].token = Token::When;
        } else if let Some(at) = self.needs() {
            self.lexemes[at].token = Token::Needs;
            let start = self.lexemes[0].range().start;
            return Some(Lexeme::new(Token::NeedsAhead, start..start));
        } else if self.is_word(0, "var") && self.token(1) == Token::Name {
            self.lexemes[0].token = Token::Var;
        } else if self.is_word(0, "always") {
            self.lexemes[0].token = Token::Always;
        }
        None
    }

    fn find_in_edge(&mut self) {
        let Some(on) = self.position(Token::On) else {
            return;
        };
        for at in on + 1..self.lexemes.len() {
            let previous = self.token(at - 1);
            if !previous.can_end_value() && previous != Token::Other {
                continue;
            }
            if self.is_word(at, "when") {
                self.lexemes[at].token = Token::When;
            } else if self.is_word(at, "do") {
                self.lexemes[at].token = Token::Do;
            }
        }
    }

    fn has_when(&self) -> bool {
        let is_rule = self.token(0) == Token::Accept
            || self.is_word(0, "initial")
            || self.is_word(0, "marked");
        is_rule && self.is_word_before_condition(1, "when")
    }

    /// Where `needs` stands between events and a condition.
    fn needs(&self) -> Option<usize> {
        if !self.token(0).can_start_value() {
            return None;
        }
        // After one of these words, `needs` may be a state or a variable.
        let heads = ["initial", "marked", "states", "var", "always"];
        let has_head = heads.iter().any(|head| self.is_word(0, head));
        let is_needs = |&at: &usize| {
            if at == 1 && has_head {
                return self.is_word_before_condition(at, "needs") && self.token(2) != Token::Minus;
            }
            self.is_word(at, "needs") && self.token(at - 1).can_end_value()
        };
        (1..self.lexemes.len()).find(is_needs)
    }
}
