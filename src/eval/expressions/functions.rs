//! The built-in functions. Their arguments have been typed already.

use crate::automata::language::Compare;
use crate::automata::{Automaton, Event, Part, StateId, StepSet, minimize, transform};
use crate::check::functions::{Function, Type};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::WithinLimits;
use crate::eval::{Eval, Value};
use crate::explain::evidence::{Evidence, Examiner};
use crate::explain::why::{Question, Subject};
use crate::model::{Component, Composition, Size};
use crate::solve::Solved;
use itertools::Itertools;
use num_bigint::BigInt;
use std::sync::Arc;

/// `never` is worked out in a dry run, for the sake of its alphabet, if it is this small.
const DRY_STATES: usize = 10_000;

impl Interpreter<'_> {
    pub fn function(&mut self, function: Function, arguments: &[Value], span: Span) -> Eval<Value> {
        let first = &arguments[0];
        let automaton = |at: usize| arguments[at].as_automaton(span);
        let events = |at: usize| arguments[at].as_events(span);
        match function {
            Function::Len => Ok(Value::int(first.as_list(span)?.len())),
            Function::Any
            | Function::All
            | Function::Count
            | Function::Implies
            | Function::LeadsTo => self.of_conditions(function, arguments, span),
            Function::Sum | Function::Min | Function::Max if first.has_terms() => {
                self.of_integer_terms(function, first, span)
            }
            Function::Never if first.has_terms() || names_a_state_with_data(first) => {
                self.never_together(first, span)
            }
            Function::Sum => Ok(Value::Int(numbers(first, span)?.into_iter().sum())),
            Function::Min => chosen(numbers(first, span)?.into_iter().min(), span),
            Function::Max => chosen(numbers(first, span)?.into_iter().max(), span),

            Function::Events => {
                let alphabet = automaton(0)?.alphabet();
                Ok(Value::flat_list(alphabet.into_iter().map(Value::Event)))
            }
            Function::StateCount => Ok(Value::int(self.size(first, span)?.states)),
            Function::TransitionCount => Ok(Value::int(self.size(first, span)?.transitions)),

            Function::Never => self.never(first, span),
            Function::Trim => {
                let trimmed = transform::trim(&*self.listed(first, span)?);
                Ok(self.made(trimmed, span))
            }
            Function::Minimize => {
                let listed = self.listed(first, span)?;
                let minimal = minimize(&listed, &self.session.settings.budget).within(span)?;
                Ok(self.made(minimal, span))
            }
            Function::Project => self.project(first, &arguments[1], span),
            Function::Buchi => self.buchi(first, span),
            Function::Reduce => self.reduce(first, span),
            Function::Why => {
                self.defer()?;
                let answer = self.why(first, &events(1)?, events(2)?[0], span)?;
                Ok(Value::Text(answer.into()))
            }

            Function::Nonblocking => self.claim(first, span, |judge, one| judge.nonblocking(one)),
            Function::DeadlockFree => {
                self.claim(first, span, |judge, one| judge.deadlock_free(one))
            }
            Function::IsObservable | Function::IsNormal => {
                let plant = automaton(1)?;
                let hidden = events(2)?.into_iter().sorted().dedup().collect_vec();
                self.claim(first, span, |judge, one| {
                    judge.seen_enough(one, &plant, &hidden, function == Function::IsNormal)
                })
            }
            Function::Ltl => {
                let error = Diagnostic::new(
                    Code::InvalidValue,
                    span,
                    "the formula has to be written in place",
                );
                Err(error
                    .help("write `ltl(\"…\")`; names and indices inside it are those in scope")
                    .into())
            }
            Function::Allows => {
                let string = events(1)?;
                self.claim(first, span, |judge, one| {
                    judge.allows(subject(first, one), &string)
                })
            }
            Function::Equivalent
            | Function::Subset
            | Function::IsControllable
            | Function::Satisfies => {
                let mut other = automaton(1)?;
                for spec in other.components() {
                    self.advise_of_unnamed(spec, automaton(0)?.components(), span);
                }
                if let Some(completed) = other.completed(automaton(0)?.components()) {
                    other = completed.into();
                }
                self.claim(first, span, |judge, one| match function {
                    Function::Equivalent => judge.comparison(one, &other, Compare::Equal),
                    Function::Subset => judge.comparison(one, &other, Compare::Subset),
                    Function::IsControllable => {
                        judge.comparison(&other, one, Compare::Controllable)
                    }
                    _ => judge.satisfies(one, &other),
                })
            }
        }
    }

    fn size(&mut self, value: &Value, span: Span) -> Eval<Size> {
        let automaton = value.as_automaton(span)?;
        if automaton.at_hand().is_none() {
            self.defer()?;
        }
        self.solver().size(&automaton).within(span)
    }

    fn listed(&mut self, value: &Value, span: Span) -> Eval<Part> {
        let automaton = value.as_automaton(span)?;
        self.defer()?;
        self.solver().list(&automaton).within(span)
    }

    /// The result of the call at `span`.
    fn made(&self, automaton: Automaton, span: Span) -> Value {
        Value::automaton(Composition::anonymous(&self.text(span), span, automaton))
    }

    /// Whether a claim holds. What shows it false is kept for `assert`.
    fn claim(
        &mut self,
        subject: &Value,
        span: Span,
        examine: impl FnOnce(&Examiner, &Composition) -> Solved<Option<Evidence>>,
    ) -> Eval<Value> {
        let subject = subject.as_automaton(span)?;
        self.defer()?;
        let examiner = Examiner {
            solver: &self.solver(),
            words: self.words(),
        };
        let evidence = examine(&examiner, &subject).within(span)?;
        let holds = evidence.is_none();
        self.evidence = evidence.unwrap_or_default();
        Ok(Value::Bool(holds))
    }

    fn never(&mut self, states: &Value, span: Span) -> Eval<Value> {
        let states = states.leaves(Type::State, span, |leaf| match leaf {
            Value::State(component, state) => Some((component.clone(), *state)),
            _ => None,
        })?;
        if let Some(component) = named_in_two_states(&states) {
            let name = tick(&component.name);
            let message = format!("{name} is never in two states at once, so this forbids nothing");
            let error = Diagnostic::new(Code::InvalidValue, span, message);
            return Err(error
                .help("write one `never` for each combination of states")
                .into());
        }

        let most_states = if self.is_dry { DRY_STATES } else { usize::MAX };
        let budget = self.session.settings.budget.capped(most_states);
        let forbidden: Vec<(Part, StateId)> = states
            .iter()
            .map(|(component, state)| (component.location().clone(), *state))
            .collect();
        let spec = transform::never(&forbidden, &budget);
        if spec.is_err() {
            self.defer()?;
        }
        Ok(self.made(spec.within(span)?, span))
    }

    fn project(&mut self, automaton: &Value, events: &Value, span: Span) -> Eval<Value> {
        let listed = self.listed(automaton, span)?;
        let mut kept = events.as_events(span)?;
        kept.sort_unstable();
        kept.dedup();
        let projected = transform::project(&listed, &kept, &self.session.settings.budget);
        Ok(self.made(projected.within(span)?, span))
    }

    /// The automaton that also demands its marked states again and again.
    fn buchi(&mut self, automaton: &Value, span: Span) -> Eval<Value> {
        let mut automaton = self.listed(automaton, span)?.restricted(|_| true);
        let marked = StepSet::of_states(automaton.marked.clone());
        automaton.acceptance.buchi.push(marked);
        Ok(self.made(automaton, span))
    }

    fn reduce(&mut self, value: &Value, span: Span) -> Eval<Value> {
        let Value::Supervisor(supervisor) = value else {
            return Err(value.mismatch(Type::Supervisor, span));
        };
        self.defer()?;
        let name = self.text(span);
        self.solving(|solver, _, stopwatch| solver.reduce(supervisor, &name, span, stopwatch))
            .map(Value::automaton)
            .map_err(|cause| self.unlocalizable(cause, span, span))
    }

    pub fn why(&self, value: &Value, string: &[Event], event: Event, span: Span) -> Eval<String> {
        let automaton = value.as_automaton(span)?;
        let subject = subject(value, &automaton);
        let question = Question {
            subject,
            string,
            event,
            solver: &self.solver(),
            words: self.words().exact(),
        };
        match question.objection(span) {
            Some(error) => Err(error.into()),
            None => question.answer().within(span),
        }
    }
}

fn subject<'a>(value: &'a Value, automaton: &'a Composition) -> Subject<'a> {
    match value {
        Value::Supervisor(supervisor) => Subject::Supervisor(supervisor),
        Value::Localization(localization) => Subject::Localization(localization),
        _ => Subject::Automaton(automaton),
    }
}

fn numbers(value: &Value, span: Span) -> Eval<Vec<BigInt>> {
    value.leaves(Type::Int, span, |leaf| leaf.as_int(span).ok().cloned())
}

fn chosen(number: Option<BigInt>, span: Span) -> Eval<Value> {
    let message = "there is no number to choose from";
    let number = number.ok_or_else(|| Diagnostic::new(Code::InvalidValue, span, message))?;
    Ok(Value::Int(number))
}

fn named_in_two_states(states: &[(Arc<Component>, StateId)]) -> Option<&Component> {
    let mut first_states = foldhash::HashMap::default();
    for (component, state) in states {
        if *first_states
            .entry(component.location().id())
            .or_insert(state)
            != state
        {
            return Some(component);
        }
    }
    None
}

fn names_a_state_with_data(states: &Value) -> bool {
    states.some_leaf(
        |leaf| matches!(leaf, Value::State(component, _) if component.member.as_plain().is_none()),
    )
}
