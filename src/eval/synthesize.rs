//! The `synthesize` statement.

use super::engine::Found;
use super::interpreter::Interpreter;
use super::machine::parts;
use super::{Eval, Factor, Machine, Stop, Value, summary};
use crate::automata::{Acceptance, Automaton, Event, Halt, Part, StateSet};
use crate::check::functions::Type;
use crate::check::ir::{Clauses, Declared};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::synthesis::{Problem, liveness};
use num_traits::ToPrimitive;
use std::sync::Arc;

/// Looking for a clipped run of the minimum is given up beyond this many states.
const CLIPPING_STATES: usize = 2_000_000;

/// A component, and where a clause lists it.
#[derive(Clone, Debug)]
pub struct Listed {
    pub factor: Factor,
    pub span: Span,
}

impl Listed {
    pub fn factors(listed: &[Self]) -> Vec<Factor> {
        listed.iter().map(|one| one.factor.clone()).collect()
    }
}

/// The clauses of a problem.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub plant: Vec<Listed>,
    pub safety: Vec<Listed>,
    pub liveness: Vec<Listed>,
    pub minimum: Vec<Listed>,
}

impl Statement {
    pub fn specs_by_clause(&self) -> [(&'static str, Vec<Factor>); 3] {
        [
            ("safety", &self.safety),
            ("liveness", &self.liveness),
            ("minimum", &self.minimum),
        ]
        .map(|(word, listed)| (word, Listed::factors(listed)))
    }

    /// In the order of `Problem::specs`.
    pub fn specs(&self) -> Vec<Listed> {
        [&self.safety[..], &self.liveness].concat()
    }
}

#[derive(Debug)]
pub struct Supervisor {
    pub name: String,
    pub span: Span,
    pub statement: Statement,
    pub problem: Problem,
    pub plant: Arc<Machine>,
    pub safety: Arc<Machine>,
    pub live: Option<Live>,
    pub closed_loop: Arc<Machine>,
}

/// The second stage of an infinite problem.
#[derive(Debug)]
pub struct Live {
    pub liveness: Arc<Machine>,
    pub supremal: Arc<Machine>,
    pub inside: StateSet,
}

impl Supervisor {
    pub const MEMBERS: [&str; 4] = ["plant", "safety", "liveness", "supremal"];

    pub fn member(&self, name: &str) -> Option<Arc<Machine>> {
        match name {
            "plant" => Some(&self.plant),
            "safety" => Some(&self.safety),
            "liveness" => self.live.as_ref().map(|live| &live.liveness),
            "supremal" => self.live.as_ref().map(|live| &live.supremal),
            _ => None,
        }
        .cloned()
    }
}

/// A safety spec's `accept` lines play no part.
fn without_acceptance(part: Part) -> Part {
    if part.acceptance.is_trivial() {
        part
    } else {
        Part::new(Automaton {
            acceptance: Acceptance::default(),
            ..Automaton::clone(&part)
        })
    }
}

impl Interpreter<'_> {
    /// The components of each of the clauses with these words.
    pub fn clauses<const N: usize>(
        &mut self,
        clauses: &Clauses,
        words: [&'static str; N],
    ) -> Eval<[Vec<Listed>; N]> {
        let mut listed = self.all(words, |this, word| {
            let each = this.all(clauses.values(word), |this, expr| {
                let machine = this.expr(expr)?.as_machine(expr.span)?;
                let factors = this.components(&machine, expr.span)?;
                Ok(factors
                    .into_iter()
                    .map(|factor| Listed {
                        factor,
                        span: expr.span,
                    })
                    .collect::<Vec<_>>())
            });
            each.map(|lists| lists.concat())
        })?;
        Ok(std::array::from_fn(|at| std::mem::take(&mut listed[at])))
    }

    /// The factors that the explicit engine would have given: each guard is listed, with the factors that it supervises.
    fn components(&mut self, machine: &Machine, span: Span) -> Eval<Vec<Factor>> {
        if machine.guards.is_empty() {
            return Ok(machine.factors.clone());
        }
        self.defer()?;
        let list = |name: &str, one: &Machine| {
            self.engines(span)
                .list(one)
                .map(|part| Factor::new(name, span, part))
        };
        let (mut guards, mut components) = (machine.guards.clone(), Vec::new());
        for own in machine
            .factors
            .chunk_by(|a, b| Arc::ptr_eq(&a.agent, &b.agent))
        {
            let over: Vec<_> = guards
                .extract_if(.., |(name, _)| Arc::ptr_eq(name, &own[0].agent))
                .collect();
            match over.len() {
                0 => components.extend_from_slice(own),
                _ if own.len() == machine.factors.len() && guards.is_empty() => {
                    components.push(list(&machine.title(), machine)?)
                }
                _ => components.push(list(
                    &own[0].agent,
                    &Machine {
                        guards: over,
                        ..Machine::product(own.to_vec())
                    },
                )?),
            }
        }
        for guard in guards {
            components.push(list(
                &guard.0.clone(),
                &Machine {
                    guards: vec![guard],
                    ..Machine::default()
                },
            )?);
        }
        Ok(components)
    }

    pub fn synthesize(&mut self, declared: &Declared, clauses: &Clauses) -> Eval<()> {
        let supervisor = self
            .supervisor(declared, clauses)
            .map(|supervisor| Value::Supervisor(Arc::new(supervisor)));
        self.define_later(declared, Type::Supervisor, supervisor)
    }

    fn patience(&mut self, clauses: &Clauses, infinite: bool) -> Eval<u32> {
        let Some(expr) = clauses.values("patience").next() else {
            return Ok(0);
        };
        if !infinite {
            let warning = Diagnostic::new(
                Code::IgnoredOption,
                expr.span,
                "`patience` is ignored in a finite problem",
            );
            self.report(
                warning
                    .note("the finite supervisor already allows all that it can")
                    .help("remove it, or add a `liveness` clause"),
            );
        }
        let value = self.expr(expr)?;
        value
            .as_int(expr.span)?
            .to_i32()
            .and_then(|number| u32::try_from(number).ok())
            .ok_or_else(|| {
                let error = Diagnostic::new(
                    Code::InvalidValue,
                    expr.span,
                    "`patience` is a number of moves, from 0 to about two billion",
                );
                error
                    .here(format!("this is {}", self.words().value(&value)))
                    .into()
            })
    }

    /// The safety supervisor, and the events that happen under it.
    fn safety_stage(
        &self,
        name: &str,
        span: Span,
        statement: &Statement,
        problem: &Problem,
    ) -> Eval<Option<(Machine, Vec<Event>)>> {
        let engines = self.engines(span);
        let listed = |part: Part| {
            (
                Machine::single(Factor::new(name, span, part.clone())),
                part.graph.events(),
            )
        };
        let solution = match engines.supervisor(problem)? {
            None => return Ok(None),
            Some(Found::Listed(part)) => return Ok(Some(listed(part))),
            Some(Found::Symbolic(solution)) => solution,
        };
        let components = statement
            .plant
            .iter()
            .chain(&statement.safety)
            .zip(problem.plant.iter().chain(&problem.safety));
        let agent: Arc<str> = name.into();
        let factors = components
            .map(|(one, part)| Factor {
                role: None,
                part: part.clone(),
                agent: agent.clone(),
                ..one.factor.clone()
            })
            .collect();
        let is_small = engines.prefers_list(&solution.size);
        let guards = vec![(agent, Arc::new(solution.region))];
        let machine = Machine {
            name: Some(name.into()),
            guards,
            counted: solution.size.into(),
            ..Machine::product(factors)
        };
        Ok(Some(if is_small {
            listed(engines.list(&machine)?)
        } else {
            (machine, solution.happening)
        }))
    }

    fn supervisor(&mut self, declared: &Declared, clauses: &Clauses) -> Eval<Supervisor> {
        let (name, span) = (&declared.name.text, declared.name.span);
        let infinite = clauses
            .span("liveness")
            .or(clauses.span("minimum"))
            .is_some();
        let patience = self.patience(clauses, infinite);
        let patience = self.reported(patience);
        let [plant, safety, liveness, minimum] =
            self.clauses(clauses, ["plant", "safety", "liveness", "minimum"])?;
        let statement = Statement {
            plant,
            safety,
            liveness,
            minimum,
        };
        self.lint_problem(&statement)?;
        let patience = patience?;
        self.defer()?;

        let of = |listed: &[Listed]| parts(&Listed::factors(listed));
        let (plant, safety, liveness, minimum) = (
            of(&statement.plant),
            of(&statement.safety),
            of(&statement.liveness),
            of(&statement.minimum),
        );
        let safety = safety.into_iter().map(without_acceptance).collect();
        let problem = Problem {
            plant,
            safety,
            infinite,
            liveness,
            minimum,
            patience,
        };
        let member = |member: &str, part| {
            Arc::new(Machine::single(Factor::new(
                &format!("{name}{member}"),
                span,
                part,
            )))
        };
        let safe = self.timed(&format!("synthesize {name}: safety"), |this| {
            this.safety_stage(name, span, &statement, &problem)
        })?;
        let Some((safety, mut happening)) = safe else {
            return Err(self.no_supervisor(name, span, &statement, &problem));
        };
        let (mut closed_loop, mut live) = (safety.clone(), None);
        if infinite {
            let safe = self.engines(span).list(&safety).map_err(|stop| match stop {
                Stop::Error(error) => {
                    error.note("the liveness stage is explicit: it works on the listed safety supervisor").into()
                }
                other => other,
            })?;
            let budget = self.session.settings.budget.clone();
            let solved = self.timed(&format!("synthesize {name}: liveness"), |this| {
                this.engines(span)
                    .within_limits(liveness::solve(&problem, &safe, &budget))
            })?;
            let Ok(solved) = solved else {
                return Err(self.no_supervisor(name, span, &statement, &problem));
            };
            match liveness::clipped_run(&problem, &safe, &budget.capped(CLIPPING_STATES)) {
                Ok(Some(run)) => self.report(self.minimum_clipped(&statement, run)),
                Err(Halt::Cancelled) => return Err(Stop::Cancelled),
                _ => {}
            }
            (closed_loop, happening) = (
                Machine::single(Factor::new(name, span, solved.supervisor.clone())),
                solved.supervisor.graph.events(),
            );
            live = Some(Live {
                liveness: member(".liveness", solved.supervisor),
                supremal: member(".supremal", solved.supremal),
                inside: solved.inside,
            });
        }
        let supervisor = Supervisor {
            name: name.clone(),
            plant: Arc::new(Machine {
                name: Some(format!("{name}.plant").into()),
                ..Machine::product(Listed::factors(&statement.plant)).reachable()
            }),
            safety: Arc::new(
                match safety.at_hand().filter(|_| safety.guards.is_empty()) {
                    Some(part) => {
                        Machine::single(Factor::new(&format!("{name}.safety"), span, part.clone()))
                    }
                    None => Machine {
                        name: Some(format!("{name}.safety").into()),
                        ..safety
                    },
                },
            ),
            closed_loop: Arc::new(closed_loop),
            span,
            statement,
            problem,
            live,
        };
        self.host.print(&summary::of_supervisor(&supervisor));
        self.lint_closed_loop(
            name,
            span,
            &Listed::factors(
                &[
                    supervisor.statement.specs(),
                    supervisor.statement.plant.clone(),
                ]
                .concat(),
            ),
            &happening,
        );
        Ok(supervisor)
    }
}
