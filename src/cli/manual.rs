//! The commands about desloc itself: `explain` and `completions`.

use super::arguments::Arguments;
use super::status::Status;
use super::terminal::Terminal;
use crate::diagnostics::{Code, closest};
use clap::CommandFactory;

pub fn explain(code: Option<&str>, terminal: &mut Terminal) -> Status {
    let Some(written) = code else {
        let line = |code: &Code| format!("{}[{}]\n", code.severity().name(), code.name());
        terminal.say(Code::ALL.iter().map(line).collect::<String>());
        return Status::Success;
    };

    // A heading such as `error[syntax]` may be pasted whole.
    let name = written.trim_end_matches(']');
    let name = name.rsplit_once('[').map_or(name, |(_, name)| name);
    let Some(code) = Code::from_name(name) else {
        let help = match closest(name, Code::ALL.iter().map(|code| code.name())) {
            Some(guess) => format!("did you mean `{guess}`?"),
            None => "`desloc explain` lists them".into(),
        };
        return terminal.complain(&format!("there is no code `{name}`; {help}"));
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
