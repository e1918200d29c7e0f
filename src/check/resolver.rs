//! The names that are in scope at one place of an item.

use foldhash::HashMap;

use super::scope::Scope;
use crate::diagnostics::{Diagnostic, Span};
use crate::names::base_name;
use crate::syntax::ast::{DefId, Name, Target};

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
    /// The variables that the item's body has declared so far.
    pub(super) variables: Vec<Name>,
    /// Whether the expression at hand is a guard, a rule or an assigned value.
    pub(super) in_condition: bool,
    /// Whether the expression at hand is a bare name whose states or transitions are counted.
    pub(super) is_counting: bool,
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
            variables: Vec::new(),
            in_condition: false,
            is_counting: false,
            item,
        }
    }

    pub(super) fn lookup(&self, name: &str) -> Target {
        match self.locals.iter().rposition(|local| local.text == name) {
            Some(place) => Target::Local(place),
            None if self.variable(name).is_some() => Target::Variable,
            None => self.scope.lookup(name),
        }
    }

    fn variable(&self, name: &str) -> Option<&Name> {
        self.variables
            .iter()
            .find(|one| one.text == name || one.text == base_name(name))
    }

    /// Looks a name up, and notes the use.
    pub(super) fn resolve(&mut self, name: &Name) -> Target {
        let target = self.lookup(&name.text);
        match target {
            Target::Local(place) => self.scope.refer(name.span, self.locals[place].span),
            Target::Variable => {
                if let Some(declared) = self.variable(&name.text).map(|one| one.span) {
                    self.scope.refer(name.span, declared);
                }
            }
            Target::Global(def) | Target::MemberOf(def) => {
                self.scope.refer(name.span, self.scope.def(def).span);
                self.scope.def_mut(def).is_examined |= !self.is_counting;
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
