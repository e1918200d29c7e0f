//! Registers that hold the state, and what each event asks of them and does to them.

use crate::automata::Event;
use crate::automata::PartId;
use crate::automata::StateId;
use crate::extended::TermId;
use crate::extended::{Arithmetic, Datum, Kind, Slot, Term, Type};
use foldhash::HashMap;
use indexmap::IndexMap;
use std::collections::BTreeSet;

/// The state of an automaton, or the value of a variable.
pub struct Register {
    pub slot: Slot,
    /// As the user wrote it.
    pub name: String,
    pub identifier: String,
    /// The place of its automaton among those that are followed.
    pub owner: usize,
    /// Where it starts, unless it is told otherwise.
    pub first: StateId,
    pub may_start_elsewhere: bool,
    /// An identifier for each state. Empty for a variable, and for states that are only numbered.
    pub states: Vec<String>,
}

/// A condition, and the component or controller that sets it.
pub struct Test {
    pub by: String,
    pub holds: Term,
}

pub enum Assigned {
    State(StateId),
    Value(Term),
}

/// The values are those of the state before the event.
pub struct Branch {
    pub when: Term,
    pub assignments: Vec<(Slot, Assigned)>,
}

/// What an event does to one automaton. Where no branch holds, it stays as it is.
pub struct Move {
    pub owner: usize,
    /// Whether it reads and writes only its own location.
    pub is_plain: bool,
    pub branches: Vec<Branch>,
}

#[derive(Default)]
pub struct Step {
    /// What the plant asks.
    pub possible: Vec<Test>,
    /// What the controllers ask, each with the place of its controller.
    pub allowed: Vec<(usize, Test)>,
    pub moves: Vec<Move>,
}

pub struct Machine {
    pub registers: IndexMap<PartId, Register>,
    /// For each event of the plant, in the order of their numbers.
    pub steps: IndexMap<Event, Step>,
    /// The first states that the plant has and the controllers were made for.
    pub may_start: Term,
    /// What holds in every state of the plant.
    pub always: Vec<Term>,
    /// An identifier for each string that a variable holds or a condition names.
    pub words: IndexMap<Datum, String>,
    /// The automaton and the event, where the plant may choose among several outcomes.
    pub choice: Option<(String, Event)>,
    /// Whether integers need 64 bits.
    pub is_wide: bool,
}

impl Step {
    pub fn is_possible(&self) -> Term {
        Term::all(self.possible.iter().map(|test| test.holds.clone()))
    }

    pub fn is_allowed(&self) -> Term {
        Term::all(self.allowed.iter().map(|(_, test)| test.holds.clone()))
    }

    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.possible
            .iter()
            .chain(self.allowed.iter().map(|(_, test)| test))
    }
}

impl Move {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.branches.iter().flat_map(Branch::terms)
    }
}

impl Branch {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let assigned = self.assignments.iter();
        let values = assigned.filter_map(|(_, value)| match value {
            Assigned::Value(term) => Some(term),
            Assigned::State(_) => None,
        });
        std::iter::once(&self.when).chain(values)
    }
}

impl Machine {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let tests = self
            .steps
            .values()
            .flat_map(Step::tests)
            .map(|test| &test.holds);
        let moves = self
            .steps
            .values()
            .flat_map(|step| &step.moves)
            .flat_map(Move::terms);
        tests
            .chain(moves)
            .chain([&self.may_start])
            .chain(&self.always)
    }

    /// The automata that have to be followed to evaluate these terms.
    pub fn needed_by<'t>(&'t self, terms: impl IntoIterator<Item = &'t Term>) -> BTreeSet<usize> {
        let mut needed = BTreeSet::new();
        let mut pending = Term::reads(terms);
        while let Some(slot) = pending.pop() {
            if let Some(register) = self.registers.get(&slot.id())
                && needed.insert(register.owner)
            {
                let moves = self.steps.values().flat_map(|step| &step.moves);
                pending.extend(Term::reads(
                    moves
                        .filter(|one| one.owner == register.owner)
                        .flat_map(Move::terms),
                ));
            }
        }
        needed
    }

    pub fn divides(&self) -> bool {
        let divides = |node: &&Term| {
            matches!(
                node.kind(),
                Kind::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder, ..)
            )
        };
        Term::nodes(self.terms()).iter().any(divides)
    }

    /// Whether some value, or some result on the way, may not fit 32 bits.
    pub(super) fn needs_wide_integers(&self) -> bool {
        let largest_of = |slot: &Slot| {
            slot.values()
                .map(|value| value.number().unsigned_abs())
                .max()
                .unwrap_or(0)
        };
        let mut largest: HashMap<TermId, u64> = HashMap::default();
        for node in Term::nodes(self.terms())
            .into_iter()
            .filter(|node| node.value_type() == Some(Type::Integer))
        {
            let bound = match node.kind() {
                Kind::Constant(value) => value.number().unsigned_abs(),
                Kind::Value(slot) => largest_of(slot),
                Kind::Arithmetic(Arithmetic::Multiply, left, right, _) => {
                    largest[&left.id()].saturating_mul(largest[&right.id()])
                }
                Kind::Arithmetic(_, left, right, _) => {
                    largest[&left.id()].saturating_add(largest[&right.id()])
                }
                kind => kind.operands().count() as u64,
            };
            largest.insert(node.id(), bound);
        }
        let of_variables = self
            .registers
            .values()
            .map(|register| largest_of(&register.slot));
        largest
            .into_values()
            .chain(of_variables)
            .any(|bound| bound > i32::MAX as u64)
    }
}
