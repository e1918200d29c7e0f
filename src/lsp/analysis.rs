//! One check of a document, with the editor's text in place of what is on disk.

use super::positions::Lines;
use crate::diagnostics::{Diagnostic, FileId, Sources, Span};
use crate::eval::{Host, Session, Settings, WriteError};
use crate::files;
use crate::literate::Mode;
use crate::syntax::ast::DefId;
use foldhash::HashMap;
use lsp_types::{Location, Url};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

/// The open documents, with their texts and versions.
pub type Documents = BTreeMap<Url, (String, i32)>;

pub struct Analysis {
    pub session: Session,
    pub root: FileId,
    pub diagnostics: Vec<Diagnostic>,
    /// Each name with the place that declares it, sorted.
    pub references: Vec<(Span, Span)>,
    pub defs: HashMap<Span, DefId>,
    files: HashMap<FileId, (Option<Url>, Lines)>,
    /// What each file held when it was read.
    read: Vec<(PathBuf, Option<Vec<u8>>)>,
}

/// A document that is not saved yet counts as a file of the working folder.
pub fn path_of(uri: &Url) -> PathBuf {
    uri.to_file_path()
        .unwrap_or_else(|()| uri.as_str().replace(['/', ':'], "_").into())
}

fn open_as<'a>(documents: &'a Documents, path: &Path) -> Option<(&'a Url, &'a String)> {
    let identity = files::identity(path);
    documents
        .iter()
        .find(|(uri, _)| files::identity(&path_of(uri)) == identity)
        .map(|(uri, (text, _))| (uri, text))
}

fn content(documents: &Documents, path: &Path) -> io::Result<Vec<u8>> {
    // The editor counts a byte-order mark that it has kept, so it gets one more to be taken off.
    open_as(documents, path).map_or_else(
        || files::read(path),
        |(_, text)| Ok(format!("\u{feff}{text}").into()),
    )
}

struct Editor<'a> {
    documents: &'a Documents,
    diagnostics: Vec<Diagnostic>,
    read: Vec<(PathBuf, Option<Vec<u8>>)>,
}

impl Host for Editor<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = content(self.documents, path);
        self.read.push((path.into(), bytes.as_ref().ok().cloned()));
        bytes
    }

    fn write(&mut self, _: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError> {
        Err(WriteError::Forbidden("the language server writes no files"))
    }

    fn print(&mut self, _: &str) {}

    fn report(&mut self, diagnostic: Diagnostic, _: &Sources) {
        self.diagnostics.push(diagnostic);
    }
}

impl Analysis {
    pub fn new(uri: &Url, documents: &Documents, settings: &Settings) -> Self {
        let (path, mut editor) = (
            path_of(uri),
            Editor {
                documents,
                diagnostics: Vec::new(),
                read: Vec::new(),
            },
        );
        let (bytes, mut session) = (
            editor.read(&path),
            Session::new(settings.clone(), &mut editor),
        );
        crate::literate::evaluate_file(&mut session, &path, bytes, Mode::Check, &mut editor);
        let root = session
            .sources
            .iter()
            .find(|(_, file)| file.path.is_some())
            .map_or_else(FileId::default, |(id, _)| id);
        let uri_of = |path: &PathBuf| {
            open_as(documents, path)
                .map(|(uri, _)| uri.clone())
                .or_else(|| Url::from_file_path(files::identity(path)).ok())
        };
        let files = session
            .sources
            .iter()
            .map(|(id, file)| {
                (
                    id,
                    (file.path.as_ref().and_then(uri_of), Lines::new(&file.text)),
                )
            })
            .collect();
        let mut references = session.state.scope.references.take().unwrap_or_default();
        references.sort_unstable();
        references.dedup();
        let defs = session
            .state
            .scope
            .defs()
            .map(|(id, def)| (def.span, id))
            .collect();
        Self {
            session,
            root,
            diagnostics: editor.diagnostics,
            references,
            defs,
            files,
            read: editor.read,
        }
    }

    pub fn is_current(&self, documents: &Documents) -> bool {
        self.read
            .iter()
            .all(|(path, bytes)| content(documents, path).ok() == *bytes)
    }

    pub fn text(&self) -> &str {
        &self.session.sources.get(self.root).text
    }

    pub fn lines(&self, file: FileId) -> &Lines {
        &self.files[&file].1
    }

    pub fn range(&self, span: Span) -> lsp_types::Range {
        self.lines(span.file).range(span.range())
    }

    /// `None` in the standard library.
    pub fn uri(&self, file: FileId) -> Option<&Url> {
        self.files[&file].0.as_ref()
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(
            self.uri(span.file)?.clone(),
            self.range(span),
        ))
    }

    /// The name at or just before an offset of the document, and the place that declares it.
    pub fn name_at(&self, offset: usize) -> Option<(Span, Span)> {
        let after = self
            .references
            .partition_point(|(at, _)| (at.file, at.start as usize) <= (self.root, offset));
        self.references[..after]
            .last()
            .copied()
            .filter(|(at, _)| at.file == self.root && offset <= at.end as usize)
    }
}
