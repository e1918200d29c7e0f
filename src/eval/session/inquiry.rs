//! Questions to a session that declare nothing.

use super::interpreter::Interpreter;
use super::{Eval, Host, Session, Stop, Value};
use crate::automata::Event;
use crate::check::{DefKind, Resolver, Wanted};
use crate::diagnostics::{FileId, Span};
use crate::syntax;
use crate::syntax::ast::{DefId, ItemKind};
use itertools::Itertools;

impl Session {
    fn inquire<T>(
        &mut self,
        run: bool,
        host: &mut dyn Host,
        work: impl FnOnce(&mut Interpreter) -> Eval<T>,
    ) -> Option<T> {
        let mut interpreter = Interpreter::new(self, host, !run, usize::MAX);
        let result = work(&mut interpreter);
        let result = interpreter.reported(result);
        self.outcome.is_cancelled |= matches!(result, Err(Stop::Cancelled));
        result.ok()
    }

    fn whole(&self, file: FileId) -> Span {
        Span::new(file, 0..self.sources.get(file).text.len())
    }

    /// The value of the expression that `file` is. Unless it is `run`, only its type may be known.
    pub fn expression(&mut self, file: FileId, run: bool, host: &mut dyn Host) -> Option<Value> {
        let span = self.whole(file);
        let mut parsed = syntax::parse(self.sources.text(span), span.range(), file);
        let mut expr = parsed
            .items
            .into_iter()
            .exactly_one()
            .ok()
            .and_then(|item| {
                if let ItemKind::Show(expr) = item.kind {
                    Some(expr)
                } else {
                    None
                }
            });
        expr.iter_mut().for_each(|expr| {
            Resolver::new(&mut self.state.scope, &mut parsed.diagnostics, span)
                .expr(expr, Wanted::Anything)
        });
        parsed
            .diagnostics
            .into_iter()
            .for_each(|diagnostic| self.report(diagnostic, host));
        self.inquire(run, host, |interpreter| {
            interpreter.expr(&expr.ok_or(Stop::Reported)?)
        })
    }

    /// The expression that `file` is, as SVG.
    pub fn draw(&mut self, file: FileId, host: &mut dyn Host) -> Option<String> {
        let (value, span) = (self.expression(file, true, host)?, self.whole(file));
        self.inquire(true, host, |interpreter| interpreter.drawing(&value, span))
    }

    pub fn why(
        &mut self,
        subject: &Value,
        string: &[Event],
        event: Event,
        file: FileId,
        host: &mut dyn Host,
    ) -> Option<String> {
        let span = self.whole(file);
        self.inquire(true, host, |interpreter| {
            interpreter.why(subject, string, event, span)
        })
    }

    /// `None` if the states are too many.
    pub fn list(&self, machine: &super::Machine) -> Option<crate::automata::Part> {
        super::engine::Engines::new(&self.settings, Span::default())
            .list(machine)
            .ok()
    }

    /// The comment on a declaration, and for a template its heading; `None` if there is neither.
    pub fn documentation(&self, def: DefId) -> Option<String> {
        let def = self.state.scope.def(def);
        let text = &self.sources.get(def.item.file).text;
        let line_end = text[def.item.end as usize..]
            .split(['\r', '\n'])
            .next()
            .map(str::trim)
            .filter(|rest| rest.starts_with("//"));
        let comments = syntax::comments_above(text, def.item.start as usize)
            .into_iter()
            .chain(line_end);
        let comments = comments
            .map(|line| line.trim_start_matches('/').trim())
            .filter(|line| !line.starts_with("allow("));
        let heading = self
            .sources
            .text(def.item)
            .split_inclusive(')')
            .next()
            .filter(|_| def.kind == DefKind::Template);
        Some(
            heading
                .into_iter()
                .chain(comments)
                .map(|line| format!("{}\n", crate::diagnostics::printable(line)))
                .join(""),
        )
        .filter(|text| !text.is_empty())
    }

    /// Has the next `import` of each file read it again.
    pub fn forget_imports(&mut self) {
        self.state.imported.retain(|path, _| path.is_relative());
    }
}
