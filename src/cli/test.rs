//! `desloc test`. Each file that has something to run is one test.

use super::interrupts;
use super::junit::{self, Case};
use super::status::Status;
use super::terminal::Terminal;
use crate::diagnostics::{FileId, Sources, count};
use crate::eval::{Host, Session, Settings};
use crate::literate::{self, Change, Evaluated, Mode};
use crate::names::printable;
use crate::{files, formats};
use std::path::{Path, PathBuf};
use std::time::Instant;

pub fn run(
    paths: &[PathBuf],
    bless: bool,
    junit: Option<&Path>,
    settings: &Settings,
    terminal: &mut Terminal,
) -> Status {
    let found = match terminal.expand(paths) {
        Ok(found) => found,
        Err(status) => return status,
    };
    if let Some(report) = junit
        && found.iter().any(|path| files::is_same(path, report))
    {
        return terminal.complain("the JUnit report would replace one of the tests");
    }
    interrupts::catch(&settings.budget);
    terminal.is_quiet = true;

    let mode = if bless { Mode::Bless } else { Mode::Test };
    let mut cases = Vec::new();
    for path in &found {
        let Some(case) = run_file(path, mode, settings, terminal) else {
            continue;
        };
        if case.status == Status::Interrupted {
            return case.status;
        }
        terminal.say(verdict(&case));
        cases.push(case);
    }

    let status = conclude(&cases, terminal);
    match junit {
        Some(path) => status.max(terminal.save(path, junit::report(&cases).as_bytes())),
        None => status,
    }
}

fn verdict(case: &Case) -> String {
    let word = if case.has_passed() { "ok" } else { "FAILED" };
    let name = &case.name;
    match case.blessed {
        0 => format!("{word:6} {name}\n"),
        blocks => format!(
            "{word:6} {name} ({} rewritten)\n",
            count(blocks, "output block")
        ),
    }
}

fn conclude(cases: &[Case], terminal: &mut Terminal) -> Status {
    let failed = junit::failures(cases);
    let passed = cases.len() - failed;
    terminal.say(format!("{passed} passed, {failed} failed\n"));

    let worst = cases.iter().map(|case| case.status).max();
    worst.unwrap_or_else(|| {
        terminal.complain("there is nothing to run: no `.des` file, and no `des` block");
        Status::Fault
    })
}

/// `None` if the file has nothing to run.
fn run_file(path: &Path, mode: Mode, settings: &Settings, terminal: &mut Terminal) -> Option<Case> {
    let start = Instant::now();
    let bytes = terminal.read_model(path);
    let original = bytes.as_deref().unwrap_or_default().to_vec();
    // TCT's files share our extension, and are no tests.
    if formats::read_binary(&original, "").is_some() {
        return None;
    }

    terminal.log = Some(String::new());
    let mut session = Session::new(settings.clone(), terminal);
    let evaluated = literate::evaluate_file(&mut session, path, bytes, mode, terminal);
    let mut status = Status::of(&session.outcome);
    let mut blessed = 0;

    // What a failing program prints is not to be kept as right.
    if status == Status::Success
        && let Some(Evaluated { file, literate }) = evaluated
        && let Some(ran) = literate
    {
        if ran.blocks == 0 {
            return None;
        }
        if !ran.stale.is_empty() {
            status = bless(
                path,
                &original,
                &ran.stale,
                file,
                &session.sources,
                terminal,
            );
        }
        if status == Status::Success {
            blessed = ran.stale.len();
        }
    }

    Some(Case {
        name: printable(&path.to_string_lossy()).into_owned(),
        status,
        blessed,
        diagnostics: terminal.log.take().unwrap_or_default(),
        seconds: start.elapsed().as_secs_f64(),
    })
}

fn bless(
    path: &Path,
    original: &[u8],
    changes: &[Change],
    file: FileId,
    sources: &Sources,
    terminal: &mut Terminal,
) -> Status {
    let old = files::decode(original);
    let new_text = match literate::rewrite(&old.text, file, changes) {
        Ok(text) => text,
        Err(refusal) => {
            terminal.report(*refusal, sources);
            return Status::Fault;
        }
    };
    match old.encode(&new_text) {
        Some(content) => terminal.update(path, original, &content),
        None => terminal.complain(&format!(
            "the encoding of `{}` cannot hold the new output; save it as UTF-8",
            path.display()
        )),
    }
}
