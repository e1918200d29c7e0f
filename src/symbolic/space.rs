//! The tuples of some components, and their events as relations.
//!
//! An automaton that occurs several times, or is also watched by guards, has one level: all its
//! copies move alike.

use super::closure::Mover;
use super::forest::{EMPTY, FIRST_INNER, FULL, Forest, Node, Step};
use super::guard::{Guard, Rule, initial_states};
use super::order;
use super::relation::{Change, Move, Relation};
use super::system::System;
use crate::automata::{Budget, Event, Part, PartId, StateId, joint_alphabet};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use num_bigint::BigUint;
use std::sync::Arc;

pub struct Space<'a> {
    pub forest: Forest<'a>,
    /// From the top level down. Each has an initial state.
    pub parts: Arc<[Part]>,
    /// Sorted. An event's index here is its position.
    pub events: Vec<Event>,
    /// For each event, the levels that have it.
    owners: Vec<Vec<usize>>,
    levels: HashMap<PartId, usize>,
}

/// A system in a space.
#[derive(Clone)]
pub struct Behaviour {
    /// The levels that refuse the events for which they have no edge. The others stay put.
    pub refusing: Vec<bool>,
    /// For each event, where the guards allow it.
    pub guards: Vec<Node>,
    pub region: Node,
    pub marked: Node,
}

/// The events that a search may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usable {
    All,
    Uncontrollable,
}

impl Usable {
    pub fn includes(self, event: Event) -> bool {
        self == Self::All || !event.is_controllable()
    }
}

/// The distinct automata of `systems`, from the top level down. The largest guard keeps the order
/// that it was made in, since in another its diagram may be far larger.
fn ordered_parts(systems: &[&System], guards: &[&Guard]) -> Vec<Part> {
    let moving = systems.iter().flat_map(|system| &system.parts);
    let watched = guards.iter().flat_map(|guard| &guard.watched);
    let mut parts: Vec<Part> = moving
        .chain(watched)
        .unique_by(|part| part.id())
        .cloned()
        .collect();
    let Some(largest) = guards.iter().max_by_key(|guard| guard.nodes.len()) else {
        return order::arrange(&parts);
    };

    let mut unplaced: HashSet<PartId> = parts.iter().map(Part::id).collect();
    let mut fixed = Vec::new();
    for part in largest.order.iter() {
        if unplaced.remove(&part.id()) {
            fixed.push(part.clone());
        }
    }
    parts.retain(|part| unplaced.contains(&part.id()));
    order::extend(&fixed, parts)
}

impl<'a> Space<'a> {
    pub fn new(systems: &[&System], budget: &'a Budget) -> Self {
        let guards: Vec<&Guard> = systems
            .iter()
            .flat_map(|system| &system.guards)
            .map(Arc::as_ref)
            .collect();
        let parts = ordered_parts(systems, &guards);

        let mut events = joint_alphabet(&parts);
        events.extend(guards.iter().flat_map(|guard| guard.alphabet()));
        events.sort();
        events.dedup();

        let mut owners = vec![Vec::new(); events.len()];
        for (level, part) in parts.iter().enumerate() {
            for event in &part.alphabet {
                let position = events.partition_point(|other| other < event);
                owners[position].push(level);
            }
        }

        let sizes = parts.iter().map(|part| part.len() as u32).collect();
        Self {
            forest: Forest::new(sizes, budget),
            levels: parts.iter().map(Part::id).zip(0..).collect(),
            parts: parts.into(),
            events,
            owners,
        }
    }

    fn level_of(&self, part: &Part) -> usize {
        self.levels[&part.id()]
    }

    pub fn position(&self, event: Event) -> usize {
        self.events.partition_point(|&other| other < event)
    }

    pub fn initial_tuple(&self) -> Vec<StateId> {
        initial_states(&self.parts)
    }

    pub fn starts_in(&self, set: Node) -> bool {
        self.forest
            .contains(set, |level| self.parts[level].initial.unwrap_or(0))
    }

    /// The sum of the sizes of `sets`.
    pub fn count(&self, sets: &[Node]) -> Step<BigUint> {
        self.forest.count(sets, &vec![true; self.parts.len()])
    }

    /// The set for each node of a guard.
    fn adopt(&mut self, guard: &Guard) -> Step<Vec<Node>> {
        let mut sets = vec![EMPTY, FULL];
        for (watched, children) in &guard.nodes {
            let level = self.level_of(&guard.watched[*watched]);
            let forest = &mut self.forest;
            let child = |state: usize| sets[children[state] as usize];
            let is_in_order = (0..children.len()).all(|state| forest.level(child(state)) > level);
            let set = if is_in_order {
                forest.node(level, |_, state| Ok(child(state)))?
            } else {
                let mut cases = Vec::new();
                for state in 0..children.len() {
                    let only = forest.cube(level..=level, |_, other| other as usize == state)?;
                    cases.push(forest.meet(only, child(state))?);
                }
                forest.union_of(cases)?
            };
            sets.push(set);
        }
        Ok(sets)
    }

    /// Copies `sets` out of the forest. `rule` is given the guard's node for each of them.
    pub fn detach(&self, sets: &[Node], rule: impl FnOnce(&[Node]) -> Rule) -> Guard {
        let forest = &self.forest;
        let inner = forest.nodes_under(sets);
        let levels: Vec<usize> = inner
            .iter()
            .map(|&node| forest.level(node))
            .sorted()
            .dedup()
            .collect();
        let renamed = |node: &Node| match inner.binary_search(node) {
            Ok(at) => FIRST_INNER + at as Node,
            Err(_) => *node,
        };

        let mut nodes = Vec::with_capacity(inner.len());
        for &node in &inner {
            let watched = levels.partition_point(|&level| level < forest.level(node));
            let children = forest.children(node).iter().map(renamed).collect();
            nodes.push((watched, children));
        }
        let roots: Vec<Node> = sets.iter().map(renamed).collect();
        Guard {
            watched: self.parts_at(&levels),
            nodes,
            rule: rule(&roots),
            order: self.parts.clone(),
        }
    }

    pub fn parts_at(&self, levels: &[usize]) -> Vec<Part> {
        levels
            .iter()
            .map(|&level| self.parts[level].clone())
            .collect()
    }

    pub fn behaviour(&mut self, system: &System) -> Step<Behaviour> {
        let mut refusing = vec![false; self.parts.len()];
        for part in &system.parts {
            refusing[self.level_of(part)] = true;
        }
        let marked = self.forest.cube(0..self.parts.len(), |level, state| {
            !refusing[level] || self.parts[level].is_marked(state)
        })?;

        let mut behaviour = Behaviour {
            refusing,
            guards: vec![FULL; self.events.len()],
            region: FULL,
            marked,
        };
        for guard in &system.guards {
            self.impose(guard, &mut behaviour)?;
        }
        Ok(behaviour)
    }

    fn impose(&mut self, guard: &Guard, behaviour: &mut Behaviour) -> Step<()> {
        let sets = self.adopt(guard)?;
        match &guard.rule {
            Rule::Region(region) => {
                behaviour.region = self.forest.meet(behaviour.region, sets[*region as usize])?;
            }
            Rule::Events { allowed, marked } => {
                behaviour.marked = self.forest.meet(behaviour.marked, sets[*marked as usize])?;
                for &(event, root) in allowed {
                    let so_far = &mut behaviour.guards[self.position(event)];
                    *so_far = self.forest.meet(*so_far, sets[root as usize])?;
                }
            }
        }
        Ok(())
    }

    /// What both allow.
    pub fn both(&mut self, a: &Behaviour, b: &Behaviour) -> Step<Behaviour> {
        let refusing = a.refusing.iter().zip(&b.refusing).map(|(a, b)| a | b);
        let guards = a
            .guards
            .iter()
            .zip(&b.guards)
            .map(|(&a, &b)| self.forest.meet(a, b));
        Ok(Behaviour {
            refusing: refusing.collect(),
            guards: guards.collect::<Step<_>>()?,
            region: self.forest.meet(a.region, b.region)?,
            marked: self.forest.meet(a.marked, b.marked)?,
        })
    }

    /// One for each event. They know nothing of the region.
    pub fn relations(&self, behaviour: &Behaviour) -> Vec<Relation> {
        let relation = |position: usize| {
            let event = self.events[position];
            let change = |&level: &usize| self.change(level, event, behaviour.refusing[level]);
            Relation {
                changes: self.owners[position].iter().filter_map(change).collect(),
                guard: behaviour.guards[position],
                is_undone: false,
            }
        };
        (0..self.events.len()).map(relation).collect()
    }

    pub fn undone_relations(&self, behaviour: &Behaviour) -> Vec<Relation> {
        self.relations(behaviour)
            .iter()
            .map(Relation::undone)
            .collect()
    }

    /// `None` if the level neither refuses the event anywhere, nor is moved by it.
    fn change(&self, level: usize, event: Event, is_refusing: bool) -> Option<Change> {
        let graph = &self.parts[level].graph;
        let mut moves = Vec::new();
        for from in graph.states() {
            match graph.step(from, event) {
                Some(to) => moves.push(Move { from, to }),
                None if is_refusing => {}
                None => moves.push(Move { from, to: from }),
            }
        }
        let matters = moves.len() < graph.len() || moves.iter().any(|step| step.from != step.to);
        matters.then_some(Change { level, moves })
    }

    /// Where the automata and guards allow an event, wherever it leads.
    pub fn possible(&mut self, behaviour: &Behaviour, position: usize) -> Step<Node> {
        let event = self.events[position];
        let owners = self.owners[position].iter().copied();
        let refusing = owners.filter(|&level| behaviour.refusing[level]);
        let has_edge = |level: usize, state| self.parts[level].graph.step(state, event).is_some();
        let unrefused = self.forest.cube(refusing, has_edge)?;
        self.forest.meet(unrefused, behaviour.guards[position])
    }

    /// For each event, the tuples of `among`, a part of the region, where it can happen.
    pub fn enabling(&mut self, behaviour: &Behaviour, among: Node) -> Step<Vec<Node>> {
        let backward = self.undone_relations(behaviour);
        let mover = Mover::new(&mut self.forest, &backward);
        let sources = |position| {
            if behaviour.region == FULL {
                let possible = self.possible(behaviour, position)?;
                self.forest.meet(possible, among)
            } else {
                mover.image(&mut self.forest, position, behaviour.region, among)
            }
        };
        (0..backward.len()).map(sources).collect()
    }

    pub fn reachable(&mut self, behaviour: &Behaviour) -> Step<Node> {
        let relations = self.relations(behaviour);
        let is_initial = |level: usize, state| self.parts[level].initial == Some(state);
        let initial = self.forest.cube(0..self.parts.len(), is_initial)?;
        Mover::closure(&mut self.forest, &relations, initial, behaviour.region)
    }

    /// The tuples of `inside` from which `usable` events lead to `goal` without leaving it.
    pub fn coreachable(
        &mut self,
        behaviour: &Behaviour,
        usable: Usable,
        goal: Node,
        inside: Node,
    ) -> Step<Node> {
        let mut backward = Vec::new();
        for (relation, &event) in self.relations(behaviour).iter().zip(&self.events) {
            if usable.includes(event) {
                backward.push(relation.undone());
            }
        }
        Mover::closure(&mut self.forest, &backward, goal, inside)
    }
}
