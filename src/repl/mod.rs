//! The REPL. Its core takes whole inputs and knows no line editor.

mod commands;
pub mod editor;
mod help;
mod load;
mod save;
mod simulate;
mod walker;

use crate::check::DefKind;
use crate::diagnostics::{Code, Diagnostic, FileId, Span, enumerate};
use crate::eval::{Host, Outcome, Session, Settings, State};
use crate::files;
use crate::syntax::ast::DefId;
use foldhash::HashSet;
use simulate::Simulation;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

/// What the REPL needs beyond what evaluation does.
pub trait Console: Host {
    /// A mistake in a command.
    fn refuse(&mut self, message: &str);

    /// Writes a file that the user has named, wherever that is. False after an error, which has been shown.
    fn store(&mut self, path: &Path, content: &[u8]) -> bool;

    /// Has `export` write into a model's folder, or again into the working one.
    fn export_beside(&mut self, model: Option<&Path>);

    /// Puts a picture where it can be looked at, and says where that is.
    fn open_picture(&mut self, svg: &str) -> std::io::Result<PathBuf>;
}

pub struct Repl {
    session: Session,
    /// The sources that have been evaluated with success, each with the text of its program.
    accepted: Vec<(FileId, String)>,
    loaded: Vec<PathBuf>,
    simulation: Option<Simulation>,
    /// The last counterexample that was shown.
    witness: Option<crate::automata::Run>,
    inputs: usize,
    shows_time: bool,
    pub has_failed: bool,
    pub is_done: bool,
}

/// Whether more lines have to follow.
pub fn is_unfinished(input: &str) -> bool {
    !input.trim_start().starts_with(':')
        && crate::syntax::parse(input, 0..input.len(), FileId::default()).is_unfinished
}

/// The declarations in force that were built from one that has since been replaced.
fn out_of_date(state: &State) -> Vec<DefId> {
    let mut stale = HashSet::default();
    for (id, def) in state.scope.defs() {
        let current = |used: &DefId| {
            state
                .scope
                .user
                .get(&state.scope.def(*used).name)
                .filter(|_| !state.scope.def(*used).is_library)
                .copied()
        };
        // Events that are declared again with the new value are up to date.
        let is_old = |used: &DefId| {
            stale.contains(used)
                || state
                    .replaced_members
                    .iter()
                    .any(|old| old.family == *used && *used != id && id.0 < old.seen_from.0)
                || current(used)
                    .is_some_and(|now| now != *used && now != id && !def.uses.contains(&now))
        };
        if def.uses.iter().any(is_old)
            || (def.kind != DefKind::Event && state.has_replaced_events(id))
        {
            stale.insert(id);
        }
    }
    state
        .scope
        .visible()
        .map(|(id, _)| id)
        .filter(|id| stale.contains(id))
        .collect()
}

impl Repl {
    pub fn new(settings: Settings, console: &mut dyn Console) -> Self {
        let session = Session::new(
            Settings {
                is_interactive: true,
                records_references: true,
                ..settings
            },
            console,
        );
        let (accepted, loaded) = Default::default();
        Self {
            session,
            accepted,
            loaded,
            simulation: None,
            witness: None,
            inputs: 0,
            shows_time: false,
            has_failed: false,
            is_done: false,
        }
    }

    pub fn prompt(&self) -> &'static str {
        if self.simulation.is_some() {
            "sim> "
        } else {
            "des> "
        }
    }

    /// Takes one whole input: a command, a step of a simulation, or source.
    pub fn feed(&mut self, input: &str, console: &mut dyn Console) {
        self.session
            .settings
            .budget
            .cancelled
            .store(false, Ordering::Relaxed);
        let (start, line, shows_time) = (
            std::time::Instant::now(),
            input.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'),
            self.shows_time,
        );
        let result = match (self.simulate_line(line, console), line.strip_prefix(':')) {
            (Some(result), _) => result,
            (None, Some(command)) => self.command(command, console),
            (None, None) if line.is_empty() => return,
            (None, None)
                if ["help", "quit", "exit"].contains(&line)
                    && self.session.state.find(line).is_none() =>
            {
                self.command(line, console)
            }
            (None, None) => self.enter(input, console),
        };
        self.conclude(result, console);
        if shows_time && self.shows_time {
            console.print(&format!("took {:.3} s\n", start.elapsed().as_secs_f64()));
        }
    }

    fn conclude(&mut self, result: Done, console: &mut dyn Console) {
        if let Err(Failed(message)) = result {
            self.has_failed = true;
            message.inspect(|message| console.refuse(message));
        }
    }

    /// Writes a file that the user has named, unless the session is read from it.
    fn store(&self, path: &Path, content: &str, console: &mut dyn Console) -> Done {
        let mut read = self
            .session
            .sources
            .iter()
            .filter_map(|(_, file)| file.path.as_deref());
        if read.any(|source| files::identity(source) == files::identity(path) && path.exists()) {
            return Err(format!(
                "this session has read `{}`; choose another name",
                path.display()
            )
            .into());
        }
        if console.store(path, content.as_bytes()) {
            Ok(())
        } else {
            Err(Failed(None))
        }
    }

    /// A counterexample goes too if it has events that are no longer declared.
    fn go_back(&mut self, before: State) {
        self.witness.take_if(|run| {
            run.stem
                .iter()
                .chain(&run.cycle)
                .any(|event| event.index() >= before.events.len())
        });
        self.session.state = before;
    }

    fn add_input(&mut self, text: &str) -> FileId {
        self.inputs += 1;
        self.session
            .sources
            .add(&format!("<input {}>", self.inputs), None, text, false)
    }

    fn enter(&mut self, input: &str, console: &mut dyn Console) -> Done {
        let file = self.add_input(input);
        self.accept_from(
            self.session.state.clone(),
            file,
            self.session.sources.get(file).text.to_string(),
            console,
        )
    }

    /// Evaluates a program, and goes back to `before` unless all of it succeeds.
    fn accept_from(
        &mut self,
        before: State,
        file: FileId,
        program: String,
        console: &mut dyn Console,
    ) -> Done {
        let result = self.attempt(|session| {
            session.evaluate(&program, 0..program.len(), file, true, false, console)
        });
        if result.is_err() {
            self.go_back(before);
            return result;
        }
        self.accepted.push((file, program));
        self.report_out_of_date(&before, file, console);
        Ok(())
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Session)) -> Done {
        (self.session.outcome, self.session.shown) = (Outcome::default(), None);
        work(&mut self.session);
        self.witness = self.session.outcome.witness.take().or(self.witness.take());
        match &self.session.outcome {
            outcome if outcome.is_cancelled => {
                Err("cancelled; nothing has changed".to_owned().into())
            }
            outcome if outcome.is_success() => Ok(()),
            _ => Err(Failed(None)),
        }
    }

    fn report_out_of_date(&mut self, before: &State, file: FileId, console: &mut dyn Console) {
        let (scope, known) = (&self.session.state.scope, out_of_date(before));
        let replaces = |(id, def): &(DefId, &crate::check::Def)| {
            before
                .scope
                .user
                .get(&def.name)
                .is_some_and(|old| old != id)
        };
        let stale: Vec<DefId> = out_of_date(&self.session.state)
            .into_iter()
            .filter(|id| !known.contains(id))
            .collect();
        let Some(&first) = stale.first() else { return };
        let (names, verb) = (
            enumerate(stale.iter().map(|&id| &scope.def(id).name), "and"),
            if stale.len() == 1 { "is" } else { "are" },
        );
        let (span, cause) = match scope.visible().find(replaces) {
            _ if first.0 as usize >= before.scope.len() => {
                (scope.def(first).span, "built from what is out of date")
            }
            Some((_, cause)) => (cause.span, "defined again here"),
            None => (
                Span::new(
                    file,
                    0..self.session.sources.get(file).text.trim_end().len(),
                ),
                "declared again here",
            ),
        };
        let warning = Diagnostic::new(Code::OutOfDate, span, format!("{names} {verb} out of date"))
            .here(cause);
        console.report(
            warning
                .note("what was built from the old value keeps it")
                .help("enter those declarations again to bring them up to date"),
            &self.session.sources,
        );
    }
}

/// With the message, unless that has been shown already.
struct Failed(Option<String>);

type Done<T = ()> = Result<T, Failed>;

impl From<String> for Failed {
    fn from(message: String) -> Self {
        Self(Some(message))
    }
}
