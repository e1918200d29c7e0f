//! A parse error in the user's words.

use super::actions::{Actions, ParseError};
use super::lexer::{KEYWORDS, Lexeme, Token};
use crate::diagnostics::{Diagnostic, closest, sentence, tick};

const OPERATORS: [&str; 18] = [
    "or", "and", "==", "!=", "<", "<=", ">", ">=", "||", "..", "+", "-", "*", "/", "%", ".", "[",
    "(",
];
const EXPRESSION_STARTS: [&str; 9] = [
    "name", "number", "string", "true", "false", "not", "-", "(", "[",
];
/// The characters of unreadable text that an error quotes.
const UNREADABLE_SHOWN: usize = 20;

/// Where the parser stopped.
struct Failure<'a> {
    cx: &'a Actions<'a>,
    found: Lexeme,
    /// The terminals of the grammar that could have stood there.
    expected: Vec<&'a str>,
    /// The tokens of the item up to there.
    before: &'a [Lexeme],
}

/// `lexemes` are those of the item in which the error is.
pub fn diagnose(cx: &Actions, error: ParseError, lexemes: &[Lexeme]) -> Diagnostic {
    let last = lexemes.last().map_or(0, |lexeme| lexeme.range().end);
    let ((start, token, end), expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (token, expected),
        ParseError::UnrecognizedEof { expected, .. } => ((last, Token::End, last), expected),
        ParseError::ExtraToken { token } => (token, Vec::new()),
        ParseError::InvalidToken { location } => ((location, Token::End, location), Vec::new()),
    };
    let found = Lexeme::new(token, start..end);
    let failure = Failure {
        cx,
        found,
        expected: expected.iter().map(|one| one.trim_matches('"')).collect(),
        before: &lexemes[..lexemes.partition_point(|lexeme| lexeme.start < found.start)],
    };
    if token == Token::Invalid {
        return failure.unreadable();
    }
    let of_a_word = failure.unknown_item().or_else(|| failure.misspelt_word());
    of_a_word.unwrap_or_else(|| failure.unexpected())
}

impl Failure<'_> {
    fn written(&self) -> &str {
        self.found.text(self.cx.text)
    }

    fn wants(&self, terminal: &str) -> bool {
        self.expected.contains(&terminal)
    }

    fn unreadable(&self) -> Diagnostic {
        let shown: String = self.written().chars().take(UNREADABLE_SHOWN).collect();
        let message = format!("{} cannot be read here", tick(&shown));
        self.cx
            .syntax_error(self.found, message)
            .help(mend(self.written()))
    }

    /// An item that opens with a name, and is no expression.
    fn unknown_item(&self) -> Option<Diagnostic> {
        let [
            first @ Lexeme {
                token: Token::Name, ..
            },
        ] = *self.before
        else {
            return None;
        };
        let word = first.text(self.cx.text);
        let message = format!(
            "expected a declaration or a statement, found {}",
            tick(word)
        );
        let error = self.cx.syntax_error(first, message);

        if ["var", "always"].contains(&word) || self.written() == "needs" {
            return Some(error.help("this line belongs inside a `plant`, `spec` or `template`"));
        }
        if let Some(keyword) = closest(word, KEYWORDS) {
            return Some(with_correction(error, keyword));
        }
        let help = "a line starts with a word such as `controllable`, `plant`, `spec`, \
                    `synthesize` or `print`";
        (self.found.token == Token::Name).then(|| error.help(help))
    }

    /// A line of a body that would have been read in another way with a word spelt right.
    fn misspelt_word(&self) -> Option<Diagnostic> {
        let is_boundary = |lexeme: &Lexeme| matches!(lexeme.token, Token::End | Token::OpenBrace);
        let line = &self.before[self.before.iter().rposition(is_boundary)? + 1..];
        let is_edge = line.iter().any(|lexeme| lexeme.token == Token::Arrow);
        let (suspect, words): (Lexeme, &[&str]) = match line {
            _ if is_edge && self.wants("when") => (self.found, &["when"]),
            _ if is_edge => return None,
            [first, second]
                if ["initial", "marked", "accept"].contains(&first.text(self.cx.text)) =>
            {
                (*second, &["when"])
            }
            [_, second] if closest(second.text(self.cx.text), ["needs"]).is_some() => {
                (*second, &["needs"])
            }
            [first, _, ..] => (*first, &["always", "var"]),
            _ => return None,
        };

        let written = suspect.text(self.cx.text);
        let meant = closest(written, words.iter().copied())?;
        let error = self.cx.syntax_error(
            suspect,
            format!("expected `{meant}`, found {}", tick(written)),
        );
        (suspect.token == Token::Name).then(|| with_correction(error, meant))
    }

    fn unexpected(&self) -> Diagnostic {
        let found = if self.found.is_line_end(self.cx.text) {
            "the end of the line".into()
        } else {
            tick(self.written())
        };
        let message = format!(
            "expected {}, found {found}",
            describe(self.expected.clone())
        );
        let mut error = self.cx.syntax_error(self.found, message);
        let advice = self.advice_on_head().or_else(|| self.advice());
        error.help = advice.map(String::from).or_else(|| self.advice_on_name());
        error
    }

    /// For a mistake in how a declaration opens.
    fn advice_on_head(&self) -> Option<&'static str> {
        let head: Vec<Token> = self
            .before
            .iter()
            .take(4)
            .map(|lexeme| lexeme.token)
            .collect();
        match head[..] {
            [Token::Localize, _, _, ..] if self.found.token == Token::OpenBrace => {
                Some("`by agent`, `with marking` and `as conditions` go after the block")
            }
            [
                Token::Plant | Token::Spec | Token::Buffer,
                _,
                Token::OpenBracket,
            ] => Some(
                "a family is declared as M[i in 1..N], \
                 and one member on its own between backticks: `M[1]`",
            ),
            [_] if self.found.token == Token::Assign && !self.wants("==") => {
                Some("name a value with `let` or `const`")
            }
            _ => None,
        }
    }

    fn advice(&self) -> Option<&'static str> {
        let previous = self.before.last().map(|lexeme| lexeme.token);
        let rest = &self.cx.text[self.found.range().end..];
        let lacks_events = self.wants("on") && !self.wants("none") && !self.wants("end");
        Some(match self.found.token {
            Token::Spec if self.wants("plant") => "list specs under `safety` or `liveness`",
            Token::Minus if self.wants("->") => "an edge is written `Idle -> Busy on start`",
            Token::Comma if lacks_events => "an edge may have several sources, but has one target",
            Token::Else => "`else` stands on the line of the closing brace: `} else {`",
            Token::Assign if self.wants("==") => "compare with `==`",
            Token::Star if previous == Some(Token::Slash) || rest.starts_with('/') => {
                "a comment starts with `//`"
            }
            Token::Slash if rest.starts_with('*') => "a comment starts with `//`",
            Token::If if self.wants("when") => "a guard is written `when level > 0`",
            Token::When => "an edge has one `when`, which stands before `do`",
            Token::Do => "an edge has one `do`; put commas between its assignments",
            _ if self.is_in(Token::Do)
                && (self.wants("=") || self.found.token == Token::Assign) =>
            {
                "an assignment is written `level = level + 1`"
            }
            _ if self.is_in(Token::Var) && self.wants("in") => {
                "a variable is declared as `var level in 0..5 = 0`"
            }
            _ if lacks_events => "an edge names its events: `Idle -> Busy on start`",
            _ => return None,
        })
    }

    /// Whether the token stands earlier on the line.
    fn is_in(&self, token: Token) -> bool {
        let earlier = self.before.iter().rev().map(|lexeme| lexeme.token);
        earlier
            .take_while(|&one| one != Token::End)
            .any(|one| one == token)
    }

    fn advice_on_name(&self) -> Option<String> {
        if self.found.token.is_keyword() && self.wants("name") {
            let word = self.written();
            return Some(format!(
                "`{word}` is a reserved word; as a name it needs backticks around it"
            ));
        }
        let help = "put a comma between the things in a list, and a line end or `;` between items";
        (self.found.token == Token::Name && self.wants(",")).then(|| help.into())
    }
}

fn with_correction(error: Diagnostic, word: &str) -> Diagnostic {
    let span = error.span();
    error
        .help(format!("did you mean `{word}`?"))
        .fix(format!("Change to {word}"), span, word)
}

/// What the terminals have in common, such as "an expression or `]`".
fn describe(mut terminals: Vec<&str>) -> String {
    if terminals.contains(&"const") {
        return "a declaration or a statement".into();
    }
    if terminals.contains(&"alphabet") {
        return "an edge such as `Idle -> Busy on start`, or a line such as `initial Idle`".into();
    }
    if terminals.contains(&"plant") {
        return "a clause, or `}`".into();
    }

    let mut phrases = Vec::new();
    if let Some(operand) = operand(&terminals) {
        phrases.push(operand.to_owned());
        terminals.retain(|terminal| !EXPRESSION_STARTS.contains(terminal));
    } else if terminals.contains(&"+") {
        terminals.retain(|terminal| !OPERATORS.contains(terminal));
    }

    let may_end = terminals.contains(&"end");
    for terminal in terminals {
        match terminal {
            "end" | "}" if may_end => {}
            "name" | "number" | "string" => phrases.push(format!("a {terminal}")),
            _ => phrases.push(tick(terminal)),
        }
    }
    if may_end || phrases.is_empty() {
        phrases.push("the end of the line".into());
    }
    sentence(phrases, "or")
}

/// The kind of operand that starts with these terminals, if any does.
fn operand(terminals: &[&str]) -> Option<&'static str> {
    let has = |terminal| terminals.contains(&terminal);
    if has("true") {
        return Some(if has("other") {
            "an event"
        } else {
            "an expression"
        });
    }
    (has("number") && has("name")).then_some("a state")
}

/// What to do about text that is no token at all.
fn mend(written: &str) -> String {
    match written.chars().next().unwrap_or(' ') {
        '"' | '“' | '„' => "close the string with `\"` on the same line".into(),
        '`' => "close the name with a backtick on the same line".into(),
        '\'' | '‘' | '’' | '”' | '«' | '»' => {
            "strings stand between straight double quotes: \"text\"".into()
        }
        '#' => "a comment starts with `//`".into(),
        '–' | '—' | '‐' | '‑' => "write a plain `-`, or `->` for an edge".into(),
        '…' => "write a range as `1..N`".into(),
        '&' | '∧' => "write `and`".into(),
        '|' | '∨' => "write `or`, or `||` for the synchronous product".into(),
        '!' | '¬' => "write `not`".into(),
        '∈' => "write `in`".into(),
        '⇒' | '↦' | '➔' => "write an edge with `->`".into(),
        other => {
            format!(
                "remove the character U+{:04X}, or put a name that holds it between backticks",
                u32::from(other)
            )
        }
    }
}
