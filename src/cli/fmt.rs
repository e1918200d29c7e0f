//! `desloc fmt`.

use super::terminal::Terminal;
use super::{Status, catch_interrupts};
use crate::eval::{Content, Host, Session, Settings};
use crate::{files, literate};
use std::path::{Path, PathBuf};

pub fn run(paths: &[PathBuf], check: bool, settings: &Settings, terminal: &mut Terminal) -> Status {
    if paths.iter().all(|path| path != Path::new("-")) {
        catch_interrupts(&settings.budget, true);
    }
    let one = |path: &PathBuf, terminal: &mut Terminal| {
        if settings.budget.poll().is_ok() {
            format(path, check, settings, terminal)
        } else {
            Status::Interrupted
        }
    };
    terminal.expand(paths).map_or_else(
        |status| status,
        |found| {
            found
                .iter()
                .map(|path| one(path, terminal))
                .max()
                .unwrap_or(Status::Success)
        },
    )
}

fn format(path: &Path, check: bool, settings: &Settings, terminal: &mut Terminal) -> Status {
    let is_piped = path == Path::new("-");
    let (name, bytes) = if is_piped {
        (Path::new("<stdin>"), files::read_all(std::io::stdin()))
    } else {
        (path, files::read(path))
    };
    let (original, mut session) = (
        bytes.as_deref().unwrap_or_default().to_vec(),
        Session::new(settings.clone(), terminal),
    );
    let (file, is_markdown) = match session.open(name, bytes, None, terminal) {
        None => return Status::of(&session.outcome),
        Some((_, Content::Foreign(_))) => {
            terminal.remark(&format!(
                "{} is another tool's file, and is left as it is\n",
                session
                    .sources
                    .iter()
                    .last()
                    .map_or("", |(_, file)| &file.name)
            ));
            return Status::Success;
        }
        Some((file, content)) => (file, matches!(content, Content::Markdown)),
    };
    let decoded = files::decode(&original);
    let formatted = match literate::format_file(&decoded.text, &session.sources, file, is_markdown)
    {
        Ok(formatted) => formatted,
        Err(errors) => {
            errors
                .into_iter()
                .take(crate::limits::DIAGNOSTICS)
                .for_each(|error| terminal.report(error, &session.sources));
            return Status::Fault;
        }
    };
    let content = decoded
        .encode(&formatted)
        .unwrap_or_else(|| formatted.clone().into());
    match (check, formatted == decoded.text) {
        (false, _) if is_piped => terminal.say(content),
        (false, false) => return terminal.save(path, &content),
        (true, false) => {
            let name = &session.sources.get(file).name;
            let diff = similar::TextDiff::configure()
                .timeout(std::time::Duration::from_secs(2))
                .diff_lines(&decoded.text, &formatted);
            let diff = diff
                .unified_diff()
                .context_radius(1)
                .header(name, "formatted")
                .to_string();
            terminal.say(
                diff.lines()
                    .map(|line| {
                        crate::diagnostics::printable(&line.replace('\t', "    ")).into_owned()
                            + "\n"
                    })
                    .collect::<String>(),
            );
            return Status::Fault;
        }
        (_, true) => {}
    }
    Status::Success
}
