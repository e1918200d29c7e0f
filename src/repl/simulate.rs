//! `:simulate`, and what may be typed while it runs.

use super::console::{Console, Done, Failed, refuse};
use super::simulation::Row;
use super::simulation::Simulation;
use super::vocabulary::{STEPS, names, path_argument, split_word};
use super::workspace::Workspace;
use crate::eval::Value;
use crate::explain::Words;
use crate::files;
use crate::model::Composition;
use crate::model::Listed;
use crate::model::Problem;
use crate::syntax::ast::Role;
use crate::syntax::lexer::KEYWORDS;
use itertools::Itertools;

const USUAL_WALK: u64 = 10;
const LONGEST_WALK: u64 = 1_000_000;
const USUAL_SEED: u64 = 1;
/// The view offers this step where the plant has a choice.
const OTHER_STEP: &str = "other";

/// What a line at `sim>` asks for.
pub enum Request<'a> {
    /// An event, by its name or its number.
    Event(&'a str),
    /// One of `STEPS`.
    Step {
        name: &'a str,
        argument: &'a str,
    },
    Leave,
}

pub fn start(workspace: &mut Workspace, text: &str, console: &mut dyn Console) -> Done<Simulation> {
    let subject = match workspace.unsolved.as_ref().filter(|_| text.is_empty()) {
        Some(problem) => Value::automaton(uncontrolled(problem)),
        None => workspace.value_of(text, true, console)?,
    };
    let Ok(automaton) = subject.as_automaton(Default::default()) else {
        let kind = subject.kind().described();
        return refuse(format!(
            "`{text}` is {kind}, and only automata can be simulated"
        ));
    };
    let Some(simulation) = Simulation::new(subject, &automaton) else {
        return refuse(format!("`{text}` has no initial state"));
    };

    let words = Words::new(&workspace.session.state.events);
    let steps = names(STEPS).join(", ");
    console.print(&format!("Type an event or its number, or: {steps}.\n"));
    if let Some(run) = &workspace.witness {
        console.print(&format!("`next` follows {}.\n", words.run(run)));
    }
    console.print(&simulation.view(words));
    Ok(simulation)
}

/// `None` if the line is meant for the REPL itself. An event's name goes before a step's; a colon
/// in front asks for the step.
pub fn request<'a>(line: &'a str, simulation: &Simulation, words: Words) -> Option<Request<'a>> {
    if simulation.find(line, words).is_some() {
        return Some(Request::Event(line));
    }

    let (name, argument) = split_word(line.strip_prefix(':').unwrap_or(line));
    if name == "done" || line == "quit" || line == "exit" {
        return Some(Request::Leave);
    }

    // `:save` and `:load` of a model are the REPL's.
    let names_model =
        line.starts_with(':') && files::has_extension(&path_argument(argument), &["des", "md"]);
    if line == OTHER_STEP || !names_model && names(STEPS).any(|step| step == name) {
        return Some(Request::Step { name, argument });
    }

    let is_source = line.is_empty()
        || line.starts_with([':', '/'])
        || line.contains('(')
        || KEYWORDS.contains(&name);
    if is_source {
        return None;
    }
    Some(Request::Event(line))
}

/// A simulation, with all that its steps need.
pub struct Simulator<'a> {
    pub simulation: &'a mut Simulation,
    pub workspace: &'a mut Workspace,
    pub console: &'a mut dyn Console,
    /// On a terminal, the states before the step: only what differs from them is shown.
    pub before: Option<Vec<Row>>,
}

impl Simulator<'_> {
    pub fn fire(&mut self, written: &str) -> Done {
        let words = Words::new(&self.workspace.session.state.events);
        let event = match written.parse() {
            Ok(number) => match self.simulation.numbered_event(number) {
                Some(event) => event,
                None => return refuse(format!("no enabled event has the number {written}")),
            },
            Err(_) => self.simulation.event(written, words)?,
        };
        self.simulation.fire(event, words)?;
        self.show_view()
    }

    pub fn step(&mut self, name: &str, argument: &str) -> Done {
        match name {
            "why" if argument.is_empty() => refuse("`why` needs an event"),
            "save" | "load" if argument.is_empty() => refuse(format!("`{name}` needs a file")),
            "undo" => self.undo(argument),
            OTHER_STEP => self.choose_other(),
            "walk" => self.walk(argument),
            "why" => self.why(argument),
            "next" => self.follow_witness(),
            "trace" => self.show_trace(),
            "save" => self.save(argument),
            "load" => self.load(argument),
            _ => {
                self.before = None;
                self.show_view()
            }
        }
    }

    fn show_view(&mut self) -> Done {
        let words = Words::new(&self.workspace.session.state.events);
        let view = match &self.before {
            Some(before) => self.simulation.changes(before, words),
            None => self.simulation.view(words),
        };
        self.console.print(&view);
        Ok(())
    }

    fn choose_other(&mut self) -> Done {
        self.simulation.choose_other()?;
        self.show_view()
    }

    fn show_trace(&mut self) -> Done {
        let words = Words::new(&self.workspace.session.state.events);
        let trace = words.string(self.simulation.trace());
        self.console.print(&format!("{trace}\n"));
        Ok(())
    }

    fn undo(&mut self, argument: &str) -> Done {
        if self.simulation.trace().is_empty() {
            return refuse("there is nothing to undo");
        }
        let steps = number_at(argument, 0)?.unwrap_or(1);
        self.simulation.undo(steps as usize);
        self.show_view()
    }

    fn walk(&mut self, argument: &str) -> Done {
        let steps = number_at(argument, 0)?.unwrap_or(USUAL_WALK);
        if steps > LONGEST_WALK {
            return refuse(format!("a walk has at most {LONGEST_WALK} steps"));
        }
        let seed = number_at(argument, 1)?.unwrap_or(USUAL_SEED);

        let session = &self.workspace.session;
        let is_cancelled = || session.settings.budget.poll().is_err();
        let walked = self.simulation.walk(steps, seed, is_cancelled);
        let walked = Words::new(&session.state.events).string(walked);
        self.console.print(&format!("{walked}\n"));
        self.show_view()
    }

    fn why(&mut self, written: &str) -> Done {
        let words = Words::new(&self.workspace.session.state.events);
        let event = self.simulation.event(written, words)?;
        let file = self.workspace.add_input(written);

        let subject = &self.simulation.subject;
        let trace = self.simulation.trace();
        let answer = self
            .workspace
            .attempt(|session| session.why(subject, trace, event, file, self.console))?
            .ok_or(Failed::Reported)?;
        self.console.print(&format!("{answer}\n"));
        Ok(())
    }

    fn follow_witness(&mut self) -> Done {
        let Some(run) = &self.workspace.witness else {
            return refuse("no counterexample has been shown");
        };
        let words = Words::new(&self.workspace.session.state.events);
        self.console.print(&self.simulation.next_of(run, words)?);
        self.show_view()
    }

    fn save(&mut self, path: &str) -> Done {
        let mut text = String::new();
        for &event in self.simulation.trace() {
            text += self.workspace.session.state.events.name(event);
            text += "\n";
        }
        self.workspace
            .store(&path_argument(path), &text, self.console)
    }

    fn load(&mut self, path: &str) -> Done {
        let bytes = match files::read(&path_argument(path)) {
            Ok(bytes) => bytes,
            Err(error) => {
                return refuse(format!("cannot read `{path}`: {}", files::reason(&error)));
            }
        };
        let words = Words::new(&self.workspace.session.state.events);
        self.simulation.load(&files::decode(&bytes).text, words)?;
        self.show_view()
    }
}

/// The number that is the argument's word at this place, if it has so many words.
fn number_at(argument: &str, place: usize) -> Done<Option<u64>> {
    let Some(word) = argument.split_whitespace().nth(place) else {
        return Ok(None);
    };
    match word.parse() {
        Ok(number) => Ok(Some(number)),
        Err(_) => refuse(format!("expected a number, found `{word}`")),
    }
}

/// The plant and the specs of a problem, with no supervisor.
fn uncontrolled(problem: &Problem) -> Composition {
    let in_role = |listed: &[Listed], role| {
        Listed::components(listed)
            .into_iter()
            .map(move |one| one.with_role(Some(role)))
    };
    Composition::of(
        in_role(&problem.plant, Role::Plant)
            .chain(in_role(&problem.specs(), Role::Spec))
            .collect(),
    )
}
