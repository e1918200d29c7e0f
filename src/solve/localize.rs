//! From a supervisor to local controllers. None leaves here without its proof.

use super::job::{Found, Split};
use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use itertools::Itertools;

use super::conditions::Readings;
use super::engine::{Solver, Stopwatch};
use super::job::{Job, Subject};
use crate::automata::{Automaton, Event, EventTable, Part};
use crate::diagnostics::Span;
use crate::extended::Member;
use crate::localization::{self, Duty, Stage, proof};
use crate::model::{
    Agent, Agents, Composition, Controller, Form, Localization, Restriction, Supervisor,
};
use crate::symbolic;
use crate::symbolic::localize::Local;
use crate::synthesis::with_data;

impl Solver {
    pub fn localize(
        &self,
        subject: Subject,
        split: &Split,
        events: &EventTable,
        stopwatch: &mut Stopwatch,
    ) -> Found<Localization> {
        let agents = Agents::of(&subject.plant);
        let mut owed: Vec<(&Agent, Duty)> = Vec::new();
        let mut forms = Vec::new();
        let mut readings = Readings::default();
        for job in &subject.jobs {
            let of_job = duties(&agents, job, split.by_agent);
            let duties = of_job.iter().map(|(_, duty)| duty.clone()).collect_vec();
            forms.extend(self.forms(&subject, job, &duties, split, &mut readings, stopwatch)?);
            owed.extend(of_job);
        }
        let observed = readings.observe(&subject.plant, &mut forms, split.span);
        let controller = |((agent, duty), form): ((&Agent, Duty), Form)| {
            let index = if split.by_agent {
                &agent.name
            } else {
                events.name(duty.controls[0])
            };
            let name = format!("{}.{}[{index}]", split.name, duty.stage.name());
            Arc::new(Controller::new(
                &name,
                split.span,
                agent.name.clone(),
                duty.stage,
                duty.controls,
                form,
            ))
        };
        Ok(Localization {
            has_conditions: split.as_conditions
                || forms.iter().any(|form| matches!(form, Form::Conditions(_))),
            controllers: owed.into_iter().zip(forms).map(controller).collect(),
            name: split.name.into(),
            supervisor: subject.supervisor,
            plant: subject.plant,
            closed_loop: subject.closed_loop,
            with_marking: split.with_marking,
            agents,
            observers: observed.observers,
            initial: observed.initial,
        })
    }

    /// One for each duty. Where an automaton would be too large and there are variables, it is a condition.
    fn forms(
        &self,
        subject: &Subject,
        job: &Job,
        duties: &[Duty],
        split: &Split,
        readings: &mut Readings,
        stopwatch: &mut Stopwatch,
    ) -> Found<Vec<Form>> {
        let step = format!("localize and prove {}: conditions", split.name);
        if split.as_conditions
            && let Some(open) = self.open_loop(subject, job)?
        {
            return stopwatch.time(&step, || {
                self.conditions(&open, job, duties, split, readings)
            });
        }
        let locals = self.proven_locals(job, duties, split, stopwatch)?;
        let large = locals.iter().positions(is_guard).collect_vec();
        let mut forms = locals
            .into_iter()
            .map(|local| form_of(local, &job.closed_loop))
            .collect_vec();
        if split.as_conditions {
            for (form, duty) in forms.iter_mut().zip(duties) {
                readings.remember(form, duty, split.span);
            }
        } else if !large.is_empty() && job.closed_loop.has_data() {
            let duties = large.iter().map(|&at| duties[at].clone()).collect_vec();
            let found = stopwatch.time(&step, || {
                self.conditions(&job.closed_loop, job, &duties, split, readings)
            })?;
            for (at, form) in large.into_iter().zip(found) {
                forms[at] = form;
            }
        }
        Ok(forms)
    }

    /// One controller for all events. That of a finite problem carries the marking too, if it sees every event.
    pub fn reduce(
        &self,
        supervisor: &Supervisor,
        name: &str,
        span: Span,
        stopwatch: &mut Stopwatch,
    ) -> Found<Composition> {
        let events = supervisor.closed_loop.alphabet();
        let duty = Duty {
            stage: Stage::Safety,
            controls: controllable(&events, &supervisor.hidden),
            local: events,
        };
        let job = Job::over_plant(supervisor, &supervisor.closed_loop);
        let with_marking = !supervisor.problem.is_infinite() && supervisor.hidden.events.is_empty();
        let split = Split {
            name,
            span,
            by_agent: true,
            as_conditions: false,
            with_marking,
        };
        let mut local = self
            .proven_locals(&job, std::slice::from_ref(&duty), &split, stopwatch)?
            .swap_remove(0);
        // A guard cannot follow a variable.
        if is_guard(&local) && job.closed_loop.has_data() {
            local = self
                .listed_locals(&job, &[duty], &split, stopwatch)?
                .swap_remove(0);
        }
        Ok(match local.form {
            symbolic::localize::Form::Automaton(automaton) => {
                Composition::anonymous(name, span, automaton)
            }
            symbolic::localize::Form::Guard(guard) => {
                Composition::new(Vec::new(), vec![Restriction::new(name, guard)])
            }
        })
    }

    /// One controller for each duty, by the engine whose form the closed loop has.
    pub(super) fn proven_locals(
        &self,
        job: &Job,
        duties: &[Duty],
        split: &Split,
        stopwatch: &mut Stopwatch,
    ) -> Found<Vec<Local>> {
        if job.closed_loop.restrictions().is_empty() {
            return self.listed_locals(job, duties, split, stopwatch);
        }
        // The diagrams share marking out by levels, which a `marked when` rule does not follow.
        if job.closed_loop.has_data() && split.with_marking {
            return self.listed_locals(job, duties, split, stopwatch);
        }
        let system = job.closed_loop.system();
        let stages = job.stages.iter().map(|stage| stage.name()).join(" and ");
        let found = stopwatch.time(
            &format!("localize and prove {}: {stages}", split.name),
            || {
                symbolic::localize::localize(
                    &system,
                    &job.plant,
                    job.inside.region(),
                    &job.hidden,
                    duties,
                    split.with_marking,
                    &self.budget,
                )
            },
        )?;
        found.map_err(|(string, event)| job.unproven(string, event, duties))
    }

    fn listed_locals(
        &self,
        job: &Job,
        duties: &[Duty],
        split: &Split,
        stopwatch: &mut Stopwatch,
    ) -> Found<Vec<Local>> {
        let closed_loop = self.list(&job.closed_loop)?;
        let plant = match Member::all_plain(&job.plant.members) {
            Some(parts) => parts,
            None => vec![with_data::plant_along(
                &closed_loop,
                &job.plant.members,
                &self.budget,
            )?],
        };
        let subject = localization::Subject {
            closed_loop: &closed_loop,
            plant: &plant,
            inside: job.inside.states(),
            with_marking: split.with_marking,
            hidden: &job.hidden.events,
        };
        let stages = job.stages.iter().map(|stage| stage.name()).join(" and ");
        let covers = stopwatch.time(&format!("localize {}: {stages}", split.name), || {
            localization::localize(&subject, duties, &self.budget)
        })?;

        let automata: Vec<&Automaton> = covers.iter().map(|cover| &cover.automaton).collect();
        let flaw = stopwatch.time(&format!("prove {}: {stages}", split.name), || {
            proof::flaw(&subject, &automata, &self.budget)
        })?;
        if let Some(flaw) = flaw {
            let way = closed_loop
                .graph
                .path(0, |_, _| true, |state| state == flaw.state);
            let (string, _) = way.unwrap_or_default();
            return Err(job.unproven(string, flaw.event, duties));
        }

        let locals = covers.into_iter().map(|cover| Local {
            form: symbolic::localize::Form::Automaton(cover.automaton),
            lower_bound: cover.lower_bound,
        });
        Ok(locals.collect())
    }
}

fn controllable(events: &[Event], hidden: &Hidden) -> Vec<Event> {
    events
        .iter()
        .copied()
        .filter(|&event| event.is_controllable() && !hidden.has(event))
        .collect()
}

/// Each duty with its agent, stage by stage.
fn duties<'a>(agents: &'a Agents, job: &Job, by_agent: bool) -> Vec<(&'a Agent, Duty)> {
    let events_per_duty = if by_agent { usize::MAX } else { 1 };
    let mut duties = Vec::new();
    for &stage in &job.stages {
        for agent in agents.iter() {
            for controls in controllable(&agent.owned, &job.hidden).chunks(events_per_duty) {
                let duty = Duty {
                    stage,
                    controls: controls.to_vec(),
                    local: agent.events.clone(),
                };
                duties.push((agent, duty));
            }
        }
    }
    duties
}

fn form_of(local: Local, closed_loop: &Composition) -> Form {
    match local.form {
        symbolic::localize::Form::Automaton(automaton) => Form::Automaton {
            automaton: Part::new(automaton),
            lower_bound: local.lower_bound,
        },
        symbolic::localize::Form::Guard(guard) => {
            let name_of = |part: &Part| {
                let mut components = closed_loop.components().iter();
                Some(
                    components
                        .find(|one| one.member.id() == part.id())?
                        .name
                        .clone(),
                )
            };
            let watched = guard.watched.iter().filter_map(name_of).collect();
            Form::Guard {
                guard: Arc::new(guard),
                watched,
            }
        }
    }
}

fn is_guard(local: &Local) -> bool {
    matches!(local.form, symbolic::localize::Form::Guard(_))
}
