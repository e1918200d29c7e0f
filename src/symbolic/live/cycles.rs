//! Fair runs on sets.
//!
//! This is Emerson and Lei's fixpoint (1986): keep the tuples from which each milestone can be met
//! again without leaving what is kept. A pass costs one backward closure for each milestone. Most
//! systems are one strongly connected component with a few ways into it, so one component is tried
//! first, for two closures in all.

use itertools::Itertools;

use super::ground::{Accepted, Events, Ground, Milestone, Pair, Rests};
use crate::automata::{Acceptance, Halt, StateId};
use crate::symbolic::forest::{EMPTY, FULL, Forest, Node, Step};

impl Ground<'_> {
    /// The tuples of `inside` that have a run of `events` in it which meets each milestone again and again.
    pub fn fair(&mut self, milestones: &[Milestone], events: &Events, inside: Node) -> Step<Node> {
        let leading = self.leading_to_a_fair_hub(milestones, events, inside)?;
        let mut core = self.forest().minus(inside, leading)?;
        let any_step = [self.any_step()];
        let mut before = EMPTY;
        while core != before {
            before = core;
            // The goals come last among the milestones, and take away most.
            for milestone in milestones
                .iter()
                .rev()
                .chain(&any_step[..usize::from(milestones.is_empty())])
            {
                let mut wider = EMPTY;
                while core != wider {
                    wider = core;
                    let meeting = self.meeting(milestone, events, core)?;
                    core = self.back(events, meeting, core)?;
                }
            }
        }
        self.forest().union(leading, core)
    }

    /// Whether `fair` has a member.
    pub fn has_fair_run(
        &mut self,
        milestones: &[Milestone],
        events: &Events,
        inside: Node,
    ) -> Step<bool> {
        Ok(
            self.leading_to_a_fair_hub(milestones, events, inside)? != EMPTY
                || self.fair(milestones, events, inside)? != EMPTY,
        )
    }

    /// What can reach a first tuple, or else the end of a walk, if the component of that tuple is fair.
    fn leading_to_a_fair_hub(
        &mut self,
        milestones: &[Milestone],
        events: &Events,
        inside: Node,
    ) -> Step<Node> {
        let first = self.space.forest.meet(self.behaviour.initial, inside)?;
        if let Some(hub) = self.space.forest.first_member(first)
            && let leading @ 1.. = self.leading_to(&hub, milestones, events, inside)?
        {
            return Ok(leading);
        }
        match self.wander(events, inside) {
            Some(hub) => self.leading_to(&hub, milestones, events, inside),
            None => Ok(EMPTY),
        }
    }

    fn leading_to(
        &mut self,
        hub: &[StateId],
        milestones: &[Milestone],
        events: &Events,
        inside: Node,
    ) -> Step<Node> {
        let hub = self.forest().only(hub)?;
        let leading = self.back(events, hub, inside)?;
        let component = self.forth(events, hub, leading)?;
        if self.before(events, component, hub)? == EMPTY {
            return Ok(EMPTY);
        }
        for milestone in milestones {
            let is_visited = self.forest().intersects(milestone.states, component);
            if !is_visited && self.meeting(milestone, events, component)? == EMPTY {
                return Ok(EMPTY);
            }
        }
        Ok(leading)
    }

    /// The tuples of the region that have a run which meets the assumptions, and which is accepted.
    pub fn hopeful(&mut self, accepted: &Accepted) -> Step<Node> {
        let events = self.all_events();
        let mut cores = Vec::new();
        for pair in accepted.pairs() {
            let mut milestones = [&self.assumptions[..], &accepted.buchi].concat();
            milestones.extend(pair.visit.iter().map(|&states| self.of_states(states)));
            let inside = self.space.forest.meet(self.region, pair.within)?;
            cores.push(self.fair(&milestones, &events, inside)?);
        }
        let cores = self.forest().union_of(cores)?;
        self.back(&events, cores, self.region)
    }

    /// The largest part of `region` that the plant cannot leave, and in which an accepted run stays
    /// possible. No uncontrollable event leads out of `universe`. It becomes the ground's region.
    pub fn viable(&mut self, accepted: &Accepted, mut region: Node, universe: Node) -> Step<Node> {
        loop {
            let lost = self.forest().minus(universe, region)?;
            let lost = self.back(&self.forced.clone(), lost, universe)?;
            let kept = self.forest().minus(universe, lost)?;
            self.keep_to(kept, Rests::Chosen)?;
            region = self.hopeful(accepted)?;
            if region == kept {
                return Ok(kept);
            }
        }
    }
}

impl Accepted {
    /// The Rabin pairs, or the one pair that always holds if there are none.
    pub fn pairs(&self) -> Vec<Pair> {
        if self.rabin.is_empty() {
            return vec![Pair {
                visit: Vec::new(),
                within: FULL,
            }];
        }
        self.rabin.clone()
    }

    /// Accepts what all of them accept.
    pub fn all(each: &[Self], forest: &mut Forest) -> Step<Self> {
        let mut all = Self::default();
        for one in each {
            all.buchi.extend_from_slice(&one.buchi);
            if one.rabin.is_empty() {
                continue;
            }
            let limit = Acceptance::MAX_PAIRS;
            if all.rabin.len() * one.rabin.len() > limit {
                return Err(Halt::RabinPairs { limit });
            }
            let mut pairs = Vec::new();
            for (a, b) in all.pairs().iter().cartesian_product(&one.rabin) {
                pairs.push(Pair {
                    visit: [&a.visit[..], &b.visit].concat(),
                    within: forest.meet(a.within, b.within)?,
                });
            }
            all.rabin = pairs;
        }
        Ok(all)
    }
}
