//! The questions of `automata::language`, for products that are not listed.

use super::forest::{EMPTY, FULL, Node};
use super::space::{Behaviour, Space};
use super::{Step, System};
use crate::automata::language::Compare;
use crate::automata::{Budget, Event};
use num_bigint::BigUint;

pub(super) fn any(_: Event) -> bool {
    true
}

pub(super) fn uncontrollable(event: Event) -> bool {
    !event.is_controllable()
}

/// The numbers of states and of transitions.
pub fn size(system: &System, budget: &Budget) -> Step<(BigUint, BigUint)> {
    if system.is_empty() {
        return Ok(Default::default());
    }
    let mut space = Space::new(&[system], budget);
    let behaviour = space.behaviour(system)?;
    let reached = space.reachable(&behaviour)?;
    let (sources, all) = (
        space.enabling(&behaviour, reached)?,
        vec![true; space.parts.len()],
    );
    Ok((
        space.forest.count(&[reached], &all)?,
        space.forest.count(&sources, &all)?,
    ))
}

pub fn blocking_string(system: &System, budget: &Budget) -> Step<Option<Vec<Event>>> {
    if system.is_empty() {
        return Ok(None);
    }
    let mut space = Space::new(&[system], budget);
    let behaviour = space.behaviour(system)?;
    let reached = space.reachable(&behaviour)?;
    let hopeful = space.coreachable(&behaviour, any, behaviour.marked, reached)?;
    let blocking = space.forest.minus(reached, hopeful)?;
    Ok(space
        .path(&behaviour, any, space.initial_tuple(), blocking, reached)?
        .map(|(string, _)| string))
}

pub fn difference(
    left: &System,
    right: &System,
    compare: Compare,
    budget: &Budget,
) -> Step<Option<Vec<Event>>> {
    if let Some(answer) = compare.on_empty(left.is_empty(), right.is_empty()) {
        return Ok(answer);
    }
    let mut space = Space::new(&[left, right], budget);
    let (left, right) = (space.behaviour(left)?, space.behaviour(right)?);
    let mut both = space.both(&left, &right)?;
    let usable = if compare == Compare::Unpreventable {
        uncontrollable
    } else {
        any
    };
    both.guards
        .iter_mut()
        .zip(&space.events)
        .filter(|(_, event)| !usable(**event))
        .for_each(|(guard, _)| *guard = EMPTY);
    let differing = |space: &mut Space, explored: &Behaviour| -> Step<(Node, Vec<Node>)> {
        let reached = space.reachable(explored)?;
        let sides = space
            .enabling(&left, reached)?
            .into_iter()
            .zip(space.enabling(&right, reached)?);
        let (events, forest) = (&space.events, &mut space.forest);
        let each = sides
            .zip(events)
            .map(|((left, right), event)| match compare {
                Compare::Controllable | Compare::Unpreventable if event.is_controllable() => {
                    Ok(EMPTY)
                }
                Compare::Equal => [forest.minus(left, right)?, forest.minus(right, left)?]
                    .into_iter()
                    .try_fold(EMPTY, |all, one| forest.union(all, one)),
                _ => forest.minus(left, right),
            });
        Ok((reached, each.collect::<Step<_>>()?))
    };
    // Guards that watch many levels slow saturation down. Without them more is reached, which is enough to show
    // that there is no difference, and a region keeps it from being much more.
    if both.region != FULL && both.guards.iter().any(|&guard| guard > FULL) {
        let unguarded = Behaviour {
            guards: both.guards.iter().map(|&guard| guard.min(FULL)).collect(),
            ..both.clone()
        };
        if differing(&mut space, &unguarded)?
            .1
            .iter()
            .all(|&set| set == EMPTY)
        {
            return Ok(None);
        }
    }
    let (reached, sets) = differing(&mut space, &both)?;
    let goal = space.forest.union_of(sets.clone())?;
    let Some((mut string, tuple)) =
        space.path(&both, usable, space.initial_tuple(), goal, reached)?
    else {
        return Ok(None);
    };
    string.extend(
        sets.iter()
            .position(|&set| space.forest.contains(set, |level| tuple[level]))
            .map(|position| space.events[position]),
    );
    Ok(Some(string))
}
