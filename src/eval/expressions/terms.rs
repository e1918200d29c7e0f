//! Operators and functions on states and variables. They give terms, whose types are checked here.

use crate::model::Component;
use itertools::Itertools;
use num_traits::ToPrimitive;

use super::operators::Spanned;
use super::reads::Expectation;
use crate::check::functions::{Function, Type};
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::interpreter::Interpreter;
use crate::eval::{Eval, Stop, Value};
use crate::extended::{self, Arithmetic, Comparison, Datum, Extended, Kind, Open, Rule, Term};
use crate::limits;
use crate::model::Composition;
use crate::span::Span;
use crate::syntax::ast::{Expr, Operator};

impl Interpreter<'_> {
    /// The value as a term of any type.
    pub fn as_term(&self, value: &Value, span: Span) -> Eval<Term> {
        Ok(match value {
            Value::Term(term) => term.clone(),
            Value::State(component, state) => {
                Term::is_in(&component.member.slots(&component.name)[0], *state)
            }
            Value::Later(_) => return Err(Stop::Later),
            _ => Term::constant(datum(value, span)?),
        })
    }

    pub fn as_condition(&mut self, value: &Value, span: Span) -> Eval<Term> {
        if !value.is_term() && !matches!(value, Value::Bool(_)) {
            return Err(value.mismatch(Type::Condition, span));
        }
        self.typed(value, extended::Type::Truth, span)
    }

    fn typed(&mut self, value: &Value, wanted: extended::Type, span: Span) -> Eval<Term> {
        let term = self.as_term(value, span)?;
        self.expect(Expectation::Type {
            term: term.clone(),
            wanted,
            span,
        })?;
        Ok(term)
    }

    pub(super) fn conditions(&mut self, value: &Value, span: Span) -> Eval<Vec<Term>> {
        let leaves = value.leaves(Type::Any, span, |leaf| Some(leaf.clone()))?;
        self.spend(leaves.len(), span)?;
        leaves
            .iter()
            .map(|leaf| self.as_condition(leaf, span))
            .collect()
    }

    /// A term that reads nothing is an ordinary value.
    pub(super) fn term_value(&mut self, term: Term, span: Span) -> Eval<Value> {
        self.spend(1, span)?;
        if term.depth() > limits::CONDITION_DEPTH {
            let message = format!(
                "this condition is nested more than {} deep",
                limits::CONDITION_DEPTH
            );
            return Err(Diagnostic::new(Code::TooLarge, span, message)
                .help("give a list to `any`, `all`, `count` or `sum`")
                .into());
        }
        Ok(match term.as_constant() {
            Some(Datum::Truth(truth)) => Value::Bool(*truth),
            Some(Datum::Integer(integer)) => Value::int(*integer),
            _ => Value::Term(term),
        })
    }

    pub(super) fn negation(&mut self, inner: Spanned) -> Eval<Value> {
        if !inner.value.is_term() {
            return Ok(Value::Bool(!inner.value.as_bool(inner.span)?));
        }
        let term = self.as_condition(inner.value, inner.span)?;
        self.term_value(term.negated(), inner.span)
    }

    /// `and` and `or`. A truth value on the left may decide, and then the right is not evaluated.
    pub(super) fn connective(&mut self, operator: Operator, a: &Expr, b: &Expr) -> Eval<Value> {
        let deciding = operator == Operator::Or;
        let left = self.expr(a)?;
        if !left.is_term() && left.as_bool(a.span)? == deciding {
            return Ok(left);
        }
        let right = self.expr(b)?;
        if !left.is_term() && !right.is_term() {
            return Ok(Value::Bool(right.as_bool(b.span)?));
        }
        let sides = [
            self.as_condition(&left, a.span)?,
            self.as_condition(&right, b.span)?,
        ];
        self.term_value(
            if deciding {
                Term::any(sides)
            } else {
                Term::all(sides)
            },
            a.span.to(b.span),
        )
    }

    /// `None` for what is no operation on terms, such as joining text or lists.
    pub(super) fn term_operation(
        &mut self,
        operator: Operator,
        left: Spanned,
        right: Spanned,
    ) -> Eval<Option<Term>> {
        let is_joined = matches!(left.value.kind(), Type::Text | Type::List)
            && matches!(operator, Operator::Add | Operator::Subtract);
        if is_joined || matches!(operator, Operator::Parallel | Operator::Range) {
            return Ok(None);
        }
        let comparison = operator.comparison();
        let sides = if matches!(comparison, Some(Comparison::Equal | Comparison::Unequal)) {
            [
                self.as_term(left.value, left.span)?,
                self.as_term(right.value, right.span)?,
            ]
        } else {
            [
                self.typed(left.value, extended::Type::Integer, left.span)?,
                self.typed(right.value, extended::Type::Integer, right.span)?,
            ]
        };
        let [a, b] = sides.clone();
        let Some(comparison) = comparison else {
            let span = Some(left.span.to(right.span));
            return Ok(operator
                .arithmetic()
                .map(|operation| Term::new(Kind::Arithmetic(operation, a, b, span))));
        };
        self.expect(Expectation::Alike {
            sides,
            spans: [left.span, right.span],
            is_exact: matches!(comparison, Comparison::Equal | Comparison::Unequal),
        })?;
        Ok(Some(Term::compare(comparison, a, b)))
    }

    pub(super) fn of_conditions(
        &mut self,
        function: Function,
        arguments: &[Value],
        span: Span,
    ) -> Eval<Value> {
        let terms = self.conditions(&Value::list(arguments.to_vec(), span)?, span)?;
        let term = match (function, &terms[..]) {
            (Function::LeadsTo, [p, q]) => {
                return Ok(Value::automaton(Composition::of(vec![Component::open(
                    &self.text(span),
                    span,
                    Open::leads_to(p, q),
                )])));
            }
            (Function::Implies, [p, q]) => Term::any([p.negated(), q.clone()]),
            (Function::Any, _) => Term::any(terms),
            (Function::All, _) => Term::all(terms),
            _ if terms.iter().all(|term| term.as_constant().is_some()) => {
                Term::integer(terms.iter().filter(|term| term.is_true()).count() as i64)
            }
            _ => Term::new(Kind::Count(terms)),
        };
        self.term_value(term, span)
    }

    /// `sum`, `min` or `max`. Neighbours are joined first, so that a long list is not deep.
    pub(super) fn of_integer_terms(
        &mut self,
        function: Function,
        value: &Value,
        span: Span,
    ) -> Eval<Value> {
        let leaves = value.leaves(Type::Any, span, |leaf| Some(leaf.clone()))?;
        let terms: Vec<Term> = leaves
            .iter()
            .map(|leaf| self.typed(leaf, extended::Type::Integer, span))
            .try_collect()?;
        let apply = |operation, a, b| Term::new(Kind::Arithmetic(operation, a, b, Some(span)));
        let join = |a: Term, b: Term| {
            let comparison = match function {
                Function::Sum => return apply(Arithmetic::Add, a, b),
                Function::Min => Comparison::AtMost,
                _ => Comparison::AtLeast,
            };
            // Terms have no choice among integers, but a count of one condition is 0 or 1.
            let is_first = Term::new(Kind::Count(vec![Term::compare(
                comparison,
                a.clone(),
                b.clone(),
            )]));
            let gap = apply(Arithmetic::Subtract, a, b.clone());
            apply(
                Arithmetic::Add,
                b,
                apply(Arithmetic::Multiply, is_first, gap),
            )
        };
        self.term_value(
            terms
                .into_iter()
                .tree_reduce(join)
                .unwrap_or(Term::integer(0)),
            span,
        )
    }

    /// `never` as a rule, for components whose moves depend on values.
    pub(super) fn never_together(&mut self, states: &Value, span: Span) -> Eval<Value> {
        let condition = Term::all(self.conditions(states, span)?).negated();
        let name = self.text(span);
        let spec = Extended {
            always: vec![Rule {
                condition,
                span: Some(span),
            }],
            ..Extended::of_needs(&name, [])
        };
        Ok(Value::automaton(Composition::anonymous(&name, span, spec)))
    }
}

/// A value that a variable can hold.
pub fn datum(value: &Value, span: Span) -> Eval<Datum> {
    Ok(match value {
        Value::Bool(truth) => Datum::Truth(*truth),
        Value::Text(text) => Datum::Text(text.clone()),
        _ => {
            let too_large = || {
                Diagnostic::new(
                    Code::TooLarge,
                    span,
                    "variables and conditions hold integers of at most 64 bits",
                )
            };
            Datum::Integer(value.as_int(span)?.to_i64().ok_or_else(too_large)?)
        }
    })
}
