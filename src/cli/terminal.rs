//! The host of the command line: the disk, standard output, and standard error.

use super::arguments::Common;
use super::graphviz;
use super::spinner::Spinner;
use super::status::Status;
use crate::automata::Progress;
use crate::diagnostics::{Diagnostic, MessageFormat, Sources, render};
use crate::eval::{Host, WriteError};
use crate::files::{self, Ledger};
use crate::names::printable;
use clap::ColorChoice;
use itertools::Itertools;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub struct Terminal {
    pub has_color: bool,
    /// Whether results are dropped.
    pub is_quiet: bool,
    /// If kept: the diagnostics so far, as plain text.
    pub log: Option<String>,
    pub spinner: Spinner,
    /// The output folder, unless `out_dir` gives one.
    pub model_dir: PathBuf,
    out_dir: Option<PathBuf>,
    format: MessageFormat,
    shows_timings: bool,
    ledger: Ledger,
    has_failed: bool,
}

fn has_color(choice: ColorChoice) -> bool {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    match choice {
        ColorChoice::Auto => io::stderr().is_terminal() && !is_unwanted && !is_dumb,
        ColorChoice::Always => true,
        ColorChoice::Never => false,
    }
}

impl Terminal {
    pub fn new(common: &Common) -> Self {
        Self {
            has_color: has_color(common.color),
            is_quiet: false,
            log: None,
            spinner: Spinner::default(),
            model_dir: ".".into(),
            out_dir: common.out_dir.clone(),
            format: common.message_format,
            shows_timings: common.timings,
            ledger: Ledger::default(),
            has_failed: false,
        }
    }

    pub fn progress(&self) -> Option<Progress> {
        let is_watched = io::stderr().is_terminal() && self.format == MessageFormat::Human;
        is_watched.then(|| self.spinner.progress())
    }

    /// To standard output, even while results are dropped.
    pub fn say(&mut self, text: impl AsRef<[u8]>) {
        self.spinner.clear();
        let mut out = io::stdout();
        let Err(error) = out.write_all(text.as_ref()).and_then(|()| out.flush()) else {
            return;
        };

        let status = match error.kind() {
            io::ErrorKind::BrokenPipe if self.has_failed => Status::Fault,
            io::ErrorKind::BrokenPipe => Status::Success,
            _ => {
                let reason = files::reason(&error);
                self.complain(&format!("cannot write the results: {reason}"))
            }
        };
        std::process::exit(status as i32)
    }

    /// To standard error. If that fails, there is nowhere left to say so.
    pub fn remark(&self, text: &str) {
        self.spinner.clear();
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// An error that is about no place in a source.
    pub fn complain(&self, message: &str) -> Status {
        let line = match self.format {
            MessageFormat::Json => serde_json::json!({
                "severity": "error",
                "code": "io",
                "message": message,
                "file": "",
                "line": 1,
                "column": 1,
                "labels": [],
                "notes": [],
            })
            .to_string(),
            _ if self.has_color => format!("\x1b[1;31merror\x1b[0m: {}", printable(message)),
            _ => format!("error: {}", printable(message)),
        };
        self.remark(&(line + "\n"));
        Status::Trouble
    }

    pub fn cannot(&self, verb: &str, path: &Path, error: &io::Error) -> Status {
        let reason = files::reason(error);
        self.complain(&format!("cannot {verb} `{}`: {reason}", path.display()))
    }

    /// The files of `paths`, with folders searched.
    pub fn expand(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Status> {
        files::sources(paths).map_err(|(path, error)| self.cannot("read", &path, &error))
    }

    /// Reads the file that a command is about, which may also be a pipe. Its folder becomes the
    /// output folder.
    pub fn read_model(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.model_dir = files::folder(path).into();
        self.ledger.forget_sources();
        if path.is_file() || path.is_dir() {
            self.read(path)
        } else {
            files::read_all(std::fs::File::open(path)?)
        }
    }

    /// Lets the command line write where it says, and gives the path from there.
    pub fn write_beside<'p>(&mut self, path: &'p Path) -> &'p Path {
        self.out_dir = Some(files::folder(path).into());
        path.file_name().map_or(path, Path::new)
    }

    /// Replaces a file that the user has named.
    pub fn save(&self, path: &Path, content: &[u8]) -> Status {
        match files::replace(&[(path, content)]) {
            Ok(()) => Status::Success,
            Err(error) => self.cannot("write", path, &error),
        }
    }

    /// Like `save`, but only if the file still holds `old`: an editor may have saved it meanwhile.
    pub fn update(&self, path: &Path, old: &[u8], new: &[u8]) -> Status {
        let error = match files::read(path) {
            Ok(current) if current == old => return self.save(path, new),
            Ok(_) => io::Error::other("it has changed since it was read"),
            Err(error) => error,
        };
        self.cannot("write", path, &error)
    }

    /// Where the files of one `export` go, if the model may write there.
    fn targets(&self, paths: &[&Path]) -> Result<Vec<PathBuf>, WriteError> {
        let root = self.out_dir.as_ref().unwrap_or(&self.model_dir);
        let confined = paths.iter().map(|path| files::confined(root, path));
        let Some(targets) = confined.collect::<Option<Vec<PathBuf>>>() else {
            return Err(WriteError::Forbidden("it is outside the output folder"));
        };
        self.ledger.admit(&targets).map_err(WriteError::Forbidden)?;
        Ok(targets)
    }
}

impl Host for Terminal {
    fn columns(&self) -> Option<usize> {
        terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into())
    }

    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = files::read(path)?;
        self.ledger.note_read(path);
        Ok(bytes)
    }

    fn permit(&self, path: &Path) -> Result<(), WriteError> {
        self.targets(&[path]).map(drop)
    }

    fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError> {
        let paths = files.iter().map(|(path, _)| path.as_path());
        let contents = files.iter().map(|(_, content)| content.as_slice());
        let targets = self.targets(&paths.collect_vec())?;
        files::replace(&targets.iter().zip(contents).collect_vec()).map_err(WriteError::Io)?;
        for target in &targets {
            self.ledger.note_written(target);
        }
        Ok(())
    }

    fn print(&mut self, text: &str) {
        if !self.is_quiet {
            self.say(text);
        }
    }

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources) {
        self.has_failed |= diagnostic.is_error;
        if let Some(log) = &mut self.log {
            *log += &render(&diagnostic, sources, MessageFormat::Human, false);
        }
        self.remark(&render(&diagnostic, sources, self.format, self.has_color));
    }

    fn graphviz(&self, dot: &str) -> Option<String> {
        graphviz::svg(dot)
    }

    fn timing(&mut self, step: &str, elapsed: Duration) {
        if self.shows_timings {
            let seconds = elapsed.as_secs_f64();
            self.remark(&format!("{seconds:9.3} s  {}\n", printable(step)));
        }
    }
}
