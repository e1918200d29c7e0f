//! Sets of tuples as shared, fully reduced diagrams. Level 0 is at the top; a level that a path skips is free.

use super::Step;
use crate::automata::{Budget, Halt, StateId};
use foldhash::HashMap;
use hashbrown::HashTable;
use num_bigint::BigUint;

pub type Node = u32;
pub const EMPTY: Node = 0;
pub const FULL: Node = 1;

/// What a cached result is of: an operation, a level or a third node, and two nodes.
pub type Key = [u32; 4];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Union = 1,
    Meet,
    Minus,
    Simplify,
}

/// A forest lives for one question, and its tables grow as they must.
pub struct Forest<'a> {
    sizes: Vec<u32>,
    /// The level of each node, and where its children start in `children`. The two ends are below all levels.
    nodes: Vec<(u32, u32)>,
    children: Vec<Node>,
    /// Each node with its hash, so that neither growing nor a miss has to read children.
    unique: HashTable<(Node, u32)>,
    /// Direct-mapped, and about as long as `nodes`.
    cache: Vec<(Key, Node)>,
    operations: u32,
    /// The rows that are being built, innermost last.
    pub(super) rows: Vec<Node>,
    pub work: usize,
    /// The work at which to give up.
    pub max_work: usize,
    next_check: usize,
    pub budget: &'a Budget,
}

#[inline]
fn hash(seed: u32, words: &[u32]) -> u64 {
    let mixed = words
        .iter()
        .fold(u64::from(seed) + 0x243f_6a88, |sum, &word| {
            (sum.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
    mixed ^ mixed >> 32
}

/// Recursion goes as deep as there are levels.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 15, 1 << 22, work)
}

impl<'a> Forest<'a> {
    pub fn new(sizes: Vec<u32>, budget: &'a Budget) -> Self {
        let (nodes, cache, operations) = (
            vec![(sizes.len() as u32, 0); 2],
            vec![Default::default(); 1 << 12],
            Operation::Simplify as u32 + 1,
        );
        let (children, rows, unique) = Default::default();
        Self {
            sizes,
            nodes,
            children,
            unique,
            cache,
            operations,
            rows,
            work: 0,
            max_work: budget.max_work,
            next_check: 0,
            budget,
        }
    }

    pub fn levels(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub fn size(&self, level: usize) -> usize {
        self.sizes[level] as usize
    }

    #[inline]
    pub fn level(&self, node: Node) -> usize {
        self.nodes[node as usize].0 as usize
    }

    /// What is left of `node` when `level`, which is not below the node's, is in `state`.
    #[inline]
    pub fn child(&self, node: Node, level: usize, state: usize) -> Node {
        let (own, start) = self.nodes[node as usize];
        if own as usize == level {
            self.children[start as usize + state]
        } else {
            node
        }
    }

    /// The first of `count` numbers that no other cached operation has.
    pub fn new_operations(&mut self, count: usize) -> u32 {
        self.operations += count as u32;
        self.operations - count as u32
    }

    #[inline]
    pub fn cached(&self, key: Key) -> Option<Node> {
        let entry = &self.cache[hash(0, &key) as usize & (self.cache.len() - 1)];
        (entry.0 == key).then_some(entry.1)
    }

    #[inline]
    pub fn remember(&mut self, key: Key, result: Node) -> Node {
        let slot = hash(0, &key) as usize & (self.cache.len() - 1);
        self.cache[slot] = (key, result);
        result
    }

    #[cold]
    fn check(&mut self) -> Step<()> {
        self.next_check = self.work + (1 << 14);
        if self.work > self.max_work {
            return Err(Halt::Work);
        }
        if self.children.len().max(self.operations as usize) > 1 << 31 {
            return Err(Halt::Memory {
                limit: self.budget.max_bytes.min(4 << 31),
            });
        }
        // Many results may come from few nodes, so the cache follows the work too.
        if self.nodes.len().max((self.work / 16).min(1 << 20)) > self.cache.len() {
            let larger = vec![Default::default(); 2 * self.cache.len()];
            std::mem::replace(&mut self.cache, larger)
                .into_iter()
                .for_each(|(key, result)| _ = self.remember(key, result));
        }
        self.budget
            .admit_bytes(4 * self.children.len() + 16 * self.nodes.len() + 10 * self.cache.len())?;
        self.budget.report("nodes", self.nodes.len())
    }

    /// The node whose children are the row that starts at `start` in `rows`, which is taken off.
    pub fn close_row(&mut self, level: usize, start: usize) -> Step<Node> {
        let (row, nodes, children, sizes) = (
            &self.rows[start..],
            &self.nodes,
            &self.children,
            &self.sizes,
        );
        self.work += 2 + row.len();
        let parts = |node: Node| {
            let (level, start) = nodes[node as usize];
            (
                level,
                &children[start as usize..][..sizes[level as usize] as usize],
            )
        };
        let (code, spread) = (hash(level as u32, row) as u32, |code: u32| {
            u64::from(code) << 32 | u64::from(code)
        });
        let is_same = |&(node, own): &(Node, u32)| {
            own == code
                && parts(node).0 == level as u32
                && parts(node).1.iter().zip(row).all(|(a, b)| a == b)
        };
        let known = if row.iter().all(|&child| child == row[0]) {
            Some(row[0])
        } else {
            self.unique.find(spread(code), is_same).map(|entry| entry.0)
        };
        let node = known.unwrap_or(nodes.len() as Node);
        if known.is_none() {
            self.unique
                .insert_unique(spread(code), (node, code), |old| spread(old.1));
            self.nodes.push((level as u32, self.children.len() as u32));
            self.children.extend_from_slice(row);
        }
        self.rows.truncate(start);
        if self.work >= self.next_check {
            self.check()?;
        }
        Ok(node)
    }

    /// The node with `child(state)` for each state of `level`; all children are below that level.
    #[inline]
    pub fn node(
        &mut self,
        level: usize,
        mut child: impl FnMut(&mut Self, usize) -> Step<Node>,
    ) -> Step<Node> {
        let start = self.rows.len();
        deeper(|| {
            (0..self.size(level))
                .try_for_each(|state| child(self, state).map(|node| self.rows.push(node)))
        })?;
        self.close_row(level, start)
    }

    fn apply(&mut self, operation: Operation, a: Node, b: Node) -> Step<Node> {
        let (a, b) = if operation != Operation::Minus && a > b {
            (b, a)
        } else {
            (a, b)
        };
        match (operation, a, b) {
            (Operation::Union, EMPTY, _) | (Operation::Meet, FULL, _) => return Ok(b),
            (Operation::Union, FULL, _)
            | (Operation::Meet | Operation::Minus, EMPTY, _)
            | (Operation::Minus, _, EMPTY) => return Ok(a),
            (Operation::Minus, _, FULL) => return Ok(EMPTY),
            _ if a == b => {
                return Ok(if operation == Operation::Minus {
                    EMPTY
                } else {
                    a
                });
            }
            _ => {}
        }
        let (key, level) = (
            [operation as u32, 0, a, b],
            self.level(a).min(self.level(b)),
        );
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }
        let result = self.node(level, |forest, state| {
            forest.apply(
                operation,
                forest.child(a, level, state),
                forest.child(b, level, state),
            )
        })?;
        Ok(self.remember(key, result))
    }

    pub fn union(&mut self, a: Node, b: Node) -> Step<Node> {
        self.apply(Operation::Union, a, b)
    }

    pub fn meet(&mut self, a: Node, b: Node) -> Step<Node> {
        self.apply(Operation::Meet, a, b)
    }

    pub fn minus(&mut self, a: Node, b: Node) -> Step<Node> {
        self.apply(Operation::Minus, a, b)
    }

    /// Unites neighbours first, which keeps the sets on the way small.
    pub fn union_of(&mut self, mut sets: Vec<Node>) -> Step<Node> {
        sets.sort_by_key(|&set| self.level(set));
        while sets.len() > 1 {
            sets = sets
                .chunks(2)
                .map(|pair| self.union(pair[0], pair[pair.len() - 1]))
                .collect::<Step<_>>()?;
        }
        Ok(sets.pop().unwrap_or(EMPTY))
    }

    /// The tuples that pass `test(level, state)` on each of `levels`, which are sorted.
    pub fn cube(
        &mut self,
        levels: impl DoubleEndedIterator<Item = usize>,
        test: impl Fn(usize, StateId) -> bool,
    ) -> Step<Node> {
        levels.rev().try_fold(FULL, |below, level| {
            self.node(level, |_, state| {
                Ok(if test(level, state as StateId) {
                    below
                } else {
                    EMPTY
                })
            })
        })
    }

    /// Each of `sets` with the levels that are not `kept` made free.
    pub fn forget(&mut self, sets: &[Node], kept: &[bool]) -> Step<Vec<Node>> {
        let (operation, end) = (
            self.new_operations(1),
            kept.iter()
                .rposition(|&keep| keep)
                .map_or(0, |last| last + 1),
        );
        sets.iter()
            .map(|&set| self.forget_from(set, kept, end, operation))
            .collect()
    }

    fn forget_from(&mut self, set: Node, kept: &[bool], end: usize, operation: u32) -> Step<Node> {
        let (level, key) = (self.level(set), [operation, 0, set, 0]);
        if let Some(result) = (level >= end)
            .then_some(set.min(FULL))
            .or_else(|| self.cached(key))
        {
            return Ok(result);
        }
        let below = |forest: &mut Self, state| {
            forest.forget_from(forest.child(set, level, state), kept, end, operation)
        };
        let result = match kept[level] {
            true => self.node(level, below)?,
            false => deeper(|| {
                (0..self.size(level)).try_fold(EMPTY, |all, state| {
                    below(self, state).and_then(|one| self.union(all, one))
                })
            })?,
        };
        self.work += 2;
        Ok(self.remember(key, result))
    }

    /// Whether a short search finds a tuple of each set such that the two agree on the `kept` levels. That is much
    /// cheaper than forgetting the others, which alone can show that there are none.
    pub fn seem_to_overlap(&mut self, a: Node, b: Node, kept: &[bool]) -> Step<bool> {
        const PAIRS: usize = 30_000;
        let (mut seen, mut pending) = (foldhash::HashSet::default(), vec![(a, b)]);
        let end = kept
            .iter()
            .rposition(|&keep| !keep)
            .map_or(0, |last| last + 1);
        while let Some((a, b)) = pending.pop().filter(|_| seen.len() < PAIRS) {
            let level = self.level(a).min(self.level(b));
            if a == EMPTY || b == EMPTY || !seen.insert((a, b)) {
                continue;
            }
            if level >= end || a == FULL || b == FULL {
                if self.meet(a, b)? != EMPTY {
                    return Ok(true);
                }
                continue;
            }
            let states = 0..self.size(level);
            if kept[level] {
                pending.extend(
                    states.map(|state| (self.child(a, level, state), self.child(b, level, state))),
                );
            } else if states.len() <= 64 {
                pending.extend(
                    itertools::iproduct!(states.clone(), states)
                        .map(|(x, y)| (self.child(a, level, x), self.child(b, level, y))),
                );
            }
        }
        Ok(false)
    }

    /// How many nodes there are. Those that are made later can be freed again by `free_since`.
    pub fn mark(&self) -> usize {
        self.nodes.len()
    }

    /// Frees the nodes since `mark`, if they are enough to be worth the loss of the cache. None of them may be in use.
    pub fn free_since(&mut self, mark: usize) {
        if self.nodes.len() > mark + self.cache.len() / 8 {
            self.children.truncate(self.nodes[mark].1 as usize);
            self.nodes.truncate(mark);
            self.unique.retain(|entry| (entry.0 as usize) < mark);
            self.cache.fill(Default::default());
        }
    }

    /// A set, usually with fewer nodes, that agrees with `set` inside `care` (Coudert and Madre's restriction).
    pub fn simplify(&mut self, set: Node, care: Node) -> Step<Node> {
        let (level, key) = (
            self.level(set).min(self.level(care)),
            [Operation::Simplify as u32, 0, set, care],
        );
        if let Some(result) = (set <= FULL || care <= FULL)
            .then_some(set)
            .or_else(|| self.cached(key))
        {
            return Ok(result);
        }
        let cared: Vec<usize> = (0..self.size(level))
            .filter(|&state| self.child(care, level, state) != EMPTY)
            .collect();
        let first = self.child(set, level, cared[0]);
        let result = if cared
            .iter()
            .all(|&state| self.child(set, level, state) == first)
        {
            let any = self.union_of(
                cared
                    .iter()
                    .map(|&state| self.child(care, level, state))
                    .collect(),
            )?;
            deeper(|| self.simplify(first, any))?
        } else {
            self.node(level, |forest, state| {
                let state = if forest.child(care, level, state) == EMPTY {
                    cared[0]
                } else {
                    state
                };
                forest.simplify(
                    forest.child(set, level, state),
                    forest.child(care, level, state),
                )
            })?
        };
        Ok(self.remember(key, result))
    }

    #[inline]
    pub fn contains(&self, mut set: Node, state: impl Fn(usize) -> StateId) -> bool {
        while set > FULL {
            set = self.child(set, self.level(set), state(self.level(set)) as usize);
        }
        set == FULL
    }

    /// The inner nodes under `roots`, children before their parents.
    pub fn nodes_under(&self, roots: &[Node]) -> Vec<Node> {
        let (mut seen, mut pending) = (foldhash::HashSet::default(), roots.to_vec());
        while let Some(node) = pending.pop() {
            if node > FULL && seen.insert(node) {
                pending.extend(
                    (0..self.size(self.level(node)))
                        .map(|state| self.child(node, self.level(node), state)),
                );
            }
        }
        itertools::Itertools::sorted_unstable(seen.into_iter()).collect()
    }

    /// The number of tuples over the `counted` levels, among which are all that the sets ask, in all the sets together.
    pub fn count(&self, sets: &[Node], counted: &[bool]) -> Step<BigUint> {
        let free = |from: usize, to: usize, count: &BigUint| {
            (from..to)
                .filter(|&level| counted[level])
                .fold(count.clone(), |count, level| count * self.sizes[level])
        };
        let mut counts: HashMap<Node, BigUint> = [(EMPTY, 0u8.into()), (FULL, 1u8.into())]
            .into_iter()
            .collect();
        for node in self.nodes_under(sets) {
            self.budget.poll()?;
            let level = self.level(node);
            let children = (0..self.size(level))
                .map(|state| self.child(node, level, state))
                .filter(|&child| child != EMPTY);
            counts.insert(
                node,
                children
                    .map(|child| free(level + 1, self.level(child), &counts[&child]))
                    .sum(),
            );
        }
        Ok(sets
            .iter()
            .map(|&set| free(0, self.level(set), &counts[&set]))
            .sum())
    }
}
