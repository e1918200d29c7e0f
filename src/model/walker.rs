//! A product that is followed one event at a time, however many states it has.

use super::component::Component;
use super::composition::Composition;
use crate::automata::{Event, StateId};

pub struct Walker {
    pub automaton: Composition,
    pub alphabet: Vec<Event>,
    pub trace: Vec<Event>,
    /// For each factor, its state.
    states: Vec<StateId>,
    /// For each guard, the states of what it watches.
    watched: Vec<Vec<StateId>>,
}

/// A factor or a guard that refuses an event.
pub struct Blocker<'a> {
    pub name: &'a str,
    /// Its place among the factors, unless it is a guard.
    pub factor: Option<usize>,
}

impl Walker {
    /// `None` if some factor has no initial state.
    pub fn new(automaton: Composition) -> Option<Self> {
        let mut factors = automaton.components().iter();
        if factors.any(|factor| factor.part.initial.is_none()) {
            return None;
        }

        let mut walker = Self {
            alphabet: automaton.alphabet(),
            automaton,
            trace: Vec::new(),
            states: Vec::new(),
            watched: Vec::new(),
        };
        walker.restart();
        Some(walker)
    }

    fn restart(&mut self) {
        let factors = self.automaton.components().iter();
        let guards = self.automaton.restrictions().iter();
        self.states = factors.filter_map(|factor| factor.part.initial).collect();
        self.watched = guards.map(|one| one.guard.start()).collect();
        self.trace.clear();
    }

    pub fn positions(&self) -> impl Iterator<Item = (&Component, StateId)> {
        self.automaton
            .components()
            .iter()
            .zip(self.states.iter().copied())
    }

    /// The factors that refuse the event, and after those the guards.
    pub fn blockers(&self, event: Event) -> impl Iterator<Item = Blocker<'_>> {
        let factors = self
            .positions()
            .enumerate()
            .filter(move |(_, (factor, state))| factor.part.follow(*state, event).is_none())
            .map(|(place, (factor, _))| Blocker {
                name: &factor.name,
                factor: Some(place),
            });
        let guards = self.automaton.restrictions().iter().zip(&self.watched);
        let guards = guards
            .filter(move |(one, states)| one.guard.step(states, event).is_none())
            .map(|(one, _)| Blocker {
                name: one.name(),
                factor: None,
            });
        factors.chain(guards)
    }

    pub fn enabled(&self) -> Vec<Event> {
        let is_enabled = |&event: &Event| self.blockers(event).next().is_none();
        self.alphabet.iter().copied().filter(is_enabled).collect()
    }

    /// False, and nothing moves, if the event is not enabled.
    pub fn fire(&mut self, event: Event) -> bool {
        let states: Option<Vec<_>> = self
            .positions()
            .map(|(factor, state)| factor.part.follow(state, event))
            .collect();
        let guards = self.automaton.restrictions().iter().zip(&self.watched);
        let watched: Option<Vec<_>> = guards
            .map(|(one, states)| one.guard.step(states, event))
            .collect();
        let (Some(states), Some(watched)) = (states, watched) else {
            return false;
        };

        self.states = states;
        self.watched = watched;
        self.trace.push(event);
        true
    }

    /// Starts again, follows as much of `trace` as is possible, and returns how much that is.
    pub fn follow(&mut self, trace: &[Event]) -> usize {
        self.restart();
        for &event in trace {
            if !self.fire(event) {
                break;
            }
        }
        self.trace.len()
    }
}
