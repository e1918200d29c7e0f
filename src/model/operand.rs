//! Whatever may stand where an automaton is wanted.

use super::composition::Composition;
use super::controller::Controller;
use crate::diagnostics::Span;
use crate::syntax::ast::Role;
use std::sync::Arc;

/// A controller stays one in a list or under another name, and is an automaton like any other
/// once it has been composed.
#[derive(Clone, Debug)]
pub enum Operand {
    Composition(Arc<Composition>),
    Controller(Arc<Controller>),
}

impl Operand {
    pub fn controller(&self) -> Option<&Controller> {
        match self {
            Self::Composition(_) => None,
            Self::Controller(controller) => Some(controller),
        }
    }

    /// The same automaton, as a declaration makes it.
    pub fn declared(&self, name: &str, span: Span, role: Option<Role>) -> Self {
        match self {
            Self::Composition(composition) => composition.declared(name, span, role).into(),
            Self::Controller(controller) => {
                Self::Controller(Arc::new(controller.declared(name, span, role)))
            }
        }
    }
}

impl std::ops::Deref for Operand {
    type Target = Composition;

    fn deref(&self) -> &Composition {
        match self {
            Self::Composition(composition) => composition,
            Self::Controller(controller) => controller.behaviour(),
        }
    }
}

impl From<Composition> for Operand {
    fn from(composition: Composition) -> Self {
        Self::Composition(Arc::new(composition))
    }
}
