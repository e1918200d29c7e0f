//! `:load`, `:reload` and `:debug`.

use super::{Console, Done, Failed, Repl};
use crate::diagnostics::{Code, FileId};
use crate::eval::{Content, string_literal};
use crate::syntax;
use std::path::Path;

/// What is kept of a file that fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    WhatCameBefore,
}

impl Repl {
    /// For the files that the REPL starts with.
    pub fn load(&mut self, path: &Path, console: &mut dyn Console) {
        let result = self.load_file(path, Keep::Nothing, console);
        self.conclude(result, console);
    }

    pub(super) fn load_file(&mut self, path: &Path, keep: Keep, console: &mut dyn Console) -> Done {
        // Even a file with a mistake counts as loaded, so that `:reload` tries it again.
        if !self.loaded.iter().any(|known| known == path) && path.is_file() {
            self.loaded.push(path.into());
        }
        let (bytes, mut opened) = (console.read(path), None);
        self.attempt(|session| opened = session.open(path, bytes, None, console))?;
        let (file, content) = opened.ok_or(Failed(None))?;
        let text = self.session.sources.get(file).text.clone();
        let program = match content {
            Content::Source => text.to_string(),
            Content::Markdown => crate::syntax::markdown::program(&text),
            Content::Foreign(_) => {
                return self.enter(
                    &format!("import {}", string_literal(&path.to_string_lossy())),
                    console,
                );
            }
        };
        // What an older text of the file declared is replaced, even where the new one no longer has it.
        let (before, sources, scope) = (
            self.session.state.clone(),
            &self.session.sources,
            &mut self.session.state.scope,
        );
        let is_own = |file| sources.get(file).path.as_deref() == Some(path);
        let old: Vec<String> = scope
            .visible()
            .filter(|(_, def)| is_own(def.span.file))
            .map(|(_, def)| def.name.clone())
            .collect();
        old.iter().for_each(|name| _ = scope.user.remove(name));

        console.export_beside(Some(path));
        let result = match keep {
            Keep::Nothing => self.accept_from(before, file, program, console),
            Keep::WhatCameBefore => self.accept_until_failure(file, program, console),
        };
        console.export_beside(None);
        let is_worth_a_look =
            |code: &Code| matches!(code, Code::NoSupervisor | Code::AssertionFailed);
        match result {
            Err(Failed(None))
                if keep == Keep::Nothing
                    && self.session.outcome.errors.iter().any(is_worth_a_look) =>
            {
                Err(format!(
                    "nothing of the file is kept; `:debug {}` loads it up to the failure",
                    path.display()
                )
                .into())
            }
            result => result,
        }
    }

    fn accept_until_failure(
        &mut self,
        file: FileId,
        mut program: String,
        console: &mut dyn Console,
    ) -> Done {
        let (mut done, mut result) = (0, Ok(()));
        for item in syntax::parse(&program, 0..program.len(), file).items {
            let (before, end) = (self.session.state.clone(), item.span.end as usize);
            result = self.attempt(|session| {
                session.evaluate(&program, done..end, file, true, false, console)
            });
            if result.is_err() {
                self.go_back(before);
                break;
            }
            done = end;
        }
        program.truncate(done);
        self.accepted.push((file, program));
        result
    }

    pub(super) fn reload(&mut self, console: &mut dyn Console) -> Done {
        if self.loaded.is_empty() {
            return Err(
                "no file has been loaded; `:load FILE` does that, also for one that was imported"
                    .to_owned()
                    .into(),
            );
        }
        let (before, accepted) = (self.session.state.clone(), self.accepted.len());
        self.session.forget_imports();
        let result = self
            .loaded
            .clone()
            .iter()
            .try_for_each(|path| self.load_file(path, Keep::Nothing, console));
        if result.is_err() {
            self.go_back(before);
            self.accepted.truncate(accepted);
        }
        result
    }
}
