//! How far components and events are from each other, counted in shared events.
//! Each question is one breadth-first search over the alphabets.

use super::Duty;
use crate::automata::{Event, Part};
use foldhash::HashMap;
use std::cmp::Reverse;
use std::collections::hash_map::Entry;

pub struct Nearness<'a> {
    parts: &'a [Part],
    owners: HashMap<Event, Vec<usize>>,
}

/// The components that have one of some events are at distance 0.
pub struct Distances {
    pub parts: Vec<u32>,
    events: HashMap<Event, u32>,
}

impl Distances {
    /// The distance of the nearest component that has `event`.
    pub fn of_event(&self, event: Event) -> u32 {
        self.events.get(&event).copied().unwrap_or(u32::MAX)
    }

    /// The components from the farthest to the nearest; among equals, the earlier first or the later first.
    pub fn far_first(&self, earlier_first: bool) -> Vec<usize> {
        let mut parts: Vec<usize> = (0..self.parts.len()).collect();
        if !earlier_first {
            parts.reverse();
        }
        parts.sort_by_key(|&part| Reverse(self.parts[part]));
        parts
    }
}

impl<'a> Nearness<'a> {
    pub fn new(parts: &'a [Part]) -> Self {
        let mut owners: HashMap<Event, Vec<usize>> = HashMap::default();
        for (index, part) in parts.iter().enumerate() {
            for &event in &part.alphabet {
                owners.entry(event).or_default().push(index);
            }
        }
        Self { parts, owners }
    }

    pub fn around(&self, events: &[Event]) -> Distances {
        let mut distances = Distances {
            parts: vec![u32::MAX; self.parts.len()],
            events: HashMap::default(),
        };
        let mut frontier = events.to_vec();
        let mut distance = 0;
        while !frontier.is_empty() {
            let events = std::mem::take(&mut frontier);
            let owners = events.iter().filter_map(|event| self.owners.get(event));
            for &part in owners.flatten() {
                if distances.parts[part] != u32::MAX {
                    continue;
                }
                distances.parts[part] = distance;
                for &event in &self.parts[part].alphabet {
                    if let Entry::Vacant(entry) = distances.events.entry(event) {
                        entry.insert(distance);
                        frontier.push(event);
                    }
                }
            }
            distance += 1;
        }
        distances
    }

    /// For each component, the duty that should answer for its marking: the nearest, and then one that has to
    /// watch it anyway because it `disables` something, and shares most events with it.
    pub fn markers(&self, duties: &[Duty], disables: impl Fn(&Duty) -> bool) -> Vec<Option<usize>> {
        let distances: Vec<Distances> = duties
            .iter()
            .map(|duty| self.around(&duty.controls))
            .collect();
        let idle: Vec<bool> = duties.iter().map(|duty| !disables(duty)).collect();
        let nearest = |(index, part): (usize, &Part)| {
            let shared = |duty: &Duty| duty.local.iter().filter(|&&event| part.has(event)).count();
            (0..duties.len()).min_by_key(|&at| {
                (
                    distances[at].parts[index],
                    idle[at],
                    Reverse(shared(&duties[at])),
                )
            })
        };
        self.parts.iter().enumerate().map(nearest).collect()
    }
}
