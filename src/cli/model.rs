//! `desloc run` and `desloc check`.

use super::convert::export;
use super::interrupts;
use super::status::Status;
use super::terminal::Terminal;
use crate::check::DefKind;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::{Session, Settings};
use crate::formats::Format;
use crate::literate::{self, Mode};
use std::path::{Path, PathBuf};

pub fn run(
    file: &Path,
    report: Option<&Path>,
    settings: Settings,
    terminal: &mut Terminal,
) -> Status {
    let settings = Settings {
        discards_values: true,
        ..settings
    };
    let mut session = evaluate(file, Mode::Run, settings, terminal);
    if let Some(report) = report
        && has_run_to_its_end(&session)
    {
        let Some(name) = last_localization(&session) else {
            return terminal.complain("`--report` needs a model with a `localize` statement");
        };
        export(&mut session, &name, report, Format::Html, terminal);
    }
    Status::of(&session.outcome)
}

pub fn check(paths: &[PathBuf], settings: &Settings, terminal: &mut Terminal) -> Status {
    let files = match terminal.expand(paths) {
        Ok(files) => files,
        Err(status) => return status,
    };
    if files.is_empty() {
        return terminal.complain("there are no `.des` or Markdown files to check");
    }

    let mut worst = Status::Success;
    for file in &files {
        let session = evaluate(file, Mode::Check, settings.clone(), terminal);
        worst = worst.max(Status::of(&session.outcome));
    }
    worst
}

fn evaluate(path: &Path, mode: Mode, settings: Settings, terminal: &mut Terminal) -> Session {
    let bytes = terminal.read_model(path);
    let mut session = Session::new(settings, terminal);
    if mode != Mode::Check {
        interrupts::catch(&session.settings.budget);
    }

    if let Some(evaluated) = literate::evaluate_file(&mut session, path, bytes, mode, terminal)
        && evaluated.literate.is_some_and(|ran| ran.blocks == 0)
        && mode == Mode::Run
        && session.outcome.is_success()
    {
        let span = Span::new(evaluated.file, 0..0);
        let warning = Diagnostic::new(Code::IgnoredOption, span, "this page has no block to run")
            .help("put source into a fenced block that is tagged `des`");
        session.report(warning, terminal);
    }
    session
}

/// A failed assertion does not stop a run.
fn has_run_to_its_end(session: &Session) -> bool {
    let mut errors = session.outcome.errors.iter();
    !session.outcome.is_cancelled && errors.all(|&code| code == Code::AssertionFailed)
}

fn last_localization(session: &Session) -> Option<String> {
    let defs = session.state.scope.visible().map(|(_, def)| def);
    let last = defs
        .filter(|def| def.kind == DefKind::Localization)
        .last()?;
    Some(last.name.clone())
}
