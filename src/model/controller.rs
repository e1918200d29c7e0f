//! A local controller.

use super::component::{Component, Owner};
use super::composition::Composition;
use super::restriction::Restriction;
use crate::automata::{Event, Part};
use crate::diagnostics::Span;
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
            Form::Guard { .. } => None,
        }
    }

    pub fn guard(&self) -> Option<&Guard> {
        match &self.form {
            Form::Automaton { .. } => None,
            Form::Guard { guard, .. } => Some(guard),
        }
    }
}
