//! Literals, lists and operators.

use super::interpreter::Interpreter;
use super::value::too_long;
use super::{Eval, Machine, Stop, Value};
use crate::automata::Event;
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::limits;
use crate::syntax::ast::{Expr, ExprKind, Operator};
use foldhash::HashSet;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// The type of an expression whose value is not known yet.
fn expected_type(expr: &Expr) -> Type {
    match &expr.kind {
        ExprKind::Not(_) | ExprKind::Binary(Operator::And | Operator::Or, ..) => Type::Bool,
        ExprKind::Binary(operator, ..) if operator.is_comparison() => Type::Bool,
        ExprKind::Negate(_)
        | ExprKind::Binary(Operator::Multiply | Operator::Divide | Operator::Remainder, ..) => {
            Type::Int
        }
        ExprKind::Binary(Operator::Parallel, ..) => Type::Automaton,
        ExprKind::Binary(Operator::Range, ..) | ExprKind::Comprehension(..) | ExprKind::List(_) => {
            Type::List
        }
        _ => Type::Any,
    }
}

/// Both results; an error in either wins over a value that is not known yet.
pub fn both<A, B>(a: Eval<A>, b: Eval<B>) -> Eval<(A, B)> {
    match (a, b) {
        (Ok(a), Ok(b)) => Ok((a, b)),
        (Ok(_) | Err(Stop::Later), Err(stop)) | (Err(stop), _) => Err(stop),
    }
}

impl Interpreter<'_> {
    pub fn expr(&mut self, expr: &Expr) -> Eval<Value> {
        match stacker::maybe_grow(1 << 17, 1 << 21, || self.compute(expr)) {
            Err(Stop::Later) => Ok(Value::Later(expected_type(expr))),
            Ok(Value::Failed) => Err(Stop::Reported),
            Ok(value) if let Some(event) = self.session.state.replaced_event(&value) => {
                Err(self.of_the_old_kind(event, expr.span).into())
            }
            result => result,
        }
        .inspect(|value| self.is_deferred |= matches!(value, Value::Later(_)))
    }

    /// The old event and the new one would print alike, and not synchronize.
    fn of_the_old_kind(&self, event: Event, span: Span) -> Diagnostic {
        let message = format!(
            "this was built when {} was {}",
            self.words().event(event),
            event.kind()
        );
        Diagnostic::new(Code::ControllabilityConflict, span, message)
            .help("enter its declaration again")
    }

    pub fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Eval<Vec<Value>> {
        self.all(exprs, Self::expr)
    }

    pub fn pair(&mut self, a: &Expr, b: &Expr) -> Eval<(Value, Value)> {
        let first = self.expr(a);
        let first = self.reported(first);
        if !self.is_dry && first.is_err() {
            return both(first, Ok(Value::Failed));
        }
        let second = self.expr(b);
        both(first, self.reported(second))
    }

    fn compute(&mut self, expr: &Expr) -> Eval<Value> {
        match &expr.kind {
            ExprKind::Number(number) => Ok(Value::Int(number.clone())),
            ExprKind::Bool(truth) => Ok(Value::Bool(*truth)),
            ExprKind::Text(text) => Ok(Value::Text(text.as_str().into())),
            ExprKind::Name(name, target) => self.name(name, *target),
            ExprKind::List(elements) => self
                .exprs(elements)
                .and_then(|items| known_list(items, expr.span)),
            ExprKind::Comprehension(element, binders) => {
                let mut items = Vec::new();
                self.each(binders, &mut |this| {
                    items.push(this.expr(element)?);
                    if items.len() > limits::LIST_LENGTH {
                        Err(too_long(expr.span, "this list"))
                    } else {
                        Ok(())
                    }
                })?;
                known_list(items, expr.span)
            }
            ExprKind::Not(inner) => Ok(Value::Bool(!self.expr(inner)?.as_bool(inner.span)?)),
            ExprKind::Negate(inner) => {
                Ok(Value::Int(-self.expr(inner)?.as_int(inner.span)?.clone()))
            }
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), a, b) => {
                let first = self.expr(a)?.as_bool(a.span);
                if matches!(first, Ok(truth) if truth == (*operator == Operator::Or)) {
                    return first.map(Value::Bool);
                }
                // While the left side is not known, it may yet guard the right one.
                first?;
                self.expr(b)?.as_bool(b.span).map(Value::Bool)
            }
            ExprKind::Binary(operator, a, b) => {
                let (left, right) = self.pair(a, b)?;
                self.binary(*operator, (&left, a.span), (&right, b.span))
            }
            ExprKind::Index(base, indices) => self.index(base, indices, expr.span),
            ExprKind::Member(base, name) => self
                .expr(base)
                .and_then(|base| self.member(&base, &name.text, name.span)),
            ExprKind::StateAt(base, state) => {
                let (base, number) = self.pair(base, state)?;
                self.member(&base, &number.as_int(state.span)?.to_string(), state.span)
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, expr.span),
            ExprKind::Mistake => Err(Stop::Reported),
        }
    }

    pub fn binary(
        &mut self,
        operator: Operator,
        (a, a_span): (&Value, Span),
        (b, b_span): (&Value, Span),
    ) -> Eval<Value> {
        let span = a_span.to(b_span);
        match (operator, a) {
            (Operator::Equal | Operator::NotEqual, _) => {
                return Ok(Value::Bool(
                    equal(a, b, a_span, b_span)? == (operator == Operator::Equal),
                ));
            }
            (Operator::Parallel, _) => {
                let (a, b) = both(a.as_machine(a_span), b.as_machine(b_span))?;
                self.spend(1 + (a.factors.len() + b.factors.len()) / 4, span)?;
                let product = Value::flat_list([a, b].map(Value::Machine)).as_machine(span)?;
                return Ok(Value::machine(Machine::reachable(
                    std::sync::Arc::unwrap_or_clone(product),
                )));
            }
            (
                Operator::Add | Operator::Subtract,
                Value::Later(Type::Any | Type::Text | Type::List),
            ) => {
                return Err(Stop::Later);
            }
            (Operator::Add, Value::Text(_)) if matches!(b, Value::Later(_)) => {
                return Ok(Value::Later(Type::Text));
            }
            (Operator::Add, Value::Text(text)) => {
                let joined = format!("{text}{}", self.words().value(b));
                self.spend(joined.len(), span)?;
                return Ok(Value::Text(joined.into()));
            }
            (Operator::Add | Operator::Subtract, _)
                if a.kind() == Type::List
                    || matches!(a, Value::Event(_) | Value::Localization(_)) =>
            {
                return self.combine_lists(operator, a, b, span);
            }
            _ => {}
        }
        let (a, b) = both(a.as_int(a_span), b.as_int(b_span))?;
        self.spend(((a.bits() + b.bits()) / 64) as usize, span)?;
        let result = match operator {
            Operator::Less => return Ok(Value::Bool(a < b)),
            Operator::LessEqual => return Ok(Value::Bool(a <= b)),
            Operator::Greater => return Ok(Value::Bool(a > b)),
            Operator::GreaterEqual => return Ok(Value::Bool(a >= b)),
            Operator::Range => return self.range(a, b, span),
            Operator::Divide | Operator::Remainder if b.is_zero() => {
                let error = Diagnostic::new(Code::DivisionByZero, b_span, "division by zero");
                return Err(error
                    .here("this is 0")
                    .help("guard the division with `if`, or change the constant")
                    .into());
            }
            Operator::Divide => a.div_floor(b),
            Operator::Remainder => a.mod_floor(b),
            Operator::Multiply => a * b,
            Operator::Subtract => a - b,
            _ => a + b,
        };
        if result.bits() > limits::INTEGER_DIGITS as u64 * 10 / 3 {
            return Err(Diagnostic::new(
                Code::TooLarge,
                span,
                format!(
                    "this number has more than {} digits",
                    limits::INTEGER_DIGITS
                ),
            )
            .into());
        }
        Ok(Value::Int(result))
    }

    fn range(&mut self, first: &BigInt, last: &BigInt, span: Span) -> Eval<Value> {
        let length = if last < first {
            Some(0)
        } else {
            (last - first + 1u32).to_usize()
        };
        let length = length
            .filter(|&length| length <= limits::LIST_LENGTH)
            .ok_or_else(|| too_long(span, "this range"))?;
        self.spend(length * (1 + first.bits() as usize / 64), span)?;
        Ok(Value::flat_list(
            (0..length).map(|offset| Value::Int(first + offset)),
        ))
    }

    /// `xs + ys` joins two lists, and `xs - ys` leaves out what is in the second. Both flatten.
    fn combine_lists(
        &mut self,
        operator: Operator,
        a: &Value,
        b: &Value,
        span: Span,
    ) -> Eval<Value> {
        let leaves = |list: &Value| {
            list.leaves(Type::Any, span, |leaf| {
                (!matches!(leaf, Value::Later(_) | Value::Failed)).then(|| leaf.clone())
            })
        };
        let unknown = |stop| {
            if matches!(stop, Stop::Error(_)) {
                Stop::Later
            } else {
                stop
            }
        };
        let (mut items, others) = both(leaves(a), leaves(b)).map_err(unknown)?;
        self.spend(items.len() + others.len(), span)?;
        if operator == Operator::Add {
            items.extend(others);
        } else {
            if let Some((item, other)) = items.first().zip(others.iter().find(|other| {
                items
                    .iter()
                    .take(100)
                    .all(|item| item.kind() != other.kind())
            })) {
                return Err(other.mismatch(item.kind(), span));
            }
            let identity = |value: &Value| match value {
                Value::Machine(machine) => format!("{:p}", std::sync::Arc::as_ptr(machine)),
                Value::State(factor, state) => format!("{:?} {state}", factor.part.id()),
                _ => format!("{:?} {}", value.kind(), self.words().value(value)),
            };
            let removed: HashSet<String> = others.iter().map(identity).collect();
            items.retain(|item| !removed.contains(&identity(item)));
        }
        Value::list(items, span)
    }
}

/// A list with an element that is not known yet is not known either.
fn known_list(items: Vec<Value>, span: Span) -> Eval<Value> {
    if items.iter().any(|item| matches!(item, Value::Later(_))) {
        Err(Stop::Later)
    } else {
        Value::list(items, span)
    }
}

fn equal(a: &Value, b: &Value, a_span: Span, b_span: Span) -> Eval<bool> {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => Ok(a == b),
        (Value::Bool(a), Value::Bool(b)) => Ok(a == b),
        (Value::Text(a), Value::Text(b)) => Ok(a == b),
        (Value::Event(a), Value::Event(b)) => Ok(a == b),
        _ if matches!(
            a.kind(),
            Type::Automaton | Type::Supervisor | Type::State | Type::Template
        ) =>
        {
            let error = Diagnostic::new(
                Code::TypeMismatch,
                a_span,
                format!("{} cannot be compared with `==`", a.kind().described()),
            );
            Err(error
                .help("compare languages with `equivalent(A, B)`")
                .into())
        }
        (Value::Later(Type::Any), _) => Err(Stop::Later),
        (Value::Later(kind), _) if *kind == b.kind() => Err(Stop::Later),
        _ => match a.elements().zip(b.elements()) {
            Some((a, b)) if a.len() != b.len() => Ok(false),
            Some((a, b)) => a.iter().zip(b.iter()).try_fold(true, |same, (a, b)| {
                Ok(same && equal(a, b, a_span, b_span)?)
            }),
            None => Err(b.mismatch(a.kind(), b_span)),
        },
    }
}
