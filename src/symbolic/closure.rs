//! Images of sets under events, and closures by saturation (Ciardo, Lüttgen and Siminiceanu): each node is brought to
//! its fixpoint under the events that touch nothing above it, from the bottom up.

use super::Step;
use super::forest::{EMPTY, FULL, Forest, Node, deeper};
use crate::automata::StateId;

/// What an event does, or undoes. Each level changes on its own.
#[derive(Clone)]
pub struct Relation {
    /// Sorted by level: the pairs of a state and its successor, sorted too. Other levels stay as they are.
    pub levels: Vec<(usize, Vec<(StateId, StateId)>)>,
    /// The tuples that the event may leave; if it is undone, these are the ones that the relation leads to.
    pub guard: Node,
    pub is_undone: bool,
}

impl Relation {
    pub fn undone(&self) -> Self {
        let flip = |pairs: &Vec<(StateId, StateId)>| {
            itertools::Itertools::sorted_unstable(pairs.iter().map(|&(from, to)| (to, from)))
                .collect()
        };
        Self {
            levels: self
                .levels
                .iter()
                .map(|(level, pairs)| (*level, flip(pairs)))
                .collect(),
            guard: self.guard,
            is_undone: !self.is_undone,
        }
    }

    fn top(&self, forest: &Forest) -> usize {
        self.levels
            .first()
            .map_or(forest.levels(), |first| first.0)
            .min(forest.level(self.guard))
    }

    #[inline]
    fn pairs(&self, level: usize) -> Option<&[(StateId, StateId)]> {
        self.levels
            .binary_search_by_key(&level, |entry| entry.0)
            .ok()
            .map(|at| &self.levels[at].1[..])
    }

    /// The successor of a tuple, for a relation that is not undone.
    pub fn apply(&self, forest: &Forest, tuple: &[StateId]) -> Option<Vec<StateId>> {
        let moved = |(level, pairs): &(usize, Vec<(StateId, StateId)>)| {
            pairs
                .binary_search_by_key(&tuple[*level], |pair| pair.0)
                .ok()
                .map(|at| (*level, pairs[at].1))
        };
        let changes: Vec<(usize, StateId)> =
            self.levels
                .iter()
                .map(moved)
                .collect::<Option<_>>()
                .filter(|_| forest.contains(self.guard, |level| tuple[level]))?;
        let mut next = tuple.to_vec();
        changes
            .into_iter()
            .for_each(|(level, state)| next[level] = state);
        Some(next)
    }
}

/// Applies relations, and remembers results for as long as it lives.
pub struct Mover<'r> {
    relations: &'r [Relation],
    /// For each level, the relations whose top it is. Empty where single steps are wanted, not closures.
    starting: Vec<Vec<usize>>,
    /// One cached operation for each level of each relation that has a guard, and one for each other relation.
    operations: Vec<u32>,
    own_operation: u32,
}

impl<'r> Mover<'r> {
    pub fn new(forest: &mut Forest, relations: &'r [Relation]) -> Self {
        let operations = relations
            .iter()
            .map(|relation| {
                forest.new_operations(if relation.guard == FULL {
                    1
                } else {
                    forest.levels() + 2
                })
            })
            .collect();
        Self {
            relations,
            starting: Vec::new(),
            operations,
            own_operation: forest.new_operations(1),
        }
    }

    /// All that `relations` lead to from `set` without leaving `inside`.
    pub fn closure(
        forest: &mut Forest,
        relations: &'r [Relation],
        set: Node,
        inside: Node,
    ) -> Step<Node> {
        let starting = Self::by_top(forest, relations);
        Self {
            starting,
            ..Self::new(forest, relations)
        }
        .saturate(forest, 0, set, inside)
    }

    fn by_top(forest: &Forest, relations: &[Relation]) -> Vec<Vec<usize>> {
        let mut starting = vec![Vec::new(); forest.levels() + 1];
        relations
            .iter()
            .enumerate()
            .for_each(|(index, relation)| starting[relation.top(forest)].push(index));
        starting
    }

    /// Where one relation leads from `set`, within `inside`.
    pub fn image(
        &self,
        forest: &mut Forest,
        relation: usize,
        set: Node,
        inside: Node,
    ) -> Step<Node> {
        self.fire(
            forest,
            relation,
            0,
            [set, inside, self.relations[relation].guard],
        )
    }

    fn saturate(&self, forest: &mut Forest, level: usize, set: Node, inside: Node) -> Step<Node> {
        if self.starting.is_empty()
            || set == EMPTY
            || inside == EMPTY
            || set == FULL
            || set == inside
        {
            return forest.meet(set, inside);
        }
        let key = [self.own_operation, level as u32, set, inside];
        if let Some(result) = forest.cached(key) {
            return Ok(result);
        }
        let start = forest.rows.len();
        for state in 0..forest.size(level) {
            let child = deeper(|| {
                self.saturate(
                    forest,
                    level + 1,
                    forest.child(set, level, state),
                    forest.child(inside, level, state),
                )
            })?;
            forest.rows.push(child);
        }
        let result = self.settle(forest, level, start, inside)?;
        // A saturated node is its own closure, which is worth knowing when it comes round again.
        forest.remember([self.own_operation, level as u32, result, inside], result);
        Ok(forest.remember(key, result))
    }

    /// Adds to the row at `start` what a relation makes of `set` when `level` goes `from` one state `to` another.
    #[inline]
    fn add(
        &self,
        forest: &mut Forest,
        relation: usize,
        level: usize,
        (from, to): (usize, usize),
        start: usize,
        [set, inside, guard]: [Node; 3],
    ) -> Step<bool> {
        let guard = forest.child(
            guard,
            level,
            if self.relations[relation].is_undone {
                to
            } else {
                from
            },
        );
        let reached = self.fire(
            forest,
            relation,
            level + 1,
            [set, forest.child(inside, level, to), guard],
        )?;
        let more = forest.union(forest.rows[start + to], reached)?;
        Ok(std::mem::replace(&mut forest.rows[start + to], more) != more)
    }

    fn fire(
        &self,
        forest: &mut Forest,
        index: usize,
        level: usize,
        [set, inside, guard]: [Node; 3],
    ) -> Step<Node> {
        let relation = &self.relations[index];
        if set == EMPTY || inside == EMPTY || guard == EMPTY {
            return Ok(EMPTY);
        }
        if guard == FULL && relation.levels.last().is_none_or(|last| last.0 < level) {
            return self.saturate(forest, level, set, inside);
        }
        let key = if relation.guard == FULL {
            [self.operations[index], level as u32, set, inside]
        } else {
            [self.operations[index] + level as u32, guard, set, inside]
        };
        if let Some(result) = forest.cached(key) {
            return Ok(result);
        }
        let (start, size) = (forest.rows.len(), forest.size(level));
        forest.rows.resize(start + size, EMPTY);
        let mut add = |from: usize, to: usize| {
            self.add(
                forest,
                index,
                level,
                (from, to),
                start,
                [forest.child(set, level, from), inside, guard],
            )
            .map(drop)
        };
        deeper(|| match relation.pairs(level) {
            Some(pairs) => pairs
                .iter()
                .try_for_each(|&(from, to)| add(from as usize, to as usize)),
            None => (0..size).try_for_each(|state| add(state, state)),
        })?;
        let result = self.settle(forest, level, start, inside)?;
        Ok(forest.remember(key, result))
    }

    /// Fires the relations that start at `level` on a row of saturated children until nothing changes.
    fn settle(&self, forest: &mut Forest, level: usize, start: usize, inside: Node) -> Step<Node> {
        let Some(starting) = self
            .starting
            .get(level)
            .filter(|starting| !starting.is_empty())
        else {
            return forest.close_row(level, start);
        };
        // After the row come its flags: whether a child has grown since it was last fired from.
        let (size, flags) = (forest.size(level), forest.rows.len());
        forest.rows.extend_from_within(start..);
        // Sweeps go up and down in turn, so that a long chain of states is followed in one, whichever way it runs.
        let mut is_upward = false;
        while forest.rows[flags..].iter().any(|&flag| flag != EMPTY) {
            is_upward = !is_upward;
            forest.work += size;
            for from in (0..size).map(|state| if is_upward { state } else { size - 1 - state }) {
                if std::mem::replace(&mut forest.rows[flags + from], EMPTY) == EMPTY {
                    continue;
                }
                for &index in starting {
                    let (relation, staying) =
                        (&self.relations[index], [(from as StateId, from as StateId)]);
                    let pairs = relation.pairs(level).unwrap_or(&staying);
                    for &(_, to) in pairs[pairs.partition_point(|pair| (pair.0 as usize) < from)..]
                        .iter()
                        .take_while(|pair| pair.0 as usize == from)
                    {
                        let sets = [forest.rows[start + from], inside, relation.guard];
                        if deeper(|| {
                            self.add(forest, index, level, (from, to as usize), start, sets)
                        })? {
                            forest.rows[flags + to as usize] = FULL;
                        }
                    }
                }
            }
        }
        forest.rows.truncate(flags);
        forest.close_row(level, start)
    }
}
