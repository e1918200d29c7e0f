//! Where the closed loop lets an event happen, and where it forbids it though it could.
//!
//! An event does nothing above its top level. So the two sets are worked out only from there down,
//! for each node that the reached tuples come to on that level. An event that concerns a few
//! neighbours then costs little, however large the model is.

use super::narrow::Demand;
use crate::symbolic::forest::{EMPTY, Forest, Node, Step};
use crate::symbolic::moves::Relation;

/// What a condition decides: of the tuples in `among` where something is `possible`, it has to hold
/// in just those from which `relation` leads into `among` again.
#[derive(Clone, Copy)]
pub struct Control<'c> {
    /// `Forest::cuts` of the tuples that matter.
    pub among: &'c [Vec<Node>],
    pub possible: Node,
    pub relation: Relation,
}

impl Control<'_> {
    /// The demand under each node of the cut on `level`, or on a higher one if that is needed.
    fn parts(&self, forest: &mut Forest, level: usize) -> Step<Vec<Demand>> {
        let top = forest
            .top_of(self.relation, self.possible, EMPTY)
            .min(level);
        let mut parts = Vec::new();
        for &node in &self.among[top] {
            let possible = forest.meet(node, self.possible)?;
            let yes = forest.preimage(self.relation, node, possible)?;
            let no = forest.minus(possible, yes)?;
            parts.push(Demand { yes, no });
        }
        Ok(parts)
    }

    /// The demand on a condition that may read everything.
    pub fn whole(&self, forest: &mut Forest) -> Step<Demand> {
        Ok(self.parts(forest, 0)?[0])
    }

    /// The demand on a condition that reads only the `kept` levels, if there is such a condition.
    pub fn seen_on(&self, forest: &mut Forest, kept: &[bool]) -> Step<Option<Demand>> {
        let first = kept.iter().position(|&keep| keep).unwrap_or(kept.len());
        let parts = self.parts(forest, first)?;
        let yeses = parts.iter().map(|part| part.yes);
        let sets: Vec<Node> = yeses.chain(parts.iter().map(|part| part.no)).collect();
        let mut seen = forest.forget(&sets, kept)?;
        let no = forest.union_of(seen.split_off(parts.len()))?;
        let yes = forest.union_of(seen)?;
        Ok((!forest.intersects(yes, no)).then_some(Demand { yes, no }))
    }

    /// Whether a condition that holds in `set` is right in every tuple that matters.
    pub fn is_met_by(&self, forest: &mut Forest, set: Node) -> Step<bool> {
        let parts = self.parts(forest, forest.level(set))?;
        Ok(parts.into_iter().all(|part| part.is_met_by(forest, set)))
    }
}
