//! The values of an expression in all tuples, as diagrams whose leaves are values (Clarke and
//! others' multi-terminal diagrams). `x + 1` is one node, however many values `x` has.
//!
//! The operations recurse as those on sets do, and cost at most the product of the sizes.

use super::forest::{EMPTY, FULL, Forest, Node, Step, deeper, is_terminal};
use super::moves::{Move, Relation};
use crate::automata::{Numbering, StateId};
use crate::extended::{Datum, Slot};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

/// What the budget is charged for a node, apart from its children.
const BYTES_PER_ENTRY: usize = 96;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Table(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Entry {
    Leaf(Datum),
    Branch { level: usize, children: Vec<Table> },
}

#[derive(Default)]
pub struct Tables {
    entries: Numbering<Entry>,
    bytes: usize,
    of_sets: HashMap<Node, Table>,
}

/// A variable that is being assigned.
struct Assignment<'a> {
    variable: &'a Slot,
    level: usize,
    relations: HashMap<Table, Relation>,
    /// For a table under the variable's level: each state that it gives, and where.
    cases: HashMap<Table, Vec<(StateId, Relation)>>,
}

impl Tables {
    fn entry(&self, table: Table) -> &Entry {
        let entry = self.entries.get(table.0 as usize);
        entry.expect("a table is only made by numbering its entry")
    }

    pub fn constant(&mut self, value: Datum) -> Table {
        Table(self.entries.number(Entry::Leaf(value)))
    }

    fn value(&self, table: Table) -> Option<&Datum> {
        match self.entry(table) {
            Entry::Leaf(value) => Some(value),
            Entry::Branch { .. } => None,
        }
    }

    /// That of a constant is below all.
    pub fn level(&self, table: Table) -> usize {
        match self.entry(table) {
            Entry::Leaf(_) => usize::MAX,
            Entry::Branch { level, .. } => *level,
        }
    }

    fn child(&self, table: Table, at: usize, state: usize) -> Table {
        match self.entry(table) {
            Entry::Branch { level, children } if *level == at => children[state],
            _ => table,
        }
    }

    /// The table with `child(state)` for each state of `level`.
    fn branch(
        &mut self,
        forest: &mut Forest,
        level: usize,
        mut child: impl FnMut(&mut Self, &mut Forest, usize) -> Step<Table>,
    ) -> Step<Table> {
        let states = 0..forest.size(level);
        let children: Vec<Table> = states
            .map(|state| deeper(|| child(self, forest, state)))
            .try_collect()?;
        forest.spend(children.len())?;
        if children.iter().all_equal() {
            return Ok(children[0]);
        }
        self.bytes += BYTES_PER_ENTRY + size_of_val(&children[..]);
        forest.budget.admit_bytes(self.bytes)?;
        Ok(Table(
            self.entries.number(Entry::Branch { level, children }),
        ))
    }

    pub fn variable(&mut self, forest: &mut Forest, variable: &Slot, level: usize) -> Step<Table> {
        self.branch(forest, level, |tables, _, state| {
            Ok(tables.constant(variable.value(state as StateId)))
        })
    }

    /// True in the set, and false outside.
    pub fn of_set(&mut self, forest: &mut Forest, set: Node) -> Step<Table> {
        if is_terminal(set) {
            return Ok(self.constant(Datum::Truth(set == FULL)));
        }
        if let Some(&table) = self.of_sets.get(&set) {
            return Ok(table);
        }
        let level = forest.level(set);
        let table = self.branch(forest, level, |tables, forest, state| {
            tables.of_set(forest, forest.child(set, level, state))
        })?;
        self.of_sets.insert(set, table);
        Ok(table)
    }

    /// The result of `operation` on the values of two tables.
    pub fn combine(
        &mut self,
        forest: &mut Forest,
        operands: [Table; 2],
        operation: impl Fn(&Datum, &Datum) -> Datum,
    ) -> Step<Table> {
        self.combined(forest, operands, &operation, &mut HashMap::default())
    }

    fn combined(
        &mut self,
        forest: &mut Forest,
        [a, b]: [Table; 2],
        operation: &dyn Fn(&Datum, &Datum) -> Datum,
        known: &mut HashMap<[Table; 2], Table>,
    ) -> Step<Table> {
        if let Some((a, b)) = self.value(a).zip(self.value(b)) {
            return Ok(self.constant(operation(a, b)));
        }
        if let Some(&table) = known.get(&[a, b]) {
            return Ok(table);
        }
        let level = self.level(a).min(self.level(b));
        let table = self.branch(forest, level, |tables, forest, state| {
            let children = [a, b].map(|operand| tables.child(operand, level, state));
            tables.combined(forest, children, operation, known)
        })?;
        known.insert([a, b], table);
        Ok(table)
    }

    /// Each value of `table` once.
    pub fn values(&self, table: Table) -> Vec<Datum> {
        let mut values = Vec::new();
        let mut seen = HashSet::default();
        let mut pending = vec![table];
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                match self.entry(next) {
                    Entry::Leaf(value) => values.push(value.clone()),
                    Entry::Branch { children, .. } => pending.extend(children),
                }
            }
        }
        values
    }

    /// The tuples whose value passes `test`.
    pub fn passing(
        &self,
        forest: &mut Forest,
        table: Table,
        test: impl Fn(&Datum) -> bool,
    ) -> Step<Node> {
        self.choose(forest, table, |_, value| {
            Ok(if test(value) { FULL } else { EMPTY })
        })
    }

    /// The tuples that are in the set for their own value.
    pub fn choose(
        &self,
        forest: &mut Forest,
        table: Table,
        mut set_for: impl FnMut(&mut Forest, &Datum) -> Step<Node>,
    ) -> Step<Node> {
        self.chosen(forest, table, &mut set_for, &mut HashMap::default())
    }

    fn chosen(
        &self,
        forest: &mut Forest,
        table: Table,
        set_for: &mut dyn FnMut(&mut Forest, &Datum) -> Step<Node>,
        known: &mut HashMap<Table, Node>,
    ) -> Step<Node> {
        let (level, children) = match self.entry(table) {
            Entry::Leaf(value) => return set_for(forest, value),
            Entry::Branch { level, children } => (*level, children),
        };
        if let Some(&set) = known.get(&table) {
            return Ok(set);
        }
        let set_of = |&child| deeper(|| self.chosen(forest, child, set_for, known));
        let sets: Vec<Node> = children.iter().map(set_of).try_collect()?;
        let set = forest.select(level, &sets)?;
        known.insert(table, set);
        Ok(set)
    }

    /// The relation that gives the variable on `level` the value of `table`, where it can have it.
    pub fn assign(
        &self,
        forest: &mut Forest,
        variable: &Slot,
        level: usize,
        table: Table,
    ) -> Step<Relation> {
        let mut assignment = Assignment {
            variable,
            level,
            relations: HashMap::default(),
            cases: HashMap::default(),
        };
        assignment.relation(self, forest, table)
    }
}

impl Assignment<'_> {
    fn relation(&mut self, tables: &Tables, forest: &mut Forest, table: Table) -> Step<Relation> {
        if let Some(&relation) = self.relations.get(&table) {
            return Ok(relation);
        }
        let level = tables.level(table).min(self.level);
        let mut moves = Vec::new();
        for state in 0..forest.size(level) {
            let from = state as StateId;
            let child = tables.child(table, level, state);
            if level < self.level {
                let rest = deeper(|| self.relation(tables, forest, child))?;
                moves.push(Move::staying(from, rest));
            } else {
                let cases = self.cases(tables, forest, child)?;
                moves.extend(cases.iter().map(|&(to, rest)| Move { from, to, rest }));
                forest.budget.admit_bytes(size_of_val(&moves[..]))?;
            }
        }
        let relation = forest.relation(level, moves)?;
        self.relations.insert(table, relation);
        Ok(relation)
    }

    fn cases(
        &mut self,
        tables: &Tables,
        forest: &mut Forest,
        table: Table,
    ) -> Step<&[(StateId, Relation)]> {
        if !self.cases.contains_key(&table) {
            let mut cases = Vec::new();
            for value in tables.values(table) {
                if let Some(state) = self.variable.state_of(&value) {
                    let set = tables.passing(forest, table, |other| *other == value)?;
                    cases.push((state, forest.staying_in(set)?));
                }
            }
            self.cases.insert(table, cases);
        }
        Ok(&self.cases[&table])
    }
}
