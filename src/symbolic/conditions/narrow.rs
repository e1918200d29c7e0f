//! Which levels a condition can do without.
//!
//! A level is dropped by quantifying it out of both answers, which is sound while yes and no stay
//! apart. Whole blocks are tried before their halves, so a condition that needs k of n levels costs
//! about k log n projections, of diagrams that shrink as it goes.

use crate::localization::drop_greedily;
use crate::symbolic::forest::{Forest, Node, Step};
use fixedbitset::FixedBitSet;

/// Where a condition has to hold, and where it must not. The two are disjoint; elsewhere it is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    pub yes: Node,
    pub no: Node,
}

impl Demand {
    /// What the negation of the condition has to do.
    pub fn flipped(self) -> Self {
        Self {
            yes: self.no,
            no: self.yes,
        }
    }

    pub fn is_met_by(self, forest: &mut Forest, set: Node) -> bool {
        !forest.exceeds(self.yes, set) && !forest.intersects(self.no, set)
    }

    /// The demand without each component that it can spare, and then without each such level of the
    /// others. `components` has their levels, the least wanted first.
    pub fn narrowed(self, forest: &mut Forest, components: &[Vec<usize>]) -> Step<Self> {
        let mut kept = vec![false; forest.levels()];
        for level in forest.levels_asked(&[self.yes, self.no]) {
            kept[level] = true;
        }
        let mut narrowing = Narrowing {
            needed: forest.deciding_levels(self.yes, self.no)?,
            demand: self,
            kept,
        };
        narrowing.drop_groups(forest, components.iter().map(Vec::as_slice))?;
        let several = components.iter().filter(|levels| levels.len() > 1);
        narrowing.drop_groups(forest, several.flat_map(|levels| levels.chunks(1)))?;
        Ok(narrowing.demand)
    }
}

struct Narrowing {
    demand: Demand,
    kept: Vec<bool>,
    /// Levels that are known to be needed.
    needed: FixedBitSet,
}

impl Narrowing {
    /// Drops each group of levels that it can, the earlier ones by preference.
    fn drop_groups<'g>(
        &mut self,
        forest: &mut Forest,
        groups: impl Iterator<Item = &'g [usize]>,
    ) -> Step<()> {
        let is_open = |group: &&[usize]| {
            group.iter().any(|&level| self.kept[level])
                && !group.iter().any(|&level| self.needed[level])
        };
        let open: Vec<&[usize]> = groups.filter(is_open).collect();
        let all: Vec<usize> = (0..open.len()).collect();
        let mut try_drop =
            |block: &[usize]| self.try_drop(forest, block.iter().flat_map(|&at| open[at]).copied());
        if all.is_empty() || try_drop(&all)? {
            return Ok(());
        }
        drop_greedily(&all, try_drop)
    }

    fn try_drop(&mut self, forest: &mut Forest, levels: impl Iterator<Item = usize>) -> Step<bool> {
        let mut kept = self.kept.clone();
        for level in levels {
            kept[level] = false;
        }
        let seen = forest.forget(&[self.demand.yes, self.demand.no], &kept)?;
        if forest.intersects(seen[0], seen[1]) {
            return Ok(false);
        }
        self.demand = Demand {
            yes: seen[0],
            no: seen[1],
        };
        self.kept = kept;
        Ok(true)
    }
}
