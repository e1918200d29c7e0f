//! The command line.

mod arguments;
mod commands;
mod fmt;
mod graphviz;
mod memory;
mod new;
mod repl;
mod terminal;
mod test;

use crate::automata::Budget;
use crate::eval::Settings;
use arguments::{Arguments, Command, Common};
use clap::Parser;
use clap::error::{ContextKind, ContextValue};
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use terminal::Terminal;

/// How a command ends. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// A fault of the model, a failed assertion, or no supervisor.
    Fault = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Trouble = 2,
    Interrupted = 130,
}

impl Status {
    pub fn of(outcome: &crate::eval::Outcome) -> Self {
        match &outcome.errors[..] {
            _ if outcome.is_cancelled => Self::Interrupted,
            [] => Self::Success,
            errors if errors.contains(&crate::diagnostics::Code::Io) => Self::Trouble,
            _ => Self::Fault,
        }
    }
}

/// The first Ctrl-C asks the work to stop, so that no file is left half written. A second one may not wait.
fn catch_interrupts(budget: &Budget, second_exits: bool) {
    let cancelled = budget.cancelled.clone();
    // Without the handler Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if cancelled.swap(true, Ordering::Relaxed) && second_exits {
            std::process::exit(Status::Interrupted as i32);
        }
    });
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

/// For a file in the place of the command.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let word = error
        .get(ContextKind::InvalidSubcommand)
        .map(ToString::to_string);
    if let Some(file) = word.filter(|word| std::path::Path::new(word).is_file()) {
        let tip = format!(
            "to run this file, use 'desloc run {}'",
            crate::diagnostics::printable(&file)
        );
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![tip.into()]),
        );
    }
    error
}

/// Runs the command that the arguments of the process name.
pub fn main() -> ExitCode {
    let Arguments { command, common } =
        Arguments::try_parse().unwrap_or_else(|error| with_tip(error).exit());
    let mut terminal = Terminal::new(&common);
    let settings = settings(&common, &terminal);
    if let Some(Err(error)) = common.threads.map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
    }) {
        return ExitCode::from(
            terminal.complain(&format!("cannot start the threads: {error}")) as u8,
        );
    }
    let status = match command.unwrap_or(Command::Repl { files: Vec::new() }) {
        Command::Run { file, report } => {
            commands::run(&file, report.as_deref(), settings, &mut terminal)
        }
        Command::Check { files } => commands::check(&files, &settings, &mut terminal),
        Command::Test {
            paths,
            bless,
            junit,
        } => test::run(&paths, bless, junit.as_deref(), &settings, &mut terminal),
        Command::Convert { input, output, to } => {
            commands::convert(&input, &output, to, settings, &mut terminal)
        }
        Command::Explain { code } => commands::explain(code.as_deref(), &mut terminal),
        Command::Completions { shell } => commands::completions(shell, &mut terminal),
        Command::Repl { files } => repl::run(&files, settings, &mut terminal),
        Command::Fmt { paths, check } => fmt::run(&paths, check, &settings, &mut terminal),
        Command::New { name } => new::run(&name, &mut terminal),
        Command::Lsp { .. } => match crate::lsp::serve(settings) {
            Ok(is_orderly) => {
                if is_orderly {
                    Status::Success
                } else {
                    Status::Fault
                }
            }
            Err(error) => {
                terminal.complain(&format!("the connection to the editor has failed: {error}"))
            }
        },
    };
    terminal.clear_progress();
    ExitCode::from(status as u8)
}
