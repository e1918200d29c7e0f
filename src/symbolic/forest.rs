//! The store of sets of tuples, as shared and fully reduced multi-valued decision diagrams.
//!
//! A node asks for the state of one level, and has a child for each answer. Level 0 is at the top,
//! and a level that a path skips is free. No node is stored twice, so two sets are equal just when
//! their nodes are. Children are older than their parents, and so have lower numbers. Making a node
//! costs one look-up of its children in a hash table.

use super::moves::Relations;
use crate::automata::{Budget, Halt, StateId};
use hashbrown::HashTable;

/// The result of work that the budget may stop.
pub type Step<T> = Result<T, Halt>;

pub type Node = u32;
pub const EMPTY: Node = 0;
pub const FULL: Node = 1;
/// The lowest number of a node that asks something.
pub const FIRST_INNER: Node = 2;

/// What a cached result is of: an operation, a level or a third node, and two nodes.
pub type Key = [u32; 4];

/// The cached operations that every forest has. 0 marks an unused entry of the cache.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Union = 1,
    Meet,
    Minus,
    Simplify,
    Image,
    Stay,
    Either,
    Together,
    Undo,
    Domain,
    Choices,
    /// The first that `Forest::new_operations` gives.
    FirstFree,
}

const FIRST_CACHE_SIZE: usize = 1 << 12;
/// Many results may come from few nodes, so the cache follows the work too, up to a point.
const WORK_PER_CACHE_ENTRY: usize = 16;
const MAX_CACHE_FOR_WORK: usize = 1 << 20;
/// Nodes are freed only if there is more than one for this many entries of the cache.
const CACHE_ENTRIES_PER_FREED_NODE: usize = 8;
const WORK_BETWEEN_CHECKS: usize = 1 << 14;
/// The work for a node, apart from that for its children.
pub const WORK_PER_NODE: usize = 2;
/// Children and operations are numbered in 32 bits, with room to spare between two checks.
const MAX_INDEX: usize = 1 << 31;

/// What the budget is charged.
const BYTES_PER_CHILD: usize = 4;
const BYTES_PER_NODE: usize = 16;
const BYTES_PER_CACHE_ENTRY: usize = 10;

#[derive(Clone, Copy)]
struct Entry {
    level: u32,
    first_child: u32,
}

/// A node with its hash, so that neither growing the table nor a miss has to read children.
#[derive(Clone)]
struct Hashed {
    node: Node,
    code: u32,
}

#[derive(Clone, Copy, Default)]
struct Cached {
    key: Key,
    result: Node,
}

/// A moment in the life of a forest, to which it can go back.
#[derive(Clone, Copy)]
pub struct Mark {
    nodes: usize,
}

/// A forest lives for one question, and its tables grow as they must.
#[derive(Clone)]
pub struct Forest<'a> {
    /// The number of states of each level.
    sizes: Vec<u32>,
    /// `EMPTY` and `FULL` are below all levels.
    nodes: Vec<Entry>,
    children: Vec<Node>,
    unique: HashTable<Hashed>,
    /// Direct-mapped, and about as long as `nodes`.
    cache: Vec<Cached>,
    next_operation: u32,
    pub relations: Relations,
    /// The children of the nodes that are being built, innermost last.
    pub rows: Vec<Node>,
    pub work: usize,
    /// The work at which to give up.
    pub max_work: usize,
    next_check: usize,
    pub budget: &'a Budget,
}

#[inline]
fn hash(seed: u32, words: &[u32]) -> u64 {
    let mut mixed = u64::from(seed) + 0x243f_6a88;
    for &word in words {
        mixed = (mixed.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    mixed ^ mixed >> 32
}

/// The table reads both ends of a 64-bit hash.
#[inline]
fn widen(code: u32) -> u64 {
    u64::from(code) << 32 | u64::from(code)
}

/// Runs `work` with enough stack: recursion goes as deep as there are levels.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    const LEAST_STACK: usize = 1 << 15;
    const NEW_STACK: usize = 1 << 22;
    stacker::maybe_grow(LEAST_STACK, NEW_STACK, work)
}

#[inline]
pub fn is_terminal(node: Node) -> bool {
    node < FIRST_INNER
}

#[inline]
pub fn full_unless_empty(node: Node) -> Node {
    node.min(FULL)
}

impl<'a> Forest<'a> {
    pub fn new(sizes: Vec<u32>, budget: &'a Budget) -> Self {
        let terminal = Entry {
            level: sizes.len() as u32,
            first_child: 0,
        };
        Self {
            relations: Relations::new(sizes.len()),
            sizes,
            nodes: vec![terminal; FIRST_INNER as usize],
            children: Vec::new(),
            unique: HashTable::new(),
            cache: vec![Cached::default(); FIRST_CACHE_SIZE],
            next_operation: Operation::FirstFree as u32,
            rows: Vec::new(),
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
        self.nodes[node as usize].level as usize
    }

    /// What is left of `node` when `level`, which is not below the node's, is in `state`.
    #[inline]
    pub fn child(&self, node: Node, level: usize, state: usize) -> Node {
        let entry = self.nodes[node as usize];
        if entry.level as usize == level {
            self.children[entry.first_child as usize + state]
        } else {
            node
        }
    }

    /// The children of an inner node, in the order of its level's states.
    #[inline]
    pub fn children(&self, node: Node) -> &[Node] {
        let entry = self.nodes[node as usize];
        &self.children[entry.first_child as usize..][..self.size(entry.level as usize)]
    }

    /// Whether `set` holds the tuple that has `state_at(level)` on each level.
    #[inline]
    pub fn contains(&self, mut set: Node, state_at: impl Fn(usize) -> StateId) -> bool {
        while !is_terminal(set) {
            let level = self.level(set);
            set = self.child(set, level, state_at(level) as usize);
        }
        set == FULL
    }

    /// The first of `count` numbers that no other cached operation has.
    pub fn new_operations(&mut self, count: usize) -> u32 {
        let first = self.next_operation;
        self.next_operation += count as u32;
        first
    }

    #[inline]
    fn cache_slot(&self, key: Key) -> usize {
        hash(0, &key) as usize & (self.cache.len() - 1)
    }

    #[inline]
    pub fn cached(&self, key: Key) -> Option<Node> {
        let entry = &self.cache[self.cache_slot(key)];
        (entry.key == key).then_some(entry.result)
    }

    #[inline]
    pub fn remember(&mut self, key: Key, result: Node) {
        let slot = self.cache_slot(key);
        self.cache[slot] = Cached { key, result };
    }

    /// The node with `child(state)` for each state of `level`; all children are below that level.
    #[inline]
    pub fn node(
        &mut self,
        level: usize,
        mut child: impl FnMut(&mut Self, usize) -> Step<Node>,
    ) -> Step<Node> {
        let start = self.rows.len();
        deeper(|| -> Step<()> {
            for state in 0..self.size(level) {
                let node = child(self, state)?;
                self.rows.push(node);
            }
            Ok(())
        })?;
        self.close_row(level, start)
    }

    /// The node whose children are the row that starts at `start` in `rows`, which is taken off.
    pub fn close_row(&mut self, level: usize, start: usize) -> Step<Node> {
        let row = &self.rows[start..];
        self.work += WORK_PER_NODE + row.len();
        let is_free = row.iter().all(|&child| child == row[0]);
        let node = if is_free {
            row[0]
        } else {
            self.intern(level, start)
        };
        self.rows.truncate(start);

        if self.work >= self.next_check {
            self.check()?;
        }
        Ok(node)
    }

    /// Charges work that makes no node.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Step<()> {
        self.work += work;
        if self.work >= self.next_check {
            self.check()?;
        }
        Ok(())
    }

    /// Finds the node for the row at `start`, or makes it.
    #[inline]
    fn intern(&mut self, level: usize, start: usize) -> Node {
        let row = &self.rows[start..];
        let code = hash(level as u32, row) as u32;
        let is_same = |known: &Hashed| {
            known.code == code
                && self.level(known.node) == level
                && self
                    .children(known.node)
                    .iter()
                    .zip(row)
                    .all(|(a, b)| a == b)
        };
        if let Some(known) = self.unique.find(widen(code), is_same) {
            return known.node;
        }

        let node = self.nodes.len() as Node;
        self.unique
            .insert_unique(widen(code), Hashed { node, code }, |old| widen(old.code));
        self.nodes.push(Entry {
            level: level as u32,
            first_child: self.children.len() as u32,
        });
        self.children.extend_from_slice(row);
        node
    }

    /// Holds the forest to its budget, and lets the cache keep up.
    #[cold]
    fn check(&mut self) -> Step<()> {
        self.next_check = self.work + WORK_BETWEEN_CHECKS;
        let is_beaten = self
            .budget
            .pacer
            .as_ref()
            .is_some_and(|pace| !pace(self.work));
        if is_beaten || self.work > self.max_work {
            return Err(Halt::Work);
        }
        if self.children.len().max(self.next_operation as usize) > MAX_INDEX {
            let limit = self
                .budget
                .max_bytes
                .min(MAX_INDEX.saturating_mul(BYTES_PER_CHILD));
            return Err(Halt::Memory { limit });
        }

        let wanted_for_work = (self.work / WORK_PER_CACHE_ENTRY).min(MAX_CACHE_FOR_WORK);
        if self.nodes.len().max(wanted_for_work) > self.cache.len() {
            self.double_cache();
        }

        let bytes = BYTES_PER_CHILD * self.children.len()
            + BYTES_PER_NODE * self.nodes.len()
            + BYTES_PER_CACHE_ENTRY * self.cache.len()
            + self.relations.bytes();
        self.budget.admit_bytes(bytes)?;
        self.budget.report("nodes", self.nodes.len())
    }

    fn double_cache(&mut self) {
        let larger = vec![Cached::default(); 2 * self.cache.len()];
        for entry in std::mem::replace(&mut self.cache, larger) {
            self.remember(entry.key, entry.result);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
        }
    }

    /// Frees the nodes since `mark`, if they are enough to be worth the loss of the cache. None of
    /// them may be in use.
    pub fn free_since(&mut self, mark: Mark) {
        if self.nodes.len() <= mark.nodes + self.cache.len() / CACHE_ENTRIES_PER_FREED_NODE {
            return;
        }
        self.children
            .truncate(self.nodes[mark.nodes].first_child as usize);
        self.nodes.truncate(mark.nodes);
        self.unique
            .retain(|known| (known.node as usize) < mark.nodes);
        self.cache.fill(Cached::default());
    }
}
