//! The library's interface: evaluate source, and read what it has made.

use crate::automata::Event;
use crate::automata::{EventTable, Part};
use crate::diagnostics::{self, MessageFormat, Sources, Span};
use crate::eval::{Host, Session, Settings, Value, WriteError};
use crate::extended::Printer;
use crate::extended::Term;
use crate::model::{self, Composition, Operand};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How source is evaluated. Evaluation never touches the disk: `import` reads only the files given here.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    constants: Vec<(String, String)>,
    files: BTreeMap<PathBuf, Vec<u8>>,
    max_states: Option<usize>,
    only_checks: bool,
    deny_warnings: bool,
    deny_advice: bool,
}

impl Options {
    /// Overrides a `const`, as `-D name=value` does.
    #[must_use]
    pub fn constant(mut self, name: &str, value: impl ToString) -> Self {
        self.constants.push((name.into(), value.to_string()));
        self
    }

    /// Adds a file that can be imported.
    #[must_use]
    pub fn file(mut self, path: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        self.files.insert(path.into(), content.into());
        self
    }

    /// The most states that may be listed, as `--max-states` sets it.
    #[must_use]
    pub fn max_states(mut self, states: usize) -> Self {
        self.max_states = Some(states);
        self
    }

    /// Makes only the static checks, as `desloc check` does.
    #[must_use]
    pub fn check_only(mut self) -> Self {
        self.only_checks = true;
        self
    }

    /// Makes warnings errors, as `--deny-warnings` does. Advice still passes.
    #[must_use]
    pub fn deny_warnings(mut self) -> Self {
        self.deny_warnings = true;
        self
    }

    /// Makes advice errors, as `--deny-advice` does.
    #[must_use]
    pub fn deny_advice(mut self) -> Self {
        self.deny_advice = true;
        self
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings {
            constants: self.constants.clone(),
            deny_warnings: self.deny_warnings,
            deny_advice: self.deny_advice,
            ..Settings::default()
        };
        if let Some(states) = self.max_states {
            settings.budget.max_states = states;
        }
        settings
    }
}

/// An error, a warning or advice. `Display` shows it with its source, as the command line does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Such as `unknown-event`.
    pub code: &'static str,
    /// `error`, `warning` or `advice`.
    pub severity: &'static str,
    /// False for a warning and for advice.
    pub is_error: bool,
    /// Its first line.
    pub message: String,
    /// The file that it is in. The source itself is `model.des`.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    rendered: String,
}

impl Diagnostic {
    fn new(diagnostic: diagnostics::Diagnostic, sources: &Sources) -> Self {
        let Span { file, start, .. } = diagnostic.span();
        let (line, column) = sources.position(file, start);
        let rendered = diagnostics::render(&diagnostic, sources, MessageFormat::Human, false);
        Self {
            code: diagnostic.code.name(),
            severity: diagnostic.severity().name(),
            is_error: diagnostic.is_error,
            message: diagnostic.message,
            file: sources.get(file).name.clone(),
            line,
            column,
            rendered,
        }
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.rendered)
    }
}

impl std::error::Error for Diagnostic {}

/// A deterministic automaton. Its states are numbered from 0.
#[derive(Clone, Debug)]
pub struct Automaton {
    part: Part,
    events: Arc<EventTable>,
}

impl Automaton {
    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.part.len()
    }

    /// `None` for the empty automaton.
    pub fn initial(&self) -> Option<usize> {
        self.part.initial.map(|state| state as usize)
    }

    /// `None` if there is no such state.
    pub fn state_name(&self, state: usize) -> Option<String> {
        (state < self.part.len()).then(|| self.part.state_name(state as u32).into())
    }

    /// False too if there is no such state.
    pub fn is_marked(&self, state: usize) -> bool {
        self.part.marked.contains(state)
    }

    /// Its alphabet: each event's name, and whether it is controllable.
    pub fn events(&self) -> impl Iterator<Item = (&str, bool)> {
        self.part
            .alphabet
            .iter()
            .map(|&event| (self.events.name(event), event.is_controllable()))
    }

    /// Source, event and target.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        self.part.graph.transitions().map(|(source, edge)| {
            (
                source as usize,
                self.events.name(edge.event),
                edge.target as usize,
            )
        })
    }
}

/// One local controller.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Controller {
    /// The plant component that it belongs to.
    pub agent: String,
    /// `safety`, `inside` or `outside`.
    pub stage: &'static str,
    /// The events that it may disable.
    pub controls: Vec<String>,
    /// `None` where the controller is made of conditions, or is a guard, which `export` gives as JSON.
    pub automaton: Option<Automaton>,
    /// Where the controller is made of conditions: each event that it controls, with the condition
    /// that allows it.
    pub conditions: Vec<Condition>,
}

/// Where a controller allows an event, as source text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// The event's name.
    pub event: String,
    /// Such as `Gate[1].Closed and t1`.
    pub text: String,
    /// The name and the text of each shared part. One may use those before it.
    pub lets: Vec<(String, String)>,
}

#[derive(Default)]
struct Memory {
    files: BTreeMap<PathBuf, Vec<u8>>,
    output: String,
    diagnostics: Vec<Diagnostic>,
}

impl Host for Memory {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.files
            .get(path)
            .cloned()
            .ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Path::new("/").join(path)
    }

    fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError> {
        self.files.extend(files.iter().cloned());
        Ok(())
    }

    fn print(&mut self, text: &str) {
        self.output += text;
    }

    fn report(&mut self, diagnostic: diagnostics::Diagnostic, sources: &Sources) {
        self.diagnostics.push(Diagnostic::new(diagnostic, sources));
    }
}

/// All that came of evaluating a source.
pub struct Evaluation {
    session: Session,
    memory: Memory,
    events: Arc<EventTable>,
}

/// Checks `source`, and runs it if it has no errors.
pub fn evaluate(source: &str, options: &Options) -> Evaluation {
    let mut memory = Memory {
        files: options.files.clone(),
        ..Memory::default()
    };
    let mut session = Session::new(options.settings(), &mut memory);
    let file = session.sources.add("model.des", None, source, false);
    session.evaluate_whole(file, !options.only_checks, &mut memory);
    Evaluation {
        events: Arc::new(session.state.events.clone()),
        session,
        memory,
    }
}

/// The source as `desloc fmt` writes it, or its syntax errors.
pub fn format(source: &str) -> Result<String, Vec<Diagnostic>> {
    let mut sources = Sources::default();
    let file = sources.add("model.des", None, source, false);
    crate::literate::format_file(source, &sources, file, false).map_err(|errors| {
        errors
            .into_iter()
            .map(|error| Diagnostic::new(error, &sources))
            .collect()
    })
}

impl Evaluation {
    /// Whether there was no error and no failed assertion.
    pub fn is_success(&self) -> bool {
        self.session.outcome.is_success()
    }

    /// What `desloc run` would print.
    pub fn output(&self) -> &str {
        &self.memory.output
    }

    /// The errors, the warnings and the advice.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.memory.diagnostics
    }

    /// A file that `export` has written.
    pub fn file(&self, path: impl AsRef<Path>) -> Option<&[u8]> {
        self.memory.files.get(path.as_ref()).map(Vec::as_slice)
    }

    fn listed(&self, machine: &Composition) -> Option<Automaton> {
        Some(Automaton {
            part: self.session.list(machine)?,
            events: self.events.clone(),
        })
    }

    /// The automaton of a name, such as `Machine[1]`, a supervisor `Sup` (its closed loop), or `Sup.safety`.
    /// `None` if the name is of no automaton, or if that is too large to list.
    pub fn automaton(&self, name: &str) -> Option<Automaton> {
        let state = &self.session.state;
        let member = || match name
            .rsplit_once('.')
            .and_then(|(owner, member)| Some((state.find(owner)?, member)))?
        {
            (Value::Supervisor(supervisor), member) => {
                supervisor.member(member).map(Operand::Composition)
            }
            _ => None,
        };
        self.listed(
            &*state
                .find(name)
                .and_then(|value| value.as_automaton(Span::default()).ok())
                .or_else(member)?,
        )
    }

    /// The controllers of a `localize` statement.
    pub fn controllers(&self, name: &str) -> Option<Vec<Controller>> {
        let Value::Localization(localization) = self.session.state.find(name)? else {
            return None;
        };
        let controller = |own: &Arc<model::Controller>| Controller {
            agent: own.agent.to_string(),
            stage: own.stage.name(),
            controls: own
                .controls
                .iter()
                .map(|&event| self.events.name(event).into())
                .collect(),
            automaton: own.automaton().and_then(|_| self.listed(own.behaviour())),
            conditions: own
                .conditions()
                .map_or(Vec::new(), |own| self.conditions(own)),
        };
        Some(localization.controllers.iter().map(controller).collect())
    }

    fn conditions(&self, own: &model::Conditions) -> Vec<Condition> {
        let written = |(event, term): &(Event, Term)| {
            let (printer, lets) = Printer::sharing(&[term]);
            Condition {
                event: self.events.name(*event).into(),
                text: printer.text(term),
                lets: lets.into_iter().map(|one| (one.name, one.text)).collect(),
            }
        };
        own.allowed.iter().map(written).collect()
    }
}
