//! `-D NAME=VALUE`: the constants that the command line sets.

use super::session::{Override, Session};
use crate::check::{DefKind, Resolver, Scope, Wanted};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::unknown::unknown_member;
use crate::syntax;
use crate::syntax::ast::{Expr, ItemKind};
use itertools::Itertools;
use std::sync::Arc;

const FLAG: &str = "-D ";

impl Session {
    /// The last one of a name counts.
    pub(super) fn add_override(&mut self, name: &str, value: &str) {
        // The flag becomes a source of its own, for diagnostics to point into.
        let text = format!("{FLAG}{name}={value}");
        let file = self.sources.add("<command line>", None, &text, false);
        let name_span = Span::new(file, FLAG.len()..FLAG.len() + name.len());
        let span = Span::new(file, text.len() - value.len()..text.len());

        let name = syntax::normalize(name);
        self.overrides.retain(|older| older.name != name);
        self.overrides.push(Override {
            name,
            name_span,
            value: closed_expression(&text, span).map(Arc::new),
            span,
            is_used: false,
        });
    }

    pub(in crate::eval) fn use_override(&mut self, name: &str) -> Option<Override> {
        let given = self.overrides.iter_mut().find(|given| given.name == name)?;
        given.is_used = true;
        Some(given.clone())
    }

    /// An error for each name that no `const` has taken.
    pub(super) fn unknown_overrides(&self) -> Vec<Diagnostic> {
        let scope = &self.state.scope;
        if scope.is_incomplete {
            return Vec::new();
        }
        let constants: Vec<&str> = scope
            .defs()
            .filter(|(_, def)| def.kind == DefKind::Const)
            .map(|(_, def)| def.name.as_str())
            .collect();

        let mut errors = Vec::new();
        for given in &self.overrides {
            let name = given.name.as_str();
            if given.is_used || constants.contains(&name) {
                continue;
            }
            errors.push(unknown_member(
                Code::UnknownConstant,
                given.name_span,
                format!("the model has no constant `{name}`"),
                name,
                constants.iter().copied(),
            ));
        }
        errors
    }
}

/// The expression at `span`, if there is just one and it needs no declarations.
fn closed_expression(text: &str, span: Span) -> Option<Expr> {
    let parsed = syntax::parse(text, span.range(), span.file);
    let ItemKind::Show(mut expr) = parsed.items.into_iter().exactly_one().ok()?.kind else {
        return None;
    };
    let mut diagnostics = parsed.diagnostics;
    let mut no_names = Scope::default();
    Resolver::new(&mut no_names, &mut diagnostics, expr.span).expr(&mut expr, Wanted::Anything);
    diagnostics.is_empty().then_some(expr)
}
