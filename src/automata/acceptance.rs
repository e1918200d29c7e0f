//! Which infinite runs an automaton accepts: generalized Büchi sets, and Rabin pairs.

use super::{Event, Halt, StateId, StateSet, state_set};

/// A set of steps: those that leave one of `states`, and those on one of `events` (sorted).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepSet {
    pub states: StateSet,
    pub events: Vec<Event>,
}

impl StepSet {
    pub fn of_states(states: StateSet) -> Self {
        Self {
            states,
            events: Vec::new(),
        }
    }

    #[inline]
    pub fn holds(&self, source: StateId, event: Event) -> bool {
        self.states.contains(source as usize) || self.events.binary_search(&event).is_ok()
    }
}

/// Each of `visit` infinitely often, and from some point on only `within`.
/// A written pair has one `visit` set; a product of Rabin automata has one for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RabinPair {
    pub visit: Vec<StateSet>,
    pub within: StateSet,
}

impl RabinPair {
    /// The steps that it allows only finitely often.
    pub fn outside(&self) -> StepSet {
        let mut states = self.within.clone();
        states.toggle_range(..);
        StepSet::of_states(states)
    }
}

/// A run is accepted if it meets each of `buchi` infinitely often, and one of `rabin` if there are any.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Acceptance {
    pub buchi: Vec<StepSet>,
    pub rabin: Vec<RabinPair>,
    /// The events that happen when they like, or never. Sorted. See `rests`.
    pub spontaneous: Vec<Event>,
}

impl Acceptance {
    pub fn is_spontaneous(&self, event: Event) -> bool {
        self.spontaneous.binary_search(&event).is_ok()
    }

    pub fn add_spontaneous(&mut self, events: &[Event]) {
        self.spontaneous.extend_from_slice(events);
        self.spontaneous.sort_unstable();
        self.spontaneous.dedup();
    }

    /// The pairs of a conjunction multiply.
    pub const MAX_PAIRS: usize = 4096;

    pub fn is_trivial(&self) -> bool {
        self.buchi.is_empty() && self.rabin.is_empty()
    }

    /// The same condition on `len` states, each of which stands for `origin(state)`.
    pub fn pulled_back(&self, len: usize, origin: impl Fn(StateId) -> StateId) -> Self {
        let lift = |set: &StateSet| match set.is_clear() {
            true => StateSet::with_capacity(len),
            false => state_set(len, |state| set.contains(origin(state) as usize)),
        };
        let buchi = self.buchi.iter().map(|set| StepSet {
            states: lift(&set.states),
            events: set.events.clone(),
        });
        let pair = |pair: &RabinPair| RabinPair {
            visit: pair.visit.iter().map(lift).collect(),
            within: lift(&pair.within),
        };
        Self {
            buchi: buchi.collect(),
            rabin: self.rabin.iter().map(pair).collect(),
            spontaneous: self.spontaneous.clone(),
        }
    }

    /// Accepts what both accept; both are over the same states.
    pub fn and(mut self, other: Self) -> Result<Self, Halt> {
        self.buchi.extend(other.buchi);
        self.add_spontaneous(&other.spontaneous);
        if self.rabin.is_empty() {
            self.rabin = other.rabin;
        } else if !other.rabin.is_empty() {
            if self.rabin.len() * other.rabin.len() > Self::MAX_PAIRS {
                return Err(Halt::RabinPairs {
                    limit: Self::MAX_PAIRS,
                });
            }
            let both = |(a, b): (&RabinPair, &RabinPair)| RabinPair {
                visit: a.visit.iter().chain(&b.visit).cloned().collect(),
                within: &a.within & &b.within,
            };
            self.rabin = itertools::iproduct!(&self.rabin, &other.rabin)
                .map(both)
                .collect();
        }
        Ok(self)
    }

    /// The Rabin pairs, or the one pair that always holds if there are none.
    pub fn pairs(&self, len: usize) -> Vec<RabinPair> {
        match self.rabin.is_empty() {
            true => vec![RabinPair {
                visit: Vec::new(),
                within: state_set(len, |_| true),
            }],
            false => self.rabin.clone(),
        }
    }

    /// Every set of states that the condition mentions.
    pub fn state_sets(&self) -> impl Iterator<Item = &StateSet> {
        let of_pairs = self
            .rabin
            .iter()
            .flat_map(|pair| pair.visit.iter().chain([&pair.within]));
        self.buchi.iter().map(|set| &set.states).chain(of_pairs)
    }
}
