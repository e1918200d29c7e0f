//! The languages of products with variables, compared by listing their states.
//!
//! One side may read the other, so both run in one product, which is searched breadth first for a
//! step that only one side has. Each string has to lead to one state.

use super::listing::Listing;
use super::member::Member;
use super::mover::{Mover, Step};
use crate::automata::language::{self, Compare};
use crate::automata::{
    Automaton, Budget, Event, Halt, Part, Run, StateId, TupleSet, UnfitCause, string_to,
};
use std::ops::ControlFlow;

/// A shortest string that shows the difference. A step that leaves a variable's values is in no
/// language, but counts where the question is what can be prevented.
pub fn difference(
    left: &[Member],
    right: &[Member],
    compare: Compare,
    budget: &Budget,
) -> Result<Option<Vec<Event>>, Halt> {
    let one_way = excess(left, right, compare, budget)?;
    if compare != Compare::Equal {
        return Ok(one_way);
    }
    let other_way = excess(right, left, compare, budget)?;
    Ok(one_way.into_iter().chain(other_way).min_by_key(Vec::len))
}

/// A shortest string of the left that the right lacks.
fn excess(
    left: &[Member],
    right: &[Member],
    compare: Compare,
    budget: &Budget,
) -> Result<Option<Vec<Event>>, Halt> {
    let mover = Mover::new(left, right)?;
    let start = only_start(&mover, budget)?;
    let is_legal = match &start {
        Some(start) => mover.broken_rule(start)?.is_none(),
        None => false,
    };
    let Some(start) = start.filter(|_| is_legal) else {
        let left_is_empty = match Mover::new(left, &[]) {
            Ok(alone) => only_start(&alone, budget)?.is_none(),
            Err(_) => false,
        };
        return Ok(compare.on_empty(left_is_empty, true).flatten());
    };

    let mut known = TupleSet::new(start.len());
    known.number(&start);
    let mut parents: Vec<Option<(StateId, Event)>> = vec![None];
    let mut targets = Vec::new();
    let mut state = 0;
    while (state as usize) < known.len() {
        let source = known.get(state).to_vec();
        for &event in &mover.alphabet {
            if compare == Compare::Unpreventable && event.is_controllable() {
                continue;
            }
            targets.clear();
            let step = mover.step(&source, event, &mut targets)?;
            if shows_excess(&mover, &step, event, compare) {
                return Ok(Some([string_to(state, &parents), vec![event]].concat()));
            }
            let (target, others) = targets.split_at(targets.len().min(source.len()));
            if !others.is_empty() {
                return Err(mover.ambiguity(UnfitCause::Choice, target, others));
            }
            if !target.is_empty() && known.number(target) as usize == parents.len() {
                parents.push(Some((state, event)));
            }
        }
        state += 1;
        budget.admit(known.len(), size_of_val(&source[..]), 0)?;
    }
    Ok(None)
}

fn shows_excess(mover: &Mover, step: &Step, event: Event, compare: Compare) -> bool {
    let Step::Breaks(refusal) = step else {
        return false;
    };
    match compare {
        Compare::Controllable | Compare::Unpreventable => !event.is_controllable(),
        Compare::Equal | Compare::Subset => refusal.member >= mover.plants,
    }
}

/// The first tuple, if there is one. Fails if there are several.
pub fn only_start(mover: &Mover, budget: &Budget) -> Result<Option<Vec<u64>>, Halt> {
    let mut starts: Vec<Vec<u64>> = Vec::new();
    mover.each_start(budget, |tuple| {
        starts.push(tuple.to_vec());
        if starts.len() > 1 {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    })?;
    match &starts[..] {
        [one, other] => Err(mover.ambiguity(UnfitCause::SeveralStarts, one, other)),
        _ => Ok(starts.pop()),
    }
}

/// `members` as one plain automaton that also follows what they read of `context`. It stands for
/// them in any product that has `context`, with their marking and their acceptance.
pub fn unfold(members: &[Member], context: &[Member], budget: &Budget) -> Result<Automaton, Halt> {
    let mover = Mover::new(&[members, context].concat(), &[])?;
    let listing = Listing::of(mover, budget)?;
    listing.into_automaton(0..members.len(), 0..members.len())
}

/// A string of `system` that leaves `spec`, or else an accepted run that `spec` does not accept.
pub fn violation(system: &[Member], spec: &[Member], budget: &Budget) -> Result<Option<Run>, Halt> {
    if let Some(string) = difference(system, spec, Compare::Subset, budget)? {
        return Ok(Some(Run::finite(string)));
    }
    let assumed = Part::new(unfold(system, spec, budget)?);
    let demanded = Part::new(unfold(spec, system, budget)?);
    language::violation(&[assumed], &[demanded], budget)
}
