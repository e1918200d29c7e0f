//! Reads of automata that are declared further down, and the checks that have to wait for them.

use std::sync::Arc;

use itertools::Itertools;

use super::members::variable_named;
use super::names::family_member;
use crate::check;
use crate::diagnostics::{Code, Diagnostic, enumerate, tick};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::WithinLimits;
use crate::eval::{Eval, Stop, Value};
use crate::extended::{Datum, Kind, Printer, Promise, Term, Type};
use crate::names::base_name;
use crate::span::Span;
use crate::syntax::{quote, quote_state, split_indexed};

/// A state or a variable of an automaton that has no value yet.
#[derive(Clone)]
pub struct OpenRead {
    owner: Arc<str>,
    member: String,
    span: Span,
    promise: Promise,
}

/// Something that has to be true of terms. It is checked as soon as all that they read is known.
#[derive(Clone)]
pub enum Expectation {
    Type {
        term: Term,
        wanted: Type,
        span: Span,
    },
    /// Both sides have one type. If they are to be equal, a constant is a value of a variable beside it.
    Alike {
        sides: [Term; 2],
        spans: [Span; 2],
        is_exact: bool,
    },
    /// The guard can hold.
    Possible { guard: Term, span: Span },
    /// The guards never hold together, or else there is this error.
    Exclusive {
        guards: [Term; 2],
        error: Box<Diagnostic>,
    },
}

impl Expectation {
    fn is_open(&self) -> bool {
        let is_promised = |term: &Term| matches!(term.kind(), Kind::Promised(_));
        match self {
            Self::Type { term, .. } => is_promised(term),
            Self::Alike { sides, .. } => sides.iter().any(is_promised),
            Self::Possible { guard, .. } => Term::nodes([guard]).into_iter().any(is_promised),
            Self::Exclusive { guards, .. } => Term::nodes(guards).into_iter().any(is_promised),
        }
    }
}

impl Interpreter<'_> {
    pub(super) fn read_ahead(&mut self, owner: &Arc<str>, member: &str, span: Span) -> Eval<Value> {
        if let Some(body) = self.bodies.last()
            && *body.name == **owner
            && let Some(own) = variable_named(body.slots(), member)
        {
            return Ok(own);
        }
        let promise = Promise::new(
            &format!("{}.{}", quote(owner), quote_state(member)),
            Some(span),
        );
        let read = OpenRead {
            owner: owner.clone(),
            member: member.into(),
            span,
            promise: promise.clone(),
        };
        self.session.state.open_reads.push(read);
        Ok(Value::Term(Term::new(Kind::Promised(promise))))
    }

    /// Keeps the promises whose automata have been declared by now, and makes the checks that have waited for them.
    pub fn settle(&mut self) {
        let reads = std::mem::take(&mut self.session.state.open_reads);
        let count = reads.len();
        for read in reads {
            let kept = self.keep(&read);
            if let Err(Stop::Later) = self.reported(kept) {
                self.session.state.open_reads.push(read);
            }
        }
        if self.session.state.open_reads.len() == count {
            return;
        }
        for expectation in std::mem::take(&mut self.session.state.expectations) {
            let met = self.expect(expectation);
            _ = self.reported(met);
        }
    }

    fn keep(&mut self, read: &OpenRead) -> Eval<()> {
        let state = &self.session.state;
        if state.scope.is_ahead(&read.owner) {
            return Err(Stop::Later);
        }
        let def = state
            .scope
            .find(base_name(&read.owner))
            .ok_or(Stop::Reported)?;
        let owner = match (state.value(def), split_indexed(&read.owner)) {
            (Value::Family(family), Some((_, key))) => family_member(family, key, read.span)?,
            (value, _) => value.clone().bare(),
        };
        self.session.state.note_use(def);
        let member = self.member(&owner, &read.member, read.span)?;
        if member.kind() == check::functions::Type::List {
            let error = Diagnostic::new(
                Code::TypeMismatch,
                read.span,
                "a family that is declared further down is read one member at a time",
            );
            return Err(error
                .help("give an index, or write a list as in `[M[k].Busy for k in 1..N]`")
                .into());
        }
        read.promise.keep(self.as_term(&member, read.span)?);
        Ok(())
    }

    pub fn expect(&mut self, expectation: Expectation) -> Eval<()> {
        if expectation.is_open() {
            self.session.state.expectations.push(expectation);
            return Ok(());
        }
        match expectation {
            Expectation::Type { term, wanted, span } => check_type(&term, wanted, span),
            Expectation::Alike {
                sides: [left, right],
                spans,
                is_exact,
            } => {
                check_type(&right, left.value_type().unwrap_or(Type::Integer), spans[1])?;
                if !is_exact {
                    return Ok(());
                }
                self.check_value(&left, &right, spans[1])?;
                self.check_value(&right, &left, spans[0])
            }
            Expectation::Possible { guard, span } => {
                if let Ok(None) = self.solver().example(&guard) {
                    let advice =
                        Diagnostic::new(Code::NeverHolds, span, "this condition can never hold")
                            .here("false for all states and values");
                    self.report(advice.help("correct it, or remove the line"));
                }
                Ok(())
            }
            Expectation::Exclusive { guards, error } => {
                let Some(values) = self
                    .solver()
                    .example(&Term::all(guards))
                    .within(error.span())?
                else {
                    return Ok(());
                };
                let values = values
                    .iter()
                    .map(|term| Printer::default().text(term))
                    .collect_vec();
                if values.is_empty() {
                    return Err(Stop::Error(error));
                }
                Err(error
                    .note(format!(
                        "both can be taken where {}",
                        enumerate(values, "and")
                    ))
                    .into())
            }
        }
    }

    /// A string that a variable cannot have is an error, and such an integer gets advice.
    fn check_value(&mut self, variable: &Term, value: &Term, span: Span) -> Eval<()> {
        let (Kind::Value(slot), Some(value)) = (variable.kind(), value.as_constant()) else {
            return Ok(());
        };
        if slot.state_of(value).is_some() {
            return Ok(());
        }
        let name = tick(&quote(slot.variable_name().unwrap_or_default()));
        let message = format!("{name} can never be {value}");
        let values = format!("its values are {}", slot.described_values());
        match value {
            Datum::Text(_) => Err(Diagnostic::new(Code::InvalidValue, span, message)
                .help(values)
                .into()),
            _ => {
                self.report(Diagnostic::new(Code::NeverHolds, span, message).help(values));
                Ok(())
            }
        }
    }
}

fn check_type(term: &Term, wanted: Type, span: Span) -> Eval<()> {
    let Some(found) = term.value_type().filter(|&found| found != wanted) else {
        return Ok(());
    };
    let message = format!(
        "expected {}, found {}",
        wanted.described(),
        found.described()
    );
    let error = Diagnostic::new(Code::TypeMismatch, span, message)
        .here(format!("this is {}", found.described()));
    Err(match (found, wanted) {
        (Type::Truth, Type::Integer) => {
            error.help("`count(…)` gives 1 where a condition holds, and 0 elsewhere")
        }
        (_, Type::Truth) => error.help("compare it with something, as in `level > 0`"),
        _ => error.help(format!("give {} here", wanted.described())),
    }
    .into())
}
