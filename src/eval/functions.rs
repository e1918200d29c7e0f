//! The built-in functions. Their arguments have been typed already.

use super::interpreter::{Evidence, Interpreter};
use super::{Eval, Machine, Value};
use crate::automata::language::{self, Compare};
use crate::automata::{Automaton, Event, Halt, Run, minimize, transform};
use crate::check::functions::{Function, Type};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use itertools::Itertools;
use num_bigint::BigInt;

/// `never` is worked out in a dry run, for the sake of its alphabet, if it is this small.
const DRY_STATES: usize = 10_000;

impl Interpreter<'_> {
    pub fn function(&mut self, function: Function, arguments: &[Value], span: Span) -> Eval<Value> {
        let numbers =
            || arguments[0].leaves(Type::Int, span, |leaf| leaf.as_int(span).ok().cloned());
        let extreme = |found: Option<BigInt>| {
            found.map(Value::Int).ok_or_else(|| {
                Diagnostic::new(
                    Code::InvalidValue,
                    span,
                    "there is no number to choose from",
                )
                .into()
            })
        };
        match function {
            Function::Len => Ok(Value::int(arguments[0].as_list(span)?.len())),
            Function::Sum => Ok(Value::Int(numbers()?.into_iter().sum())),
            Function::Min => extreme(numbers()?.into_iter().min()),
            Function::Max => extreme(numbers()?.into_iter().max()),
            Function::Never => self.never(&arguments[0], span),
            _ => self.on_automaton(function, &*arguments[0].as_machine(span)?, arguments, span),
        }
    }

    fn made(&self, automaton: Result<Automaton, Halt>, span: Span) -> Eval<Value> {
        Ok(Value::machine(Machine::anonymous(
            &self.text(span),
            span,
            self.engines(span).within_limits(automaton)?,
        )))
    }

    fn never(&mut self, states: &Value, span: Span) -> Eval<Value> {
        let states = states.leaves(Type::State, span, |leaf| {
            if let Value::State(factor, state) = leaf {
                Some((factor.clone(), *state))
            } else {
                None
            }
        })?;
        let clash = states.iter().enumerate().find(|(at, (a, s))| {
            states[..*at]
                .iter()
                .any(|(b, t)| a.part.id() == b.part.id() && s != t)
        });
        if let Some((_, (factor, _))) = clash {
            let error = Diagnostic::new(
                Code::InvalidValue,
                span,
                format!(
                    "{} is never in two states at once, so this forbids nothing",
                    tick(&factor.name)
                ),
            );
            return Err(error
                .help("write one `never` for each combination of states")
                .into());
        }
        let budget =
            self.session
                .settings
                .budget
                .capped(if self.is_dry { DRY_STATES } else { usize::MAX });
        let result = transform::never(
            &states
                .iter()
                .map(|(factor, state)| (factor.part.clone(), *state))
                .collect_vec(),
            &budget,
        );
        if result.is_err() {
            self.defer()?;
        }
        self.made(result, span)
    }

    fn on_automaton(
        &mut self,
        function: Function,
        machine: &Machine,
        arguments: &[Value],
        span: Span,
    ) -> Eval<Value> {
        match (function, machine.at_hand()) {
            (Function::Events, _) => {
                return Ok(Value::flat_list(
                    machine.alphabet().into_iter().map(Value::Event),
                ));
            }
            (Function::StateCount, Some(part)) => return Ok(Value::int(part.len())),
            (Function::TransitionCount, Some(part)) => {
                return Ok(Value::int(part.graph.edge_count()));
            }
            _ => self.defer()?,
        }
        let (engines, budget) = (self.engines(span), &self.session.settings.budget);
        let evidence = match function {
            Function::StateCount => return Ok(Value::int(engines.size(machine)?.0)),
            Function::TransitionCount => return Ok(Value::int(engines.size(machine)?.1)),
            Function::Trim => {
                return self.made(Ok(transform::trim(&*engines.list(machine)?)), span);
            }
            Function::Minimize => {
                return self.made(minimize(&*engines.list(machine)?, budget), span);
            }
            Function::Project => {
                let kept: Vec<Event> = arguments[1]
                    .as_events(span)?
                    .into_iter()
                    .sorted()
                    .dedup()
                    .collect();
                return self.made(
                    transform::project(&*engines.list(machine)?, &kept, budget),
                    span,
                );
            }
            Function::Buchi => {
                let mut automaton = engines.list(machine)?.restricted(|_| true);
                automaton
                    .acceptance
                    .buchi
                    .push(crate::automata::StepSet::of_states(
                        automaton.marked.clone(),
                    ));
                return self.made(Ok(automaton), span);
            }
            Function::Reduce => return self.reduce(&arguments[0], span),
            Function::Why => {
                let (string, event) = (
                    arguments[1].as_events(span)?,
                    arguments[2].as_events(span)?[0],
                );
                return Ok(Value::Text(
                    self.why(&arguments[0], &string, event, span)?.into(),
                ));
            }
            Function::Nonblocking => engines
                .blocking_string(machine)?
                .map(|string| self.stuck(machine, string, "no marked state can be reached")),
            Function::DeadlockFree => language::deadlocking_string(&*engines.list(machine)?)
                .map(|string| self.stuck(machine, string, "no accepted infinite run is left")),
            Function::Allows => {
                let string = arguments[1].as_events(span)?;
                machine
                    .possible_prefix(&string)
                    .map_or(Some(0), |length| {
                        (length < string.len()).then_some(length + 1)
                    })
                    .map(|length| Evidence {
                        notes: self
                            .refusal(machine, &string[..length])
                            .into_iter()
                            .collect(),
                        run: Some(Run::finite(string[..length].to_vec())),
                    })
            }
            _ => self.comparison(function, machine, &*arguments[1].as_machine(span)?, span)?,
        };
        let holds = evidence.is_none();
        self.evidence = evidence.unwrap_or_default();
        Ok(Value::Bool(holds))
    }

    fn stuck(&self, machine: &Machine, string: Vec<Event>, problem: &str) -> Evidence {
        let words = self.words();
        let states = Some(words.states(&machine.factors, &string))
            .filter(|states| !states.is_empty())
            .map(|states| format!("there {states}"));
        Evidence {
            notes: [format!("{} {problem}", words.after(&string))]
                .into_iter()
                .chain(states)
                .collect(),
            run: Some(Run::finite(string)),
        }
    }

    /// Which factor refuses the last event of a string.
    fn refusal(&self, machine: &Machine, string: &[Event]) -> Option<String> {
        let words = self.words();
        let Some(factor) = machine.factors.iter().find(|factor| !factor.allows(string)) else {
            let (guard, (&last, before)) = (
                machine.refusing_guards(string).next()?,
                string.split_last()?,
            );
            return Some(format!(
                "{}, {} refuses {}",
                words.after(before),
                tick(guard),
                words.event(last)
            ));
        };
        Some(match string.split_last() {
            Some((&last, before)) => {
                format!(
                    "{}, {} and refuses {}",
                    words.after(before),
                    words.state(factor, before)?,
                    words.event(last)
                )
            }
            None => format!(
                "{} has no initial state, and so no strings at all",
                tick(&factor.name)
            ),
        })
    }

    /// The counterexample, if the claim about two automata is false.
    fn comparison(
        &self,
        function: Function,
        a: &Machine,
        b: &Machine,
        span: Span,
    ) -> Eval<Option<Evidence>> {
        let (engines, words) = (self.engines(span), self.words());
        let (left, right, compare) = match function {
            Function::Equivalent => (a, b, Compare::Equal),
            Function::IsControllable => (b, a, Compare::Controllable),
            _ => (a, b, Compare::Subset),
        };
        if let Some(string) = engines.difference(left, right, compare)? {
            let (has, lacks) = if left.allows(&string) {
                (left, right)
            } else {
                (right, left)
            };
            let finding = format!(
                "{} is possible in {} but not in {}",
                words.string(&string),
                tick(&has.title()),
                tick(&lacks.title())
            );
            let forced = (compare == Compare::Controllable)
                .then(|| "its last event is uncontrollable".to_owned());
            let notes = [finding]
                .into_iter()
                .chain(forced)
                .chain(self.refusal(lacks, &string))
                .collect();
            return Ok(Some(Evidence {
                notes,
                run: Some(Run::finite(string)),
            }));
        }
        if function != Function::Satisfies
            || b.factors
                .iter()
                .all(|factor| factor.part.acceptance.is_trivial())
        {
            return Ok(None);
        }
        let run = engines.within_limits(language::violation(
            &engines.parts(a)?,
            &engines.parts(b)?,
            &self.session.settings.budget,
        ))?;
        Ok(run.map(|run| {
            let note = format!(
                "the run {} is accepted by {} but not by {}",
                words.run(&run),
                tick(&a.title()),
                tick(&b.title())
            );
            Evidence {
                notes: vec![note],
                run: Some(run),
            }
        }))
    }
}
