//! The questions of `automata::language`, for products that are not listed.
//!
//! Each takes the reachable tuples by saturation, and finds the bad ones among them by operations
//! on sets. The cost is that of one or two closures, and of a path if a witness is needed.

use num_bigint::BigUint;

use super::behaviour::{Behaviour, Usable};
use super::forest::{EMPTY, FULL, Node, Step};
use super::guard::Rule;
use super::moves::Relation;
use super::space::Space;
use super::system::System;
use crate::automata::language::Compare;
use crate::automata::{Budget, Event};
use crate::extended::Member;

/// The numbers of states and of transitions.
pub fn size(system: &System, budget: &Budget) -> Step<(BigUint, BigUint)> {
    if system.is_empty() {
        return Ok((BigUint::ZERO, BigUint::ZERO));
    }
    let mut space = Space::new(&[system], budget)?;
    let behaviour = space.behaviour(system)?;
    space.check_terms(&system.members, system.members.len(), &behaviour)?;
    let reached = space.reachable(&behaviour)?;
    let census = space.forest.census(reached, &behaviour.relations)?;
    Ok((census.tuples, census.steps.iter().sum()))
}

/// A string after which no marked state can be reached.
pub fn blocking_string(system: &System, budget: &Budget) -> Step<Option<Vec<Event>>> {
    if system.is_empty() {
        return Ok(None);
    }
    let mut space = Space::new(&[system], budget)?;
    let behaviour = space.behaviour(system)?;
    let reached = space.reachable(&behaviour)?;
    let hopeful = space.coreachable(&behaviour, Usable::All, behaviour.marked, reached)?;
    let blocking = space.forest.minus(reached, hopeful)?;

    let path = space.path(
        &behaviour,
        Usable::All,
        behaviour.initial,
        blocking,
        reached,
    )?;
    Ok(path.map(|path| path.string))
}

/// A string that shows a difference between the two sides. Each has one state for each string.
pub fn difference(
    left: &System,
    right: &System,
    compare: Compare,
    budget: &Budget,
) -> Step<Option<Vec<Event>>> {
    if let Some(answer) = compare.on_empty(left.is_empty(), right.is_empty()) {
        return Ok(answer);
    }
    let mut space = Space::new(&[left, right], budget)?;
    let sides = Sides {
        left: space.behaviour(left)?,
        right: space.behaviour(right)?,
        compare,
    };
    let mut system = left.with(right);
    let both = sides.common(&mut space, &system)?;
    let starts = |side: &Behaviour| Ok(space.forest.meet(side.initial, side.region)? != EMPTY);
    let [left_starts, right_starts]: [Step<bool>; 2] = [&sides.left, &sides.right].map(starts);
    if let Some(answer) = compare.on_empty(!left_starts?, !right_starts?) {
        return Ok(answer);
    }

    // A shortcut: guards that watch many levels slow saturation down. Without them more is reached,
    // which is enough to show that there is no difference, and a region keeps it from being much more.
    system
        .guards
        .retain(|guard| matches!(guard.rule, Rule::Region(_)));
    let unguarded = sides.common(&mut space, &system)?;
    if Member::all_plain(&system.members).is_some()
        && both.region != FULL
        && unguarded.relations != both.relations
    {
        let reached = space.reachable(&unguarded)?;
        if sides
            .differing(&mut space, reached)?
            .iter()
            .all(|&set| set == EMPTY)
        {
            return Ok(None);
        }
    }

    let reached = space.reachable(&both)?;
    if let Some(halt) = space.ambiguity(&both, reached)? {
        return Err(halt);
    }
    let differing = sides.differing(&mut space, reached)?;
    let goal = space.forest.union_of(differing.clone())?;
    let Some(mut path) = space.path(&both, Usable::All, both.initial, goal, reached)? else {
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
    /// The behaviour of `system`, with only the events that may come before a difference.
    fn common(&self, space: &mut Space, system: &System) -> Step<Behaviour> {
        let mut both = space.behaviour(system)?;
        if matches!(self.compare, Compare::Unpreventable) {
            for (relation, event) in both.relations.iter_mut().zip(&space.events) {
                if event.is_controllable() {
                    *relation = Relation::NEVER;
                }
            }
        }
        Ok(both)
    }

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
}
