//! `assert`: a failure shows both sides or a counterexample, and the run goes on.

use crate::automata::Run;
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::expressions::Spanned;
use crate::eval::interpreter::Interpreter;
use crate::eval::{Eval, stack};
use crate::syntax::ast::{Expr, ExprKind, Operator};

impl Interpreter<'_> {
    /// Inside an automaton an assertion guards the body: it is checked as soon as it can be, and a
    /// failure is fatal.
    pub fn assert(&mut self, claim: &Expr, in_automaton: bool) -> Eval<()> {
        let message = format!("assertion failed: {}", self.text(claim.span));
        let mut error =
            Diagnostic::new(Code::AssertionFailed, claim.span, message).here("this is false");
        if self.holds(claim, &mut error)? {
            return Ok(());
        }

        if in_automaton {
            return Err(error.into());
        }
        if !self.is_dry {
            self.report(error);
        }
        Ok(())
    }

    /// Evaluates a claim; if it is false, `error` says why.
    fn holds(&mut self, claim: &Expr, error: &mut Diagnostic) -> Eval<bool> {
        match &claim.kind {
            ExprKind::Binary(Operator::And, a, b) => {
                Ok(stack::with_room(|| self.holds(a, error))? && self.holds(b, error)?)
            }
            ExprKind::Binary(Operator::Or, a, b) => {
                Ok(stack::with_room(|| self.holds(a, error))? || self.holds(b, error)?)
            }
            ExprKind::Binary(operator, a, b) if operator.is_comparison() => {
                let (left, right) = self.pair(a, b)?;
                let result =
                    self.binary(*operator, Spanned::new(&left, a), Spanned::new(&right, b))?;
                let holds = result.as_bool(claim.span)?;
                if !holds {
                    let left = left.text(self.words());
                    let right = right.text(self.words());
                    let note = format!("the left side is {left}, and the right side is {right}");
                    error.notes.push(note);
                }
                Ok(holds)
            }
            _ => {
                let holds = self.condition(claim)?;
                let evidence = std::mem::take(&mut self.evidence);
                if !holds && matches!(claim.kind, ExprKind::Call(..)) {
                    error.notes.extend(evidence.notes);
                    error.witness = evidence.run.map(Run::without_rests);
                }
                Ok(holds)
            }
        }
    }
}
