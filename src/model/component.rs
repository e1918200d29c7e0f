//! One automaton of a model, with what messages call it.

use super::identity::Identity;
use crate::automata::{Event, Part, joint_alphabet};
use crate::diagnostics::Span;
use crate::syntax::ast::Role;
use std::sync::Arc;

/// The declaration that a component belongs to. `plant Cell = A || B` owns two components, and is
/// one agent. Owners may share a name.
#[derive(Clone, Debug)]
pub struct Owner {
    pub id: Identity,
    pub name: Arc<str>,
}

impl Owner {
    pub fn new(name: &str) -> Self {
        Self {
            id: Identity::fresh(),
            name: name.into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Component {
    pub name: Arc<str>,
    pub owner: Owner,
    /// Where it was declared or made.
    pub span: Span,
    /// `None` for a computed automaton.
    pub role: Option<Role>,
    pub part: Part,
}

impl Component {
    /// A component that is its own owner, and has no role.
    pub fn new(name: &str, span: Span, part: Part) -> Self {
        Self {
            name: name.into(),
            owner: Owner::new(name),
            span,
            role: None,
            part,
        }
    }

    pub fn with_role(self, role: Option<Role>) -> Self {
        Self { role, ..self }
    }

    pub fn alphabet(&self) -> &[Event] {
        &self.part.alphabet
    }

    pub fn has_acceptance(&self) -> bool {
        !self.part.acceptance.is_trivial()
    }

    /// Whether both are one automaton, under whatever names.
    pub fn is_same(&self, other: &Self) -> bool {
        self.part.id() == other.part.id()
    }

    pub fn allows(&self, string: &[Event]) -> bool {
        self.part.after(string).is_some()
    }
}

pub fn parts(components: &[Component]) -> Vec<Part> {
    components
        .iter()
        .map(|component| component.part.clone())
        .collect()
}

/// The events of all of them, sorted.
pub fn alphabet(components: &[Component]) -> Vec<Event> {
    joint_alphabet(components.iter().map(|component| &component.part))
}
