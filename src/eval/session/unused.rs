//! What is declared but never used, which is known only at the end of a file.

use super::session::{Pending, Session};
use super::state::State;
use crate::automata::Event;
use crate::check::DefKind;
use crate::check::ir::{Item, ItemKind};
use crate::diagnostics::{Code, Diagnostic, FileId, tick};
use crate::eval::{Host, stack};
use crate::explain::Words;
use crate::syntax::ast::{DefId, Expr, ExprKind, Line, LineKind, Role, Target};
use crate::syntax::quote;
use foldhash::HashSet;
use itertools::Itertools;

impl Session {
    /// Reports the constants of the command line that no `const` has taken, and the events and
    /// specs of `file` that nothing uses.
    pub fn report_unused(&mut self, file: FileId, host: &mut dyn Host) {
        let mut diagnostics = self.unknown_overrides();

        // After a mistake a name may only seem unused; so may an event, until all is built.
        if self.outcome.errors.is_empty() {
            if !self.pending.iter().any(Pending::is_component) {
                diagnostics.extend(self.state.unused_events(file));
            }
            if !self.settings.is_interactive {
                diagnostics.extend(self.state.unused_specs(file));
            }
        }

        for diagnostic in diagnostics {
            self.report(diagnostic, host);
        }
    }
}

impl State {
    /// Notes the spec that an item declares, and all that it refers to, in any of its branches.
    pub(super) fn note_uses(&mut self, item: &Item) {
        for &def in &item.defines {
            let uses = &self.scope.def(def).uses;
            self.used.extend(uses.iter().filter(|&&used| used != def));
        }
        match &item.kind {
            ItemKind::Component { declared, role, .. } if *role == Role::Spec => {
                self.specs.push((declared.def, declared.name.span));
            }
            ItemKind::Statement(line) => Uses(&mut self.used).line(line),
            _ => {}
        }
    }

    /// Counts as used what a later state, which is being thrown away, has used of this one.
    pub fn adopt_uses(&mut self, later: &Self) {
        let own = self.scope.defs().map(|(def, _)| def);
        self.used.extend(own.filter(|def| later.used.contains(def)));
    }

    /// One warning for each declaration in `file` that has events which no automaton has.
    fn unused_events(&self, file: FileId) -> Vec<Diagnostic> {
        let span_of = |event: &Event| self.event_spans[event.index()];
        let is_unused = |event: &Event| {
            !self.used_events.contains(event.index()) && span_of(event).file == file
        };

        let mut warnings = Vec::new();
        for (span, events) in &self.events.iter().filter(is_unused).chunk_by(span_of) {
            let message = format!(
                "no automaton has {}",
                Words::new(&self.events).events(events)
            );
            let warning = Diagnostic::new(Code::UnusedEvent, span, message)
                .here("declared here")
                .help("give it an edge, or remove the declaration");
            warnings.push(warning);
        }
        warnings
    }

    /// A file that synthesizes nothing is a library, whose specs are there for others.
    fn unused_specs(&self, file: FileId) -> Vec<Diagnostic> {
        let mut defs = self.scope.defs();
        if !defs.any(|(_, def)| def.kind == DefKind::Supervisor && def.span.file == file) {
            return Vec::new();
        }

        let mut advice = Vec::new();
        let mut reported = HashSet::default();
        for &(def, span) in &self.specs {
            if span.file != file || self.used.contains(&def) || !reported.insert(def) {
                continue;
            }
            let name = quote(&self.scope.def(def).name);
            let message = format!("the spec {} is never used", tick(&name));
            let help = format!("add `safety {name}` to a `synthesize` block, or remove the spec");
            let one = Diagnostic::new(Code::UnusedSpec, span, message)
                .here("no supervisor enforces it")
                .help(help);
            advice.push(one);
        }
        advice
    }
}

/// Collects the declarations that a statement refers to. The scope has those of a declaration.
struct Uses<'a>(&'a mut HashSet<DefId>);

impl Uses<'_> {
    fn lines(&mut self, lines: &[Line]) {
        for line in lines {
            self.line(line);
        }
    }

    fn line(&mut self, line: &Line) {
        match &line.kind {
            LineKind::Let(_, expr) => self.expr(expr),
            LineKind::Assert(claim) => self.expr(claim),
            LineKind::Print(exprs) => self.exprs(exprs),
            LineKind::Export(export) => self.exprs([&export.value, &export.path]),
            LineKind::For(binders, body) => {
                self.exprs(binders.exprs());
                self.lines(body);
            }
            LineKind::If(branches, otherwise) => {
                for branch in branches {
                    self.expr(&branch.condition);
                    self.lines(&branch.body);
                }
                self.lines(otherwise);
            }
            // The other lines stand only in automata.
            _ => {}
        }
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Name(_, Target::Global(def) | Target::MemberOf(def)) = expr.kind {
            self.0.insert(def);
        }
        stack::with_room(|| expr.kind.each_child(|child| self.expr(child)));
    }
}
