//! A supervisor to localize, as sets.

use super::behaviour::{Behaviour, Plant};
use super::forest::{FULL, Node, Step};
use super::guard::Guard;
use super::space::Space;
use super::system::System;
use crate::automata::{Budget, Part, StateId};

/// Where a controller has to answer a question with yes, and where with no. Elsewhere it is free.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Answers {
    pub yes: Node,
    pub no: Node,
}

pub struct Subject<'a> {
    pub space: Space<'a>,
    /// Its region holds just the tuples that it reaches.
    pub closed_loop: Behaviour,
    plant: Plant,
    /// The behaviour of the plant, if it is under control itself.
    earlier: Option<Behaviour>,
    /// The tuples that the prefixes of the minimum lead to.
    pub inside: Node,
    /// For each level, what it can hold and the events that may change it.
    pub parts: Vec<Part>,
    /// Its only first tuple.
    pub start: Vec<StateId>,
    /// For each event, where it happens.
    pub sources: Vec<Node>,
    pub with_marking: bool,
    /// For each level, whether controllers may follow it.
    pub seen: Vec<bool>,
}

impl<'a> Subject<'a> {
    pub fn new(
        supervisor: &System,
        plant: &System,
        inside: Option<&Guard>,
        with_marking: bool,
        budget: &'a Budget,
    ) -> Step<Self> {
        let mut space = Space::new(&[supervisor], budget)?;
        let closed_loop = space.behaviour(supervisor)?;
        if let Some(halt) = space.ambiguity(&closed_loop, closed_loop.region)? {
            return Err(halt);
        }
        let earlier = (!plant.guards.is_empty())
            .then(|| space.behaviour(plant))
            .transpose()?;
        let inside = inside.map_or(Ok(FULL), |guard| space.adopt_region(guard))?;
        let plant = space.plant(&plant.members)?;
        let sources = space.enabling(&closed_loop, closed_loop.region)?;
        let first = space.forest.meet(closed_loop.initial, closed_loop.region)?;
        Ok(Self {
            start: space.forest.first_member(first).unwrap_or_default(),
            parts: space.heard_parts(),
            seen: vec![true; space.parts.len()],
            earlier,
            inside,
            space,
            closed_loop,
            plant,
            sources,
            with_marking,
        })
    }

    /// Yes where the event happens; no where the plant can do it, and the supervisor forbids it.
    pub fn enablement(&mut self, position: usize) -> Step<Answers> {
        let region = self.closed_loop.region;
        let possible = match &self.earlier {
            Some(earlier) => {
                self.space
                    .forest
                    .preimage(earlier.relations[position], earlier.region, region)?
            }
            None => {
                let possible = self.space.possible(&self.plant, position)?;
                self.space.forest.meet(possible, region)?
            }
        };
        let yes = self.sources[position];
        let no = self.space.forest.minus(possible, yes)?;
        Ok(Answers { yes, no })
    }

    /// Yes where the supervisor is marked; no where only the plant is.
    pub fn marking(&mut self) -> Step<Answers> {
        let forest = &mut self.space.forest;
        let yes = forest.meet(self.closed_loop.region, self.closed_loop.marked)?;
        let by_plant = forest.meet(self.closed_loop.region, self.plant.marked)?;
        let no = forest.minus(by_plant, yes)?;
        Ok(Answers { yes, no })
    }
}
