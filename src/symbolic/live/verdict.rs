//! Whether a system is live: it has no dead end, and no fair run of it starves a goal.
//!
//! This knows nothing of how the system was made, so it serves as the proof of a supervisor too.
//! A run that Rabin pairs reject meets a Streett condition: for each pair it visits a set only
//! finitely often, or leaves `within` infinitely often.

use itertools::Itertools;

use super::ground::{Accepted, Events, Ground, Milestone, Pair, Rests, without};
use super::windows::{Runs, Windows};
use crate::automata::{Budget, Event, Run};
use crate::extended::Member;
use crate::symbolic::forest::{EMPTY, Node, Step};
use crate::symbolic::space::Space;
use crate::symbolic::system::System;

/// Tuples each of which has a fair run of `events` among them that a spec rejects.
pub struct Starving {
    pub core: Node,
    pub events: Events,
    /// A rejected cycle has to pass through each of these that its component meets.
    pub detours: Vec<Node>,
}

impl Ground<'_> {
    /// The tuples of the region that no fair run starts from.
    pub fn dead_ends(&mut self) -> Step<Node> {
        let hopeful = self.hopeful(&Accepted::default())?;
        self.space.forest.minus(self.region, hopeful)
    }

    /// Where the plant assumes nothing, any way on will do, so one step from each tuple is enough.
    pub(super) fn is_deadlock_free(&mut self) -> Step<bool> {
        if self.assumptions.is_empty() {
            return Ok(self.before(&self.all_events(), self.region, self.region)? == self.region);
        }
        Ok(self.dead_ends()? == EMPTY)
    }

    /// The fair runs of `events` in the region that `spec` does not accept, if there are any.
    pub fn starving(
        &mut self,
        windows: &Windows,
        spec: &Accepted,
        events: &Events,
    ) -> Step<Option<Starving>> {
        for goal in &spec.buchi {
            let events = windows.lasting(self, events, Runs::FairWithout(goal));
            if events.is_clear() {
                continue;
            }
            let inside = self.space.forest.minus(self.region, goal.states)?;
            let core = self.fair(&self.assumptions.clone(), &events, inside)?;
            if core != EMPTY {
                return Ok(Some(Starving {
                    core,
                    events,
                    detours: Vec::new(),
                }));
            }
        }
        if spec.rabin.is_empty() {
            return Ok(None);
        }
        let events = windows.lasting(self, events, Runs::Fair);
        // A pair with several sets to visit is failed by neglecting any one of them.
        for neglected in spec
            .rabin
            .iter()
            .map(|pair| pair.visit.iter().copied())
            .multi_cartesian_product()
        {
            if let Some(found) = self.failing_pairs(&spec.rabin, &neglected, &events)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn failing_pairs(
        &mut self,
        pairs: &[Pair],
        neglected: &[Node],
        events: &Events,
    ) -> Step<Option<Starving>> {
        let mut core = self.region;
        let mut before = EMPTY;
        let mut detours = Vec::new();
        while core != before {
            before = core;
            core = self.fair(&self.assumptions.clone(), events, core)?;
            detours.clear();
            for (pair, &visit) in pairs.iter().zip(neglected) {
                let outside = self.forest().minus(core, pair.within)?;
                let leaving = self.back(events, outside, core)?;
                let caught = self.forest().minus(visit, leaving)?;
                core = self.forest().minus(core, caught)?;
                detours.push(outside);
            }
        }
        Ok((core != EMPTY).then(|| Starving {
            core,
            events: events.clone(),
            detours,
        }))
    }

    /// Whether some fair run of the region never meets the goal again.
    pub fn can_starve(&mut self, windows: &Windows, goal: &Milestone) -> Step<bool> {
        let events = windows.lasting(self, &self.all_events(), Runs::FairWithout(goal));
        let inside = self.space.forest.minus(self.region, goal.states)?;
        Ok(!events.is_clear() && self.has_fair_run(&self.assumptions.clone(), &events, inside)?)
    }

    /// Whether `region` is live with nothing held back. It becomes the ground's region.
    pub fn is_live(&mut self, windows: &Windows, specs: &[Accepted], region: Node) -> Step<bool> {
        self.keep_to(region, Rests::Real)?;
        for spec in specs {
            for goal in &spec.buchi {
                if self.can_starve(windows, goal)? {
                    return Ok(false);
                }
            }
            let pairs = Accepted {
                buchi: Vec::new(),
                rabin: spec.rabin.clone(),
            };
            if self
                .starving(windows, &pairs, &self.all_events())?
                .is_some()
            {
                return Ok(false);
            }
        }
        self.is_deadlock_free()
    }

    /// Whether uncontrollable events that are not spontaneous are sure to come to an end by themselves.
    pub fn settles(&self, windows: &Windows) -> bool {
        without(
            &windows.lasting(self, &self.forced, Runs::Any),
            &self.spontaneous,
        )
        .is_clear()
    }
}

fn reached_ground<'a>(system: &System, beside: &System, budget: &'a Budget) -> Step<Ground<'a>> {
    let mut ground = Ground::new(Space::new(&[system, beside], budget)?, system)?;
    let reached = ground.reached(ground.region)?;
    ground.keep_to(reached, Rests::Real)?;
    Ok(ground)
}

/// A string that no accepted infinite run continues. The system has no Rabin pairs.
pub fn deadlocking_string(system: &System, budget: &Budget) -> Step<Option<Vec<Event>>> {
    if system.is_empty() {
        return Ok(None);
    }
    let mut ground = reached_ground(system, &System::default(), budget)?;
    let dead_ends = ground.dead_ends()?;
    Ok(ground
        .way_to(&ground.all_events(), dead_ends)?
        .map(|path| path.string))
}

/// A run that `system` accepts and one of `specs` does not. The specs allow each string of the
/// system, which has no Rabin pairs.
pub fn violation(system: &System, specs: &[Member], budget: &Budget) -> Step<Option<Run>> {
    if system.is_empty() {
        return Ok(None);
    }
    let mut ground = reached_ground(system, &System::of(specs), budget)?;
    let windows = Windows::new(&mut ground)?;
    for spec in specs {
        let accepted = ground.accepted(spec)?;
        if let Some(starving) = ground.starving(&windows, &accepted, &ground.all_events())? {
            return ground.lasso(&starving).map(Some);
        }
    }
    Ok(None)
}
