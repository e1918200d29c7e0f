//! The `localize` statement, and `reduce`.

use super::interpreter::Interpreter;
use super::lints::refuse_rabin;
use super::localization::{Agent, Controller, Localization, agents};
use super::machine::parts;
use super::synthesize::Listed;
use super::{Eval, Factor, Machine, Supervisor, Value, summary};
use crate::automata::language::Compare;
use crate::automata::{Automaton, Event, Graph, Part, Product, Run, StateId, StateSet, state_set};
use crate::check::functions::Type;
use crate::check::ir::{Clauses, Declared, Source};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::localization::{self, Duty, Stage, Subject, proof};
use crate::symbolic;
use crate::symbolic::localize::{Form, Local};
use crate::syntax::ast::LocalizeOptions;
use crate::synthesis::liveness;
use itertools::Itertools;
use num_bigint::BigUint;
use std::sync::{Arc, OnceLock};

/// A closed loop over its plant, and the stages that share the work of controlling it.
struct Job {
    closed_loop: Arc<Machine>,
    plant: Vec<Part>,
    inside: Option<StateSet>,
    stages: Vec<Stage>,
}

impl Interpreter<'_> {
    pub fn localize(
        &mut self,
        declared: &Declared,
        source: &Source,
        options: LocalizeOptions,
    ) -> Eval<()> {
        let localization = self
            .localization(declared, source, options)
            .map(|localization| {
                self.host
                    .print(&summary::of_localization(&localization, self.words()));
                Value::Localization(Arc::new(localization))
            });
        self.define_later(declared, Type::Localization, localization)
    }

    fn localization(
        &mut self,
        declared: &Declared,
        source: &Source,
        options: LocalizeOptions,
    ) -> Eval<Localization> {
        let (name, span) = (&declared.name.text, declared.name.span);
        let (supervisor, plant, closed_loop, jobs) = match source {
            Source::From(expr) => match self.expr(expr)? {
                Value::Supervisor(supervisor) => {
                    self.defer()?;
                    let jobs = self.stages(&supervisor, span)?;
                    (
                        Some(supervisor.clone()),
                        supervisor.plant.factors.clone(),
                        supervisor.closed_loop.clone(),
                        jobs,
                    )
                }
                other => return Err(other.mismatch(Type::Supervisor, expr.span)),
            },
            Source::Clauses(clauses) => {
                let (plant, closed_loop, job) = self.given_supervisor(clauses, span)?;
                (None, plant, Arc::new(closed_loop), vec![job])
            }
        };
        let is_infinite = jobs.iter().any(|job| job.stages != [Stage::Safety]);
        if let Some(option) = options.with_marking.filter(|_| is_infinite) {
            let warning = Diagnostic::new(
                Code::IgnoredOption,
                option,
                "`with marking` is ignored in an infinite problem",
            );
            self.report(
                warning
                    .note("marking plays no part in infinite behaviour")
                    .help("remove it"),
            );
        }
        let with_marking = options.with_marking.is_some() && !is_infinite;
        let (agents, mut controllers) = (agents(&plant), Vec::new());
        for job in &jobs {
            let (owners, duties): (Vec<usize>, Vec<Duty>) =
                duties(&agents, &job.stages, options.by_agent)
                    .into_iter()
                    .unzip();
            let covers = self.proven_covers(name, job, &duties, with_marking, span)?;
            for ((agent, duty), cover) in owners.into_iter().zip(duties).zip(covers) {
                let owner = agents[agent].name.clone();
                let title = format!(
                    "{name}.{}[{}]",
                    duty.stage.name(),
                    if options.by_agent {
                        &owner
                    } else {
                        self.words().0.name(duty.controls[0])
                    }
                );
                let machine = match cover.form {
                    Form::Automaton(automaton) => Machine::single(Factor {
                        agent: owner.clone(),
                        ..Factor::new(&title, span, Part::new(automaton))
                    }),
                    Form::Guard(guard) => {
                        let name = |part: &Part| {
                            job.closed_loop
                                .factors
                                .iter()
                                .find(|factor| factor.part.id() == part.id())
                                .map(|factor| factor.name.clone())
                        };
                        Machine {
                            watched: guard.watched.iter().filter_map(name).collect(),
                            ..Machine::guarding(&title, guard)
                        }
                    }
                };
                let machine = Arc::new(Machine {
                    controls: duty.controls,
                    agent: Some(owner),
                    ..machine
                });
                controllers.push(Controller {
                    machine,
                    agent,
                    stage: duty.stage,
                    lower_bound: cover.lower_bound,
                });
            }
        }
        Ok(Localization {
            name: name.clone(),
            supervisor,
            plant,
            closed_loop,
            with_marking,
            agents,
            controllers,
        })
    }

    fn stages(&self, supervisor: &Supervisor, span: Span) -> Eval<Vec<Job>> {
        let mut jobs = vec![Job {
            closed_loop: supervisor.safety.clone(),
            plant: supervisor.problem.plant.clone(),
            inside: None,
            stages: vec![Stage::Safety],
        }];
        if let Some(live) = &supervisor.live {
            let stages = Stage::ALL[if supervisor.problem.minimum.is_empty() {
                2
            } else {
                1
            }..]
                .to_vec();
            jobs.push(Job {
                closed_loop: live.liveness.clone(),
                plant: vec![self.engines(span).list(&supervisor.safety)?],
                inside: Some(live.inside.clone()),
                stages,
            });
        }
        Ok(jobs)
    }

    /// The block form: any automaton that is controllable for the plant.
    fn given_supervisor(
        &mut self,
        clauses: &Clauses,
        span: Span,
    ) -> Eval<(Vec<Factor>, Machine, Job)> {
        let [supervisor, plant, minimum] =
            self.clauses(clauses, ["supervisor", "plant", "minimum"])?;
        self.check_alphabets(&plant, supervisor.iter().chain(&minimum))?;
        for (listed, what) in [
            (&plant, "given as a plant"),
            (&minimum, "given as the minimum"),
        ] {
            self.all(listed, |_, one| {
                refuse_rabin(std::slice::from_ref(&one.factor), what, one.span)
            })?;
        }
        let warnings: Vec<Diagnostic> = supervisor
            .iter()
            .filter_map(|one| self.maybe_blocked(one, &plant))
            .collect();
        warnings
            .into_iter()
            .for_each(|warning| self.report(warning));
        self.defer()?;
        let at = supervisor.first().map_or(span, |one| one.span);
        let (supervisor, plant, engines) = (
            Listed::factors(&supervisor),
            Listed::factors(&plant),
            self.engines(span),
        );
        if let Some(string) = engines.difference(
            &Machine::product(plant.clone()),
            &Machine::product(supervisor.clone()),
            Compare::Controllable,
        )? {
            let error = Diagnostic::new(
                Code::CannotLocalize,
                at,
                "this supervisor disables an uncontrollable event",
            );
            let error = error.note(format!(
                "the plant can do {}, and the supervisor refuses the last event",
                self.words().string(&string)
            ));
            return Err(error
                .help("list it as a `safety` spec of `synthesize`, and localize the result")
                .witness(Run::finite(string))
                .into());
        }
        let both = [&plant[..], &supervisor].concat();
        let mut all = parts(&both);
        let mut outside = None;
        if !minimum.is_empty() {
            let floor = engines.within_limits(liveness::prefixes(
                &[all.clone(), parts(&Listed::factors(&minimum))].concat(),
                0,
                engines.budget,
            ))?;
            outside = Some(floor.len() as StateId);
            all.push(Part::new(with_sink(&floor)));
        }
        let product = engines.within_limits(Product::of(&all, engines.budget))?;
        if product.len() == 0 {
            return Err(
                Diagnostic::new(Code::CannotLocalize, at, "the closed loop is empty")
                    .help("give the plant and the supervisor initial states")
                    .into(),
            );
        }
        let inside = outside.map(|sink| {
            state_set(product.len(), |state| {
                product.tuples.state(state, both.len()) != sink
            })
        });
        let stages = match (&inside, clauses.span("minimum")) {
            (Some(_), _) => vec![Stage::Inside, Stage::Outside],
            (None, Some(_)) => vec![Stage::Outside],
            (None, None) => vec![Stage::Safety],
        };
        let size: (BigUint, BigUint) = (product.len().into(), product.graph.edge_count().into());
        let closed_loop = Arc::new(Machine::anonymous(
            "",
            span,
            engines.within_limits(product.into_automaton(0..both.len(), 0..0))?,
        ));
        let name = Some(format!("the plant under {}", Machine::product(supervisor).title()).into());
        let job = Job {
            closed_loop,
            plant: parts(&plant),
            inside,
            stages,
        };
        Ok((
            plant,
            Machine {
                name,
                counted: if minimum.is_empty() {
                    size.into()
                } else {
                    OnceLock::new()
                },
                ..Machine::product(both)
            },
            job,
        ))
    }

    /// No controller leaves here without its proof.
    fn proven_covers(
        &mut self,
        name: &str,
        job: &Job,
        duties: &[Duty],
        with_marking: bool,
        span: Span,
    ) -> Eval<Vec<Local>> {
        if job.closed_loop.guards.is_empty() {
            return self.listed_covers(name, job, duties, with_marking, span);
        }
        let work = |this: &Self| {
            symbolic::localize::localize(
                &job.closed_loop.system(),
                &job.plant,
                duties,
                with_marking,
                &this.session.settings.budget,
            )
        };
        let found = self.timed(&format!("localize and prove {name}: safety"), work);
        self.engines(span)
            .within_limits(found)?
            .map_err(|(string, event)| self.unproven(string, event, duties.is_empty(), span).into())
    }

    fn listed_covers(
        &mut self,
        name: &str,
        job: &Job,
        duties: &[Duty],
        with_marking: bool,
        span: Span,
    ) -> Eval<Vec<Local>> {
        let closed_loop = self.engines(span).list(&job.closed_loop)?;
        let subject = Subject {
            closed_loop: &closed_loop,
            plant: &job.plant,
            inside: job.inside.as_ref(),
            with_marking,
        };
        let budget = self.session.settings.budget.clone();
        let stages = job.stages.iter().map(|stage| stage.name()).join(" and ");
        let covers = self.timed(&format!("localize {name}: {stages}"), |this| {
            this.engines(span)
                .within_limits(localization::localize(&subject, duties, &budget))
        })?;
        let automata: Vec<&Automaton> = covers.iter().map(|cover| &cover.automaton).collect();
        let flaw = self.timed(&format!("prove {name}: {stages}"), |this| {
            this.engines(span)
                .within_limits(proof::flaw(&subject, &automata, &budget))
        })?;
        let Some(flaw) = flaw else {
            return Ok(covers
                .into_iter()
                .map(|cover| Local {
                    form: Form::Automaton(cover.automaton),
                    lower_bound: cover.lower_bound,
                })
                .collect());
        };
        let string = closed_loop
            .graph
            .path(0, |_, _| true, |state| state == flaw.state)
            .unwrap_or_default()
            .0;
        Err(self
            .unproven(string, flaw.event, duties.is_empty(), span)
            .into())
    }

    fn unproven(
        &self,
        string: Vec<Event>,
        event: Option<Event>,
        has_no_controllers: bool,
        span: Span,
    ) -> Diagnostic {
        let after = self.words().after(&string);
        let error = match event {
            None if has_no_controllers => Diagnostic::new(
                Code::CannotLocalize,
                span,
                "the plant has no controllable event, so no controller can carry the marking",
            )
            .note(format!(
                "{after} the plant is marked, and the supervisor is not"
            ))
            .help("leave out `with marking`"),
            _ => Diagnostic::new(
                Code::CannotLocalize,
                span,
                "the controllers that were found could not be proven right, and are withheld",
            )
            .note(format!(
                "they may differ from the supervisor on {} {after}",
                event.map_or("marking".into(), |event| self.words().event(event))
            ))
            .help("this is a fault of desloc itself: please report it with the model"),
        };
        error.witness(Run::finite(string))
    }

    /// One controller for all events. That of a finite problem carries the marking too.
    pub fn reduce(&mut self, supervisor: &Value, span: Span) -> Eval<Value> {
        let Value::Supervisor(supervisor) = supervisor else {
            return Err(supervisor.mismatch(Type::Supervisor, span));
        };
        let (closed_loop, local) = (
            supervisor.closed_loop.clone(),
            supervisor.closed_loop.alphabet(),
        );
        let duty = Duty {
            stage: Stage::Safety,
            controls: local
                .iter()
                .copied()
                .filter(|event| event.is_controllable())
                .collect(),
            local,
        };
        let job = Job {
            closed_loop,
            plant: supervisor.problem.plant.clone(),
            inside: None,
            stages: vec![Stage::Safety],
        };
        let text = self.text(span);
        let cover = self
            .proven_covers(&text, &job, &[duty], !supervisor.problem.infinite, span)?
            .swap_remove(0);
        Ok(Value::machine(match cover.form {
            Form::Automaton(automaton) => Machine::anonymous(&text, span, automaton),
            Form::Guard(guard) => Machine {
                name: None,
                ..Machine::guarding(&text, guard)
            },
        }))
    }
}

/// Each duty with its agent, stage by stage.
fn duties(agents: &[Agent], stages: &[Stage], by_agent: bool) -> Vec<(usize, Duty)> {
    let mut duties = Vec::new();
    for (&stage, (index, agent)) in itertools::iproduct!(stages, agents.iter().enumerate()) {
        let controls: Vec<Event> = agent
            .owned
            .iter()
            .copied()
            .filter(|event| event.is_controllable())
            .collect();
        let groups = controls.chunks(if by_agent { usize::MAX } else { 1 });
        duties.extend(groups.map(|controls| {
            (
                index,
                Duty {
                    stage,
                    controls: controls.to_vec(),
                    local: agent.events.clone(),
                },
            )
        }));
    }
    duties
}

/// The automaton with one more state, which takes every string that it lacks.
fn with_sink(automaton: &Automaton) -> Automaton {
    let (sink, mut graph) = (automaton.len() as StateId, Graph::default());
    for state in 0..=sink {
        let step = |event| {
            (state < sink)
                .then(|| automaton.graph.step(state, event))
                .flatten()
        };
        automaton
            .alphabet
            .iter()
            .for_each(|&event| graph.push(event, step(event).unwrap_or(sink)));
        graph.end_state();
    }
    Automaton::plain(automaton.alphabet.clone(), graph)
}
