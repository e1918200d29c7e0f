//! The `let` lines between declarations, for conditions that have a name of their author's.

use super::data::reserve_members;
use crate::extended::{Printer, Term};
use crate::formats::{Named, UniqueNames};
use foldhash::HashSet;
use itertools::Itertools;

#[derive(Default)]
pub struct Preface<'a> {
    /// It knows the names that have been given so far.
    pub printer: Printer,
    declared: HashSet<&'a str>,
}

impl<'a> Preface<'a> {
    pub fn new(automata: &[Named], names: &mut UniqueNames) -> Self {
        for own in automata.iter().filter_map(|one| one.data.as_deref()) {
            reserve_members(own, names);
        }
        Self::default()
    }

    /// The lines that go before the next declaration. A condition that reads this automaton, or a
    /// later one, has to be named inside it.
    pub fn before(&mut self, next: &'a Named, names: &mut UniqueNames) -> String {
        let terms = next.data.iter().flat_map(|own| own.terms());
        let mut early = HashSet::default();
        let mut labelled = Vec::new();
        for node in Term::nodes(terms) {
            let reads_later = node
                .kind()
                .slot()
                .is_some_and(|slot| !self.declared.contains(slot.owner()));
            if reads_later || node.kind().operands().any(|one| early.contains(&one.id())) {
                early.insert(node.id());
            } else if node.label().is_some() {
                labelled.push(node);
            }
        }
        self.declared.insert(&next.name);

        let lets = self.printer.name_shared_parts(&labelled, names);
        let lines = lets
            .iter()
            .map(|one| format!("let {} = {}\n", one.name, one.text));
        lines.chain(lets.first().map(|_| "\n".into())).join("")
    }
}
