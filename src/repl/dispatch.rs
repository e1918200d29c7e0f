//! Tells what an input is, and hands it to the part of the REPL that deals with it.

use super::console::{Console, Done, Failed, refuse};
use super::echo::{Echo, Screen};
use super::load::{self, Keep};
use super::simulate::{self, Request, Simulator};
use super::simulation::Simulation;
use super::update;
use super::vocabulary::UPDATE;
use super::vocabulary::{COMMANDS, WHOLE, find_command, names, path_argument, split_word};
use super::workspace::Workspace;
use super::{help, inspect, save};
use crate::diagnostics::{FileId, closest};
use crate::eval::Host;
use crate::eval::{Settings, State};
use crate::explain::Words;
use crate::syntax::{self, ast::ItemKind};
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Instant;

pub struct Repl {
    workspace: Workspace,
    pub(super) simulation: Option<Simulation>,
    /// The terminal that answers have to fit. `None` if input or output is piped.
    pub(super) screen: Option<Screen>,
    /// The last answer that was shortened, in full.
    whole_answer: Option<String>,
    shows_time: bool,
    pub has_failed: bool,
    pub is_done: bool,
}

/// Whether more lines have to follow.
pub fn is_unfinished(input: &str) -> bool {
    let is_command = input.trim_start().starts_with(':');
    !is_command && syntax::parse(input, 0..input.len(), FileId::default()).is_unfinished
}

/// Whether an input asks for text in full: a statement such as `print`, a file, help or `:whole`.
fn asks_for_full_text(input: &str) -> bool {
    let Some(command) = input.trim_start().strip_prefix(':') else {
        let items = syntax::parse(input, 0..input.len(), FileId::default()).items;
        return items
            .iter()
            .any(|item| matches!(item.kind, ItemKind::Statement(_)));
    };

    let (word, argument) = split_word(command);
    match find_command(word).map(|command| command.name) {
        Some("help" | "load" | "reload" | "debug") => true,
        Some("time") if !argument.starts_with(":t") => asks_for_full_text(argument),
        _ => word == WHOLE.name,
    }
}

impl Repl {
    pub fn new(settings: Settings, console: &mut dyn Console) -> Self {
        Self {
            workspace: Workspace::new(settings, console),
            simulation: None,
            screen: None,
            whole_answer: None,
            shows_time: false,
            has_failed: false,
            is_done: false,
        }
    }

    pub(super) fn state(&self) -> &State {
        &self.workspace.session.state
    }

    pub fn prompt(&self) -> &'static str {
        match self.simulation {
            Some(_) => "sim> ",
            None => "des> ",
        }
    }

    /// For the files that the REPL starts with.
    pub fn load(&mut self, path: &Path, console: &mut dyn Console) {
        let result = load::load(&mut self.workspace, path, Keep::Nothing, console);
        self.conclude(result, console);
    }

    /// Takes one whole input: a command, a step of a simulation, or source.
    pub fn feed(&mut self, input: &str, console: &mut dyn Console) {
        let Some(screen) = self.screen.filter(|_| !asks_for_full_text(input)) else {
            return self.answer(input, console);
        };

        let mut echo = Echo::new(console, screen);
        let known = self.workspace.witness.clone();
        self.answer(input, &mut echo);
        if self.workspace.unsolved.is_some() && self.workspace.witness != known {
            echo.print("`:simulate` opens the plant and its specs; `next` then walks the counterexample.\n");
        }
        if let Some(whole) = echo.finish() {
            self.whole_answer = Some(whole);
        }
    }

    fn answer(&mut self, input: &str, console: &mut dyn Console) {
        let budget = &self.workspace.session.settings.budget;
        budget.cancelled.store(false, Ordering::Relaxed);
        let start = Instant::now();
        let showed_time = self.shows_time;

        let line = input.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let result = if let Some(result) = self.simulate(line, console) {
            result
        } else if let Some(command) = line.strip_prefix(':') {
            self.command(command, console)
        } else if line.is_empty() {
            return;
        } else if self.is_bare_command(line) {
            self.command(line, console)
        } else {
            self.workspace.enter(input, console)
        };
        self.conclude(result, console);

        if showed_time && self.shows_time {
            console.print(&format!("took {:.3} s\n", start.elapsed().as_secs_f64()));
        }
    }

    fn conclude(&mut self, result: Done, console: &mut dyn Console) {
        // Work that was cancelled prints nothing, so nothing else has taken its spinner away.
        console.print("");
        self.has_failed |= result.is_err();
        if let Err(Failed::Refused(message)) = result {
            console.refuse(&message);
        }
    }

    /// A newcomer's first words need no colon, unless they have been declared as names.
    fn is_bare_command(&self, line: &str) -> bool {
        matches!(line, "help" | "quit" | "exit") && self.state().find(line).is_none()
    }

    /// `None` if no simulation runs, or the line is not meant for it.
    fn simulate(&mut self, line: &str, console: &mut dyn Console) -> Option<Done> {
        let simulation = self.simulation.as_mut()?;
        let words = Words::new(&self.workspace.session.state.events);
        let request = simulate::request(line, simulation, words)?;

        let mut simulator = Simulator {
            before: self.screen.map(|_| simulation.state_rows()),
            simulation,
            workspace: &mut self.workspace,
            console,
        };
        Some(match request {
            Request::Event(written) => simulator.fire(written),
            Request::Step { name, argument } => simulator.step(name, argument),
            Request::Leave => {
                self.simulation = None;
                Ok(())
            }
        })
    }

    /// `line` is what follows the colon.
    fn command(&mut self, line: &str, console: &mut dyn Console) -> Done {
        let has_screen = self.screen.is_some();
        if has_screen && line == WHOLE.name {
            return self.print_whole_answer(console);
        }

        if line == UPDATE.name {
            return update::update(&mut self.workspace, console);
        }

        let (word, argument) = split_word(line);
        let Some(command) = find_command(word) else {
            return refuse(no_such_command(word));
        };
        // On its own, it is about the synthesis that has just failed.
        let is_about_failure = command.name == "simulate" && self.workspace.unsolved.is_some();
        if command.name == "simulate" && argument.is_empty() && !is_about_failure {
            return refuse(
                "write `:simulate EXPR`; to walk the failure of a file, open it with `:debug FILE` first",
            );
        }
        if !command.accepts(argument) && !is_about_failure {
            return refuse(format!("write `:{}`", command.synopsis()));
        }

        let workspace = &mut self.workspace;
        let path = path_argument(argument);
        match command.name {
            "help" => console.print(&help::on(argument, &workspace.session, has_screen)?),
            "load" => load::load(workspace, &path, Keep::Nothing, console)?,
            "debug" => load::load(workspace, &path, Keep::WhatCameBefore, console)?,
            "reload" => load::reload(workspace, console)?,
            "save" => save::save(workspace, &path, console)?,
            "list" => console.print(&inspect::list(&workspace.session.state)),
            "type" => inspect::show_type(workspace, argument, console)?,
            "time" if argument.is_empty() => self.switch_timing(console),
            "time" => self.time(argument, console)?,
            "show" => inspect::show_picture(workspace, argument, console)?,
            "simulate" => self.simulation = Some(simulate::start(workspace, argument, console)?),
            "reset" => {
                workspace.reset(console);
                self.simulation = None;
                self.whole_answer = None;
            }
            _ => self.is_done = true,
        }
        Ok(())
    }

    fn print_whole_answer(&self, console: &mut dyn Console) -> Done {
        let Some(text) = &self.whole_answer else {
            return refuse("no answer has been shortened");
        };
        console.print(text);
        Ok(())
    }

    fn switch_timing(&mut self, console: &mut dyn Console) {
        self.shows_time = !self.shows_time;
        let setting = if self.shows_time { "on" } else { "off" };
        console.print(&format!("timing is {setting}\n"));
    }

    fn time(&mut self, input: &str, console: &mut dyn Console) -> Done {
        if input.starts_with(":t") {
            return refuse("`:time` takes source, or another command");
        }
        let was_on = std::mem::replace(&mut self.shows_time, true);
        self.answer(input, console);
        self.shows_time = was_on;
        Ok(())
    }
}

fn no_such_command(word: &str) -> String {
    let hint = match closest(word, names(COMMANDS)) {
        Some(name) => format!("did you mean `:{name}`?"),
        None => "`:help` lists them".into(),
    };
    format!("there is no command `:{word}`; {hint}")
}
