//! The value of a term in one state.

use super::datum::Datum;
use super::slot::Slot;
use super::term::{Arithmetic, Comparison, Kind, Term, TermId};
use super::text::Printer;
use crate::automata::{Halt, StateId, Unfit, UnfitCause};
use foldhash::HashMap;
use num_integer::Integer;

/// A smaller term is evaluated again, rather than looked up.
const SMALLEST_REMEMBERED: u32 = 256;

/// What each slot holds.
pub trait Valuation {
    fn state(&self, slot: &Slot) -> StateId;
}

impl<F: Fn(&Slot) -> StateId> Valuation for F {
    fn state(&self, slot: &Slot) -> StateId {
        self(slot)
    }
}

/// A term that has no value.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub term: Term,
    /// What the slots that it reads held.
    pub values: Vec<(Slot, StateId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    DivisionByZero,
    /// The result does not fit 64 bits.
    Overflow,
    /// It reads an automaton that is not declared yet.
    Undeclared,
}

impl Fault {
    pub fn new(kind: FaultKind, term: &Term, valuation: &impl Valuation) -> Self {
        let with_state = |slot: Slot| {
            let state = valuation.state(&slot);
            (slot, state)
        };
        Self {
            kind,
            term: term.clone(),
            values: Term::reads([term]).into_iter().map(with_state).collect(),
        }
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        let cause = match fault.kind {
            FaultKind::DivisionByZero => UnfitCause::DivisionByZero,
            FaultKind::Overflow => UnfitCause::Overflow,
            FaultKind::Undeclared => UnfitCause::Absent,
        };
        let span = match fault.term.kind() {
            Kind::Arithmetic(.., span) => *span,
            Kind::Promised(promise) => promise.span,
            _ => None,
        };
        let printer = Printer::default();
        let held = |(slot, state): &(Slot, StateId)| printer.text(&Term::is_in(slot, *state));
        Self::Unfit(Box::new(Unfit {
            cause,
            subject: printer.text(&fault.term),
            values: fault.values.iter().map(held).collect(),
            span,
        }))
    }
}

impl Comparison {
    pub fn holds<T: Ord>(self, left: &T, right: &T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }
}

impl Arithmetic {
    pub fn apply(self, left: i64, right: i64) -> Result<i64, FaultKind> {
        let left = i128::from(left);
        let right = i128::from(right);
        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide | Self::Remainder if right == 0 => return Err(FaultKind::DivisionByZero),
            Self::Divide => Integer::div_floor(&left, &right),
            Self::Remainder => left.mod_floor(&right),
        };
        i64::try_from(result).map_err(|_| FaultKind::Overflow)
    }
}

impl Term {
    pub fn evaluate(&self, valuation: &impl Valuation) -> Result<Datum, Fault> {
        let mut evaluator = Evaluator {
            valuation,
            known: HashMap::default(),
        };
        evaluator.value(self)
    }

    pub fn holds(&self, valuation: &impl Valuation) -> Result<bool, Fault> {
        Ok(self.evaluate(valuation)?.is_true())
    }
}

struct Evaluator<'a, V> {
    valuation: &'a V,
    known: HashMap<TermId, Datum>,
}

impl<V: Valuation> Evaluator<'_, V> {
    fn value(&mut self, term: &Term) -> Result<Datum, Fault> {
        if term.size() < SMALLEST_REMEMBERED {
            return self.compute(term);
        }
        if let Some(value) = self.known.get(&term.id()) {
            return Ok(value.clone());
        }
        let value = self.compute(term)?;
        self.known.insert(term.id(), value.clone());
        Ok(value)
    }

    fn compute(&mut self, term: &Term) -> Result<Datum, Fault> {
        let valuation = self.valuation;
        let fault = |kind| Fault::new(kind, term, valuation);
        Ok(match term.kind() {
            Kind::Constant(value) => value.clone(),
            Kind::In(slot, state) => Datum::Truth(valuation.state(slot) == *state),
            Kind::Value(slot) => slot.value(valuation.state(slot)),
            Kind::Not(inner) => Datum::Truth(!self.value(inner)?.is_true()),
            Kind::All(terms) => Datum::Truth(!self.some_is(false, terms)?),
            Kind::Any(terms) => Datum::Truth(self.some_is(true, terms)?),
            Kind::Count(terms) => {
                let mut count = 0;
                for term in terms {
                    count += self.value(term)?.number();
                }
                Datum::Integer(count)
            }
            Kind::Compare(comparison, left, right) => {
                Datum::Truth(comparison.holds(&self.value(left)?, &self.value(right)?))
            }
            Kind::Arithmetic(operation, left, right, _) => {
                let left = self.value(left)?.number();
                let right = self.value(right)?.number();
                Datum::Integer(operation.apply(left, right).map_err(fault)?)
            }
            Kind::Promised(_) => return Err(fault(FaultKind::Undeclared)),
        })
    }

    fn some_is(&mut self, wanted: bool, terms: &[Term]) -> Result<bool, Fault> {
        for term in terms {
            if self.value(term)?.is_true() == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
