//! The names that are in scope at one place of an item.

use super::scope::Scope;
use crate::diagnostics::{Diagnostic, Span};
use crate::syntax::ast::{DefId, Name, Target};
use foldhash::HashMap;

pub struct Resolver<'a> {
    pub(super) scope: &'a mut Scope,
    pub(super) diagnostics: &'a mut Vec<Diagnostic>,
    /// The parameters and binders in scope, by their place in the frame.
    pub(super) locals: Vec<Name>,
    /// The declarations that the item refers to.
    pub(super) uses: Vec<DefId>,
    /// The states and variables of the item's body, and where each first stands.
    pub(super) members: HashMap<String, Span>,
    pub(super) item: Span,
}

/// What is expected of an expression, as far as its names care.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Events,
    Anything,
}

impl<'a> Resolver<'a> {
    pub fn new(scope: &'a mut Scope, diagnostics: &'a mut Vec<Diagnostic>, item: Span) -> Self {
        Self {
            scope,
            diagnostics,
            locals: Vec::new(),
            uses: Vec::new(),
            members: HashMap::default(),
            item,
        }
    }

    pub(super) fn lookup(&self, name: &str) -> Target {
        match self.locals.iter().rposition(|local| local.text == name) {
            Some(place) => Target::Local(place),
            None => self.scope.lookup(name),
        }
    }

    /// Looks a name up, and notes the use.
    pub(super) fn resolve(&mut self, name: &Name) -> Target {
        let target = self.lookup(&name.text);
        match target {
            Target::Local(place) => self.scope.refer(name.span, self.locals[place].span),
            Target::Global(def) | Target::MemberOf(def) => {
                self.scope.refer(name.span, self.scope.def(def).span);
                if self.uses.last() != Some(&def) {
                    self.uses.push(def);
                }
            }
            _ => {}
        }
        target
    }

    /// Gives a name the next place in the frame. It may shadow those before `first_sibling`.
    pub(super) fn bind(&mut self, name: &Name, first_sibling: usize) {
        let siblings = &self.locals[first_sibling..];
        if let Some(first) = siblings.iter().find(|local| local.text == name.text) {
            let error = Scope::duplicate(&name.text, name.span, first.span);
            self.diagnostics.push(error);
        }
        self.scope.refer(name.span, name.span);
        self.locals.push(name.clone());
    }
}
