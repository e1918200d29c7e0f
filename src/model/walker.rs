//! A product that is followed one event at a time, as a simulator does.

use super::component::Component;
use super::composition::Composition;
use super::course::{Course, Position};
use crate::automata::{Event, Halt, StateId};
use crate::extended::{Cause, Slot};

pub struct Walker {
    pub automaton: Composition,
    pub alphabet: Vec<Event>,
    pub trace: Vec<Event>,
    pub course: Course,
    /// The first states, or the first thousand of them.
    starts: Vec<Position>,
    /// The start, and then the position after each event of the trace.
    path: Vec<Position>,
}

/// A factor or a guard that refuses an event.
pub struct Blocker<'a> {
    pub name: &'a str,
    /// Its place among the factors, unless it is a guard.
    pub factor: Option<usize>,
    pub cause: Cause,
}

impl Walker {
    /// The first `plants` of the factors are plants. `None` if there is no first state.
    pub fn new(automaton: Composition, plants: usize) -> Result<Option<Self>, Halt> {
        let course = Course::new(automaton.components(), plants, automaton.restrictions())?;
        let starts = course.starts()?.positions;
        Ok(starts.first().cloned().map(|start| Self {
            alphabet: automaton.alphabet(),
            automaton,
            trace: Vec::new(),
            course,
            starts,
            path: vec![start],
        }))
    }

    pub fn position(&self) -> &Position {
        &self.path[self.trace.len()]
    }

    /// Each factor with its location.
    pub fn positions(&self) -> impl Iterator<Item = (&Component, StateId)> {
        let frame = &self.course.mover.frame;
        let factors = self.automaton.components().iter().enumerate();
        factors.map(|(at, factor)| {
            (
                factor,
                frame.get(&self.position().tuple, frame.location(at)),
            )
        })
    }

    /// What a slot of one of the factors holds.
    pub fn state_of(&self, slot: &Slot) -> StateId {
        let frame = &self.course.mover.frame;
        frame.get(&self.position().tuple, frame.place_of(slot))
    }

    /// The factors that refuse the event, and after those the guards.
    pub fn blockers(&self, event: Event) -> impl Iterator<Item = Blocker<'_>> {
        let frame = &self.course.mover.frame;
        let refusals = self.course.mover.refusals(&self.position().tuple, event);
        let mut blockers = Vec::new();
        for (at, factor) in self.automaton.components().iter().enumerate() {
            let first_copy = frame.owner(frame.location(at));
            let own = refusals.iter().find(|refusal| refusal.member == first_copy);
            blockers.extend(own.map(|refusal| Blocker {
                name: &factor.name,
                factor: Some(at),
                cause: refusal.cause.clone(),
            }));
        }
        let guards = self.course.refusing_restrictions(self.position(), event);
        blockers.extend(guards.into_iter().map(|guard| Blocker {
            name: guard.name(),
            factor: None,
            cause: Cause::NoEdge,
        }));
        blockers.into_iter()
    }

    /// Where the event may lead. Fails on a term that has no value.
    pub fn outcomes(&self, event: Event) -> Result<Vec<Position>, Halt> {
        self.course.next(self.position(), event)
    }

    pub fn enabled(&self) -> Vec<Event> {
        let is_enabled = |&event: &Event| self.outcomes(event).is_ok_and(|all| !all.is_empty());
        self.alphabet.iter().copied().filter(is_enabled).collect()
    }

    /// Takes the first outcome. False, and nothing moves, if the event is not enabled.
    pub fn fire(&mut self, event: Event) -> bool {
        let Some(target) = self.outcomes(event).unwrap_or_default().into_iter().next() else {
            return false;
        };
        self.go(event, target);
        true
    }

    /// `target` is one of the event's outcomes.
    pub fn go(&mut self, event: Event, target: Position) {
        self.trace.push(event);
        self.path.push(target);
    }

    /// Where else the last event might have led, or else the first states. The position is among them.
    pub fn alternatives(&self) -> Vec<Position> {
        let Some(&event) = self.trace.last() else {
            return self.starts.clone();
        };
        let before = &self.path[self.trace.len() - 1];
        self.course.next(before, event).unwrap_or_default()
    }

    /// Puts one of the `alternatives` in place of the position.
    pub fn switch_to(&mut self, alternative: Position) {
        self.path[self.trace.len()] = alternative;
    }

    /// Goes back to where it was after `length` events.
    pub fn truncate(&mut self, length: usize) {
        self.trace.truncate(length);
        self.path.truncate(self.trace.len() + 1);
    }

    /// Starts again, follows as much of `trace` as is possible, and returns how much that is.
    pub fn follow(&mut self, trace: &[Event]) -> usize {
        self.truncate(0);
        for &event in trace {
            if !self.fire(event) {
                break;
            }
        }
        self.trace.len()
    }
}
