//! The places of a state: the location of an automaton, or a variable.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::datum::{Datum, Type};
use crate::automata::{Automaton, Graph, Numbering, Part, PartId, StateId, StateNames};
use crate::names::quote;

/// One place of a state tuple. What it can hold are the states of its `part`, whose id is its own.
#[derive(Clone, Debug)]
pub struct Slot(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    part: Part,
    /// The automaton that it belongs to. A template's instance is named after its body is built.
    owner: OnceLock<Arc<str>>,
    domain: Option<Domain>,
}

/// What a variable has beyond a location. The state `k` of its part stands for the `k`th value.
#[derive(Debug)]
struct Domain {
    name: Arc<str>,
    values: Numbering<Datum>,
}

impl Slot {
    pub fn location(part: Part) -> Self {
        Self::new(part, None)
    }

    /// The values are of one type, and there is at least one. A repeated value counts once.
    pub fn variable(name: &str, values: impl IntoIterator<Item = Datum>) -> Self {
        let mut numbered = Numbering::default();
        let mut names = Numbering::default();
        for value in values {
            names.number(value.to_string());
            numbered.number(value);
        }

        let graph = Graph::from_edges(numbered.len(), Vec::new());
        let part = Part::new(Automaton {
            names: StateNames::Given(Arc::new(names)),
            ..Automaton::plain(Vec::new(), graph)
        });
        let domain = Domain {
            name: name.into(),
            values: numbered,
        };
        Self::new(part, Some(domain))
    }

    fn new(part: Part, domain: Option<Domain>) -> Self {
        Self(Arc::new(Shared {
            part,
            owner: OnceLock::new(),
            domain,
        }))
    }

    /// Names the automaton that the slot belongs to. The first name stays.
    pub fn owned_by(self, owner: &str) -> Self {
        self.0.owner.get_or_init(|| owner.into());
        self
    }

    pub fn id(&self) -> PartId {
        self.0.part.id()
    }

    pub fn part(&self) -> &Part {
        &self.0.part
    }

    /// How many states or values it can hold.
    pub fn size(&self) -> usize {
        self.0.part.len()
    }

    pub fn owner(&self) -> &str {
        self.0.owner.get().map_or("?", |owner| owner)
    }

    /// The name of a variable inside its automaton. A location has none.
    pub fn variable_name(&self) -> Option<&str> {
        self.0.domain.as_ref().map(|domain| &*domain.name)
    }

    /// The values of a variable, in the order of its states.
    pub fn values(&self) -> impl Iterator<Item = &Datum> + Clone {
        self.0.domain.iter().flat_map(|domain| domain.values.iter())
    }

    /// What the slot holds in `state`. That of a location is the state's number.
    pub fn value(&self, state: StateId) -> Datum {
        let domain = self.0.domain.as_ref();
        let value = domain.and_then(|domain| domain.values.get(state as usize));
        value.map_or(Datum::Integer(state.into()), Datum::clone)
    }

    /// The state in which a variable holds `value`, if it can.
    pub fn state_of(&self, value: &Datum) -> Option<StateId> {
        self.0.domain.as_ref()?.values.find(value)
    }

    pub fn kind(&self) -> Type {
        self.value(0).kind()
    }

    /// The first and the last value, if a variable has just the integers from one to the other.
    pub fn range(&self) -> Option<(i64, i64)> {
        let first = self.value(0).number();
        let is_next = |(offset, value): (i64, &Datum)| {
            first.checked_add(offset).map(Datum::Integer).as_ref() == Some(value)
        };
        (0..)
            .zip(self.values())
            .all(is_next)
            .then(|| (first, self.value(self.size() as StateId - 1).number()))
    }

    /// The least and the greatest value of a variable, as numbers. It may lack some between them.
    pub fn bounds(&self) -> (i64, i64) {
        self.values()
            .map(Datum::number)
            .minmax()
            .into_option()
            .unwrap_or_default()
    }

    /// The values of a variable, as source text.
    pub fn described_values(&self) -> String {
        match self.range() {
            Some((first, last)) => format!("{first}..{last}"),
            None => format!("[{}]", self.values().join(", ")),
        }
    }

    /// `Tank.level` for a variable and `Tank` for a location, as source text.
    pub fn full_name(&self) -> String {
        let owner = quote(self.owner());
        match self.variable_name() {
            Some(name) => format!("{owner}.{}", quote(name)),
            None => owner,
        }
    }
}

impl PartialEq for Slot {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Slot {}

impl Hash for Slot {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id().hash(hasher);
    }
}
