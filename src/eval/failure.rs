//! Why there is no supervisor, in the components' own names.

use super::interpreter::Interpreter;
use super::synthesize::{Listed, Statement};
use super::{Factor, Stop, Words};
use crate::automata::{Event, Halt, Run};
use crate::diagnostics::{Code, Diagnostic, Span, enumerate, tick};
use crate::syntax::quote_state;
use crate::synthesis::Problem;
use crate::synthesis::explain::{self, Conflict, Failure};

/// Tells of a failure of the problem that is left after `prefix`.
pub struct Teller<'a> {
    pub words: Words<'a>,
    pub plant: &'a [Factor],
    pub specs: &'a [Factor],
    pub prefix: &'a [Event],
}

impl Teller<'_> {
    fn whole(&self, string: &[Event]) -> Vec<Event> {
        [self.prefix, string].concat()
    }

    fn there(&self, string: &[Event]) -> Option<String> {
        let states = self
            .words
            .states(self.plant.iter().chain(self.specs), &self.whole(string));
        (!states.is_empty()).then(|| format!("there {states}"))
    }

    fn leads(&self, string: &[Event]) -> String {
        match (string.is_empty(), self.prefix.is_empty()) {
            (true, true) => "from the initial state".into(),
            (true, false) => "from there".into(),
            _ if string.iter().any(|event| event.is_controllable()) => {
                format!("after {}", self.words.string(string))
            }
            _ => format!(
                "the plant can do the uncontrollable string {}, after which",
                self.words.string(string)
            ),
        }
    }

    /// The sentences that show the failure, and what to do about it.
    pub fn tell(&self, failure: &Failure) -> (Vec<String>, String) {
        let (words, name) = (self.words, |spec: &usize| tick(&self.specs[*spec].name));
        let mut notes = Vec::new();
        let help = match failure {
            Failure::Empty { spec } => {
                notes.push(format!(
                    "{} has no initial state, so nothing at all is allowed",
                    spec.as_ref().map_or("the plant".into(), name)
                ));
                "give it an initial state; a `never` is empty if the components start in the forbidden states".into()
            }
            Failure::Breaks { string, spec } => {
                let (last, before) = string
                    .split_last()
                    .map_or((String::new(), &[][..]), |(last, before)| {
                        (words.event(*last), before)
                    });
                notes.push(format!(
                    "the plant can do the uncontrollable string {}, and {} refuses its last event",
                    words.string(string),
                    name(spec)
                ));
                let involved = |factor: &&Factor| {
                    string
                        .last()
                        .is_some_and(|event| factor.alphabet().contains(event))
                };
                let factors = [&self.specs[*spec]]
                    .into_iter()
                    .chain(self.plant.iter().filter(involved));
                notes.push(format!(
                    "before {last}, {}",
                    words.states(factors, &self.whole(before))
                ));
                format!(
                    "let {} allow {last} there, or make an event of this string controllable",
                    name(spec)
                )
            }
            Failure::Blocks { string, risk } => {
                notes.push(format!(
                    "{} no marked state can be reached{}",
                    self.leads(string),
                    if risk.is_some() { " safely" } else { "" }
                ));
                notes.extend(self.there(string));
                let is_unmarked = |factor: &&Factor| {
                    factor
                        .part
                        .after(&self.whole(string))
                        .is_some_and(|state| !factor.part.is_marked(state))
                };
                let unmarked = self
                    .plant
                    .iter()
                    .chain(self.specs)
                    .filter(is_unmarked)
                    .map(|factor| &factor.name);
                notes.push(format!("not marked there: {}", enumerate(unmarked, "and")));
                notes.extend(risk.as_ref().map(|way| {
                    format!(
                        "the way on by {} has to be disabled, since uncontrollable events could then go wrong",
                        words.string(way)
                    )
                }));
                "check the `marked` lines, and that each of these components has a way back to a marked state".into()
            }
            Failure::Starves { run, spec } => {
                notes.push(format!(
                    "the plant can keep to {}, which {} does not accept",
                    words.run(run),
                    name(spec)
                ));
                notes.extend(
                    self.there(&run.stem)
                        .map(|there| there.replacen("there", "where the loop starts,", 1)),
                );
                let other_way = match run.cycle.iter().all(|event| event.is_controllable()) {
                    true => {
                        "give the plant a safe way to meet it: a supervisor may stop this loop only to do better"
                    }
                    false => "make an event of the loop controllable",
                };
                self.assumption(run)
                    .unwrap_or_else(|| format!("weaken {}, or {other_way}", name(spec)))
            }
            Failure::DeadEnd { string } => {
                notes.push(format!(
                    "{} the plant cannot go on for ever within the specs and its own `accept` lines",
                    self.leads(string)
                ));
                notes.extend(self.there(string));
                "an infinite problem allows no dead ends: give the plant a way to go on, if only an idle event".into()
            }
            Failure::MinimumLeaves { string } => {
                notes.push(format!(
                    "the minimum demands the string {}, after which no supervisor can keep the specs",
                    words.string(string)
                ));
                notes.extend(self.there(string));
                "take this string out of the minimum".into()
            }
            Failure::MinimumLimit { run, spec } => {
                notes.push(format!(
                    "every prefix of the run {} belongs to the minimum, so no supervisor may cut it",
                    words.run(run)
                ));
                notes.push(format!("but {} does not accept this limit run", name(spec)));
                "bound how long the minimum may stay in this loop".into()
            }
        };
        (notes, help)
    }

    /// An `accept` line that would rule the loop out: some plant component could leave a state, but never does.
    fn assumption(&self, run: &Run) -> Option<String> {
        let stem = self.whole(&run.stem);
        let candidates = self.plant.iter().filter_map(|factor| {
            let (part, mut state) = (&factor.part, factor.part.after(&stem)?);
            let visited: Vec<_> = run
                .cycle
                .iter()
                .filter_map(|&event| part.follow(state, event).inspect(|next| state = *next))
                .collect();
            let exits = visited.iter().flat_map(|&state| {
                part.graph
                    .edges(state)
                    .iter()
                    .map(move |edge| (state, edge))
            });
            let (state, exit) = exits
                .filter(|(state, edge)| edge.target != *state && !run.cycle.contains(&edge.event))
                .min_by_key(|(_, edge)| edge.event.is_controllable())?;
            Some((factor, state, exit.event))
        });
        let (factor, state, event) =
            candidates.min_by_key(|(_, _, event)| event.is_controllable())?;
        let state = quote_state(&factor.part.state_name(state));
        Some(format!(
            "{} could do {} in {}, but never does on this loop; if in reality it must sooner or later, say so with an `accept` line on that plant",
            tick(&factor.name),
            self.words.event(event),
            tick(&state)
        ))
    }
}

impl Interpreter<'_> {
    pub fn no_supervisor(
        &self,
        name: &str,
        span: Span,
        statement: &Statement,
        problem: &Problem,
    ) -> Stop {
        let engines = self.engines(span);
        let found = engines.failure(problem).and_then(|failure| {
            failure
                .map(|failure| {
                    explain::conflict(problem, failure, |smaller| engines.failure(smaller))
                })
                .transpose()
        });
        let Conflict {
            specs,
            is_minimal,
            failure,
        } = match found {
            Ok(Some(conflict)) => conflict,
            Err(Halt::Cancelled) => return Stop::Cancelled,
            _ => {
                return Diagnostic::new(
                    Code::NoSupervisor,
                    span,
                    format!("`{name}` has no supervisor"),
                )
                .note("the search for the reason outgrew the limits")
                .into();
            }
        };
        let all = statement.specs();
        let culprits: Vec<Listed> = specs.iter().map(|&spec| all[spec].clone()).collect();
        let names = enumerate(culprits.iter().map(|one| &one.factor.name), "and");
        let with_minimum = matches!(
            failure,
            Failure::MinimumLeaves { .. } | Failure::MinimumLimit { .. }
        );
        let reason = match culprits.len() {
            0 if with_minimum => "the minimum cannot be allowed".into(),
            0 if problem.infinite => "the plant cannot be kept running, even with no spec".into(),
            0 => "the plant cannot be kept from blocking, even with no spec".into(),
            _ if with_minimum => format!("{names} cannot be met while the minimum is allowed"),
            1 => format!("{names} cannot be met"),
            _ => format!("{names} cannot be met together"),
        };
        let mut error = Diagnostic::new(
            Code::NoSupervisor,
            span,
            format!("`{name}` has no supervisor: {reason}"),
        )
        .here("no solution");
        for one in culprits.iter().take(8) {
            error = error.label(
                one.factor.span,
                if culprits.len() == 1 {
                    "cannot be met"
                } else {
                    "part of the conflict"
                },
            );
        }
        error = error.label(
            statement
                .minimum
                .first()
                .filter(|_| with_minimum)
                .map(|one| one.span),
            "the minimum",
        );
        let (plant, specs) = (
            Listed::factors(&statement.plant),
            Listed::factors(&culprits),
        );
        let (notes, help) = Teller {
            words: self.words(),
            plant: &plant,
            specs: &specs,
            prefix: &[],
        }
        .tell(&failure);
        error.notes = notes;
        error.notes.extend((!is_minimal).then(|| {
            "fewer specs may conflict already: some smaller problems were too large to try".into()
        }));
        error.help(help).witness(failure.run()).into()
    }

    pub fn minimum_clipped(&self, statement: &Statement, run: Run) -> Diagnostic {
        let warning = Diagnostic::new(
            Code::MinimumClipped,
            statement.minimum[0].span,
            "the minimum has runs that the specs rule out, and is cut to fit",
        );
        let culprit = statement
            .specs()
            .into_iter()
            .find(|one| !one.factor.allows(&run.stem));
        let by = culprit.map_or_else(
            || {
                if run.cycle.is_empty() {
                    "the safety supervisor"
                } else {
                    "a liveness spec"
                }
                .into()
            },
            |one| tick(&one.factor.name),
        );
        let warning = warning.note(format!("{by} rules out {}", self.words().run(&run)));
        warning
            .help("narrow the minimum, or relax the specs")
            .witness(run)
    }
}
