//! Evaluating a whole file, of any kind.

use super::session::Session;
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::eval::{Host, Value};
use crate::formats::{Document, Read};
use crate::syntax::ast::{Name, Role};
use crate::syntax::{normalize, quote};
use std::path::Path;

/// Source text for a string.
pub fn string_literal(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n");
    format!("\"{escaped}\"")
}

impl Session {
    /// Evaluates text that is in no file; its imports are relative to the working folder.
    pub fn evaluate_text(
        &mut self,
        name: &str,
        text: &str,
        run: bool,
        host: &mut dyn Host,
    ) -> FileId {
        let file = self.sources.add(name, None, text, false);
        let text = self.sources.get(file).text.clone();
        self.evaluate(&text, 0..text.len(), file, run, false, host);
        file
    }

    /// Evaluates source to which nothing will be added.
    pub fn evaluate_whole(&mut self, file: FileId, run: bool, host: &mut dyn Host) {
        let text = self.sources.get(file).text.clone();
        self.evaluate(&text, 0..text.len(), file, run, true, host);
    }

    /// Another tool's plants and specs are synthesized as `Sup` and localized as `Loc`.
    pub fn evaluate_foreign(
        &mut self,
        file: FileId,
        path: &Path,
        document: Read<Document>,
        run: bool,
        host: &mut dyn Host,
    ) -> Option<()> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let span = Span::new(file, 0..0);
        let alias = Name {
            text: normalize(&name),
            span,
            is_quoted: true,
        };
        self.import_foreign(file, document, Some(&alias), span, host)?;
        self.report_unused(file, host);
        if run && self.outcome.is_success() {
            self.solve_imported(&alias, host);
        }
        Some(())
    }

    fn solve_imported(&mut self, alias: &Name, host: &mut dyn Host) {
        let name = &alias.text;
        if !self.has_plant(name) {
            let message = format!("`{name}` names no plant, so it is no problem by itself");
            let help = format!(
                "write a model that begins `import {} as M`, and gives `M` to `synthesize`",
                string_literal(name)
            );
            let error = Diagnostic::new(Code::MissingClause, alias.span, message).help(help);
            self.report(error, host);
            return;
        }

        let form = if self.has_data(name) {
            " as conditions"
        } else {
            ""
        };
        let module = quote(name);
        let problem = format!(
            "synthesize Sup {{\n  plant {module}.plants\n  safety {module}.specs\n  unobservable {module}.unobservable\n}}\n\
             localize Loc from Sup{form}\n"
        );
        self.evaluate_text(&format!("<the problem of {name}>"), &problem, true, host);
    }

    fn has_data(&self, module: &str) -> bool {
        matches!(self.state.find(module), Some(Value::Module(module)) if module.automata.iter().any(|one| one.role().is_some() && one.has_data()))
    }

    fn has_plant(&self, module: &str) -> bool {
        let Some(Value::Module(module)) = self.state.find(module) else {
            return false;
        };
        let mut automata = module.automata.iter();
        automata.any(|automaton| automaton.role() == Some(Role::Plant))
    }
}
