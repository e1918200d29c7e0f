//! The first states of a product.
//!
//! Places get their first values one after the other, and each rule is tested as soon as all that
//! it reads has one. So rules that leave few of very many combinations cost little, as long as each
//! reads only a few places.

use super::frame::Frame;
use super::member::Member;
use super::mover::Mover;
use super::term::Term;
use crate::automata::{Budget, Halt, StateId};
use std::ops::ControlFlow;

/// The budget is asked once in this many tries.
const POLL_EVERY: usize = 1 << 12;

impl Mover {
    /// Shows `visit` each first tuple, until it has enough. They meet each `initial when`, and the
    /// plants' `always`.
    pub fn each_start(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(&[u64]) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        let values = first_values(&self.frame);
        let rules = self.rules_by_last_place();
        let mut tuple = vec![0; self.frame.layout.width];
        // For each place that has a value, and for the next one: how many it has tried.
        let mut tried = vec![0];
        let mut tries = 0;
        while let Some(&next) = tried.last() {
            let place = tried.len() - 1;
            if place == values.len() && visit(&tuple).is_break() {
                break;
            }
            let Some(&value) = values.get(place).and_then(|own| own.get(next)) else {
                tried.pop();
                continue;
            };
            tried[place] += 1;
            self.frame.set(&mut tuple, place, value);
            if self.all_hold(&rules[place], &tuple)? {
                tried.push(0);
            }

            tries += usize::from(values[place].len() > 1);
            if tries % POLL_EVERY == 0 {
                budget.admit(tries / 2, 0, 0)?;
            }
        }
        Ok(())
    }

    fn all_hold(&self, conditions: &[&Term], tuple: &[u64]) -> Result<bool, Halt> {
        for condition in conditions {
            if !self.holds(condition, tuple)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn rules_by_last_place(&self) -> Vec<Vec<&Term>> {
        let frame = &self.frame;
        let mut rules = vec![Vec::new(); frame.parts.len()];
        for (member, own) in frame.members.iter().enumerate() {
            let Some(own) = own.as_extended() else {
                continue;
            };
            let physics = own.always.iter().filter(|_| member < self.plants);
            for rule in own.initial_when.iter().chain(physics) {
                // A conjunct may guard the next against a division by zero, so they keep their order.
                let mut last = 0;
                for conjunct in rule.condition.conjuncts() {
                    let read = Term::reads([conjunct]);
                    let places = read.iter().map(|slot| frame.place_of(slot));
                    last = places.fold(last, usize::max);
                    rules[last].push(conjunct);
                }
            }
        }
        rules
    }
}

/// For each place, what it may start with.
fn first_values(frame: &Frame) -> Vec<Vec<StateId>> {
    let mut values = Vec::new();
    for (member, own) in frame.members.iter().enumerate() {
        match own {
            _ if frame.is_repeat(member) => {}
            Member::Plain(part) => values.push(part.initial.into_iter().collect()),
            Member::Extended(extended) => {
                values.push(extended.initial.clone());
                values.extend(extended.variables.iter().map(|one| one.initial.clone()));
            }
        }
    }
    for own in &mut values {
        own.sort_unstable();
        own.dedup();
    }
    values
}
