//! The algebra of sets on diagrams.
//!
//! An operation on two sets splits both on the higher of their top levels, recurses, and caches the
//! result, as in Bryant's `apply`. While the cache holds, it costs at most the product of the two
//! diagrams' sizes.

use super::forest::{EMPTY, FULL, Forest, Node, Operation, Step, deeper, is_terminal};
use crate::automata::StateId;
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use num_bigint::BigUint;

/// The result, if it takes no recursion. Where the order does not matter, `a <= b`.
#[inline]
fn shortcut(operation: Operation, a: Node, b: Node) -> Option<Node> {
    use Operation::{Meet, Minus, Union};
    match (operation, a, b) {
        (Union, EMPTY, _) | (Meet, FULL, _) => Some(b),
        (Union, FULL, _) | (Meet | Minus, EMPTY, _) | (Minus, _, EMPTY) => Some(a),
        (Minus, _, FULL) => Some(EMPTY),
        (Minus, ..) if a == b => Some(EMPTY),
        _ if a == b => Some(a),
        _ => None,
    }
}

impl Forest<'_> {
    pub fn union(&mut self, a: Node, b: Node) -> Step<Node> {
        self.apply(Operation::Union, a, b)
    }

    pub fn meet(&mut self, a: Node, b: Node) -> Step<Node> {
        self.apply(Operation::Meet, a, b)
    }

    pub fn minus(&mut self, a: Node, b: Node) -> Step<Node> {
        self.apply(Operation::Minus, a, b)
    }

    fn apply(&mut self, operation: Operation, mut a: Node, mut b: Node) -> Step<Node> {
        if operation != Operation::Minus && a > b {
            std::mem::swap(&mut a, &mut b);
        }
        if let Some(result) = shortcut(operation, a, b) {
            return Ok(result);
        }
        let key = [operation as u32, 0, a, b];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }

        let level = self.level(a).min(self.level(b));
        let result = self.node(level, |forest, state| {
            let a = forest.child(a, level, state);
            let b = forest.child(b, level, state);
            forest.apply(operation, a, b)
        })?;
        self.remember(key, result);
        Ok(result)
    }

    pub fn union_of(&mut self, sets: Vec<Node>) -> Step<Node> {
        Ok(self.apply_to_all(Operation::Union, sets)?.unwrap_or(EMPTY))
    }

    pub fn meet_of(&mut self, sets: Vec<Node>) -> Step<Node> {
        Ok(self.apply_to_all(Operation::Meet, sets)?.unwrap_or(FULL))
    }

    /// Joins neighbours first, which keeps the sets on the way small.
    fn apply_to_all(&mut self, operation: Operation, mut sets: Vec<Node>) -> Step<Option<Node>> {
        sets.sort_by_key(|&set| self.level(set));
        while sets.len() > 1 {
            sets = sets
                .chunks(2)
                .map(|pair| self.apply(operation, pair[0], pair[pair.len() - 1]))
                .collect::<Step<_>>()?;
        }
        Ok(sets.pop())
    }

    /// The tuples that are in the case for their state on `level`. The cases may ask any levels.
    pub fn select(&mut self, level: usize, cases: &[Node]) -> Step<Node> {
        self.selected(level, cases.to_vec(), &mut HashMap::default())
    }

    fn selected(
        &mut self,
        level: usize,
        cases: Vec<Node>,
        known: &mut HashMap<Vec<Node>, Node>,
    ) -> Step<Node> {
        let top = cases.iter().map(|&case| self.level(case)).min();
        let Some(top) = top.filter(|&top| top < level) else {
            return self.node(level, |forest, state| {
                Ok(forest.child(cases[state], level, state))
            });
        };
        if let Some(&set) = known.get(&cases) {
            return Ok(set);
        }
        let set = self.node(top, |forest, state| {
            forest.spend(cases.len())?;
            let below = cases.iter().map(|&case| forest.child(case, top, state));
            forest.selected(level, below.collect(), known)
        })?;
        known.insert(cases, set);
        Ok(set)
    }

    /// The tuples whose state on `level` passes `test`.
    pub fn on_level(&mut self, level: usize, test: impl Fn(StateId) -> bool) -> Step<Node> {
        self.cube(level..=level, |_, state| test(state))
    }

    /// The set of one tuple.
    pub fn only(&mut self, tuple: &[StateId]) -> Step<Node> {
        self.cube(0..self.levels(), |level, state| tuple[level] == state)
    }

    /// A member of `set` that keeps each state of `tuple` where it can.
    pub fn member_like(&self, mut set: Node, mut tuple: Vec<StateId>) -> Option<Vec<StateId>> {
        while !is_terminal(set) {
            let level = self.level(set);
            let children = self.children(set);
            if children[tuple[level] as usize] == EMPTY {
                tuple[level] = children.iter().position(|&child| child != EMPTY)? as StateId;
            }
            set = children[tuple[level] as usize];
        }
        (set == FULL).then_some(tuple)
    }

    /// The members of `set`, as tuples over `levels`, which are sorted and have all that it asks.
    pub fn members(&self, set: Node, levels: &[usize]) -> Vec<Vec<StateId>> {
        let mut ways = vec![(Vec::new(), set)];
        for &level in levels {
            let mut longer = Vec::new();
            for ((tuple, node), state) in ways.iter().cartesian_product(0..self.size(level)) {
                let child = self.child(*node, level, state);
                if child != EMPTY {
                    longer.push(([&tuple[..], &[state as StateId]].concat(), child));
                }
            }
            ways = longer;
        }
        ways.into_iter()
            .filter(|&(_, node)| node == FULL)
            .map(|(tuple, _)| tuple)
            .collect()
    }

    /// The least member of `set`.
    pub fn first_member(&self, set: Node) -> Option<Vec<StateId>> {
        self.member_like(set, vec![0; self.levels()])
    }

    /// The tuples that pass `test(level, state)` on each of `levels`, which are sorted.
    pub fn cube(
        &mut self,
        levels: impl DoubleEndedIterator<Item = usize>,
        test: impl Fn(usize, StateId) -> bool,
    ) -> Step<Node> {
        let mut below = FULL;
        for level in levels.rev() {
            below = self.node(level, |_, state| {
                let passes = test(level, state as StateId);
                Ok(if passes { below } else { EMPTY })
            })?;
        }
        Ok(below)
    }

    /// A set, usually with fewer nodes, that agrees with `set` inside `care` (Coudert and Madre's
    /// restriction).
    pub fn simplify(&mut self, set: Node, care: Node) -> Step<Node> {
        if is_terminal(set) || is_terminal(care) {
            return Ok(set);
        }
        let key = [Operation::Simplify as u32, 0, set, care];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }

        let level = self.level(set).min(self.level(care));
        let cared: Vec<usize> = (0..self.size(level))
            .filter(|&state| self.child(care, level, state) != EMPTY)
            .collect();
        let first = self.child(set, level, cared[0]);
        let is_level_needless = cared
            .iter()
            .all(|&state| self.child(set, level, state) == first);
        let result = if is_level_needless {
            let cares = cared.iter().map(|&state| self.child(care, level, state));
            let care_below = self.union_of(cares.collect())?;
            deeper(|| self.simplify(first, care_below))?
        } else {
            self.node(level, |forest, state| {
                // A state that does not matter shares the child of one that does.
                let matters = forest.child(care, level, state) != EMPTY;
                let state = if matters { state } else { cared[0] };
                let set = forest.child(set, level, state);
                let care = forest.child(care, level, state);
                forest.simplify(set, care)
            })?
        };
        self.remember(key, result);
        Ok(result)
    }

    /// A set, usually with few nodes, that holds `yes` and none of `no`.
    pub fn between(&mut self, yes: Node, no: Node) -> Step<Node> {
        let care = self.union(yes, no)?;
        self.simplify(yes, care)
    }

    /// Whether there are no more than `most` inner nodes under `roots`.
    pub fn has_at_most(&self, roots: &[Node], most: usize) -> bool {
        self.some_nodes_under(roots, most + 1).len() <= most
    }

    fn some_nodes_under(&self, roots: &[Node], most: usize) -> HashSet<Node> {
        let mut seen = HashSet::default();
        let mut pending = roots.to_vec();
        while seen.len() < most
            && let Some(node) = pending.pop()
        {
            if !is_terminal(node) && seen.insert(node) {
                pending.extend(
                    self.children(node)
                        .iter()
                        .filter(|&&child| !is_terminal(child)),
                );
            }
        }
        seen
    }

    /// The inner nodes under `roots`, children before their parents.
    pub fn nodes_under(&self, roots: &[Node]) -> Vec<Node> {
        let seen = self.some_nodes_under(roots, usize::MAX);
        seen.into_iter().sorted_unstable().collect()
    }

    /// The sum of the sizes of `sets`, as tuples over the `counted` levels. They ask no others.
    pub fn count(&self, sets: &[Node], counted: &[bool]) -> Step<BigUint> {
        // The size of a set over the levels from `top` down: those that it skips are free.
        let size_from = |top: usize, set: Node, sizes: &HashMap<Node, BigUint>| {
            let mut size = sizes[&set].clone();
            for level in (top..self.level(set)).filter(|&level| counted[level]) {
                size *= self.size(level);
            }
            size
        };

        let mut sizes = HashMap::default();
        sizes.insert(EMPTY, BigUint::ZERO);
        sizes.insert(FULL, BigUint::from(1u8));
        for node in self.nodes_under(sets) {
            self.budget.poll()?;
            let below = self.level(node) + 1;
            let children = self.children(node).iter().filter(|&&child| child != EMPTY);
            let size = children.map(|&child| size_from(below, child, &sizes)).sum();
            sizes.insert(node, size);
        }
        Ok(sets.iter().map(|&set| size_from(0, set, &sizes)).sum())
    }
}
