//! Cuts tokens into items, and hands each to the grammar.

use super::actions::Actions;
use super::allowances::{Allowance, allowances};
use super::ast::Expr;
use super::ast::Line;
use super::ast::LineKind;
use super::ast::{Item, ItemKind, Name};
use super::lexer::{self, Lexeme, Token};
use super::lines::{Extent, join_lines, measure};
use super::soft_words::find_soft_words;
use super::tables;
use super::{expectation, grammar, other_tools};
use crate::diagnostics::{Code, Diagnostic, FileId};
use crate::limits;
use std::ops::Range;

pub struct Parsed {
    pub items: Vec<Item>,
    pub diagnostics: Vec<Diagnostic>,
    pub allowances: Vec<Allowance>,
    /// Whether more lines could still complete the last item.
    pub is_unfinished: bool,
}

/// Which mentions of a state or an event the tree has, in a long run of plain edges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mentions {
    First,
    /// An editor has to find them all.
    All,
}

/// Parses `text[range]`.
pub fn parse(text: &str, range: Range<usize>, file: FileId) -> Parsed {
    parse_keeping(Mentions::First, text, range, file)
}

pub fn parse_keeping(mentions: Mentions, text: &str, range: Range<usize>, file: FileId) -> Parsed {
    let mut cx = Actions {
        text,
        file,
        errors: Vec::new(),
        diagnostics: Vec::new(),
        parse_atom,
    };
    let mut lexemes = lexer::tokens(text, range);
    let is_comment = |lexeme: &mut Lexeme| lexeme.token == Token::Comment;
    let comments: Vec<Lexeme> = lexemes.extract_if(.., is_comment).collect();
    let mut is_unfinished = join_lines(text, &mut lexemes);
    find_soft_words(text, &mut lexemes);

    let mut items = Vec::new();
    let mut rest = &lexemes[..];
    while let Some(first) = rest.iter().position(|lexeme| lexeme.token != Token::End) {
        let extent = measure(&rest[first..]);
        let (own, after) = rest[first..].split_at(extent.len);
        items.push(item(&mut cx, own, &extent, mentions));
        is_unfinished |= extent.unclosed.is_some() && after.is_empty();
        rest = after;
    }

    // An allowance is about the item after it.
    let is_last = |comment: &&Lexeme| {
        items.last().is_none_or(|item| {
            comment.start >= item.span.end
                && text[item.span.end as usize..comment.start as usize].contains(['\n', '\r'])
        })
    };
    is_unfinished |= comments
        .iter()
        .filter(is_last)
        .any(|comment| text[comment.range()].contains("allow("));
    let allowances = allowances(&mut cx, &comments, &items);
    Parsed {
        items,
        diagnostics: cx.diagnostics,
        allowances,
        is_unfinished,
    }
}

fn item(cx: &mut Actions, lexemes: &[Lexeme], extent: &Extent, mentions: Mentions) -> Item {
    let earlier = cx.diagnostics.len();
    let kind = match bracket_error(cx, extent) {
        Some(error) => {
            cx.diagnostics.push(error);
            None
        }
        None if mentions == Mentions::All => run_grammar(cx, lexemes),
        None => {
            let (others, tables) = tables::take_out(cx, lexemes);
            let mut kind = run_grammar(cx, &others);
            if let Some(kind) = &mut kind {
                tables::put_back(kind, tables);
            }
            kind
        }
    };
    let kind = kind.unwrap_or_else(|| ItemKind::Mistake(intended_names(cx, lexemes)));
    cx.diagnostics[earlier..].sort_by_key(Diagnostic::span);

    let first = lexemes[0];
    let last = lexemes.iter().rfind(|lexeme| lexeme.token != Token::End);
    let span = cx.span_of(first).to(cx.span_of(*last.unwrap_or(&first)));
    Item { kind, span }
}

fn bracket_error(cx: &Actions, extent: &Extent) -> Option<Diagnostic> {
    if let Some(bracket) = extent.too_deep {
        let message = format!("brackets are nested more than {} deep", limits::NESTING);
        let error = Diagnostic::new(Code::TooLarge, cx.span_of(bracket), message);
        return Some(error.help("name the inner parts with `let`"));
    }
    let error = cx
        .syntax_error(extent.unclosed?, "expected `}` to close this block")
        .here("never closed")
        .help("add `}` after the block's last line");
    Some(error)
}

fn run_grammar(cx: &mut Actions, lexemes: &[Lexeme]) -> Option<ItemKind> {
    let triples = lexemes
        .iter()
        .map(|lexeme| (lexeme.start as usize, lexeme.token, lexeme.end as usize));
    let result = grammar::ItemParser::new().parse(cx, triples);
    let kind = result.map_err(|error| cx.errors.push(error)).ok();

    // What follows a mistake on its line is most likely the same mistake.
    let mut reported_until = 0;
    for error in std::mem::take(&mut cx.errors) {
        let diagnostic = expectation::diagnose(cx, error, lexemes);
        let diagnostic = other_tools::with_desloc_statement(diagnostic, cx.text, lexemes);
        let start = diagnostic.span().range().start;
        if start >= reported_until {
            let line_end = cx.text[start..].find(['\n', ';']);
            reported_until = line_end.map_or(usize::MAX, |at| start + at + 1);
            cx.diagnostics.push(diagnostic);
        }
    }
    kind
}

/// The expression in `range`, which is inside a string. It is read as the claim of an `assert`.
fn parse_atom(outer: &mut Actions, range: Range<usize>) -> Option<Expr> {
    let unescaped = with_bare_quotes(outer.text, range.clone());
    let mut cx = Actions {
        text: unescaped.as_deref().unwrap_or(outer.text),
        errors: Vec::new(),
        diagnostics: Vec::new(),
        ..*outer
    };
    let mark = |token, at: usize| Lexeme {
        token,
        start: at as u32,
        end: at as u32,
    };
    let mut lexemes = vec![mark(Token::Assert, range.start)];
    lexemes.extend(lexer::tokens(cx.text, range.clone()));
    let kind = run_grammar(&mut cx, &lexemes);
    let is_sound = cx.diagnostics.is_empty();
    outer.diagnostics.append(&mut cx.diagnostics);
    match kind? {
        ItemKind::Statement(Line {
            kind: LineKind::Assert(expr),
            ..
        }) if is_sound => Some(expr),
        _ => None,
    }
}

/// The text with the escaped quotes of `range` as bare ones, and all else where it was. `None` if there are none.
fn with_bare_quotes(text: &str, range: Range<usize>) -> Option<String> {
    let escaped = text[range.clone()]
        .match_indices("\\\"")
        .map(|(at, _)| range.start + at);
    let mut changed: Option<String> = None;
    for (at, bare) in escaped.zip([" \"", "\" "].into_iter().cycle()) {
        changed
            .get_or_insert_with(|| text.into())
            .replace_range(at..at + 2, bare);
    }
    changed
}

/// The names that a broken item may declare, so that their uses raise no further errors.
fn intended_names(cx: &mut Actions, lexemes: &[Lexeme]) -> Vec<Name> {
    if matches!(
        lexemes[0].token,
        Token::Assert | Token::Print | Token::Export
    ) {
        return Vec::new();
    }
    let ends_head =
        |lexeme: &Lexeme| matches!(lexeme.token, Token::End | Token::OpenBrace | Token::Assign);
    let head_length = lexemes.iter().position(ends_head).unwrap_or(lexemes.len());
    let (head, body) = lexemes.split_at(head_length);

    // A block that is never closed has swallowed the `let`s after it.
    let lets = body.windows(2).filter(|pair| pair[0].token == Token::Let);
    let candidates = head.iter().chain(lets.map(|pair| &pair[1]));
    candidates
        .filter(|lexeme| lexeme.token == Token::Name)
        .map(|lexeme| cx.name(lexeme.start as usize, lexeme.end as usize))
        .collect()
}
