//! Where the slots of some members stand in a state tuple.

use super::evaluate::Valuation;
use super::member::Member;
use super::slot::Slot;
use crate::automata::{Halt, Layout, Part, PartId, StateId, UnfitCause};
use foldhash::HashMap;
use std::sync::Arc;

/// How a slot is read from a tuple.
#[derive(Clone, Debug)]
pub struct Reading {
    pub place: usize,
    /// Where the place is a listed product that has the slot inside it: what the slot holds in
    /// each state of that product.
    pub through: Option<Arc<[StateId]>>,
}

/// One place for each slot: a member's location, and then its variables. A member that is listed
/// twice has its places once.
#[derive(Clone, Debug)]
pub struct Frame {
    pub members: Vec<Member>,
    /// What each place can hold. A variable's part has the events that may change it.
    pub parts: Vec<Part>,
    pub layout: Layout,
    /// The place of each member's location.
    locations: Vec<usize>,
    /// For each place, the first member that has it.
    owners: Vec<usize>,
    readings: HashMap<PartId, Reading>,
}

impl Frame {
    /// Fails if a member reads a slot that none of them has.
    pub fn new(members: &[Member]) -> Result<Self, Halt> {
        let mut frame = Self::without_reads(members);
        for slot in members.iter().flat_map(Member::reads) {
            if frame.readings.contains_key(&slot.id()) {
                continue;
            }
            let Some(reading) = frame.find(slot.id()) else {
                return Err(Halt::unfit(UnfitCause::Absent, slot.owner(), None));
            };
            frame.readings.insert(slot.id(), reading);
        }
        Ok(frame)
    }

    /// A frame that can `find` slots, but may not have all that its members read.
    pub fn without_reads(members: &[Member]) -> Self {
        let mut parts = Vec::new();
        let mut locations = Vec::new();
        let mut owners = Vec::new();
        let mut readings: HashMap<PartId, Reading> = HashMap::default();
        for (index, member) in members.iter().enumerate() {
            if let Some(known) = readings.get(&member.id()) {
                locations.push(known.place);
                continue;
            }
            locations.push(parts.len());
            for part in own_parts(member) {
                let reading = Reading {
                    place: parts.len(),
                    through: None,
                };
                readings.insert(part.id(), reading);
                owners.push(index);
                parts.push(part);
            }
        }
        Self {
            members: members.to_vec(),
            layout: Layout::new(parts.iter().map(|part| part.len())),
            parts,
            locations,
            owners,
            readings,
        }
    }

    /// The slot with this id, at its own place or else inside a listed product.
    pub fn find(&self, id: PartId) -> Option<Reading> {
        if let Some(reading) = self.readings.get(&id) {
            return Some(reading.clone());
        }
        self.parts.iter().enumerate().find_map(|(place, part)| {
            let through = Some(part.states_of(id)?.into());
            Some(Reading { place, through })
        })
    }

    /// The place of a member's location. Those of its variables follow it.
    pub fn location(&self, member: usize) -> usize {
        self.locations[member]
    }

    pub fn owner(&self, place: usize) -> usize {
        self.owners[place]
    }

    /// Whether an earlier member is the same automaton.
    pub fn is_repeat(&self, member: usize) -> bool {
        self.owner(self.location(member)) != member
    }

    /// The place that a slot is read from. It is one that a member has or reads.
    pub fn place_of(&self, slot: &Slot) -> usize {
        self.readings[&slot.id()].place
    }

    #[inline]
    pub fn get(&self, tuple: &[u64], place: usize) -> StateId {
        self.layout.fields[place].get(tuple)
    }

    #[inline]
    pub fn set(&self, tuple: &mut [u64], place: usize, state: StateId) {
        self.layout.fields[place].set(tuple, state);
    }

    #[inline]
    pub fn read(&self, tuple: &[u64], reading: &Reading) -> StateId {
        let state = self.get(tuple, reading.place);
        match &reading.through {
            Some(table) => table[state as usize],
            None => state,
        }
    }

    /// The tuple as the terms of the members see it.
    pub fn valuation<'a>(&'a self, tuple: &'a [u64]) -> impl Valuation + 'a {
        move |slot: &Slot| self.read(tuple, &self.readings[&slot.id()])
    }
}

fn own_parts(member: &Member) -> Vec<Part> {
    let mut parts = vec![member.location().clone()];
    let Some(extended) = member.as_extended() else {
        return parts;
    };
    let mut assigning: HashMap<PartId, Vec<_>> = HashMap::default();
    for edge in &extended.edges {
        for update in &edge.updates {
            assigning
                .entry(update.variable.id())
                .or_default()
                .push(edge.event);
        }
    }
    for variable in &extended.variables {
        let mut events = assigning.remove(&variable.slot.id()).unwrap_or_default();
        events.sort_unstable();
        events.dedup();
        parts.push(variable.slot.part().altered(|part| part.alphabet = events));
    }
    parts
}
