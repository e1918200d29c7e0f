//! Tests and moves as statements of C or of Structured Text.
//!
//! A part that is shared or long is worked out first, into a temporary. So no operator may fail,
//! and a division by zero gives zero. Synthesis has shown that no such result is ever used.

use super::parts::Branch;
use super::parts::{Assigned, Machine, Move, Register};
use crate::automata::StateId;
use crate::extended::{Arithmetic, Comparison, Datum, Kind, Slot, Term, TermId, Type};
use foldhash::HashMap;
use indexmap::IndexMap;
use itertools::Itertools;

/// A part of more nodes than this gets a temporary.
const LONGEST_INLINE: u32 = 40;
const LINE_WIDTH: usize = 90;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language<'a> {
    /// With the prefix of all names.
    C(&'a str),
    St,
}

/// Writes the body of one function, and notes the local variables that it needs.
pub struct Coder<'a> {
    machine: &'a Machine,
    language: Language<'a>,
    pub locals: IndexMap<String, Type>,
    temporaries: HashMap<TermId, String>,
}

pub fn indented(lines: Vec<String>) -> Vec<String> {
    lines
        .into_iter()
        .map(|line| format!("    {line}"))
        .collect()
}

impl Register {
    pub fn kind(&self) -> Type {
        if self.slot.variable_name().is_some() {
            self.slot.kind()
        } else {
            Type::Integer
        }
    }

    /// Its name as a field, or as an output.
    pub fn field(&self, language: Language) -> String {
        let word = match (language, self.slot.variable_name()) {
            (Language::C(_), None) => "state",
            (Language::C(_), Some(_)) => "value",
            (Language::St, None) => "State",
            (Language::St, Some(_)) => "Value",
        };
        format!("{word}_{}", self.identifier)
    }
}

impl<'a> Coder<'a> {
    pub fn new(machine: &'a Machine, language: Language<'a>) -> Self {
        Self {
            machine,
            language,
            locals: IndexMap::new(),
            temporaries: HashMap::default(),
        }
    }

    fn either<T>(&self, c: T, st: T) -> T {
        if self.language == Language::St { st } else { c }
    }

    /// The constant for a state or a string.
    pub fn constant(&self, identifier: &str) -> String {
        match self.language {
            Language::C(prefix) => format!("{}_IS_{identifier}", prefix.to_uppercase()),
            Language::St => format!("Is_{identifier}"),
        }
    }

    /// The name and the number of each constant that these registers need.
    pub fn constants(&self, registers: &[&Register]) -> Vec<(String, usize)> {
        let states = registers
            .iter()
            .flat_map(|register| register.states.iter().zip(0..));
        let all = states.chain(self.machine.words.values().zip(0..));
        all.map(|(identifier, number)| (self.constant(identifier), number))
            .collect()
    }

    pub fn place(&self, register: &Register) -> String {
        self.either("self->", "").to_owned() + &register.field(self.language)
    }

    /// What a register holds in a state of its slot.
    pub fn state(&self, register: &Register, state: StateId) -> String {
        match register.states.get(state as usize) {
            Some(identifier) => self.constant(identifier),
            None => self.value(&register.slot.value(state)),
        }
    }

    fn value(&self, value: &Datum) -> String {
        match value {
            Datum::Truth(truth) => self.either(truth.to_string(), truth.to_string().to_uppercase()),
            Datum::Integer(integer) => integer.to_string(),
            Datum::Text(_) => self.constant(&self.machine.words[value]),
        }
    }

    pub fn assignment(&self, target: &str, value: &str) -> Vec<String> {
        wrapped(&format!("{target} {} {value};", self.either("=", ":=")))
    }

    /// The first branch whose condition holds. One with no condition stands last, for `else`.
    pub fn branching(&self, branches: Vec<(Option<String>, Vec<String>)>) -> Vec<String> {
        let mut lines = Vec::new();
        for (place, (condition, body)) in branches.into_iter().enumerate() {
            lines.extend(wrapped(&match (place, condition) {
                (0, None) => return body,
                (0, Some(test)) => {
                    self.either(format!("if ({test}) {{"), format!("IF {test} THEN"))
                }
                (_, Some(test)) => self.either(
                    format!("}} else if ({test}) {{"),
                    format!("ELSIF {test} THEN"),
                ),
                (_, None) => self.either("} else {", "ELSE").into(),
            }));
            lines.extend(indented(body));
        }
        if !lines.is_empty() {
            lines.push(self.either("}", "END_IF;").into());
        }
        lines
    }

    /// The statements that have to run before `expression` is used on these terms.
    pub fn prepare(&mut self, terms: &[&Term]) -> Vec<String> {
        self.temporaries.clear();

        let mut lines = Vec::new();
        for (node, is_shared) in Term::parts_to_name(terms) {
            if is_shared || node.size() > LONGEST_INLINE {
                let kind = node.value_type().unwrap_or(Type::Truth);
                let word = if kind == Type::Truth {
                    self.either("part", "Part")
                } else {
                    self.either("number", "Number")
                };
                let name = format!("{word}{}", self.temporaries.len() + 1);
                lines.extend(self.assignment(&name, &self.expression(node)));
                self.locals.insert(name.clone(), kind);
                self.temporaries.insert(node.id(), name);
            }
        }
        lines
    }

    pub fn expression(&self, term: &Term) -> String {
        if let Some(name) = self.temporaries.get(&term.id()) {
            return name.clone();
        }
        let joined =
            |all: &[Term], operator| all.iter().map(|one| self.operand(one)).join(operator);
        match term.kind() {
            Kind::Constant(value) => self.value(value),
            Kind::Promised(_) => self.value(&Datum::Truth(false)),
            Kind::Value(slot) => self.place(&self.machine.registers[&slot.id()]),
            Kind::In(slot, state) => self.is_in(slot, *state),
            Kind::Not(inner) => format!("{}{}", self.either("!", "NOT "), self.operand(inner)),
            Kind::All(all) => joined(all, self.either(" && ", " AND ")),
            Kind::Any(all) => joined(all, self.either(" || ", " OR ")),
            Kind::Count(all) if all.is_empty() => "0".into(),
            Kind::Count(all) => all.iter().map(|one| self.counted(one)).join(" + "),
            Kind::Compare(comparison, left, right) => format!(
                "{} {} {}",
                self.operand(left),
                self.comparison(*comparison),
                self.operand(right)
            ),
            Kind::Arithmetic(operation, left, right, _) => {
                self.arithmetic(*operation, &self.operand(left), &self.operand(right))
            }
        }
    }

    pub fn operand(&self, term: &Term) -> String {
        let text = self.expression(term);
        if text.contains([' ', '!']) || text.starts_with('-') {
            format!("({text})")
        } else {
            text
        }
    }

    fn is_in(&self, slot: &Slot, state: StateId) -> String {
        match self.machine.registers.get(&slot.id()) {
            Some(register) => format!(
                "{} {} {}",
                self.place(register),
                self.comparison(Comparison::Equal),
                self.state(register, state)
            ),
            None => self.value(&Datum::Truth(true)),
        }
    }

    fn comparison(&self, comparison: Comparison) -> &'static str {
        match comparison {
            Comparison::Equal => self.either("==", "="),
            Comparison::Unequal => self.either("!=", "<>"),
            _ => comparison.symbol(),
        }
    }

    fn counted(&self, condition: &Term) -> String {
        let text = self.expression(condition);
        self.either(
            format!("({text} ? 1 : 0)"),
            format!("BOOL_TO_{}({text})", self.integer_type()),
        )
    }

    fn arithmetic(&self, operation: Arithmetic, left: &str, right: &str) -> String {
        let function = match (self.language, operation) {
            (Language::C(prefix), Arithmetic::Divide) => format!("{prefix}_floor_div"),
            (Language::C(prefix), Arithmetic::Remainder) => format!("{prefix}_floor_mod"),
            (Language::St, Arithmetic::Divide) => "FloorDiv".into(),
            (Language::St, Arithmetic::Remainder) => "FloorMod".into(),
            _ => return format!("{left} {} {right}", operation.symbol()),
        };
        format!("{function}({left}, {right})")
    }

    pub fn integer_type(&self) -> &'static str {
        if self.machine.is_wide {
            self.either("int_least64_t", "LINT")
        } else {
            self.either("int_least32_t", "DINT")
        }
    }

    pub fn type_name(&self, kind: Type) -> &'static str {
        if kind == Type::Truth {
            self.either("bool", "BOOL")
        } else {
            self.integer_type()
        }
    }

    /// Automata with conditions go first, into copies, since all read the state before the event.
    pub fn moves(&mut self, moves: &[&Move]) -> Vec<String> {
        let (plain, guarded): (Vec<&Move>, Vec<&Move>) = moves.iter().partition(|one| one.is_plain);
        let assigned = guarded
            .iter()
            .flat_map(|one| &one.branches)
            .flat_map(|branch| &branch.assignments);
        let copied = assigned
            .map(|(slot, _)| slot.id())
            .unique()
            .map(|id| &self.machine.registers[&id])
            .collect_vec();

        let branches = moves
            .iter()
            .flat_map(|one| &one.branches)
            .filter(|branch| !branch.assignments.is_empty());
        let mut lines = self.prepare(&branches.flat_map(Branch::terms).collect_vec());
        for register in &copied {
            self.locals.insert(self.copy(register), register.kind());
            lines.extend(self.assignment(&self.copy(register), &self.place(register)));
        }
        for one in guarded.into_iter().chain(plain) {
            lines.extend(self.one_move(one));
        }
        for register in copied {
            lines.extend(self.assignment(&self.place(register), &self.copy(register)));
        }
        lines
    }

    fn copy(&self, register: &Register) -> String {
        format!("{}_{}", self.either("next", "Next"), register.identifier)
    }

    fn one_move(&self, one: &Move) -> Vec<String> {
        let mut branches = Vec::new();
        for branch in one
            .branches
            .iter()
            .filter(|branch| !branch.assignments.is_empty())
        {
            let mut body = Vec::new();
            for (slot, assigned) in &branch.assignments {
                let register = &self.machine.registers[&slot.id()];
                let target = if one.is_plain {
                    self.place(register)
                } else {
                    self.copy(register)
                };
                let value = match assigned {
                    Assigned::State(state) => self.state(register, *state),
                    Assigned::Value(term) => self.expression(term),
                };
                body.extend(self.assignment(&target, &value));
            }
            branches.push((
                (!branch.when.is_true()).then(|| self.expression(&branch.when)),
                body,
            ));
        }
        self.branching(branches)
    }
}

/// A statement has no strings or comments, so it may be broken at any space.
fn wrapped(statement: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in statement.split(' ') {
        match lines.last_mut() {
            None => lines.push(word.into()),
            Some(line)
                if line.len() < LINE_WIDTH || !["&&", "||", "AND", "OR", "+"].contains(&word) =>
            {
                *line += &format!(" {word}")
            }
            Some(_) => lines.push(format!("        {word}")),
        }
    }
    lines
}
