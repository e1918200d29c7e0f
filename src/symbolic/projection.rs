//! Sets as they look when only some levels can be seen.
//!
//! To forget a level is to quantify it existentially: each of its nodes becomes the union of its
//! children. That can make a diagram exponentially larger, so there is also a search of bounded
//! cost, which often shows that two sets would overlap.

use super::forest::{EMPTY, FULL, Forest, Node, Step, WORK_PER_NODE, deeper, full_unless_empty};
use foldhash::HashSet;
use itertools::iproduct;

/// The search for an overlap looks at no more pairs of nodes than this.
const MAX_PAIRS: usize = 30_000;
/// Nor does it pair up the states of a forgotten level that has more than this.
const MAX_PAIRED_STATES: usize = 64;

struct Projection<'a> {
    kept: &'a [bool],
    /// No level from this one down is kept.
    end: usize,
    operation: u32,
}

/// The level below the last one whose flag is `value`.
fn end_of(flags: &[bool], value: bool) -> usize {
    let last = flags.iter().rposition(|&flag| flag == value);
    last.map_or(0, |last| last + 1)
}

impl Forest<'_> {
    /// Each of `sets` with the levels that are not `kept` made free.
    pub fn forget(&mut self, sets: &[Node], kept: &[bool]) -> Step<Vec<Node>> {
        let projection = Projection {
            kept,
            end: end_of(kept, true),
            operation: self.new_operations(1),
        };
        sets.iter()
            .map(|&set| self.project(set, &projection))
            .collect()
    }

    fn project(&mut self, set: Node, projection: &Projection) -> Step<Node> {
        let level = self.level(set);
        if level >= projection.end {
            return Ok(full_unless_empty(set));
        }
        let key = [projection.operation, 0, set, 0];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }

        let project_child =
            |forest: &mut Self, state| forest.project(forest.child(set, level, state), projection);
        let result = if projection.kept[level] {
            self.node(level, project_child)?
        } else {
            deeper(|| -> Step<Node> {
                let mut all = EMPTY;
                for state in 0..self.size(level) {
                    let child = project_child(self, state)?;
                    all = self.union(all, child)?;
                }
                Ok(all)
            })?
        };
        self.work += WORK_PER_NODE;
        self.remember(key, result);
        Ok(result)
    }

    /// Whether a short search finds a tuple of each set such that the two agree on the `kept`
    /// levels. Only forgetting the others can show that there are none.
    pub fn seem_to_overlap(&mut self, a: Node, b: Node, kept: &[bool]) -> Step<bool> {
        let all_kept_from = end_of(kept, false);
        let mut seen = HashSet::default();
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop()
            && seen.len() < MAX_PAIRS
        {
            if a == EMPTY || b == EMPTY || !seen.insert((a, b)) {
                continue;
            }
            let level = self.level(a).min(self.level(b));
            if level >= all_kept_from || a == FULL || b == FULL {
                if self.meet(a, b)? != EMPTY {
                    return Ok(true);
                }
                continue;
            }

            let states = 0..self.size(level);
            let children = |x, y| (self.child(a, level, x), self.child(b, level, y));
            if kept[level] {
                pending.extend(states.map(|state| children(state, state)));
            } else if states.len() <= MAX_PAIRED_STATES {
                pending.extend(iproduct!(states.clone(), states).map(|(x, y)| children(x, y)));
            }
        }
        Ok(false)
    }
}
