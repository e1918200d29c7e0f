//! A parse error in the user's words.

use super::actions::{Actions, ParseError};
use super::lexer::{KEYWORDS, Spanned, Token};
use crate::diagnostics::{Code, Diagnostic, closest, sentence, tick};

const OPERATORS: [&str; 18] = [
    "or", "and", "==", "!=", "<", "<=", ">", ">=", "||", "..", "+", "-", "*", "/", "%", ".", "[",
    "(",
];
const EXPRESSION_STARTS: [&str; 9] = [
    "name", "number", "string", "true", "false", "not", "-", "(", "[",
];

fn describe(expected: &[String]) -> String {
    let mut tokens: Vec<&str> = expected
        .iter()
        .map(|token| token.trim_matches('"'))
        .collect();
    if tokens.contains(&"const") {
        return "a declaration or a statement".into();
    }
    if tokens.contains(&"alphabet") {
        return "an edge such as `Idle -> Busy on start`, or a line such as `initial Idle`".into();
    }
    if tokens.contains(&"plant") {
        return "a clause, or `}`".into();
    }
    let mut phrases = Vec::new();
    if tokens.contains(&"true") {
        phrases.push(
            if tokens.contains(&"other") {
                "an event"
            } else {
                "an expression"
            }
            .to_owned(),
        );
        tokens.retain(|token| !EXPRESSION_STARTS.contains(token));
    } else if tokens.contains(&"number") && tokens.contains(&"name") {
        phrases.push("a state".into());
        tokens.retain(|token| !EXPRESSION_STARTS.contains(token));
    } else if tokens.contains(&"+") {
        tokens.retain(|token| !OPERATORS.contains(token));
    }
    let (ends, others): (Vec<&str>, Vec<&str>) = tokens.iter().partition(|&&token| token == "end");
    phrases.extend(
        others
            .iter()
            .filter(|&&token| token != "}" || ends.is_empty())
            .map(|&token| match token {
                "name" | "number" | "string" => format!("a {token}"),
                _ => tick(token),
            }),
    );
    if !ends.is_empty() || phrases.is_empty() {
        phrases.push("the end of the line".into());
    }
    sentence(phrases, "or")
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

/// `tokens` are those of the item in which the error is.
pub fn diagnose(cx: &Actions, error: ParseError, tokens: &[Spanned]) -> Diagnostic {
    let last = tokens.last().map_or(0, |token| token.2);
    let ((start, token, end), expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (token, expected),
        ParseError::UnrecognizedEof { expected, .. } => ((last, Token::End, last), expected),
        ParseError::ExtraToken { token } => (token, Vec::new()),
        ParseError::InvalidToken { location } => ((location, Token::End, location), Vec::new()),
    };
    let (written, span) = (&cx.text[start..end], cx.span(start, end));
    if token == Token::Invalid {
        let shown: String = written.chars().take(20).collect();
        return Diagnostic::new(
            Code::Syntax,
            span,
            format!("{} cannot be read here", tick(&shown)),
        )
        .help(mend(written));
    }
    let before = &tokens[..tokens.partition_point(|token| token.0 < start)];
    if let [(first, Token::Name, first_end)] = *before {
        let word = &cx.text[first..first_end];
        let unknown = Diagnostic::new(
            Code::Syntax,
            cx.span(first, first_end),
            format!(
                "expected a declaration or a statement, found {}",
                tick(word)
            ),
        );
        if let Some(keyword) = closest(word, KEYWORDS) {
            return unknown.help(format!("did you mean `{keyword}`?")).fix(
                format!("Change to {keyword}"),
                cx.span(first, first_end),
                keyword,
            );
        } else if token == Token::Name {
            return unknown
                .help("a line starts with a word such as `controllable`, `plant`, `spec`, `synthesize` or `print`");
        }
    }
    let found = if token == Token::End && written != ";" {
        "the end of the line".into()
    } else {
        tick(written)
    };
    let error = Diagnostic::new(
        Code::Syntax,
        span,
        format!("expected {}, found {found}", describe(&expected)),
    );
    let wants = |token: &str| {
        expected
            .iter()
            .any(|other| other.trim_matches('"') == token)
    };
    match token {
        Token::Spec if wants("plant") => error.help("list specs under `safety` or `liveness`"),
        _ if matches!(before, [(_, Token::Localize, _), _, _, ..]) && token == Token::OpenBrace => {
            error.help("`by agent` and `with marking` go after the block")
        }
        _ if matches!(before, [(_, Token::Plant | Token::Spec | Token::Buffer, _), _, (_, Token::OpenBracket, _)]) => {
            error.help("a family is declared as M[i in 1..N], and one member on its own between backticks: `M[1]`")
        }
        Token::Comma | Token::Minus if wants("->") => {
            error.help("an edge has one source, and is written `Idle -> Busy on start`")
        }
        Token::Else => error.help("`else` stands on the line of the closing brace: `} else {`"),
        Token::Assign if wants("==") => error.help("compare with `==`"),
        Token::Assign if before.len() == 1 => error.help("name a value with `let` or `const`"),
        Token::Star
            if before.last().is_some_and(|token| token.1 == Token::Slash) || cx.text[end..].starts_with('/') =>
        {
            error.help("a comment starts with `//`")
        }
        Token::Slash if cx.text[end..].starts_with('*') => error.help("a comment starts with `//`"),
        _ if wants("on") && !wants("none") && !wants("end") => {
            error.help("an edge names its events: `Idle -> Busy on start`")
        }
        _ if token.is_keyword() && wants("name") => {
            error.help(format!("`{written}` is a reserved word; as a name it needs backticks around it"))
        }
        Token::Name if wants(",") => {
            error.help("put a comma between the things in a list, and a line end or `;` between items")
        }
        _ => error,
    }
}
