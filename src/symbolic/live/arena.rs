//! One infinite problem on sets: its winning region, or why it has none.

use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;

use super::game::{Game, Stride, won};
use super::ground::{Accepted, Ground, Rests};
use super::windows::Windows;
use crate::automata::{Budget, Event, Halt};
use crate::extended::Member;
use crate::symbolic::forest::{EMPTY, Node, Step};
use crate::symbolic::guard::Rule;
use crate::symbolic::space::Space;
use crate::symbolic::system::System;
use crate::symbolic::{Guard, synthesis};
use crate::synthesis::explain::Failure;

#[derive(Clone)]
pub struct Task {
    pub plant: Vec<Member>,
    pub safety: Vec<Member>,
    pub liveness: Vec<Member>,
    /// Of the plant components and then the liveness specs, for the conditions that read them.
    pub names: Vec<Arc<str>>,
}

/// A plant under control. Its first guard is a region, which holds just the tuples that it reaches.
#[derive(Clone)]
pub struct Controlled {
    pub system: System,
    pub states: BigUint,
    pub transitions: BigUint,
    pub first_states: BigUint,
    /// The events that happen somewhere.
    pub happening: Vec<Event>,
}

/// The safe plant with the liveness specs, without the tuples from which a spec can be forced to block.
pub struct Arena<'a> {
    pub(super) task: &'a Task,
    /// The plant, the safety specs, and followers of the liveness specs.
    pub(super) members: Vec<Member>,
    pub(super) ground: Ground<'a>,
    pub(super) windows: Windows,
    pub(super) specs: Vec<Accepted>,
    pub(super) demanded: Accepted,
    /// All its tuples.
    pub(super) whole: Node,
    /// The controllability subset, and the part of it that is reached in it.
    pub(super) winning: Node,
    pub(super) supremal: Node,
    /// Whether `supremal` is a solution itself, where that is known.
    is_live: Option<bool>,
}

impl<'a> Arena<'a> {
    /// `safe` is the plant under its safety supervisor. `None` if uncontrollable events alone break a spec.
    pub fn new(task: &'a Task, safe: &System, budget: &'a Budget) -> Step<Option<Self>> {
        let followers = task.liveness.iter().map(Member::as_follower);
        let safety = task.safety.iter().cloned().chain(followers).collect_vec();
        let members = [&task.plant[..], &safety].concat();
        let finite = synthesis::Task {
            hidden: Hidden::default(),
            within: Vec::new(),
            plant: task.plant.clone(),
            safety,
            is_nonblocking: false,
            like: safe.guards.first().cloned(),
        };
        let Some(safe) = synthesis::supervisor(&finite, budget)? else {
            return Ok(None);
        };
        let system = System {
            members: members.clone(),
            guards: vec![Arc::new(safe.region)],
        };
        let mut ground = Ground::new(Space::new(&[&system], budget)?, &system)?;
        let specs: Vec<Accepted> = task
            .liveness
            .iter()
            .map(|spec| ground.accepted(spec))
            .try_collect()?;
        let mut arena = Self {
            task,
            members,
            windows: Windows::new(&mut ground)?,
            demanded: Accepted::all(&specs, ground.forest())?,
            specs,
            whole: ground.region,
            ground,
            winning: EMPTY,
            supremal: EMPTY,
            is_live: None,
        };
        arena.solve()?;
        Ok(Some(arena))
    }

    fn solve(&mut self) -> Step<()> {
        let viable = self.ground.viable(&self.demanded, self.whole, self.whole)?;
        self.winning = viable;
        // What is live with nothing held back is winning, and needs no game.
        let is_live = self.ground.is_live(&self.windows, &self.specs, viable)?;
        if !is_live {
            self.ground.keep_to(viable, Rests::Chosen)?;
            let stride = self.quickest_stride();
            let game = Game::new(&mut self.ground, &self.demanded, stride)?;
            self.winning = won(&game
                .solve(&mut self.ground, viable, &game.assumptions)?
                .ranks);
        }
        self.supremal = if self.winning == self.whole {
            self.whole
        } else {
            self.ground.reached(self.winning)?
        };
        self.is_live = (is_live || self.supremal == viable).then_some(is_live);
        Ok(())
    }

    pub(super) fn quickest_stride(&self) -> Stride {
        if self.ground.settles(&self.windows) {
            Stride::Settling
        } else {
            Stride::Quick
        }
    }

    pub fn is_won(&self) -> bool {
        self.supremal != EMPTY
    }

    /// Whether all that any live supervisor could allow is live itself.
    pub fn needs_no_restraint(&mut self) -> Step<bool> {
        if self.is_live.is_none() {
            self.is_live = Some(
                self.ground
                    .is_live(&self.windows, &self.specs, self.supremal)?,
            );
        }
        Ok(self.is_live == Some(true))
    }

    /// All that any live supervisor could allow.
    pub fn supremal(&mut self) -> Step<Controlled> {
        controlled(
            &mut self.ground,
            self.supremal,
            self.members.clone(),
            Vec::new(),
        )
    }

    /// Why some string leads to several tuples, if one does.
    pub fn ambiguity(&mut self) -> Step<Option<Halt>> {
        self.ground
            .space
            .ambiguity(&self.ground.behaviour, self.supremal)
    }

    /// A witness for an arena that is not won. What needs no help from the supervisor convinces most.
    pub fn failure(&mut self) -> Step<Failure> {
        let ground = &mut self.ground;
        let losing = ground.space.forest.minus(self.whole, self.winning)?;
        for events in [ground.forced.clone(), ground.all_events()] {
            ground.keep_to(self.whole, Rests::Chosen)?;
            let dead_ends = ground.dead_ends()?;
            ground.region = ground.forth(&events, ground.behaviour.initial, losing)?;
            for (place, spec) in self.specs.iter().enumerate() {
                if let Some(starving) = ground.starving(&self.windows, spec, &events)? {
                    return Ok(Failure::Starves {
                        run: ground.lasso(&starving)?,
                        spec: self.task.safety.len() + place,
                    });
                }
            }
            if let Some(path) = ground.way_to(&events, dead_ends)? {
                return Ok(Failure::DeadEnd {
                    string: path.string,
                });
            }
        }
        Ok(Failure::DeadEnd { string: Vec::new() })
    }
}

/// The members kept to `region`, all of which they reach under the `guards`.
pub(super) fn controlled(
    ground: &mut Ground,
    region: Node,
    members: Vec<Member>,
    guards: Vec<Arc<Guard>>,
) -> Step<Controlled> {
    let space = &mut ground.space;
    let census = space.forest.census(region, &ground.behaviour.relations)?;
    let first = space.forest.meet(ground.behaviour.initial, region)?;
    let region = Arc::new(space.detach(&[region], |roots| Rule::Region(roots[0])));
    let counted = space.events.iter().zip(&census.steps);
    Ok(Controlled {
        system: System {
            members,
            guards: [vec![region], guards].concat(),
        },
        happening: counted
            .filter(|(_, steps)| **steps != BigUint::ZERO)
            .map(|(&event, _)| event)
            .collect(),
        transitions: census.steps.iter().sum(),
        states: census.tuples,
        first_states: space.forest.census(first, &[])?.tuples,
    })
}
