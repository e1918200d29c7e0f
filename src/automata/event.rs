//! Events, their names, and their places in an alphabet.

use foldhash::HashMap;
use std::sync::Arc;

/// An event. The low bit is its kind, so that no algorithm needs a table; events sort in order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Event(u32);

impl Event {
    /// The silent step of a plant in which only spontaneous events are possible. No alphabet has it.
    pub const REST: Self = Self(u32::MAX);
    /// Stands for each event that an automaton does not name, until those are known.
    pub const FOREIGN: Self = Self(u32::MAX - 1);

    pub fn new(index: usize, controllable: bool) -> Self {
        Self((index as u32) << 1 | u32::from(controllable))
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_controllable(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn kind(self) -> &'static str {
        if self.is_controllable() {
            "controllable"
        } else {
            "uncontrollable"
        }
    }
}

/// The place of each event in a sorted alphabet, in constant time.
#[derive(Clone, Debug)]
pub struct EventPositions {
    by_index: Vec<u32>,
    len: usize,
}

impl EventPositions {
    const ABSENT: u32 = u32::MAX;

    pub fn new(alphabet: &[Event]) -> Self {
        let end = alphabet.last().map_or(0, |event| event.index() + 1);
        let mut by_index = vec![Self::ABSENT; end];
        for (at, event) in alphabet.iter().enumerate() {
            by_index[event.index()] = at as u32;
        }
        Self {
            by_index,
            len: alphabet.len(),
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, event: Event) -> Option<usize> {
        let at = *self.by_index.get(event.index())?;
        (at != Self::ABSENT).then_some(at as usize)
    }

    /// For an event that is known to be in the alphabet.
    #[inline]
    pub fn of(&self, event: Event) -> usize {
        self.by_index[event.index()] as usize
    }
}

/// The printed names of events.
#[derive(Clone, Debug, Default)]
pub struct EventTable {
    entries: Vec<(Arc<str>, Event)>,
    by_name: HashMap<Arc<str>, Event>,
    /// Those that a file is to flag as unobservable. Sorted.
    unobservable: Vec<Event>,
}

impl EventTable {
    /// Makes a new event. An older one of the same name keeps its name, but is no longer found by it.
    pub fn add(&mut self, name: &str, controllable: bool) -> Event {
        let event = Event::new(self.entries.len(), controllable);
        let name: Arc<str> = name.into();
        self.entries.push((name.clone(), event));
        self.by_name.insert(name, event);
        event
    }

    pub fn has_replaced(&self) -> bool {
        self.by_name.len() < self.entries.len()
    }

    /// The table for writing a file in which these events (sorted) are unobservable.
    pub fn with_unobservable(&self, unobservable: Vec<Event>) -> Self {
        Self {
            unobservable,
            ..self.clone()
        }
    }

    pub fn is_observable(&self, event: Event) -> bool {
        self.unobservable.binary_search(&event).is_err()
    }

    pub fn find(&self, name: &str) -> Option<Event> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, event: Event) -> &str {
        if event == Event::REST {
            return "(rest)";
        }
        &self.entries[event.index()].0
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Event> + '_ {
        self.entries.iter().map(|entry| entry.1)
    }
}
