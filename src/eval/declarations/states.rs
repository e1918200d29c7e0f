//! The names of the states that a body's lines give.

use super::builder::StateMention;
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::Eval;
use crate::eval::interpreter::Interpreter;
use crate::syntax::ast::{Name, State, StateKind, Target};

impl Interpreter<'_> {
    /// Where several states may be given, `Held[1..3]` and `(0..3)` stand for several.
    pub(super) fn states(&mut self, states: &[State]) -> Eval<Vec<StateMention>> {
        let mut mentions = Vec::new();
        self.all(states, |this, state| {
            let span = state.span;
            for name in this.state_names(state, true)? {
                mentions.push(StateMention { name, span });
            }
            Ok(())
        })?;
        Ok(mentions)
    }

    pub(super) fn one_state(&mut self, state: &State) -> Eval<StateMention> {
        Ok(StateMention {
            name: self.state_names(state, false)?.pop().unwrap_or_default(),
            span: state.span,
        })
    }

    fn state_names(&mut self, state: &State, may_be_several: bool) -> Eval<Vec<String>> {
        match &state.kind {
            StateKind::Number(number) => Ok(vec![number.to_string()]),
            StateKind::Computed(expr) => {
                let value = self.expr(expr)?;
                if !may_be_several {
                    return Ok(vec![value.as_int(expr.span)?.to_string()]);
                }
                value.leaves(Type::Int, expr.span, |leaf| {
                    leaf.as_int(expr.span).ok().map(ToString::to_string)
                })
            }
            StateKind::Named { indexed, also } => {
                let name = &indexed.name;
                let Some(indices) = &indexed.indices else {
                    if self.is_integer(name, *also) {
                        return Err(ambiguous(&name.text, state.span).into());
                    }
                    return Ok(vec![name.text.clone()]);
                };

                let keys = self.keys(indices)?;
                if !may_be_several && !keys.is_single {
                    let message = "expected one state, found several";
                    let error = Diagnostic::new(Code::TypeMismatch, state.span, message)
                        .help("write the edge inside a `for` loop");
                    return Err(error.into());
                }
                Ok(keys.names(&name.text))
            }
        }
    }

    fn is_integer(&mut self, name: &Name, target: Target) -> bool {
        if !matches!(target, Target::Local(_) | Target::Global(_)) {
            return false;
        }
        let value = self.name(name, target);
        value.is_ok_and(|value| value.kind() == Type::Int)
    }
}

fn ambiguous(name: &str, span: Span) -> Diagnostic {
    let as_number = format!("({name})");
    let as_name = format!("`{name}`");
    let message = format!("{as_name} could be the name of a state, or the integer in scope");
    let help = format!(
        "write {as_number} for the state with that number, \
         or {as_name} with the backticks for the state of that name"
    );
    Diagnostic::new(Code::AmbiguousState, span, message)
        .help(help)
        .fix(format!("Use the number: {as_number}"), span, as_number)
        .fix(format!("Use the name: {as_name}"), span, as_name)
}
