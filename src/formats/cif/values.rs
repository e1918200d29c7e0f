//! What CIF's expressions mean, as terms over the states and variables of the model.

use super::scopes::{Locations, ScopeId, Scopes, Symbol};
use super::tree::{Binary, Branch, Case, Declaration, Declared, Expr, ExprKind, Path, Predicate};
use super::value::{SetOperation, Value};
use crate::extended::{Arithmetic, Comparison, Datum, Slot, Term, Type};
use crate::formats::Document;
use crate::formats::Read;
use crate::formats::cases::{Cases, is_false};
use crate::formats::data::too_deep;
use crate::formats::invalid;
use crate::formats::unsupported;
use crate::limits;
use foldhash::HashMap;
use itertools::Itertools;

/// Names that stand for expressions may use each other to any depth, so the stack grows with them.
const STACK_MARGIN: usize = 256 << 10;
const STACK_STEP: usize = 4 << 20;

/// The state of a location that has no name.
pub const NAMELESS: &str = "*";

/// A declaration: its scope, and its name there.
pub type Key<'a> = (ScopeId, &'a str);

pub struct Values<'m, 'a> {
    pub scopes: &'m Scopes<'a>,
    pub document: &'m mut Document,
    pub variables: HashMap<Key<'a>, Slot>,
    /// What `?` stands for.
    pub received: Option<Value>,
    /// Constants and algebraic variables. One that is being worked out has `None`.
    named: HashMap<(ScopeId, usize), Option<Value>>,
    work: usize,
}

impl<'m, 'a> Values<'m, 'a> {
    pub fn new(scopes: &'m Scopes<'a>, document: &'m mut Document) -> Self {
        Self {
            scopes,
            document,
            variables: HashMap::default(),
            received: None,
            named: HashMap::default(),
            work: 0,
        }
    }

    pub fn spend(&mut self, work: usize, at: usize) -> Read<()> {
        self.work += work;
        self.document.admit(self.work, at)
    }

    /// That the automaton is in the location at this place.
    pub fn is_in(&mut self, automaton: ScopeId, place: usize) -> Term {
        let scope = &self.scopes[automaton];
        let location = &scope.body.locations[place];
        match location.name {
            Some(name) if scope.body.locations.len() > 1 => {
                self.document.read(&scope.name, name.text, name.at)
            }
            _ => Term::truth(true),
        }
    }

    pub fn condition(&mut self, expr: &'a Expr, scope: ScopeId) -> Read<Term> {
        Ok(self.typed(expr, scope, Type::Truth)?.holds())
    }

    pub fn conditions(&mut self, all: &'a [Expr], scope: ScopeId) -> Read<Vec<Term>> {
        all.iter().map(|expr| self.condition(expr, scope)).collect()
    }

    pub fn typed(&mut self, expr: &'a Expr, scope: ScopeId, kind: Type) -> Read<Cases> {
        self.value(expr, scope)?.typed(kind, expr.at)
    }

    pub fn integer(&mut self, expr: &'a Expr, scope: ScopeId) -> Read<i64> {
        let value = self.typed(expr, scope, Type::Integer)?;
        value
            .as_constant()
            .map(Datum::number)
            .ok_or_else(|| invalid(expr.at, "this has to be a constant"))
    }

    pub fn value(&mut self, expr: &'a Expr, scope: ScopeId) -> Read<Value> {
        let value = stacker::maybe_grow(STACK_MARGIN, STACK_STEP, || self.unchecked(expr, scope))?;
        self.spend(value.size(), expr.at)?;
        if matches!(&value, Value::One(one) if one.depth() > limits::CONDITION_DEPTH) {
            return Err(too_deep(expr.at));
        }
        Ok(value)
    }

    fn unchecked(&mut self, expr: &'a Expr, scope: ScopeId) -> Read<Value> {
        let at = expr.at;
        let one = match &expr.kind {
            ExprKind::Bool(truth) => Cases::constant(Datum::Truth(*truth)),
            ExprKind::Number(number) => Cases::integer(*number),
            ExprKind::Not(inner) => Cases::condition(self.condition(inner, scope)?.negated()),
            ExprKind::Negate(inner) => self.typed(inner, scope, Type::Integer)?.negative(),
            ExprKind::And(all) => return self.chain(all, SetOperation::Intersection, scope),
            ExprKind::Or(all) => return self.chain(all, SetOperation::Union, scope),
            ExprKind::Call(function, arguments) => self.call(function, arguments, scope)?,
            ExprKind::Binary(whole, Binary::Index, index) => {
                return self.element(whole, index, scope);
            }
            ExprKind::Binary(left, operator, right) => {
                return self.binary(left, *operator, right, scope);
            }
            ExprKind::Name(path) => return self.name(path, scope),
            ExprKind::OwnAutomaton => return Ok(Value::Automaton(scope)),
            ExprKind::Received => {
                return self
                    .received
                    .clone()
                    .ok_or_else(|| invalid(at, "no value is received here"));
            }
            ExprKind::If {
                branches,
                otherwise,
            } => return self.conditional(branches, otherwise, scope),
            ExprKind::Switch {
                value,
                cases,
                otherwise,
            } => return self.switch(value, cases, otherwise.as_deref(), scope),
            ExprKind::List(all) | ExprKind::Tuple(all) => {
                return self.values(all, scope).map(Value::Several);
            }
            ExprKind::Set(all) => return self.values(all, scope).map(Value::Set),
            ExprKind::Other(feature) => return Err(unsupported(at, feature)),
        };
        Ok(Value::One(one))
    }

    fn values(&mut self, all: &'a [Expr], scope: ScopeId) -> Read<Vec<Value>> {
        all.iter().map(|one| self.value(one, scope)).collect()
    }

    /// `and` or `or`, which join conditions as they do sets. There are two operands or more.
    fn chain(&mut self, all: &'a [Expr], operation: SetOperation, scope: ScopeId) -> Read<Value> {
        let mut whole = self.value(&all[0], scope)?;
        if let Value::Set(_) = whole {
            for operand in &all[1..] {
                let other = self.value(operand, scope)?;
                self.spend(whole.comparisons(&other), operand.at)?;
                whole = whole.combined(operation, &other, operand.at)?;
            }
            return Ok(whole);
        }
        let mut terms = vec![whole.typed(Type::Truth, all[0].at)?.holds()];
        terms.extend(self.conditions(&all[1..], scope)?);
        Ok(Value::One(Cases::condition(match operation {
            SetOperation::Union => Term::any(terms),
            _ => Term::all(terms),
        })))
    }

    fn name(&mut self, path: &Path, scope: ScopeId) -> Read<Value> {
        match self.scopes.resolve(path, scope, Locations::Visible)? {
            Symbol::Location(automaton, place) => {
                Ok(Value::One(Cases::condition(self.is_in(automaton, place))))
            }
            Symbol::Component(component) => Ok(Value::Automaton(component)),
            Symbol::Value(caller, argument) => self.argument(argument, caller),
            Symbol::Declared(owner, declaration) => self.declared(owner, declaration, path.at()),
            Symbol::Pending(..) => Err(invalid(path.at(), "this has no value")),
        }
    }

    /// An argument is told from others by where it is written.
    fn argument(&mut self, argument: &'a Expr, caller: ScopeId) -> Read<Value> {
        self.once((caller, argument.at), argument.at, |values| {
            values.value(argument, caller)
        })
    }

    fn once(
        &mut self,
        key: (ScopeId, usize),
        at: usize,
        work_out: impl FnOnce(&mut Self) -> Read<Value>,
    ) -> Read<Value> {
        if let Some(known) = self.named.get(&key) {
            return known
                .clone()
                .ok_or_else(|| invalid(at, "this is defined in terms of itself"));
        }
        self.named.insert(key, None);
        let value = work_out(self)?;
        self.named.insert(key, Some(value.clone()));
        Ok(value)
    }

    fn declared(&mut self, owner: ScopeId, declaration: &'a Declaration, at: usize) -> Read<Value> {
        let name = declaration.name;
        match &declaration.declared {
            Declared::Literal => Ok(Value::One(Cases::constant(Datum::Text(name.text.into())))),
            Declared::Constant(value) => self.argument(value, owner),
            Declared::Algebraic(given) => self.once((owner, name.at), at, |values| {
                let value = match given {
                    Some(value) => values.value(value, owner)?,
                    None => values.by_equations(owner, declaration)?,
                };
                Ok(match value {
                    Value::One(one) => {
                        Value::One(one.labelled(&values.scopes[owner].absolute_name(name.text)))
                    }
                    _ => value,
                })
            }),
            _ => match self.variables.get(&(owner, name.text)) {
                Some(slot) => Ok(Value::One(Cases::variable(slot))),
                None => Err(invalid(at, format!("`{}` has no value here", name.text))),
            },
        }
    }

    /// The component has one equation for the variable, or else each of its locations has.
    fn by_equations(&mut self, owner: ScopeId, declaration: &Declaration) -> Read<Value> {
        let name = declaration.name;
        let equation = |predicates: &'a [Predicate<'a>]| {
            predicates.iter().find_map(|predicate| match predicate {
                Predicate::Equation { variable, value } if variable.text == name.text => {
                    Some(value)
                }
                _ => None,
            })
        };
        let body = self.scopes[owner].body;
        if let Some(value) = equation(&body.predicates) {
            return self.value(value, owner);
        }

        let missing = || invalid(name.at, format!("`{}` lacks an equation", name.text));
        let mut branches = Vec::new();
        for (place, location) in body.locations.iter().enumerate() {
            let value = equation(&location.predicates).ok_or_else(missing)?;
            branches.push((self.is_in(owner, place), self.value(value, owner)?));
        }
        if branches.is_empty() {
            return Err(missing());
        }
        Value::choice(branches, name.at)
    }

    fn conditional(
        &mut self,
        branches: &'a [Branch<Expr>],
        otherwise: &'a Expr,
        scope: ScopeId,
    ) -> Read<Value> {
        let mut tests = Vec::new();
        for branch in branches {
            tests.push((
                Term::all(self.conditions(&branch.guards, scope)?),
                &branch.then,
            ));
        }
        tests.push((Term::truth(true), otherwise));
        self.first_that_holds(tests, scope, otherwise.at)
    }

    fn switch(
        &mut self,
        subject: &'a Expr,
        cases: &'a [Case],
        otherwise: Option<&'a Expr>,
        scope: ScopeId,
    ) -> Read<Value> {
        let value = self.value(subject, scope)?;
        let mut tests = Vec::new();
        for case in cases {
            let test = match value {
                Value::Automaton(automaton) => self.condition(&case.key, automaton)?,
                _ => value.equals(&self.value(&case.key, scope)?, case.key.at)?,
            };
            tests.push((test, &case.value));
        }
        // CIF demands that the cases are complete, so the last one needs no test.
        tests.extend(otherwise.map(|value| (Term::truth(true), value)));
        if let Some(last) = tests.last_mut() {
            last.0 = Term::truth(true);
        }
        self.first_that_holds(tests, scope, subject.at)
    }

    fn first_that_holds(
        &mut self,
        tests: Vec<(Term, &'a Expr)>,
        scope: ScopeId,
        at: usize,
    ) -> Read<Value> {
        let mut none_before = Term::truth(true);
        let mut branches = Vec::new();
        for (test, value) in tests {
            let guard = Term::all([none_before.clone(), test.clone()]);
            none_before = Term::all([none_before, test.negated()]);
            if !is_false(&guard) {
                branches.push((guard, self.value(value, scope)?));
            }
        }
        Value::choice(branches, at)
    }

    fn element(&mut self, whole: &'a Expr, index: &'a Expr, scope: ScopeId) -> Read<Value> {
        let Value::Several(all) = self.value(whole, scope)? else {
            return Err(invalid(whole.at, "this is not a list"));
        };
        let wanted = self.typed(index, scope, Type::Integer)?;
        let length = all.len() as i64;
        let mut branches = Vec::new();
        for (place, element) in (0..).zip(all) {
            let is = |place| wanted.compared(Comparison::Equal, &Cases::integer(place));
            let guard = Term::any([is(place), is(place - length)]);
            if !is_false(&guard) {
                branches.push((guard, element));
            }
        }
        if branches.is_empty() {
            return Err(invalid(index.at, "the list has no such element"));
        }
        Value::choice(branches, index.at)
    }

    fn binary(
        &mut self,
        left: &'a Expr,
        operator: Binary,
        right: &'a Expr,
        scope: ScopeId,
    ) -> Read<Value> {
        let at = right.at;
        let one = self.value(left, scope)?;
        let other = self.value(right, scope)?;
        self.spend(one.comparisons(&other), at)?;
        match (&one, operator, &other) {
            (Value::Several(ones), Binary::Add, Value::Several(others)) => {
                return Ok(Value::Several([&ones[..], others].concat()));
            }
            (Value::Set(_), Binary::Subtract, _) => {
                return one.combined(SetOperation::Difference, &other, at);
            }
            _ => {}
        }

        let both = |kind| {
            Ok((
                one.clone().typed(kind, left.at)?,
                other.clone().typed(kind, at)?,
            ))
        };
        let compare =
            |comparison| both(Type::Integer).map(|(one, other)| one.compared(comparison, &other));
        let calculate = |operation| {
            both(Type::Integer).map(|(one, other)| Value::One(one.calculated(operation, &other)))
        };

        let condition = match operator {
            Binary::Implies => both(Type::Truth)
                .map(|(one, other)| Term::any([one.holds().negated(), other.holds()])),
            Binary::Equivalent | Binary::Equal => one.equals(&other, at),
            Binary::NotEqual => one.equals(&other, at).map(|equal| equal.negated()),
            Binary::Less => compare(Comparison::Less),
            Binary::LessEqual => compare(Comparison::AtMost),
            Binary::Greater => compare(Comparison::Greater),
            Binary::GreaterEqual => compare(Comparison::AtLeast),
            Binary::In => one.is_among(&other, at),
            Binary::Add => return calculate(Arithmetic::Add),
            Binary::Subtract => return calculate(Arithmetic::Subtract),
            Binary::Multiply => return calculate(Arithmetic::Multiply),
            Binary::Quotient => return calculate(Arithmetic::Divide),
            Binary::Remainder => return calculate(Arithmetic::Remainder),
            Binary::Divide => Err(unsupported(at, "real numbers (`/`)")),
            Binary::Subset => one.is_subset(&other, at),
            Binary::Index => return self.element(left, right, scope),
        };
        condition.map(Cases::condition).map(Value::One)
    }

    fn call(&mut self, function: &Path, arguments: &'a [Expr], scope: ScopeId) -> Read<Cases> {
        let name = function.words[0].text;
        if let ("size" | "empty", [argument]) = (name, arguments) {
            let whole = self.value(argument, scope)?;
            if let Value::Set(_) = whole {
                self.spend(whole.comparisons(&whole), argument.at)?;
            }
            let count = whole.count(argument.at)?;
            return Ok(match name {
                "size" => Cases::integer(count as i64),
                _ => Cases::constant(Datum::Truth(count == 0)),
            });
        }
        let refusal = || unsupported(function.at(), format!("the function `{name}`"));
        if !["min", "max", "abs", "sign", "pow"].contains(&name) {
            return Err(refusal());
        }

        let values: Vec<Cases> = arguments
            .iter()
            .map(|one| self.typed(one, scope, Type::Integer))
            .try_collect()?;
        let zero = Cases::integer(0);
        let is_less = |one: &Cases, other: &Cases| one.compared(Comparison::Less, other);
        Ok(match (name, values.as_slice()) {
            ("min", [one, other]) => Cases::either(is_less(one, other), one.clone(), other.clone()),
            ("max", [one, other]) => Cases::either(is_less(one, other), other.clone(), one.clone()),
            ("abs", [one]) => Cases::either(is_less(one, &zero), one.negative(), one.clone()),
            ("sign", [one]) => {
                let not_negative =
                    Cases::either(is_less(&zero, one), Cases::integer(1), zero.clone());
                Cases::either(is_less(one, &zero), Cases::integer(-1), not_negative)
            }
            ("pow", [base, exponent]) => Cases::integer(power(base, exponent).ok_or_else(refusal)?),
            _ => return Err(refusal()),
        })
    }
}

/// Of constants only.
fn power(base: &Cases, exponent: &Cases) -> Option<i64> {
    let exponent = u32::try_from(exponent.as_constant()?.number()).ok()?;
    base.as_constant()?.number().checked_pow(exponent)
}
