//! The finite problem and the safety stage on sets, and why they have no solution.
//!
//! This is Ramadge and Wonham's fixpoint. A tuple is lost if uncontrollable events lead from it to
//! one where a spec refuses such an event, or, in the finite problem, if no marked tuple can be
//! reached from it without being lost. Each round costs two backward closures, and at the end a
//! forward one keeps what is reached.

use super::beliefs::Doubts;
use super::order;
use super::race::Odds;
use super::race::{Finish, race};
use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use num_bigint::BigUint;

use super::behaviour::{Behaviour, Usable};
use super::forest::{EMPTY, FULL, Node, Step};
use super::guard::{Guard, Rule};
use super::language;
use super::space::{Layout, Space};
use super::system::System;
use crate::automata::language::Compare;
use crate::automata::{Budget, Event, Halt};
use crate::extended::Member;
use crate::synthesis::Problem;
use crate::synthesis::explain::Failure;

/// The work for the first turn of each scope is this much, and some more for each pair of levels.
const FIRST_TURN: usize = 1_000_000;
const FIRST_TURN_PER_LEVEL_PAIR: usize = 50;
const TURN_GROWTH: usize = 4;

/// The finite problem, or the safety stage of an infinite one.
pub struct Task {
    pub plant: Vec<Member>,
    pub safety: Vec<Member>,
    pub is_nonblocking: bool,
    /// A guard whose order of levels is to be kept, so that results can be compared cheaply.
    pub like: Option<Arc<Guard>>,
    /// Its observers are among the plants.
    pub hidden: Hidden,
    /// Regions that the supervisor has to keep within.
    pub within: Vec<Arc<Guard>>,
}

impl From<&Problem> for Task {
    fn from(problem: &Problem) -> Self {
        Self {
            plant: System::of(&problem.plant).members,
            safety: System::of(&problem.safety).members,
            is_nonblocking: !problem.infinite,
            like: None,
            hidden: Hidden::default(),
            within: Vec::new(),
        }
    }
}

/// A supervisor: the plant and the safety specs, kept to a region that holds just the tuples that
/// they reach in it.
pub struct Solution {
    pub region: Guard,
    /// The numbers of states and of transitions.
    pub size: (BigUint, BigUint),
    /// The events that happen somewhere.
    pub happening: Vec<Event>,
    /// How many first states the plant and the specs have, and how many of them are kept.
    pub first_states: (BigUint, BigUint),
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
    /// The first tuples, also those that break an `always` rule of a spec.
    initial: Node,
    /// The tuples in the scope, and those that break such a rule.
    universe: Node,
    /// Where such a rule is broken, or an uncontrollable event can break a spec.
    broken: Node,
    lost: Node,
    /// The part of `lost` from which no marked tuple could be reached.
    blocking: Node,
    doubts: Doubts,
}

impl<'a> Solver<'a> {
    /// The two scopes take turns, each longer than the last. `None` if some component has no
    /// initial state.
    fn solve(task: &Task, budget: &'a Budget) -> Step<Option<Self>> {
        let system = System::of(&[&task.plant[..], &task.safety].concat());
        if system.is_empty() {
            return Ok(None);
        }
        let layout = layout_for(
            task,
            &[
                &system,
                &System {
                    members: Vec::new(),
                    guards: Vec::from_iter(task.like.clone()),
                },
            ],
        );

        let levels = layout.parts.len();
        let mut turn = FIRST_TURN + FIRST_TURN_PER_LEVEL_PAIR * levels * levels;
        let mut work_left = budget.max_work;
        loop {
            for scope in [Scope::All, Scope::Reachable] {
                let space = Space::laid_out(layout.clone(), budget, turn.min(work_left));
                match space.and_then(|space| Self::attempt(space, task, &system, scope)) {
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

    fn attempt(mut space: Space<'a>, task: &Task, system: &System, scope: Scope) -> Step<Self> {
        let whole = space.behaviour(system)?;
        space.check_terms(&system.members, task.plant.len(), &whole)?;
        let plant = space.plant(&task.plant)?;
        let in_scope = match scope {
            Scope::All => whole.region,
            Scope::Reachable => space.reachable(&whole)?,
        };
        let forbidden = space.forest.minus(plant.region, whole.region)?;
        let doubts = Doubts::new(&mut space, &task.hidden)?;
        let mut broken = vec![forbidden, space.forest.meet(doubts.broken, in_scope)?];
        for guard in &task.within {
            let region = space.adopt_region(guard)?;
            broken.push(space.forest.minus(in_scope, region)?);
        }
        for position in 0..space.events.len() {
            if !space.events[position].is_controllable() {
                let breaking = space.breaking(&plant, position)?;
                broken.push(space.forest.meet(breaking, in_scope)?);
            }
        }
        let broken = space.forest.union_of(broken)?;

        let mut solver = Self {
            initial: space.forest.meet(whole.initial, plant.region)?,
            universe: space.forest.union(in_scope, forbidden)?,
            space,
            whole,
            broken,
            lost: broken,
            blocking: EMPTY,
            doubts,
        };
        solver.lose_uncontrollable()?;
        if task.is_nonblocking {
            while !solver.has_failed()? {
                solver.lose_blocking()?;
                let has_grown = solver.lose_uncontrollable()?;
                if !has_grown {
                    break;
                }
            }
        }
        Ok(solver)
    }

    fn has_failed(&mut self) -> Step<bool> {
        Ok(self.space.forest.minus(self.initial, self.lost)? == EMPTY)
    }

    /// Loses the tuples that uncontrollable events lead to lost ones, and those that look like lost ones.
    /// Says whether there were any.
    fn lose_uncontrollable(&mut self) -> Step<bool> {
        let before = self.lost;
        loop {
            let forced = self.space.coreachable(
                &self.whole,
                Usable::Uncontrollable,
                self.lost,
                self.universe,
            )?;
            let alike = self.doubts.like(&mut self.space, forced)?;
            let alike = self.space.forest.meet(alike, self.universe)?;
            self.lost = self.space.forest.union(forced, alike)?;
            if self.lost == forced {
                return Ok(self.lost != before);
            }
        }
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

    fn solution(&mut self) -> Step<Solution> {
        let space = &mut self.space;
        let mut closed_loop = self.whole.clone();
        closed_loop.region = space.forest.minus(self.universe, self.lost)?;
        closed_loop.region = space.reachable(&closed_loop)?;
        let region = closed_loop.region;

        let census = space.forest.census(region, &closed_loop.relations)?;
        let mut happening = Vec::new();
        for (&event, steps) in space.events.iter().zip(&census.steps) {
            if *steps != BigUint::ZERO {
                happening.push(event);
            }
        }
        let kept = space.forest.meet(self.initial, region)?;
        let count = |set| Ok::<_, Halt>(space.forest.census(set, &[])?.tuples);
        Ok(Solution {
            size: (census.tuples, census.steps.iter().sum()),
            first_states: (count(self.initial)?, count(kept)?),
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
            let start = self.initial;
            let path = space.path(whole, Usable::Uncontrollable, start, goal, self.universe)?;
            if let Some(path) = path {
                let risky = space.forest.minus(FULL, self.blocking)?;
                let end = space.forest.only(&path.end)?;
                let way_on = space.path(whole, Usable::All, end, risky, hopeful)?;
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

/// Conditions read levels that they do not move, which makes either way up the better one on
/// some models. So both directions race, in both scopes, and against an order for jobs and resources.
fn raced(task: &Task, system: &System, budget: &Budget) -> Step<Option<Solution>> {
    let layout = layout_for(task, &[system]);
    let reversed = layout.ordered(order::upside_down(&layout.parts, &system.members));
    let mut entrants = vec![
        (&reversed, Scope::All),
        (&layout, Scope::All),
        (&reversed, Scope::Reachable),
        (&layout, Scope::Reachable),
    ];

    // Liveness keeps the winner's order and costs far more than this race, so there the best has to win.
    let mut odds = Odds::Even;
    let mut jobs = None;
    if task.is_nonblocking {
        odds = Odds::FirstIsFavourite;
        jobs = order::jobs_first(&layout.parts, &system.members).map(|parts| layout.ordered(parts));
    }
    if let Some(jobs) = &jobs {
        entrants.insert(1, (jobs, Scope::Reachable));
    }

    let (_, solution) = race(&entrants, odds, budget, |&(layout, scope), budget| {
        let space = Space::laid_out(layout.clone(), budget, budget.max_work)?;
        let mut solver = Solver::attempt(space, task, system, scope)?;
        let result = if solver.has_failed()? {
            None
        } else {
            Some(solver.solution()?)
        };
        Ok(Finish {
            work: solver.space.forest.work,
            result,
        })
    })?;
    Ok(solution)
}

pub fn supervisor(task: &Task, budget: &Budget) -> Step<Option<Solution>> {
    let system = System::of(&[&task.plant[..], &task.safety].concat());
    if task.like.is_none() && !system.is_empty() && Member::all_plain(&system.members).is_none() {
        return raced(task, &system, budget);
    }

    let Some(mut solver) = Solver::solve(task, budget)? else {
        return Ok(None);
    };
    if solver.has_failed()? {
        return Ok(None);
    }
    solver.solution().map(Some)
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
    blocking_failure(&problem.into(), budget)
}

/// The failure of a finite problem in which uncontrollable events alone break no spec.
pub fn blocking_failure(task: &Task, budget: &Budget) -> Step<Option<Failure>> {
    let Some(mut solver) = Solver::solve(task, budget)? else {
        return Ok(None);
    };
    if !solver.has_failed()? {
        return Ok(None);
    }
    solver.into_blocking_failure()
}

/// Liveness will tie each agent to its neighbours, which needs the parts of each together.
fn layout_for(task: &Task, systems: &[&System]) -> Layout {
    let mut layout = Layout::of(systems);
    if !task.is_nonblocking
        && task.like.is_none()
        && let Some(parts) = order::below_hubs(&layout.members)
    {
        layout.parts = parts.into();
    }
    layout
}
