//! `assert`: a failure shows both sides or a counterexample, and the run goes on.

use super::Eval;
use super::interpreter::{Evidence, Interpreter};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Expr, ExprKind, Operator};

impl Interpreter<'_> {
    /// Inside an automaton an assertion guards the body: it is checked as soon as it can be, and a failure is fatal.
    pub fn assert(&mut self, claim: &Expr, in_automaton: bool) -> Eval<()> {
        let mut error = Diagnostic::new(
            Code::AssertionFailed,
            claim.span,
            format!("assertion failed: {}", self.text(claim.span)),
        )
        .here("this is false");
        if self.explain(claim, &mut error)? {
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
    fn explain(&mut self, claim: &Expr, error: &mut Diagnostic) -> Eval<bool> {
        match &claim.kind {
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), a, b) => {
                let first = stacker::maybe_grow(1 << 16, 1 << 20, || self.explain(a, error))?;
                if first == (*operator == Operator::Or) {
                    Ok(first)
                } else {
                    self.explain(b, error)
                }
            }
            ExprKind::Binary(operator, a, b) if operator.is_comparison() => {
                let (left, right) = self.pair(a, b)?;
                let holds = self
                    .binary(*operator, (&left, a.span), (&right, b.span))?
                    .as_bool(claim.span)?;
                if !holds {
                    error.notes.push(format!(
                        "the left side is {}, and the right side is {}",
                        self.words().value(&left),
                        self.words().value(&right)
                    ));
                }
                Ok(holds)
            }
            _ => {
                let holds = self.expr(claim)?.as_bool(claim.span)?;
                let Evidence { notes, run } = std::mem::take(&mut self.evidence);
                if !holds && matches!(claim.kind, ExprKind::Call(..)) {
                    error.notes.extend(notes);
                    error.witness = run;
                }
                Ok(holds)
            }
        }
    }
}
