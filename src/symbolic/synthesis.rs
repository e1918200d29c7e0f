//! The finite problem and the safety stage on sets, and why they have no solution.
//!
//! This is Ramadge and Wonham's fixpoint. A tuple is lost if uncontrollable events lead from it to
//! one where a spec refuses such an event, or, in the finite problem, if no marked tuple can be
//! reached from it without being lost. Each round costs two backward closures, and at the end a
//! forward one keeps what is reached.

use super::forest::{EMPTY, FULL, Node, Step};
use super::guard::{Guard, Rule};
use super::language;
use super::space::{Behaviour, Space, Usable};
use super::system::System;
use crate::automata::language::Compare;
use crate::automata::{Budget, Event, Halt};
use crate::synthesis::Problem;
use crate::synthesis::explain::Failure;
use num_bigint::BigUint;

/// The work for the first turn of each scope is this much, and some more for each pair of levels.
const FIRST_TURN: usize = 1_000_000;
const FIRST_TURN_PER_LEVEL_PAIR: usize = 50;
const TURN_GROWTH: usize = 4;

/// A supervisor: the plant and the safety specs, kept to a region that holds just the tuples that
/// they reach in it.
pub struct Solution {
    pub region: Guard,
    /// The numbers of states and of transitions.
    pub size: (BigUint, BigUint),
    /// The events that happen somewhere.
    pub happening: Vec<Event>,
}

/// Which tuples are considered. Along a chain, the sets are smallest when they are not cut to what
/// can be reached. Where specs repeat the states of plants, it is the other way round.
#[derive(Clone, Copy)]
enum Scope {
    All,
    Reachable,
}

struct Solver<'a> {
    space: Space<'a>,
    /// The plant with the safety specs.
    whole: Behaviour,
    /// The tuples in the scope.
    universe: Node,
    /// Where a spec refuses an uncontrollable event that the plant can do.
    broken: Node,
    lost: Node,
    /// The part of `lost` from which no marked tuple could be reached.
    blocking: Node,
}

impl<'a> Solver<'a> {
    /// The two scopes take turns, each longer than the last. `None` if some component has no
    /// initial state.
    fn solve(problem: &Problem, budget: &'a Budget) -> Step<Option<Self>> {
        let system = System::of(&[&problem.plant[..], &problem.safety].concat());
        if system.is_empty() {
            return Ok(None);
        }
        let levels = system.parts.len();
        let mut turn = FIRST_TURN + FIRST_TURN_PER_LEVEL_PAIR * levels * levels;
        let mut work_left = budget.max_work;
        loop {
            for scope in [Scope::All, Scope::Reachable] {
                let mut space = Space::new(&[&system], budget);
                space.forest.max_work = turn.min(work_left);
                match Self::attempt(space, problem, &system, scope) {
                    Ok(mut solver) => {
                        solver.space.forest.max_work = budget.max_work;
                        return Ok(Some(solver));
                    }
                    Err(Halt::Work) if turn < work_left => work_left -= turn,
                    Err(halt) => return Err(halt),
                }
            }
            turn = turn.saturating_mul(TURN_GROWTH);
        }
    }

    fn attempt(
        mut space: Space<'a>,
        problem: &Problem,
        system: &System,
        scope: Scope,
    ) -> Step<Self> {
        let whole = space.behaviour(system)?;
        let plant = space.behaviour(&System::of(&problem.plant))?;
        let universe = match scope {
            Scope::All => FULL,
            Scope::Reachable => space.reachable(&whole)?,
        };
        let broken = broken_tuples(&mut space, &plant, &whole, universe)?;

        let mut solver = Self {
            space,
            whole,
            universe,
            broken,
            lost: broken,
            blocking: EMPTY,
        };
        solver.lose_uncontrollable()?;
        if !problem.infinite {
            while !solver.has_failed() {
                solver.lose_blocking()?;
                let has_grown = solver.lose_uncontrollable()?;
                if !has_grown {
                    break;
                }
            }
        }
        Ok(solver)
    }

    fn has_failed(&self) -> bool {
        self.space.starts_in(self.lost)
    }

    /// Loses the tuples that uncontrollable events lead to lost ones. Says whether there were any.
    fn lose_uncontrollable(&mut self) -> Step<bool> {
        let before = self.lost;
        self.lost =
            self.space
                .coreachable(&self.whole, Usable::Uncontrollable, before, self.universe)?;
        Ok(self.lost != before)
    }

    fn lose_blocking(&mut self) -> Step<()> {
        let space = &mut self.space;
        let good = space.forest.minus(self.universe, self.lost)?;
        let hopeful = space.coreachable(&self.whole, Usable::All, self.whole.marked, good)?;
        let hopeless = space.forest.minus(good, hopeful)?;
        self.lost = space.forest.union(self.lost, hopeless)?;
        self.blocking = space.forest.union(self.blocking, hopeless)?;
        Ok(())
    }

    fn into_solution(mut self) -> Step<Solution> {
        let space = &mut self.space;
        let mut closed_loop = self.whole;
        closed_loop.region = space.forest.minus(self.universe, self.lost)?;
        closed_loop.region = space.reachable(&closed_loop)?;
        let region = closed_loop.region;

        let sources = space.enabling(&closed_loop, region)?;
        let mut happening = Vec::new();
        for (&event, &set) in space.events.iter().zip(&sources) {
            if set != EMPTY {
                happening.push(event);
            }
        }
        Ok(Solution {
            size: (space.count(&[region])?, space.count(&sources)?),
            region: space.detach(&[region], |roots| Rule::Region(roots[0])),
            happening,
        })
    }

    /// Uncontrollable events that lead to a blocking tuple, and what it would take to go on.
    fn into_blocking_failure(mut self) -> Step<Option<Failure>> {
        let space = &mut self.space;
        let whole = &self.whole;
        let ends = space.forest.union(whole.marked, self.broken)?;
        let hopeful = space.coreachable(whole, Usable::All, ends, self.universe)?;
        let hopeless = space.forest.minus(self.universe, hopeful)?;

        // A state that cannot reach a marked one at all is the plainest witness.
        for goal in [hopeless, self.blocking] {
            let start = space.initial_tuple();
            let path = space.path(whole, Usable::Uncontrollable, start, goal, self.universe)?;
            if let Some(path) = path {
                let risky = space.forest.minus(FULL, self.blocking)?;
                let way_on = space.path(whole, Usable::All, path.end, risky, hopeful)?;
                let risk = way_on.map(|way| way.string);
                return Ok(Some(Failure::Blocks {
                    string: path.string,
                    risk,
                }));
            }
        }
        Ok(None)
    }
}

/// The tuples of `universe` where `whole` refuses an uncontrollable event that `plant` can do.
fn broken_tuples(
    space: &mut Space,
    plant: &Behaviour,
    whole: &Behaviour,
    universe: Node,
) -> Step<Node> {
    let mut sets = Vec::new();
    for position in 0..space.events.len() {
        if !space.events[position].is_controllable() {
            let possible = space.possible(plant, position)?;
            let allowed = space.possible(whole, position)?;
            let refused = space.forest.minus(possible, allowed)?;
            sets.push(space.forest.meet(refused, universe)?);
        }
    }
    space.forest.union_of(sets)
}

pub fn supervisor(problem: &Problem, budget: &Budget) -> Step<Option<Solution>> {
    match Solver::solve(problem, budget)? {
        Some(solver) if !solver.has_failed() => solver.into_solution().map(Some),
        _ => Ok(None),
    }
}

/// Like `explain::failure`, but of an infinite problem it looks only at what uncontrollable events
/// can break.
pub fn failure(problem: &Problem, budget: &Budget) -> Step<Option<Failure>> {
    if let Some(empty) = Failure::of_empty(problem) {
        return Ok(Some(empty));
    }
    let plant = System::of(&problem.plant);
    let specs = System::of(&problem.specs());
    if let Some(string) = language::difference(&plant, &specs, Compare::Unpreventable, budget)? {
        return Ok(Failure::breaking(problem, string));
    }
    if problem.infinite {
        return Ok(None);
    }
    match Solver::solve(problem, budget)? {
        Some(solver) if solver.has_failed() => solver.into_blocking_failure(),
        _ => Ok(None),
    }
}
