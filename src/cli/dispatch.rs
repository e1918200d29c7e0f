//! From the arguments of the process to a command, and on to the exit status.

use super::arguments::{Arguments, Command, Common};
use super::status::Status;
use super::terminal::Terminal;
use super::{convert, fmt, manual, memory, model, new, repl, test};
use crate::automata::Budget;
use crate::eval::Settings;
use crate::names::printable;
use clap::Parser;
use clap::error::{ContextKind, ContextValue};
use std::path::Path;
use std::process::ExitCode;

/// Runs the command that the arguments of the process name.
pub fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| with_tip(error).exit());
    let Arguments { command, common } = arguments;
    let command = command.unwrap_or(Command::Repl { files: Vec::new() });
    let mut terminal = Terminal::new(&common);
    let settings = settings(&common, &terminal);

    let status = match start_threads(common.threads) {
        Ok(()) => run(command, settings, &mut terminal),
        Err(error) => terminal.complain(&format!("cannot start the threads: {error}")),
    };
    terminal.spinner.clear();
    ExitCode::from(status as u8)
}

/// For a file in the place of the command.
fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && Path::new(word).is_file()
    {
        let tip = format!("to run this file, use 'desloc run {}'", printable(word));
        let tips = ContextValue::StyledStrs(vec![tip.into()]);
        error.insert(ContextKind::Suggested, tips);
    }
    error
}

fn settings(common: &Common, terminal: &Terminal) -> Settings {
    let default = Budget::default();
    let budget = Budget {
        max_states: common.max_states.unwrap_or(default.max_states),
        max_bytes: memory::available(),
        progress: terminal.progress(),
        ..default
    };
    Settings {
        constants: common.define.clone(),
        engine: common.engine,
        budget,
        deny_warnings: common.deny_warnings,
        deny_advice: common.deny_advice,
        ..Settings::default()
    }
}

fn start_threads(count: Option<u16>) -> Result<(), rayon::ThreadPoolBuildError> {
    match count {
        Some(count) => rayon::ThreadPoolBuilder::new()
            .num_threads(count.into())
            .build_global(),
        None => Ok(()),
    }
}

fn run(command: Command, settings: Settings, terminal: &mut Terminal) -> Status {
    match command {
        Command::Run { file, report } => model::run(&file, report.as_deref(), settings, terminal),
        Command::Check { files } => model::check(&files, &settings, terminal),
        Command::Test {
            paths,
            bless,
            junit,
        } => test::run(&paths, bless, junit.as_deref(), &settings, terminal),
        Command::Convert { input, output, to } => {
            convert::run(&input, &output, to, settings, terminal)
        }
        Command::Explain { code } => manual::explain(code.as_deref(), terminal),
        Command::Completions { shell } => manual::completions(shell, terminal),
        Command::Repl { files } => repl::run(&files, settings, terminal),
        Command::Fmt { paths, check } => fmt::run(&paths, check, &settings, terminal),
        Command::New { name } => new::run(&name, terminal),
        Command::Lsp { .. } => serve(settings, terminal),
    }
}

fn serve(settings: Settings, terminal: &Terminal) -> Status {
    match crate::lsp::serve(settings) {
        Ok(is_orderly) if is_orderly => Status::Success,
        Ok(_) => Status::Fault,
        Err(error) => {
            terminal.complain(&format!("the connection to the editor has failed: {error}"))
        }
    }
}
