//! Whether a problem with variables and conditions fails, with a string or a run as in `witness`.

use super::witness::{Failure, blocked, failure as plain_failure};
use crate::automata::{Budget, Event, Halt, Part, StateId, TupleSet, string_to};
use crate::extended::{Listing, Member, Mover, Refusal, Step};
use crate::synthesis::{Problem, with_data};
use std::ops::ControlFlow;

/// Why the problem has no solution, or `None` if it has one. Of several first states, all of which
/// are then lost, the witness starts in any.
pub fn failure_with_data(
    problem: &Problem<Member>,
    budget: &Budget,
) -> Result<Option<Failure>, Halt> {
    if let Some(safe) = with_data::supervisor(problem, budget)? {
        if !problem.infinite {
            return Ok(None);
        }
        let safe = Part::new(safe.into_automaton()?);
        return plain_failure(&with_data::over_safe(problem, &safe, budget)?, budget);
    }
    if let Some(failure) = unpreventable(problem, budget)? {
        return Ok(Some(failure));
    }
    let listing = Listing::supervise(&problem.plant, &problem.safety, budget)?;
    blocked(
        &listing.product,
        &listing.marked(listing.everyone())?,
        budget,
    )
}

/// The failure that uncontrollable events alone cause from the first of the first states.
pub fn unpreventable(problem: &Problem<Member>, budget: &Budget) -> Result<Option<Failure>, Halt> {
    let mover = Mover::new(&problem.plant, &problem.safety)?;
    let Some(start) = first_start(&mover, budget)? else {
        return without_start(problem, budget).map(Some);
    };
    if let Some(refusal) = mover.broken_rule(&start)? {
        return Ok(Some(breach(&mover, &refusal, Vec::new())));
    }

    let mut known = TupleSet::new(start.len());
    known.number(&start);
    let mut parents: Vec<Option<(StateId, Event)>> = vec![None];
    let mut state = 0;
    while (state as usize) < known.len() {
        let source = known.get(state).to_vec();
        for &event in mover
            .alphabet
            .iter()
            .filter(|event| !event.is_controllable())
        {
            let mut targets = Vec::new();
            if let Step::Breaks(refusal) = mover.step(&source, event, &mut targets)? {
                let string = [string_to(state, &parents), vec![event]].concat();
                return Ok(Some(breach(&mover, &refusal, string)));
            }
            for target in targets.chunks(source.len()) {
                if known.number(target) as usize == parents.len() {
                    parents.push(Some((state, event)));
                }
            }
        }
        state += 1;
        budget.admit(known.len(), size_of_val(&source[..]), 0)?;
    }
    Ok(None)
}

fn breach(mover: &Mover, refusal: &Refusal, string: Vec<Event>) -> Failure {
    match refusal.member.checked_sub(mover.plants) {
        Some(spec) => Failure::Breaks { string, spec },
        None => Failure::Overflows { string },
    }
}

fn first_start(mover: &Mover, budget: &Budget) -> Result<Option<Vec<u64>>, Halt> {
    let mut first = None;
    mover.each_start(budget, |tuple| {
        first = Some(tuple.to_vec());
        ControlFlow::Break(())
    })?;
    Ok(first)
}

/// Blames the plant, or else the first spec with which no first state is left.
fn without_start(problem: &Problem<Member>, budget: &Budget) -> Result<Failure, Halt> {
    for specs in 0..problem.safety.len() {
        let Ok(mover) = Mover::new(&problem.plant, &problem.safety[..specs]) else {
            continue;
        };
        if first_start(&mover, budget)?.is_none() {
            return Ok(Failure::Empty {
                spec: specs.checked_sub(1),
            });
        }
    }
    Ok(Failure::Empty {
        spec: problem.safety.len().checked_sub(1),
    })
}
