//! `:load`, `:reload` and `:debug`.

use super::console::{Console, Done, Failed, refuse};
use super::workspace::{Accepted, Workspace};
use crate::diagnostics::{Code, FileId};
use crate::eval::{Content, Session, string_literal};
use crate::syntax;
use std::path::Path;

/// What is kept of a file that fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    WhatCameBefore,
}

pub fn load(workspace: &mut Workspace, path: &Path, keep: Keep, console: &mut dyn Console) -> Done {
    // Even a file with a mistake counts as loaded, so that `:reload` tries it again.
    if !workspace.loaded.iter().any(|known| known == path) && path.is_file() {
        workspace.loaded.push(path.into());
    }

    let bytes = console.read(path);
    let opened = workspace.attempt(|session| session.open(path, bytes, None, console))?;
    let (file, content) = opened.ok_or(Failed::Reported)?;
    let text = workspace.session.sources.get(file).text.clone();
    let program = match content {
        Content::Source => text.to_string(),
        Content::Markdown => syntax::markdown::program(&text),
        Content::Foreign(_) => {
            let import = format!("import {}", string_literal(&path.to_string_lossy()));
            return workspace.enter(&import, console);
        }
    };

    let before = workspace.session.state.clone();
    forget_declarations(&mut workspace.session, path);

    console.export_beside(Some(path));
    let result = match keep {
        Keep::Nothing => workspace.accept(before, file, program, console),
        Keep::WhatCameBefore => accept_until_failure(workspace, file, program, console),
    };
    console.export_beside(None);

    let is_lost = keep == Keep::Nothing && matches!(result, Err(Failed::Reported));
    if is_lost && is_worth_debugging(&workspace.session) {
        let path = path.display();
        return refuse(format!(
            "nothing of the file is kept; `:debug {path}` loads it up to the failure"
        ));
    }
    result
}

/// Loads all files again. If one fails, nothing changes.
pub fn reload(workspace: &mut Workspace, console: &mut dyn Console) -> Done {
    if workspace.loaded.is_empty() {
        return refuse(
            "no file has been loaded; `:load FILE` does that, also for one that was imported",
        );
    }

    let before = workspace.session.state.clone();
    let accepted_before = workspace.accepted.len();
    workspace.session.forget_imports();
    for path in workspace.loaded.clone() {
        if let Err(failure) = load(workspace, &path, Keep::Nothing, console) {
            workspace.go_back(before);
            workspace.accepted.truncate(accepted_before);
            return Err(failure);
        }
    }
    Ok(())
}

/// What an older text of the file declared is replaced, even where the new one no longer has it.
fn forget_declarations(session: &mut Session, path: &Path) {
    let scope = &mut session.state.scope;
    let is_own = |file| session.sources.get(file).path.as_deref() == Some(path);
    let names: Vec<String> = scope
        .visible()
        .filter(|(_, def)| is_own(def.span.file))
        .map(|(_, def)| def.name.clone())
        .collect();
    for name in names {
        scope.user.remove(&name);
    }
}

/// Whether the failure is of a kind that the simulator can help with.
fn is_worth_debugging(session: &Session) -> bool {
    let mut errors = session.outcome.errors.iter();
    errors.any(|code| matches!(code, Code::NoSupervisor | Code::AssertionFailed))
}

fn accept_until_failure(
    workspace: &mut Workspace,
    file: FileId,
    mut program: String,
    console: &mut dyn Console,
) -> Done {
    let mut accepted_end = 0;
    let mut result = Ok(());
    for item in syntax::parse(&program, 0..program.len(), file).items {
        let before = workspace.session.state.clone();
        let end = item.span.end as usize;
        result = workspace.evaluate(&program, accepted_end..end, file, console);
        if result.is_err() {
            workspace.go_back(before);
            break;
        }
        accepted_end = end;
    }

    program.truncate(accepted_end);
    workspace.accepted.push(Accepted { file, program });
    result
}
