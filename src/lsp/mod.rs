//! The language server. It only ever checks: it synthesizes nothing, and writes no file.

mod analysis;
mod diagnostics;
mod hover;
mod navigation;
mod outline;
mod positions;

use crate::eval::Settings;
use crate::files;
use analysis::{Analysis, Documents};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{PublishDiagnosticsParams, TextDocumentPositionParams, Url};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

struct Server {
    connection: Connection,
    settings: Settings,
    roots: Vec<PathBuf>,
    documents: Documents,
    /// One for each open document, unless `is_stale`.
    analyses: BTreeMap<Url, Analysis>,
    is_stale: bool,
    /// The files that the client has been given diagnostics for.
    published: BTreeSet<Url>,
}

type Answer = Result<Value, (ErrorCode, String)>;

fn parameters<T: DeserializeOwned>(value: Value) -> Result<T, (ErrorCode, String)> {
    serde_json::from_value(value).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// Whether the client asked it to shut down before it went.
pub fn serve(settings: Settings) -> Result<bool, Box<dyn std::error::Error>> {
    let (connection, threads) = Connection::stdio();
    let (id, client) = connection.initialize_start()?;
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "hoverProvider": true, "definitionProvider": true, "referencesProvider": true, "documentSymbolProvider": true,
        "documentFormattingProvider": true, "renameProvider": {"prepareProvider": true},
        "codeActionProvider": {"codeActionKinds": ["quickfix"]}, "completionProvider": {"triggerCharacters": ["."]},
        "semanticTokensProvider": {"legend": {"tokenTypes": outline::TOKEN_TYPES, "tokenModifiers": []}, "full": true},
    });
    connection.initialize_finish(
        id,
        json!({"capabilities": capabilities, "serverInfo": {"name": "desloc", "version": env!("CARGO_PKG_VERSION")}}),
    )?;
    let folders = client["workspaceFolders"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|folder| &folder["uri"])
        .chain([&client["rootUri"]]);
    let roots = folders
        .filter_map(|uri| Url::parse(uri.as_str()?).ok()?.to_file_path().ok())
        .collect();
    let (documents, analyses, published) = Default::default();
    let settings = Settings {
        records_references: true,
        ..settings
    };
    let is_orderly = Server {
        connection,
        settings,
        roots,
        documents,
        analyses,
        is_stale: false,
        published,
    }
    .run()?;
    threads.join()?;
    Ok(is_orderly)
}

impl Server {
    fn run(mut self) -> Result<bool, Box<dyn std::error::Error>> {
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Request(request) if self.connection.handle_shutdown(&request)? => {
                    return Ok(true);
                }
                Message::Request(Request { id, method, params }) => {
                    self.refresh()?;
                    let response = match self.answer(&method, params) {
                        Ok(result) => Response::new_ok(id, result),
                        Err((code, message)) => Response::new_err(id, code as i32, message),
                    };
                    self.connection.sender.send(response.into())?;
                }
                Message::Notification(notice) if notice.method == notification::Exit::METHOD => {
                    break;
                }
                // A notification cannot be answered, so one that makes no sense is dropped.
                Message::Notification(Notification { method, params }) => {
                    _ = self.take_note(&method, params)
                }
                Message::Response(_) => {}
            }
            // Keystrokes that have piled up are checked once.
            if self.connection.receiver.is_empty() {
                self.refresh()?;
            }
        }
        Ok(false)
    }

    fn take_note(&mut self, method: &str, params: Value) -> Result<(), (ErrorCode, String)> {
        match method {
            notification::DidOpenTextDocument::METHOD => {
                let document =
                    parameters::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.documents
                    .insert(document.uri, (document.text, document.version));
            }
            notification::DidChangeTextDocument::METHOD => {
                let lsp_types::DidChangeTextDocumentParams {
                    text_document,
                    content_changes,
                } = parameters(params)?;
                let (text, version) = self.documents.entry(text_document.uri).or_default();
                *version = text_document.version;
                for change in content_changes {
                    let range = change.range.map_or(0..text.len(), |range| {
                        positions::Lines::new(text).offsets(range)
                    });
                    text.replace_range(range, &change.text);
                }
            }
            notification::DidCloseTextDocument::METHOD => {
                _ = self.documents.remove(
                    &parameters::<lsp_types::DidCloseTextDocumentParams>(params)?
                        .text_document
                        .uri,
                )
            }
            notification::DidSaveTextDocument::METHOD
            | notification::DidChangeWatchedFiles::METHOD => {}
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    /// Checks the documents whose text, or that of a file that they import, has changed.
    fn refresh(&mut self) -> Result<(), Box<dyn std::error::Error>> {
        if !std::mem::take(&mut self.is_stale) {
            return Ok(());
        }
        self.analyses.retain(|uri, analysis| {
            self.documents.contains_key(uri) && analysis.is_current(&self.documents)
        });
        let unchecked: Vec<Url> = self
            .documents
            .keys()
            .filter(|uri| !self.analyses.contains_key(uri))
            .cloned()
            .collect();
        self.analyses.extend(unchecked.iter().map(|uri| {
            (
                uri.clone(),
                Analysis::new(uri, &self.documents, &self.settings),
            )
        }));
        let mut all: BTreeMap<Url, Vec<lsp_types::Diagnostic>> =
            std::mem::take(&mut self.published)
                .into_iter()
                .map(|uri| (uri, Vec::new()))
                .collect();
        for (own, analysis) in &self.analyses {
            // An open file speaks for itself.
            all.extend(
                diagnostics::by_file(analysis)
                    .into_iter()
                    .filter(|(uri, _)| uri == own || !self.documents.contains_key(uri)),
            );
        }
        for (uri, diagnostics) in all {
            self.published
                .extend((!diagnostics.is_empty()).then(|| uri.clone()));
            let version = self.documents.get(&uri).map(|document| document.1);
            if version.is_none() || unchecked.contains(&uri) {
                let notice = Notification::new(
                    notification::PublishDiagnostics::METHOD.into(),
                    PublishDiagnosticsParams {
                        uri,
                        diagnostics,
                        version,
                    },
                );
                self.connection.sender.send(notice.into())?;
            }
        }
        Ok(())
    }

    /// The files of the workspace that are not open, but import something and so may use a name.
    fn importers(&self) -> Vec<Url> {
        const MOST: usize = 2000;
        let imports = |path: &PathBuf| {
            files::read(path).is_ok_and(|bytes| files::decode(&bytes).text.contains("import \""))
        };
        let found = files::sources(&self.roots)
            .unwrap_or_default()
            .into_iter()
            .take(MOST)
            .filter(imports);
        let closed = found.filter(|path| {
            self.documents
                .keys()
                .all(|open| files::identity(&analysis::path_of(open)) != files::identity(path))
        });
        itertools::Itertools::unique(closed.filter_map(|path| Url::from_file_path(path).ok()))
            .collect()
    }

    fn answer(&self, method: &str, params: Value) -> Answer {
        let uri = params["textDocument"]["uri"]
            .as_str()
            .and_then(|uri| Url::parse(uri).ok());
        let Some(analysis) = uri.and_then(|uri| self.analyses.get(&uri)) else {
            return if method.starts_with("textDocument/") {
                Ok(Value::Null)
            } else {
                Err((
                    ErrorCode::MethodNotFound,
                    format!("`{method}` is not supported"),
                ))
            };
        };
        let offset = || {
            parameters::<TextDocumentPositionParams>(params.clone())
                .map(|place| analysis.lines(analysis.root).offset(place.position))
        };
        let project = || navigation::Project {
            open: self.analyses.values().collect(),
            closed: self.importers(),
            documents: &self.documents,
            settings: &self.settings,
        };
        Ok(match method {
            request::HoverRequest::METHOD => json!(hover::at(analysis, offset()?)),
            request::GotoDefinition::METHOD => json!(navigation::definition(analysis, offset()?)),
            request::References::METHOD => {
                json!(project().references(
                    analysis,
                    offset()?,
                    params["context"]["includeDeclaration"] != false
                ))
            }
            request::PrepareRenameRequest::METHOD => {
                json!(navigation::renameable(analysis, offset()?))
            }
            request::Rename::METHOD => {
                let name = parameters::<lsp_types::RenameParams>(params.clone())?.new_name;
                json!(
                    project()
                        .rename(analysis, offset()?, &name)
                        .map_err(|reason| (ErrorCode::RequestFailed, reason))?
                )
            }
            request::Completion::METHOD => json!(outline::completion(analysis, offset()?)),
            request::CodeActionRequest::METHOD => {
                json!(diagnostics::fixes(
                    analysis,
                    parameters::<lsp_types::CodeActionParams>(params)?.range
                ))
            }
            request::DocumentSymbolRequest::METHOD => json!(outline::symbols(analysis)),
            request::SemanticTokensFullRequest::METHOD => {
                json!({"data": outline::tokens(analysis)})
            }
            request::Formatting::METHOD => json!(outline::formatting(analysis, &self.documents)),
            _ => {
                return Err((
                    ErrorCode::MethodNotFound,
                    format!("`{method}` is not supported"),
                ));
            }
        })
    }
}
