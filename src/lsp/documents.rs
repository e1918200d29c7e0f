//! The texts that the editor has open, which stand in for their files on disk.

use super::positions::Lines;
use crate::files;
use lsp_types::{TextDocumentContentChangeEvent, Url};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Default)]
pub struct Document {
    pub text: String,
    pub version: i32,
}

impl Document {
    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let replaced = match change.range {
            Some(range) => Lines::new(&self.text).offsets(range),
            None => 0..self.text.len(),
        };
        self.text.replace_range(replaced, &change.text);
    }
}

pub type Documents = BTreeMap<Url, Document>;

/// A document that is not saved yet counts as a file of the working folder.
pub fn path_of(uri: &Url) -> PathBuf {
    uri.to_file_path()
        .unwrap_or_else(|()| uri.as_str().replace(['/', ':'], "_").into())
}

/// The name by which the editor knows a file, if it has that file open.
pub fn open_as<'a>(documents: &'a Documents, path: &Path) -> Option<&'a Url> {
    let identity = files::identity(path);
    documents
        .keys()
        .find(|uri| files::identity(&path_of(uri)) == identity)
}

/// What the editor shows of a file, or else what is on disk.
pub fn content(documents: &Documents, path: &Path) -> io::Result<Vec<u8>> {
    match open_as(documents, path) {
        // The editor counts a byte-order mark that it has kept, so it gets one more to be taken off.
        Some(uri) => Ok(format!("\u{feff}{}", documents[uri].text).into()),
        None => files::read(path),
    }
}
