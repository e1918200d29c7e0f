//! The proof of liveness by cases on the top levels, for a system whose goals take turns there.
//!
//! A fixpoint takes one round for each step of the longest wait. But a run ends up within one strongly
//! connected component of the values of any level. Within one of those few events are left, and the
//! windows can mostly rule them out. This trusts nothing about what the levels mean.

use super::ground::{Accepted, Events, Ground, Rests};
use super::windows::{Runs, Windows};
use crate::automata::cycles::Components;
use crate::automata::{Graph, StateId};
use crate::symbolic::forest::{EMPTY, Node, Step};
use itertools::Itertools;

/// The turn, and how long it has lasted.
const SPLIT_LEVELS: usize = 2;

impl Ground<'_> {
    /// Like `is_live`.
    pub fn is_live_by_cases(
        &mut self,
        windows: &Windows,
        specs: &[Accepted],
        region: Node,
    ) -> Step<bool> {
        self.keep_to(region, Rests::Real)?;
        let mut is_proven = specs.iter().all(|spec| spec.rabin.is_empty());
        for value in 0..self.space.forest.size(0) as StateId {
            let case = self.with_values(region, 0, &[value])?;
            is_proven = is_proven && !self.has_run_within(windows, case, 1)?;
        }
        // Each fair run changes the top level again and again, so it meets a goal that no such cycle avoids.
        for goal in specs.iter().flat_map(|spec| &spec.buchi) {
            let inside = self.space.forest.minus(region, goal.states)?;
            let mut events = self.all_events();
            events.difference_with(&goal.events);
            is_proven = is_proven
                && self
                    .recurring_values(&events, inside, 0)?
                    .iter()
                    .all(|values| values.len() == 1);
        }
        if is_proven {
            self.is_deadlock_free()
        } else {
            self.is_live(windows, specs, region)
        }
    }

    /// Whether some fair run stays in `inside`.
    fn has_run_within(&mut self, windows: &Windows, inside: Node, level: usize) -> Step<bool> {
        let mut events = self.all_events();
        if level < SPLIT_LEVELS {
            for values in self.recurring_values(&events, inside, level)? {
                let case = self.with_values(inside, level, &values)?;
                if self.has_run_within(windows, case, level + 1)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        for position in self.commands().ones() {
            let command = self.events([self.event(position)]);
            if self.before(&command, inside, inside)? == EMPTY {
                events.remove(position);
            }
        }
        let lasting = windows.lasting(self, &events, Runs::Fair);
        Ok(
            !lasting.is_clear()
                && self.has_fair_run(&self.assumptions.clone(), &lasting, inside)?,
        )
    }

    fn with_values(&mut self, set: Node, level: usize, values: &[StateId]) -> Step<Node> {
        let wanted = self
            .space
            .forest
            .on_level(level, |value| values.contains(&value))?;
        self.space.forest.meet(set, wanted)
    }

    /// The components with a cycle, of the graph that the steps within `inside` draw on the values of a level.
    fn recurring_values(
        &mut self,
        events: &Events,
        inside: Node,
        level: usize,
    ) -> Step<Vec<Vec<StateId>>> {
        let values = 0..self.space.forest.size(level) as StateId;
        let cases: Vec<Node> = values
            .clone()
            .map(|value| self.with_values(inside, level, &[value]))
            .try_collect()?;
        let mut edges = Vec::new();
        for (target, &case) in values.clone().zip(&cases) {
            let sources = self.before(events, case, inside)?;
            for (source, &other) in values.clone().zip(&cases) {
                edges.extend(
                    self.space
                        .forest
                        .intersects(sources, other)
                        .then_some((source, target)),
                );
            }
        }
        let graph = Graph::unlabelled(cases.len(), edges);
        Ok(Components::new(&graph).within(&values.collect_vec(), |_, _| true))
    }
}
