//! The texts that diagnostics point into.

use crate::names::{is_unprintable, printable};
use crate::span::{FileId, Span};
use codespan_reporting::files::{Files, SimpleFile};
use itertools::Itertools;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub struct SourceFile {
    pub name: String,
    /// Where it was read from; its imports are relative to this.
    pub path: Option<PathBuf>,
    /// The `import` that asked for it.
    pub imported_at: Option<Span>,
    pub text: Arc<str>,
    /// Whether it is the prelude or a module of the standard library.
    pub is_library: bool,
    lines: OnceLock<SimpleFile<String, Arc<str>>>,
    snippets: OnceLock<ariadne::Source<String>>,
}

impl SourceFile {
    pub(super) fn lines(&self) -> &SimpleFile<String, Arc<str>> {
        self.lines
            .get_or_init(|| SimpleFile::new(self.name.clone(), self.text.clone()))
    }

    /// The text with the same offsets and lines, but nothing that would steer a terminal.
    pub(super) fn snippets(&self) -> &ariadne::Source<String> {
        self.snippets.get_or_init(|| {
            let mut text = String::with_capacity(self.text.len());
            for c in self.text.chars() {
                match c {
                    '\r' | '\n' | '\t' => text.push(c),
                    _ if is_unprintable(c) => text.extend(std::iter::repeat_n('?', c.len_utf8())),
                    _ => text.push(c),
                }
            }
            text.into()
        })
    }
}

#[derive(Default)]
pub struct Sources(Vec<SourceFile>);

impl Sources {
    /// A carriage return on its own becomes a line feed; no offset changes.
    pub fn add(
        &mut self,
        name: &str,
        path: Option<PathBuf>,
        text: &str,
        is_library: bool,
    ) -> FileId {
        let mut pieces = text.split("\r\n").map(|piece| piece.replace('\r', "\n"));
        let text = pieces.join("\r\n").into();
        let name = printable(name).into_owned();
        self.0.push(SourceFile {
            name,
            path,
            imported_at: None,
            text,
            is_library,
            lines: OnceLock::new(),
            snippets: OnceLock::new(),
        });
        FileId(self.0.len() as u32 - 1)
    }

    pub fn note_import(&mut self, file: FileId, at: Option<Span>) {
        self.0[file.0 as usize].imported_at = at;
    }

    pub fn get(&self, file: FileId) -> &SourceFile {
        &self.0[file.0 as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.0)
    }

    pub fn text(&self, span: Span) -> &str {
        self.get(span.file)
            .text
            .get(span.range())
            .unwrap_or_default()
    }

    /// The line and the column in characters, both from 1.
    pub fn position(&self, file: FileId, offset: u32) -> (usize, usize) {
        let location = self.get(file).lines().location((), offset as usize);
        location.map_or((1, 1), |location| {
            (location.line_number, location.column_number)
        })
    }
}
