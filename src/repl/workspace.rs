//! All that has been entered so far. An input that fails leaves it as it was.

use super::console::{Console, Done, Failed, refuse};
use super::stale;
use crate::automata::Run;
use crate::diagnostics::{FileId, Span};
use crate::eval::{Outcome, Session, Settings, State, Value};
use crate::files;
use crate::model::Listed;
use crate::model::Problem;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// An input or a file that has been evaluated with success.
pub struct Accepted {
    pub file: FileId,
    /// Its source, with the offsets of the file.
    pub program: String,
}

pub struct Workspace {
    pub session: Session,
    pub accepted: Vec<Accepted>,
    /// The files that `:reload` evaluates.
    pub loaded: Vec<PathBuf>,
    /// The last counterexample that was shown.
    pub witness: Option<Run>,
    /// The problem that the counterexample is about, if it is about one.
    pub unsolved: Option<Problem>,
    /// How many inputs have been given a number.
    inputs: usize,
}

impl Workspace {
    pub fn new(settings: Settings, console: &mut dyn Console) -> Self {
        let settings = Settings {
            is_interactive: true,
            records_references: true,
            ..settings
        };
        Self {
            session: Session::new(settings, console),
            accepted: Vec::new(),
            loaded: Vec::new(),
            witness: None,
            unsolved: None,
            inputs: 0,
        }
    }

    pub fn reset(&mut self, console: &mut dyn Console) {
        self.session.restart(console);
        self.accepted.clear();
        self.loaded.clear();
        self.witness = None;
        self.unsolved = None;
    }

    /// Makes a source of typed text, so that diagnostics can point into it.
    pub fn add_input(&mut self, text: &str) -> FileId {
        self.inputs += 1;
        let name = format!("<input {}>", self.inputs);
        self.session.sources.add(&name, None, text, false)
    }

    /// Evaluates typed source.
    pub fn enter(&mut self, input: &str, console: &mut dyn Console) -> Done {
        let file = self.add_input(input);
        let program = self.session.sources.get(file).text.to_string();
        let before = self.session.state.clone();
        self.accept(before, file, program, console)
    }

    /// Evaluates a program, and goes back to `before` unless all of it succeeds.
    pub fn accept(
        &mut self,
        before: State,
        file: FileId,
        program: String,
        console: &mut dyn Console,
    ) -> Done {
        if let Err(failure) = self.evaluate(&program, 0..program.len(), file, console) {
            self.go_back(before);
            return Err(failure);
        }
        self.accepted.push(Accepted { file, program });

        let sources = &self.session.sources;
        let input = Span::new(file, 0..sources.get(file).text.trim_end().len());
        if let Some(warning) = stale::warning(&before, &self.session.state, input) {
            console.report(warning, sources);
        }
        Ok(())
    }

    /// Checks and runs a part of a program. After a failure, the caller has to go back.
    pub fn evaluate(
        &mut self,
        program: &str,
        range: Range<usize>,
        file: FileId,
        console: &mut dyn Console,
    ) -> Done {
        let run = true;
        let is_whole = false;
        self.attempt(|session| session.evaluate(program, range, file, run, is_whole, console))
    }

    /// The value of an expression, which is not printed. Unless `run`, only its kind is sure.
    pub fn value_of(&mut self, text: &str, run: bool, console: &mut dyn Console) -> Done<Value> {
        let file = self.add_input(text);
        match self.attempt(|session| session.expression(file, run, console))? {
            Some(value) => Ok(value),
            None => refuse(format!("`{text}` is not an expression")),
        }
    }

    /// Has the session do something, and fails if it reports an error or is cancelled.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Session) -> T) -> Done<T> {
        self.session.outcome = Outcome::default();
        self.session.shown = None;
        let result = work(&mut self.session);

        let outcome = &mut self.session.outcome;
        if let Some(witness) = outcome.witness.take() {
            self.witness = Some(witness);
            self.unsolved = outcome.unsolved.take();
        }

        if outcome.is_cancelled {
            refuse("cancelled; nothing has changed")
        } else if outcome.is_success() {
            Ok(result)
        } else {
            Err(Failed::Reported)
        }
    }

    /// The counterexample goes too if it has events that are no longer declared.
    pub fn go_back(&mut self, before: State) {
        if let Some(run) = &self.witness {
            let mut events = run.stem.iter().chain(&run.cycle);
            if events.any(|event| event.index() >= before.events.len()) {
                self.witness = None;
            }
        }
        let is_gone = |one: &Listed| {
            one.component
                .alphabet()
                .iter()
                .any(|event| event.index() >= before.events.len())
        };
        self.unsolved
            .take_if(|problem| problem.plant.iter().any(is_gone));
        self.session.state = before;
    }

    /// Writes a file that the user has named, unless the session is read from it.
    pub fn store(&self, path: &Path, content: &str, console: &mut dyn Console) -> Done {
        if self.has_read(path) {
            let path = path.display();
            return refuse(format!(
                "this session has read `{path}`; choose another name"
            ));
        }
        if console.store(path, content.as_bytes()) {
            Ok(())
        } else {
            Err(Failed::Reported)
        }
    }

    fn has_read(&self, path: &Path) -> bool {
        let sources = self.session.sources.iter();
        let mut read = sources.filter_map(|(_, file)| file.path.as_deref());
        read.any(|source| files::is_same(source, path))
    }
}
