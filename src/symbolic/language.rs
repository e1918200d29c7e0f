//! The questions of `automata::language`, for products that are not listed.
//!
//! Each takes the reachable tuples by saturation, and finds the bad ones among them by operations
//! on sets. The cost is that of one or two closures, and of a path if a witness is needed.

use super::forest::{EMPTY, FULL, Node, Step, full_unless_empty, is_terminal};
use super::space::{Behaviour, Space, Usable};
use super::system::System;
use crate::automata::language::Compare;
use crate::automata::{Budget, Event};
use num_bigint::BigUint;

/// The numbers of states and of transitions.
pub fn size(system: &System, budget: &Budget) -> Step<(BigUint, BigUint)> {
    if system.is_empty() {
        return Ok((BigUint::ZERO, BigUint::ZERO));
    }
    let mut space = Space::new(&[system], budget);
    let behaviour = space.behaviour(system)?;
    let reached = space.reachable(&behaviour)?;
    let sources = space.enabling(&behaviour, reached)?;
    Ok((space.count(&[reached])?, space.count(&sources)?))
}

/// A string after which no marked state can be reached.
pub fn blocking_string(system: &System, budget: &Budget) -> Step<Option<Vec<Event>>> {
    if system.is_empty() {
        return Ok(None);
    }
    let mut space = Space::new(&[system], budget);
    let behaviour = space.behaviour(system)?;
    let reached = space.reachable(&behaviour)?;
    let hopeful = space.coreachable(&behaviour, Usable::All, behaviour.marked, reached)?;
    let blocking = space.forest.minus(reached, hopeful)?;

    let start = space.initial_tuple();
    let path = space.path(&behaviour, Usable::All, start, blocking, reached)?;
    Ok(path.map(|path| path.string))
}

/// A string that shows a difference between the two sides.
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
    let sides = Sides {
        left: space.behaviour(left)?,
        right: space.behaviour(right)?,
        compare,
    };
    let usable = match compare {
        Compare::Unpreventable => Usable::Uncontrollable,
        _ => Usable::All,
    };
    let mut both = space.both(&sides.left, &sides.right)?;
    for (guard, &event) in both.guards.iter_mut().zip(&space.events) {
        if !usable.includes(event) {
            *guard = EMPTY;
        }
    }
    if sides.agree_without_guards(&mut space, &both)? {
        return Ok(None);
    }

    let reached = space.reachable(&both)?;
    let differing = sides.differing(&mut space, reached)?;
    let goal = space.forest.union_of(differing.clone())?;
    let start = space.initial_tuple();
    let Some(mut path) = space.path(&both, usable, start, goal, reached)? else {
        return Ok(None);
    };
    let holds_end = |&set: &Node| space.forest.contains(set, |level| path.end[level]);
    if let Some(position) = differing.iter().position(holds_end) {
        path.string.push(space.events[position]);
    }
    Ok(Some(path.string))
}

struct Sides {
    left: Behaviour,
    right: Behaviour,
    compare: Compare,
}

impl Sides {
    /// For each event, the tuples of `among` where the sides differ on it in a way that counts.
    fn differing(&self, space: &mut Space, among: Node) -> Step<Vec<Node>> {
        let lefts = space.enabling(&self.left, among)?;
        let rights = space.enabling(&self.right, among)?;
        let forest = &mut space.forest;
        let mut sets = Vec::new();
        for (left, right, event) in itertools::izip!(lefts, rights, &space.events) {
            sets.push(match self.compare {
                Compare::Controllable | Compare::Unpreventable if event.is_controllable() => EMPTY,
                Compare::Equal => {
                    let only_left = forest.minus(left, right)?;
                    let only_right = forest.minus(right, left)?;
                    forest.union(only_left, only_right)?
                }
                _ => forest.minus(left, right)?,
            });
        }
        Ok(sets)
    }

    /// A shortcut: guards that watch many levels slow saturation down. Without them more is
    /// reached, which is enough to show that there is no difference, and a region keeps it from
    /// being much more.
    fn agree_without_guards(&self, space: &mut Space, both: &Behaviour) -> Step<bool> {
        if both.region == FULL || both.guards.iter().copied().all(is_terminal) {
            return Ok(false);
        }
        let unguarded = Behaviour {
            guards: both.guards.iter().copied().map(full_unless_empty).collect(),
            ..both.clone()
        };
        let reached = space.reachable(&unguarded)?;
        let differing = self.differing(space, reached)?;
        Ok(differing.iter().all(|&set| set == EMPTY))
    }
}
