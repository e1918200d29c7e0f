//! The REPL's commands and the simulator's steps, and how a line of either is taken apart.

use std::path::PathBuf;

/// Something that can be typed, as `:help` lists it.
pub struct Usage {
    pub name: &'static str,
    /// In brackets if it may be left out.
    pub argument: &'static str,
    pub summary: &'static str,
}

const fn usage(name: &'static str, argument: &'static str, summary: &'static str) -> Usage {
    Usage {
        name,
        argument,
        summary,
    }
}

/// A command may be cut short; it then means the first of these that starts in that way.
#[rustfmt::skip]
pub const COMMANDS: &[Usage] = &[
    usage("help", "[TOPIC]",
        "this list, or help on a keyword, function, command or diagnostic code"),
    usage("load", "FILE", "evaluate a file"),
    usage("reload", "", "evaluate the loaded files again"),
    usage("debug", "FILE", "evaluate a file up to its first failure, and keep what came before"),
    usage("save", "FILE", "write a file that `desloc run` replays to this state"),
    usage("list", "", "what has been declared"),
    usage("type", "EXPR", "what kind of value it is"),
    usage("time", "[INPUT]", "how long an input takes; on its own, switch that on or off for all"),
    usage("show", "EXPR", "draw an automaton, or the architecture of a localization"),
    usage("simulate", "EXPR",
        "step through an automaton, a supervisor, or a plant under its controllers"),
    usage("reset", "", "forget everything"),
    usage("quit", "", "leave; so does Ctrl-D"),
];

/// Only a terminal has this command, since nothing is cut short elsewhere.
pub const WHOLE: Usage = usage("whole", "", "print the last shortened answer in full");

/// It is never cut short.
pub const UPDATE: Usage = usage("update", "", "evaluate again what is out of date");

/// The step of a simulation that has no word of its own.
pub const EVENT_STEP: Usage = usage("", "EVENT or NUMBER", "let an enabled event happen");

#[rustfmt::skip]
pub const STEPS: &[Usage] = &[
    usage("undo", "[N]", "take back the last steps"),
    usage("walk", "[N [SEED]]", "take random steps: 10, with the seed 1, unless told"),
    usage("why", "EVENT", "who forbids it here, and what could happen otherwise"),
    usage("next", "", "take the next step of the last counterexample"),
    usage("state", "", "show the states and events again"),
    usage("trace", "", "show the events so far"),
    usage("save", "FILE", "write them, one a line"),
    usage("load", "FILE", "start again, and follow such a file"),
    usage("done", "", "leave the simulation"),
];

impl Usage {
    /// As in `load FILE`.
    pub fn synopsis(&self) -> String {
        format!("{} {}", self.name, self.argument).trim().into()
    }

    /// Whether the argument is there if it has to be, and absent if none is taken.
    pub fn accepts(&self, argument: &str) -> bool {
        let is_optional = self.argument.starts_with('[');
        is_optional || argument.is_empty() == self.argument.is_empty()
    }
}

pub fn names(usages: &'static [Usage]) -> impl Iterator<Item = &'static str> {
    usages.iter().map(|usage| usage.name)
}

/// The command that a word after a colon stands for.
pub fn find_command(word: &str) -> Option<&'static Usage> {
    let word = match word {
        "?" => "help",
        "exit" => "quit",
        _ => word,
    };
    COMMANDS.iter().find(|one| one.name.starts_with(word))
}

/// The first word, and the rest.
pub fn split_word(line: &str) -> (&str, &str) {
    match line.split_once(char::is_whitespace) {
        Some((word, rest)) => (word, rest.trim()),
        None => (line, ""),
    }
}

/// A path may stand in quotes, and start with `~/`.
pub fn path_argument(argument: &str) -> PathBuf {
    let bare = argument.trim_matches('"');
    if let Some(rest) = bare.strip_prefix("~/")
        && let Some(home) = dirs::home_dir()
    {
        return home.join(rest);
    }
    bare.into()
}
