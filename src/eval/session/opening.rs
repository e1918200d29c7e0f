//! From the bytes of a file to a source, or to another tool's document.

use super::session::Session;
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::eval::Host;
use crate::files;
use crate::formats::Included;
use crate::formats::Includes;
use crate::formats::{self, Document, Read};
use std::io;
use std::path::Path;

/// What a file holds.
pub enum Content {
    Source,
    Markdown,
    Foreign(Box<Read<Document>>),
}

impl Session {
    /// Adds a file to the sources, and finds out what it is. `None` after an error.
    pub fn open(
        &mut self,
        path: &Path,
        bytes: io::Result<Vec<u8>>,
        asked_at: Option<Span>,
        host: &mut dyn Host,
    ) -> Option<(FileId, Content)> {
        let bytes = match bytes {
            Ok(bytes) => bytes,
            Err(error) => {
                let file = self.add_source(path, "", asked_at);
                self.report(unreadable(path, &error, file, asked_at), host);
                return None;
            }
        };

        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        if let Some(document) = formats::read_binary(&bytes, &stem) {
            let file = self.add_source(path, "", asked_at);
            return Some((file, Content::Foreign(Box::new(document))));
        }

        let file = self.add_text(path, &bytes, asked_at, host)?;
        if files::is_markdown(path) {
            return Some((file, Content::Markdown));
        }
        let text = self.sources.get(file).text.clone();
        let mut includer = Includer {
            session: self,
            host,
            root: file,
            next_base: text.len() + 1,
        };
        match formats::read_text(&text, path, &mut includer) {
            Some(document) => Some((file, Content::Foreign(Box::new(document)))),
            None => Some((file, Content::Source)),
        }
    }

    fn add_source(&mut self, path: &Path, text: &str, asked_at: Option<Span>) -> FileId {
        let name = path.to_string_lossy();
        let file = self.sources.add(&name, Some(path.into()), text, false);
        self.sources.note_import(file, asked_at);
        file
    }

    /// `None` if the bytes are no text.
    fn add_text(
        &mut self,
        path: &Path,
        bytes: &[u8],
        asked_at: Option<Span>,
        host: &mut dyn Host,
    ) -> Option<FileId> {
        let decoded = files::decode(bytes);
        let file = self.add_source(path, &decoded.text, asked_at);
        let name = path.display();
        let character_at =
            |offset: usize| Span::new(file, offset..decoded.text.ceil_char_boundary(offset + 1));

        if let Some(offset) = decoded.damaged_at {
            let message = format!("`{name}` is not text, or is damaged here");
            let error = Diagnostic::new(Code::InvalidFile, character_at(offset), message)
                .help("save it as UTF-8");
            self.report(error, host);
            return None;
        }
        if let Some(offset) = decoded.guessed_at {
            let message = format!("`{name}` is not UTF-8, and is read as Windows-1252");
            let warning = Diagnostic::new(Code::LegacyEncoding, character_at(offset), message)
                .here("check this character")
                .help("save it as UTF-8");
            self.report(warning, host);
        }
        Some(file)
    }
}

/// Adds the files that another tool's file imports to the sources.
struct Includer<'a> {
    session: &'a mut Session,
    host: &'a mut dyn Host,
    root: FileId,
    next_base: usize,
}

impl Includes for Includer<'_> {
    fn open(&mut self, path: &Path) -> Result<Included, String> {
        let bytes = self
            .host
            .read(path)
            .map_err(|error| files::reason(&error).to_string())?;
        let file = self
            .session
            .add_text(path, &bytes, None, self.host)
            .ok_or("it is not text")?;
        let text = self.session.sources.get(file).text.clone();
        let base = self.next_base;
        self.next_base += text.len() + 1;
        self.session
            .included
            .entry(self.root)
            .or_default()
            .push((base, file));
        Ok(Included { text, base })
    }
}

fn unreadable(path: &Path, error: &io::Error, file: FileId, asked_at: Option<Span>) -> Diagnostic {
    let code = match error.kind() {
        io::ErrorKind::FileTooLarge => Code::TooLarge,
        _ => Code::Io,
    };
    let message = format!("cannot read `{}`: {}", path.display(), files::reason(error));
    match asked_at {
        Some(span) => {
            Diagnostic::new(code, span, message).help("paths are relative to the importing file")
        }
        None => Diagnostic::new(code, Span::new(file, 0..0), message),
    }
}
