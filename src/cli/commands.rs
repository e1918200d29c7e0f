//! `run`, `check`, `convert`, `explain` and `completions`.

use super::arguments::Arguments;
use super::terminal::Terminal;
use super::{Status, catch_interrupts};
use crate::check::DefKind;
use crate::diagnostics::{Code, Diagnostic, Span, closest};
use crate::eval::{Session, Settings, string_literal};
use crate::formats::Format;
use crate::literate::Mode;
use crate::syntax::quote;
use clap::{CommandFactory, ValueEnum};
use itertools::Itertools;
use std::path::{Path, PathBuf};

fn evaluated(file: &Path, mode: Mode, settings: Settings, terminal: &mut Terminal) -> Session {
    let (bytes, mut session) = (terminal.read_model(file), Session::new(settings, terminal));
    if mode != Mode::Check {
        catch_interrupts(&session.settings.budget, true);
    }
    let ran = crate::literate::evaluate_file(&mut session, file, bytes, mode, terminal)
        .and_then(|evaluated| Some((evaluated.file, evaluated.literate?)));
    if let Some((file, _)) =
        ran.filter(|(_, ran)| mode == Mode::Run && ran.blocks == 0 && session.outcome.is_success())
    {
        let warning = Diagnostic::new(
            Code::IgnoredOption,
            Span::new(file, 0..0),
            "this page has no block to run",
        );
        session.report(
            warning.help("put source into a fenced block that is tagged `des`"),
            terminal,
        );
    }
    session
}

fn export(session: &mut Session, name: &str, path: &Path, format: Format, terminal: &mut Terminal) {
    let path = string_literal(&terminal.write_beside(path).to_string_lossy());
    let format = format
        .to_possible_value()
        .map_or(String::new(), |value| value.get_name().into());
    session.evaluate_text(
        "<command line>",
        &format!("export {} to {path} as {format}", quote(name)),
        true,
        terminal,
    );
}

pub fn run(
    file: &Path,
    report: Option<&Path>,
    settings: Settings,
    terminal: &mut Terminal,
) -> Status {
    let mut session = evaluated(file, Mode::Run, settings, terminal);
    if let Some(report) = report.filter(|_| {
        !session.outcome.is_cancelled
            && session
                .outcome
                .errors
                .iter()
                .all(|&code| code == Code::AssertionFailed)
    }) {
        let last = session
            .state
            .scope
            .visible()
            .filter(|(_, def)| def.kind == DefKind::Localization)
            .last();
        let Some(name) = last.map(|(_, def)| def.name.clone()) else {
            return terminal.complain("`--report` needs a model with a `localize` statement");
        };
        export(&mut session, &name, report, Format::Html, terminal);
    }
    Status::of(&session.outcome)
}

pub fn check(paths: &[PathBuf], settings: &Settings, terminal: &mut Terminal) -> Status {
    match terminal.expand(paths) {
        Ok(files) => {
            let statuses = files.iter().map(|file| {
                Status::of(&evaluated(file, Mode::Check, settings.clone(), terminal).outcome)
            });
            statuses.max().unwrap_or_else(|| {
                terminal.complain("there are no `.des` or Markdown files to check")
            })
        }
        Err(status) => status,
    }
}

pub fn convert(
    input: &Path,
    output: &Path,
    to: Option<Format>,
    settings: Settings,
    terminal: &mut Terminal,
) -> Status {
    let Some(format) = to.or_else(|| Format::from_extension(output)) else {
        return terminal.complain(&format!(
            "the extension of `{}` names no format; give `--to` one of {}",
            output.display(),
            Format::names().join(", ")
        ));
    };
    if matches!(format, Format::Html | Format::C | Format::St) {
        return terminal.complain(
            "reports and code are made from a localization: put `export Loc to …` in the model",
        );
    }
    if output == Path::new("-") {
        return terminal
            .complain("`convert` writes files, and not to standard output: give a name");
    }
    catch_interrupts(&settings.budget, true);
    terminal.is_quiet = true;
    let mut session = Session::new(
        Settings {
            only_components: true,
            ..settings
        },
        terminal,
    );
    // With a space in it, no event of the file is likely to have this name.
    let name = "the input";
    let file = session.evaluate_text(
        "<command line>",
        &format!(
            "import {} as {}",
            string_literal(&input.to_string_lossy()),
            quote(name)
        ),
        true,
        terminal,
    );
    session.report_unused(file, terminal);
    let problem = session
        .state
        .scope
        .defs()
        .find(|(_, def)| def.kind == DefKind::Supervisor)
        .map(|(_, def)| def.span);
    if let Some(span) = problem.filter(|_| session.outcome.is_success()) {
        let warning = Diagnostic::new(
            Code::LossyExport,
            span,
            "all declared plants and specs are converted, but not the statements",
        );
        session.report(
            warning.help("to write just some automata, or a result, use `export` in the model"),
            terminal,
        );
    }
    if session.outcome.is_success() {
        export(&mut session, name, output, format, terminal);
    }
    Status::of(&session.outcome)
}

pub fn explain(code: Option<&str>, terminal: &mut Terminal) -> Status {
    let Some(written) = code else {
        terminal.say(
            Code::ALL
                .iter()
                .map(|code| format!("{}[{}]\n", code.severity().name(), code.name()))
                .join(""),
        );
        return Status::Success;
    };
    let name = written
        .trim_end_matches(']')
        .rsplit('[')
        .next()
        .unwrap_or(written);
    let Some(code) = Code::from_name(name) else {
        let guess = closest(name, Code::ALL.iter().map(|code| code.name()))
            .map(|code| format!("did you mean `{code}`?"));
        return terminal.complain(&format!(
            "there is no code `{name}`; {}",
            guess.as_deref().unwrap_or("`desloc explain` lists them")
        ));
    };
    terminal.say(format!("{}\n\n{}\n", code.name(), code.explanation()));
    Status::Success
}

pub fn completions(shell: clap_complete::Shell, terminal: &mut Terminal) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "desloc", &mut script);
    terminal.say(script);
    Status::Success
}
