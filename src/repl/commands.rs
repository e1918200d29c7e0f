//! The commands that begin with a colon.

use super::load::Keep;
use super::{Console, Done, Repl, help, out_of_date};
use crate::check::DefKind;
use crate::diagnostics::closest;
use crate::eval::{Value, Words, summary};
use crate::files;
use std::path::PathBuf;

/// Each with its argument, and what it does.
pub const COMMANDS: [(&str, &str, &str); 12] = [
    (
        "help",
        "[TOPIC]",
        "this list, or help on a keyword, function, command or diagnostic code",
    ),
    ("load", "FILE", "evaluate a file"),
    ("reload", "", "evaluate the loaded files again"),
    (
        "debug",
        "FILE",
        "evaluate a file up to its first failure, and keep what came before",
    ),
    (
        "save",
        "FILE",
        "write a file that `desloc run` replays to this state",
    ),
    ("list", "", "what has been declared"),
    ("type", "EXPR", "what kind of value it is"),
    (
        "time",
        "[INPUT]",
        "how long an input takes; on its own, switch that on or off for all",
    ),
    (
        "show",
        "EXPR",
        "draw an automaton, or the architecture of a localization",
    ),
    (
        "simulate",
        "EXPR",
        "step through an automaton, a supervisor, or a plant under its controllers",
    ),
    ("reset", "", "forget everything"),
    ("quit", "", "leave; so does Ctrl-D"),
];

pub fn path_argument(argument: &str) -> PathBuf {
    let bare = argument.trim_matches('"');
    bare.strip_prefix("~/")
        .and_then(|rest| Some(dirs::home_dir()?.join(rest)))
        .unwrap_or_else(|| bare.into())
}

pub fn split_word(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace)
        .map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

impl Repl {
    pub(super) fn command(&mut self, line: &str, console: &mut dyn Console) -> Done {
        let (word, argument) = split_word(line);
        let word = [("?", "help"), ("exit", "quit")]
            .into_iter()
            .find(|alias| alias.0 == word)
            .map_or(word, |alias| alias.1);
        let Some(&(name, takes, _)) = COMMANDS.iter().find(|command| command.0.starts_with(word))
        else {
            let guess = closest(word, COMMANDS.iter().map(|command| command.0))
                .map_or("`:help` lists them".into(), |name| {
                    format!("did you mean `:{name}`?")
                });
            return Err(format!("there is no command `:{word}`; {guess}").into());
        };
        if argument.is_empty() != takes.is_empty() && !takes.starts_with('[') {
            return Err(format!("write `{}`", format!(":{name} {takes}").trim_end()).into());
        }
        match name {
            "help" => console.print(&help::on(argument, &self.session)?),
            "load" => self.load_file(&path_argument(argument), Keep::Nothing, console)?,
            "debug" => self.load_file(&path_argument(argument), Keep::WhatCameBefore, console)?,
            "reload" => self.reload(console)?,
            "save" => self.save(&path_argument(argument), console)?,
            "list" => console.print(&self.list()),
            "type" => self
                .value_of(argument, false, console)
                .map(|(value, events)| {
                    console.print(&format!("{}\n", Words(&events).kind(&value)))
                })?,
            "time" if argument.is_empty() => {
                self.shows_time = !self.shows_time;
                console.print(if self.shows_time {
                    "timing is on\n"
                } else {
                    "timing is off\n"
                });
            }
            "time" if argument.starts_with(":t") => {
                return Err("`:time` takes source, or another command".to_owned().into());
            }
            "time" => {
                let was_on = std::mem::replace(&mut self.shows_time, true);
                self.feed(argument, console);
                self.shows_time = was_on;
            }
            "show" => self.show(argument, console)?,
            "simulate" => self.start_simulation(argument, console)?,
            "reset" => {
                self.session.restart(console);
                (self.accepted, self.loaded, self.simulation, self.witness) = Default::default();
            }
            _ => self.is_done = true,
        }
        Ok(())
    }

    /// The value of an expression, which is not printed, with the events that it may name.
    pub(super) fn value_of(
        &mut self,
        text: &str,
        run: bool,
        console: &mut dyn Console,
    ) -> Done<(Value, crate::automata::EventTable)> {
        let (file, mut value) = (self.add_input(text), None);
        self.attempt(|session| value = session.expression(file, run, console))?;
        Ok((
            value.ok_or_else(|| format!("`{text}` is not an expression"))?,
            self.session.state.events.clone(),
        ))
    }

    fn show(&mut self, text: &str, console: &mut dyn Console) -> Done {
        let (file, mut svg) = (self.add_input(text), None);
        self.attempt(|session| svg = session.draw(file, console))?;
        let path =
            console.open_picture(&svg.ok_or_else(|| format!("`{text}` is not an expression"))?);
        path.map(|path| console.print(&format!("drawn in {}\n", path.display())))
            .map_err(|error| format!("cannot write the picture: {}", files::reason(&error)).into())
    }

    fn list(&self) -> String {
        let (state, stale) = (&self.session.state, out_of_date(&self.session.state));
        let row = |(id, def): (_, &crate::check::Def)| {
            let (value, words) = (state.meaning(id), Words(&state.events));
            let detail = if def.kind == DefKind::Const {
                format!(" = {}", crate::diagnostics::printable(&words.value(&value)))
            } else {
                String::new()
            };
            vec![
                crate::syntax::quote(&def.name),
                words.kind(&value)
                    + &detail
                    + if stale.contains(&id) {
                        " (out of date)"
                    } else {
                        ""
                    },
            ]
        };
        let rows: Vec<Vec<String>> = state
            .scope
            .visible()
            .filter(|(_, def)| !def.is_library)
            .map(row)
            .collect();
        if rows.is_empty() {
            "nothing has been declared\n".into()
        } else {
            summary::table(&rows)
        }
    }
}
