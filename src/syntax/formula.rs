//! The formula inside `ltl("…")`. Its operators bind as in Spot, and its atoms are expressions.

use crate::ltl::{Binary, Formula, Unary};
use std::ops::Range;

/// The later stages recurse over a formula, so its operators are limited.
const MOST_OPERATORS: usize = 600;

const STACK_RESERVE: usize = 64 << 10;
const STACK_SEGMENT: usize = 1 << 20;

/// The operators by how tightly they bind, the loosest first, and whether they group to the right.
const LEVELS: [(&[(&str, Binary)], bool); 4] = [
    (
        &[("->", Binary::Implies), ("<->", Binary::Equivalent)],
        true,
    ),
    (
        &[("||", Binary::Or), ("|", Binary::Or), ("or", Binary::Or)],
        false,
    ),
    (
        &[
            ("&&", Binary::And),
            ("&", Binary::And),
            ("and", Binary::And),
        ],
        false,
    ),
    (
        &[
            ("U", Binary::Until),
            ("W", Binary::WeakUntil),
            ("R", Binary::Release),
        ],
        true,
    ),
];

pub struct Mistake {
    pub at: Range<usize>,
    pub message: String,
    pub help: &'static str,
}

/// The formula in `text[range]`, and where the expression of each of its atoms is.
pub fn parse(text: &str, range: Range<usize>) -> Result<(Formula, Vec<Range<usize>>), Mistake> {
    let mut parser = Parser {
        text: &text[..range.end],
        at: range.start,
        atoms: Vec::new(),
        operators: 0,
    };
    let formula = parser.binary(0)?;
    if !parser.rest().is_empty() {
        let help = "the operators between formulas are `&`, `|`, `->`, `<->`, `U`, `W` and `R`; a comparison goes in braces";
        return Err(parser.expected("an operator", help));
    }
    Ok((formula, parser.atoms))
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    atoms: Vec<Range<usize>>,
    operators: usize,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// The word that comes next. One that is followed by a dot or an index is a name, and no operator.
    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let after = rest.trim_start_matches(is_in_word);
        if after.starts_with(['.', '[']) {
            ""
        } else {
            &rest[..rest.len() - after.len()]
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = if token.starts_with(is_in_word) {
            self.word() == token
        } else {
            self.rest().starts_with(token)
        };
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn expected(&mut self, what: &str, help: &'static str) -> Mistake {
        let rest = self.rest();
        let length = self
            .word()
            .len()
            .max(rest.chars().next().map_or(0, char::len_utf8));
        let found = if rest.is_empty() {
            "the end of the formula".into()
        } else {
            format!("`{}`", &rest[..length])
        };
        Mistake {
            at: self.at..self.at + length.max(1),
            message: format!("expected {what}, found {found}"),
            help,
        }
    }

    fn count_operator(&mut self) -> Result<(), Mistake> {
        self.operators += 1;
        if self.operators <= MOST_OPERATORS {
            return Ok(());
        }
        let message = format!("the formula has more than {MOST_OPERATORS} operators and brackets");
        Err(Mistake {
            at: self.at - 1..self.at,
            message,
            help: "split it into several specs",
        })
    }

    fn binary(&mut self, level: usize) -> Result<Formula, Mistake> {
        let Some(&(operators, groups_right)) = LEVELS.get(level) else {
            return stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || self.unary());
        };
        let mut left = self.binary(level + 1)?;
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.eat(token)) {
            self.count_operator()?;
            let right = self.binary(if groups_right { level } else { level + 1 })?;
            left = Formula::Binary(operator, Box::new(left), Box::new(right));
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Formula, Mistake> {
        // `GF` is two operators, and `Gate` is a name.
        let word = self.word();
        let operator = match word
            .chars()
            .next()
            .filter(|_| word.chars().all(|c| "GFX".contains(c)))
        {
            Some(letter) => {
                self.at += 1;
                match letter {
                    'G' => Unary::Globally,
                    'F' => Unary::Finally,
                    _ => Unary::Next,
                }
            }
            None if self.eat("!") || self.eat("not") => Unary::Not,
            None => return self.primary(),
        };
        self.count_operator()?;
        Ok(Formula::Unary(
            operator,
            Box::new(self.binary(LEVELS.len())?),
        ))
    }

    fn primary(&mut self) -> Result<Formula, Mistake> {
        for (word, holds) in [("true", true), ("false", false), ("1", true), ("0", false)] {
            if self.eat(word) {
                return Ok(Formula::Constant(holds));
            }
        }
        if self.eat("(") {
            self.count_operator()?;
            let inner = self.binary(0)?;
            return match self.eat(")") {
                true => Ok(inner),
                false => Err(self.expected(
                    "an operator or `)`",
                    "close the bracket; a comparison goes in braces, as in `{Tank.level > 2}`",
                )),
            };
        }

        let start = self.at;
        let is_operator = LEVELS
            .iter()
            .flat_map(|(operators, _)| *operators)
            .any(|(token, _)| *token == self.word());
        if self.rest().starts_with('{') {
            self.skip_enclosed('{', '}')?;
            self.atoms.push(start + 1..self.at - 1);
        } else if self.rest().starts_with(|c| is_in_word(c) || c == '`') && !is_operator {
            self.skip_name()?;
            self.atoms.push(start..self.at);
        } else {
            return Err(self.expected(
                "a formula",
                "write an event, a state, a condition in braces, or one of `G`, `F`, `X` and `!`",
            ));
        }
        Ok(Formula::Atom(self.atoms.len() - 1))
    }

    /// A name with its indices and members.
    fn skip_name(&mut self) -> Result<(), Mistake> {
        loop {
            let rest = &self.text[self.at..];
            match rest.chars().next() {
                Some('`') => self.skip_enclosed('`', '`')?,
                Some('[') => self.skip_enclosed('[', ']')?,
                Some('(') if self.text[..self.at].ends_with('.') => self.skip_enclosed('(', ')')?,
                Some(c) if is_in_word(c) || c == '.' => self.at += c.len_utf8(),
                _ => return Ok(()),
            }
        }
    }

    fn skip_enclosed(&mut self, open: char, close: char) -> Result<(), Mistake> {
        let mut depth = 1;
        for (offset, c) in self.text[self.at..].char_indices().skip(1) {
            depth += if c == close { -1 } else { i32::from(c == open) };
            if depth == 0 {
                self.at += offset + 1;
                return Ok(());
            }
        }
        Err(Mistake {
            at: self.at..self.at + 1,
            message: format!("expected {close} to close this"),
            help: "close it before the formula ends",
        })
    }
}
