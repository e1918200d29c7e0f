//! `desloc convert`, which is an `import` and an `export`.

use super::interrupts;
use super::status::Status;
use super::terminal::Terminal;
use crate::check::DefKind;
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{Session, Settings, string_literal};
use crate::formats::Format;
use crate::names::quote;
use clap::ValueEnum;
use std::path::Path;

/// What diagnostics call the source that a command makes up.
const SOURCE_NAME: &str = "<command line>";
/// With a space in it, no event of the file is likely to have this name.
const INPUT: &str = "the input";

pub fn run(
    input: &Path,
    output: &Path,
    to: Option<Format>,
    mut settings: Settings,
    terminal: &mut Terminal,
) -> Status {
    let format = match output_format(output, to) {
        Ok(format) => format,
        Err(message) => return terminal.complain(&message),
    };
    interrupts::catch(&settings.budget);
    terminal.is_quiet = true;
    settings.only_components = true;
    let mut session = Session::new(settings, terminal);

    let path = string_literal(&input.to_string_lossy());
    let import = format!("import {path} as {}", quote(INPUT));
    let file = session.evaluate_text(SOURCE_NAME, &import, true, terminal);
    session.report_unused(file, terminal);

    if session.outcome.is_success()
        && let Some(warning) = lost_statements(&session)
    {
        session.report(warning, terminal);
    }
    if session.outcome.is_success() {
        export(&mut session, INPUT, output, format, terminal);
    }
    Status::of(&session.outcome)
}

fn output_format(output: &Path, to: Option<Format>) -> Result<Format, String> {
    match to.or_else(|| Format::from_extension(output)) {
        None => Err(format!(
            "the extension of `{}` names no format; give `--to` one of {}",
            output.display(),
            Format::names().join(", ")
        )),
        Some(Format::Html | Format::C | Format::St | Format::Plcopen) => Err(
            "reports and code are made from a localization: put `export Loc to …` in the model"
                .into(),
        ),
        Some(_) if output == Path::new("-") => {
            Err("`convert` writes files, and not to standard output: give a name".into())
        }
        Some(format) => Ok(format),
    }
}

fn lost_statements(session: &Session) -> Option<Diagnostic> {
    let mut defs = session.state.scope.defs();
    let (_, problem) = defs.find(|(_, def)| def.kind == DefKind::Supervisor)?;
    let message = "all declared plants and specs are converted, but not the statements";
    let help = "to write just some automata, or a result, use `export` in the model";
    Some(Diagnostic::new(Code::LossyExport, problem.span, message).help(help))
}

/// Writes the value of `name` to a path that the command line gives.
pub fn export(
    session: &mut Session,
    name: &str,
    path: &Path,
    format: Format,
    terminal: &mut Terminal,
) {
    let path = string_literal(&terminal.write_beside(path).to_string_lossy());
    let format = format.to_possible_value().unwrap_or_default();
    let source = format!("export {} to {path} as {}", quote(name), format.get_name());
    session.evaluate_text(SOURCE_NAME, &source, true, terminal);
}
