//! The value of one of CIF's expressions. Only single values are stored in variables, but constants
//! may be lists, tuples and sets.

use super::scopes::ScopeId;
use crate::extended::{Comparison, Datum, Term, Type};
use crate::formats::cases::Cases;
use crate::formats::{Read, invalid, unsupported};
use itertools::Itertools;

#[derive(Clone)]
pub enum Value {
    One(Cases),
    /// A list or a tuple.
    Several(Vec<Value>),
    /// It may name an element twice.
    Set(Vec<Value>),
    Automaton(ScopeId),
}

impl Value {
    pub fn typed(self, kind: Type, at: usize) -> Read<Cases> {
        match self {
            Self::One(one) if one.kind == kind => Ok(one),
            _ if kind == Type::Text => Err(invalid(at, "expected a value of an enumeration")),
            _ => Err(invalid(at, format!("expected {}", kind.described()))),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::One(one) => one.cases().len(),
            Self::Several(all) | Self::Set(all) => 1 + all.iter().map(Self::size).sum::<usize>(),
            Self::Automaton(_) => 1,
        }
    }

    /// The most that it takes to compare the elements of two values.
    pub fn comparisons(&self, other: &Self) -> usize {
        match self {
            Self::One(_) => 0,
            _ => self.size().saturating_mul(other.size()),
        }
    }

    /// The guards exclude each other.
    pub fn choice(mut branches: Vec<(Term, Self)>, at: usize) -> Read<Self> {
        if branches.len() == 1 {
            return Ok(branches.remove(0).1);
        }
        let misfit = || invalid(at, "the branches need single values of one type");
        let single = |(guard, value)| match value {
            Self::One(one) => Ok((guard, one)),
            _ => Err(misfit()),
        };
        let branches = branches.into_iter().map(single).try_collect()?;
        Cases::choice(branches).map(Self::One).ok_or_else(misfit)
    }

    pub fn equals(&self, other: &Self, at: usize) -> Read<Term> {
        match (self, other) {
            (Self::One(one), _) => {
                Ok(one.compared(Comparison::Equal, &other.clone().typed(one.kind, at)?))
            }
            (Self::Several(ones), Self::Several(others)) if ones.len() == others.len() => {
                let pairs = ones
                    .iter()
                    .zip(others)
                    .map(|(one, other)| one.equals(other, at));
                pairs.process_results(|all| Term::all(all))
            }
            (Self::Several(_), Self::Several(_)) => Ok(Term::truth(false)),
            (Self::Set(_), Self::Set(_)) => Ok(Term::all([
                self.is_subset(other, at)?,
                other.is_subset(self, at)?,
            ])),
            _ => Err(invalid(at, "these values cannot be compared")),
        }
    }

    fn elements(&self, at: usize) -> Read<&[Self]> {
        match self {
            Self::Several(all) | Self::Set(all) => Ok(all),
            _ => Err(invalid(at, "expected a list or a set")),
        }
    }

    pub fn is_among(&self, whole: &Self, at: usize) -> Read<Term> {
        self.is_one_of(whole.elements(at)?, at)
    }

    fn is_one_of(&self, all: &[Self], at: usize) -> Read<Term> {
        all.iter()
            .map(|one| self.equals(one, at))
            .process_results(|all| Term::any(all))
    }

    pub fn is_subset(&self, whole: &Self, at: usize) -> Read<Term> {
        self.elements(at)?
            .iter()
            .map(|one| one.is_among(whole, at))
            .process_results(|all| Term::all(all))
    }

    /// How many elements a list has, or how many different ones a set has.
    pub fn count(&self, at: usize) -> Read<usize> {
        let all = self.elements(at)?;
        if !matches!(self, Self::Set(_)) {
            return Ok(all.len());
        }
        let mut count = 0;
        for (place, element) in all.iter().enumerate() {
            count += usize::from(!decided(&element.is_one_of(&all[..place], at)?, at)?);
        }
        Ok(count)
    }

    pub fn combined(&self, operation: SetOperation, other: &Self, at: usize) -> Read<Self> {
        let (Self::Set(ones), Self::Set(others)) = (self, other) else {
            return Err(invalid(at, "expected a set"));
        };
        if operation == SetOperation::Union {
            return Ok(Self::Set([&ones[..], others].concat()));
        }
        let mut kept = Vec::new();
        for one in ones {
            let is_shared = decided(&one.is_one_of(others, at)?, at)?;
            if is_shared == (operation == SetOperation::Intersection) {
                kept.push(one.clone());
            }
        }
        Ok(Self::Set(kept))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetOperation {
    Union,
    Intersection,
    Difference,
}

fn decided(term: &Term, at: usize) -> Read<bool> {
    match term.as_constant() {
        Some(Datum::Truth(holds)) => Ok(*holds),
        _ => Err(unsupported(at, "sets of values that change")),
    }
}
