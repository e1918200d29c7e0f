//! The finite problem and the safety stage, and why they have no solution.

use super::forest::{EMPTY, FULL, Node};
use super::language::{self, any, uncontrollable};
use super::space::{Behaviour, Space};
use super::{Guard, Rule, Step, System};
use crate::automata::language::Compare;
use crate::automata::{Budget, Event, Halt};
use crate::synthesis::Problem;
use crate::synthesis::explain::Failure;
use num_bigint::BigUint;

/// A supervisor: the plant and the safety specs, kept to a region that holds just the tuples that they reach in it.
pub struct Solution {
    pub region: Guard,
    pub size: (BigUint, BigUint),
    /// The events that happen somewhere.
    pub happening: Vec<Event>,
}

struct Solver<'a> {
    space: Space<'a>,
    whole: Behaviour,
    /// The tuples that are considered: all, or those that can be reached.
    universe: Node,
    /// Where a spec refuses an uncontrollable event that the plant can do.
    broken: Node,
    lost: Node,
    /// The part of `lost` from which no marked tuple could be reached.
    blocking: Node,
}

impl<'a> Solver<'a> {
    /// `None` if some component has no initial state.
    ///
    /// Along a chain, the sets are smallest when they are not cut to what can be reached. Where specs repeat the states
    /// of plants, it is the other way round. So the two ways take turns, each longer than the last.
    fn solve(problem: &Problem, budget: &'a Budget) -> Step<Option<Self>> {
        let levels = problem.plant.len() + problem.safety.len();
        let (mut turn, mut is_confined, mut left) =
            (1_000_000 + 50 * levels * levels, false, budget.max_work);
        loop {
            match Self::attempt(problem, is_confined, turn.min(left), budget) {
                Err(Halt::Work) if turn < left => left -= turn,
                result => return result,
            }
            (turn, is_confined) = (
                if is_confined {
                    turn.saturating_mul(4)
                } else {
                    turn
                },
                !is_confined,
            );
        }
    }

    fn attempt(
        problem: &Problem,
        is_confined: bool,
        work: usize,
        budget: &'a Budget,
    ) -> Step<Option<Self>> {
        let system = System::of(&[&problem.plant[..], &problem.safety].concat());
        if system.is_empty() {
            return Ok(None);
        }
        let mut space = Space::new(&[&system], budget);
        space.forest.max_work = work;
        let (whole, plant, mut breaking) = (
            space.behaviour(&system)?,
            space.behaviour(&System::of(&problem.plant))?,
            Vec::new(),
        );
        let universe = if is_confined {
            space.reachable(&whole)?
        } else {
            FULL
        };
        for position in 0..space.events.len() {
            if !space.events[position].is_controllable() {
                let (possible, allowed) = (
                    space.possible(&plant, position)?,
                    space.possible(&whole, position)?,
                );
                let refused = space.forest.minus(possible, allowed)?;
                breaking.push(space.forest.meet(refused, universe)?);
            }
        }
        let broken = space.forest.union_of(breaking)?;
        let (mut lost, mut blocking, mut is_first) = (broken, EMPTY, true);
        loop {
            let doomed = space.coreachable(&whole, uncontrollable, lost, universe)?;
            let has_grown = std::mem::replace(&mut lost, doomed) != doomed;
            if problem.infinite
                || !(std::mem::take(&mut is_first) || has_grown)
                || space.starts_in(lost)
            {
                space.forest.max_work = budget.max_work;
                return Ok(Some(Self {
                    space,
                    whole,
                    universe,
                    broken,
                    lost,
                    blocking,
                }));
            }
            let good = space.forest.minus(universe, lost)?;
            let hopeful = space.coreachable(&whole, any, whole.marked, good)?;
            let hopeless = space.forest.minus(good, hopeful)?;
            (lost, blocking) = (
                space.forest.union(lost, hopeless)?,
                space.forest.union(blocking, hopeless)?,
            );
        }
    }
}

pub fn supervisor(problem: &Problem, budget: &Budget) -> Step<Option<Solution>> {
    let Some(Solver {
        mut space,
        whole,
        universe,
        lost,
        ..
    }) = Solver::solve(problem, budget)?.filter(|solver| !solver.space.starts_in(solver.lost))
    else {
        return Ok(None);
    };
    let good = space.forest.minus(universe, lost)?;
    let region = space.reachable(&Behaviour {
        region: good,
        ..whole.clone()
    })?;
    let (sources, all) = (
        space.enabling(&Behaviour { region, ..whole }, region)?,
        vec![true; space.parts.len()],
    );
    let size = (
        space.forest.count(&[region], &all)?,
        space.forest.count(&sources, &all)?,
    );
    let happening = space
        .events
        .iter()
        .zip(&sources)
        .filter(|(_, set)| **set != EMPTY)
        .map(|(event, _)| *event)
        .collect();
    Ok(Some(Solution {
        region: space.detach(&[region], |renamed| Rule::Region(renamed(region))),
        size,
        happening,
    }))
}

/// Like `explain::failure`, but of an infinite problem it looks only at what uncontrollable events can break.
pub fn failure(problem: &Problem, budget: &Budget) -> Step<Option<Failure>> {
    if let Some(empty) = Failure::of_empty(problem) {
        return Ok(Some(empty));
    }
    if let Some(string) = language::difference(
        &System::of(&problem.plant),
        &System::of(&problem.specs()),
        Compare::Unpreventable,
        budget,
    )? {
        return Ok(Failure::breaking(problem, string));
    }
    let solver = if problem.infinite {
        None
    } else {
        Solver::solve(problem, budget)?.filter(|solver| solver.space.starts_in(solver.lost))
    };
    let Some(Solver {
        mut space,
        whole,
        universe,
        broken,
        blocking,
        ..
    }) = solver
    else {
        return Ok(None);
    };
    let ends = space.forest.union(whole.marked, broken)?;
    let hopeful = space.coreachable(&whole, any, ends, universe)?;
    // A state that cannot reach a marked one at all is the plainest witness.
    for goal in [space.forest.minus(universe, hopeful)?, blocking] {
        if let Some((string, tuple)) = space.path(
            &whole,
            uncontrollable,
            space.initial_tuple(),
            goal,
            universe,
        )? {
            let risky = space.forest.minus(FULL, blocking)?;
            return Ok(Some(Failure::Blocks {
                string,
                risk: space
                    .path(&whole, any, tuple, risky, hopeful)?
                    .map(|(way, _)| way),
            }));
        }
    }
    Ok(None)
}
