//! A local controller.

use super::component::{Component, Owner};
use super::composition::Composition;
use super::restriction::Restriction;
use crate::automata::{Event, Part};
use crate::diagnostics::Span;
use crate::extended::{Extended, Rule, Term};
use crate::localization::Stage;
use crate::symbolic::Guard;
use crate::syntax::ast::Role;
use std::sync::Arc;

/// How a controller decides.
#[derive(Clone, Debug)]
pub enum Form {
    Automaton {
        automaton: Part,
        /// No automaton for this duty and this supervisor has fewer states.
        lower_bound: usize,
    },
    /// A decision diagram over the states of other components.
    Guard {
        guard: Arc<Guard>,
        /// The name of each automaton that the guard watches.
        watched: Vec<Arc<str>>,
    },
    Conditions(Conditions),
}

/// Conditions on the plant's states and variables, and on those of observers.
#[derive(Clone, Debug)]
pub struct Conditions {
    /// Each event is allowed where its condition holds.
    pub allowed: Vec<(Event, Term)>,
    pub marked: Term,
    /// Those that it reads, directly or by way of each other.
    pub observers: Vec<Component>,
}

impl Conditions {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.allowed
            .iter()
            .map(|(_, term)| term)
            .chain([&self.marked])
    }

    fn behaviour(&self, name: &str, span: Span) -> Composition {
        let mut rules = Extended::of_needs(name, self.allowed.iter().cloned());
        if !self.marked.is_true() {
            rules.marked_when.push(Rule {
                condition: self.marked.clone(),
                span: None,
            });
        }
        let own = Component::new(name, span, rules);
        Composition::of([&[own], &self.observers[..]].concat()).called(name)
    }
}

/// What one agent does about some of its events in one stage. It blocks no other event.
#[derive(Clone, Debug)]
pub struct Controller {
    /// The name of its agent, which is unique within a localization.
    pub agent: Arc<str>,
    pub stage: Stage,
    pub controls: Vec<Event>,
    form: Form,
    behaviour: Composition,
}

impl Controller {
    pub fn new(
        name: &str,
        span: Span,
        agent: Arc<str>,
        stage: Stage,
        controls: Vec<Event>,
        form: Form,
    ) -> Self {
        let behaviour = match &form {
            Form::Automaton { automaton, .. } => {
                Composition::single(Component::new(name, span, automaton.clone()))
            }
            Form::Conditions(conditions) => conditions.behaviour(name, span),
            Form::Guard { guard, .. } => {
                let restriction = Restriction {
                    owner: Owner::new(name),
                    guard: guard.clone(),
                };
                Composition::new(Vec::new(), vec![restriction]).called(name)
            }
        };
        Self {
            agent,
            stage,
            controls,
            form,
            behaviour,
        }
    }

    /// The same controller, as a declaration makes it.
    pub fn declared(&self, name: &str, span: Span, role: Option<Role>) -> Self {
        Self {
            behaviour: self.behaviour.declared(name, span, role),
            ..self.clone()
        }
    }

    pub fn name(&self) -> String {
        self.behaviour.title()
    }

    pub fn form(&self) -> &Form {
        &self.form
    }

    /// The controller as a factor of products.
    pub fn behaviour(&self) -> &Composition {
        &self.behaviour
    }

    pub fn automaton(&self) -> Option<&Part> {
        match &self.form {
            Form::Automaton { automaton, .. } => Some(automaton),
            _ => None,
        }
    }

    pub fn guard(&self) -> Option<&Guard> {
        match &self.form {
            Form::Guard { guard, .. } => Some(guard),
            _ => None,
        }
    }

    pub fn conditions(&self) -> Option<&Conditions> {
        match &self.form {
            Form::Conditions(conditions) => Some(conditions),
            _ => None,
        }
    }

    /// The events that it may disable.
    pub fn restricted(&self) -> Vec<Event> {
        let is_free = |place: usize, event: Event| match &self.form {
            Form::Automaton { automaton, .. } => automaton
                .graph
                .states()
                .all(|state| automaton.follow(state, event).is_some()),
            Form::Guard { guard, .. } => guard.roots().0[place] == 1,
            Form::Conditions(conditions) => conditions
                .allowed
                .iter()
                .all(|(own, term)| *own != event || term.is_true()),
        };
        let numbered = self.controls.iter().copied().enumerate();
        numbered
            .filter(|&(place, event)| !is_free(place, event))
            .map(|(_, event)| event)
            .collect()
    }
}
