//! The operators that take the values of both sides.

use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::both;
use crate::eval::values::too_long;
use crate::eval::{Eval, Stop, Value};
use crate::limits;
use crate::syntax::ast::{Expr, Operator};
use foldhash::HashSet;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// How much of a number, and of a product, counts as one step of work.
const BITS_PER_STEP: u64 = 64;
const FACTORS_PER_STEP: usize = 4;
/// A decimal digit takes a little under 10/3 bits.
const INTEGER_BITS: u64 = limits::INTEGER_DIGITS as u64 * 10 / 3;
/// The elements of a list that tell which types it holds.
const TYPE_SAMPLE: usize = 100;

/// A value, and where it is written.
#[derive(Clone, Copy)]
pub struct Spanned<'v> {
    pub value: &'v Value,
    pub span: Span,
}

impl<'v> Spanned<'v> {
    pub fn new(value: &'v Value, written: &Expr) -> Self {
        Self {
            value,
            span: written.span,
        }
    }

    /// A part of the value, which has no place of its own in the source.
    pub fn part(self, value: &'v Value) -> Self {
        Self { value, ..self }
    }
}

impl Interpreter<'_> {
    pub fn binary(&mut self, operator: Operator, left: Spanned, right: Spanned) -> Eval<Value> {
        let span = left.span.to(right.span);
        if (left.value.is_term() || right.value.is_term())
            && let Some(term) = self.term_operation(operator, left, right)?
        {
            return self.term_value(term, span);
        }
        match (operator, left.value) {
            (Operator::Equal, _) => Ok(Value::Bool(equal(left, right)?)),
            (Operator::NotEqual, _) => Ok(Value::Bool(!equal(left, right)?)),
            (Operator::Parallel, _) => self.compose(left, right, span),
            (
                Operator::Add | Operator::Subtract,
                Value::Later(Type::Any | Type::Text | Type::List),
            ) => Err(Stop::Later),
            (Operator::Add, Value::Text(text)) => self.append(text, right.value, span),
            (Operator::Add | Operator::Subtract, list) if adds_as_list(list) => {
                self.combine_lists(operator, list, right.value, span)
            }
            _ => self.arithmetic(operator, left, right, span),
        }
    }

    fn compose(&mut self, left: Spanned, right: Spanned, span: Span) -> Eval<Value> {
        let left = left.value.as_automaton(left.span);
        let right = right.value.as_automaton(right.span);
        let (left, right) = both(left, right)?;
        let factors = left.components().len() + right.components().len();
        self.spend(1 + factors / FACTORS_PER_STEP, span)?;

        let sides = Value::flat_list([Value::Automaton(left), Value::Automaton(right)]);
        let product = sides.as_automaton(span)?.unnamed();
        Ok(Value::automaton(product.reachable()))
    }

    fn append(&mut self, text: &str, value: &Value, span: Span) -> Eval<Value> {
        if value.is_later() {
            return Ok(Value::Later(Type::Text));
        }
        let joined = format!("{text}{}", value.text(self.words()));
        self.spend(joined.len(), span)?;
        Ok(Value::Text(joined.into()))
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: Spanned,
        right: Spanned,
        span: Span,
    ) -> Eval<Value> {
        let (a, b) = both(left.value.as_int(left.span), right.value.as_int(right.span))?;
        self.spend(((a.bits() + b.bits()) / BITS_PER_STEP) as usize, span)?;

        match operator {
            Operator::Less => Ok(Value::Bool(a < b)),
            Operator::LessEqual => Ok(Value::Bool(a <= b)),
            Operator::Greater => Ok(Value::Bool(a > b)),
            Operator::GreaterEqual => Ok(Value::Bool(a >= b)),
            Operator::Range => self.range(a, b, span),
            Operator::Divide | Operator::Remainder if b.is_zero() => {
                let error = Diagnostic::new(Code::DivisionByZero, right.span, "division by zero")
                    .here("this is 0")
                    .help("guard the division with `if`, or change the constant");
                Err(error.into())
            }
            Operator::Divide => bounded(a.div_floor(b), span),
            Operator::Remainder => bounded(a.mod_floor(b), span),
            Operator::Multiply => bounded(a * b, span),
            Operator::Subtract => bounded(a - b, span),
            _ => bounded(a + b, span),
        }
    }

    fn range(&mut self, first: &BigInt, last: &BigInt, span: Span) -> Eval<Value> {
        let length = (last - first + 1u32).max(BigInt::ZERO);
        let length = match length.to_usize() {
            Some(length) if length <= limits::LIST_LENGTH => length,
            _ => return Err(too_long(span, "this range")),
        };
        let steps_each = 1 + (first.bits() / BITS_PER_STEP) as usize;
        self.spend(length * steps_each, span)?;

        let numbers = (0..length).map(|offset| Value::Int(first + offset));
        Ok(Value::flat_list(numbers))
    }

    /// `xs + ys` joins two lists, and `xs - ys` leaves out what is in the second. Both flatten.
    fn combine_lists(
        &mut self,
        operator: Operator,
        a: &Value,
        b: &Value,
        span: Span,
    ) -> Eval<Value> {
        let (mut items, others) = both(known_leaves(a, span), known_leaves(b, span))?;
        self.spend(items.len() + others.len(), span)?;

        if operator == Operator::Add {
            items.extend(others);
        } else {
            check_removable(&items, &others, span)?;
            let removed: HashSet<String> = others.iter().map(|one| self.identity(one)).collect();
            items.retain(|item| !removed.contains(&self.identity(item)));
        }
        Value::list(items, span)
    }

    /// The same for two values just if `-` takes one for the other.
    fn identity(&self, value: &Value) -> String {
        match value {
            Value::Automaton(automaton) => format!("{:?}", automaton.id()),
            Value::State(factor, state) => format!("{:?} {state}", factor.location().id()),
            _ => format!("{:?} {}", value.kind(), value.text(self.words())),
        }
    }
}

fn adds_as_list(value: &Value) -> bool {
    value.kind() == Type::List || matches!(value, Value::Event(_) | Value::Localization(_))
}

fn bounded(number: BigInt, span: Span) -> Eval<Value> {
    if number.bits() > INTEGER_BITS {
        let limit = limits::INTEGER_DIGITS;
        let message = format!("this number has more than {limit} digits");
        return Err(Diagnostic::new(Code::TooLarge, span, message).into());
    }
    Ok(Value::Int(number))
}

fn known_leaves(list: &Value, span: Span) -> Eval<Vec<Value>> {
    let leaves = list.leaves(Type::Any, span, |leaf| match leaf {
        Value::Later(_) | Value::Failed => None,
        known => Some(known.clone()),
    });
    match leaves {
        // A leaf of any type will do, so this one is only not known yet.
        Err(Stop::Error(_)) => Err(Stop::Later),
        other => other,
    }
}

/// Taking away something of a type that the list does not hold is a mistake.
fn check_removable(items: &[Value], removed: &[Value], span: Span) -> Eval<()> {
    let Some(first) = items.first() else {
        return Ok(());
    };
    let sample = &items[..items.len().min(TYPE_SAMPLE)];
    for value in removed {
        if sample.iter().all(|item| item.kind() != value.kind()) {
            return Err(value.mismatch(first.kind(), span));
        }
    }
    Ok(())
}

fn equal(left: Spanned, right: Spanned) -> Eval<bool> {
    let kind = left.value.kind();
    if let Type::Automaton | Type::Supervisor | Type::State | Type::Template = kind {
        let message = format!("{} cannot be compared with `==`", kind.described());
        let error = Diagnostic::new(Code::TypeMismatch, left.span, message)
            .help("compare languages with `equivalent(A, B)`");
        return Err(error.into());
    }

    match (left.value, right.value) {
        (Value::Int(a), Value::Int(b)) => Ok(a == b),
        (Value::Bool(a), Value::Bool(b)) => Ok(a == b),
        (Value::Text(a), Value::Text(b)) => Ok(a == b),
        (Value::Event(a), Value::Event(b)) => Ok(a == b),
        (Value::Later(_), other) if kind == Type::Any || kind == other.kind() => Err(Stop::Later),
        _ => equal_lists(left, right),
    }
}

fn equal_lists(left: Spanned, right: Spanned) -> Eval<bool> {
    let Some((lefts, rights)) = left.value.elements().zip(right.value.elements()) else {
        return Err(right.value.mismatch(left.value.kind(), right.span));
    };
    if lefts.len() != rights.len() {
        return Ok(false);
    }
    for (a, b) in lefts.iter().zip(rights.iter()) {
        if !equal(left.part(a), right.part(b))? {
            return Ok(false);
        }
    }
    Ok(true)
}
