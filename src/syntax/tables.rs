//! Takes long runs of plain edges out of a body before the grammar sees them.
//!
//! A generated model may have millions, and a tree for each would be thirty times the size of its
//! line. Only what cannot be a mistake is taken: names and numbers, with numbers for indices.

use super::actions::Actions;
use super::ast::{
    Definition, Expr, ExprKind, Indexed, ItemKind, Line, LineKind, Row, State, StateKind, Table,
    Target,
};
use super::lexer::{Lexeme, Token};
use crate::span::Span;
use foldhash::HashMap;
use std::ops::Range;

/// A shorter run may be written by a person, who wants each mention of a wrong name reported.
const LEAST_LINES: usize = 1000;

/// `Busy`, `3` or `Held[1, 2]`.
#[derive(Clone, Copy)]
struct Atom<'l>(&'l [Lexeme]);

impl<'l> Atom<'l> {
    /// The one that `lexemes` start with, and what follows it.
    fn split_off(lexemes: &'l [Lexeme]) -> Option<(Self, &'l [Lexeme])> {
        let token = |at: usize| lexemes.get(at).map(|lexeme| lexeme.token);
        let len = match (token(0)?, token(1)) {
            (Token::Name, Some(Token::OpenBracket)) => {
                let mut last = 2;
                while token(last) == Some(Token::Number) && token(last + 1) == Some(Token::Comma) {
                    last += 2;
                }
                let is_closed =
                    token(last)? == Token::Number && token(last + 1)? == Token::CloseBracket;
                is_closed.then_some(last + 2)?
            }
            (Token::Name | Token::Number, _) => 1,
            _ => return None,
        };
        Some((Self(&lexemes[..len]), &lexemes[len..]))
    }

    fn range(self) -> Range<usize> {
        self.0[0].range().start..self.0[self.0.len() - 1].range().end
    }

    fn indices(self, cx: &mut Actions) -> Option<Vec<Expr>> {
        let numbers = self.0[1..]
            .iter()
            .filter(|lexeme| lexeme.token == Token::Number);
        let index = |number: &Lexeme| cx.number_expr(number.range().start, number.range().end);
        (self.0.len() > 1).then(|| numbers.map(index).collect())
    }

    fn state(self, cx: &mut Actions) -> State {
        let Range { start, end } = self.0[0].range();
        let kind = if self.0[0].token == Token::Number {
            StateKind::Number(cx.number(start, end))
        } else {
            let indexed = Indexed {
                name: cx.name(start, end),
                indices: self.indices(cx),
            };
            StateKind::Named {
                indexed,
                also: Target::Unknown,
            }
        };
        State {
            kind,
            span: Span::new(cx.file, self.range()),
        }
    }

    /// It starts with a name.
    fn event(self, cx: &mut Actions) -> Expr {
        let Range { start, end } = self.0[0].range();
        let name = cx.name(start, end);
        let family = cx.expr(start, end, ExprKind::Name(name, Target::Unknown));
        match self.indices(cx) {
            Some(indices) => cx.expr(
                start,
                self.range().end,
                ExprKind::Index(Box::new(family), indices),
            ),
            None => family,
        }
    }
}

fn after(token: Token, lexemes: &[Lexeme]) -> Option<&[Lexeme]> {
    let (first, rest) = lexemes.split_first()?;
    (first.token == token).then_some(rest)
}

/// What follows the plain edge that `lexemes` start with. `visit` is given its source, its target and
/// each event, even if the line then turns out to be something else.
fn after_edge<'l>(
    lexemes: &'l [Lexeme],
    mut visit: impl FnMut([Atom<'l>; 3]),
) -> Option<&'l [Lexeme]> {
    let (source, rest) = Atom::split_off(lexemes)?;
    let (target, rest) = Atom::split_off(after(Token::Arrow, rest)?)?;
    let mut events = after(Token::On, rest)?;
    loop {
        after(Token::Name, events)?;
        let (event, rest) = Atom::split_off(events)?;
        visit([source, target, event]);
        match after(Token::Comma, rest) {
            Some(more) => events = more,
            None => {
                return std::iter::successors(after(Token::End, rest), |rest| {
                    after(Token::End, rest)
                })
                .last();
            }
        }
    }
}

/// `run` has only plain edges.
fn table(cx: &mut Actions, mut run: &[Lexeme]) -> Table {
    let text = cx.text;
    let mut table = Table::default();
    let mut states: HashMap<&str, u32> = HashMap::default();
    let mut events: HashMap<&str, u32> = HashMap::default();
    let mut add = |[source, target, event]: [Atom; 3]| {
        let [source, target] = [source, target].map(|state| {
            let place = *states.entry(&text[state.range()]).or_insert_with(|| {
                table.states.push(state.state(cx));
                table.is_repeated.push(false);
                table.states.len() as u32 - 1
            });
            let at = place as usize;
            table.is_repeated[at] |= table.states[at].span.range() != state.range();
            place
        });
        let span = Span::new(cx.file, event.range());
        let event = *events.entry(&text[event.range()]).or_insert_with(|| {
            table.events.push(event.event(cx));
            table.events.len() as u32 - 1
        });
        table.rows.push(Row {
            source,
            target,
            event,
            span,
        });
    };
    while let Some(rest) = after_edge(run, &mut add) {
        run = rest;
    }
    table
}

/// The tokens of an item without its tables, and those as lines. The first line of each run stays
/// where it is, for the grammar to say if no edge can stand there.
pub fn take_out(cx: &mut Actions, item: &[Lexeme]) -> (Vec<Lexeme>, Vec<Line>) {
    let mut kept: Vec<Lexeme> = Vec::new();
    let mut tables = Vec::new();
    let mut depth = 0usize;
    let mut rest = item;
    while let Some((&lexeme, others)) = rest.split_first() {
        let starts_line = kept.last().is_some_and(|last| last.token == Token::End);
        if depth == 1
            && starts_line
            && let Some(second) = after_edge(rest, drop)
        {
            let lines = std::iter::successors(Some(second), |line| after_edge(line, drop));
            let (count, end) = lines.enumerate().last().unwrap_or((0, second));
            let left = if count < LEAST_LINES { end } else { second };
            kept.extend_from_slice(&rest[..rest.len() - left.len()]);
            if let run @ [first, ..] = &left[..left.len() - end.len()] {
                let kind = LineKind::Table(Box::new(table(cx, run)));
                tables.push(Line {
                    kind,
                    span: cx.span_of(*first),
                });
            }
            rest = end;
            continue;
        }
        match lexeme.token {
            Token::OpenBrace => depth += 1,
            Token::CloseBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
        kept.push(lexeme);
        rest = others;
    }
    (kept, tables)
}

/// Any item but one with a body has had an error for the line that stayed.
pub fn put_back(item: &mut ItemKind, tables: Vec<Line>) {
    if let ItemKind::Component { definition, .. } | ItemKind::Template { definition, .. } = item
        && let Definition::Body(lines) = definition
        && !tables.is_empty()
    {
        lines.extend(tables);
        lines.sort_by_key(|line| line.span.start);
    }
}
