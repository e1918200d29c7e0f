//! The result of `localize`: agents and their controllers.

use super::{Factor, Machine, Supervisor};
use crate::automata::{Event, Part};
use crate::formats::UniqueNames;
use crate::localization::Stage;
use crate::symbolic::Guard;
use indexmap::IndexMap;
use itertools::Itertools;
use std::sync::Arc;

/// A plant component. It owns the events that no component before it has.
#[derive(Debug)]
pub struct Agent {
    pub name: Arc<str>,
    /// Sorted, like `owned`.
    pub events: Vec<Event>,
    pub owned: Vec<Event>,
}

#[derive(Debug)]
pub struct Controller {
    /// It has one factor or one guard, and knows the events that it controls.
    pub machine: Arc<Machine>,
    pub agent: usize,
    pub stage: Stage,
    pub lower_bound: usize,
}

#[derive(Debug)]
pub struct Localization {
    pub name: String,
    pub supervisor: Option<Arc<Supervisor>>,
    pub plant: Vec<Factor>,
    /// What plant and controllers are proven to equal.
    pub closed_loop: Arc<Machine>,
    pub with_marking: bool,
    pub agents: Vec<Agent>,
    pub controllers: Vec<Controller>,
}

impl Controller {
    /// `None` for a guard.
    pub fn automaton(&self) -> Option<&Part> {
        self.machine.factors.first().map(|factor| &factor.part)
    }

    pub fn guard(&self) -> Option<&Guard> {
        self.machine.guards.first().map(|(_, guard)| &**guard)
    }
}

impl Localization {
    /// The events that a controller has to be told of by other agents.
    pub fn heard(&self, controller: &Controller) -> Vec<Event> {
        let own = &self.agents[controller.agent].events;
        controller
            .machine
            .alphabet()
            .into_iter()
            .filter(|event| own.binary_search(event).is_err())
            .collect()
    }

    pub fn controllers_of(&self, agent: usize) -> impl Iterator<Item = &Controller> {
        self.controllers
            .iter()
            .filter(move |controller| controller.agent == agent)
    }
}

pub fn agents(plant: &[Factor]) -> Vec<Agent> {
    let mut alphabets: IndexMap<*const str, (&str, Vec<Event>)> = IndexMap::new();
    for factor in plant {
        alphabets
            .entry(Arc::as_ptr(&factor.agent))
            .or_insert((&factor.agent, Vec::new()))
            .1
            .extend(factor.alphabet());
    }
    let (mut taken, mut names) = (foldhash::HashSet::default(), UniqueNames::default());
    let agent = |(name, events): (&str, Vec<Event>)| {
        let events: Vec<Event> = events.into_iter().sorted().dedup().collect();
        let owned = events
            .iter()
            .copied()
            .filter(|&event| taken.insert(event))
            .collect();
        Agent {
            name: names.claim(name).into(),
            owned,
            events,
        }
    };
    alphabets.into_values().map(agent).collect()
}
