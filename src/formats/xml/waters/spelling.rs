//! Terms as the expressions of a module, where truth values are 0 and 1.

use crate::automata::PartId;
use crate::extended::{Datum, Kind, Slot, Term};
use crate::formats::aliases::{self, Aliases};
use crate::formats::rounding::{rounded_down, rounds_differently};
use crate::formats::xml::escape::escape;
use foldhash::HashMap;
use itertools::Itertools;

pub struct Spelling {
    pub aliases: Aliases,
    /// The name of each automaton that is written, by the ids of its slots.
    pub owners: HashMap<PartId, String>,
}

pub fn identifier(name: &str) -> String {
    format!(r#"<SimpleIdentifier Name="{name}"/>"#)
}

pub fn binary(left: &str, operator: &str, right: &str) -> String {
    format!(
        r#"<BinaryExpression Operator="{}">{left}{right}</BinaryExpression>"#,
        escape(operator)
    )
}

pub fn integer(value: i64) -> String {
    format!(r#"<IntConstant Value="{value}"/>"#)
}

impl Spelling {
    pub fn name(&mut self, kind: aliases::Kind, name: &str) -> String {
        escape(&self.aliases.of(kind, name))
    }

    fn owner(&self, slot: &Slot) -> String {
        self.owners
            .get(&slot.id())
            .map_or(slot.owner(), String::as_str)
            .into()
    }

    /// A module's variables are global, so each has its automaton in its name.
    pub fn variable(&mut self, slot: &Slot) -> String {
        let name = format!(
            "{}_{}",
            self.owner(slot),
            slot.variable_name().unwrap_or_default()
        );
        self.name(aliases::Kind::Other, &name)
    }

    pub fn value(&mut self, value: &Datum) -> String {
        match value {
            Datum::Text(text) => identifier(&self.name(aliases::Kind::Other, text)),
            _ => integer(value.number()),
        }
    }

    pub fn term(&mut self, term: &Term) -> String {
        match term.kind() {
            Kind::Constant(value) => self.value(value),
            Kind::Value(slot) => identifier(&self.variable(slot)),
            Kind::Promised(promise) => identifier(&escape(&promise.text)),
            Kind::In(slot, state) => {
                let automaton = self.name(aliases::Kind::Automaton, &self.owner(slot));
                let state = self.name(aliases::Kind::State, &slot.part().state_name(*state));
                binary(&identifier(&automaton), "==", &identifier(&state))
            }
            Kind::Not(inner) => format!(
                r#"<UnaryExpression Operator="!">{}</UnaryExpression>"#,
                self.term(inner)
            ),
            Kind::All(all) => self.joined(all, "&"),
            Kind::Any(all) => self.joined(all, "|"),
            Kind::Count(all) => self.joined(all, "+"),
            Kind::Compare(comparison, left, right) => {
                binary(&self.term(left), comparison.symbol(), &self.term(right))
            }
            Kind::Arithmetic(operation, left, right, _) => {
                let left = self.term(left);
                let right = self.term(right);
                if !rounds_differently(term) {
                    return binary(&left, operation.symbol(), &right);
                }
                rounded_down(*operation, &left, &right, |left, operation, right| {
                    binary(left, operation.symbol(), right)
                })
            }
        }
    }

    fn joined(&mut self, all: &[Term], operator: &str) -> String {
        let operands = all.iter().map(|one| self.term(one));
        operands
            .tree_reduce(|left, right| binary(&left, operator, &right))
            .unwrap_or_else(|| integer(0))
    }
}
