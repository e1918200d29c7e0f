//! One check of a document, with the editor's text in place of what is on disk.

use super::documents::{Documents, content, open_as, path_of};
use super::positions::Lines;
use crate::diagnostics::{Diagnostic, FileId, Sources, Span};
use crate::eval::{Host, Session, Settings, WriteError};
use crate::files;
use crate::literate::{self, Mode};
use crate::syntax::ast::DefId;
use foldhash::HashMap;
use lsp_types::{Location, Url};
use std::io;
use std::path::{Path, PathBuf};

pub struct Analysis {
    pub session: Session,
    /// The document itself.
    pub root: FileId,
    pub diagnostics: Vec<Diagnostic>,
    /// In the order of the text.
    pub references: Vec<Reference>,
    /// The declarations, by the places of their names.
    pub defs: HashMap<Span, DefId>,
    files: HashMap<FileId, File>,
    inputs: Vec<Input>,
}

/// A name in the text, and the place that declares it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub at: Span,
    pub declared: Span,
}

impl Reference {
    pub fn is_declaration(self) -> bool {
        self.at == self.declared
    }
}

struct File {
    uri: Option<Url>,
    lines: Lines,
}

/// What a file held when it was read, if it could be.
struct Input {
    path: PathBuf,
    bytes: Option<Vec<u8>>,
}

struct Editor<'a> {
    documents: &'a Documents,
    diagnostics: Vec<Diagnostic>,
    inputs: Vec<Input>,
}

impl Host for Editor<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = content(self.documents, path);
        self.inputs.push(Input {
            path: path.into(),
            bytes: bytes.as_ref().ok().cloned(),
        });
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

fn index_files(sources: &Sources, documents: &Documents) -> HashMap<FileId, File> {
    let uri_of = |path: &Path| match open_as(documents, path) {
        Some(uri) => Some(uri.clone()),
        None => Url::from_file_path(files::identity(path)).ok(),
    };

    let mut index = HashMap::default();
    for (id, source) in sources.iter() {
        let uri = source.path.as_deref().and_then(uri_of);
        let lines = Lines::new(&source.text);
        index.insert(id, File { uri, lines });
    }
    index
}

fn take_references(session: &mut Session) -> Vec<Reference> {
    let recorded = session.state.scope.references.take().unwrap_or_default();
    let mut references: Vec<Reference> = recorded
        .into_iter()
        .map(|(at, declared)| Reference { at, declared })
        .collect();
    references.sort_unstable();
    references.dedup();
    references
}

impl Analysis {
    pub fn new(uri: &Url, documents: &Documents, settings: &Settings) -> Self {
        let path = path_of(uri);
        let mut editor = Editor {
            documents,
            diagnostics: Vec::new(),
            inputs: Vec::new(),
        };
        let bytes = editor.read(&path);
        let mut session = Session::new(settings.clone(), &mut editor);
        literate::evaluate_file(&mut session, &path, bytes, Mode::Check, &mut editor);

        // Only the prelude, which has no path, is read before the document.
        let first_file = session.sources.iter().find(|(_, file)| file.path.is_some());
        let root = first_file.map_or_else(FileId::default, |(id, _)| id);
        let defs = session.state.scope.defs();
        Self {
            root,
            defs: defs.map(|(id, def)| (def.span, id)).collect(),
            files: index_files(&session.sources, documents),
            references: take_references(&mut session),
            diagnostics: editor.diagnostics,
            inputs: editor.inputs,
            session,
        }
    }

    /// Whether each file that was read is still the same.
    pub fn is_current(&self, documents: &Documents) -> bool {
        self.inputs
            .iter()
            .all(|input| content(documents, &input.path).ok() == input.bytes)
    }

    pub fn text(&self) -> &str {
        &self.session.sources.get(self.root).text
    }

    pub fn is_markdown(&self) -> bool {
        let path = &self.session.sources.get(self.root).path;
        path.as_deref().is_some_and(files::is_markdown)
    }

    /// Where the line of the document begins that holds an offset.
    pub fn line_start(&self, offset: usize) -> usize {
        self.text()[..offset].rfind('\n').map_or(0, |at| at + 1)
    }

    pub fn file_name(&self, file: FileId) -> &str {
        &self.session.sources.get(file).name
    }

    pub fn lines(&self, file: FileId) -> &Lines {
        &self.files[&file].lines
    }

    pub fn range(&self, span: Span) -> lsp_types::Range {
        self.lines(span.file).range(span.range())
    }

    /// `None` in the standard library.
    pub fn uri(&self, file: FileId) -> Option<&Url> {
        self.files[&file].uri.as_ref()
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let uri = self.uri(span.file)?;
        Some(Location::new(uri.clone(), self.range(span)))
    }

    /// The name at or just before an offset of the document.
    pub fn name_at(&self, offset: usize) -> Option<Reference> {
        let has_begun =
            |name: &Reference| (name.at.file, name.at.start as usize) <= (self.root, offset);
        let begun = self.references.partition_point(has_begun);
        let last = *self.references[..begun].last()?;
        let reaches = last.at.file == self.root && offset <= last.at.end as usize;
        reaches.then_some(last)
    }
}
