//! Questions about sets that make no new nodes.

use super::forest::{
    EMPTY, FULL, Forest, Node, Operation, Step, WORK_PER_NODE, deeper, is_terminal,
};
use fixedbitset::FixedBitSet;
use foldhash::HashSet;
use itertools::Itertools;
use std::collections::BTreeMap;

/// The search for deciding levels leaves out those with more cases than this.
const MAX_COMPARED_CASES: usize = 32;

/// Stands in a key beside an operation, for the question whether its result has a member.
const HAS_MEMBER: u32 = 1;

impl Forest<'_> {
    /// Whether some tuple is in both sets.
    pub fn intersects(&mut self, a: Node, b: Node) -> bool {
        if a == EMPTY || b == EMPTY {
            return false;
        }
        if a == FULL || b == FULL || a == b {
            return true;
        }
        let key = [Operation::Meet as u32, HAS_MEMBER, a.min(b), a.max(b)];
        self.in_some_child(key, a, b, Self::intersects)
    }

    /// Whether some tuple of `a` is not in `b`.
    pub fn exceeds(&mut self, a: Node, b: Node) -> bool {
        if a == EMPTY || b == FULL || a == b {
            return false;
        }
        if a == FULL || b == EMPTY {
            return true;
        }
        let key = [Operation::Minus as u32, HAS_MEMBER, a, b];
        self.in_some_child(key, a, b, Self::exceeds)
    }

    #[inline]
    fn in_some_child(
        &mut self,
        key: [u32; 4],
        a: Node,
        b: Node,
        test: impl Fn(&mut Self, Node, Node) -> bool,
    ) -> bool {
        if let Some(answer) = self.cached(key) {
            return answer == FULL;
        }
        let level = self.level(a).min(self.level(b));
        self.work += WORK_PER_NODE + self.size(level);
        let is_found = deeper(|| {
            (0..self.size(level)).any(|state| {
                let a = self.child(a, level, state);
                let b = self.child(b, level, state);
                test(self, a, b)
            })
        });
        self.remember(key, if is_found { FULL } else { EMPTY });
        is_found
    }

    /// The levels that `sets` ask, sorted.
    pub fn levels_asked(&self, sets: &[Node]) -> Vec<usize> {
        let nodes = self.nodes_under(sets).into_iter();
        let levels = nodes.map(|node| self.level(node));
        levels.sorted_unstable().dedup().collect()
    }

    /// Each level on which the members of `set`, which is not empty, lack some state, with the
    /// states that they have there.
    pub fn spread(&self, set: Node) -> BTreeMap<usize, FixedBitSet> {
        let mut spread = BTreeMap::new();
        // For each level, down to where the longest edge from it skips the others.
        let mut skips = BTreeMap::new();
        for node in self.nodes_under(&[set]) {
            let level = self.level(node);
            let states = spread
                .entry(level)
                .or_insert_with(|| FixedBitSet::with_capacity(self.size(level)));
            let skip: &mut usize = skips.entry(level).or_default();
            for (state, &child) in self.children(node).iter().enumerate() {
                if child != EMPTY {
                    states.insert(state);
                    *skip = self.level(child).max(*skip);
                }
            }
        }

        let mut skipped_until = 0;
        spread.retain(|level, states: &mut FixedBitSet| {
            let is_skipped = *level < skipped_until;
            skipped_until = skipped_until.max(skips[level]);
            !is_skipped && !states.is_full()
        });
        spread
    }

    /// The states that the members of `set`, which is not empty, have on `level`.
    pub fn states_in(&self, set: Node, level: usize) -> FixedBitSet {
        self.spread(set).remove(&level).unwrap_or_else(|| {
            let mut all = FixedBitSet::with_capacity(self.size(level));
            all.insert_range(..);
            all
        })
    }

    /// Some levels on which alone a tuple of `a` differs from one of `b`. No set that tells the two
    /// apart can do without them.
    pub fn deciding_levels(&mut self, a: Node, b: Node) -> Step<FixedBitSet> {
        let mut deciding = FixedBitSet::with_capacity(self.levels());
        let mut seen = HashSet::default();
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            if is_terminal(a) || is_terminal(b) || !seen.insert((a, b)) {
                continue;
            }
            let level = self.level(a).min(self.level(b));
            self.spend(self.size(level))?;
            let start = pending.len();
            for state in 0..self.size(level) {
                let case = (self.child(a, level, state), self.child(b, level, state));
                if case != (EMPTY, EMPTY) && pending[start..].last() != Some(&case) {
                    pending.push(case);
                }
            }

            let cases = &pending[start..];
            if !deciding[level] && cases.len() <= MAX_COMPARED_CASES {
                let mut crossed = cases.iter().cartesian_product(cases);
                let differs =
                    crossed.any(|(one, other)| one != other && self.intersects(one.0, other.1));
                deciding.set(level, differs);
            }
        }
        Ok(deciding)
    }

    /// For each level and for the end, the nodes other than `EMPTY` that the members of `set` have
    /// come to when the levels above it are read.
    pub fn cuts(&self, set: Node) -> Vec<Vec<Node>> {
        let mut cuts = vec![vec![set]];
        for level in 0..self.levels() {
            let mut below = Vec::new();
            for &node in &cuts[level] {
                if self.level(node) == level {
                    below.extend(self.children(node).iter().filter(|&&child| child != EMPTY));
                } else {
                    below.push(node);
                }
            }
            below.sort_unstable();
            below.dedup();
            cuts.push(below);
        }
        cuts
    }
}
