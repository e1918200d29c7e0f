//! `desloc fmt`.

use super::interrupts;
use super::status::Status;
use super::terminal::Terminal;
use crate::eval::{Content, Host, Session, Settings};
use crate::names::printable;
use crate::{files, limits, literate};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// After this time, a longer difference than the shortest will do.
const DIFF_PATIENCE: Duration = Duration::from_secs(2);

fn is_piped(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn run(paths: &[PathBuf], check: bool, settings: &Settings, terminal: &mut Terminal) -> Status {
    if !paths.iter().any(|path| is_piped(path)) {
        interrupts::catch(&settings.budget);
    }
    let found = match terminal.expand(paths) {
        Ok(found) => found,
        Err(status) => return status,
    };

    let mut worst = Status::Success;
    for path in &found {
        if settings.budget.poll().is_err() {
            return Status::Interrupted;
        }
        worst = worst.max(format(path, check, settings, terminal));
    }
    worst
}

fn format(path: &Path, check: bool, settings: &Settings, terminal: &mut Terminal) -> Status {
    let (name, bytes) = if is_piped(path) {
        (Path::new("<stdin>"), files::read_all(std::io::stdin()))
    } else {
        (path, files::read(path))
    };
    let original = bytes.as_deref().unwrap_or_default().to_vec();
    let mut session = Session::new(settings.clone(), terminal);
    let Some((file, content)) = session.open(name, bytes, None, terminal) else {
        return Status::of(&session.outcome);
    };
    let name = &session.sources.get(file).name;
    if let Content::Foreign(_) = content {
        terminal.remark(&format!(
            "{name} is another tool's file, and is left as it is\n"
        ));
        return Status::Success;
    }

    let old = files::decode(&original);
    let is_markdown = matches!(content, Content::Markdown);
    let formatted = match literate::format_file(&old.text, &session.sources, file, is_markdown) {
        Ok(formatted) => formatted,
        Err(errors) => {
            for error in errors.into_iter().take(limits::DIAGNOSTICS) {
                terminal.report(error, &session.sources);
            }
            return Status::Fault;
        }
    };

    if is_piped(path) && !check {
        terminal.say(encoded(&formatted, &old));
        Status::Success
    } else if formatted == old.text {
        Status::Success
    } else if check {
        terminal.say(difference(name, &old.text, &formatted));
        Status::Fault
    } else {
        terminal.update(path, &original, &encoded(&formatted, &old))
    }
}

/// In the old encoding where that can hold it, and else as UTF-8.
fn encoded(text: &str, old: &files::Decoded) -> Vec<u8> {
    old.encode(text).unwrap_or_else(|| text.into())
}

fn difference(name: &str, old: &str, new: &str) -> String {
    let diff = similar::TextDiff::configure()
        .timeout(DIFF_PATIENCE)
        .diff_lines(old, new);
    let diff = diff
        .unified_diff()
        .context_radius(1)
        .header(name, "formatted")
        .to_string();
    let shown = |line: &str| format!("{}\n", printable(&line.replace('\t', "    ")));
    diff.lines().map(shown).collect()
}
