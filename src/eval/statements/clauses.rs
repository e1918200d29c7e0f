//! The clauses of `synthesize` and `localize` that list automata.

use crate::check::ir::Clauses;
use crate::diagnostics::{Diagnostic, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::WithinLimits;
use crate::eval::{Eval, Stop};
use crate::explain::imported;
use crate::model::{Component, Composition, Listed};

impl Interpreter<'_> {
    /// The components of each of the clauses with these words.
    pub(super) fn clauses<const N: usize>(
        &mut self,
        clauses: &Clauses,
        words: [&'static str; N],
    ) -> Eval<[Vec<Listed>; N]> {
        let mut listed = self.all(words, |this, word| this.clause(clauses, word))?;
        Ok(std::array::from_fn(|at| std::mem::take(&mut listed[at])))
    }

    fn clause(&mut self, clauses: &Clauses, word: &'static str) -> Eval<Vec<Listed>> {
        let each = self.all(clauses.values(word), |this, expr| {
            let span = expr.span;
            let automaton = this.expr(expr)?.as_automaton(span)?;
            let components = this.components(&automaton, span)?.into_iter();
            let listed = components
                .inspect(Component::name_slots)
                .map(|component| Listed { component, span });
            Ok(listed.collect::<Vec<_>>())
        })?;
        Ok(each.concat())
    }

    fn components(&mut self, composition: &Composition, span: Span) -> Eval<Vec<Component>> {
        if !composition.restrictions().is_empty() {
            self.defer()?;
        }
        self.solver().components(composition, span).within(span)
    }

    pub(super) fn report_all(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            self.report(diagnostic);
        }
    }

    pub(in crate::eval) fn advise_of_unnamed(
        &mut self,
        spec: &Component,
        system: &[Component],
        span: Span,
    ) {
        let advice =
            imported::unnamed_events(&self.session.state.extras, spec, system, span, self.words());
        self.report_all(advice);
    }

    /// Reports the errors, and stops if there are any.
    pub fn refuse(&mut self, errors: Vec<Diagnostic>) -> Eval<()> {
        self.all(errors, |_, error| Err::<(), _>(Stop::from(error)))?;
        Ok(())
    }
}
