//! Questions to a session that declare nothing.

use super::session::Session;
use crate::automata::{Event, Part};
use crate::check::{DefKind, Resolver, Wanted};
use crate::diagnostics::{FileId, Span, printable};
use crate::eval::interpreter::Interpreter;
use crate::eval::{Eval, Host, Stop, Value};
use crate::model::Composition;
use crate::syntax;
use crate::syntax::ast::{DefId, Expr, ItemKind};
use itertools::Itertools;

/// The number of an item that sees all declarations.
const AFTER_ALL_ITEMS: usize = usize::MAX;

impl Session {
    fn inquire<T>(
        &mut self,
        run: bool,
        host: &mut dyn Host,
        work: impl FnOnce(&mut Interpreter) -> Eval<T>,
    ) -> Option<T> {
        let mut interpreter = Interpreter::new(self, host, !run, AFTER_ALL_ITEMS);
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
        let expr = self.read_expression(file, host)?;
        self.inquire(run, host, |interpreter| interpreter.expr(&expr))
    }

    fn read_expression(&mut self, file: FileId, host: &mut dyn Host) -> Option<Expr> {
        let span = self.whole(file);
        let parsed = syntax::parse(self.sources.text(span), span.range(), file);
        let mut diagnostics = parsed.diagnostics;

        let mut found = None;
        if let Ok(item) = parsed.items.into_iter().exactly_one()
            && let ItemKind::Show(mut expr) = item.kind
        {
            let mut resolver = Resolver::new(&mut self.state.scope, &mut diagnostics, span);
            resolver.expr(&mut expr, Wanted::Anything);
            found = Some(expr);
        }

        for diagnostic in diagnostics {
            self.report(diagnostic, host);
        }
        found
    }

    /// The expression that `file` is, as SVG.
    pub fn draw(&mut self, file: FileId, host: &mut dyn Host) -> Option<String> {
        let value = self.expression(file, true, host)?;
        let span = self.whole(file);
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
    pub fn list(&self, automaton: &Composition) -> Option<Part> {
        self.settings.solver().list(automaton).ok()
    }

    /// The comment on a declaration, and for a template its heading; `None` if there is neither.
    pub fn documentation(&self, def: DefId) -> Option<String> {
        let def = self.state.scope.def(def);
        let mut lines = Vec::new();
        if def.kind == DefKind::Template {
            let heading = self.sources.text(def.item).split_inclusive(')').next();
            lines.extend(heading);
        }
        for comment in self.comments_on(def.item) {
            let line = comment.trim_start_matches('/').trim();
            if !line.starts_with("allow(") {
                lines.push(line);
            }
        }

        if lines.is_empty() {
            return None;
        }
        Some(lines.into_iter().map(printable).join("\n") + "\n")
    }

    /// The stem of the file that has this place, or else that of the first file that was read.
    pub fn model_name(&self, place: Span) -> String {
        let files = [self.sources.get(place.file)]
            .into_iter()
            .chain(self.sources.iter().map(|(_, file)| file));
        let stem = files
            .filter_map(|file| file.path.as_deref()?.file_stem())
            .next();
        stem.map_or("model".into(), |stem| stem.to_string_lossy().into())
    }

    /// The declaration of the model's own that holds a place, with its comment.
    pub fn declaration_at(&self, place: Span) -> Option<String> {
        let mut defs = self.state.scope.defs().map(|(_, def)| def);
        let def = defs.find(|def| def.kind == DefKind::Component && def.item.contains(place))?;
        let comments = self.comments_on(def.item).into_iter();
        Some(comments.chain([self.sources.text(def.item)]).join("\n"))
    }

    /// Those above an item, and the one at the end of its last line.
    fn comments_on(&self, item: Span) -> Vec<&str> {
        let text = &self.sources.get(item.file).text;
        let mut comments = Vec::from_iter(syntax::comments_above(text, item.start as usize));

        let after = &text[item.end as usize..];
        let rest_of_line = after.split(['\r', '\n']).next().unwrap_or_default().trim();
        if rest_of_line.starts_with("//") {
            comments.push(rest_of_line);
        }
        comments
    }
}
