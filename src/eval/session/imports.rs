//! Reading files, and `import` of source and of the standard library.

use super::interpreter::Interpreter;
use super::value::Module;
use super::{Host, Session, Value};
use crate::check::{DefKind, ir};
use crate::diagnostics::{Code, Diagnostic, FileId, Span, enumerate};
use crate::formats::{self, Document, Read};
use crate::syntax::ast::{DefId, LineKind, Name};
use crate::{files, limits, stdlib};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What a file holds.
pub enum Content {
    Source,
    Markdown,
    Foreign(Read<Document>),
}

impl Session {
    /// Adds a file to the sources, and finds out what it is. `None` after an error.
    pub fn open(
        &mut self,
        path: &Path,
        bytes: std::io::Result<Vec<u8>>,
        asked_at: Option<Span>,
        host: &mut dyn Host,
    ) -> Option<(FileId, Content)> {
        let name = path.to_string_lossy();
        let binary = bytes.as_ref().ok().and_then(|bytes| {
            formats::read_binary(
                bytes,
                &path.file_stem().unwrap_or_default().to_string_lossy(),
            )
        });
        let decoded = files::decode(
            bytes
                .as_deref()
                .ok()
                .filter(|_| binary.is_none())
                .unwrap_or_default(),
        );
        let file = self
            .sources
            .add(&name, Some(path.into()), &decoded.text, false);
        self.sources.note_import(file, asked_at);
        let at =
            |offset: usize| Span::new(file, offset..decoded.text.ceil_char_boundary(offset + 1));
        let error = match (bytes, decoded.damaged_at) {
            (Err(error), _) => {
                let code = if error.kind() == std::io::ErrorKind::FileTooLarge {
                    Code::TooLarge
                } else {
                    Code::Io
                };
                let error = Diagnostic::new(
                    code,
                    asked_at.unwrap_or(at(0)),
                    format!("cannot read `{name}`: {}", files::reason(&error)),
                );
                Some(if asked_at.is_some() {
                    error.help("paths are relative to the importing file")
                } else {
                    error
                })
            }
            (_, Some(offset)) => Some(
                Diagnostic::new(
                    Code::InvalidFile,
                    at(offset),
                    format!("`{name}` is not text, or is damaged here"),
                )
                .help("save it as UTF-8"),
            ),
            _ => None,
        };
        if let Some(error) = error {
            self.report(error, host);
            return None;
        }
        if let Some(offset) = decoded.guessed_at {
            let warning = Diagnostic::new(
                Code::LegacyEncoding,
                at(offset),
                format!("`{name}` is not UTF-8, and is read as Windows-1252"),
            );
            self.report(
                warning
                    .here("check this character")
                    .help("save it as UTF-8"),
                host,
            );
        }
        if files::is_markdown(path) && binary.is_none() {
            return Some((file, Content::Markdown));
        }
        Some((
            file,
            binary
                .or_else(|| formats::read_text(&self.sources.get(file).text, path))
                .map_or(Content::Source, Content::Foreign),
        ))
    }

    pub(super) fn import_std(&mut self, module: &Name, host: &mut dyn Host) {
        let Some((name, text)) = stdlib::MODULES
            .iter()
            .find(|(name, _)| *name == module.text)
        else {
            let message = format!("the standard library has no module `{}`", module.text);
            self.state.scope.is_incomplete = true;
            return self.report(
                Interpreter::unknown_member(
                    Code::UnknownName,
                    module.span,
                    message,
                    &module.text,
                    stdlib::MODULES.iter().map(|(name, _)| *name),
                ),
                host,
            );
        };
        // No file has this for its identity, since those are absolute.
        if self
            .state
            .imported
            .insert(format!("std.{name}").into(), Vec::new())
            .is_none()
        {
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
        let importer = self
            .sources
            .get(item.file)
            .path
            .as_deref()
            .and_then(Path::parent);
        let path = importer.unwrap_or(Path::new("")).join(&written.text);
        // The file may be one that an earlier statement writes.
        let may_export = |(_, item): &(usize, ir::Item)| matches!(&item.kind, ir::ItemKind::Statement(line) if matches!(line.kind, LineKind::Export(_) | LineKind::For(..) | LineKind::If(..)));
        let follows_export = self.pending.iter().any(may_export);
        if follows_export && self.will_run {
            self.run_pending(host);
        }
        let bytes = host.read(&path);
        let is_unwritten = bytes.is_err() && follows_export && !self.will_run;
        if is_unwritten
            || self
                .import_bytes(&path, bytes, written.span, alias, item, host)
                .is_none()
        {
            self.state.scope.is_incomplete = true;
        }
    }

    fn import_bytes(
        &mut self,
        path: &Path,
        bytes: std::io::Result<Vec<u8>>,
        at: Span,
        alias: Option<&Name>,
        item: Span,
        host: &mut dyn Host,
    ) -> Option<()> {
        let identity = host.identity(path);
        if let Some(error) = self.circular(&identity, at) {
            self.report(error, host);
            return None;
        }
        let defs = match self.state.imported.get(&identity) {
            Some(defs) => defs.clone(),
            None => match self.open(path, bytes, Some(at), host)? {
                (file, Content::Foreign(document)) => {
                    return self.import_foreign(file, document, alias, item, host);
                }
                (file, content) => {
                    self.import_source(file, &content, identity, at, alias.is_some(), host)
                }
            },
        };
        let is_global =
            |def: &&DefId| alias.is_none() || self.state.scope.def(**def).kind == DefKind::Event;
        for def in defs.iter().filter(is_global).copied().collect::<Vec<_>>() {
            self.bring_into_scope(def, item, host);
        }
        if let Some(alias) = alias {
            let module = self.module_of(alias, &defs, host);
            self.declare_value(
                alias,
                DefKind::Module,
                item,
                Value::Module(Arc::new(module)),
                host,
            );
        }
        Some(())
    }

    fn circular(&self, identity: &PathBuf, at: Span) -> Option<Diagnostic> {
        if self.importing.len() > limits::IMPORT_DEPTH {
            return Some(Diagnostic::new(
                Code::TooLarge,
                at,
                format!("imports are nested more than {} deep", limits::IMPORT_DEPTH),
            ));
        }
        let circle = &self.importing[self
            .importing
            .iter()
            .position(|(open, _)| open == identity)?..];
        let names = enumerate(
            circle
                .iter()
                .map(|(path, _)| path.file_name().unwrap_or_default().to_string_lossy()),
            "and",
        );
        let message = if circle.len() == 1 {
            format!("{names} imports itself")
        } else {
            format!("{names} import each other")
        };
        let error = Diagnostic::new(Code::ImportCycle, at, message)
            .here("this closes the circle")
            .help("move what they share into a file of its own");
        Some(circle[1..].iter().fold(error, |error, (_, span)| {
            error.label(*span, "imported here")
        }))
    }

    /// Evaluates the file, and gives the declarations that it makes.
    fn import_source(
        &mut self,
        file: FileId,
        content: &Content,
        identity: PathBuf,
        at: Span,
        is_apart: bool,
        host: &mut dyn Host,
    ) -> Vec<DefId> {
        let outer = is_apart.then(|| std::mem::take(&mut self.state.scope.user));
        let (first, text) = (self.state.scope.len(), self.sources.get(file).text.clone());
        let is_interactive = std::mem::take(&mut self.settings.is_interactive);
        self.importing.push((identity.clone(), Some(at)));
        match content {
            Content::Markdown => self.check_items(
                &crate::syntax::markdown::program(&text),
                0..text.len(),
                file,
                host,
            ),
            _ => self.check_items(&text, 0..text.len(), file, host),
        }
        self.importing.pop();
        self.settings.is_interactive = is_interactive;
        let mut defs: Vec<DefId> = self
            .state
            .scope
            .user
            .values()
            .copied()
            .filter(|def| is_apart || def.0 as usize >= first)
            .collect();
        defs.sort_unstable();
        self.state.scope.user = outer.unwrap_or_else(|| std::mem::take(&mut self.state.scope.user));
        self.state.imported.insert(identity, defs.clone());
        defs
    }

    /// Makes a declaration of another file known by its name. Families of events are joined.
    fn bring_into_scope(&mut self, def: DefId, item: Span, host: &mut dyn Host) {
        let declaration = self.state.scope.def(def).clone();
        let known = *self
            .state
            .scope
            .user
            .entry(declaration.name.clone())
            .or_insert(def);
        if known == def {
            return;
        }
        match self.state.value(def).clone() {
            Value::Family(family)
                if declaration.kind == DefKind::Event
                    && self.state.scope.def(known).kind == DefKind::Event =>
            {
                let number = self.state.next_item();
                for (key, member) in &family.members {
                    let mut interpreter = Interpreter::new(self, host, false, number);
                    _ = interpreter.add_member(
                        known,
                        &family.member_name(key),
                        member.value.clone(),
                        member.span,
                    );
                }
            }
            _ if self.state.scope.may_redefine => {}
            _ => {
                let error = crate::check::Scope::duplicate(
                    &declaration.name,
                    declaration.span,
                    self.state.scope.def(known).span,
                );
                self.report(error.label(item, "imported here"), host);
            }
        }
    }

    fn module_of(&mut self, alias: &Name, defs: &[DefId], host: &mut dyn Host) -> Module {
        if self.settings.only_components {
            self.pending
                .retain(|(_, item)| !matches!(item.kind, ir::ItemKind::Statement(_)));
            self.pending.truncate(
                self.pending
                    .iter()
                    .rposition(|(_, item)| matches!(item.kind, ir::ItemKind::Component { .. }))
                    .map_or(0, |last| last + 1),
            );
        }
        if self.will_run {
            self.run_pending(host);
        }
        let mut module = Module::new(&alias.text);
        for &def in defs {
            let (declaration, value) = (self.state.scope.def(def), self.state.value(def));
            if declaration.kind == DefKind::Component {
                let members = value.elements().unwrap_or_default();
                module.machines.extend(members.iter().filter_map(|member| {
                    if let Value::Machine(machine) = member {
                        Some(machine.clone())
                    } else {
                        None
                    }
                }));
            }
            module
                .members
                .insert(declaration.name.clone(), value.clone());
        }
        module
    }

    pub(super) fn declare_name(
        &mut self,
        name: &Name,
        kind: DefKind,
        item: Span,
        host: &mut dyn Host,
    ) -> Option<DefId> {
        let declared = self.state.scope.declare(name, kind, item);
        declared
            .map_err(|error| {
                self.report(
                    error.label(
                        Some(item).filter(|item| !item.contains(name.span)),
                        "imported here",
                    ),
                    host,
                )
            })
            .ok()
    }

    pub(super) fn declare_value(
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
}
