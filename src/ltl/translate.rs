//! From a formula to a table: split it at its Boolean operators, and join the tables of the parts.

use super::normal_form::{disjuncts, nested};
use super::store::{FALSE, Id, Node, Store};
use super::table::{Effort, Table};
use super::unrolling;
use crate::automata::Halt;
use foldhash::HashMap;

pub struct Translator<'a> {
    pub store: Store,
    pub letters: usize,
    pub effort: &'a Effort<'a>,
    pub known: HashMap<Id, Table>,
}

impl Translator<'_> {
    pub fn table(&mut self, formula: Id) -> Result<Table, Halt> {
        if let Some(known) = self.known.get(&formula) {
            return Ok(known.clone());
        }
        let spread = self.spread(formula);
        let table = match *self.store.node(spread) {
            Node::And(left, right) => {
                self.table(left)?
                    .joined(&self.table(right)?, true, self.effort)?
            }
            Node::Or(left, right) => {
                self.table(left)?
                    .joined(&self.table(right)?, false, self.effort)?
            }
            _ => self.of_part(spread)?,
        };
        let table = table.reduced(self.effort)?;
        self.known.insert(formula, table.clone());
        Ok(table)
    }

    /// Moves `X` into a junction, and `G` into a conjunction, so that each goal keeps a set of its own.
    fn spread(&mut self, formula: Id) -> Id {
        let store = &mut self.store;
        if let Some(inner) = store.under_globally(formula)
            && let node @ Node::And(..) = store.node(inner).clone()
        {
            return store.rebuilt(node, Store::globally);
        }
        if let Node::Next(inner) = *store.node(formula) {
            let inner = self.spread(inner);
            if let node @ (Node::And(..) | Node::Or(..)) = self.store.node(inner).clone() {
                return self.store.rebuilt(node, Store::next);
            }
        }
        formula
    }

    fn of_part(&mut self, formula: Id) -> Result<Table, Halt> {
        let shape = self.store.shape(formula);
        let negation = self.store.not(formula);
        if !shape.has_strong_in_weak {
            return unrolling::table(&self.store, formula, self.letters, self.effort);
        }
        if !shape.has_weak_in_strong {
            return unrolling::table(&self.store, negation, self.letters, self.effort)?
                .complement();
        }
        let guesses = |id| nested(&self.store, &[id], true).len();
        if guesses(negation) < guesses(formula) {
            return self.by_guesses(negation)?.complement();
        }
        self.by_guesses(formula)
    }

    fn by_guesses(&mut self, formula: Id) -> Result<Table, Halt> {
        let mut any = self.table(FALSE)?;
        for disjunct in disjuncts(&mut self.store, formula)? {
            any = self.with(any, disjunct)?;
        }
        Ok(any)
    }

    /// Also accepts the runs of `disjunct`. Most guesses add none.
    fn with(&mut self, table: Table, disjunct: Id) -> Result<Table, Halt> {
        let joined = table.joined(&self.table(disjunct)?, false, self.effort)?;
        let (old, new) = joined.ways.split_at(table.ways.len());
        if joined.implies(new, old, self.effort)? {
            return Ok(table);
        }
        if joined.implies(old, new, self.effort)? {
            return self.table(disjunct);
        }
        joined.reduced(self.effort)
    }
}
