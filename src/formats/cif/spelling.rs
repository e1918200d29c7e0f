//! Names and terms as CIF writes them.

use super::lexer::is_reserved;
use crate::automata::PartId;
use crate::extended::Type;
use crate::extended::{Arithmetic, Comparison, Datum, Kind, Slot, Term, TermId};
use crate::formats::aliases::{self, Aliases};
use crate::formats::rounding::{rounded_down, rounds_differently};
use crate::formats::written::{Named, owners};
use foldhash::HashMap;
use itertools::Itertools;

pub struct Spelling {
    pub aliases: Aliases,
    /// The name of each automaton that is written, by the ids of its slots.
    owners: HashMap<PartId, String>,
    /// The parts that an `alg` variable stands for.
    shared: HashMap<TermId, String>,
    /// The automaton that is being written. CIF warns of its name before one of its own members.
    pub inside: Option<String>,
}

#[derive(Default)]
struct Sum {
    added: Vec<String>,
    subtracted: Vec<String>,
}

fn is_identifier(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

impl Spelling {
    pub fn new(automata: &[Named]) -> Self {
        Self {
            aliases: Aliases::new(is_identifier),
            owners: owners(automata),
            shared: HashMap::default(),
            inside: None,
        }
    }

    pub fn name(&mut self, kind: aliases::Kind, name: &str) -> String {
        escaped(self.aliases.of(kind, name))
    }

    pub fn member(&mut self, name: &str) -> String {
        self.name(aliases::Kind::State, name)
    }

    pub fn value(&mut self, value: &Datum) -> String {
        match value {
            Datum::Text(text) => self.name(aliases::Kind::Other, text),
            _ => value.to_string(),
        }
    }

    fn member_of(&mut self, slot: &Slot, member: &str) -> String {
        let owner = self
            .owners
            .get(&slot.id())
            .map_or(slot.owner(), String::as_str)
            .to_owned();
        if self.inside.as_ref() == Some(&owner) {
            return self.member(member);
        }
        format!(
            "{}.{}",
            self.name(aliases::Kind::Automaton, &owner),
            self.member(member)
        )
    }

    /// An `alg` declaration for each larger part that the terms use more than once.
    pub fn share(&mut self, terms: &[&Term]) -> String {
        let mut text = String::new();
        for (node, _) in Term::parts_to_name(terms)
            .into_iter()
            .filter(|&(_, is_named)| is_named)
        {
            let numbered = || format!("part{}", self.shared.len() + 1);
            let wanted = node.label().map_or_else(numbered, str::to_owned);
            let name = escaped(self.aliases.fresh(&wanted));
            let kind = if node.value_type() == Some(Type::Truth) {
                "bool"
            } else {
                "int"
            };
            text += &format!("alg {kind} {name} = {};\n", self.term(node));
            self.shared.insert(node.id(), name);
        }
        text
    }

    pub fn term(&mut self, term: &Term) -> String {
        if let Some(name) = self.shared.get(&term.id()) {
            return name.clone();
        }
        match term.kind() {
            Kind::Constant(value) => self.value(value),
            Kind::In(slot, state) => self.member_of(slot, &slot.part().state_name(*state)),
            Kind::Value(slot) => self.member_of(slot, slot.variable_name().unwrap_or_default()),
            Kind::Promised(promise) => promise.text.to_string(),
            Kind::Not(inner) => format!("not {}", self.operand(inner)),
            Kind::All(all) => all.iter().map(|one| self.joined_operand(one)).join(" and "),
            Kind::Any(all) => all.iter().map(|one| self.joined_operand(one)).join(" or "),
            Kind::Count(all) if all.is_empty() => "0".into(),
            Kind::Count(all) => all
                .iter()
                .map(|one| format!("if {}: 1 else 0 end", self.term(one)))
                .join(" + "),
            Kind::Compare(comparison, left, right) => {
                let symbol = if *comparison == Comparison::Equal {
                    "="
                } else {
                    comparison.symbol()
                };
                let [left, right] = self.sides(left, right);
                format!("{left} {symbol} {right}")
            }
            Kind::Arithmetic(operation, left, right, _) => {
                let left = self.operand(left);
                let right = self.operand(right);
                if !rounds_differently(term) {
                    return format!("{left} {} {right}", symbol(*operation));
                }
                rounded_down(*operation, &left, &right, |left, operation, right| {
                    format!("({left} {} {right})", symbol(operation))
                })
            }
        }
    }

    /// The sides of a comparison. CIF's synthesis cannot subtract there, so what one side would
    /// subtract the other one adds.
    fn sides(&mut self, left: &Term, right: &Term) -> [String; 2] {
        let mut ones = Sum::default();
        let mut others = Sum::default();
        self.collect(left, &mut ones.added, &mut ones.subtracted);
        self.collect(right, &mut others.added, &mut others.subtracted);
        ones.added.extend(others.subtracted);
        others.added.extend(ones.subtracted);
        [ones.added, others.added].map(|mut added| {
            added.retain(|addend| addend != "0");
            if added.is_empty() {
                "0".into()
            } else {
                added.join(" + ")
            }
        })
    }

    fn collect(&mut self, term: &Term, added: &mut Vec<String>, subtracted: &mut Vec<String>) {
        match term.kind() {
            _ if self.shared.contains_key(&term.id()) => added.push(self.term(term)),
            Kind::Arithmetic(Arithmetic::Add, one, other, _) => {
                self.collect(one, added, subtracted);
                self.collect(other, added, subtracted);
            }
            Kind::Arithmetic(Arithmetic::Subtract, one, other, _) => {
                self.collect(one, added, subtracted);
                self.collect(other, subtracted, added);
            }
            _ => added.push(self.operand(term)),
        }
    }

    pub fn operand(&mut self, term: &Term) -> String {
        let text = self.term(term);
        if text.contains(' ') {
            format!("({text})")
        } else {
            text
        }
    }

    fn joined_operand(&mut self, term: &Term) -> String {
        match term.kind() {
            Kind::Not(_) | Kind::Compare(..) => self.term(term),
            _ => self.operand(term),
        }
    }
}

fn escaped(name: String) -> String {
    if is_reserved(&name) {
        format!("${name}")
    } else {
        name
    }
}

fn symbol(operation: Arithmetic) -> &'static str {
    match operation {
        Arithmetic::Divide => "div",
        Arithmetic::Remainder => "mod",
        _ => operation.symbol(),
    }
}
