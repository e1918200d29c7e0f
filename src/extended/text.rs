//! Terms as source text, with their shared parts named.

use super::datum::Datum;
use super::slot::Slot;
use super::term::{Arithmetic, Comparison, Kind, Term, TermId};
use crate::names::{UniqueNames, quote, quote_state};
use foldhash::HashMap;
use itertools::Itertools;

/// A smaller part is repeated, rather than named.
const SMALLEST_NAMED: u32 = 6;

impl Term {
    /// Whether it gets a name where it is used several times.
    pub fn is_worth_a_name(&self) -> bool {
        self.size() >= SMALLEST_NAMED
    }

    /// Each node of the terms, operands first, and whether it is shared and large enough for a name.
    pub fn parts_to_name<'a>(terms: &[&'a Self]) -> Vec<(&'a Self, bool)> {
        let nodes = Self::nodes(terms.iter().copied());
        let operands = nodes.iter().flat_map(|node| node.kind().operands());
        let uses = operands.chain(terms.iter().copied()).counts_by(Self::id);
        let is_named = |node: &Self| uses[&node.id()] > 1 && node.is_worth_a_name();
        nodes
            .into_iter()
            .map(|node| (node, is_named(node)))
            .collect()
    }
}

/// A named part of a condition. It may use the names before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Let {
    pub name: String,
    pub text: String,
}

/// How tightly an operator binds, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Atom,
}

#[derive(Default)]
pub struct Printer {
    /// The automaton whose variables go by their own names.
    inside: Option<String>,
    named: HashMap<TermId, String>,
}

impl Printer {
    /// A printer for just these terms, and the names that it gives their shared parts.
    pub fn sharing(terms: &[&Term]) -> (Self, Vec<Let>) {
        let mut printer = Self::default();
        let lets = printer.name_shared_parts(terms, &mut UniqueNames::default());
        (printer, lets)
    }

    /// For the body of an automaton.
    pub fn inside(automaton: &str) -> Self {
        Self {
            inside: Some(automaton.to_owned()),
            ..Self::default()
        }
    }

    /// Names each larger part that the terms use more than once, with a name that `names` and the
    /// automata that are read leave free. Later texts use those names.
    pub fn name_shared_parts(&mut self, terms: &[&Term], names: &mut UniqueNames) -> Vec<Let> {
        let nodes = Term::parts_to_name(terms);
        for slot in nodes.iter().filter_map(|(node, _)| node.kind().slot()) {
            if !names.is_taken(slot.owner()) {
                names.claim(slot.owner());
            }
        }

        let mut lets = Vec::new();
        for (node, is_worth_a_name) in nodes {
            if is_worth_a_name && !self.named.contains_key(&node.id()) {
                let name = names.claim(&format!("t{}", self.named.len() + 1));
                let text = self.text(node);
                self.named.insert(node.id(), name.clone());
                lets.push(Let { name, text });
            }
        }
        lets
    }

    /// A part without a name is written out at each use, so see `Term::size` first.
    pub fn text(&self, term: &Term) -> String {
        self.operand(term, Binding::Or)
    }

    fn operand(&self, term: &Term, least: Binding) -> String {
        if let Some(name) = self.named.get(&term.id()) {
            return name.clone();
        }
        let text = self.spell(term.kind());
        if binding(term.kind()) < least {
            format!("({text})")
        } else {
            text
        }
    }

    fn list(&self, terms: &[Term], least: Binding, separator: &str) -> String {
        let mut texts = terms.iter().map(|term| self.operand(term, least));
        texts.join(separator)
    }

    fn spell(&self, kind: &Kind) -> String {
        match kind {
            Kind::Constant(value) => value.to_string(),
            Kind::In(slot, state) => {
                let state = slot.part().state_name(*state);
                format!("{}.{}", slot.full_name(), quote_state(&state))
            }
            Kind::Value(slot) => self.variable(slot),
            Kind::Not(inner) => format!("not {}", self.operand(inner, Binding::Atom)),
            Kind::All(terms) => self.list(terms, Binding::And, " and "),
            // The brackets round a conjunction are for the reader.
            Kind::Any(terms) => self.list(terms, Binding::Not, " or "),
            Kind::Count(terms) => format!("count({})", self.list(terms, Binding::Or, ", ")),
            Kind::Compare(comparison, left, right) => {
                let left = self.operand(left, Binding::Sum);
                let right = self.operand(right, Binding::Sum);
                format!("{left} {} {right}", comparison.symbol())
            }
            Kind::Arithmetic(operation, left, right, _) => {
                let tighter = match binding(kind) {
                    Binding::Sum => Binding::Product,
                    _ => Binding::Atom,
                };
                let left = self.operand(left, binding(kind));
                let right = self.operand(right, tighter);
                format!("{left} {} {right}", operation.symbol())
            }
            Kind::Promised(promise) => promise.text.to_string(),
        }
    }

    pub fn variable(&self, slot: &Slot) -> String {
        match slot.variable_name() {
            Some(name) if self.inside.as_deref() == Some(slot.owner()) => quote(name),
            _ => slot.full_name(),
        }
    }
}

fn binding(kind: &Kind) -> Binding {
    match kind {
        Kind::Any(_) => Binding::Or,
        Kind::All(_) => Binding::And,
        Kind::Not(_) => Binding::Not,
        Kind::Compare(..) => Binding::Comparison,
        Kind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, ..) => Binding::Sum,
        Kind::Arithmetic(..) => Binding::Product,
        Kind::Constant(Datum::Integer(..0)) => Binding::Product,
        _ => Binding::Atom,
    }
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }
}
