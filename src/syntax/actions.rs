//! What the grammar's rules call to build the tree.

use super::ast::{Expr, ExprKind, LineKind, LocalizeOptions, Name, ParameterKind, Rule, State};
use super::formula::{self, Mistake};
use super::lexer::{Lexeme, Token};
use super::normalize;
use crate::diagnostics::{Code, Diagnostic, FileId, Span, enumerate};
use crate::limits;
use num_bigint::BigInt;
use std::ops::Range;

pub type ParseError = lalrpop_util::ParseError<usize, Token, std::convert::Infallible>;

pub struct Actions<'text> {
    pub text: &'text str,
    pub file: FileId,
    /// What the parser recovered from.
    pub errors: Vec<ParseError>,
    pub diagnostics: Vec<Diagnostic>,
    /// The grammar again, for an expression inside a string. `None` if it has reported a mistake.
    pub parse_atom: fn(&mut Actions, Range<usize>) -> Option<Expr>,
}

impl Actions<'_> {
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.file, start..end)
    }

    pub fn span_of(&self, lexeme: Lexeme) -> Span {
        Span::new(self.file, lexeme.range())
    }

    /// A call, or the formula of `ltl("…")`. No template takes text, so a model's own `ltl` is never meant.
    pub fn call(&mut self, callee: Expr, arguments: Vec<Expr>) -> ExprKind {
        match (&callee.kind, &arguments[..]) {
            (
                ExprKind::Name(name, _),
                [
                    Expr {
                        kind: ExprKind::Text(_),
                        span,
                        ..
                    },
                ],
            ) if name.text == "ltl" => self.formula(*span),
            _ => ExprKind::Call(Box::new(callee), arguments),
        }
    }

    fn formula(&mut self, string: Span) -> ExprKind {
        let Range { start, end } = string.range();
        let inside =
            self.text.ceil_char_boundary(start + 1)..self.text.floor_char_boundary(end - 1);
        match formula::parse(self.text, inside) {
            Ok((formula, atoms)) => {
                let parse_atom = self.parse_atom;
                let atoms: Vec<Option<Expr>> = atoms
                    .into_iter()
                    .map(|range| parse_atom(self, range))
                    .collect();
                let atoms: Option<Vec<Expr>> = atoms.into_iter().collect();
                atoms.map_or(ExprKind::Mistake, |atoms| {
                    ExprKind::Formula(Box::new(formula), atoms)
                })
            }
            Err(Mistake { at, message, help }) => {
                self.diagnostics.push(
                    Diagnostic::new(Code::Syntax, Span::new(self.file, at), message).help(help),
                );
                ExprKind::Mistake
            }
        }
    }

    pub fn syntax_error(&self, at: Lexeme, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::Syntax, self.span_of(at), message)
    }

    pub fn name(&mut self, start: usize, end: usize) -> Name {
        let written = &self.text[start..end];
        let span = self.span(start, end);
        let quoted = written
            .strip_prefix('`')
            .and_then(|rest| rest.strip_suffix('`'));
        if quoted == Some("") {
            let error = Diagnostic::new(Code::Syntax, span, "a name cannot be empty")
                .here("put the name between the backticks");
            self.diagnostics.push(error);
        }

        let text = match quoted {
            Some(inner) if inner.contains('`') => normalize(&inner.replace("``", "`")),
            _ => normalize(quoted.unwrap_or(written)),
        };
        Name {
            text,
            span,
            is_quoted: quoted.is_some(),
        }
    }

    pub fn string(&mut self, start: usize, end: usize) -> Name {
        let span = self.span(start, end);
        let mut characters = self.text[start..end].chars();
        // The quotes may be curly ones, which are longer than a byte.
        characters.next();
        characters.next_back();

        let mut text = String::new();
        while let Some(character) = characters.next() {
            if character == '\\' {
                let escaped = characters.next().unwrap_or(character);
                text.push(self.unescape(escaped, span));
            } else {
                text.push(character);
            }
        }
        Name {
            text,
            span,
            is_quoted: true,
        }
    }

    fn unescape(&mut self, escaped: char, string: Span) -> char {
        match escaped {
            'n' => '\n',
            't' => '\t',
            '"' | '\\' => escaped,
            _ => {
                let message = format!("`\\{escaped}` means nothing in a string");
                let error = Diagnostic::new(Code::Syntax, string, message)
                    .help(r#"the escapes are `\\`, `\"`, `\n` and `\t`; write paths with `/`"#);
                self.diagnostics.push(error);
                escaped
            }
        }
    }

    pub fn number(&mut self, start: usize, end: usize) -> BigInt {
        let digits = &self.text[start..end];
        if digits.len() > limits::INTEGER_DIGITS {
            let limit = limits::INTEGER_DIGITS;
            let message = format!("this number has more than {limit} digits");
            let error = Diagnostic::new(Code::TooLarge, self.span(start, end), message);
            self.diagnostics.push(error);
            return BigInt::from(1);
        }
        match digits.parse::<u64>() {
            Ok(small) => small.into(),
            Err(_) => digits.parse().unwrap_or_default(),
        }
    }

    pub fn number_expr(&mut self, start: usize, end: usize) -> Expr {
        let number = self.number(start, end);
        self.expr(start, end, ExprKind::Number(number))
    }

    pub fn expr(&mut self, start: usize, end: usize, mut kind: ExprKind) -> Expr {
        let span = self.span(start, end);
        let mut below = 0;
        kind.each_child(|child| below = below.max(child.depth));

        if is_fraction(&kind) {
            let error = Diagnostic::new(Code::Syntax, span, "expected a whole number")
                .help("there are no fractions");
            self.diagnostics.push(error);
            kind = ExprKind::Mistake;
        }
        // Only the first expression that is too deep is reported, not those around it.
        if below == limits::EXPRESSION_DEPTH {
            let message = format!("this expression is more than {below} operations deep");
            let error = Diagnostic::new(Code::TooLarge, span, message)
                .help("use a list, or name its parts with `let`");
            self.diagnostics.push(error);
        }
        if below >= limits::EXPRESSION_DEPTH {
            kind = ExprKind::Mistake;
        }
        Expr {
            kind,
            span,
            depth: below + 1,
        }
    }

    fn unexpected_word(&mut self, word: &Name, expected: &[&str]) {
        let message = format!(
            "expected {}, found `{}`",
            enumerate(expected, "or"),
            word.text
        );
        let error = Diagnostic::new(Code::Syntax, word.span, message)
            .suggest(&word.text, expected.iter().copied());
        self.diagnostics.push(error);
    }

    fn expect_word(&mut self, word: &Name, expected: &str) {
        if word.text != expected {
            self.unexpected_word(word, &[expected]);
        }
    }

    /// Hands `value` back, after checking the word in front of it.
    pub fn after_word<T>(&mut self, word: &Name, expected: &str, value: T) -> T {
        self.expect_word(word, expected);
        value
    }

    pub fn parameter_kind(&mut self, word: &Name) -> Option<ParameterKind> {
        let found = ParameterKind::ALL
            .iter()
            .find(|(name, _)| *name == word.text);
        if found.is_none() {
            self.unexpected_word(word, &ParameterKind::ALL.map(|(name, _)| name));
        }
        found.map(|(_, kind)| *kind)
    }

    /// Each option of `localize` is a pair of words.
    pub fn options(&mut self, pairs: Vec<(Name, Name)>) -> LocalizeOptions {
        let mut options = LocalizeOptions::default();
        for (first, second) in pairs {
            let span = first.span.to(second.span);
            match first.text.as_str() {
                "by" => {
                    self.expect_word(&second, "agent");
                    options.by_agent = true;
                }
                "with" => {
                    self.expect_word(&second, "marking");
                    options.with_marking = Some(span);
                }
                "as" => {
                    self.expect_word(&second, "conditions");
                    options.as_conditions = Some(span);
                }
                _ => self.unexpected_word(&first, &["by agent", "with marking", "as conditions"]),
            }
        }
        options
    }

    /// `initial`, `marked` or `states`, with no states for `none`.
    pub fn state_line(&mut self, word: &Name, states: Vec<State>) -> LineKind {
        match word.text.as_str() {
            "initial" => LineKind::Initial(states),
            "marked" => LineKind::Marked(states),
            "states" => LineKind::States(states),
            _ => {
                let heads = [
                    "initial", "marked", "states", "alphabet", "accept", "always",
                ];
                self.unexpected_word(word, &heads);
                LineKind::Mistake
            }
        }
    }

    /// `initial when` or `marked when`.
    pub fn when_line(&mut self, word: &Name, condition: Expr) -> LineKind {
        match word.text.as_str() {
            "initial" => LineKind::Rule(Rule::Initial, condition),
            "marked" => LineKind::Rule(Rule::Marked, condition),
            _ => {
                self.unexpected_word(word, &["initial", "marked", "accept"]);
                LineKind::Mistake
            }
        }
    }
}

/// `1.5` is read as the state 5 of the number 1.
fn is_fraction(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::StateAt(base, _) if matches!(base.kind, ExprKind::Number(_)))
}
