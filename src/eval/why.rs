//! `why`: who forbids an event, and what could happen if it were allowed.

use super::failure::Teller;
use super::interpreter::Interpreter;
use super::synthesize::Listed;
use super::{Controller, Eval, Factor, Machine, Supervisor, Value};
use crate::automata::Part;
use crate::automata::{Automaton, Event, StateSet, StepSet, language};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::synthesis::Problem;

impl Interpreter<'_> {
    pub fn why(&self, subject: &Value, string: &[Event], event: Event, span: Span) -> Eval<String> {
        let words = self.words();
        let (machine, supervisor) = match subject {
            Value::Supervisor(supervisor) => (supervisor.closed_loop.clone(), Some(supervisor)),
            Value::Localization(localization) => (
                localization.closed_loop.clone(),
                localization.supervisor.as_ref(),
            ),
            other => (other.as_machine(span)?, None),
        };
        let possible = machine.possible_prefix(string);
        if possible != Some(string.len()) {
            let error = Diagnostic::new(
                Code::InvalidValue,
                span,
                format!(
                    "{} is not possible in {}",
                    words.string(string),
                    tick(&machine.title())
                ),
            );
            let first = possible.map(|length| {
                format!(
                    "ask about {} {} first",
                    words.event(string[length]),
                    words.after(&string[..length])
                )
            });
            return Err(error
                .help(first.unwrap_or_else(|| "it has no initial state".into()))
                .into());
        }
        let (whole, question) = (
            [string, &[event]].concat(),
            format!("{} {}", words.event(event), words.after(string)),
        );
        if machine.alphabet().binary_search(&event).is_err() {
            return Ok(format!(
                "{question} is not restricted: {} does not have this event",
                tick(&machine.title())
            ));
        }
        let refusals = |factors: &[Factor], kind: &str| {
            let refusing = factors.iter().filter(|factor| !factor.allows(&whole));
            refusing
                .filter_map(|factor| {
                    Some(format!(
                        "{kind}{} and refuses it",
                        words.state(factor, string)?
                    ))
                })
                .collect::<Vec<_>>()
        };
        let guarding = |machine: &Machine, kind: &str| {
            machine
                .refusing_guards(&whole)
                .map(|name| format!("{kind}{} refuses it", tick(name)))
                .collect::<Vec<_>>()
        };
        let (verdict, mut lines) = match supervisor {
            _ if machine.allows(&whole) => ("is allowed", Vec::new()),
            Some(supervisor) => match refusals(&supervisor.plant.factors, "the plant component ") {
                lines if lines.is_empty() => self.disabled(supervisor, &whole, &refusals, span)?,
                lines => ("is not possible in the plant", lines),
            },
            None => (
                "is not possible",
                [refusals(&machine.factors, ""), guarding(&machine, "")].concat(),
            ),
        };
        if let Value::Localization(localization) = subject {
            for Controller { machine, .. } in &localization.controllers {
                lines.extend(
                    [
                        refusals(&machine.factors, "the controller "),
                        guarding(machine, "the controller "),
                    ]
                    .concat(),
                );
            }
        }
        Ok(itertools::join(
            [format!("{question} {verdict}")].into_iter().chain(lines),
            "\n  ",
        ))
    }

    /// Why the supervisor disables the last event of `whole`, which the plant could do.
    fn disabled(
        &self,
        supervisor: &Supervisor,
        whole: &[Event],
        refusals: &dyn Fn(&[Factor], &str) -> Vec<String>,
        span: Span,
    ) -> Eval<(&'static str, Vec<String>)> {
        let (statement, engines) = (&supervisor.statement, self.engines(span));
        let specs = Listed::factors(&statement.specs());
        let consequence = |problem: &Problem| -> Eval<Vec<String>> {
            let teller = Teller {
                words: self.words(),
                plant: &supervisor.plant.factors,
                specs: &specs[..problem.specs().len()],
                prefix: whole,
            };
            let mut notes = engines
                .within_limits(engines.failure(&problem.after(whole)))?
                .map(|failure| teller.tell(&failure).0)
                .unwrap_or_default();
            notes
                .iter_mut()
                .take(1)
                .for_each(|first| *first = format!("if it were allowed, {first}"));
            Ok(notes)
        };
        let (safety, liveness) = specs.split_at(statement.safety.len());
        if let lines @ [_, ..] = &refusals(safety, "the spec ")[..] {
            return Ok(("is forbidden by a safety spec", lines.to_vec()));
        }
        let Some(live) = supervisor
            .live
            .as_ref()
            .filter(|_| supervisor.safety.allows(whole))
        else {
            return Ok((
                "is disabled by the supervisor, in the safety stage",
                consequence(&Problem {
                    liveness: Vec::new(),
                    ..supervisor.problem.clone()
                })?,
            ));
        };
        if let lines @ [_, ..] = &refusals(liveness, "the spec ")[..] {
            return Ok(("is forbidden by a liveness spec", lines.to_vec()));
        }
        if !live.supremal.allows(whole) {
            return Ok((
                "is disabled by the supervisor, in the liveness stage",
                consequence(&supervisor.problem)?,
            ));
        }
        let mut lines = vec!["it would do no harm this once, but it brings the strategy's current goal no closer; a higher `patience` allows it".into()];
        // The run that tells most is one that makes this very move again and again.
        let mut permissive = Automaton::clone(&engines.list(&live.supremal)?.resumed(whole));
        permissive.acceptance.buchi.push(StepSet {
            states: StateSet::with_capacity(permissive.len()),
            events: whole[whole.len() - 1..].to_vec(),
        });
        let permissive = [Part::new(permissive)];
        for (spec, part) in liveness.iter().zip(&supervisor.problem.liveness) {
            if let Some(run) = engines.within_limits(language::violation(
                &permissive,
                &[part.resumed(whole)],
                engines.budget,
            ))? {
                lines.push(format!(
                    "if such moves were always allowed, {} could follow, which {} does not accept",
                    self.words().run(&run),
                    tick(&spec.name)
                ));
                break;
            }
        }
        Ok(("is put off by the supervisor, in the liveness stage", lines))
    }
}
