//! The tuples of some automata, with one level for each location and each variable.
//!
//! An automaton that occurs several times, or is also watched by guards, has its levels once: all
//! its copies move alike.

use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;
use itertools::Itertools;

use super::conduct::{Conduct, Steps};
use super::forest::{EMPTY, FIRST_INNER, FULL, Forest, Node, Step};
use super::guard::{Guard, Rule};
use super::order;
use super::system::{System, owned_parts};
use super::terms::Translator;
use crate::automata::{Budget, Event, Part, PartId, joint_alphabet};
use crate::extended::{GuardedEdge, Member};

/// Which automata there are, and the order of their slots.
#[derive(Clone)]
pub struct Layout {
    /// Each once. One that is only watched counts too.
    pub members: Vec<Member>,
    /// What each level can hold, from the top down.
    pub parts: Arc<[Part]>,
    /// Sorted.
    events: Vec<Event>,
}

impl Layout {
    /// The same slots, in another order.
    pub fn ordered(&self, parts: Vec<Part>) -> Self {
        Self {
            parts: parts.into(),
            ..self.clone()
        }
    }

    /// The largest guard keeps the order that it was made in, since in another its diagram may be
    /// far larger.
    pub fn of(systems: &[&System]) -> Self {
        let guards = systems.iter().flat_map(|system| &system.guards);
        let moving = systems.iter().flat_map(|system| &system.members);
        let mut members: Vec<Member> = moving.unique_by(|one| one.id()).cloned().collect();
        let owned = members.iter().flat_map(owned_parts);
        let mut known: HashSet<PartId> = owned.map(Part::id).collect();
        let watched = guards.clone().flat_map(|guard| &guard.watched);
        let followers = watched.filter(|part| known.insert(part.id()));
        members.extend(followers.cloned().map(Member::Plain));

        let mut events = joint_alphabet(members.iter().map(Member::location));
        events.extend(guards.clone().flat_map(|guard| guard.alphabet()));
        events.sort();
        events.dedup();

        let parts = match guards.max_by_key(|guard| guard.nodes.len()) {
            Some(largest) => order::extend(&largest.order, &members),
            None => order::arrange(&members),
        };
        Self {
            members,
            parts: parts.into(),
            events,
        }
    }
}

#[derive(Clone)]
pub struct Space<'a> {
    pub forest: Forest<'a>,
    /// What each level can hold, from the top down.
    pub parts: Arc<[Part]>,
    /// Sorted. An event's index here is its position.
    pub events: Vec<Event>,
    pub members: Vec<Member>,
    /// By the id of the member, in the same order.
    pub(super) conducts: IndexMap<PartId, Conduct>,
    /// For each event, the members that have it, and what they do on it.
    pub(super) takers: Vec<Vec<(PartId, Steps)>>,
    levels: HashMap<PartId, usize>,
}

impl<'a> Space<'a> {
    /// No automaton of the systems is empty.
    pub fn new(systems: &[&System], budget: &'a Budget) -> Step<Self> {
        Self::laid_out(Layout::of(systems), budget, budget.max_work)
    }

    pub fn laid_out(layout: Layout, budget: &'a Budget, max_work: usize) -> Step<Self> {
        let Layout {
            members,
            parts,
            events,
        } = layout;
        let sizes = parts.iter().map(|part| part.len() as u32).collect();
        let mut forest = Forest::new(sizes, budget);
        forest.max_work = max_work;
        let levels = parts.iter().map(Part::id).zip(0..).collect();

        let mut translator = Translator::new(&mut forest, &levels);
        let mut conducts = IndexMap::new();
        let mut takers = vec![Vec::new(); events.len()];
        for member in &members {
            let conduct = Conduct::of(member, &mut translator)?;
            for (event, &steps) in member.alphabet().iter().zip(&conduct.steps) {
                let position = events.partition_point(|other| other < event);
                takers[position].push((member.id(), steps));
            }
            conducts.insert(member.id(), conduct);
        }
        Ok(Self {
            forest,
            parts,
            events,
            members,
            conducts,
            takers,
            levels,
        })
    }

    /// The level of a slot, or of a plain automaton.
    pub fn level_of(&self, slot: PartId) -> usize {
        self.levels[&slot]
    }

    pub fn position(&self, event: Event) -> usize {
        self.events.partition_point(|&other| other < event)
    }

    /// For each level, whether controllers may read it.
    pub fn seen_levels(&self, hidden: &Hidden) -> Vec<bool> {
        self.parts
            .iter()
            .map(|part| !hidden.conceals(part.id()))
            .collect()
    }

    /// For terms that read only slots of this space.
    pub fn translator(&mut self) -> Translator<'_, 'a> {
        Translator::new(&mut self.forest, &self.levels)
    }

    /// The set for each node of a guard.
    pub(super) fn adopt(&mut self, guard: &Guard) -> Step<Vec<Node>> {
        let mut sets = vec![EMPTY, FULL];
        for (watched, children) in &guard.nodes {
            let level = self.level_of(guard.watched[*watched].id());
            let cases: Vec<Node> = children.iter().map(|&child| sets[child as usize]).collect();
            sets.push(self.forest.select(level, &cases)?);
        }
        Ok(sets)
    }

    /// The set of a guard that is a region. Any other holds everywhere.
    pub(super) fn adopt_region(&mut self, guard: &Guard) -> Step<Node> {
        match guard.rule {
            Rule::Region(root) => Ok(self.adopt(guard)?[root as usize]),
            Rule::Events { .. } => Ok(FULL),
        }
    }

    /// What may change each level: its part, with the alphabet of the member that owns it.
    pub fn heard_parts(&self) -> Vec<Part> {
        let mut parts = self.parts.to_vec();
        for own in self.members.iter().filter_map(Member::as_extended) {
            for variable in &own.variables {
                let assigns = |edge: &&GuardedEdge| {
                    edge.updates
                        .iter()
                        .any(|update| update.variable == variable.slot)
                };
                let events = own
                    .edges
                    .iter()
                    .filter(assigns)
                    .map(|edge| edge.event)
                    .sorted()
                    .dedup()
                    .collect();
                parts[self.level_of(variable.slot.id())] =
                    variable.slot.part().altered(|part| part.alphabet = events);
            }
        }
        parts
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
}
