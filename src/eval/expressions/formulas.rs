//! `ltl("…")`: its atoms are evaluated, and it becomes an automaton.

use crate::check::functions::Type;
use crate::diagnostics::Span;
use crate::eval::Eval;
use crate::eval::Stop;
use crate::eval::Value;
use crate::eval::interpreter::Interpreter;
use crate::eval::stack;
use crate::eval::stop::WithinLimits;
use crate::extended::Term;
use crate::ltl::{self, Atom, Formula};
use crate::model::Component;
use crate::model::Composition;
use crate::syntax::ast::Expr;

impl Interpreter<'_> {
    pub(super) fn formula(&mut self, formula: &Formula, atoms: &[Expr], span: Span) -> Eval<Value> {
        let atoms = self.all(atoms, Self::atom);
        let made = atoms.and_then(|atoms| {
            let solver = self.solver();
            let is_possible = |term: &Term| Ok(solver.example(term)?.is_some());
            let open =
                stack::with_room(|| ltl::automaton(formula, &atoms, is_possible, &solver.budget))
                    .within(span)?;
            Ok(Value::automaton(Composition::of(vec![Component::open(
                &self.text(span),
                span,
                open,
            )])))
        });
        Value::or_later(made, Type::Automaton)
    }

    fn atom(&mut self, expr: &Expr) -> Eval<Atom> {
        let value = self.expr(expr)?;
        if value.is_term() || matches!(value, Value::Bool(_)) {
            return Ok(Atom::Condition(self.as_condition(&value, expr.span)?));
        }
        let help = "an atom is an event, a family of events, a state such as `Door.Open`, or a condition in braces";
        match value.as_events(expr.span) {
            Err(Stop::Error(error)) => Err(error.help(help).into()),
            events => events.map(Atom::Events),
        }
    }
}
