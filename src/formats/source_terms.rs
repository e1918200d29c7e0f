//! Conditions that a file holds as source text.

use foldhash::HashMap;
use num_traits::ToPrimitive;

use super::document::Document;
use super::remark::{Read, invalid};
use crate::diagnostics::tick;
use crate::extended::{Arithmetic, Datum, Kind, Term};
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind, ItemKind, Operator};
use crate::{limits, syntax};

pub struct SourceTerms<'d> {
    document: &'d mut Document,
    named: HashMap<String, Term>,
    at: usize,
}

impl<'d> SourceTerms<'d> {
    /// Each of `lets` is a name and its text, and may use the names before it.
    pub fn new(document: &'d mut Document, lets: &[(String, String)], at: usize) -> Read<Self> {
        let mut source = Self {
            document,
            named: HashMap::default(),
            at,
        };
        for (name, text) in lets {
            let term = source.term(text)?;
            source.named.insert(name.clone(), term);
        }
        Ok(source)
    }

    pub fn term(&mut self, text: &str) -> Read<Term> {
        let line = format!("let it = {text}");
        let parsed = syntax::parse(&line, 0..line.len(), Span::default().file);
        let term = match &parsed.items[..] {
            [item]
                if parsed.diagnostics.is_empty()
                    && let ItemKind::Let { value, .. } = &item.kind
                    && value.depth <= limits::CONDITION_DEPTH =>
            {
                self.convert(value)
            }
            _ => None,
        };
        term.filter(|term| term.depth() <= limits::CONDITION_DEPTH)
            .ok_or_else(|| {
                invalid(
                    self.at,
                    format!("{} is no condition on states and variables", tick(text)),
                )
            })
    }

    fn convert(&mut self, expr: &Expr) -> Option<Term> {
        Some(match &expr.kind {
            ExprKind::Number(number) => Term::integer(number.to_i64()?),
            ExprKind::Bool(truth) => Term::truth(*truth),
            ExprKind::Text(text) => Term::constant(Datum::Text(text.as_str().into())),
            ExprKind::Name(name, _) => self.named.get(&name.text)?.clone(),
            ExprKind::Not(inner) => self.convert(inner)?.negated(),
            ExprKind::Negate(inner) => {
                Term::calculated(Arithmetic::Subtract, Term::integer(0), self.convert(inner)?)
            }
            ExprKind::Binary(operator, a, b) => {
                operation(*operator, self.convert(a)?, self.convert(b)?)?
            }
            ExprKind::Call(callee, arguments) if spelled(callee)? == "count" => {
                Term::new(Kind::Count(
                    arguments
                        .iter()
                        .map(|one| self.convert(one))
                        .collect::<Option<_>>()?,
                ))
            }
            ExprKind::Member(owner, member) => {
                self.document.read(&spelled(owner)?, &member.text, self.at)
            }
            ExprKind::StateAt(owner, state) => {
                self.document
                    .read(&spelled(owner)?, &spelled(state)?, self.at)
            }
            ExprKind::Index(base, indices) if let ExprKind::Member(owner, member) = &base.kind => {
                self.document
                    .read(&spelled(owner)?, &indexed(&member.text, indices)?, self.at)
            }
            _ => return None,
        })
    }
}

/// A name with its indices, as it is printed.
fn spelled(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Name(name, _) => Some(name.text.clone()),
        ExprKind::Number(number) => Some(number.to_string()),
        ExprKind::Negate(inner) => Some(format!("-{}", spelled(inner)?)),
        ExprKind::Index(base, indices) => indexed(&spelled(base)?, indices),
        _ => None,
    }
}

fn indexed(base: &str, indices: &[Expr]) -> Option<String> {
    Some(format!(
        "{base}[{}]",
        indices
            .iter()
            .map(spelled)
            .collect::<Option<Vec<_>>>()?
            .join(",")
    ))
}

fn operation(operator: Operator, a: Term, b: Term) -> Option<Term> {
    Some(match operator {
        Operator::And => Term::all([a, b]),
        Operator::Or => Term::any([a, b]),
        _ if let Some(comparison) = operator.comparison() => Term::compare(comparison, a, b),
        _ => Term::calculated(operator.arithmetic()?, a, b),
    })
}
