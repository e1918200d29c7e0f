//! The tuples of some components, and their events as relations.
//!
//! An automaton that occurs several times, or is also watched by guards, has one level: all its copies move alike.

use super::closure::{Mover, Relation};
use super::forest::{EMPTY, FULL, Forest, Node};
use super::{Guard, Rule, Step, System, order};
use crate::automata::{Budget, Event, Halt, Part, PartId, StateId};
use foldhash::HashMap;
use itertools::Itertools;
use std::sync::Arc;

/// The search for a shortest string is given up for any string after this much work.
const SHORTEST_WORK: usize = 20_000_000;

pub struct Space<'a> {
    pub forest: Forest<'a>,
    /// From the top level down. Each has an initial state.
    pub parts: Arc<[Part]>,
    /// Sorted, and for each the levels that have it.
    pub events: Vec<Event>,
    pub owners: Vec<Vec<usize>>,
    levels: HashMap<PartId, usize>,
}

/// A system in a space.
#[derive(Clone)]
pub struct Behaviour {
    /// The levels that refuse the events for which they have no edge. The others stay where they are.
    pub refusing: Vec<bool>,
    /// For each event, where the guards allow it.
    pub guards: Vec<Node>,
    pub region: Node,
    pub marked: Node,
}

impl<'a> Space<'a> {
    pub fn new(systems: &[&System], budget: &'a Budget) -> Self {
        let guards = || systems.iter().flat_map(|system| &system.guards);
        let all = systems
            .iter()
            .flat_map(|system| &system.parts)
            .chain(guards().flat_map(|guard| &guard.watched));
        let mut parts: Vec<Part> = all.unique_by(|part| part.id()).cloned().collect();
        let mut levels: HashMap<PartId, usize> = parts.iter().map(|part| (part.id(), 0)).collect();
        parts = match guards().max_by_key(|guard| guard.nodes.len()) {
            Some(guard) => {
                let fixed: Vec<Part> = guard
                    .order
                    .iter()
                    .filter(|part| levels.remove(&part.id()).is_some())
                    .cloned()
                    .collect();
                order::extend(
                    &fixed,
                    parts
                        .into_iter()
                        .filter(|part| levels.contains_key(&part.id()))
                        .collect(),
                )
            }
            None => order::arrange(&parts),
        };
        levels.extend(
            parts
                .iter()
                .enumerate()
                .map(|(level, part)| (part.id(), level)),
        );
        let events: Vec<Event> = crate::automata::joint_alphabet(&parts)
            .into_iter()
            .chain(guards().flat_map(|guard| guard.alphabet()))
            .sorted()
            .dedup()
            .collect();
        let mut owners = vec![Vec::new(); events.len()];
        for (level, part) in parts.iter().enumerate() {
            part.alphabet.iter().for_each(|event| {
                owners[events.partition_point(|other| other < event)].push(level)
            });
        }
        Self {
            forest: Forest::new(parts.iter().map(|part| part.len() as u32).collect(), budget),
            parts: parts.into(),
            events,
            owners,
            levels,
        }
    }

    pub fn level_of(&self, part: &Part) -> usize {
        self.levels[&part.id()]
    }

    pub fn position(&self, event: Event) -> usize {
        self.events.partition_point(|&other| other < event)
    }

    pub fn initial_tuple(&self) -> Vec<StateId> {
        self.parts
            .iter()
            .map(|part| part.initial.unwrap_or(0))
            .collect()
    }

    pub fn initial(&mut self) -> Step<Node> {
        self.forest.cube(0..self.parts.len(), |level, state| {
            self.parts[level].initial == Some(state)
        })
    }

    pub fn starts_in(&self, set: Node) -> bool {
        self.forest
            .contains(set, |level| self.parts[level].initial.unwrap_or(0))
    }

    /// The set for each node of a guard.
    fn adopt(&mut self, guard: &Guard) -> Step<Vec<Node>> {
        let mut sets = vec![EMPTY, FULL];
        for (watched, children) in &guard.nodes {
            let (level, forest) = (self.levels[&guard.watched[*watched].id()], &mut self.forest);
            let child = |state: usize| sets[children[state] as usize];
            let set = if (0..children.len()).all(|state| forest.level(child(state)) > level) {
                forest.node(level, |_, state| Ok(child(state)))?
            } else {
                // The guard was made in another order of levels.
                let case = |state: usize| {
                    forest
                        .cube(level..=level, |_, other| other as usize == state)
                        .and_then(|only| forest.meet(only, child(state)))
                };
                let cases = (0..children.len()).map(case).collect::<Step<_>>()?;
                forest.union_of(cases)?
            };
            sets.push(set);
        }
        Ok(sets)
    }

    /// A guard with the sets that `rule` names; it is given a way to name them.
    pub fn detach(&self, sets: &[Node], rule: impl FnOnce(&dyn Fn(Node) -> Node) -> Rule) -> Guard {
        let inner = self.forest.nodes_under(sets);
        let levels: Vec<usize> = inner
            .iter()
            .map(|&node| self.forest.level(node))
            .sorted()
            .dedup()
            .collect();
        let renamed = |node: Node| inner.binary_search(&node).map_or(node, |at| at as Node + 2);
        let describe = |&node: &Node| {
            let level = self.forest.level(node);
            (
                levels.partition_point(|&other| other < level),
                (0..self.forest.size(level))
                    .map(|state| renamed(self.forest.child(node, level, state)))
                    .collect(),
            )
        };
        Guard {
            watched: levels
                .iter()
                .map(|&level| self.parts[level].clone())
                .collect(),
            nodes: inner.iter().map(describe).collect(),
            rule: rule(&renamed),
            order: self.parts.clone(),
        }
    }

    pub fn behaviour(&mut self, system: &System) -> Step<Behaviour> {
        let mut refusing = vec![false; self.parts.len()];
        system
            .parts
            .iter()
            .for_each(|part| refusing[self.level_of(part)] = true);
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
            let sets = self.adopt(guard)?;
            match &guard.rule {
                Rule::Region(region) => {
                    behaviour.region = self.forest.meet(behaviour.region, sets[*region as usize])?
                }
                Rule::Events { allowed, marked } => {
                    behaviour.marked =
                        self.forest.meet(behaviour.marked, sets[*marked as usize])?;
                    for &(event, set) in allowed {
                        let own = &mut behaviour.guards[self.position(event)];
                        *own = self.forest.meet(*own, sets[set as usize])?;
                    }
                }
            }
        }
        Ok(behaviour)
    }

    /// What both allow.
    pub fn both(&mut self, a: &Behaviour, b: &Behaviour) -> Step<Behaviour> {
        Ok(Behaviour {
            refusing: a
                .refusing
                .iter()
                .zip(&b.refusing)
                .map(|(a, b)| a | b)
                .collect(),
            guards: a
                .guards
                .iter()
                .zip(&b.guards)
                .map(|(&a, &b)| self.forest.meet(a, b))
                .collect::<Step<_>>()?,
            region: self.forest.meet(a.region, b.region)?,
            marked: self.forest.meet(a.marked, b.marked)?,
        })
    }

    /// One for each event. They know nothing of the region.
    pub fn relations(&self, behaviour: &Behaviour) -> Vec<Relation> {
        let relation = |position: usize| {
            let pairs = |&level: &usize| {
                let graph = &self.parts[level].graph;
                let step = |state| {
                    graph
                        .step(state, self.events[position])
                        .or((!behaviour.refusing[level]).then_some(state))
                };
                let pairs: Vec<(StateId, StateId)> = graph
                    .states()
                    .filter_map(|state| Some((state, step(state)?)))
                    .collect();
                (pairs.len() < graph.len() || pairs.iter().any(|pair| pair.0 != pair.1))
                    .then_some((level, pairs))
            };
            Relation {
                levels: self.owners[position].iter().filter_map(pairs).collect(),
                guard: behaviour.guards[position],
                is_undone: false,
            }
        };
        (0..self.events.len()).map(relation).collect()
    }

    /// Where the automata and guards allow an event, wherever it leads.
    pub fn possible(&mut self, behaviour: &Behaviour, position: usize) -> Step<Node> {
        let levels = self.owners[position]
            .iter()
            .copied()
            .filter(|&level| behaviour.refusing[level]);
        let unrefused = self.forest.cube(levels, |level, state| {
            self.parts[level]
                .graph
                .step(state, self.events[position])
                .is_some()
        })?;
        self.forest.meet(unrefused, behaviour.guards[position])
    }

    /// For each event, the tuples of `among`, a part of the region, where it can happen.
    pub fn enabling(&mut self, behaviour: &Behaviour, among: Node) -> Step<Vec<Node>> {
        let backward: Vec<Relation> = self
            .relations(behaviour)
            .iter()
            .map(Relation::undone)
            .collect();
        let mover = Mover::new(&mut self.forest, &backward);
        let sources = |position| match behaviour.region {
            FULL => self
                .possible(behaviour, position)
                .and_then(|possible| self.forest.meet(possible, among)),
            region => mover.image(&mut self.forest, position, region, among),
        };
        (0..backward.len()).map(sources).collect()
    }

    pub fn reachable(&mut self, behaviour: &Behaviour) -> Step<Node> {
        let (relations, initial) = (self.relations(behaviour), self.initial()?);
        Mover::closure(&mut self.forest, &relations, initial, behaviour.region)
    }

    /// The tuples of `inside` from which the events that are `usable` lead to `goal` without leaving it.
    pub fn coreachable(
        &mut self,
        behaviour: &Behaviour,
        usable: fn(Event) -> bool,
        goal: Node,
        inside: Node,
    ) -> Step<Node> {
        let relations = self
            .relations(behaviour)
            .iter()
            .zip(&self.events)
            .filter(|(_, event)| usable(**event))
            .map(|(relation, _)| relation.undone())
            .collect_vec();
        Mover::closure(&mut self.forest, &relations, goal, inside)
    }

    /// A string of `usable` events from `start` to `goal` within `inside`, and where it ends. It is a shortest one
    /// unless that is too costly to find.
    pub fn path(
        &mut self,
        behaviour: &Behaviour,
        usable: fn(Event) -> bool,
        start: Vec<StateId>,
        goal: Node,
        inside: Node,
    ) -> Step<Option<(Vec<Event>, Vec<StateId>)>> {
        let (events, forward): (Vec<Event>, Vec<Relation>) = self
            .events
            .iter()
            .copied()
            .zip(self.relations(behaviour))
            .filter(|(event, _)| usable(*event))
            .unzip();
        let backward: Vec<Relation> = forward
            .iter()
            .map(Relation::undone)
            .sorted_by_key(|relation| relation.levels.first().map(|top| top.0))
            .collect();
        let forest = &mut self.forest;
        let (mover, goal, patience) = (
            Mover::new(forest, &backward),
            forest.meet(goal, inside)?,
            forest.work + SHORTEST_WORK,
        );
        // From each layer one event leads into an earlier one.
        let (mut layers, mut is_downward) = (vec![goal], false);
        while !forest.contains(layers[layers.len() - 1], |level| start[level]) {
            let (before, is_shortest) = (layers[layers.len() - 1], forest.work < patience);
            let mut reached = before;
            is_downward = !is_downward;
            for index in (0..backward.len()).map(|index| {
                if is_downward {
                    index
                } else {
                    backward.len() - 1 - index
                }
            }) {
                let more = mover.image(
                    forest,
                    index,
                    if is_shortest { before } else { reached },
                    inside,
                )?;
                reached = forest.union(reached, more)?;
                layers.extend((!is_shortest).then_some(reached));
            }
            if reached == before {
                return Ok(None);
            }
            layers.push(reached);
        }
        let rank = |tuple: &[StateId]| {
            layers.partition_point(|&layer| !forest.contains(layer, |level| tuple[level]))
        };
        let (mut string, mut tuple) = (Vec::new(), start);
        while let own @ 1.. = rank(&tuple) {
            let closer = |(relation, event): (&Relation, &Event)| {
                Some((
                    *event,
                    relation
                        .apply(forest, &tuple)
                        .filter(|next| rank(next) < own)?,
                ))
            };
            let (event, next) = forward
                .iter()
                .zip(&events)
                .find_map(closer)
                .ok_or(Halt::Work)?;
            string.push(event);
            tuple = next;
        }
        Ok(Some((string, tuple)))
    }
}
