//! A product that is followed one event at a time, however many states it has.

use crate::automata::{Event, StateId};
use crate::eval::{Factor, Machine};

pub struct Walker {
    pub machine: Machine,
    pub alphabet: Vec<Event>,
    pub trace: Vec<Event>,
    states: Vec<StateId>,
    /// For each guard, the states of what it watches.
    watched: Vec<Vec<StateId>>,
}

impl Walker {
    /// `None` if some factor has no initial state.
    pub fn new(machine: Machine) -> Option<Self> {
        let mut walker = Self {
            alphabet: machine.alphabet(),
            machine,
            trace: Vec::new(),
            states: Vec::new(),
            watched: Vec::new(),
        };
        walker.restart();
        (walker.states.len() == walker.machine.factors.len()).then_some(walker)
    }

    fn restart(&mut self) {
        self.trace.clear();
        self.states = self
            .machine
            .factors
            .iter()
            .filter_map(|factor| factor.part.initial)
            .collect();
        self.watched = self
            .machine
            .guards
            .iter()
            .map(|(_, guard)| guard.start())
            .collect();
    }

    pub fn positions(&self) -> impl Iterator<Item = (&Factor, StateId)> {
        self.machine.factors.iter().zip(self.states.iter().copied())
    }

    /// The factors that refuse the event, by their places, and after those the guards.
    pub fn blockers(&self, event: Event) -> impl Iterator<Item = (usize, &str)> {
        let factors = self.positions().map(move |(factor, state)| {
            (factor.part.follow(state, event).is_none(), &*factor.name)
        });
        let guards = self
            .machine
            .guards
            .iter()
            .zip(&self.watched)
            .map(move |((name, guard), states)| (guard.step(states, event).is_none(), &**name));
        factors
            .chain(guards)
            .enumerate()
            .filter(|(_, (refuses, _))| *refuses)
            .map(|(place, (_, name))| (place, name))
    }

    pub fn enabled(&self) -> Vec<Event> {
        self.alphabet
            .iter()
            .copied()
            .filter(|&event| self.blockers(event).next().is_none())
            .collect()
    }

    /// False, and nothing moves, if the event is not enabled.
    pub fn fire(&mut self, event: Event) -> bool {
        let states: Option<Vec<_>> = self
            .positions()
            .map(|(factor, state)| factor.part.follow(state, event))
            .collect();
        let watched: Option<Vec<_>> = self
            .machine
            .guards
            .iter()
            .zip(&self.watched)
            .map(|((_, guard), states)| guard.step(states, event))
            .collect();
        let Some(next) = states.zip(watched) else {
            return false;
        };
        (self.states, self.watched) = next;
        self.trace.push(event);
        true
    }

    /// Starts again, and follows as much of `trace` as is possible.
    pub fn follow(&mut self, trace: &[Event]) -> usize {
        self.restart();
        trace.iter().take_while(|&&event| self.fire(event)).count()
    }
}
