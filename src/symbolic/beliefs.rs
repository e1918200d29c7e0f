//! Tuples that a supervisor cannot tell apart, as sets.

use super::forest::{EMPTY, Node, Step};
use super::space::Space;
use crate::synthesis::hidden::{Belief, Hidden};
use itertools::Itertools;

/// Two tuples look alike if they differ only on concealed levels, and their beliefs allow both.
pub struct Doubts {
    /// For each level, whether a supervisor knows what it holds.
    seen: Vec<bool>,
    /// The tuples that their own beliefs take to be possible.
    believed: Node,
    /// Those whose beliefs say that a spec may have been broken.
    pub broken: Node,
}

impl Doubts {
    pub fn new(space: &mut Space, hidden: &Hidden) -> Step<Self> {
        let mut believed = Vec::new();
        let mut broken = Vec::new();
        for belief in &hidden.beliefs {
            believed.push(believed_by(space, belief)?);
            let level = space.level_of(belief.observer.id());
            broken.push(
                space
                    .forest
                    .on_level(level, |state| Some(state) == belief.broken)?,
            );
        }
        Ok(Self {
            seen: space.seen_levels(hidden),
            believed: space.forest.meet_of(believed)?,
            broken: space.forest.union_of(broken)?,
        })
    }

    /// All that looks like some tuple of `set`.
    pub fn like(&self, space: &mut Space, set: Node) -> Step<Node> {
        if !self.seen.contains(&false) {
            return Ok(EMPTY);
        }
        let possible = space.forest.meet(set, self.believed)?;
        Ok(space.forest.forget(&[possible], &self.seen)?[0])
    }
}

fn believed_by(space: &mut Space, belief: &Belief) -> Step<Node> {
    let levels = belief
        .slots
        .iter()
        .map(|slot| space.level_of(slot.id()))
        .collect_vec();
    let place_of: foldhash::HashMap<usize, usize> = levels.iter().copied().zip(0..).collect();
    let mut states = Vec::new();
    for tuple in &belief.tuples {
        let sorted = levels.iter().copied().sorted();
        states.push(
            space
                .forest
                .cube(sorted, |level, state| tuple[place_of[&level]] == state)?,
        );
    }
    let mut cases = Vec::new();
    for possible in &belief.possible {
        cases.push(
            space.forest.union_of(
                possible
                    .iter()
                    .map(|&state| states[state as usize])
                    .collect(),
            )?,
        );
    }
    let level = space.level_of(belief.observer.id());
    space.forest.select(level, &cases)
}
