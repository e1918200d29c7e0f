//! An automaton as a value: a product that is not multiplied out until something needs its states.

use crate::automata::{Automaton, Event, Part, joint_alphabet};
use crate::diagnostics::Span;
use crate::syntax::ast::Role;
use std::sync::{Arc, OnceLock};

/// One automaton of a product, with what messages call it.
#[derive(Clone, Debug)]
pub struct Factor {
    pub name: Arc<str>,
    /// The plant component that it is, or is a part of.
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
    /// For a local controller, the events that it controls.
    pub controls: Vec<Event>,
    pub(super) listed: OnceLock<Part>,
}

impl Factor {
    pub fn new(name: &str, span: Span, part: Part) -> Self {
        Self { name: name.into(), agent: name.into(), span, role: None, part }
    }

    pub fn alphabet(&self) -> &[Event] {
        &self.part.alphabet
    }

    pub fn has_acceptance(&self) -> bool {
        !self.part.acceptance.is_trivial()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.part, &other.part)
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
        Self { factors, ..Self::default() }
    }

    /// A result with no name yet; `text` is the expression that made it.
    pub fn anonymous(text: &str, span: Span, automaton: Automaton) -> Self {
        Self::product(vec![Factor::new(text, span, Arc::new(automaton))])
    }

    pub fn single(factor: Factor) -> Self {
        Self { name: Some(factor.name.clone()), ..Self::product(vec![factor]) }
    }

    /// The same automaton under a name. A `role` makes it one component, whatever it was made of.
    pub fn named(&self, name: &str, span: Span, role: Option<Role>) -> Self {
        let mut named = Self { name: Some(name.into()), ..self.clone() };
        match &mut named.factors[..] {
            [only] if role.is_some() || self.name.is_none() => *only = Factor { role, ..Factor::new(name, span, only.part.clone()) },
            factors if role.is_some() => factors.iter_mut().for_each(|factor| (factor.agent, factor.role) = (name.into(), role)),
            _ => {}
        }
        named
    }

    pub fn title(&self) -> String {
        match (&self.name, self.factors.len()) {
            (Some(name), _) => name.to_string(),
            (None, 1..=4) => itertools::join(self.factors.iter().map(|factor| &factor.name), " || "),
            (None, count) => format!("a product of {count} automata"),
        }
    }

    /// The role that all of its factors have.
    pub fn role(&self) -> Option<Role> {
        self.factors.first()?.role.filter(|&role| self.factors.iter().all(|factor| factor.role == Some(role)))
    }

    pub fn alphabet(&self) -> Vec<Event> {
        alphabet(&self.factors)
    }

    /// The length of the longest prefix of `string` that is possible; `None` if not even the empty one is.
    pub fn possible_prefix(&self, string: &[Event]) -> Option<usize> {
        self.factors.iter().try_fold(string.len(), |length, factor| {
            let mut state = factor.part.initial?;
            Some(string[..length].iter().map_while(|&event| factor.part.follow(state, event).map(|next| state = next)).count())
        })
    }

    /// The automaton itself, where that needs no work.
    pub fn at_hand(&self) -> Option<&Part> {
        match &self.factors[..] {
            [only] => Some(&only.part),
            _ => self.listed.get(),
        }
    }
}
