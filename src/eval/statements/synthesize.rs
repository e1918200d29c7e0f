//! The `synthesize` statement.

use crate::automata::Halt;
use crate::explain::blindness;
use crate::solve::Limit;
use crate::solve::Solver;
use itertools::Itertools;
use std::sync::Arc;

use num_traits::ToPrimitive;

use crate::automata::Event;
use crate::check::functions::Type;
use crate::check::ir::{Clauses, Declared, Strategy};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::WithinLimits;
use crate::eval::{Eval, Stop, Value};
use crate::explain::{failure, imported, lints, summary};
use crate::model::{Listed, Liveness, Problem, Supervisor};

impl Interpreter<'_> {
    pub fn synthesize(&mut self, declared: &Declared, clauses: &Clauses) -> Eval<()> {
        let supervisor = self
            .problem(clauses)
            .and_then(|problem| self.solve(declared, &problem, clauses));
        let value = supervisor.map(|supervisor| Value::Supervisor(Arc::new(supervisor)));
        self.define_later(declared, Type::Supervisor, value)
    }

    fn problem(&mut self, clauses: &Clauses) -> Eval<Problem> {
        let is_infinite = clauses.span("liveness").is_some() || clauses.span("minimum").is_some();
        let patience = self.patience(clauses, is_infinite);
        let patience = self.reported(patience);
        let spontaneous = self.spontaneous(clauses, is_infinite);
        let spontaneous = self.reported(spontaneous);
        let unobservable = self.events_of(clauses, "unobservable");
        let unobservable = self.reported(unobservable);
        if !is_infinite {
            self.ignore_in_finite(clauses, "strategy");
        }
        let [mut plant, safety, specs, minimum] =
            self.clauses(clauses, ["plant", "safety", "liveness", "minimum"])?;
        let spontaneous = spontaneous?;
        let unobservable = unobservable?;
        if let Some(span) = clauses.span("unobservable") {
            self.refuse(Vec::from_iter(lints::misplaced_unobservable(
                &unobservable,
                &plant,
                span,
                self.words(),
            )))?;
        }

        if let Some(span) = clauses.span("spontaneous") {
            self.refuse(lints::misplaced_spontaneous(
                &spontaneous,
                &plant,
                &minimum,
                span,
                self.words(),
            ))?;
        }
        if let Some(Listed { component, .. }) =
            plant.first_mut().filter(|_| !spontaneous.is_empty())
        {
            component.member = component.member.with_spontaneous(&spontaneous);
        }
        let liveness = is_infinite.then(|| Liveness {
            is_permissive: clauses.strategy() == Some(Strategy::Permissive),
            specs,
            minimum,
            patience: patience.as_ref().copied().unwrap_or_default(),
        });
        let mut problem = Problem {
            plant,
            safety,
            liveness,
            unobservable,
        };
        problem.complete();

        self.lint(&problem)?;
        let plant = Listed::components(&problem.plant);
        for Listed { component, span } in
            problem.demands().into_iter().flat_map(|(_, listed)| listed)
        {
            self.advise_of_unnamed(component, &plant, *span);
        }
        if clauses.span("unobservable").is_none() {
            let advice =
                imported::unheeded_flags(&self.session.state.extras, &problem, self.words());
            self.report_all(advice);
        }
        patience?;
        Ok(problem)
    }

    fn lint(&mut self, problem: &Problem) -> Eval<()> {
        let faults = lints::faults(problem, self.words());
        let soundness = self.refuse(faults);
        let from_tct = &self.session.state.without_alphabet;
        let warnings = lints::warnings(problem, from_tct, soundness.is_ok(), self.words());
        self.report_all(warnings);
        soundness
    }

    fn spontaneous(&mut self, clauses: &Clauses, is_infinite: bool) -> Eval<Vec<Event>> {
        let events = self.events_of(clauses, "spontaneous")?;
        if !is_infinite {
            self.ignore_in_finite(clauses, "spontaneous");
            return Ok(Vec::new());
        }
        Ok(events)
    }

    /// The events of the clauses with this word, sorted.
    fn events_of(&mut self, clauses: &Clauses, word: &'static str) -> Eval<Vec<Event>> {
        let lists = self.all(clauses.values(word), |this, expr| {
            this.expr(expr)?.as_events(expr.span)
        })?;
        Ok(lists.concat().into_iter().sorted().dedup().collect())
    }

    /// The error for a problem that lacks a sensor. `None` if it has no solution with every sensor either.
    fn unseen(
        &self,
        name: &str,
        span: Span,
        problem: &Problem,
        is_decided: bool,
    ) -> Eval<Option<Diagnostic>> {
        let error = |blindness| blindness::error(name, span, is_decided, blindness, self.words());
        match self.solver().blindness(problem, &[]) {
            Ok(found) => Ok(found.as_ref().map(|found| error(Some(found)))),
            Err(Limit::Halted(Halt::Cancelled)) => Err(Stop::Cancelled),
            Err(_) => Ok(Some(error(None))),
        }
    }

    fn ignore_in_finite(&mut self, clauses: &Clauses, word: &'static str) {
        let Some(expr) = clauses.values(word).next() else {
            return;
        };
        let warning = Diagnostic::new(
            Code::IgnoredOption,
            expr.span,
            format!("`{word}` is ignored in a finite problem"),
        )
        .note("the finite supervisor already allows all that it can")
        .help("remove it, or add a `liveness` clause");
        self.report(warning);
    }

    fn patience(&mut self, clauses: &Clauses, is_infinite: bool) -> Eval<u32> {
        let Some(expr) = clauses.values("patience").next() else {
            return Ok(0);
        };
        if !is_infinite {
            self.ignore_in_finite(clauses, "patience");
        }

        let number = self.expr(expr)?.as_int(expr.span)?.clone();
        if let Some(moves @ 0..) = number.to_i32() {
            return Ok(moves.unsigned_abs());
        }
        let message = "`patience` is a number of moves, from 0 to about two billion";
        let error = Diagnostic::new(Code::InvalidValue, expr.span, message);
        Err(error.here(format!("this is {number}")).into())
    }

    fn solve(
        &mut self,
        declared: &Declared,
        problem: &Problem,
        clauses: &Clauses,
    ) -> Eval<Supervisor> {
        self.defer()?;
        let name = &declared.name.text;
        let span = declared.name.span;
        let only_counts = self.session.closed_file == Some(span.file)
            && !self.session.state.scope.def(declared.def).is_examined;
        let solved = self.solving(|solver, _, stopwatch| {
            Solver {
                only_counts,
                ..solver.clone()
            }
            .synthesize(name, span, problem, stopwatch)
        });
        let is_decided = !matches!(solved, Err(Limit::Undecided));
        let solved = if is_decided {
            solved.within(span)?
        } else {
            None
        };
        let Some(solved) = solved else {
            self.session.outcome.unsolved = Some(problem.clone());
            if !problem.unobservable.is_empty()
                && let Some(error) = self.unseen(name, span, problem, is_decided)?
            {
                return Err(error.into());
            }

            let mut error =
                failure::no_supervisor(name, span, problem, &self.solver(), self.words());
            if let Some(error) = &mut error {
                imported::tell_of_bans(&self.session.state.extras, problem, error);
            }
            return Err(Stop::unless_cancelled(error));
        };

        if let Some(run) = solved.clipped {
            self.report(failure::minimum_clipped(problem, run, self.words()));
        }
        let supervisor = solved.supervisor;
        self.host.print(&summary::of_supervisor(
            &supervisor,
            self.words().fitted(self.host.columns()),
        ));
        let dead_events =
            lints::never_happening(&supervisor, &solved.happening, &self.solver(), self.words());
        self.report_all(dead_events);
        if clauses.strategy().is_none() && problem.unobservable.is_empty() {
            let advice = lints::needlessly_strict(
                &supervisor,
                &solved.forgone,
                &self.solver(),
                self.words(),
            );
            self.report_all(advice);
        }
        let extras = &self.session.state.extras;
        let left_out = imported::left_out(extras, &supervisor, &self.solver(), self.words());
        self.report_all(left_out);
        Ok(supervisor)
    }
}
