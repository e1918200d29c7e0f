//! Calls of templates and functions: their arguments are counted and typed here.

use super::interpreter::{Context, Interpreter};
use super::{Eval, Machine, Stop, Value};
use crate::check::functions::{FUNCTIONS, Signature, Takes, Type};
use crate::check::ir::Template;
use crate::diagnostics::{Code, Diagnostic, Span, count};
use crate::limits;
use crate::syntax::ast::{Definition, Expr, ExprKind, ParameterKind, Target};
use itertools::Itertools;
use std::sync::Arc;

fn wrong_count(name: &str, usage: &str, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let message = format!(
        "`{name}` takes {}, but is given {given}",
        count(wanted, "argument")
    );
    Diagnostic::new(Code::TypeMismatch, span, message).help(format!(
        "write `{usage}`; several events go into one list, as in `[a, b]`"
    ))
}

fn check(value: &Value, takes: Takes, span: Span) -> Eval<()> {
    let is = |kind: Type| {
        move |leaf: &Value| (leaf.kind() == kind && !matches!(leaf, Value::Later(_))).then_some(())
    };
    match takes {
        Takes::Several(Type::Automaton) => value.as_machines(span).map(drop),
        Takes::Several(kind) => value.leaves(kind, span, is(kind)).map(drop),
        Takes::One(Type::List) => value.as_list(span).map(drop),
        Takes::One(kind) => is(kind)(value).ok_or_else(|| value.mismatch(kind, span)),
    }
}

/// Gives a result that is not known yet its type.
fn typed(result: Eval<Value>, kind: Type) -> Eval<Value> {
    if matches!(result, Err(Stop::Later)) {
        Ok(Value::Later(kind))
    } else {
        result
    }
}

impl Interpreter<'_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], span: Span) -> Eval<Value> {
        if let ExprKind::Name(_, Target::Builtin(function)) = callee.kind {
            let signature = &FUNCTIONS[function];
            return typed(
                self.call_function(signature, arguments, span),
                signature.result,
            );
        }
        match self.expr(callee)? {
            Value::Template(template) => typed(
                self.call_template(&template, arguments, span),
                Type::Automaton,
            ),
            other => Err(other.mismatch(Type::Template, callee.span)),
        }
    }

    fn call_function(
        &mut self,
        signature: &Signature,
        arguments: &[Expr],
        span: Span,
    ) -> Eval<Value> {
        if arguments.len() != signature.parameters.len()
            && (!signature.is_variadic() || arguments.is_empty())
        {
            return Err(wrong_count(
                signature.name,
                &signature.usage(),
                signature.parameters.len(),
                arguments.len(),
                span,
            )
            .into());
        }
        let typed = arguments.iter().zip(signature.parameters.iter().cycle());
        let mut values = self.all(typed, |this, (argument, (_, takes))| {
            let value = this.expr(argument)?;
            check(&value, *takes, argument.span).map(|()| value)
        })?;
        if signature.is_variadic() {
            values = vec![Value::list(values, span)?];
        }
        self.function(signature.function, &values, span)
    }

    fn call_template(
        &mut self,
        template: &Template,
        arguments: &[Expr],
        span: Span,
    ) -> Eval<Value> {
        let name = &template.name.text;
        if arguments.len() != template.parameters.len() {
            let usage = format!(
                "{name}({})",
                template
                    .parameters
                    .iter()
                    .map(|(name, _)| &name.text)
                    .join(", ")
            );
            return Err(wrong_count(
                name,
                &usage,
                template.parameters.len(),
                arguments.len(),
                span,
            )
            .label(template.name.span, "declared here")
            .into());
        }
        if self.context.len() > limits::TEMPLATE_DEPTH {
            let error = Diagnostic::new(
                Code::TooLarge,
                span,
                format!(
                    "templates call each other more than {} deep",
                    limits::TEMPLATE_DEPTH
                ),
            );
            return Err(error
                .help("a template that calls itself needs an `if` that ends the calls")
                .into());
        }
        self.spend(100, span)?;
        let frame = self.all(
            arguments.iter().zip(&template.parameters),
            |this, (argument, (parameter, kind))| {
                let (value, at) = (this.expr(argument)?, argument.span);
                let converted = match kind {
                    ParameterKind::Events => value
                        .as_events(at)
                        .map(|events| Value::flat_list(events.into_iter().map(Value::Event))),
                    ParameterKind::Int => value.as_int(at).map(|_| value.clone()),
                    ParameterKind::Automaton => value.as_machine(at).map(Value::Machine),
                    ParameterKind::List => value
                        .as_list(at)
                        .and_then(|elements| Value::list(elements.into_owned(), at)),
                };
                converted.map_err(|stop| match stop {
                    Stop::Error(error) => error.label(parameter.span, "for this parameter").into(),
                    other => other,
                })
            },
        )?;
        let outer = std::mem::replace(&mut self.frame, frame);
        let (context, text) = (
            Context {
                span,
                what: format!("this call of `{name}`"),
                is_call: true,
            },
            self.text(span),
        );
        let result = self.inside(context, |this| {
            this.definition(&template.definition, &text, span)
        });
        self.frame = outer;
        result.map(Value::Machine)
    }

    /// The automaton of a body or an expression. `name` and `span` say whose it is.
    pub fn definition(
        &mut self,
        definition: &Definition,
        name: &str,
        span: Span,
    ) -> Eval<Arc<Machine>> {
        match definition {
            Definition::Body(lines) => Ok(Arc::new(Machine::anonymous(
                name,
                span,
                self.body(lines, name, span)?,
            ))),
            Definition::Value(value) => self.expr(value)?.as_machine(value.span),
        }
    }
}
