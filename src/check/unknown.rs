//! The error for a name that is not declared, with what may have been meant.

use super::functions::FUNCTIONS;
use super::resolver::{Resolver, Wanted};
use super::scope::DefKind;
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::syntax::ast::{Expr, ExprKind, Name, Target};
use crate::syntax::{quote, with_desloc_way};
use itertools::Itertools;

/// A suggestion costs a pass over all names, so only the first mistakes of a file get one.
const SUGGESTIONS: usize = 200;

impl Resolver<'_> {
    /// Resolves a name, and reports it if it is unknown. `indices` are those that follow it.
    pub(super) fn name(&mut self, name: &Name, indices: &[Expr], wanted: Wanted) -> Target {
        let target = self.resolve(name);
        if target == Target::Unknown && !self.scope.is_incomplete {
            let error = self.unknown(name, indices, wanted);
            self.diagnostics.push(error);
        }
        target
    }

    fn unknown(&self, name: &Name, indices: &[Expr], wanted: Wanted) -> Diagnostic {
        let mut error = not_declared(name, wanted);
        if self.diagnostics.len() < SUGGESTIONS {
            error = error.suggest(&name.text, self.candidates(wanted));
        }
        if let Some(module) = crate::stdlib::module_declaring(&name.text) {
            let line = format!("import std.{module}");
            error = error
                .help(format!("it is in the standard library: `{line}`"))
                .fix(format!("Add {line}"), self.item_start(), line + "\n");
        }
        if wanted == Wanted::Events {
            for kind in ["controllable", "uncontrollable"] {
                let line = format!("{kind} {}{}", quote(&name.text), example_indices(indices));
                error = error.fix(format!("Declare {line}"), self.item_start(), line + "\n");
            }
        }
        error
    }

    fn candidates(&self, wanted: Wanted) -> Vec<&str> {
        let is_anything = wanted != Wanted::Events;
        let mut names = Vec::new();
        for (_, def) in self.scope.visible() {
            if is_anything || matches!(def.kind, DefKind::Event | DefKind::Let) {
                names.push(def.name.as_str());
            }
        }
        names.extend(
            self.locals
                .iter()
                .chain(&self.variables)
                .map(|local| local.text.as_str()),
        );
        if is_anything {
            names.extend(FUNCTIONS.iter().map(|function| function.name));
        }
        names
    }

    fn item_start(&self) -> Span {
        Span {
            end: self.item.start,
            ..self.item
        }
    }

    /// Where the unknown function just reported is another tool's, adds how desloc says it.
    pub(super) fn offer_desloc_way(&mut self, callee: &Expr) {
        if let ExprKind::Name(name, Target::Unknown) = &callee.kind
            && let Some(error) = self.diagnostics.pop_if(|last| last.span() == name.span)
        {
            self.diagnostics.push(with_desloc_way(error, &name.text));
        }
    }
}

fn not_declared(name: &Name, wanted: Wanted) -> Diagnostic {
    let written = quote(&name.text);
    let error = if wanted == Wanted::Events {
        let help = format!(
            "declare it before this: `controllable {written}` or `uncontrollable {written}`"
        );
        Diagnostic::new(
            Code::UnknownEvent,
            name.span,
            format!("unknown event {}", tick(&written)),
        )
        .help(help)
    } else {
        Diagnostic::new(
            Code::UnknownName,
            name.span,
            format!("unknown name {}", tick(&written)),
        )
        .help("declare it before its first use")
    };
    error.here("not declared")
}

/// The indices with which an event that is used with these might be declared.
fn example_indices(indices: &[Expr]) -> String {
    if indices.is_empty() {
        return String::new();
    }
    let example = |index: &Expr| match &index.kind {
        ExprKind::Number(number) => number.to_string(),
        _ => "1..1".into(),
    };
    format!("[{}]", indices.iter().map(example).join(", "))
}
