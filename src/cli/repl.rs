//! `desloc repl`.

use super::interrupts;
use super::status::Status;
use super::terminal::Terminal;
use crate::eval::Settings;
use crate::repl::{Console, Repl, editor};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

impl Console for Terminal {
    fn refuse(&mut self, message: &str) {
        self.complain(message);
    }

    fn store(&mut self, path: &Path, content: &[u8]) -> bool {
        self.save(path, content) == Status::Success
    }

    fn export_beside(&mut self, model: Option<&Path>) {
        self.model_dir = model.map_or(Path::new("."), crate::files::folder).into();
    }

    fn open_picture(&mut self, svg: &str) -> io::Result<PathBuf> {
        let (mut file, path) = tempfile::Builder::new()
            .prefix("desloc-")
            .suffix(".svg")
            .tempfile()?
            .keep()?;
        file.write_all(svg.as_bytes())?;
        if has_desktop() && io::stdin().is_terminal() {
            // The path is shown in any case.
            let _ = Command::new(viewer())
                .arg(&path)
                .stdin(Stdio::null())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn();
        }
        Ok(path)
    }
}

fn has_desktop() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some();
    !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// The program that opens a file as a double click would.
fn viewer() -> &'static str {
    match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    }
}

pub fn run(files: &[PathBuf], settings: Settings, terminal: &mut Terminal) -> Status {
    let is_interactive = io::stdin().is_terminal();
    if is_interactive {
        interrupts::catch_all(&settings.budget);
        terminal.say(format!(
            "desloc {}. `:help` lists the commands; Ctrl-D leaves.\n",
            env!("CARGO_PKG_VERSION")
        ));
    }
    let mut repl = Repl::new(settings, terminal);
    for file in files {
        repl.load(file, terminal);
    }

    let result = match is_interactive {
        true => editor::interact(&mut repl, terminal.has_color, terminal)
            .map_err(|error| error.to_string()),
        false => editor::pipe(&mut repl, io::stdin().lock(), terminal)
            .map_err(|error| crate::files::reason(&error)),
    };
    match result {
        Err(reason) => terminal.complain(&format!("cannot read the input: {reason}")),
        Ok(()) if repl.has_failed && !is_interactive => Status::Fault,
        Ok(()) => Status::Success,
    }
}
