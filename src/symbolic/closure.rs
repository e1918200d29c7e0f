//! Images of sets under events, and closures by saturation (Ciardo, Lüttgen and Siminiceanu).
//!
//! Each node is brought to its fixpoint under the events that touch nothing above it, from the
//! bottom up. The cost follows the sizes of the diagrams on the way, not the number of tuples.
//! Where events touch few and neighbouring levels those stay near the size of the result; at worst
//! they are exponential in the number of levels.

use super::forest::{EMPTY, FULL, Forest, Node, Step, deeper};
use super::relation::{Move, Relation};

/// The flags of `Mover::settle`, which share `Forest::rows` with nodes. Any node but `EMPTY` counts
/// as `GROWN`.
const SETTLED: Node = EMPTY;
const GROWN: Node = FULL;

/// What is left of the sets of an image, from some level down.
#[derive(Clone, Copy)]
struct Operands {
    sources: Node,
    /// The targets stay within this.
    inside: Node,
    guard: Node,
}

/// The children of a node in the making: those of `Forest::rows` from `start` on.
#[derive(Clone, Copy)]
struct Row {
    level: usize,
    start: usize,
}

impl Row {
    #[inline]
    fn open(forest: &Forest, level: usize) -> Self {
        Self {
            level,
            start: forest.rows.len(),
        }
    }
}

/// Applies relations, and remembers results for as long as it lives.
pub struct Mover<'r> {
    relations: &'r [Relation],
    /// For each level, the relations whose top it is. Empty where single steps are wanted.
    by_top: Vec<Vec<usize>>,
    /// The first cached operation of each relation. One with a guard has one for each level, since
    /// the guard takes the level's place in the key.
    operations: Vec<u32>,
    saturation: u32,
}

impl<'r> Mover<'r> {
    pub fn new(forest: &mut Forest, relations: &'r [Relation]) -> Self {
        let mut operations = Vec::with_capacity(relations.len());
        for relation in relations {
            let is_guarded = relation.guard != FULL;
            let count = if is_guarded { forest.levels() + 2 } else { 1 };
            operations.push(forest.new_operations(count));
        }
        Self {
            relations,
            by_top: Vec::new(),
            operations,
            saturation: forest.new_operations(1),
        }
    }

    /// All that `relations` lead to from `set` without leaving `inside`.
    pub fn closure(
        forest: &mut Forest,
        relations: &'r [Relation],
        set: Node,
        inside: Node,
    ) -> Step<Node> {
        let mut mover = Self::new(forest, relations);
        mover.by_top = vec![Vec::new(); forest.levels() + 1];
        for (index, relation) in relations.iter().enumerate() {
            mover.by_top[relation.top(forest)].push(index);
        }
        mover.saturate(forest, 0, set, inside)
    }

    /// Where the relation at `index` leads from `sources`, within `inside`.
    pub fn image(
        &self,
        forest: &mut Forest,
        index: usize,
        sources: Node,
        inside: Node,
    ) -> Step<Node> {
        let guard = self.relations[index].guard;
        self.fire(
            forest,
            index,
            0,
            Operands {
                sources,
                inside,
                guard,
            },
        )
    }

    /// The closure of `set` under the relations that touch nothing above `level`.
    fn saturate(&self, forest: &mut Forest, level: usize, set: Node, inside: Node) -> Step<Node> {
        let cannot_grow = set == EMPTY || inside == EMPTY || set == FULL || set == inside;
        if self.by_top.is_empty() || cannot_grow {
            return forest.meet(set, inside);
        }
        let key = |set| [self.saturation, level as u32, set, inside];
        if let Some(result) = forest.cached(key(set)) {
            return Ok(result);
        }

        let row = Row::open(forest, level);
        for state in 0..forest.size(level) {
            let set = forest.child(set, level, state);
            let inside = forest.child(inside, level, state);
            let child = deeper(|| self.saturate(forest, level + 1, set, inside))?;
            forest.rows.push(child);
        }
        let result = self.settle(forest, row, inside)?;

        // A saturated node is its own closure, which is worth knowing when it comes round again.
        forest.remember(key(result), result);
        forest.remember(key(set), result);
        Ok(result)
    }

    /// The image under one relation from `level` down; in a closure, it is saturated too.
    fn fire(
        &self,
        forest: &mut Forest,
        index: usize,
        level: usize,
        operands: Operands,
    ) -> Step<Node> {
        let relation = &self.relations[index];
        let Operands {
            sources,
            inside,
            guard,
        } = operands;
        if sources == EMPTY || inside == EMPTY || guard == EMPTY {
            return Ok(EMPTY);
        }
        if guard == FULL && relation.changes_only_above(level) {
            return self.saturate(forest, level, sources, inside);
        }
        let operation = self.operations[index];
        let key = if relation.guard == FULL {
            [operation, level as u32, sources, inside]
        } else {
            [operation + level as u32, guard, sources, inside]
        };
        if let Some(result) = forest.cached(key) {
            return Ok(result);
        }

        let row = Row::open(forest, level);
        let size = forest.size(level);
        forest.rows.resize(row.start + size, EMPTY);
        let mut take = |step: Move| -> Step<()> {
            let sources = forest.child(sources, level, step.from as usize);
            self.add(
                forest,
                index,
                row,
                step,
                Operands {
                    sources,
                    ..operands
                },
            )?;
            Ok(())
        };
        deeper(|| match relation.moves_at(level) {
            Some(moves) => moves.iter().copied().try_for_each(&mut take),
            None => (0..size).map(Move::staying).try_for_each(&mut take),
        })?;

        let result = self.settle(forest, row, inside)?;
        forest.remember(key, result);
        Ok(result)
    }

    /// Adds to `row` what a relation reaches when the row's level takes `step`, and says whether
    /// any of it is new. Of the `operands`, the sources are already those below `step.from`.
    #[inline]
    fn add(
        &self,
        forest: &mut Forest,
        index: usize,
        row: Row,
        step: Move,
        operands: Operands,
    ) -> Step<bool> {
        let is_undone = self.relations[index].is_undone;
        let before_event = if is_undone { step.to } else { step.from };
        let below = Operands {
            sources: operands.sources,
            inside: forest.child(operands.inside, row.level, step.to as usize),
            guard: forest.child(operands.guard, row.level, before_event as usize),
        };
        let reached = self.fire(forest, index, row.level + 1, below)?;

        let slot = row.start + step.to as usize;
        let old = forest.rows[slot];
        let new = forest.union(old, reached)?;
        forest.rows[slot] = new;
        Ok(new != old)
    }

    /// Fires the relations whose top is the level of `row`, whose children are saturated, until
    /// nothing changes. Then closes the row.
    fn settle(&self, forest: &mut Forest, row: Row, inside: Node) -> Step<Node> {
        if self.by_top.get(row.level).is_none_or(Vec::is_empty) {
            return forest.close_row(row.level, row.start);
        }
        // After the row come its flags: whether a child has grown since it was last fired from.
        let size = forest.size(row.level);
        let flags = forest.rows.len();
        forest.rows.extend_from_within(row.start..);

        // Sweeps go up and down in turn, so that a long chain of states is followed in one,
        // whichever way it runs.
        let mut is_upward = true;
        while forest.rows[flags..].iter().any(|&flag| flag != SETTLED) {
            forest.work += size;
            for turn in 0..size {
                let state = if is_upward { turn } else { size - 1 - turn };
                if forest.rows[flags + state] != SETTLED {
                    forest.rows[flags + state] = SETTLED;
                    self.fire_from(forest, row, state, inside, flags)?;
                }
            }
            is_upward = !is_upward;
        }
        forest.rows.truncate(flags);
        forest.close_row(row.level, row.start)
    }

    /// Takes each move from one state of a row that is being settled, and flags what grows.
    #[inline]
    fn fire_from(
        &self,
        forest: &mut Forest,
        row: Row,
        state: usize,
        inside: Node,
        flags: usize,
    ) -> Step<()> {
        let staying = [Move::staying(state)];
        for &index in &self.by_top[row.level] {
            let relation = &self.relations[index];
            let moves = relation.moves_at(row.level).unwrap_or(&staying);
            let first = moves.partition_point(|step| (step.from as usize) < state);
            let leaving = moves[first..]
                .iter()
                .take_while(|step| step.from as usize == state);
            for &step in leaving {
                let sources = forest.rows[row.start + state];
                let operands = Operands {
                    sources,
                    inside,
                    guard: relation.guard,
                };
                let has_grown = deeper(|| self.add(forest, index, row, step, operands))?;
                if has_grown {
                    forest.rows[flags + step.to as usize] = GROWN;
                }
            }
        }
        Ok(())
    }
}
