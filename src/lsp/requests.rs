//! The requests that the server answers.

use super::analysis::Analysis;
use super::workspace::Workspace;
use super::{completion, diagnostics, hover, navigation, outline, project};
use lsp_server::{ErrorCode, Request, Response};
use lsp_types::request::{self, Request as _};
use lsp_types::{CodeActionParams, RenameParams, TextDocumentPositionParams, Url};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub fn capabilities() -> Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "documentFormattingProvider": true,
        "renameProvider": {"prepareProvider": true},
        "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        "completionProvider": {"triggerCharacters": ["."]},
        "semanticTokensProvider": {
            "legend": {"tokenTypes": outline::TOKEN_TYPES, "tokenModifiers": []},
            "full": true,
        },
    })
}

struct Refusal {
    code: ErrorCode,
    message: String,
}

impl Refusal {
    fn unsupported(method: &str) -> Self {
        Self {
            code: ErrorCode::MethodNotFound,
            message: format!("`{method}` is not supported"),
        }
    }

    fn failed(message: String) -> Self {
        Self {
            code: ErrorCode::RequestFailed,
            message,
        }
    }
}

pub fn respond(workspace: &Workspace, request: Request) -> Response {
    let Request { id, method, params } = request;
    let answer = match document_of(workspace, &params) {
        Some(analysis) => answer(workspace, analysis, &method, &params),
        None if method.starts_with("textDocument/") => Ok(Value::Null),
        None => Err(Refusal::unsupported(&method)),
    };
    match answer {
        Ok(result) => Response::new_ok(id, result),
        Err(refusal) => Response::new_err(id, refusal.code as i32, refusal.message),
    }
}

fn document_of<'a>(workspace: &'a Workspace, params: &Value) -> Option<&'a Analysis> {
    let uri = params["textDocument"]["uri"].as_str()?;
    workspace.analyses.get(&Url::parse(uri).ok()?)
}

fn parsed<T: DeserializeOwned>(params: &Value) -> Result<T, Refusal> {
    T::deserialize(params).map_err(|error| Refusal {
        code: ErrorCode::InvalidParams,
        message: error.to_string(),
    })
}

fn answer(
    workspace: &Workspace,
    analysis: &Analysis,
    method: &str,
    params: &Value,
) -> Result<Value, Refusal> {
    let offset = || -> Result<usize, Refusal> {
        let place: TextDocumentPositionParams = parsed(params)?;
        Ok(analysis.lines(analysis.root).offset(place.position))
    };

    Ok(match method {
        request::HoverRequest::METHOD => json!(hover::at(analysis, offset()?)),
        request::Completion::METHOD => json!(completion::at(analysis, offset()?)),
        request::GotoDefinition::METHOD => json!(navigation::definition(analysis, offset()?)),
        request::PrepareRenameRequest::METHOD => json!(navigation::renameable(analysis, offset()?)),
        request::DocumentSymbolRequest::METHOD => json!(outline::symbols(analysis)),
        request::SemanticTokensFullRequest::METHOD => json!(outline::tokens(analysis)),
        request::Formatting::METHOD => json!(outline::formatting(analysis, &workspace.documents)),
        request::References::METHOD => {
            let with_declaration = params["context"]["includeDeclaration"] != false;
            let places = project::references(workspace, analysis, offset()?, with_declaration);
            json!(places)
        }
        request::Rename::METHOD => {
            let RenameParams { new_name, .. } = parsed(params)?;
            let edit = project::rename(workspace, analysis, offset()?, &new_name);
            json!(edit.map_err(Refusal::failed)?)
        }
        request::CodeActionRequest::METHOD => {
            let CodeActionParams { range, .. } = parsed(params)?;
            json!(diagnostics::fixes(analysis, range))
        }
        _ => return Err(Refusal::unsupported(method)),
    })
}
