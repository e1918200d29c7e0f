//! A synchronous product that is not multiplied out until something needs its states.

use crate::extended::Usage;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use num_bigint::BigUint;

use super::component::{Component, Owner, alphabet, has_data, members};
use super::course::Course;
use super::identity::Identity;
use super::restriction::Restriction;
use crate::automata::{Automaton, Event, Halt, Part};
use crate::diagnostics::Span;
use crate::extended::Member;
use crate::symbolic::System;
use crate::syntax::ast::Role;

/// A product of more factors than this is called by their number.
const NAMED_FACTORS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub states: BigUint,
    pub transitions: BigUint,
}

impl Size {
    pub fn of(automaton: &Automaton) -> Self {
        Self {
            states: automaton.len().into(),
            transitions: automaton.graph.edge_count().into(),
        }
    }
}

/// Any automaton of a model is one of these, most often with a single factor. The factors never
/// change, so what has been found out about their product stays true.
#[derive(Clone, Debug)]
pub struct Composition {
    id: Identity,
    name: Option<Arc<str>>,
    components: Vec<Component>,
    restrictions: Vec<Restriction>,
    listed: OnceLock<Part>,
    counted: OnceLock<Size>,
}

impl Composition {
    pub fn new(components: Vec<Component>, restrictions: Vec<Restriction>) -> Self {
        Self {
            id: Identity::fresh(),
            name: None,
            components,
            restrictions,
            listed: OnceLock::new(),
            counted: OnceLock::new(),
        }
    }

    pub fn of(components: Vec<Component>) -> Self {
        Self::new(components, Vec::new())
    }

    /// One component, under its own name.
    pub fn single(component: Component) -> Self {
        let name = component.name.clone();
        Self::of(vec![component]).called(&name)
    }

    /// A result with no name yet; `text` is the expression that made it.
    pub fn anonymous(text: &str, span: Span, automaton: impl Into<Member>) -> Self {
        Self::of(vec![Component::new(text, span, automaton)])
    }

    /// The product as it is beside `context`. `None` if that changes nothing.
    pub fn completed(&self, context: &[Component]) -> Option<Self> {
        self.components.iter().find(|one| one.open.is_some())?;
        let context = [members(context), members(&self.components)].concat();
        let mut components = self.components.clone();
        for component in &mut components {
            component.complete(&context);
        }
        Some(Self {
            name: self.name.clone(),
            ..Self::new(components, self.restrictions.clone())
        })
    }

    /// The product in which formulas block nothing, beside `context`. `None` if it has no formula.
    pub fn assumed(&self, context: &[Component]) -> Option<Self> {
        self.components.iter().find_map(Component::verdicts)?;
        let mut assumed = self.clone();
        assumed
            .components
            .iter_mut()
            .for_each(|component| component.use_as(Usage::Assumption));
        assumed.completed(context)
    }

    pub fn product<'a>(factors: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut product = Self::of(Vec::new());
        for factor in factors {
            product.components.extend_from_slice(&factor.components);
            product.restrictions.extend_from_slice(&factor.restrictions);
        }
        product.completed(&[]).unwrap_or(product)
    }

    /// The product under a name. Its factors keep theirs.
    pub fn called(self, name: &str) -> Self {
        Self {
            id: Identity::fresh(),
            name: Some(name.into()),
            ..self
        }
    }

    /// The product as a declaration makes it. A lone component takes the name too, unless it is
    /// only being given a second one. A `role` makes all components one agent.
    pub fn declared(&self, name: &str, span: Span, role: Option<Role>) -> Self {
        let mut declared = self.clone().called(name);
        match &mut declared.components[..] {
            [only] if role.is_some() || self.name.is_none() => {
                let renamed = Component::new(name, span, only.member.clone()).with_role(role);
                *only = Component {
                    open: only.open.take(),
                    ..renamed
                };
                only.name_slots();
            }
            several if role.is_some() => {
                let owner = Owner::new(name);
                for component in several {
                    component.owner = owner.clone();
                    component.role = role;
                }
            }
            _ => {}
        }
        declared
    }

    /// The product as if it had never been given a name.
    pub fn unnamed(&self) -> Self {
        Self {
            id: Identity::fresh(),
            name: None,
            ..self.clone()
        }
    }

    /// A product has no unreachable states, even if it has only one factor.
    pub fn reachable(self) -> Self {
        if let [only] = &self.components[..]
            && self.restrictions.is_empty()
            && let Some(part) = only.member.as_plain()
            && !part.reachable().is_full()
        {
            self.remember_list(Part::new(part.restricted(|_| true)));
        }
        self
    }

    pub fn id(&self) -> Identity {
        self.id
    }

    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub fn components(&self) -> &[Component] {
        &self.components
    }

    pub fn restrictions(&self) -> &[Restriction] {
        &self.restrictions
    }

    pub fn factor_count(&self) -> usize {
        self.components.len() + self.restrictions.len()
    }

    /// Its name, or else something to call it by.
    pub fn title(&self) -> String {
        if let Some(name) = self.name() {
            return name.into();
        }
        if !(1..=NAMED_FACTORS).contains(&self.factor_count()) {
            return format!("a product of {} automata", self.factor_count());
        }
        let components = self.components.iter().map(|component| &*component.name);
        let restrictions = self.restrictions.iter().map(Restriction::name);
        components.chain(restrictions).join(" || ")
    }

    /// The role that all of its components have.
    pub fn role(&self) -> Option<Role> {
        let roles = self.components.iter().map(|component| component.role);
        roles.dedup().exactly_one().ok()?
    }

    /// Sorted.
    pub fn alphabet(&self) -> Vec<Event> {
        let mut events = alphabet(&self.components);
        for restriction in &self.restrictions {
            events.extend(restriction.guard.alphabet());
        }
        events.sort_unstable();
        events.dedup();
        events
    }

    /// The factors without their names, as the engines take them.
    pub fn system(&self) -> System {
        let guards = self.restrictions.iter().map(|one| one.guard.clone());
        System {
            guards: guards.collect(),
            members: members(&self.components),
        }
    }

    pub fn has_data(&self) -> bool {
        has_data(&self.components)
    }

    /// Fails if a component reads one that is not among them.
    pub fn course(&self) -> Result<Course, Halt> {
        Course::new(&self.components, self.components.len(), &self.restrictions)
    }

    /// Fails where `possible_prefix` cannot be relied on for this string.
    pub fn check_following(&self, string: &[Event]) -> Result<(), Halt> {
        if self.has_data() {
            self.course()?.surely_after(string)?;
        }
        Ok(())
    }

    /// The length of the longest prefix of `string` that is possible; `None` if not even the
    /// empty one is.
    pub fn possible_prefix(&self, string: &[Event]) -> Option<usize> {
        if self.has_data() {
            let reached = self.course().and_then(|course| course.after(string)).ok()?;
            return (!reached.positions.is_empty()).then_some(reached.length);
        }
        let mut length = string.len();
        for restriction in &self.restrictions {
            length = restriction.guard.possible_prefix(&string[..length]);
        }
        for component in &self.components {
            length = possible_prefix(component.location(), &string[..length])?;
        }
        Some(length)
    }

    pub fn allows(&self, string: &[Event]) -> bool {
        self.possible_prefix(string) == Some(string.len())
    }

    /// Assumes plain components.
    pub fn refusing_restrictions(&self, string: &[Event]) -> impl Iterator<Item = &Restriction> {
        let refuses = |one: &&Restriction| one.guard.possible_prefix(string) < string.len();
        self.restrictions.iter().filter(refuses)
    }

    /// The automaton itself, where that needs no work.
    pub fn at_hand(&self) -> Option<&Part> {
        self.listed.get().or(match &self.components[..] {
            [only] if self.restrictions.is_empty() => only.member.as_plain(),
            _ => None,
        })
    }

    /// The size, where that needs no work.
    pub fn known_size(&self) -> Option<Size> {
        match self.at_hand() {
            Some(part) => Some(Size::of(part)),
            None => self.counted.get().cloned(),
        }
    }

    pub fn remember_list(&self, listed: Part) -> Part {
        self.listed.get_or_init(|| listed).clone()
    }

    pub fn remember_size(&self, size: Size) -> Size {
        self.counted.get_or_init(|| size).clone()
    }
}

fn possible_prefix(automaton: &Automaton, string: &[Event]) -> Option<usize> {
    let mut state = automaton.initial?;
    for (length, &event) in string.iter().enumerate() {
        match automaton.follow(state, event) {
            Some(next) => state = next,
            None => return Some(length),
        }
    }
    Some(string.len())
}
