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
        self.written_size() >= SMALLEST_NAMED
    }

    /// Each node of the terms, operands first, and whether it has a label, or is shared and large enough for a name.
    pub fn parts_to_name<'a>(terms: &[&'a Self]) -> Vec<(&'a Self, bool)> {
        with_whether_named(Self::nodes(terms.iter().copied()), terms)
    }
}

fn with_whether_named<'a>(nodes: Vec<&'a Term>, roots: &[&'a Term]) -> Vec<(&'a Term, bool)> {
    let operands = nodes.iter().flat_map(|node| node.kind().operands());
    let uses = operands.chain(roots.iter().copied()).counts_by(Term::id);
    let is_named =
        |node: &Term| node.label().is_some() || (uses[&node.id()] > 1 && node.is_worth_a_name());
    nodes
        .into_iter()
        .map(|node| (node, is_named(node)))
        .collect()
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

#[derive(Clone, Default)]
pub struct Printer {
    /// The automaton whose variables go by their own names.
    inside: Option<String>,
    named: HashMap<TermId, String>,
    /// How many parts without a label it has named.
    numbered: usize,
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

    /// For the body of an automaton, where the names that this one has given are still known.
    pub fn entering(&self, automaton: &str) -> Self {
        Self {
            inside: Some(automaton.to_owned()),
            ..self.clone()
        }
    }

    /// A printer that names only the parts with a label, and those parts.
    pub fn labelling(terms: &[&Term]) -> (Self, Vec<(String, Term)>) {
        let mut printer = Self::default();
        let mut names = UniqueNames::default();
        let nodes = Term::nodes(terms.iter().copied());
        printer.reserve(&nodes, &mut names);
        let labelled = nodes.into_iter().filter(|node| node.label().is_some());
        let parts = labelled
            .map(|node| (printer.name(node, &mut names), node.clone()))
            .collect();
        (printer, parts)
    }

    /// Names each part that has a label, and each larger one that the terms use more than once, with a
    /// name that `names` and the automata that are read leave free. Later texts use those names.
    pub fn name_shared_parts(&mut self, terms: &[&Term], names: &mut UniqueNames) -> Vec<Let> {
        let known = self.named.keys().copied().collect();
        let nodes = Term::nodes_outside(terms.iter().copied(), known);
        self.reserve(&nodes, names);

        let mut lets = Vec::new();
        for (node, is_named) in with_whether_named(nodes, terms) {
            if is_named {
                let name = self.name(node, names);
                lets.push(Let {
                    name,
                    text: self.definition(node),
                });
            }
        }
        lets
    }

    /// Takes the names that a new one would hide.
    fn reserve(&self, nodes: &[&Term], names: &mut UniqueNames) {
        let owners = nodes
            .iter()
            .filter_map(|node| node.kind().slot())
            .map(Slot::owner);
        let given = self.named.values().map(String::as_str);
        for name in owners.chain(given).chain(["count"]) {
            names.reserve(name);
        }
    }

    fn name(&mut self, node: &Term, names: &mut UniqueNames) -> String {
        let name = match node.label() {
            Some(label) => names.claim(&bare(label)),
            None => {
                self.numbered += 1;
                names.claim(&format!("t{}", self.numbered))
            }
        };
        self.named.insert(node.id(), name.clone());
        name
    }

    /// The text that the name of a part stands for.
    pub fn definition(&self, term: &Term) -> String {
        self.spell(term.kind())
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

/// A label as a name that needs no quotes, such as `Gate_closed` for `Gate.closed`.
fn bare(label: &str) -> String {
    let name = label.replace('.', "_");
    if quote(&name) == name {
        return name;
    }
    let name = UniqueNames::default().identifier(label);
    if quote(&name) == name {
        name
    } else {
        name + "_"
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
