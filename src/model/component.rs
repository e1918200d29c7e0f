//! One automaton of a model, with what messages call it.

use crate::extended::Usage;
use crate::extended::Verdicts;
use std::sync::Arc;

use super::identity::Identity;
use crate::automata::{Event, Part, joint_alphabet};
use crate::diagnostics::Span;
use crate::extended::{Extended, Member, Open};
use crate::syntax::ast::Role;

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
    pub member: Member,
    /// Where it also moves on foreign events: what `member` was made from.
    pub open: Option<Arc<Open>>,
}

impl Component {
    /// A component that is its own owner, and has no role.
    pub fn new(name: &str, span: Span, member: impl Into<Member>) -> Self {
        Self {
            name: name.into(),
            owner: Owner::new(name),
            span,
            role: None,
            member: member.into(),
            open: None,
        }
    }

    /// Like `new`, for an automaton that moves on foreign events too.
    pub fn open(name: &str, span: Span, open: Open) -> Self {
        let alone = Self::new(name, span, open.completed(&[]));
        Self {
            open: Some(Arc::new(open)),
            ..alone
        }
    }

    /// Gives its variables and states its name, as conditions print it, unless they have one.
    pub fn name_slots(&self) {
        let open = self.open.iter().flat_map(|open| open.slots());
        for slot in self
            .member
            .as_extended()
            .into_iter()
            .flat_map(Extended::slots)
            .chain(open)
        {
            slot.clone().owned_by(&self.name);
        }
    }

    /// Has it hear the events of `context`, if it moves on foreign ones.
    pub fn complete(&mut self, context: &[Member]) {
        if let Some(open) = &self.open {
            let spontaneous = self.location().acceptance.spontaneous.clone();
            self.member = open.completed(context);
            self.name_slots();
            self.member = self.member.with_spontaneous(&spontaneous);
        }
    }

    /// Tells an automaton that moves on foreign events what it is for. It has to be completed again.
    pub fn use_as(&mut self, usage: Usage) {
        if let Some(open) = &mut self.open {
            Arc::make_mut(open).usage = usage;
        }
    }

    /// What finite strings tell of it, if it is a formula.
    pub fn verdicts(&self) -> Option<&Verdicts> {
        self.open.as_ref()?.verdicts.as_ref()
    }

    pub fn with_role(self, role: Option<Role>) -> Self {
        Self { role, ..self }
    }

    /// Its states, alphabet, marking and acceptance. Only a plain component has its edges there.
    pub fn location(&self) -> &Part {
        self.member.location()
    }

    pub fn alphabet(&self) -> &[Event] {
        self.member.alphabet()
    }

    pub fn has_acceptance(&self) -> bool {
        self.member.has_acceptance()
    }

    /// Whether both are one automaton, under whatever names.
    pub fn is_same(&self, other: &Self) -> bool {
        self.member.id() == other.member.id()
    }

    /// Whether it is plain, and cannot do the string. What one with conditions can do depends on
    /// the others.
    pub fn plainly_refuses(&self, string: &[Event]) -> bool {
        self.member
            .as_plain()
            .is_some_and(|part| part.after(string).is_none())
    }
}

pub fn members(components: &[Component]) -> Vec<Member> {
    components.iter().map(|one| one.member.clone()).collect()
}

/// Whether some of them has variables, conditions or several first states.
pub fn has_data(components: &[Component]) -> bool {
    components.iter().any(|one| one.member.as_plain().is_none())
}

/// The events of all of them, sorted.
pub fn alphabet(components: &[Component]) -> Vec<Event> {
    joint_alphabet(components.iter().map(Component::location))
}
