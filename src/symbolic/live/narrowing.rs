//! Giving up a few states of single components, so that controllers stay local.
//!
//! The largest region may forbid a step only where many components are each in some state, as when
//! all philosophers but one hold their left fork. Its controller would have to hear them all. Where
//! one of those components has another way to do the same, keeping it out of its state for good
//! makes that step harmless. That is the fixed order of forks.

use itertools::Itertools;
use num_bigint::BigUint;

use super::arena::Arena;
use super::ground::Events;
use super::restraint::Restraint;
use crate::automata::{Automaton, StateId};
use crate::extended::Member;
use crate::symbolic::forest::{EMPTY, Node, Step};

/// A loss that takes this many plant components to tell is worth a state.
const WIDE: usize = 3;
/// So many kinds of loss are looked at.
const MOST_LOSSES: usize = 24;

pub struct Narrowed {
    pub region: Node,
    pub restraints: Vec<Restraint>,
}

impl Arena<'_> {
    pub(super) fn narrowed(&mut self) -> Step<Narrowed> {
        let mut narrowed = Narrowed {
            region: self.supremal,
            restraints: Vec::new(),
        };
        let mut unexplained = self.ground.space.forest.minus(self.whole, self.supremal)?;
        for _ in 0..MOST_LOSSES {
            let Some(lost) = self.just_outside(narrowed.region, unexplained)? else {
                break;
            };
            let levels = self.telling_levels(&lost, narrowed.region)?;
            let cube = self
                .ground
                .forest()
                .cube(levels.iter().copied(), |level, state| lost[level] == state)?;
            unexplained = self.ground.forest().minus(unexplained, cube)?;
            let is_told = |one: &&Member| levels.contains(&self.ground.space.level_of(one.id()));
            if self.task.plant.iter().filter(is_told).count() >= WIDE {
                self.give_up_a_state(&lost, &mut narrowed)?;
            }
        }
        Ok(narrowed)
    }

    /// A tuple of `among` that one step leads to from `region`.
    fn just_outside(&mut self, region: Node, among: Node) -> Step<Option<Vec<StateId>>> {
        let forest = &mut self.ground.space.forest;
        for &relation in &self.ground.behaviour.relations {
            let reached = forest.image(relation, region, among)?;
            if reached != EMPTY {
                return Ok(forest.first_member(reached));
            }
        }
        Ok(None)
    }

    /// Few levels on which `tuple` differs from all of `region`.
    fn telling_levels(&mut self, tuple: &[StateId], region: Node) -> Step<Vec<usize>> {
        let forest = self.ground.forest();
        let mut levels = (0..tuple.len()).collect_vec();
        for dropped in 0..tuple.len() {
            let fewer = levels
                .iter()
                .copied()
                .filter(|&level| level != dropped)
                .collect_vec();
            let cube = forest.cube(fewer.iter().copied(), |level, state| tuple[level] == state)?;
            if !forest.intersects(cube, region) {
                levels = fewer;
            }
        }
        Ok(levels)
    }

    /// Keeps the first component that can spare it out of the state that it has in `lost`.
    fn give_up_a_state(&mut self, lost: &[StateId], narrowed: &mut Narrowed) -> Step<()> {
        let happening = self.happening(narrowed.region)?;
        for part in self.task.plant.iter().filter_map(Member::as_plain) {
            let level = self.ground.space.level_of(part.id());
            if !can_spare(part, lost[level]) {
                continue;
            }
            let others = self
                .ground
                .forest()
                .on_level(level, |state| state != lost[level])?;
            let region = self.ground.forest().meet(narrowed.region, others)?;
            let region = self
                .ground
                .viable(&self.demanded, region, narrowed.region)?;
            let region = self.ground.reached(region)?;
            if region != EMPTY && self.happening(region)? == happening {
                narrowed.region = region;
                narrowed.restraints.push(Restraint::Avoidance {
                    component: part.id(),
                    state: lost[level],
                });
                break;
            }
        }
        Ok(())
    }

    pub(super) fn happening(&mut self, region: Node) -> Step<Events> {
        let ground = &mut self.ground;
        let census = ground
            .space
            .forest
            .census(region, &ground.behaviour.relations)?;
        let mut events = ground.events([]);
        events.extend(
            census
                .steps
                .iter()
                .positions(|steps| *steps != BigUint::ZERO),
        );
        Ok(events)
    }
}

/// Whether it can reach all its other states, and do all its events, without this state.
fn can_spare(part: &Automaton, state: StateId) -> bool {
    let rest = part.restricted(|other| other != state);
    rest.len() + 1 == part.reachable().count_ones(..) && rest.graph.events() == part.graph.events()
}
