//! The moves of a product from one position to the next, however many states it has.

use super::component::{Component, members};
use super::restriction::Restriction;
use crate::automata::{Budget, Event, Halt, StateId, UnfitCause};
use crate::extended::{Mover, Reading};
use itertools::Itertools;
use std::ops::ControlFlow;

/// Of the positions that one string may lead to, this many are followed.
const MOST_POSITIONS: usize = 1000;
/// The search for first states gives up after about this many.
const MOST_TRIES: usize = 1_000_000;

/// One state of a product.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// Over the frame of the components.
    pub tuple: Vec<u64>,
    /// For each restriction, the states of what it watches.
    watched: Vec<Vec<StateId>>,
}

/// Where a string leads.
pub struct Reached {
    /// The length of its longest prefix that is possible.
    pub length: usize,
    /// After that prefix. Empty if there is no first state.
    pub positions: Vec<Position>,
    /// False if there were too many positions to follow them all.
    pub is_complete: bool,
}

pub struct Course {
    pub mover: Mover,
    restrictions: Vec<Restriction>,
    /// For each restriction, where the components hold what it watches. It follows the rest itself.
    readings: Vec<Vec<Option<Reading>>>,
}

impl Course {
    /// The first `plants` of the components are plants.
    pub fn new(
        components: &[Component],
        plants: usize,
        restrictions: &[Restriction],
    ) -> Result<Self, Halt> {
        let members = members(components);
        let mover = Mover::new(&members[..plants], &members[plants..])?;
        let readings_of = |one: &Restriction| {
            let watched = one.guard.watched.iter();
            watched.map(|part| mover.frame.find(part.id())).collect()
        };
        Ok(Self {
            readings: restrictions.iter().map(readings_of).collect(),
            restrictions: restrictions.to_vec(),
            mover,
        })
    }

    pub fn starts(&self) -> Result<Reached, Halt> {
        let mut positions = Vec::new();
        let budget = Budget::default().capped(MOST_TRIES);
        let search = self.mover.each_start(&budget, |tuple| {
            let position = self.position(tuple, |restriction, at| {
                let watched = &self.restrictions[restriction].guard.watched[at];
                watched.initial.unwrap_or_default()
            });
            let mut guards = self.restrictions.iter().zip(&position.watched);
            let is_legal = matches!(self.mover.broken_rule(tuple), Ok(None));
            if is_legal && guards.all(|(one, states)| one.guard.may_start(|at| states[at])) {
                positions.push(position);
            }
            if positions.len() < MOST_POSITIONS {
                return ControlFlow::Continue(());
            }
            ControlFlow::Break(())
        });
        let is_complete = search.is_ok() && positions.len() < MOST_POSITIONS;
        if positions.is_empty() {
            search?;
        }
        Ok(Reached {
            length: 0,
            positions,
            is_complete,
        })
    }

    /// `followed(restriction, at)` is the state of a watched automaton that is not in the tuple.
    fn position(&self, tuple: &[u64], followed: impl Fn(usize, usize) -> StateId) -> Position {
        let mut watched = Vec::new();
        for (restriction, readings) in self.readings.iter().enumerate() {
            let states = readings
                .iter()
                .enumerate()
                .map(|(at, reading)| match reading {
                    Some(reading) => self.mover.frame.read(tuple, reading),
                    None => followed(restriction, at),
                });
            watched.push(states.collect());
        }
        Position {
            tuple: tuple.to_vec(),
            watched,
        }
    }

    fn follow(&self, from: &Position, event: Event, restriction: usize, at: usize) -> StateId {
        let state = from.watched[restriction][at];
        let watched = &self.restrictions[restriction].guard.watched[at];
        watched.graph.step(state, event).unwrap_or(state)
    }

    /// Where the components may go, whatever the restrictions say.
    fn unrestricted(&self, from: &Position, event: Event) -> Result<Vec<Position>, Halt> {
        let mut targets = Vec::new();
        self.mover.step(&from.tuple, event, &mut targets)?;
        let followed = |restriction, at| self.follow(from, event, restriction, at);
        let tuples = targets.chunks(from.tuple.len());
        Ok(tuples.map(|tuple| self.position(tuple, followed)).collect())
    }

    /// There are several where the plant has a choice.
    pub fn next(&self, from: &Position, event: Event) -> Result<Vec<Position>, Halt> {
        let mut targets = self.unrestricted(from, event)?;
        targets.retain(|to| {
            let mut all = 0..self.restrictions.len();
            all.all(|restriction| self.admits(restriction, from, event, &to.watched[restriction]))
        });
        Ok(targets)
    }

    fn admits(&self, restriction: usize, from: &Position, event: Event, to: &[StateId]) -> bool {
        let before = &from.watched[restriction];
        let guard = &self.restrictions[restriction].guard;
        guard.admits(event, |at| before[at], |at| to[at])
    }

    pub fn refusing_restrictions(&self, from: &Position, event: Event) -> Vec<&Restriction> {
        let target = self.unrestricted(from, event).unwrap_or_default().pop();
        let refuses = |&restriction: &usize| {
            let to = match &target {
                Some(target) => target.watched[restriction].clone(),
                None => {
                    let watched = 0..from.watched[restriction].len();
                    watched
                        .map(|at| self.follow(from, event, restriction, at))
                        .collect()
                }
            };
            !self.admits(restriction, from, event, &to)
        };
        let refusing = (0..self.restrictions.len()).filter(refuses);
        refusing
            .map(|restriction| &self.restrictions[restriction])
            .collect()
    }

    pub fn after(&self, string: &[Event]) -> Result<Reached, Halt> {
        let mut reached = self.starts()?;
        for &event in string {
            let mut next = Vec::new();
            for position in &reached.positions {
                next.extend(self.next(position, event)?);
            }
            if next.is_empty() {
                break;
            }
            reached.positions = next.into_iter().unique().take(MOST_POSITIONS).collect();
            reached.is_complete &= reached.positions.len() < MOST_POSITIONS;
            reached.length += 1;
        }
        Ok(reached)
    }

    /// Like `after`, but fails where it cannot be sure that the string is not possible.
    pub fn surely_after(&self, string: &[Event]) -> Result<Reached, Halt> {
        let reached = self.after(string)?;
        match &reached.positions[..] {
            [one, other, ..] if !reached.is_complete && reached.length < string.len() => Err(self
                .mover
                .ambiguity(UnfitCause::SeveralStarts, &one.tuple, &other.tuple)),
            _ => Ok(reached),
        }
    }
}
