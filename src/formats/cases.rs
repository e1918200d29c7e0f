//! Other tools' expressions, whose value may depend on an `if`, as terms, which have none.
//!
//! A value is a list of cases whose guards exclude each other. An operator is applied to each
//! combination of cases. Integers with many cases are summed into one, so the lists stay short.

use crate::extended::GuardedEdge;
use crate::extended::{Arithmetic, Comparison, Datum, Kind, Slot, Term, Type, Update};
use itertools::Itertools;

/// An integer with more cases than this becomes one sum.
const MOST_CASES: usize = 8;

#[derive(Clone)]
pub struct Case {
    pub guard: Term,
    pub value: Term,
}

/// There is always a case whose guard holds.
#[derive(Clone)]
pub struct Cases {
    pub kind: Type,
    cases: Vec<Case>,
}

impl Cases {
    pub fn of(kind: Type, value: Term) -> Self {
        let guard = Term::truth(true);
        Self {
            kind,
            cases: vec![Case { guard, value }],
        }
    }

    pub fn constant(value: Datum) -> Self {
        Self::of(value.kind(), Term::constant(value))
    }

    pub fn integer(value: i64) -> Self {
        Self::constant(Datum::Integer(value))
    }

    pub fn condition(term: Term) -> Self {
        Self::of(Type::Truth, term)
    }

    pub fn variable(slot: &Slot) -> Self {
        Self::of(slot.kind(), Term::value(slot))
    }

    /// The guards exclude each other, and one of them holds. `None` unless all are of one type.
    pub fn choice(branches: Vec<(Term, Self)>) -> Option<Self> {
        let kind = branches
            .iter()
            .map(|(_, value)| value.kind)
            .all_equal_value()
            .ok()?;
        let mut cases = Vec::new();
        for (outer, branch) in branches {
            for Case { guard, value } in branch.cases {
                cases.push(Case {
                    guard: Term::all([outer.clone(), guard]),
                    value,
                });
            }
        }
        Some(Self::tidied(kind, cases))
    }

    fn tidied(kind: Type, all: Vec<Case>) -> Self {
        let mut cases: Vec<Case> = Vec::new();
        for case in all.into_iter().filter(|case| !is_false(&case.guard)) {
            let constant = case.value.as_constant();
            let is_same =
                |known: &&mut Case| constant.is_some() && known.value.as_constant() == constant;
            match cases.iter_mut().find(is_same) {
                Some(known) => known.guard = Term::any([known.guard.clone(), case.guard]),
                None => cases.push(case),
            }
        }

        let value = Self { kind, cases };
        match (kind, value.cases.as_slice()) {
            (_, [only]) => Self::of(kind, only.value.clone()),
            (Type::Truth, _) => Self::condition(value.holds()),
            (Type::Integer, cases) if cases.len() > MOST_CASES => Self::of(kind, sum_of(cases)),
            _ => value,
        }
    }

    /// A value with several cases is spread over what uses it, so it cannot keep a label.
    pub fn labelled(self, label: &str) -> Self {
        match self.cases.as_slice() {
            [only] => Self::of(self.kind, only.value.labelled(label)),
            _ => self,
        }
    }

    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    pub fn as_constant(&self) -> Option<&Datum> {
        match self.cases.as_slice() {
            [only] => only.value.as_constant(),
            _ => None,
        }
    }

    pub fn depth(&self) -> u32 {
        let depths = self
            .cases
            .iter()
            .map(|case| case.guard.depth().max(case.value.depth()));
        depths.max().unwrap_or(0)
    }

    /// Assumes a truth value.
    pub fn holds(&self) -> Term {
        Term::any(
            self.cases
                .iter()
                .map(|case| Term::all([case.guard.clone(), case.value.clone()])),
        )
    }

    fn combined(&self, other: &Self, kind: Type, apply: impl Fn(&Term, &Term) -> Term) -> Self {
        let mut cases = Vec::new();
        for (left, right) in self.cases.iter().cartesian_product(&other.cases) {
            let guard = Term::all([left.guard.clone(), right.guard.clone()]);
            cases.push(Case {
                guard,
                value: apply(&left.value, &right.value),
            });
        }
        Self::tidied(kind, cases)
    }

    /// Assumes that both are of one type.
    pub fn compared(&self, comparison: Comparison, other: &Self) -> Term {
        self.combined(other, Type::Truth, |left, right| {
            compared(comparison, left, right)
        })
        .holds()
    }

    /// Assumes integers. Division rounds towards zero, as in CIF and Supremica.
    pub fn calculated(&self, operation: Arithmetic, other: &Self) -> Self {
        let plainly = |left: &Self| {
            left.combined(other, Type::Integer, |left, right| {
                Term::calculated(operation, left.clone(), right.clone())
            })
        };
        let rounds = matches!(operation, Arithmetic::Divide | Arithmetic::Remainder);
        if !rounds || (self.is_natural() && other.is_natural()) {
            return plainly(self);
        }

        let zero = Self::integer(0);
        let is_negative = |value: &Self| value.compared(Comparison::Less, &zero);
        let signs_agree = compared(Comparison::Equal, &is_negative(self), &is_negative(other));
        let mirrored = plainly(&self.negative()).negative();
        Self::either(signs_agree, plainly(self), mirrored)
    }

    /// Assumes that both are of one type.
    pub fn either(condition: Term, then: Self, otherwise: Self) -> Self {
        let branches = vec![
            (condition.clone(), then.clone()),
            (condition.negated(), otherwise),
        ];
        Self::choice(branches).unwrap_or(then)
    }

    pub fn negative(&self) -> Self {
        Self::integer(0).calculated(Arithmetic::Subtract, self)
    }

    fn is_natural(&self) -> bool {
        self.cases.iter().all(|case| is_natural(&case.value))
    }

    /// That the variable can hold this value.
    pub fn fits(&self, variable: &Slot) -> Term {
        if variable.kind() == Type::Truth && variable.size() == 2 {
            return Term::truth(true);
        }
        if let Some(value) = self.as_constant() {
            return Term::truth(variable.state_of(value).is_some());
        }
        let Some((low, high)) = variable.range() else {
            let is =
                |value: &Datum| self.compared(Comparison::Equal, &Self::constant(value.clone()));
            return Term::any(variable.values().map(is));
        };
        let is_own = |case: &Case| case.value.kind().slot() == Some(variable);
        let mut tests = Vec::new();
        if !(low <= 0 && self.is_natural()) {
            tests.push(self.compared(Comparison::AtLeast, &Self::integer(low)));
        }
        if !self.cases.iter().all(is_own) {
            tests.push(self.compared(Comparison::AtMost, &Self::integer(high)));
        }
        Term::all(tests)
    }
}

pub fn is_false(term: &Term) -> bool {
    term.as_constant() == Some(&Datum::Truth(false))
}

/// Whether the form of an integer term shows that it is never negative.
pub fn is_natural(term: &Term) -> bool {
    Term::nodes([term]).iter().all(|node| match node.kind() {
        Kind::Constant(value) => value.number() >= 0,
        Kind::Value(slot) => slot.values().all(|value| value.number() >= 0),
        Kind::Arithmetic(operation, ..) => *operation != Arithmetic::Subtract,
        _ => true,
    })
}

fn compared(comparison: Comparison, left: &Term, right: &Term) -> Term {
    let is_equality = comparison == Comparison::Equal;
    let as_told = |term: &Term, truth: bool| {
        if truth == is_equality {
            term.clone()
        } else {
            term.negated()
        }
    };
    let lacks = |term: &Term, value: &Datum| matches!(term.kind(), Kind::Value(slot) if slot.state_of(value).is_none());
    match (left.as_constant(), right.as_constant()) {
        (Some(left), Some(right)) => Term::truth(comparison.holds(left, right)),
        (Some(Datum::Truth(truth)), _) => as_told(right, *truth),
        (_, Some(Datum::Truth(truth))) => as_told(left, *truth),
        (Some(word @ Datum::Text(_)), _) if lacks(right, word) => Term::truth(!is_equality),
        (_, Some(word @ Datum::Text(_))) if lacks(left, word) => Term::truth(!is_equality),
        _ => Term::compare(comparison, left.clone(), right.clone()),
    }
}

/// A balanced sum, in which only the case that holds is not 0.
fn sum_of(cases: &[Case]) -> Term {
    let share = |case: &Case| {
        let holds = Term::new(Kind::Count(vec![case.guard.clone()]));
        Term::calculated(Arithmetic::Multiply, holds, case.value.clone())
    };
    let add = |left, right| Term::calculated(Arithmetic::Add, left, right);
    cases
        .iter()
        .map(share)
        .tree_reduce(add)
        .unwrap_or_else(|| Term::integer(0))
}

/// One way in which an edge may go: where, and with which assignments.
#[derive(Clone)]
pub struct Effect {
    pub guard: Term,
    pub updates: Vec<Update>,
}

impl Effect {
    pub fn under(guard: Term) -> Self {
        Self {
            guard,
            updates: Vec::new(),
        }
    }

    /// One effect for each case of the value.
    pub fn assigning(&self, variable: &Slot, value: &Cases) -> Vec<Self> {
        let mut effects = Vec::new();
        for case in value.cases() {
            let mut effect = self.clone();
            effect.guard = Term::all([effect.guard, case.guard.clone()]);
            effect.updates.push(Update {
                variable: variable.clone(),
                value: case.value.clone(),
            });
            effects.push(effect);
        }
        effects
    }

    pub fn assigns(&self, variable: &Slot) -> bool {
        self.updates
            .iter()
            .any(|update| update.variable == *variable)
    }
}

/// That each variable which the edge assigns can hold its new value.
pub fn stays_in_range(edge: &GuardedEdge) -> Term {
    let fits = |update: &Update| {
        Cases::of(update.variable.kind(), update.value.clone()).fits(&update.variable)
    };
    Term::all(edge.updates.iter().map(fits))
}
