//! An automaton as a value: a product that is not multiplied out until something needs its states.

use crate::automata::{Automaton, Event, Part, joint_alphabet};
use crate::diagnostics::Span;
use crate::symbolic::{Guard, System};
use crate::syntax::ast::Role;
use itertools::Itertools;
use num_bigint::BigUint;
use std::sync::{Arc, OnceLock};

/// One automaton of a product, with what messages call it.
#[derive(Clone, Debug)]
pub struct Factor {
    pub name: Arc<str>,
    /// The plant component that it is, or is a part of. Names may repeat, so the parts of one share the allocation.
    pub agent: Arc<str>,
    /// Where it was declared or made.
    pub span: Span,
    pub role: Option<Role>,
    pub part: Part,
}

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub name: Option<Arc<str>>,
    pub factors: Vec<Factor>,
    /// What the symbolic engine has added to the factors, each with its name.
    pub guards: Vec<(Arc<str>, Arc<Guard>)>,
    /// For a local controller, the events that it controls, and whose it is.
    pub controls: Vec<Event>,
    pub agent: Option<Arc<str>>,
    /// For a controller that is a guard, the names of the components that it watches.
    pub watched: Vec<Arc<str>>,
    pub(super) listed: OnceLock<Part>,
    /// States and transitions, where they were counted without being listed.
    pub(super) counted: OnceLock<(BigUint, BigUint)>,
}

impl Factor {
    pub fn new(name: &str, span: Span, part: Part) -> Self {
        Self {
            name: name.into(),
            agent: name.into(),
            span,
            role: None,
            part,
        }
    }

    pub fn alphabet(&self) -> &[Event] {
        &self.part.alphabet
    }

    pub fn has_acceptance(&self) -> bool {
        !self.part.acceptance.is_trivial()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.part.id() == other.part.id()
    }

    pub fn allows(&self, string: &[Event]) -> bool {
        self.part.after(string).is_some()
    }
}

pub fn parts(factors: &[Factor]) -> Vec<Part> {
    factors.iter().map(|factor| factor.part.clone()).collect()
}

pub fn alphabet(factors: &[Factor]) -> Vec<Event> {
    joint_alphabet(factors.iter().map(|factor| &factor.part))
}

impl Machine {
    pub fn product(factors: Vec<Factor>) -> Self {
        Self {
            factors,
            ..Self::default()
        }
    }

    pub fn of_all(machines: &[Arc<Machine>]) -> Self {
        let factors = machines
            .iter()
            .flat_map(|machine| machine.factors.iter().cloned())
            .collect();
        Self {
            guards: machines
                .iter()
                .flat_map(|machine| machine.guards.iter().cloned())
                .collect(),
            ..Self::product(factors)
        }
    }

    /// These factors, and the guards of another machine.
    pub fn with_guards(factors: Vec<Factor>, other: &Self) -> Self {
        Self {
            guards: other.guards.clone(),
            ..Self::product(factors)
        }
    }

    /// A product has no unreachable states, even if it has only one factor.
    pub fn reachable(mut self) -> Self {
        if let [only] = &mut self.factors[..]
            && self.guards.is_empty()
            && !only.part.reachable().is_full()
        {
            only.part = Part::new(only.part.restricted(|_| true));
        }
        self
    }

    pub fn system(&self) -> System {
        System {
            parts: parts(&self.factors),
            guards: self.guards.iter().map(|(_, guard)| guard.clone()).collect(),
        }
    }

    /// A result with no name yet; `text` is the expression that made it.
    pub fn anonymous(text: &str, span: Span, automaton: Automaton) -> Self {
        Self::product(vec![Factor::new(text, span, Part::new(automaton))])
    }

    pub fn single(factor: Factor) -> Self {
        Self {
            name: Some(factor.name.clone()),
            ..Self::product(vec![factor])
        }
    }

    pub fn guarding(name: &str, guard: Guard) -> Self {
        Self {
            name: Some(name.into()),
            guards: vec![(name.into(), Arc::new(guard))],
            ..Self::default()
        }
    }

    /// The same automaton under a name. A `role` makes it one component, whatever it was made of.
    pub fn named(&self, name: &str, span: Span, role: Option<Role>) -> Self {
        let mut named = Self {
            name: Some(name.into()),
            ..self.clone()
        };
        match &mut named.factors[..] {
            [only] if role.is_some() || self.name.is_none() => {
                *only = Factor {
                    role,
                    ..Factor::new(name, span, only.part.clone())
                }
            }
            factors if role.is_some() => {
                let agent: Arc<str> = name.into();
                factors
                    .iter_mut()
                    .for_each(|factor| (factor.agent, factor.role) = (agent.clone(), role))
            }
            _ => {}
        }
        named
    }

    pub fn title(&self) -> String {
        match (&self.name, self.factors.len() + self.guards.len()) {
            (Some(name), _) => name.to_string(),
            (None, 1..=4) => itertools::join(
                self.factors
                    .iter()
                    .map(|factor| &factor.name)
                    .chain(self.guards.iter().map(|(name, _)| name)),
                " || ",
            ),
            (None, count) => format!("a product of {count} automata"),
        }
    }

    /// The role that all of its factors have.
    pub fn role(&self) -> Option<Role> {
        self.factors
            .first()?
            .role
            .filter(|&role| self.factors.iter().all(|factor| factor.role == Some(role)))
    }

    pub fn alphabet(&self) -> Vec<Event> {
        let guarded = self.guards.iter().flat_map(|(_, guard)| guard.alphabet());
        alphabet(&self.factors)
            .into_iter()
            .chain(guarded)
            .sorted_unstable()
            .dedup()
            .collect()
    }

    /// The length of the longest prefix of `string` that is possible; `None` if not even the empty one is.
    pub fn possible_prefix(&self, string: &[Event]) -> Option<usize> {
        let guarded = self.guards.iter().fold(string.len(), |length, (_, guard)| {
            guard.possible_prefix(&string[..length])
        });
        self.factors.iter().try_fold(guarded, |length, factor| {
            let mut state = factor.part.initial?;
            Some(
                string[..length]
                    .iter()
                    .map_while(|&event| factor.part.follow(state, event).map(|next| state = next))
                    .count(),
            )
        })
    }

    pub fn allows(&self, string: &[Event]) -> bool {
        self.possible_prefix(string) == Some(string.len())
    }

    /// The names of the guards that refuse a string.
    pub fn refusing_guards(&self, string: &[Event]) -> impl Iterator<Item = &str> {
        self.guards
            .iter()
            .filter(|(_, guard)| guard.possible_prefix(string) < string.len())
            .map(|(name, _)| &**name)
    }

    /// States and transitions, where that needs no work.
    pub fn known_size(&self) -> Option<(BigUint, BigUint)> {
        self.at_hand()
            .map(|part| (part.len().into(), part.graph.edge_count().into()))
            .or_else(|| self.counted.get().cloned())
    }

    /// The automaton itself, where that needs no work.
    pub fn at_hand(&self) -> Option<&Part> {
        match &self.factors[..] {
            [only] if self.guards.is_empty() => Some(&only.part),
            _ => self.listed.get(),
        }
    }
}
