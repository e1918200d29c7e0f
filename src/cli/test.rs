//! `desloc test`. Each file that has something to run is one test.

use super::terminal::Terminal;
use super::{Status, catch_interrupts};
use crate::diagnostics::{count, printable};
use crate::eval::{Session, Settings};
use crate::formats::xml::escape;
use crate::literate::{self, Evaluated, Mode};
use crate::{files, formats};
use itertools::Itertools;
use std::path::{Path, PathBuf};

struct Case {
    name: String,
    status: Status,
    blessed: usize,
    diagnostics: String,
    seconds: f64,
}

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
    if junit.is_some_and(|report| {
        found
            .iter()
            .any(|path| crate::files::identity(path) == crate::files::identity(report))
    }) {
        return terminal.complain("the JUnit report would replace one of the tests");
    }
    catch_interrupts(&settings.budget, true);
    terminal.is_quiet = true;
    let mut cases = Vec::new();
    for path in &found {
        let Some(case) = run_file(
            path,
            if bless { Mode::Bless } else { Mode::Test },
            settings,
            terminal,
        ) else {
            continue;
        };
        if case.status == Status::Interrupted {
            return case.status;
        }
        let blessed = if case.blessed > 0 {
            format!(" ({} rewritten)", count(case.blessed, "output block"))
        } else {
            String::new()
        };
        terminal.say(format!(
            "{} {}{blessed}\n",
            if case.status == Status::Success {
                "ok    "
            } else {
                "FAILED"
            },
            case.name
        ));
        cases.push(case);
    }
    let failed = cases
        .iter()
        .filter(|case| case.status != Status::Success)
        .count();
    terminal.say(format!(
        "{} passed, {failed} failed\n",
        cases.len() - failed
    ));
    let status = cases
        .iter()
        .map(|case| case.status)
        .max()
        .unwrap_or_else(|| {
            terminal.complain("there is nothing to run: no `.des` file, and no `des` block");
            Status::Fault
        });
    junit.map_or(status, |path| {
        status.max(terminal.save(path, junit_report(&cases, failed).as_bytes()))
    })
}

fn run_file(path: &Path, mode: Mode, settings: &Settings, terminal: &mut Terminal) -> Option<Case> {
    let (start, bytes) = (std::time::Instant::now(), terminal.read_model(path));
    let original = bytes.as_deref().unwrap_or_default().to_vec();
    // TCT's files share our extension, and are no tests.
    if formats::read_binary(&original, "").is_some() {
        return None;
    }
    terminal.log = Some(String::new());
    let mut session = Session::new(settings.clone(), terminal);
    let evaluated = literate::evaluate_file(&mut session, path, bytes, mode, terminal);
    let (mut status, mut blessed) = (Status::of(&session.outcome), 0);
    if let Some(Evaluated {
        file,
        literate: Some(ran),
    }) = evaluated
    {
        if ran.blocks == 0 && status == Status::Success {
            return None;
        }
        // What a failing program prints is not to be kept as right.
        if !ran.stale.is_empty() && status == Status::Success {
            let (decoded, changes) = (
                files::decode(&original),
                ran.stale
                    .iter()
                    .map(|(fence, printed)| (fence, printed.clone()))
                    .collect_vec(),
            );
            status = match decoded.encode(&literate::rewrite(
                &decoded.text,
                &session.sources.get(file).text,
                &changes,
            )) {
                Some(content) => terminal.save(path, &content),
                None => terminal.complain(&format!(
                    "the encoding of `{}` cannot hold the new output; save it as UTF-8",
                    path.display()
                )),
            };
            blessed = if status == Status::Success {
                changes.len()
            } else {
                0
            };
        }
    }
    let name = printable(&path.to_string_lossy()).into_owned();
    Some(Case {
        name,
        status,
        blessed,
        diagnostics: terminal.log.take().unwrap_or_default(),
        seconds: start.elapsed().as_secs_f64(),
    })
}

fn junit_report(cases: &[Case], failed: usize) -> String {
    let case = |case: &Case| {
        let summary = escape(
            case.diagnostics
                .lines()
                .find(|line| line.starts_with("error"))
                .unwrap_or("failed"),
        );
        let failure = if case.status == Status::Success {
            String::new()
        } else {
            format!(
                "<failure message=\"{summary}\">{}</failure>",
                escape(&case.diagnostics)
            )
        };
        format!(
            "    <testcase classname=\"desloc\" name=\"{}\" time=\"{:.3}\">{failure}</testcase>\n",
            escape(&case.name),
            case.seconds
        )
    };
    let counts = format!(
        "tests=\"{}\" failures=\"{failed}\" errors=\"0\"",
        cases.len()
    );
    let suite = format!(
        "  <testsuite name=\"desloc\" {counts}>\n{}  </testsuite>\n",
        cases.iter().map(case).join("")
    );
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n{suite}</testsuites>\n"
    )
}
