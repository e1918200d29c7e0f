//! A starving run as a stem and a cycle, which can be replayed.
//!
//! Each tuple of the core has such a run in it, so a component that the core's steps cannot leave
//! has one too. The cycle is put together from paths in that component, one for each milestone.

use super::ground::{Events, Ground, Milestone};
use super::verdict::Starving;
use crate::automata::{Halt, Run};
use crate::symbolic::behaviour::Usable;
use crate::symbolic::forest::{EMPTY, Node, Step};
use crate::symbolic::moves::Relation;
use crate::symbolic::path::Path;

impl Ground<'_> {
    /// A string of `events` from a first tuple to `goal`, within the region.
    pub fn way_to(&mut self, events: &Events, goal: Node) -> Step<Option<Path>> {
        self.way(events, self.behaviour.initial, goal, self.region)
    }

    fn way(
        &mut self,
        events: &Events,
        start: Node,
        goal: Node,
        inside: Node,
    ) -> Step<Option<Path>> {
        let mut behaviour = self.behaviour.clone();
        for (position, relation) in behaviour.relations.iter_mut().enumerate() {
            if !events.contains(position) {
                *relation = Relation::NEVER;
            }
        }
        self.space
            .path(&behaviour, Usable::All, start, goal, inside)
    }

    /// Assumes that the core is reached.
    pub fn lasso(&mut self, starving: &Starving) -> Step<Run> {
        let events = &starving.events;
        let component = self.last_component(events, starving.core)?;
        let stem = self
            .way_to(&self.all_events(), component)?
            .ok_or(Halt::Work)?;
        let mut milestones = self.assumptions.clone();
        for &detour in &starving.detours {
            if self.forest().intersects(detour, component) {
                milestones.push(self.of_states(detour));
            }
        }
        let mut tour = Path {
            start: stem.end.clone(),
            string: Vec::new(),
            end: stem.end,
        };
        for milestone in &milestones {
            let has_event = milestone
                .events
                .ones()
                .any(|position| tour.string.contains(&self.event(position)));
            if !has_event && !self.holds(milestone.states, &tour.start) {
                self.pass(&mut tour, milestone, events, component)?;
            }
        }
        if tour.string.is_empty() {
            self.pass(&mut tour, &self.any_step(), events, component)?;
        }
        let home = self.forest().only(&tour.start)?;
        self.go_on(&mut tour, home, events, component)?;
        Ok(Run {
            stem: stem.string,
            cycle: tour.string,
        })
    }

    fn last_component(&mut self, events: &Events, mut inside: Node) -> Step<Node> {
        loop {
            let seed = self.wander(events, inside).ok_or(Halt::Work)?;
            let seed = self.forest().only(&seed)?;
            let ahead = self.forth(events, seed, inside)?;
            let component = self.back(events, seed, ahead)?;
            inside = self.forest().minus(ahead, component)?;
            if inside == EMPTY {
                return Ok(component);
            }
        }
    }

    fn go_on(&mut self, tour: &mut Path, goal: Node, events: &Events, inside: Node) -> Step<()> {
        let start = self.forest().only(&tour.end)?;
        let way = self.way(events, start, goal, inside)?.ok_or(Halt::Work)?;
        tour.string.extend(way.string);
        tour.end = way.end;
        Ok(())
    }

    /// Goes on up to and with a step that meets the milestone.
    fn pass(
        &mut self,
        tour: &mut Path,
        milestone: &Milestone,
        events: &Events,
        inside: Node,
    ) -> Step<()> {
        let sources = self.meeting(milestone, events, inside)?;
        self.go_on(tour, sources, events, inside)?;
        let is_visit = self.holds(milestone.states, &tour.end);
        let mut meeting = events
            .ones()
            .filter(|&position| is_visit || milestone.events[position]);
        let step = meeting.find_map(|position| {
            Some((
                position,
                self.successors(position, &tour.end, inside).pop()?,
            ))
        });
        let (position, next) = step.ok_or(Halt::Work)?;
        tour.string.push(self.event(position));
        tour.end = next;
        Ok(())
    }
}
