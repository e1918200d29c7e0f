//! Checks source item by item, and then runs what the check has left to do.

use std::ops::Range;
use std::time::Instant;

use itertools::Itertools;

use super::session::{OpenFile, Pending, Session};
use super::settings::Settings;
use super::state::State;
use crate::check::{self, ir};
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::{Host, Value};
use crate::stdlib;
use crate::syntax::ast::{self, ItemKind};
use crate::syntax::{self};

/// The latest diagnostics that are searched for an error after each item.
const RECENT: usize = 8;

impl Session {
    pub fn new(settings: Settings, host: &mut dyn Host) -> Self {
        let mut session = Self::empty(settings);
        session.restart(host);
        for (name, value) in session.settings.constants.clone() {
            session.add_override(&name, &value);
        }
        session
    }

    /// Forgets all declarations.
    pub fn restart(&mut self, host: &mut dyn Host) {
        self.state = State::default();
        if self.settings.records_references {
            self.state.scope.references = Some(Vec::new());
        }
        self.load_library("std/prelude.des", stdlib::PRELUDE, host);
        self.state.scope.may_redefine = self.settings.is_interactive;
    }

    pub(super) fn load_library(&mut self, name: &str, text: &str, host: &mut dyn Host) {
        let file = self.sources.add(name, None, text, true);
        let outer = std::mem::replace(&mut self.state.scope.in_library, true);
        self.check_items(text, 0..text.len(), file, host);
        self.state.scope.in_library = outer;
    }

    /// Checks `text[range]`, where `text` has the offsets of `file`, and runs it if asked and if it
    /// has no errors. `is_whole` says that nothing more will follow, so that what is still unused
    /// can be reported.
    pub fn evaluate(
        &mut self,
        text: &str,
        range: Range<usize>,
        file: FileId,
        run: bool,
        is_whole: bool,
        host: &mut dyn Host,
    ) {
        let earlier_errors = self.outcome.errors.len();
        self.will_run = run;
        self.is_stopped = false;
        self.held = Some(Vec::new());
        self.open_files.clear();
        if let Some(path) = &self.sources.get(file).path {
            self.open_files.push(OpenFile {
                identity: host.identity(path),
                imported_at: None,
            });
        }

        let start = Instant::now();
        self.check_items(text, range, file, host);
        if is_whole {
            self.report_unused(file, host);
        }
        host.timing("check", start.elapsed());
        self.release(host);

        self.will_run &= self.outcome.errors.len() == earlier_errors;
        self.closed_file = (is_whole && self.settings.discards_values).then_some(file);
        self.run_pending(host);
        self.closed_file = None;
    }

    pub(super) fn check_items(
        &mut self,
        text: &str,
        range: Range<usize>,
        file: FileId,
        host: &mut dyn Host,
    ) {
        let mentions = if self.settings.records_references {
            syntax::Mentions::All
        } else {
            syntax::Mentions::First
        };
        let parsed = syntax::parse_keeping(mentions, text, range, file);
        self.allowances.extend(parsed.allowances);
        let mut diagnostics = parsed.diagnostics;
        self.will_run &= !has_error(&diagnostics);

        let declared_automaton = |item: &ast::Item| match &item.kind {
            ItemKind::Component { name, .. } | ItemKind::Buffer { name, .. } => {
                Some(crate::names::base_name(&name.text).to_owned())
            }
            _ => None,
        };
        let ahead = parsed
            .items
            .iter()
            .filter_map(declared_automaton)
            .counts()
            .into_iter()
            .collect();
        let outer = std::mem::replace(&mut self.state.scope.ahead, ahead);
        for mut item in parsed.items {
            if self.outcome.is_cancelled {
                break;
            }
            self.import_if_asked(&item, text, host);
            if let ItemKind::Show(value) = &item.kind
                && !self.settings.is_interactive
            {
                diagnostics.push(stray_expression(value.span, self.sources.text(value.span)));
                item.kind = ItemKind::Mistake(Vec::new());
            }

            let name = declared_automaton(&item);
            let item = check::lower(item, &mut self.state.scope, &mut diagnostics);
            if let Some(left) = name.and_then(|name| self.state.scope.ahead.get_mut(&name)) {
                *left -= 1;
            }
            self.run_dry(item, host);
            // A later `import` may run what is pending, before these have been reported.
            let recent = diagnostics.len().saturating_sub(RECENT);
            self.will_run &= !has_error(&diagnostics[recent..]);
        }

        self.state.scope.ahead = outer;
        for diagnostic in diagnostics {
            self.report(diagnostic, host);
        }
    }

    fn import_if_asked(&mut self, item: &ast::Item, text: &str, host: &mut dyn Host) {
        match &item.kind {
            ItemKind::Import { path, alias } => self.import(path, alias.as_ref(), item.span, host),
            ItemKind::ImportStd(module) => self.import_std(module, host),
            ItemKind::Mistake(_) if text[item.span.range()].starts_with("import") => {
                self.state.scope.is_incomplete = true;
            }
            _ => {}
        }
    }

    fn run_dry(&mut self, item: ir::Item, host: &mut dyn Host) {
        let number = self.state.next_item();
        self.state.note_uses(&item);
        if let ir::ItemKind::Broken = item.kind {
            for &def in &item.defines {
                self.state.set(def, Value::Failed);
            }
        }

        let mut interpreter = Interpreter::new(self, host, true, number);
        interpreter.item(&item);
        if interpreter.is_deferred {
            self.pending.push(Pending { number, item });
        }
    }

    /// Runs the items that are left to do, unless the model has errors.
    pub(super) fn run_pending(&mut self, host: &mut dyn Host) {
        for Pending { number, item } in std::mem::take(&mut self.pending) {
            if self.will_run && !self.is_stopped && !self.outcome.is_cancelled {
                Interpreter::new(self, host, false, number).item(&item);
            }
        }
    }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.is_error)
}

fn stray_expression(span: Span, text: &str) -> Diagnostic {
    let called = text
        .split_once('(')
        .and_then(|(path, _)| path.trim().rsplit('.').next());
    let help = called
        .and_then(syntax::way_to_say)
        .unwrap_or("to see its value, put `print` in front".into());
    let message = "expected a declaration or a statement, found an expression";
    Diagnostic::new(Code::Syntax, span, message).help(help)
}
