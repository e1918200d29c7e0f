//! Evaluates literals and lists, and hands any other expression to the code for its kind.

use super::operators::Spanned;
use crate::automata::Event;
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::both;
use crate::eval::values::too_long;
use crate::eval::{Eval, Stop, Value, stack};
use crate::limits;
use crate::syntax::ast::{Binders, Expr, ExprKind, Operator};

impl Interpreter<'_> {
    /// Gives `Value::Later` in place of `Stop::Later`, and never gives `Value::Failed`.
    pub fn expr(&mut self, expr: &Expr) -> Eval<Value> {
        let value = match stack::with_room(|| self.compute(expr)) {
            Ok(Value::Failed) => return Err(Stop::Reported),
            Ok(value) => value,
            Err(Stop::Later) => Value::Later(expected_type(expr)),
            Err(stop) => return Err(stop),
        };
        if let Some(event) = self.session.state.replaced_event(&value) {
            return Err(self.of_the_old_kind(event, expr.span).into());
        }
        self.is_deferred |= value.is_later();
        Ok(value)
    }

    /// The old event and the new one would print alike, and not synchronize.
    fn of_the_old_kind(&self, event: Event, span: Span) -> Diagnostic {
        let name = self.words().event(event);
        let message = format!("this was built when {name} was {}", event.kind());
        Diagnostic::new(Code::ControllabilityConflict, span, message)
            .help("enter its declaration again")
    }

    pub fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Eval<Vec<Value>> {
        self.all(exprs, Self::expr)
    }

    pub fn condition(&mut self, expr: &Expr) -> Eval<bool> {
        self.expr(expr)?.as_bool(expr.span)
    }

    /// A dry run reports the mistakes of both. A real one stops at the first.
    pub fn pair(&mut self, a: &Expr, b: &Expr) -> Eval<(Value, Value)> {
        let first = self.expr(a);
        let first = match self.reported(first) {
            Err(stop) if !self.is_dry => return Err(stop),
            first => first,
        };
        let second = self.expr(b);
        both(first, self.reported(second))
    }

    fn compute(&mut self, expr: &Expr) -> Eval<Value> {
        match &expr.kind {
            ExprKind::Number(number) => Ok(Value::Int(number.clone())),
            ExprKind::Bool(truth) => Ok(Value::Bool(*truth)),
            ExprKind::Formula(formula, atoms) => self.formula(formula, atoms, expr.span),
            ExprKind::Text(text) => Ok(Value::Text(text.as_str().into())),
            ExprKind::Name(name, target) => self.name(name, *target),
            ExprKind::List(elements) => known_list(self.exprs(elements)?, expr.span),
            ExprKind::Comprehension(element, binders) => {
                self.comprehension(element, binders, expr.span)
            }
            ExprKind::Not(inner) => {
                let value = self.expr(inner)?;
                self.negation(Spanned::new(&value, inner))
            }
            ExprKind::Negate(inner) => {
                let value = self.expr(inner)?;
                let value = Spanned::new(&value, inner);
                self.binary(Operator::Subtract, value.part(&Value::int(0)), value)
            }
            // While the left side is not known, it may yet guard the right one, which so waits too.
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), a, b) => {
                self.connective(*operator, a, b)
            }
            ExprKind::Binary(operator, a, b) => {
                let (left, right) = self.pair(a, b)?;
                self.binary(*operator, Spanned::new(&left, a), Spanned::new(&right, b))
            }
            ExprKind::Index(base, indices) => self.index(base, indices, expr.span),
            ExprKind::Member(owner, name) => {
                let owner = self.expr(owner)?;
                self.member(&owner, &name.text, name.span)
            }
            ExprKind::StateAt(owner, state) => {
                let (owner, number) = self.pair(owner, state)?;
                let name = number.as_int(state.span)?.to_string();
                self.member(&owner, &name, state.span)
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, expr.span),
            ExprKind::Mistake => Err(Stop::Reported),
        }
    }

    fn comprehension(&mut self, element: &Expr, binders: &Binders, span: Span) -> Eval<Value> {
        let mut items = Vec::new();
        self.each(binders, &mut |this| {
            items.push(this.expr(element)?);
            if items.len() > limits::LIST_LENGTH {
                return Err(too_long(span, "this list"));
            }
            Ok(())
        })?;
        known_list(items, span)
    }
}

/// A list with an element that is not known yet is not known either.
fn known_list(items: Vec<Value>, span: Span) -> Eval<Value> {
    if items.iter().any(Value::is_later) {
        return Err(Stop::Later);
    }
    Value::list(items, span)
}

/// The type of an expression whose value is not known yet.
fn expected_type(expr: &Expr) -> Type {
    match &expr.kind {
        ExprKind::Not(_) => Type::Bool,
        ExprKind::Negate(_) => Type::Int,
        ExprKind::Comprehension(..) | ExprKind::List(_) => Type::List,
        ExprKind::Binary(operator, ..) => match operator {
            _ if operator.is_comparison() => Type::Bool,
            Operator::And | Operator::Or => Type::Bool,
            Operator::Multiply | Operator::Divide | Operator::Remainder => Type::Int,
            Operator::Parallel => Type::Automaton,
            Operator::Range => Type::List,
            _ => Type::Any,
        },
        _ => Type::Any,
    }
}
