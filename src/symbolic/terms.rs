//! Terms as diagrams: a condition as a set, any other as a table.
//!
//! Each shared part is translated once. Where a term has no value, as after a division by zero, the
//! diagrams give it any; `Translator::faults` says where that is.

use super::forest::{EMPTY, FULL, Forest, Node, Step, deeper};
use super::moves::Relation;
use super::sums::{self, Addend, Bounds};
use super::tables::{Table, Tables};
use crate::automata::PartId;
use crate::extended::{Arithmetic, Comparison, Datum, Kind, Slot, Term, TermId, Type, Update};
use foldhash::HashMap;
use itertools::iproduct;

/// A larger term is not taken apart into addends, since that would undo its sharing.
const LARGEST_SUM: u32 = 1 << 20;

pub struct Translator<'t, 'a> {
    pub forest: &'t mut Forest<'a>,
    levels: &'t HashMap<PartId, usize>,
    tables: Tables,
    known_sets: HashMap<TermId, Node>,
    known_tables: HashMap<TermId, Table>,
    known_faults: HashMap<TermId, Node>,
    known_bounds: HashMap<TermId, Bounds>,
    variables: HashMap<PartId, Table>,
}

impl<'t, 'a> Translator<'t, 'a> {
    /// `levels` has each slot that the terms read.
    pub fn new(forest: &'t mut Forest<'a>, levels: &'t HashMap<PartId, usize>) -> Self {
        Self {
            forest,
            levels,
            tables: Tables::default(),
            known_sets: HashMap::default(),
            known_tables: HashMap::default(),
            known_faults: HashMap::default(),
            known_bounds: HashMap::default(),
            variables: HashMap::default(),
        }
    }

    pub fn level(&self, slot: PartId) -> usize {
        self.levels[&slot]
    }

    /// Where a condition holds.
    pub fn set(&mut self, term: &Term) -> Step<Node> {
        if let Some(value) = term.as_constant() {
            return Ok(if value.is_true() { FULL } else { EMPTY });
        }
        if let Some(&set) = self.known_sets.get(&term.id()) {
            return Ok(set);
        }
        let set = deeper(|| self.new_set(term))?;
        self.known_sets.insert(term.id(), set);
        Ok(set)
    }

    fn new_set(&mut self, term: &Term) -> Step<Node> {
        match term.kind() {
            Kind::In(slot, state) => {
                let level = self.level(slot.id());
                self.forest.on_level(level, |other| other == *state)
            }
            Kind::Not(inner) => {
                let inner = self.set(inner)?;
                self.forest.minus(FULL, inner)
            }
            Kind::All(terms) => {
                let sets = self.sets(terms)?;
                self.forest.meet_of(sets)
            }
            Kind::Any(terms) => {
                let sets = self.sets(terms)?;
                self.forest.union_of(sets)
            }
            Kind::Compare(comparison, left, right) => self.compared(*comparison, left, right),
            _ => {
                let table = self.table(term)?;
                self.tables.passing(self.forest, table, Datum::is_true)
            }
        }
    }

    pub fn sets<'r>(&mut self, terms: impl IntoIterator<Item = &'r Term>) -> Step<Vec<Node>> {
        terms.into_iter().map(|term| self.set(term)).collect()
    }

    fn compared(&mut self, comparison: Comparison, left: &Term, right: &Term) -> Step<Node> {
        if left.value_type() == Some(Type::Integer) {
            let mut addends = Vec::new();
            self.add_addends(left, 1, &mut addends)?;
            self.add_addends(right, -1, &mut addends)?;
            return sums::compared(self.forest, &self.tables, addends, comparison);
        }
        self.passing_pairs(left, right, |left, right| comparison.holds(left, right))
    }

    /// Where the values of two terms pass a test.
    fn passing_pairs(
        &mut self,
        left: &Term,
        right: &Term,
        test: impl Fn(&Datum, &Datum) -> bool,
    ) -> Step<Node> {
        let operands = [self.table(left)?, self.table(right)?];
        let answer = |left: &Datum, right: &Datum| Datum::Truth(test(left, right));
        let answers = self.tables.combine(self.forest, operands, answer)?;
        self.tables.passing(self.forest, answers, Datum::is_true)
    }

    fn add_addends(&mut self, term: &Term, sign: i128, addends: &mut Vec<Addend>) -> Step<()> {
        let operands = match term.kind() {
            _ if term.size() > LARGEST_SUM => None,
            Kind::Count(terms) => Some(terms.iter().map(|term| (term, sign)).collect()),
            Kind::Arithmetic(Arithmetic::Add, a, b, _) => Some(vec![(a, sign), (b, sign)]),
            Kind::Arithmetic(Arithmetic::Subtract, a, b, _) => Some(vec![(a, sign), (b, -sign)]),
            _ => None,
        };
        let Some(operands) = operands else {
            let table = self.table(term)?;
            addends.push(Addend { table, sign });
            return Ok(());
        };
        let add = |(operand, sign)| deeper(|| self.add_addends(operand, sign, addends));
        operands.into_iter().try_for_each(add)
    }

    fn table(&mut self, term: &Term) -> Step<Table> {
        if let Some(&table) = self.known_tables.get(&term.id()) {
            return Ok(table);
        }
        let table = deeper(|| self.new_table(term))?;
        self.known_tables.insert(term.id(), table);
        Ok(table)
    }

    fn new_table(&mut self, term: &Term) -> Step<Table> {
        match term.kind() {
            Kind::Constant(value) => Ok(self.tables.constant(value.clone())),
            Kind::Promised(_) => Ok(self.tables.constant(Datum::Truth(false))),
            Kind::Value(variable) => self.variable(variable),
            Kind::Arithmetic(operation, left, right, _) => {
                let operands = [self.table(left)?, self.table(right)?];
                self.calculated(*operation, operands)
            }
            Kind::Count(terms) => {
                let tables = terms.iter().map(|term| self.table(term));
                let mut tables = tables.collect::<Step<Vec<Table>>>()?;
                tables.sort_by_key(|&table| std::cmp::Reverse(self.tables.level(table)));
                let zero = self.tables.constant(Datum::Integer(0));
                let add = |sum, table| self.calculated(Arithmetic::Add, [sum, table]);
                tables.into_iter().try_fold(zero, add)
            }
            _ => {
                let set = self.set(term)?;
                self.tables.of_set(self.forest, set)
            }
        }
    }

    fn variable(&mut self, variable: &Slot) -> Step<Table> {
        if let Some(&table) = self.variables.get(&variable.id()) {
            return Ok(table);
        }
        let level = self.level(variable.id());
        let table = self.tables.variable(self.forest, variable, level)?;
        self.variables.insert(variable.id(), table);
        Ok(table)
    }

    fn calculated(&mut self, operation: Arithmetic, operands: [Table; 2]) -> Step<Table> {
        self.tables.combine(self.forest, operands, |left, right| {
            Datum::Integer(operation.apply(left.number(), right.number()).unwrap_or(0))
        })
    }

    /// The assignment, where the variable can have the value.
    pub fn assignment(&mut self, update: &Update) -> Step<Relation> {
        let table = self.table(&update.value)?;
        let level = self.level(update.variable.id());
        self.tables
            .assign(self.forest, &update.variable, level, table)
    }

    /// Where the variable cannot have the value.
    pub fn out_of_range(&mut self, update: &Update) -> Step<Node> {
        let table = self.table(&update.value)?;
        let is_outside = |value: &Datum| update.variable.state_of(value).is_none();
        self.tables.passing(self.forest, table, is_outside)
    }

    /// Where the term has no value.
    pub fn faults(&mut self, term: &Term) -> Step<Node> {
        match term.kind() {
            Kind::Constant(_) | Kind::In(..) | Kind::Value(_) => return Ok(EMPTY),
            Kind::Promised(_) => return Ok(FULL),
            _ => {}
        }
        if let Some(&set) = self.known_faults.get(&term.id()) {
            return Ok(set);
        }

        // From the right, since an operand of `and` or `or` can keep the later ones from being read.
        let mut faults = self.own_faults(term)?;
        let operands: Vec<&Term> = term.kind().operands().collect();
        for operand in operands.into_iter().rev() {
            if faults != EMPTY && matches!(term.kind(), Kind::All(_) | Kind::Any(_)) {
                let holds = self.set(operand)?;
                faults = match term.kind() {
                    Kind::All(_) => self.forest.meet(faults, holds)?,
                    _ => self.forest.minus(faults, holds)?,
                };
            }
            let of_operand = deeper(|| self.faults(operand))?;
            faults = self.forest.union(faults, of_operand)?;
        }
        self.known_faults.insert(term.id(), faults);
        Ok(faults)
    }

    /// Where the term's own operation fails.
    fn own_faults(&mut self, term: &Term) -> Step<Node> {
        let Kind::Arithmetic(operation, left, right, _) = term.kind() else {
            return Ok(EMPTY);
        };
        let divides = matches!(operation, Arithmetic::Divide | Arithmetic::Remainder);
        let bounds = self.bounds(term);
        let fits = i128::from(i64::MIN) < bounds.least && bounds.most < i128::from(i64::MAX);
        if fits && !(divides && self.bounds(right).holds_zero()) {
            return Ok(EMPTY);
        }
        self.passing_pairs(left, right, |left, right| {
            operation.apply(left.number(), right.number()).is_err()
        })
    }

    /// Bounds that are cheap to find. They are cut to 64 bits, so a term that stays strictly inside
    /// those cannot overflow.
    fn bounds(&mut self, term: &Term) -> Bounds {
        if let Some(&bounds) = self.known_bounds.get(&term.id()) {
            return bounds;
        }
        let number = |value: &Datum| i128::from(value.number());
        let bounds = match term.kind() {
            Kind::Constant(value) => Bounds::of([number(value)]),
            Kind::Value(variable) => Bounds::of(variable.values().map(number)),
            Kind::Count(terms) => Bounds::of([0, terms.len() as i128]),
            Kind::Arithmetic(operation, left, right, _) => {
                let left = deeper(|| self.bounds(left));
                let right = deeper(|| self.bounds(right));
                bounds_of(*operation, left, right)
            }
            _ => Bounds::of([0, 1]),
        };
        self.known_bounds.insert(term.id(), bounds);
        bounds
    }
}

fn bounds_of(operation: Arithmetic, left: Bounds, right: Bounds) -> Bounds {
    let corners = iproduct!([left.least, left.most], [right.least, right.most]);
    let extremes = corners.flat_map(|(left, right)| match operation {
        Arithmetic::Add => [left + right; 2],
        Arithmetic::Subtract => [left - right; 2],
        Arithmetic::Multiply => [left * right; 2],
        Arithmetic::Divide => [left, -left],
        Arithmetic::Remainder => [right, -right],
    });
    Bounds::of(extremes.map(|value| value.clamp(i64::MIN.into(), i64::MAX.into())))
}
