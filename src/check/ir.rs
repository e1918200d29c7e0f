//! Checked items: every name is resolved, and every block has the clauses that it needs.

use crate::diagnostics::Span;
use crate::syntax::ast::{
    Binders, Clause, DefId, Definition, Expr, ExprKind, Line, LocalizeOptions, Name, ParameterKind,
    Role,
};
use std::sync::Arc;

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub defines: Vec<DefId>,
}

#[derive(Debug)]
pub enum ItemKind {
    Bind {
        declared: Declared,
        value: Expr,
        is_const: bool,
    },
    Events {
        controllable: bool,
        events: Vec<(Declared, Option<Vec<Expr>>)>,
    },
    Component {
        declared: Declared,
        role: Role,
        binders: Option<Binders>,
        shape: Shape,
    },
    Template {
        declared: Declared,
        template: Arc<Template>,
    },
    Synthesize {
        declared: Declared,
        clauses: Clauses,
    },
    Localize {
        declared: Declared,
        source: Source,
        options: LocalizeOptions,
    },
    Statement(Line),
    Show(Expr),
    /// Its fault has been reported, and whatever it defines has no value.
    Broken,
}

#[derive(Debug)]
pub struct Declared {
    pub def: DefId,
    pub name: Name,
}

#[derive(Debug)]
pub enum Shape {
    Defined(Definition),
    Buffer(Clauses),
}

#[derive(Debug)]
pub enum Source {
    From(Expr),
    Clauses(Clauses),
}

#[derive(Debug)]
pub struct Template {
    pub name: Name,
    pub parameters: Vec<(Name, ParameterKind)>,
    pub definition: Definition,
}

/// A word may head several clauses, whose values add up.
#[derive(Debug)]
pub struct Clauses(pub Vec<Clause>);

impl Clauses {
    pub fn values(&self, word: &'static str) -> impl Iterator<Item = &Expr> {
        self.0
            .iter()
            .filter(move |clause| clause.word.text == word)
            .flat_map(|clause| &clause.values)
    }

    /// What a `strategy` clause names.
    pub fn strategy(&self) -> Option<Strategy> {
        Strategy::written_as(self.values("strategy").next()?)
    }

    /// Where the word first stands.
    pub fn span(&self, word: &str) -> Option<Span> {
        self.0
            .iter()
            .find(|clause| clause.word.text == word)
            .map(|clause| clause.word.span)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Strict,
    Permissive,
}

impl Strategy {
    pub const ALL: [(&str, Self); 2] = [("strict", Self::Strict), ("permissive", Self::Permissive)];

    pub fn written_as(value: &Expr) -> Option<Self> {
        let ExprKind::Name(word, _) = &value.kind else {
            return None;
        };
        let found = Self::ALL.iter().find(|(name, _)| *name == word.text);
        found.map(|(_, strategy)| *strategy)
    }
}
