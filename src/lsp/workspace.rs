//! What the server knows: the open documents, and the last check of each.

use super::analysis::Analysis;
use super::diagnostics::{self, ByFile};
use super::documents::{Document, Documents};
use crate::eval::Settings;
use lsp_types::notification::{self, Notification as _};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    PublishDiagnosticsParams, Url,
};
use serde_json::{Value, from_value};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

pub struct Workspace {
    pub settings: Settings,
    /// The folders that the editor has open.
    pub roots: Vec<PathBuf>,
    pub documents: Documents,
    /// One for each open document, unless `is_stale`.
    pub analyses: BTreeMap<Url, Analysis>,
    is_stale: bool,
    /// The files that the editor has been given diagnostics for.
    published: BTreeSet<Url>,
}

impl Workspace {
    pub fn new(roots: Vec<PathBuf>, mut settings: Settings) -> Self {
        settings.records_references = true;
        Self {
            settings,
            roots,
            documents: Documents::new(),
            analyses: BTreeMap::new(),
            is_stale: false,
            published: BTreeSet::new(),
        }
    }

    pub fn take_note(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            notification::DidOpenTextDocument::METHOD => self.open(from_value(params)?),
            notification::DidChangeTextDocument::METHOD => self.change(from_value(params)?),
            notification::DidCloseTextDocument::METHOD => self.close(from_value(params)?),
            notification::DidSaveTextDocument::METHOD
            | notification::DidChangeWatchedFiles::METHOD => {}
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let opened = params.text_document;
        let document = Document {
            text: opened.text,
            version: opened.version,
        };
        self.documents.insert(opened.uri, document);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let document = self.documents.entry(params.text_document.uri).or_default();
        document.version = params.text_document.version;
        for change in &params.content_changes {
            document.apply(change);
        }
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) {
        self.documents.remove(&params.text_document.uri);
    }

    /// Brings the analyses up to date, and gives the diagnostics that the editor has to be sent.
    pub fn refresh(&mut self) -> Vec<PublishDiagnosticsParams> {
        if !std::mem::take(&mut self.is_stale) {
            return Vec::new();
        }
        let checked = self.check_what_changed();
        let all = self.diagnostics();

        self.published.clear();
        let mut news = Vec::new();
        for (uri, diagnostics) in all {
            if !diagnostics.is_empty() {
                self.published.insert(uri.clone());
            }
            let open = self.documents.get(&uri);
            if open.is_none() || checked.contains(&uri) {
                let version = open.map(|document| document.version);
                news.push(PublishDiagnosticsParams {
                    uri,
                    diagnostics,
                    version,
                });
            }
        }
        news
    }

    /// Checks the documents whose text, or that of a file that they import, has changed.
    fn check_what_changed(&mut self) -> Vec<Url> {
        self.analyses.retain(|uri, analysis| {
            self.documents.contains_key(uri) && analysis.is_current(&self.documents)
        });

        let mut checked = Vec::new();
        for uri in self.documents.keys() {
            if !self.analyses.contains_key(uri) {
                let analysis = Analysis::new(uri, &self.documents, &self.settings);
                self.analyses.insert(uri.clone(), analysis);
                checked.push(uri.clone());
            }
        }
        checked
    }

    /// A file that no longer has any diagnostic gets an empty list, which clears the old ones.
    fn diagnostics(&self) -> ByFile {
        let mut all = ByFile::new();
        for uri in &self.published {
            all.insert(uri.clone(), Vec::new());
        }
        for (own, analysis) in &self.analyses {
            for (uri, found) in diagnostics::by_file(analysis) {
                // An open file speaks for itself.
                if uri == *own || !self.documents.contains_key(&uri) {
                    all.insert(uri, found);
                }
            }
        }
        all
    }
}
