//! The host of the command line: the disk, standard output, and standard error.

use super::Status;
use super::arguments::Common;
use crate::automata::Progress;
use crate::diagnostics::{Diagnostic, MessageFormat, Sources, printable, render};
use crate::eval::{Host, WriteError};
use crate::files;
use foldhash::HashSet;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Work that is done sooner than this shows no progress.
const QUIET: Duration = Duration::from_millis(400);

/// When the work began, and its spinner once that shows.
type Activity = Mutex<(Option<Instant>, Option<ProgressBar>)>;

fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(QUIET / 4);
    bar
}

pub struct Terminal {
    pub format: MessageFormat,
    pub has_color: bool,
    /// Whether results are dropped.
    pub is_quiet: bool,
    /// If kept: the diagnostics so far, as plain text.
    pub log: Option<String>,
    shows_timings: bool,
    out_dir: Option<PathBuf>,
    pub(super) model_dir: PathBuf,
    /// The files that were read and not made by us, which no `export` may replace.
    sources: HashSet<PathBuf>,
    written: HashSet<PathBuf>,
    activity: Arc<Activity>,
    has_failed: bool,
}

impl Terminal {
    pub(super) fn new(common: &Common) -> Self {
        let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self {
            format: common.message_format,
            has_color: match common.color {
                clap::ColorChoice::Auto => io::stderr().is_terminal() && !is_plain,
                choice => choice == clap::ColorChoice::Always,
            },
            is_quiet: false,
            log: None,
            shows_timings: common.timings,
            out_dir: common.out_dir.clone(),
            model_dir: ".".into(),
            sources: HashSet::default(),
            written: HashSet::default(),
            activity: Arc::default(),
            has_failed: false,
        }
    }

    /// Reads the file that a command is about, which may also be a pipe. Its folder becomes the output folder.
    pub fn read_model(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.model_dir = files::folder(path).into();
        self.sources.clear();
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

    pub fn progress(&self) -> Option<Progress> {
        let shared = self.activity.clone();
        let show = move |what: &'static str, count: usize| {
            let Ok(mut activity) = shared.try_lock() else {
                return;
            };
            if activity.0.get_or_insert_with(Instant::now).elapsed() > QUIET {
                activity
                    .1
                    .get_or_insert_with(spinner)
                    .set_message(format!("{} {what}", HumanCount(count as u64)));
            }
        };
        (io::stderr().is_terminal() && self.format == MessageFormat::Human)
            .then(|| Arc::new(show) as Progress)
    }

    pub fn clear_progress(&self) {
        if let Ok((_, Some(bar))) = self
            .activity
            .lock()
            .map(|mut activity| std::mem::take(&mut *activity))
        {
            bar.finish_and_clear();
        }
    }

    /// To standard output, even while results are dropped.
    pub fn say(&mut self, text: impl AsRef<[u8]>) {
        self.clear_progress();
        match io::stdout()
            .write_all(text.as_ref())
            .and_then(|()| io::stdout().flush())
        {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                std::process::exit(self.has_failed.into())
            }
            Err(error) => std::process::exit(self.complain(&format!(
                "cannot write the results: {}",
                files::reason(&error)
            )) as i32),
        }
    }

    /// To standard error. If that fails, there is nowhere left to say so.
    pub fn remark(&self, text: &str) {
        self.clear_progress();
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// An error that is about no place in a source.
    pub fn complain(&self, message: &str) -> Status {
        self.remark(&match self.format {
            MessageFormat::Json => {
                let object = serde_json::json!({"severity": "error", "code": "io", "message": message, "file": "", "line": 1, "column": 1, "labels": [], "notes": []});
                format!("{object}\n")
            }
            _ => format!("{}: {}\n", if self.has_color { "\x1b[1;31merror\x1b[0m" } else { "error" }, printable(message)),
        });
        Status::Trouble
    }

    /// Replaces a file that the user has named.
    pub fn save(&self, path: &Path, content: &[u8]) -> Status {
        files::replace(&[(path, content)]).map_or_else(
            |error| {
                self.complain(&format!(
                    "cannot write `{}`: {}",
                    path.display(),
                    files::reason(&error)
                ))
            },
            |()| Status::Success,
        )
    }

    /// The files of `paths`, with folders searched.
    pub fn expand(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Status> {
        files::sources(paths).map_err(|(path, error)| {
            self.complain(&format!(
                "cannot read `{}`: {}",
                path.display(),
                files::reason(&error)
            ))
        })
    }

    fn target(&self, path: &Path) -> Result<PathBuf, WriteError> {
        let target = files::confined(self.out_dir.as_ref().unwrap_or(&self.model_dir), path)
            .ok_or(WriteError::Forbidden("it is outside the output folder"))?;
        if self.sources.contains(&target) {
            Err(WriteError::Forbidden("the model is read from it"))
        } else {
            Ok(target)
        }
    }
}

impl Host for Terminal {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = files::read(path)?;
        self.sources
            .extend(Some(files::identity(path)).filter(|file| !self.written.contains(file)));
        Ok(bytes)
    }

    fn permit(&self, path: &Path) -> Result<(), WriteError> {
        self.target(path).map(drop)
    }

    fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError> {
        let targets = files
            .iter()
            .map(|(path, content)| Ok((self.target(path)?, &content[..])))
            .collect::<Result<Vec<_>, _>>()?;
        files::replace(&targets).map_err(WriteError::Io)?;
        self.written
            .extend(targets.into_iter().map(|(path, _)| path));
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
        super::graphviz::svg(dot)
    }

    fn timing(&mut self, step: &str, elapsed: Duration) {
        if self.shows_timings {
            self.remark(&format!(
                "{:9.3} s  {}\n",
                elapsed.as_secs_f64(),
                printable(step)
            ));
        }
    }
}
