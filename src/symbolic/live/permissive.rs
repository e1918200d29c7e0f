//! The permissive strategy: the winning region, with as little held back as will make it live.
//!
//! It tries the region as it is, then paces, and then steering. Each try is laid out anew as a plain
//! system, and is kept only if `verdict` finds it live and it allows the minimum.

use crate::symbolic::race::Odds;
use crate::symbolic::race::{Finish, race};
use std::sync::Arc;

use itertools::Itertools;

use super::arena::{Arena, Controlled, controlled};
use super::ground::{Accepted, Ground, Rests};
use super::narrowing::Narrowed;
use super::observers::{Goal, counter};
use super::plan::{Pace, Plan};
use super::restraint::Restraint;
use super::windows::Windows;
use crate::automata::language::Compare;
use crate::automata::{Budget, Edge, Graph, Part, StateId, state_set};
use crate::extended::Member;
use crate::symbolic::forest::{EMPTY, Node, Step};
use crate::symbolic::guard::Rule;
use crate::symbolic::space::Space;
use crate::symbolic::system::System;
use crate::symbolic::{Guard, language};

/// The bounds that are tried for paces. With 3, neighbours in a row seldom wait for each other.
const BOUNDS: [u32; 2] = [3, 8];
/// Each of at most this many paces is left out on trial.
const MOST_PRUNED: usize = 8;
/// More patience than this counts as this much, since a counter has a state for each move.
const MOST_PATIENCE: u32 = 1000;

/// A live closed loop, and what makes it so. Its members are those of the arena, and then the
/// automata that were added.
pub struct Held {
    pub closed_loop: Controlled,
    pub restraints: Vec<Restraint>,
}

struct Search<'s, 'a> {
    arena: &'s mut Arena<'a>,
    goals: Vec<Goal>,
    floor: Option<&'s Part>,
    patience: u32,
}

impl Arena<'_> {
    /// Assumes that the arena is won, and that a supervisor can allow `floor`, the prefixes of the
    /// minimum. `None` if the goals are Rabin conditions that counters do not keep.
    pub fn permissive(&mut self, floor: Option<&Part>, patience: u32) -> Step<Option<Held>> {
        if self.needs_no_restraint()? {
            return Ok(Some(Held {
                closed_loop: self.supremal()?,
                restraints: Vec::new(),
            }));
        }
        let mut search = Search::new(self, floor, patience)?;
        let narrowed = search.arena.narrowed()?;
        if let Some(held) = search.paced(&narrowed)? {
            return Ok(Some(held));
        }
        let whole = Narrowed {
            region: search.arena.supremal,
            restraints: Vec::new(),
        };
        if !narrowed.restraints.is_empty()
            && let Some(held) = search.paced(&whole)?
        {
            return Ok(Some(held));
        }
        // Each agent should get to act before any is held back.
        let commands = search
            .arena
            .ground
            .space
            .events
            .iter()
            .filter(|event| event.is_controllable());
        let agents = commands
            .filter_map(|&event| search.arena.agent(event))
            .unique_by(|one| one.id())
            .count();
        search.steered(BOUNDS[0].max(agents as u32))
    }

    /// Steering with no moves to spare but its patience. It stands in for the strict strategy
    /// where one string may lead to several states.
    pub fn steered_at_once(&mut self, patience: u32) -> Step<Option<Held>> {
        Search::new(self, None, patience)?.steered(0)
    }
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(arena: &'s mut Arena<'a>, floor: Option<&'s Part>, patience: u32) -> Step<Self> {
        let goals = arena.goals(
            &arena.task.liveness,
            &arena.task.names[arena.task.plant.len()..],
        )?;
        Ok(Self {
            arena,
            goals,
            floor,
            patience: patience.min(MOST_PATIENCE),
        })
    }

    fn paced(&mut self, narrowed: &Narrowed) -> Step<Option<Held>> {
        self.arena.ground.keep_to(narrowed.region, Rests::Real)?;
        let Some(mut plan) = self.arena.plan(&self.goals, narrowed.region)? else {
            return Ok(None);
        };
        if plan.paces.len() > MOST_PRUNED {
            plan.order = self.better_way_up(narrowed, &plan)?;
        }
        let mut paces = plan.paces.clone();
        for bound in BOUNDS.map(|bound| bound + self.patience) {
            let Some(mut best) = self.with_paces(narrowed, &plan, &paces, bound)? else {
                continue;
            };
            let doubtful = if paces.len() <= MOST_PRUNED {
                paces.clone()
            } else {
                Vec::new()
            };
            for pace in doubtful {
                let fewer = paces
                    .iter()
                    .copied()
                    .filter(|&other| other != pace)
                    .collect_vec();
                if let Some(held) = self.with_paces(narrowed, &plan, &fewer, bound)? {
                    best = held;
                    paces = fewer;
                }
            }
            return Ok(Some(best));
        }
        Ok(None)
    }

    /// `None` if these paces do not make the region live, or cost it a state.
    fn with_paces(
        &mut self,
        narrowed: &Narrowed,
        plan: &Plan,
        paces: &[Pace],
        bound: u32,
    ) -> Step<Option<Held>> {
        let (system, restraints) = self.paced_system(narrowed, &plan.order, paces, bound);
        let (mut ground, specs) = self.laid_out(&system)?;
        let unpaced = ground.region;
        let midway = self.waiting_midway(&mut ground, &restraints)?;
        let free = ground.forest().minus(unpaced, midway)?;
        let reached = ground.reached(free)?;
        let mut region = reached;
        // Most plans lead into no trap, and then the proof of that is all that it takes.
        let windows = Windows::new(&mut ground)?;
        let is_controllable =
            midway == EMPTY || ground.before(&ground.forced.clone(), midway, reached)? == EMPTY;
        if !is_controllable || !ground.is_live(&windows, &specs, reached)? {
            if !plan.may_have_traps {
                return Ok(None);
            }
            let demanded = Accepted::all(&specs, ground.forest())?;
            let universe = ground.reached(unpaced)?;
            let viable = ground.viable(&demanded, reached, universe)?;
            region = ground.reached(viable)?;
            if region == reached || !ground.is_live(&windows, &specs, region)? {
                return Ok(None);
            }
        }
        let mut kept = vec![true; ground.space.parts.len()];
        for counter in &system.members[self.arena.members.len()..] {
            kept[ground.space.level_of(counter.id())] = false;
        }
        if ground.forest().forget(&[region], &kept)?[0] != unpaced {
            return Ok(None);
        }
        self.checked(
            controlled(&mut ground, region, system.members, Vec::new())?,
            restraints,
        )
    }

    fn paced_system(
        &self,
        narrowed: &Narrowed,
        order: &Arc<[Part]>,
        paces: &[Pace],
        bound: u32,
    ) -> (System, Vec<Restraint>) {
        let space = &self.arena.ground.space;
        let mut restraints = narrowed.restraints.clone();
        let mut members = self.arena.members.clone();
        for (number, pace) in (1..).zip(paces) {
            let goal = &self.goals[pace.goal];
            let event = space.events[pace.command];
            let counter = counter(&format!("Pace[{number}]"), event, goal, bound);
            members.push(counter.clone());
            restraints.push(Restraint::Pace {
                event,
                bound,
                counter,
                spec: goal.owner,
                condition: goal.condition.clone(),
                events: goal.events.clone(),
            });
        }
        let region = Guard {
            order: order.clone(),
            ..space.detach(&[narrowed.region], |roots| Rule::Region(roots[0]))
        };
        let system = System {
            members,
            guards: vec![Arc::new(region)],
        };
        (system, restraints)
    }

    /// Saturation along a row of paces can be ten times as fast in one direction as in the other.
    /// This is the one in which the paced tuples are reached with less work.
    fn better_way_up(&self, narrowed: &Narrowed, plan: &Plan) -> Step<Arc<[Part]>> {
        let orders: [Arc<[Part]>; 2] = [
            plan.order.clone(),
            plan.order.iter().rev().cloned().collect(),
        ];
        let systems = orders
            .each_ref()
            .map(|order| self.paced_system(narrowed, order, &plan.paces, BOUNDS[0]).0);
        let budget = self.arena.ground.space.forest.budget;
        let winner = race(&systems, Odds::Even, budget, |system, budget| {
            let mut space = Space::new(&[system], budget)?;
            let behaviour = space.behaviour(system)?;
            space.reachable(&behaviour)?;
            Ok(Finish {
                work: space.forest.work,
                result: (),
            })
        })?;
        Ok(orders[winner.0].clone())
    }

    /// The tuples in which a pace would stop a component in the middle of a round, though it could
    /// have been stopped at its start. There it may hold what the starving goal needs.
    fn waiting_midway(&self, ground: &mut Ground, restraints: &[Restraint]) -> Step<Node> {
        let mut sets = Vec::new();
        for restraint in restraints {
            let Restraint::Pace {
                event,
                bound,
                counter,
                condition,
                ..
            } = restraint
            else {
                continue;
            };
            let Some(part) = self.arena.agent(*event).and_then(Member::as_plain) else {
                continue;
            };
            let others = part
                .graph
                .transitions()
                .filter(|(_, edge)| edge.event != *event);
            let others = Graph::from_edges(
                part.len(),
                others
                    .map(|(source, edge)| (source, edge.event, edge.target))
                    .collect(),
            );
            let free =
                others.coreachable(&state_set(part.len(), |state| Some(state) == part.initial));
            let is_dragged = |(source, edge): (StateId, Edge)| {
                free[source as usize]
                    && !free[edge.target as usize]
                    && !edge.event.is_controllable()
            };
            if part.after(&[*event]).is_none() || others.transitions().any(is_dragged) {
                continue;
            }
            let space = &mut ground.space;
            let midway = space
                .forest
                .on_level(space.level_of(part.id()), |state| !free[state as usize])?;
            let spent = space
                .forest
                .on_level(space.level_of(counter.id()), |count| count == *bound)?;
            let unmet = space.translator().set(&condition.negated())?;
            sets.push(space.forest.meet_of(vec![midway, spent, unmet])?);
        }
        ground.forest().union_of(sets)
    }

    /// First with the specs' goals alone, and then with the assumptions too, which keeps those possible.
    fn steered(&mut self, moves: u32) -> Step<Option<Held>> {
        let task = self.arena.task;
        if !self.arena.demanded.rabin.is_empty() {
            return Ok(None);
        }
        let assumptions = self.arena.goals(&task.plant, &task.names)?;
        let bound = moves + self.patience;
        for goals in [self.goals.clone(), [&self.goals[..], &assumptions].concat()] {
            if goals.is_empty() {
                continue;
            }
            let (mut system, turn) =
                self.arena
                    .steered(&goals, self.floor.map(|floor| &**floor), bound)?;
            let (mut ground, specs) = self.laid_out(&system)?;
            let reached = ground.reached(ground.region)?;
            let windows = Windows::new(&mut ground)?;
            if ground.is_live_by_cases(&windows, &specs, reached)? {
                let closed_loop = controlled(
                    &mut ground,
                    reached,
                    system.members,
                    system.guards.split_off(1),
                )?;
                let specs = self.goals.iter().map(|goal| goal.owner).collect();
                return self.checked(
                    closed_loop,
                    vec![Restraint::Steering { bound, turn, specs }],
                );
            }
        }
        Ok(None)
    }

    fn laid_out(&self, system: &System) -> Step<(Ground<'a>, Vec<Accepted>)> {
        let budget = self.arena.ground.space.forest.budget;
        let mut ground = Ground::new(Space::new(&[system], budget)?, system)?;
        let specs = self
            .arena
            .task
            .liveness
            .iter()
            .map(|spec| ground.accepted(spec))
            .try_collect()?;
        Ok((ground, specs))
    }

    /// `None` if the closed loop cuts the minimum.
    fn checked(&self, closed_loop: Controlled, restraints: Vec<Restraint>) -> Step<Option<Held>> {
        let budget = self.arena.ground.space.forest.budget;
        if let Some(floor) = self.floor {
            let floor = System::of(std::slice::from_ref(floor));
            if language::difference(&floor, &closed_loop.system, Compare::Subset, budget)?.is_some()
            {
                return Ok(None);
            }
        }
        Ok(Some(Held {
            closed_loop,
            restraints,
        }))
    }
}

/// The tuples of a closed loop that the strings of `floor` lead to.
pub fn inside_region(closed_loop: &System, floor: &Part, budget: &Budget) -> Step<Guard> {
    let both = closed_loop.with(&System::of(std::slice::from_ref(floor)));
    let mut space = Space::new(&[&both], budget)?;
    let behaviour = space.behaviour(&both)?;
    let reached = space.reachable(&behaviour)?;
    let kept = space
        .parts
        .iter()
        .map(|part| part.id() != floor.id())
        .collect_vec();
    let inside = space.forest.forget(&[reached], &kept)?;
    Ok(space.detach(&inside, |roots| Rule::Region(roots[0])))
}
