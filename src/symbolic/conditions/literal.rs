//! The shortest term on one slot that holds in some of its states and fails in some others.

use crate::automata::StateId;
use crate::extended::{Comparison, Datum, Slot, Term, Type};
use fixedbitset::FixedBitSet;
use itertools::Itertools;

#[derive(Clone)]
pub struct Literal {
    pub term: Term,
    /// Where it holds.
    pub states: FixedBitSet,
}

impl Literal {
    /// `inside` and `outside` are disjoint, and the other states are free.
    pub fn between(slot: &Slot, inside: &FixedBitSet, outside: &FixedBitSet) -> Self {
        let listed = Self {
            term: Term::any(
                inside
                    .ones()
                    .map(|state| Term::is_in(slot, state as StateId)),
            ),
            states: inside.clone(),
        };
        let excluded = Self {
            term: Term::all(
                outside
                    .ones()
                    .map(|state| is_not_in(slot, state as StateId)),
            ),
            states: complement(outside),
        };
        let is_number = slot.variable_name().is_some() && slot.kind() == Type::Integer;
        let ranges = is_number.then(|| Self::ranges(slot, inside, outside));

        // Among equals, `x == 3` says more than `x >= 3`, and `x < 3` more than `x != 3`.
        let mut forms = [Some(listed), ranges, Some(excluded)].into_iter().flatten();
        let first = forms.next().expect("the first form is always there");
        forms.fold(first, |best, form| {
            if form.term.size() < best.term.size() {
                form
            } else {
                best
            }
        })
    }

    /// One range for each run of values that has none of `outside` in it.
    fn ranges(slot: &Slot, inside: &FixedBitSet, outside: &FixedBitSet) -> Self {
        let value = |state: usize| slot.value(state as StateId);
        let ascending: Vec<usize> = (0..slot.size())
            .sorted_by_key(|&state| value(state))
            .collect();
        let bound = |comparison, state: usize| {
            Term::compare(comparison, Term::value(slot), Term::constant(value(state)))
        };

        let mut states = FixedBitSet::with_capacity(slot.size());
        let mut terms = Vec::new();
        for run in ascending.split(|&state| outside[state]) {
            let Some((first, last)) = run
                .iter()
                .positions(|&state| inside[state])
                .minmax()
                .into_option()
            else {
                continue;
            };
            let has_least = run[0] == ascending[0];
            let has_greatest = run.last() == ascending.last();
            let first = if has_least { 0 } else { first };
            let last = if has_greatest { run.len() - 1 } else { last };
            states.extend(run[first..=last].iter().copied());

            let lower = (!has_least).then(|| bound(Comparison::AtLeast, run[first]));
            let upper = (!has_greatest).then(|| bound(Comparison::AtMost, run[last]));
            terms.push(if first == last {
                bound(Comparison::Equal, run[first])
            } else {
                Term::all(lower.into_iter().chain(upper))
            });
        }
        Self {
            term: Term::any(terms),
            states,
        }
    }
}

fn is_not_in(slot: &Slot, state: StateId) -> Term {
    match slot.value(state) {
        value @ (Datum::Integer(_) | Datum::Text(_)) if slot.variable_name().is_some() => {
            Term::compare(
                Comparison::Unequal,
                Term::value(slot),
                Term::constant(value),
            )
        }
        _ => Term::is_in(slot, state).negated(),
    }
}

pub fn complement(states: &FixedBitSet) -> FixedBitSet {
    let mut others = states.clone();
    others.toggle_range(..);
    others
}

/// Whether a term is wanted for a set, or for all that is outside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    Plain,
    Negated,
}

impl Sense {
    pub fn flipped(self) -> Self {
        match self {
            Self::Plain => Self::Negated,
            Self::Negated => Self::Plain,
        }
    }

    /// The term for the intersection of the sets that `terms` are for.
    pub fn meet(self, terms: impl IntoIterator<Item = Term>) -> Term {
        match self {
            Self::Plain => Term::all(terms),
            Self::Negated => Term::any(terms),
        }
    }

    pub fn union(self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.flipped().meet(terms)
    }

    /// Some states that take in `inside` and none of `outside`, and the term for them.
    pub fn literal(self, slot: &Slot, inside: &FixedBitSet, outside: &FixedBitSet) -> Literal {
        if self == Self::Plain {
            return Literal::between(slot, inside, outside);
        }
        let Literal { term, states } = Literal::between(slot, outside, inside);
        Literal {
            term,
            states: complement(&states),
        }
    }
}

/// How long a term is when it is written with its shared parts named, in operators and operands.
pub fn length(term: &Term) -> usize {
    if !term.is_worth_a_name() {
        return term.written_size() as usize;
    }
    let own_length = |operand: &Term| {
        if operand.is_worth_a_name() {
            1
        } else {
            operand.written_size() as usize
        }
    };
    let larger = Term::nodes([term])
        .into_iter()
        .filter(|node| node.is_worth_a_name());
    1 + larger
        .flat_map(|node| node.kind().operands())
        .map(own_length)
        .sum::<usize>()
}
