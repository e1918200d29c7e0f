//! A system in a space: its first states, and a relation for each event.

use foldhash::HashSet;
use itertools::Itertools;

use super::conduct::Conduct;
use super::forest::{EMPTY, FULL, Node, Step};
use super::guard::Rule;
use super::moves::Relation;
use super::space::Space;
use super::system::System;
use crate::automata::{Event, Halt, PartId, StateId, UnfitCause};
use crate::extended::{Member, Slot};

#[derive(Clone)]
pub struct Behaviour {
    /// For each event, by its position. They know nothing of the region.
    pub relations: Vec<Relation>,
    /// The tuples that exist: those that the `always` rules and the guards leave.
    pub region: Node,
    /// It may reach outside the region.
    pub initial: Node,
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

/// Some members of a space, taken as the plant.
#[derive(Clone)]
pub struct Plant {
    members: HashSet<PartId>,
    /// Where its `always` rules hold.
    pub region: Node,
    pub initial: Node,
    pub marked: Node,
}

impl Plant {
    pub fn has(&self, member: PartId) -> bool {
        self.members.contains(&member)
    }
}

impl Space<'_> {
    /// The members of the space that are not in `system` follow along, and refuse nothing.
    pub fn behaviour(&mut self, system: &System) -> Step<Behaviour> {
        let own: HashSet<PartId> = system.members.iter().map(Member::id).collect();
        let mut relations = Vec::with_capacity(self.events.len());
        for takers in &self.takers {
            let mut factors = Vec::with_capacity(takers.len());
            for (member, steps) in takers {
                factors.push(if own.contains(member) {
                    steps.relation
                } else {
                    steps.followed(&mut self.forest)?
                });
            }
            relations.push(self.forest.all_of(factors)?);
        }

        let initial = self.conducts.values().map(|conduct| conduct.initial);
        let mut behaviour = Behaviour {
            relations,
            initial: self.forest.meet_of(initial.collect())?,
            region: self.common(&system.members, |conduct| conduct.always)?,
            marked: self.common(&system.members, |conduct| conduct.marked)?,
        };
        for guard in &system.guards {
            let sets = self.adopt(guard)?;
            self.impose(&guard.rule, &sets, &mut behaviour)?;
        }
        Ok(behaviour)
    }

    /// The tuples that are in a certain set of each of the members.
    fn common(&mut self, members: &[Member], set: impl Fn(&Conduct) -> Node) -> Step<Node> {
        let sets = members.iter().map(|one| set(&self.conducts[&one.id()]));
        self.forest.meet_of(sets.collect())
    }

    fn impose(&mut self, rule: &Rule, sets: &[Node], behaviour: &mut Behaviour) -> Step<()> {
        match rule {
            Rule::Region(region) => {
                behaviour.region = self.forest.meet(behaviour.region, sets[*region as usize])?;
            }
            Rule::Events { allowed, marked } => {
                behaviour.marked = self.forest.meet(behaviour.marked, sets[*marked as usize])?;
                for &(event, root) in allowed {
                    let so_far = &mut behaviour.relations[self.position(event)];
                    *so_far = self.forest.restricted(*so_far, sets[root as usize])?;
                }
            }
        }
        Ok(())
    }

    pub fn plant(&mut self, members: &[Member]) -> Step<Plant> {
        Ok(Plant {
            members: members.iter().map(Member::id).collect(),
            region: self.common(members, |conduct| conduct.always)?,
            initial: self.common(members, |conduct| conduct.initial)?,
            marked: self.common(members, |conduct| conduct.marked)?,
        })
    }

    /// Where the plant can do an event, also by an assignment that is out of range. The set is
    /// right within the plant's region.
    pub fn possible(&mut self, plant: &Plant, position: usize) -> Step<Node> {
        let attempts = self.attempts(plant, position, None)?;
        self.leading_into(attempts, plant.region)
    }

    /// Where the plant can do an event in a way that no supervisor may allow: a spec refuses it, or
    /// some assignment is out of range. The `always` rules of specs play no part.
    pub fn breaking(&mut self, plant: &Plant, position: usize) -> Step<Node> {
        let mut sets = Vec::new();
        let mut refused = Vec::new();
        for (member, steps) in self.takers[position].clone() {
            if !plant.has(member) {
                let allowed = self.forest.domain(steps.relation)?;
                refused.extend([self.forest.minus(FULL, allowed)?, steps.out_of_range]);
            } else if steps.out_of_range != EMPTY {
                let attempts = self.attempts(plant, position, Some(member))?;
                sets.push(self.leading_into(attempts, plant.region)?);
            }
        }
        let refused = self.forest.union_of(refused)?;
        if refused != EMPTY {
            let possible = self.possible(plant, position)?;
            sets.push(self.forest.meet(possible, refused)?);
        }
        self.forest.union_of(sets)
    }

    /// The steps of the plant, in which an assignment out of range changes nothing. The `failing`
    /// member makes only such assignments.
    fn attempts(
        &mut self,
        plant: &Plant,
        position: usize,
        failing: Option<PartId>,
    ) -> Step<Relation> {
        let mut factors = Vec::new();
        for &(member, steps) in &self.takers[position] {
            if Some(member) == failing {
                factors.push(self.forest.staying_in(steps.out_of_range)?);
            } else if plant.has(member) {
                factors.push(steps.attempted(&mut self.forest)?);
            }
        }
        self.forest.all_of(factors)
    }

    /// The tuples of `region` from which `relation` leads into it, and some outside.
    pub fn leading_into(&mut self, relation: Relation, region: Node) -> Step<Node> {
        if region == FULL {
            return self.forest.domain(relation);
        }
        let sources = self.forest.preimage(relation, region, FULL)?;
        self.forest.simplify(sources, region)
    }

    /// For each event, the tuples of `among`, a part of the region, where it can happen.
    pub fn enabling(&mut self, behaviour: &Behaviour, among: Node) -> Step<Vec<Node>> {
        let sources = |&relation| self.forest.preimage(relation, behaviour.region, among);
        behaviour.relations.iter().map(sources).collect()
    }

    /// Why some string leads to several of the `reached` tuples, if one does.
    pub fn ambiguity(&mut self, behaviour: &Behaviour, reached: Node) -> Step<Option<Halt>> {
        let first = self.forest.meet(behaviour.initial, reached)?;
        let one = self.forest.first_member(first).unwrap_or_default();
        if !one.is_empty()
            && let only = self.forest.only(&one)?
            && only != first
        {
            let others = self.forest.minus(first, only)?;
            let other = self
                .forest
                .member_like(others, one.clone())
                .unwrap_or_default();
            return Ok(Some(self.differing(
                UnfitCause::SeveralStarts,
                &one,
                &other,
            )));
        }
        for &relation in &behaviour.relations {
            let choosing = self.forest.choices(relation)?;
            let choosing = self.forest.meet(choosing, reached)?;
            if let Some(source) = self.forest.first_member(choosing)
                && let [one, other, ..] = &self.forest.successors(relation, &source)[..]
            {
                return Ok(Some(self.differing(UnfitCause::Choice, one, other)));
            }
        }
        Ok(None)
    }

    fn differing(&self, cause: UnfitCause, one: &[StateId], other: &[StateId]) -> Halt {
        let differs =
            |slot: &Slot| one.get(self.level_of(slot.id())) != other.get(self.level_of(slot.id()));
        let mut extended = self.members.iter().filter_map(Member::as_extended);
        let culprit = extended.find(|own| own.slots().any(differs));
        Halt::unfit(
            cause,
            culprit.map_or("the plant", |own| own.location.owner()),
            None,
        )
    }

    /// The relations of the `usable` events.
    pub fn forward(&self, behaviour: &Behaviour, usable: Usable) -> Vec<Relation> {
        let all = behaviour.relations.iter().zip(&self.events);
        let kept = all.filter(|&(_, &event)| usable.includes(event));
        kept.map(|(&relation, _)| relation).collect()
    }

    pub fn reachable(&mut self, behaviour: &Behaviour) -> Step<Node> {
        self.forest
            .closure(&behaviour.relations, behaviour.initial, behaviour.region)
    }

    /// The tuples of `inside` from which `usable` events lead to `goal` without leaving it.
    pub fn coreachable(
        &mut self,
        behaviour: &Behaviour,
        usable: Usable,
        goal: Node,
        inside: Node,
    ) -> Step<Node> {
        let forward = self.forward(behaviour, usable).into_iter();
        let backward: Vec<Relation> = forward
            .map(|relation| self.forest.undone(relation))
            .try_collect()?;
        self.forest.closure(&backward, goal, inside)
    }
}
