//! `const` and `let`, and giving any declaration its value.

use crate::check::functions::Type;
use crate::check::ir::Declared;
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::labelled;
use crate::eval::{Eval, Stop, Value};
use crate::syntax::ast::{Expr, ExprKind};

impl Interpreter<'_> {
    /// A declaration that fails gets `Value::Failed`, so that its uses raise no more errors.
    pub fn define(&mut self, declared: &Declared, value: Eval<Value>) -> Eval<()> {
        let state = &mut self.session.state;
        match value {
            Ok(value) => {
                let value = match value {
                    Value::Term(term) => Value::Term(term.labelled(&declared.name.text)),
                    other => other,
                };
                state.set(declared.def, value);
                Ok(())
            }
            Err(stop) => {
                state.set(declared.def, Value::Failed);
                Err(stop)
            }
        }
    }

    /// Like `define`, for something that may have to wait for the real run.
    pub fn define_later(
        &mut self,
        declared: &Declared,
        kind: Type,
        value: Eval<Value>,
    ) -> Eval<()> {
        self.define(declared, Value::or_later(value, kind))
    }

    pub fn bind(&mut self, declared: &Declared, value: &Expr, is_const: bool) -> Eval<()> {
        let name = &declared.name;
        let value = match self.expr(value) {
            Ok(default) if is_const => self.overridden(declared, default),
            Ok(Value::Automaton(automaton)) if automaton.name().is_none() => Ok(Value::Automaton(
                automaton.declared(&name.text, name.span, None),
            )),
            other => other,
        };
        self.define(declared, value)
    }

    /// The value of a constant, which the command line may have set.
    fn overridden(&mut self, declared: &Declared, default: Value) -> Eval<Value> {
        let Some(given) = self.session.use_override(&declared.name.text) else {
            return Ok(default);
        };
        let wanted = default.kind();

        // A string needs no quotes on the command line.
        let value = match &given.value {
            Some(expr) if wanted != Type::Text || matches!(expr.kind, ExprKind::Text(_)) => {
                self.expr(expr)?
            }
            _ => Value::Text(self.session.sources.text(given.span).into()),
        };

        if wanted != Type::Any
            && value.kind() != wanted
            && let error @ Stop::Error(_) = value.mismatch(wanted, given.span)
        {
            return labelled(Err(error), declared.name.span, "for this constant");
        }
        Ok(value)
    }
}
