//! The `localize` statement.

use std::sync::Arc;

use crate::check::functions::Type;
use crate::check::ir::{Clauses, Declared, Source};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::{Eval, Stop, Value};
use crate::explain::{lints, summary, unlocalizable};
use crate::model::Listed;
use crate::solve::{Split, Subject, Unlocalizable};
use crate::syntax::ast::{Expr, LocalizeOptions};

impl Interpreter<'_> {
    pub fn localize(
        &mut self,
        declared: &Declared,
        source: &Source,
        options: LocalizeOptions,
    ) -> Eval<()> {
        let localization = self.localization(declared, source, options);
        self.define_later(declared, Type::Localization, localization)
    }

    fn localization(
        &mut self,
        declared: &Declared,
        source: &Source,
        options: LocalizeOptions,
    ) -> Eval<Value> {
        let span = declared.name.span;
        let subject = match source {
            Source::From(expr) => self.synthesized_subject(expr)?,
            Source::Clauses(clauses) => self.given_subject(clauses, span)?,
        };
        let split = Split {
            name: &declared.name.text,
            span,
            by_agent: options.by_agent,
            as_conditions: options.as_conditions.is_some(),
            with_marking: self.heeds_marking(options, &subject),
        };

        let localization = self
            .solving(|solver, events, stopwatch| {
                solver.localize(subject, &split, events, stopwatch)
            })
            .map_err(|cause| self.unlocalizable(cause, span, span))?;
        self.host.print(&summary::of_localization(
            &localization,
            self.words().fitted(self.host.columns()),
        ));
        Ok(Value::Localization(Arc::new(localization)))
    }

    fn heeds_marking(&mut self, options: LocalizeOptions, subject: &Subject) -> bool {
        let Some(option) = options.with_marking else {
            return false;
        };
        if subject.is_infinite() {
            let message = "`with marking` is ignored in an infinite problem";
            let warning = Diagnostic::new(Code::IgnoredOption, option, message)
                .note("marking plays no part in infinite behaviour")
                .help("remove it");
            self.report(warning);
        }
        !subject.is_infinite()
    }

    fn synthesized_subject(&mut self, expr: &Expr) -> Eval<Subject> {
        let value = self.expr(expr)?;
        let Value::Supervisor(supervisor) = &value else {
            return Err(value.mismatch(Type::Supervisor, expr.span));
        };
        self.defer()?;
        Ok(self.solver().subject(supervisor))
    }

    /// The block form: any automaton that is controllable for the plant.
    fn given_subject(&mut self, clauses: &Clauses, span: Span) -> Eval<Subject> {
        let [supervisor, plant, minimum] =
            self.clauses(clauses, ["supervisor", "plant", "minimum"])?;
        self.lint_given(&supervisor, &plant, &minimum)?;
        self.defer()?;

        let given = supervisor.first().map_or(span, |one| one.span);
        let minimum = clauses
            .span("minimum")
            .map(|_| Listed::components(&minimum));
        let supervisor = Listed::components(&supervisor);
        let subject = self
            .solver()
            .given_subject(supervisor, Listed::components(&plant), minimum, span)
            .map_err(|cause| self.unlocalizable(cause, span, given))?;
        if !subject.is_infinite() {
            let advice = lints::blocking(&subject.closed_loop, given, &self.solver(), self.words());
            self.report_all(advice);
        }
        Ok(subject)
    }

    fn lint_given(
        &mut self,
        supervisor: &[Listed],
        plant: &[Listed],
        minimum: &[Listed],
    ) -> Eval<()> {
        let demands = supervisor.iter().chain(minimum);
        self.refuse(lints::foreign_events(plant, demands, self.words()))?;

        for one in supervisor {
            let from_tct = &self.session.state.without_alphabet;
            let warning = lints::maybe_blocked(one, plant, from_tct, self.words());
            self.report_all(warning);
        }
        Ok(())
    }

    pub fn unlocalizable(&self, cause: Unlocalizable, span: Span, given: Span) -> Stop {
        Stop::unless_cancelled(unlocalizable::error(cause, span, given, self.words()))
    }
}
