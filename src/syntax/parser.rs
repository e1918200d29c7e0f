//! Cuts tokens into items, and hands each to the grammar.

use super::actions::Actions;
use super::ast::{Item, ItemKind, Name};
use super::lexer::{self, Spanned, Token};
use super::{expectation, grammar, other_tools};
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::limits;
use std::ops::Range;

/// A `// allow(code)` comment, and the item that it stands on.
#[derive(Clone, Debug)]
pub struct Allowance {
    pub code: Code,
    pub item: Span,
}

pub struct Parsed {
    pub items: Vec<Item>,
    pub diagnostics: Vec<Diagnostic>,
    pub allowances: Vec<Allowance>,
    /// Whether more lines could still complete the last item.
    pub is_unfinished: bool,
}

/// Parses `text[range]`.
pub fn parse(text: &str, range: Range<usize>, file: FileId) -> Parsed {
    let mut cx = Actions {
        text,
        file,
        errors: Vec::new(),
        diagnostics: Vec::new(),
    };
    let mut tokens = lexer::tokens(text, range);
    let comments: Vec<Spanned> = tokens
        .extract_if(.., |token| token.1 == Token::Comment)
        .collect();
    let mut is_unfinished = join_lines(text, &mut tokens);
    let (mut items, mut rest) = (Vec::new(), &tokens[..]);
    while let Some(first) = rest.iter().position(|token| token.1 != Token::End) {
        let extent = measure(&rest[first..]);
        let (own, after) = rest[first..].split_at(extent.len);
        let before = cx.diagnostics.len();
        is_unfinished |= extent.unclosed.is_some() && after.is_empty();
        let kind = parse_item(&mut cx, own, &extent)
            .unwrap_or_else(|| ItemKind::Mistake(intended_names(&mut cx, own)));
        cx.diagnostics[before..].sort_by_key(Diagnostic::span);
        let end = own
            .iter()
            .rfind(|token| token.1 != Token::End)
            .map_or(own[0].2, |token| token.2);
        items.push(Item {
            kind,
            span: cx.span(own[0].0, end),
        });
        rest = after;
    }
    let allowances = allowances(&mut cx, &comments, &items);
    Parsed {
        items,
        diagnostics: cx.diagnostics,
        allowances,
        is_unfinished,
    }
}

/// Removes the line ends after a comma, and those between brackets that are closed. A bracket that is never closed
/// must not swallow the rest of the file. Returns whether the text ends where a line would go on.
fn join_lines(text: &str, tokens: &mut Vec<Spanned>) -> bool {
    let (mut open, mut change) = (Vec::new(), vec![0i32; tokens.len()]);
    for (at, &(_, token, _)) in tokens.iter().enumerate() {
        match token {
            Token::OpenParen | Token::OpenBracket => open.push(at),
            Token::CloseParen | Token::CloseBracket => open
                .pop()
                .into_iter()
                .for_each(|start| (change[start], change[at]) = (1, -1)),
            Token::OpenBrace | Token::CloseBrace | Token::Arrow => open.clear(),
            _ if starts_item(&tokens[at..])
                && tokens[..at].last().is_some_and(|last| last.1 == Token::End) =>
            {
                open.clear()
            }
            _ => {}
        }
    }
    let (mut kept, mut depth) = (Vec::<Spanned>::with_capacity(tokens.len()), 0);
    for (at, &(start, token, end)) in tokens.iter().enumerate() {
        depth += change[at];
        let follows_comma = kept.last().is_some_and(|last| last.1 == Token::Comma)
            && !starts_item(&tokens[at + 1..]);
        if token != Token::End || &text[start..end] == ";" || (depth == 0 && !follows_comma) {
            kept.push((start, token, end));
        }
    }
    *tokens = kept;
    !open.is_empty() || tokens.last().is_some_and(|last| last.1 == Token::Comma)
}

/// Whether these tokens begin a declaration, which cannot be inside another.
pub fn starts_item(tokens: &[Spanned]) -> bool {
    match tokens {
        [(_, first, _), (_, Token::Name | Token::Buffer, _), ..] if first.declares() => true,
        [(_, Token::Import, _), (_, Token::String, _), ..] => true,
        // `plant` also begins a clause, which has no brace, `=` or `buffer`; so does `spec`, by a common slip.
        [(_, Token::Plant | Token::Spec, _), rest @ ..] => {
            let mut line = rest.iter().map(|token| token.1).take_while(|token| {
                !matches!(
                    token,
                    Token::End | Token::CloseBrace | Token::Plant | Token::Spec
                )
            });
            line.any(|token| matches!(token, Token::OpenBrace | Token::Assign | Token::Buffer))
        }
        _ => false,
    }
}

/// How far an item goes.
struct Extent {
    len: usize,
    unclosed: Option<Spanned>,
    too_deep: Option<Spanned>,
}

fn measure(tokens: &[Spanned]) -> Extent {
    let (mut braces, mut depth, mut too_deep) = (Vec::new(), 0usize, None);
    for (at, &token) in tokens.iter().enumerate() {
        depth = (depth + usize::from(token.1.is_opening()))
            .saturating_sub(usize::from(token.1.is_closing()));
        too_deep = too_deep.or((depth > limits::NESTING).then_some(token));
        match token.1 {
            Token::OpenBrace => braces.push(token),
            Token::CloseBrace => _ = braces.pop(),
            Token::End
                if starts_item(&tokens[at + 1..])
                    || (braces.is_empty() && !goes_on(&tokens[at + 1..])) =>
            {
                return Extent {
                    len: at,
                    unclosed: braces.pop(),
                    too_deep,
                };
            }
            Token::End => depth = braces.len(),
            _ => {}
        }
    }
    Extent {
        len: tokens.len(),
        unclosed: braces.pop(),
        too_deep,
    }
}

/// A brace on a line of its own is a mistake in the item before it, not another item.
fn goes_on(next: &[Spanned]) -> bool {
    matches!(next.first(), Some((_, Token::OpenBrace, _)))
}

fn parse_item(cx: &mut Actions, tokens: &[Spanned], extent: &Extent) -> Option<ItemKind> {
    if let Some((start, _, end)) = extent.too_deep {
        let message = format!("brackets are nested more than {} deep", limits::NESTING);
        cx.diagnostics.push(
            Diagnostic::new(Code::TooLarge, cx.span(start, end), message)
                .help("name the inner parts with `let`"),
        );
        return None;
    }
    if let Some((start, _, end)) = extent.unclosed {
        let error = Diagnostic::new(
            Code::Syntax,
            cx.span(start, end),
            "expected `}` to close this block",
        );
        cx.diagnostics.push(
            error
                .here("never closed")
                .help("add `}` after the block's last line"),
        );
        return None;
    }
    let result = grammar::ItemParser::new().parse(cx, tokens.iter().copied());
    let kind = result.map_err(|error| cx.errors.push(error)).ok();
    // What follows a mistake on its line is most likely the same mistake.
    let mut reported_until = 0;
    for error in std::mem::take(&mut cx.errors) {
        let diagnostic = expectation::diagnose(cx, error, tokens);
        let diagnostic = other_tools::with_desloc_statement(diagnostic, cx.text, tokens);
        let start = diagnostic.span().start as usize;
        if start >= reported_until {
            reported_until = cx.text[start..]
                .find(['\n', ';'])
                .map_or(usize::MAX, |at| start + at + 1);
            cx.diagnostics.push(diagnostic);
        }
    }
    kind
}

/// The names that a broken item may declare, so that their uses raise no further errors.
fn intended_names(cx: &mut Actions, tokens: &[Spanned]) -> Vec<Name> {
    let head = tokens
        .iter()
        .position(|token| matches!(token.1, Token::End | Token::OpenBrace | Token::Assign))
        .unwrap_or(tokens.len());
    let lets = tokens[head..]
        .windows(2)
        .filter(|pair| pair[0].1 == Token::Let)
        .map(|pair| &pair[1]);
    let is_statement = matches!(tokens[0].1, Token::Assert | Token::Print | Token::Export);
    let names = tokens[..head]
        .iter()
        .chain(lets)
        .filter(|token| token.1 == Token::Name && !is_statement);
    names.map(|&(start, _, end)| cx.name(start, end)).collect()
}

/// A comment is on the item in whose lines it stands, or else on the next one.
fn allowances(cx: &mut Actions, comments: &[Spanned], items: &[Item]) -> Vec<Allowance> {
    let mut found = Vec::new();
    for &(start, _, end) in comments {
        let Some((list, _)) = cx.text[start + 2..end]
            .trim_start()
            .strip_prefix("allow(")
            .and_then(|rest| rest.split_once(')'))
        else {
            continue;
        };
        let line_start = cx.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let first = items.partition_point(|item| item.span.end as usize <= line_start);
        let count = items[first..]
            .partition_point(|item| (item.span.start as usize) < start)
            .max(1);
        for name in list.split(',').map(str::trim) {
            match Code::from_name(name).filter(|code| code.is_remark()) {
                Some(code) => {
                    found.extend(items[first..].iter().take(count).map(|item| Allowance {
                        code,
                        item: item.span,
                    }))
                }
                None => {
                    let at = start + cx.text[start..end].find(name).unwrap_or(0);
                    let warning = Diagnostic::new(
                        Code::IgnoredOption,
                        cx.span(at, at + name.len()),
                        format!("there is no warning called `{name}`"),
                    );
                    let known = Code::ALL
                        .iter()
                        .filter(|code| code.is_remark())
                        .map(|code| code.name());
                    let help = crate::diagnostics::closest(name, known)
                        .map(|code| format!("did you mean `{code}`?"));
                    cx.diagnostics.push(
                        warning.help(
                            help.unwrap_or_else(|| "`desloc explain` lists the codes".into()),
                        ),
                    );
                }
            }
        }
    }
    found
}
