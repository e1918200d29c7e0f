//! What the grammar's rules call to build the tree.

use super::ast::{Expr, ExprKind, LineKind, LocalizeOptions, Name, ParameterKind, State};
use super::lexer::Token;
use super::normalize;
use crate::diagnostics::{Code, Diagnostic, FileId, Span, enumerate};
use crate::limits;
use num_bigint::BigInt;

pub type ParseError = lalrpop_util::ParseError<usize, Token, std::convert::Infallible>;

pub struct Actions<'text> {
    pub text: &'text str,
    pub file: FileId,
    /// What the parser recovered from.
    pub errors: Vec<ParseError>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Actions<'_> {
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.file, start..end)
    }

    pub fn name(&mut self, start: usize, end: usize) -> Name {
        let (written, span) = (&self.text[start..end], self.span(start, end));
        let Some(inner) = written
            .strip_prefix('`')
            .and_then(|rest| rest.strip_suffix('`'))
        else {
            return Name {
                text: normalize(written),
                span,
                is_quoted: false,
            };
        };
        if inner.is_empty() {
            self.diagnostics.push(
                Diagnostic::new(Code::Syntax, span, "a name cannot be empty")
                    .here("put the name between the backticks"),
            );
        }
        Name {
            text: normalize(&inner.replace("``", "`")),
            span,
            is_quoted: true,
        }
    }

    pub fn string(&mut self, start: usize, end: usize) -> Name {
        let (mut chars, mut text, span) = (
            self.text[start..end].chars(),
            String::new(),
            self.span(start, end),
        );
        let _quotes = (chars.next(), chars.next_back());
        while let Some(c) = chars.next() {
            text.push(match (c == '\\').then(|| chars.next().unwrap_or(c)) {
                None => c,
                Some('n') => '\n',
                Some('t') => '\t',
                Some(escaped @ ('"' | '\\')) => escaped,
                Some(other) => {
                    let error = Diagnostic::new(
                        Code::Syntax,
                        span,
                        format!("`\\{other}` means nothing in a string"),
                    );
                    self.diagnostics.push(error.help(
                        r#"the escapes are `\\`, `\"`, `\n` and `\t`; write paths with `/`"#,
                    ));
                    other
                }
            });
        }
        Name {
            text,
            span,
            is_quoted: true,
        }
    }

    pub fn number(&mut self, start: usize, end: usize) -> BigInt {
        if end - start > limits::INTEGER_DIGITS {
            let message = format!(
                "this number has more than {} digits",
                limits::INTEGER_DIGITS
            );
            self.diagnostics.push(Diagnostic::new(
                Code::TooLarge,
                self.span(start, end),
                message,
            ));
            return BigInt::from(1);
        }
        let digits = &self.text[start..end];
        digits
            .parse::<u64>()
            .map(BigInt::from)
            .or_else(|_| digits.parse())
            .unwrap_or_default()
    }

    pub fn number_expr(&mut self, start: usize, end: usize) -> Expr {
        let number = self.number(start, end);
        self.expr(start, end, ExprKind::Number(number))
    }

    pub fn expr(&mut self, start: usize, end: usize, kind: ExprKind) -> Expr {
        let deepest = |exprs: &[Expr]| exprs.iter().map(|expr| expr.depth).max().unwrap_or(0);
        let below = match &kind {
            ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Text(_)
            | ExprKind::Name(..)
            | ExprKind::Mistake => 0,
            ExprKind::Not(inner) | ExprKind::Negate(inner) | ExprKind::Member(inner, _) => {
                inner.depth
            }
            ExprKind::Binary(_, a, b) | ExprKind::StateAt(a, b) => a.depth.max(b.depth),
            ExprKind::Index(base, rest) | ExprKind::Call(base, rest) => {
                base.depth.max(deepest(rest))
            }
            ExprKind::List(elements) => deepest(elements),
            ExprKind::Comprehension(element, binders) => binders
                .each
                .iter()
                .map(|binder| &binder.1)
                .chain(&binders.filter)
                .fold(element.depth, |depth, expr| depth.max(expr.depth)),
        };
        let span = self.span(start, end);
        if matches!(&kind, ExprKind::StateAt(base, _) if matches!(base.kind, ExprKind::Number(_))) {
            self.diagnostics.push(
                Diagnostic::new(Code::Syntax, span, "expected a whole number")
                    .help("there are no fractions"),
            );
            return Expr {
                kind: ExprKind::Mistake,
                span,
                depth: 1,
            };
        }
        if below == limits::EXPRESSION_DEPTH {
            let message = format!(
                "this expression is more than {} operations deep",
                limits::EXPRESSION_DEPTH
            );
            self.diagnostics.push(
                Diagnostic::new(Code::TooLarge, span, message)
                    .help("use a list, or name its parts with `let`"),
            );
        }
        Expr {
            kind: if below < limits::EXPRESSION_DEPTH {
                kind
            } else {
                ExprKind::Mistake
            },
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
        self.diagnostics.push(
            Diagnostic::new(Code::Syntax, word.span, message)
                .suggest(&word.text, expected.iter().copied()),
        );
    }

    /// Hands `value` back, after checking the word in front of it.
    pub fn after_word<T>(&mut self, word: &Name, expected: &str, value: T) -> T {
        if word.text != expected {
            self.unexpected_word(word, &[expected]);
        }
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

    pub fn options(&mut self, words: Vec<(Name, Name)>) -> LocalizeOptions {
        let mut options = LocalizeOptions::default();
        for (first, second) in words {
            match first.text.as_str() {
                "by" => options.by_agent = self.after_word(&second, "agent", true),
                "with" => {
                    options.with_marking =
                        self.after_word(&second, "marking", Some(first.span.to(second.span)))
                }
                _ => self.unexpected_word(&first, &["by agent", "with marking"]),
            }
        }
        options
    }

    /// `initial`, `marked` or `states`, with no states for `none`.
    pub fn state_line(&mut self, word: &Name, mut states: Vec<State>) -> LineKind {
        match word.text.as_str() {
            "marked" => return LineKind::Marked(states),
            "states" => return LineKind::States(states),
            "initial" if states.len() <= 1 => return LineKind::Initial(states.pop()),
            "initial" => {
                let error = Diagnostic::new(
                    Code::Nondeterministic,
                    states[1].span,
                    "an automaton has only one initial state",
                );
                self.diagnostics
                    .push(error.here("a second one").help("keep one of them"));
            }
            _ => self.unexpected_word(word, &["initial", "marked", "states", "alphabet", "accept"]),
        }
        LineKind::Mistake
    }
}
