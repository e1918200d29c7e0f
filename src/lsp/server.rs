//! The conversation with the editor, from `initialize` to `exit`.

use super::workspace::Workspace;
use super::{requests, transport};
use crate::eval::Settings;
use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use lsp_types::Url;
use lsp_types::notification::{Exit, Notification as _, PublishDiagnostics};
use lsp_types::request::{Request as _, Shutdown};
use serde_json::{Value, json};
use std::path::PathBuf;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Whether the editor asked it to shut down before it went.
pub fn serve(settings: Settings) -> Result<bool> {
    let (connection, threads) = transport::stdio();
    let (id, editor) = connection.initialize_start()?;
    let introduction = json!({
        "capabilities": requests::capabilities(),
        "serverInfo": {"name": "desloc", "version": env!("CARGO_PKG_VERSION")},
    });
    connection.initialize_finish(id, introduction)?;

    let workspace = Workspace::new(roots(&editor), settings);
    let is_orderly = converse(connection, workspace)?;
    threads.join()?;
    Ok(is_orderly)
}

/// The folders that the parameters of `initialize` name.
fn roots(editor: &Value) -> Vec<PathBuf> {
    let path_of = |uri: &Value| Url::parse(uri.as_str()?).ok()?.to_file_path().ok();

    let mut roots = Vec::new();
    if let Some(folders) = editor["workspaceFolders"].as_array() {
        roots.extend(folders.iter().filter_map(|folder| path_of(&folder["uri"])));
    }
    roots.extend(path_of(&editor["rootUri"]));
    roots
}

fn converse(connection: Connection, mut workspace: Workspace) -> Result<bool> {
    for message in &connection.receiver {
        match message {
            Message::Request(request) if request.method == Shutdown::METHOD => {
                connection
                    .sender
                    .send(Response::new_ok(request.id, ()).into())?;
                await_exit(&connection)?;
                return Ok(true);
            }
            Message::Request(request) => {
                refresh(&connection, &mut workspace)?;
                let response = requests::respond(&workspace, request);
                connection.sender.send(response.into())?;
            }
            Message::Notification(notice) if notice.method == Exit::METHOD => break,
            Message::Notification(notice) => {
                // A notification cannot be answered, so one that makes no sense is dropped.
                let _ = workspace.take_note(&notice.method, notice.params);
            }
            Message::Response(_) => {}
        }

        // Keystrokes that have piled up are checked once.
        if connection.receiver.is_empty() {
            refresh(&connection, &mut workspace)?;
        }
    }
    Ok(false)
}

/// After `shutdown`, the protocol has each request refused and each other notification dropped.
fn await_exit(connection: &Connection) -> Result<()> {
    for message in &connection.receiver {
        match message {
            Message::Request(request) => {
                let code = ErrorCode::InvalidRequest as i32;
                let refusal =
                    Response::new_err(request.id, code, "the server has shut down".into());
                connection.sender.send(refusal.into())?;
            }
            Message::Notification(notice) if notice.method == Exit::METHOD => break,
            Message::Notification(_) | Message::Response(_) => {}
        }
    }
    Ok(())
}

fn refresh(connection: &Connection, workspace: &mut Workspace) -> Result<()> {
    for diagnostics in workspace.refresh() {
        let notice = Notification::new(PublishDiagnostics::METHOD.into(), diagnostics);
        connection.sender.send(notice.into())?;
    }
    Ok(())
}
