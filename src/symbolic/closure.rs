//! Images of sets under events, and closures by saturation (Ciardo, Lüttgen and Siminiceanu).
//!
//! Each node is brought to its fixpoint under the events that touch nothing above it, from the
//! bottom up. The cost follows the sizes of the diagrams on the way, not the number of tuples.
//! Where events touch few and neighbouring levels those stay near the size of the result; at worst
//! they are exponential in the number of levels.

use super::forest::{EMPTY, FULL, Forest, Node, Operation, Step, deeper};
use super::moves::{Move, Relation};

/// The flags of `Saturation::settle`, which share `Forest::rows` with nodes. Any node but `EMPTY`
/// counts as `GROWN`.
const SETTLED: Node = EMPTY;
const GROWN: Node = FULL;

/// The children of a node in the making: those of `Forest::rows` from `start` on.
#[derive(Clone, Copy)]
struct Row {
    level: usize,
    start: usize,
    /// What the node has to stay within.
    inside: Node,
}

impl Forest<'_> {
    /// Where `relation` leads from `sources`, within `inside`.
    pub fn image(&mut self, relation: Relation, sources: Node, inside: Node) -> Step<Node> {
        if relation == Relation::NEVER || sources == EMPTY || inside == EMPTY {
            return Ok(EMPTY);
        }
        if relation == Relation::STAY {
            return self.meet(sources, inside);
        }
        let key = [Operation::Image as u32, relation.0, sources, inside];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }

        let level = self.top_of(relation, sources, inside);
        let row = self.moved(relation, level, sources, inside, Self::image)?;
        let result = self.close_row(level, row.start)?;
        self.remember(key, result);
        Ok(result)
    }

    /// The tuples of `among` from which `relation` leads into `targets`.
    pub fn preimage(&mut self, relation: Relation, targets: Node, among: Node) -> Step<Node> {
        let undone = self.undone(relation)?;
        self.image(undone, targets, among)
    }

    /// All that `relations` lead to from `set` without leaving `inside`.
    pub fn closure(&mut self, relations: &[Relation], set: Node, inside: Node) -> Step<Node> {
        Saturation::new(self, relations).fire(self, 0, Relation::STAY, set, inside)
    }

    #[inline]
    pub fn top_of(&self, relation: Relation, sources: Node, inside: Node) -> usize {
        let of_sets = self.level(sources).min(self.level(inside));
        of_sets.min(self.relations.level(relation))
    }

    /// Opens the row of an image on `level`. `below` gives the images on the levels under it.
    #[inline]
    fn moved(
        &mut self,
        relation: Relation,
        level: usize,
        sources: Node,
        inside: Node,
        below: impl Fn(&mut Self, Relation, Node, Node) -> Step<Node>,
    ) -> Step<Row> {
        let start = self.rows.len();
        let size = self.size(level);
        self.rows.resize(start + size, EMPTY);
        deeper(|| -> Step<()> {
            if self.relations.level(relation) > level {
                for state in 0..size {
                    let sources = self.child(sources, level, state);
                    if sources != EMPTY {
                        let inside = self.child(inside, level, state);
                        self.rows[start + state] = below(self, relation, sources, inside)?;
                    }
                }
                return Ok(());
            }
            for place in self.relations.places(relation) {
                let step = self.relations.move_at(place);
                let sources = self.child(sources, level, step.from as usize);
                if sources != EMPTY {
                    let inside = self.child(inside, level, step.to as usize);
                    let reached = below(self, step.rest, sources, inside)?;
                    let slot = start + step.to as usize;
                    self.rows[slot] = self.union(self.rows[slot], reached)?;
                }
            }
            Ok(())
        })?;
        Ok(Row {
            level,
            start,
            inside,
        })
    }
}

/// One closure under some relations.
struct Saturation {
    /// For each level, the moves of the relations whose top it is, sorted.
    moves: Vec<Vec<Move>>,
    /// For each level, the first from there down that has moves.
    next_busy: Vec<usize>,
    /// The first of its cached operations. There is one for each level.
    operations: u32,
}

impl Saturation {
    fn new(forest: &mut Forest, relations: &[Relation]) -> Self {
        let levels = forest.levels();
        let store = &forest.relations;
        let mut moves = vec![Vec::new(); levels + 1];
        for &relation in relations {
            let changes = |step: &&Move| !step.is_staying() || !store.is_still(step.rest);
            moves[store.level(relation)].extend(store.moves(relation).iter().filter(changes));
        }

        let mut next_busy = vec![levels; levels + 1];
        for level in (0..levels).rev() {
            moves[level].sort_by_key(|step: &Move| step.from);
            let is_busy = !moves[level].is_empty();
            next_busy[level] = if is_busy { level } else { next_busy[level + 1] };
        }
        Self {
            moves,
            next_busy,
            operations: forest.new_operations(levels),
        }
    }

    /// The image under `relation` on the levels from `top` down, closed under the relations that
    /// touch nothing above `top`.
    fn fire(
        &self,
        forest: &mut Forest,
        top: usize,
        relation: Relation,
        sources: Node,
        inside: Node,
    ) -> Step<Node> {
        if sources == EMPTY || inside == EMPTY {
            return Ok(EMPTY);
        }
        let busy = self.next_busy[top];
        if busy == forest.levels() {
            return forest.image(relation, sources, inside);
        }
        if relation == Relation::STAY && (sources == FULL || sources == inside) {
            return Ok(inside);
        }
        let level = busy.min(forest.top_of(relation, sources, inside));
        let operation = self.operations + level as u32;
        let key = [operation, relation.0, sources, inside];
        if let Some(result) = forest.cached(key) {
            return Ok(result);
        }

        let below = |forest: &mut Forest, rest, sources, inside| {
            self.fire(forest, level + 1, rest, sources, inside)
        };
        let row = forest.moved(relation, level, sources, inside, below)?;
        if level == busy {
            deeper(|| self.settle(forest, row))?;
        }
        let result = forest.close_row(level, row.start)?;

        if relation == Relation::STAY {
            // A saturated node is its own closure, which is worth knowing when it comes round again.
            forest.remember([operation, relation.0, result, inside], result);
        }
        forest.remember(key, result);
        Ok(result)
    }

    /// Fires the relations whose top is the level of `row`, whose children are saturated, until
    /// nothing changes.
    fn settle(&self, forest: &mut Forest, row: Row) -> Step<()> {
        // After the row come its flags: whether a child has grown since it was last fired from.
        let size = forest.size(row.level);
        let flags = forest.rows.len();
        forest.rows.extend_from_within(row.start..);

        // Sweeps go up and down in turn, so that a long chain of states is followed in one,
        // whichever way it runs.
        let mut is_upward = true;
        while forest.rows[flags..].iter().any(|&flag| flag != SETTLED) {
            forest.spend(size)?;
            for turn in 0..size {
                let state = if is_upward { turn } else { size - 1 - turn };
                if forest.rows[flags + state] != SETTLED {
                    forest.rows[flags + state] = SETTLED;
                    self.fire_from(forest, row, state, flags)?;
                }
            }
            is_upward = !is_upward;
        }
        forest.rows.truncate(flags);
        Ok(())
    }

    /// Takes each move from one state of a row that is being settled, and flags what grows.
    #[inline]
    fn fire_from(&self, forest: &mut Forest, row: Row, state: usize, flags: usize) -> Step<()> {
        let moves = &self.moves[row.level];
        let first = moves.partition_point(|step| (step.from as usize) < state);
        let leaving = moves[first..].iter();
        for step in leaving.take_while(|step| step.from as usize == state) {
            let to = step.to as usize;
            let inside = forest.child(row.inside, row.level, to);
            let old = forest.rows[row.start + to];
            if old == inside {
                continue;
            }
            let sources = forest.rows[row.start + state];
            let reached = self.fire(forest, row.level + 1, step.rest, sources, inside)?;
            let new = forest.union(old, reached)?;
            if new != old {
                forest.rows[row.start + to] = new;
                forest.rows[flags + to] = GROWN;
            }
        }
        Ok(())
    }
}
