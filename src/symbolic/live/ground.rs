//! A system on which infinite runs are studied: its tuples, its steps and what it assumes.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use foldhash::fast::FixedState;
use itertools::Itertools;

use crate::automata::{Event, StateId, StateSet};
use crate::extended::Member;
use crate::symbolic::behaviour::Behaviour;
use crate::symbolic::forest::{EMPTY, FULL, Forest, Node, Step};
use crate::symbolic::moves::Relation;
use crate::symbolic::space::Space;
use crate::symbolic::system::System;

/// So many events share one relation in a step. A union of all may be far larger than its parts.
const EVENTS_PER_UNION: usize = 24;
/// A walk takes this many steps for each level.
const WALK_PER_LEVEL: usize = 8;

/// Events by their position in the space. One more position, the last, is for the rest.
pub type Events = FixedBitSet;

/// The steps that leave one of `states`, and those on one of `events`.
#[derive(Clone, PartialEq)]
pub struct Milestone {
    pub states: Node,
    pub events: Events,
}

/// Each of `visit` infinitely often, and from some point on only `within`.
#[derive(Clone)]
pub struct Pair {
    pub visit: Vec<Node>,
    pub within: Node,
}

/// What one automaton accepts: all of `buchi`, and one of `rabin` if there are any.
#[derive(Clone, Default)]
pub struct Accepted {
    pub buchi: Vec<Milestone>,
    pub rabin: Vec<Pair>,
}

/// Where a system with spontaneous events rests.
#[derive(Clone, Copy)]
pub enum Rests {
    /// Where a supervisor could bring that about, by disabling all that it can.
    Chosen,
    /// Where no other event is possible.
    Real,
}

pub struct Ground<'a> {
    pub space: Space<'a>,
    pub behaviour: Behaviour,
    /// Only the steps between these tuples count.
    pub region: Node,
    /// The tuples of the region that have a rest.
    pub idle: Node,
    /// The `accept` lines of the system, and then, with spontaneous events, "another event or a rest".
    pub assumptions: Vec<Milestone>,
    pub spontaneous: Events,
    pub forced: Events,
    /// The relation of each event, and of each union of events, backward.
    undone: Vec<Relation>,
    unions: HashMap<Events, Vec<Relation>>,
}

impl<'a> Ground<'a> {
    /// Its region is that of the system's guards, which need not be reached.
    pub fn new(mut space: Space<'a>, system: &System) -> Step<Self> {
        let behaviour = space.behaviour(system)?;
        let undone = behaviour
            .relations
            .iter()
            .map(|&relation| space.forest.undone(relation))
            .try_collect()?;
        let mut ground = Self {
            region: behaviour.region,
            idle: EMPTY,
            assumptions: Vec::new(),
            spontaneous: Events::new(),
            forced: Events::new(),
            unions: HashMap::default(),
            space,
            behaviour,
            undone,
        };
        let lists = system
            .members
            .iter()
            .map(|one| &one.location().acceptance.spontaneous);
        ground.spontaneous = ground.events(lists.flatten().copied());
        ground.forced = ground.events(
            ground
                .space
                .events
                .iter()
                .copied()
                .filter(|event| !event.is_controllable()),
        );
        for member in &system.members {
            let own = ground.accepted(member)?;
            ground.assumptions.extend(own.buchi);
        }
        if ground.has_rests() {
            ground.assumptions.push(Milestone {
                states: EMPTY,
                events: ground.sure(),
            });
        }
        Ok(ground)
    }

    pub fn forest(&mut self) -> &mut Forest<'a> {
        &mut self.space.forest
    }

    pub fn has_rests(&self) -> bool {
        !self.spontaneous.is_clear()
    }

    /// The assumptions that are `accept` lines.
    pub fn stated_assumptions(&self) -> &[Milestone] {
        &self.assumptions[..self.assumptions.len() - usize::from(self.has_rests())]
    }

    /// The position of the rest.
    pub fn rest(&self) -> usize {
        self.space.events.len()
    }

    pub fn event(&self, position: usize) -> Event {
        self.space
            .events
            .get(position)
            .copied()
            .unwrap_or(Event::REST)
    }

    pub fn events(&self, events: impl IntoIterator<Item = Event>) -> Events {
        let mut set = Events::with_capacity(self.rest() + 1);
        set.extend(
            events
                .into_iter()
                .filter_map(|event| self.space.events.binary_search(&event).ok()),
        );
        set
    }

    /// With the rest.
    pub fn all_events(&self) -> Events {
        let mut all = self.events([]);
        all.insert_range(..);
        all
    }

    /// The events that are not spontaneous, and the rest.
    pub fn sure(&self) -> Events {
        without(&self.all_events(), &self.spontaneous)
    }

    /// The controllable events, without the rest.
    pub fn commands(&self) -> Events {
        let mut commands = without(&self.all_events(), &self.forced);
        commands.remove(self.rest());
        commands
    }

    pub fn of_states(&self, states: Node) -> Milestone {
        Milestone {
            states,
            events: self.events([]),
        }
    }

    /// What a member of the space accepts.
    pub fn accepted(&mut self, member: &Member) -> Step<Accepted> {
        let level = self.space.level_of(member.id());
        let acceptance = &member.location().acceptance;
        let mut accepted = Accepted::default();
        let on_level = |ground: &mut Self, set: &StateSet| {
            ground
                .forest()
                .on_level(level, |state| set.contains(state as usize))
        };
        for set in &acceptance.buchi {
            accepted.buchi.push(Milestone {
                states: on_level(self, &set.states)?,
                events: self.events(set.events.iter().copied()),
            });
        }
        for rule in member.as_extended().iter().flat_map(|own| &own.accept_when) {
            let states = self.space.translator().set(&rule.condition)?;
            accepted.buchi.push(self.of_states(states));
        }
        for pair in &acceptance.rabin {
            accepted.rabin.push(Pair {
                visit: pair
                    .visit
                    .iter()
                    .map(|set| on_level(self, set))
                    .try_collect()?,
                within: on_level(self, &pair.within)?,
            });
        }
        Ok(accepted)
    }

    /// Makes `region` the region. No uncontrollable event may leave it.
    pub fn keep_to(&mut self, region: Node, rests: Rests) -> Step<()> {
        self.region = region;
        self.idle = EMPTY;
        if self.has_rests() {
            let busy = match rests {
                Rests::Chosen => &self.sure() & &self.forced,
                Rests::Real => self.sure(),
            };
            let working = self.before(&busy, region, region)?;
            self.idle = self.forest().minus(region, working)?;
        }
        Ok(())
    }

    /// What the first tuples of `region` reach in it.
    pub fn reached(&mut self, region: Node) -> Step<Node> {
        self.space
            .forest
            .closure(&self.behaviour.relations, self.behaviour.initial, region)
    }

    /// The tuples of `among` from which one of `events` leads into `targets`.
    pub fn before(&mut self, events: &Events, targets: Node, among: Node) -> Step<Node> {
        if targets == EMPTY || among == EMPTY {
            return Ok(EMPTY);
        }
        let mut sets = Vec::new();
        for relation in self.unions(events)? {
            sets.push(self.forest().image(relation, targets, among)?);
        }
        if events.contains(self.rest()) {
            sets.push(self.space.forest.meet_of(vec![self.idle, targets, among])?);
        }
        self.forest().union_of(sets)
    }

    fn unions(&mut self, events: &Events) -> Step<Vec<Relation>> {
        if let Some(known) = self.unions.get(events) {
            return Ok(known.clone());
        }
        let forest = &mut self.space.forest;
        let by_level = (0..self.undone.len())
            .sorted_by_key(|&position| forest.relations.level(self.undone[position]));
        let mut unions = Vec::new();
        for neighbours in by_level.collect_vec().chunks(EVENTS_PER_UNION) {
            let chosen = neighbours
                .iter()
                .filter(|&&position| events.contains(position));
            unions.push(forest.any_of(chosen.map(|&position| self.undone[position]).collect())?);
        }
        unions.retain(|&relation| relation != Relation::NEVER);
        self.unions.insert(events.clone(), unions.clone());
        Ok(unions)
    }

    /// The tuples of `inside` from which `events` lead to `goal` without leaving it.
    pub fn back(&mut self, events: &Events, goal: Node, inside: Node) -> Step<Node> {
        let relations = chosen(&self.undone, events);
        self.forest().closure(&relations, goal, inside)
    }

    /// The tuples that `events` lead to from `start` without leaving `inside`.
    pub fn forth(&mut self, events: &Events, start: Node, inside: Node) -> Step<Node> {
        let relations = chosen(&self.behaviour.relations, events);
        self.forest().closure(&relations, start, inside)
    }

    /// The tuples of `inside` with a step into it, on one of `events`, that meets the milestone.
    pub fn meeting(&mut self, milestone: &Milestone, events: &Events, inside: Node) -> Step<Node> {
        let sources = self.forest().meet(milestone.states, inside)?;
        let by_state = self.before(events, inside, sources)?;
        let by_event = self.before(&(events & &milestone.events), inside, inside)?;
        self.forest().union(by_state, by_event)
    }

    /// The tuples of `inside` that the event at `position` leads to from `tuple`.
    pub fn successors(
        &self,
        position: usize,
        tuple: &[StateId],
        inside: Node,
    ) -> Vec<Vec<StateId>> {
        let forest = &self.space.forest;
        let mut targets = match self.behaviour.relations.get(position) {
            Some(&relation) => forest.successors(relation, tuple),
            None if self.holds(self.idle, tuple) => vec![tuple.to_vec()],
            None => Vec::new(),
        };
        targets.retain(|target| self.holds(inside, target));
        targets
    }

    pub fn holds(&self, set: Node, tuple: &[StateId]) -> bool {
        self.space.forest.contains(set, |level| tuple[level])
    }

    /// A tuple of `inside` that is likely to lie on a cycle: the end of a walk that looks random.
    pub fn wander(&self, events: &Events, inside: Node) -> Option<Vec<StateId>> {
        let mut tuple = self.space.forest.first_member(inside)?;
        let positions = events.ones().collect_vec();
        for step in 0..WALK_PER_LEVEL * tuple.len() {
            let offset = FixedState::default().hash_one(step) as usize % positions.len().max(1);
            let mut tries = positions[offset..].iter().chain(&positions[..offset]);
            match tries.find_map(|&position| self.successors(position, &tuple, inside).pop()) {
                Some(next) => tuple = next,
                None => break,
            }
        }
        Some(tuple)
    }

    /// The milestone that each step meets.
    pub fn any_step(&self) -> Milestone {
        self.of_states(FULL)
    }
}

fn chosen(relations: &[Relation], events: &Events) -> Vec<Relation> {
    events
        .ones()
        .filter_map(|position| relations.get(position).copied())
        .collect()
}

pub fn without(events: &Events, others: &Events) -> Events {
    let mut rest = events.clone();
    rest.difference_with(others);
    rest
}
