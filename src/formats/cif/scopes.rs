//! The components of a CIF model, and what a name means in each.
//!
//! The file, each group, each automaton and each instance of a definition has a scope. A name is
//! looked up in the text around it, so an instance sees what its definition sees, whatever
//! surrounds the instance. The order of declarations does not matter.

use super::tree::{Body, ComponentKind, Declaration, Expr, Path, Start};
use crate::formats::{Read, invalid};
use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScopeId(usize);

impl ScopeId {
    pub const FILE: Self = Self(0);
}

pub struct Scope<'a> {
    /// The absolute name, such as `line.robot`. The file's is empty.
    pub name: String,
    pub at: usize,
    pub kind: ComponentKind,
    pub body: &'a Body<'a>,
    /// The scope in whose text the body stands.
    pub outer: Option<ScopeId>,
    pub is_instance: bool,
    /// The parameters and the declarations.
    pub symbols: HashMap<&'a str, Symbol<'a>>,
    /// The place of each named location in `body.locations`.
    pub locations: HashMap<&'a str, usize>,
}

impl Scope<'_> {
    pub fn absolute_name(&self, member: &str) -> String {
        if self.name.is_empty() {
            member.into()
        } else {
            format!("{}.{member}", self.name)
        }
    }
}

/// What a name stands for. A parameter stands for whatever its argument does.
#[derive(Clone, Copy)]
pub enum Symbol<'a> {
    /// An event, a definition or data, with the scope that declares it.
    Declared(ScopeId, &'a Declaration<'a>),
    Component(ScopeId),
    /// An automaton, and a place in its locations.
    Location(ScopeId, usize),
    /// The argument of an `alg` parameter, with the scope that it is written in.
    Value(ScopeId, &'a Expr<'a>),
    /// A member of a scope that is not worked out yet. A finished model has none.
    Pending(ScopeId, &'a str),
}

/// Whether a path may name a location. Where it may not, a location hides no other name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Locations {
    Visible,
    Ignored,
}

#[derive(Default)]
pub struct Scopes<'a> {
    scopes: Vec<Scope<'a>>,
    /// Each scope, followed by the components that it declares, in the order of the text.
    pub order: Vec<ScopeId>,
}

impl<'a> std::ops::Index<ScopeId> for Scopes<'a> {
    type Output = Scope<'a>;

    fn index(&self, id: ScopeId) -> &Scope<'a> {
        &self.scopes[id.0]
    }
}

impl std::ops::IndexMut<ScopeId> for Scopes<'_> {
    fn index_mut(&mut self, id: ScopeId) -> &mut Self::Output {
        &mut self.scopes[id.0]
    }
}

impl<'a> Scopes<'a> {
    /// The first one to be added is the file's.
    pub fn add(&mut self, scope: Scope<'a>) -> ScopeId {
        self.scopes.push(scope);
        ScopeId(self.scopes.len() - 1)
    }

    /// What `path` means when it is written in `scope`, or else the first pending symbol on the way.
    pub fn resolve(&self, path: &Path, scope: ScopeId, locations: Locations) -> Read<Symbol<'a>> {
        let mut symbol = Symbol::Component(self.start(path, scope, locations));
        for word in &path.words {
            let member = match symbol {
                Symbol::Component(component) => self.member(component, word.text, locations),
                Symbol::Pending(..) => break,
                _ => None,
            };
            let undeclared = || invalid(word.at, format!("`{}` is not declared", word.text));
            symbol = member.ok_or_else(undeclared)?;
        }
        Ok(symbol)
    }

    /// The scope that has to declare the first word.
    fn start(&self, path: &Path, scope: ScopeId, locations: Locations) -> ScopeId {
        let first = path.words[0].text;
        let mut outwards = std::iter::successors(Some(scope), |&inner| self[inner].outer);
        let found = match path.start {
            Start::Nearest => outwards.find(|&one| self.member(one, first, locations).is_some()),
            Start::Definition => outwards.find(|&one| self[one].is_instance),
            Start::File => None,
        };
        found.unwrap_or(ScopeId::FILE)
    }

    fn member(&self, scope: ScopeId, name: &str, locations: Locations) -> Option<Symbol<'a>> {
        if locations == Locations::Visible
            && let Some(&place) = self[scope].locations.get(name)
        {
            return Some(Symbol::Location(scope, place));
        }
        self[scope].symbols.get(name).copied()
    }
}
