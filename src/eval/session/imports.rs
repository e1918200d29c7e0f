//! `import` of source and of the standard library.

use super::opening::Content;
use super::session::{OpenFile, Pending, Session};
use crate::check::{DefKind, Scope, ir};
use crate::diagnostics::{Code, Diagnostic, FileId, Span, enumerate};
use crate::eval::interpreter::Interpreter;
use crate::eval::unknown::unknown_member;
use crate::eval::values::{Family, Module};
use crate::eval::{Host, Value};
use crate::syntax::ast::{DefId, LineKind, Name};
use crate::syntax::markdown;
use crate::{limits, stdlib};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// One `import "…"` item.
struct Import<'a> {
    path: PathBuf,
    path_span: Span,
    alias: Option<&'a Name>,
    item: Span,
}

impl Session {
    pub(super) fn import_std(&mut self, module: &Name, host: &mut dyn Host) {
        let wanted = module.text.as_str();
        let Some((name, text)) = stdlib::MODULES.iter().find(|(name, _)| *name == wanted) else {
            let message = format!("the standard library has no module `{wanted}`");
            let known = stdlib::MODULES.iter().map(|(name, _)| *name);
            let error = unknown_member(Code::UnknownName, module.span, message, wanted, known);
            self.state.scope.is_incomplete = true;
            self.report(error, host);
            return;
        };

        // No file has this for its identity, since those are absolute.
        let identity = PathBuf::from(format!("std.{name}"));
        let is_new = self.state.imported.insert(identity, Vec::new()).is_none();
        if is_new {
            self.load_library(&format!("std/{name}.des"), text, host);
        }
    }

    pub(super) fn import(
        &mut self,
        written: &Name,
        alias: Option<&Name>,
        item: Span,
        host: &mut dyn Host,
    ) {
        let importer = self.sources.get(item.file).path.as_deref();
        let folder = importer.and_then(Path::parent).unwrap_or(Path::new(""));
        let import = Import {
            path: folder.join(&written.text),
            path_span: written.span,
            alias,
            item,
        };

        // The file may be one that an earlier statement writes.
        let follows_export = self.pending.iter().any(may_export);
        if follows_export && self.will_run {
            self.run_pending(host);
        }
        let bytes = host.read(&import.path);
        let is_unwritten = bytes.is_err() && follows_export && !self.will_run;

        if is_unwritten || self.import_bytes(&import, bytes, host).is_none() {
            self.state.scope.is_incomplete = true;
        }
    }

    /// `None` after an error.
    fn import_bytes(
        &mut self,
        import: &Import,
        bytes: io::Result<Vec<u8>>,
        host: &mut dyn Host,
    ) -> Option<()> {
        let identity = host.identity(&import.path);
        if let Some(error) = self.endless_import(&identity, import.path_span) {
            self.report(error, host);
            return None;
        }
        if let Some(defs) = self.state.imported.get(&identity).cloned() {
            self.take_over(&defs, import, host);
            return Some(());
        }

        let (file, content) = self.open(&import.path, bytes, Some(import.path_span), host)?;
        if let Content::Foreign(document) = content {
            return self.import_foreign(file, *document, import.alias, import.item, host);
        }
        self.open_files.push(OpenFile {
            identity: identity.clone(),
            imported_at: Some(import.path_span),
        });
        let defs = self.import_source(file, &content, import.alias.is_some(), host);
        self.open_files.pop();

        self.state.imported.insert(identity, defs.clone());
        self.take_over(&defs, import, host);
        Some(())
    }

    /// The error if the import would close a circle, or go too deep.
    fn endless_import(&self, identity: &Path, at: Span) -> Option<Diagnostic> {
        if self.open_files.len() > limits::IMPORT_DEPTH {
            let message = format!("imports are nested more than {} deep", limits::IMPORT_DEPTH);
            return Some(Diagnostic::new(Code::TooLarge, at, message));
        }
        let mut open_files = self.open_files.iter();
        let start = open_files.position(|open| open.identity == identity)?;
        let circle = &self.open_files[start..];

        let names = circle.iter().map(|open| {
            let name = open.identity.file_name().unwrap_or_default();
            name.to_string_lossy()
        });
        let names = enumerate(names, "and");
        let message = match circle {
            [_] => format!("{names} imports itself"),
            _ => format!("{names} import each other"),
        };
        let mut error = Diagnostic::new(Code::ImportCycle, at, message)
            .here("this closes the circle")
            .help("move what they share into a file of its own");
        for open in &circle[1..] {
            error = error.label(open.imported_at, "imported here");
        }
        Some(error)
    }

    /// Evaluates the file, and gives the declarations that it makes. A file that `is_apart` does
    /// not share its importer's names.
    fn import_source(
        &mut self,
        file: FileId,
        content: &Content,
        is_apart: bool,
        host: &mut dyn Host,
    ) -> Vec<DefId> {
        let first_new = self.state.scope.len();
        let mut outer_names = None;
        if is_apart {
            outer_names = Some(std::mem::take(&mut self.state.scope.user));
        }

        let text = self.sources.get(file).text.clone();
        let whole = 0..text.len();
        let is_interactive = std::mem::take(&mut self.settings.is_interactive);
        match content {
            Content::Markdown => self.check_items(&markdown::program(&text), whole, file, host),
            _ => self.check_items(&text, whole, file, host),
        }
        self.settings.is_interactive = is_interactive;

        let mut defs: Vec<DefId> = self.state.scope.user.values().copied().collect();
        match outer_names {
            Some(names) => self.state.scope.user = names,
            None => defs.retain(|def| def.0 as usize >= first_new),
        }
        defs.sort_unstable();
        defs
    }

    /// Gives the importer the declarations of a file. Under an alias only its events are global.
    fn take_over(&mut self, defs: &[DefId], import: &Import, host: &mut dyn Host) {
        for &def in defs {
            if import.alias.is_none() || self.is_event(def) {
                self.bring_into_scope(def, import.item, host);
            }
        }
        if let Some(alias) = import.alias {
            self.finish_components(host);
            let module = Value::Module(Arc::new(self.module_of(alias, defs)));
            self.declare_value(alias, DefKind::Module, import.item, module, host);
        }
    }

    fn is_event(&self, def: DefId) -> bool {
        self.state.scope.def(def).kind == DefKind::Event
    }

    /// Makes a declaration of another file known by its name. Families of events are joined.
    fn bring_into_scope(&mut self, def: DefId, item: Span, host: &mut dyn Host) {
        let name = self.state.scope.def(def).name.clone();
        let known = *self.state.scope.user.entry(name.clone()).or_insert(def);
        if known == def {
            return;
        }

        if self.is_event(def)
            && self.is_event(known)
            && let Value::Family(family) = self.state.value(def).clone()
        {
            self.join_events(known, &family, host);
        } else if !self.state.scope.may_redefine {
            let scope = &self.state.scope;
            let error = Scope::duplicate(&name, scope.def(def).span, scope.def(known).span);
            self.report(error.label(item, "imported here"), host);
        }
    }

    fn join_events(&mut self, known: DefId, family: &Family, host: &mut dyn Host) {
        let number = self.state.next_item();
        let mut interpreter = Interpreter::new(self, host, false, number);
        for (key, member) in &family.members {
            let name = family.member_name(key);
            // Only a dry run refuses a member.
            _ = interpreter.add_member(known, &name, member.value.clone(), member.span);
        }
    }

    /// A module holds copies of its values, so what they wait for has to run now.
    fn finish_components(&mut self, host: &mut dyn Host) {
        if self.settings.only_components {
            self.pending
                .retain(|pending| !matches!(pending.item.kind, ir::ItemKind::Statement(_)));
            let last_component = self.pending.iter().rposition(Pending::is_component);
            let needed = last_component.map_or(0, |last| last + 1);
            self.pending.truncate(needed);
        }
        if self.will_run {
            self.run_pending(host);
        }
    }

    fn module_of(&self, alias: &Name, defs: &[DefId]) -> Module {
        let mut module = Module::new(&alias.text);
        for &def in defs {
            let declaration = self.state.scope.def(def);
            let value = self.state.value(def);
            let name = declaration.name.clone();
            module.members.insert(name, value.clone());
            if declaration.kind != DefKind::Component {
                continue;
            }
            for member in value.elements().unwrap_or_default().iter() {
                if let Value::Automaton(automaton) = member {
                    module.automata.push(automaton.clone());
                }
            }
        }
        module
    }

    /// Declares a name that the `import` at `item` brings. `None` after an error.
    pub(in crate::eval) fn declare_name(
        &mut self,
        name: &Name,
        kind: DefKind,
        item: Span,
        host: &mut dyn Host,
    ) -> Option<DefId> {
        let mut error = match self.state.scope.declare(name, kind, item) {
            Ok(def) => return Some(def),
            Err(error) => *error,
        };
        if !item.contains(name.span) {
            error = error.label(item, "imported here");
        }
        self.report(error, host);
        None
    }

    pub(in crate::eval) fn declare_value(
        &mut self,
        name: &Name,
        kind: DefKind,
        item: Span,
        value: Value,
        host: &mut dyn Host,
    ) {
        if let Some(def) = self.declare_name(name, kind, item, host) {
            self.state.set(def, value);
        }
    }

    /// Has the next `import` of each file read it again.
    pub fn forget_imports(&mut self) {
        self.state.imported.retain(|path, _| path.is_relative());
    }
}

fn may_export(pending: &Pending) -> bool {
    let ir::ItemKind::Statement(line) = &pending.item.kind else {
        return false;
    };
    matches!(
        line.kind,
        LineKind::Export(_) | LineKind::For(..) | LineKind::If(..)
    )
}
