//! The numbers of tuples in a set, and of steps within it.
//!
//! An event does nothing above its top level. So its steps are counted from each node that is
//! entered on that level, times the number of ways down to that node, and an event costs only the
//! nodes on the levels that it spans.

use super::forest::{EMPTY, Forest, Node, Step, deeper};
use super::moves::Relation;
use foldhash::HashMap;
use num_bigint::BigUint;

pub struct Census {
    pub tuples: BigUint,
    /// For each relation.
    pub steps: Vec<BigUint>,
}

struct Counter<'f, 'a> {
    forest: &'f Forest<'a>,
    /// The steps of a relation from one set into another, on the levels from their top down.
    known: HashMap<(Relation, Node, Node), BigUint>,
}

impl Forest<'_> {
    pub fn census(&self, set: Node, relations: &[Relation]) -> Step<Census> {
        let mut by_top = vec![Vec::new(); self.levels() + 1];
        for (index, &relation) in relations.iter().enumerate() {
            by_top[self.relations.level(relation)].push(index);
        }
        let mut counter = Counter {
            forest: self,
            known: HashMap::default(),
        };

        let mut steps = vec![BigUint::ZERO; relations.len()];
        let mut ways = HashMap::from_iter([(set, BigUint::from(1u8))]);
        for (level, indices) in by_top.iter().enumerate() {
            for &index in indices {
                self.budget.poll()?;
                for (&node, ways) in &ways {
                    let mut below = BigUint::ZERO;
                    counter.add(&mut below, level, relations[index], node, node);
                    steps[index] += below * ways;
                }
            }
            if level < self.levels() && self.size(level) > 1 {
                ways = self.ways_below(level, ways);
            }
        }

        let mut tuples = BigUint::ZERO;
        counter.add(&mut tuples, 0, Relation::STAY, set, set);
        Ok(Census { tuples, steps })
    }

    /// From the ways to each node that is entered on `level`, those for the next level.
    fn ways_below(&self, level: usize, ways: HashMap<Node, BigUint>) -> HashMap<Node, BigUint> {
        let mut below: HashMap<Node, BigUint> = HashMap::default();
        for (node, ways) in ways {
            for state in 0..self.size(level) {
                let child = self.child(node, level, state);
                if child != EMPTY {
                    *below.entry(child).or_default() += &ways;
                }
            }
        }
        below
    }
}

impl Counter<'_, '_> {
    /// Adds the steps of `relation` from `sources` into `targets`, on the levels from `top` down.
    fn add(
        &mut self,
        sum: &mut BigUint,
        top: usize,
        relation: Relation,
        sources: Node,
        targets: Node,
    ) {
        if relation == Relation::NEVER || sources == EMPTY || targets == EMPTY {
            return;
        }
        let forest = self.forest;
        let level = forest.top_of(relation, sources, targets);
        let free_sizes = (top..level).map(|free| forest.size(free));
        let mut add = |count: &BigUint| {
            let mut factors = free_sizes.clone().filter(|&size| size > 1).peekable();
            match factors.peek() {
                None => *sum += count,
                Some(_) => *sum += factors.fold(count.clone(), |count, size| count * size),
            }
        };

        let key = (relation, sources, targets);
        if let Some(count) = self.known.get(&key) {
            return add(count);
        }
        let count = deeper(|| self.count(level, relation, sources, targets));
        add(&count);
        self.known.insert(key, count);
    }

    fn count(&mut self, level: usize, relation: Relation, sources: Node, targets: Node) -> BigUint {
        let forest = self.forest;
        if level == forest.levels() {
            return BigUint::from(1u8);
        }
        let mut sum = BigUint::ZERO;
        for step in forest.moves_on(relation, level) {
            let sources = forest.child(sources, level, step.from as usize);
            let targets = forest.child(targets, level, step.to as usize);
            self.add(&mut sum, level + 1, step.rest, sources, targets);
        }
        sum
    }
}
