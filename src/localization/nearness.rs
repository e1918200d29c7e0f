//! How far components and events are from each other, counted in shared events.

use super::Duty;
use crate::automata::{Event, Part};
use foldhash::HashMap;
use itertools::Itertools;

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
        let key = |&part: &usize| {
            (
                std::cmp::Reverse(self.parts[part]),
                if earlier_first {
                    part
                } else {
                    usize::MAX - part
                },
            )
        };
        (0..self.parts.len()).sorted_by_key(key).collect()
    }
}

impl<'a> Nearness<'a> {
    pub fn new(parts: &'a [Part]) -> Self {
        let mut owners: HashMap<Event, Vec<usize>> = HashMap::default();
        for (index, part) in parts.iter().enumerate() {
            part.alphabet
                .iter()
                .for_each(|&event| owners.entry(event).or_default().push(index));
        }
        Self { parts, owners }
    }

    pub fn around(&self, events: &[Event]) -> Distances {
        let mut distances = Distances {
            parts: vec![u32::MAX; self.parts.len()],
            events: HashMap::default(),
        };
        let (mut frontier, mut distance) = (events.to_vec(), 0);
        while !frontier.is_empty() {
            for &part in std::mem::take(&mut frontier)
                .iter()
                .filter_map(|event| self.owners.get(event))
                .flatten()
            {
                if distances.parts[part] == u32::MAX {
                    distances.parts[part] = distance;
                    for &event in &self.parts[part].alphabet {
                        distances.events.entry(event).or_insert_with(|| {
                            frontier.push(event);
                            distance
                        });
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
                    std::cmp::Reverse(shared(&duties[at])),
                )
            })
        };
        self.parts.iter().enumerate().map(nearest).collect()
    }
}
