//! Calls of templates and functions: their arguments are counted and typed here.

use itertools::Itertools;

use crate::check::functions::{FUNCTIONS, Function, Signature, Takes, Type};
use crate::check::ir::Template;
use crate::diagnostics::{Code, Diagnostic, Span, count};
use crate::eval::interpreter::{Context, Interpreter};
use crate::eval::stop::labelled;
use crate::eval::{Eval, Value};
use crate::limits;
use crate::syntax::ast::{Expr, ExprKind, ParameterKind, Target};

/// The steps of work that the call of a template counts as, apart from its body.
const CALL_STEPS: usize = 100;

impl Interpreter<'_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], span: Span) -> Eval<Value> {
        if let ExprKind::Name(_, Target::Builtin(function)) = callee.kind {
            let signature = &FUNCTIONS[function];
            let result = self.call_function(signature, arguments, span);
            return Value::or_later(result, signature.result);
        }
        match self.expr(callee)? {
            Value::Template(template) => {
                let result = self.call_template(&template, arguments, span);
                Value::or_later(result, Type::Automaton)
            }
            other => Err(other.mismatch(Type::Template, callee.span)),
        }
    }

    fn call_function(
        &mut self,
        signature: &Signature,
        arguments: &[Expr],
        span: Span,
    ) -> Eval<Value> {
        let wanted = signature.parameters.len();
        let given = arguments.len();
        let fits = given == wanted
            || (signature.is_variadic()
                && (given > 0 || signature.parameters[0].1 == Takes::Several(Type::Condition)));
        if !fits {
            let usage = signature.usage();
            return Err(wrong_count(signature.name, &usage, wanted, given, span).into());
        }

        let typed = arguments.iter().zip(signature.parameters.iter().cycle());
        let mut values = self.all(typed, |this, (argument, (_, takes))| {
            let value = this.expr(argument)?;
            match takes {
                Takes::Several(Type::Condition) => drop(this.conditions(&value, argument.span)?),
                Takes::One(Type::Condition) => drop(this.as_condition(&value, argument.span)?),
                Takes::Several(Type::Int | Type::State)
                    if matches!(
                        signature.function,
                        Function::Sum | Function::Min | Function::Max | Function::Never
                    ) && value.has_terms() => {}
                _ => check_argument(&value, *takes, argument.span)?,
            }
            Ok(value)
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
        check_count(template, arguments.len(), span)?;
        if self.context.len() > limits::TEMPLATE_DEPTH {
            let limit = limits::TEMPLATE_DEPTH;
            let message = format!("templates call each other more than {limit} deep");
            let error = Diagnostic::new(Code::TooLarge, span, message)
                .help("a template that calls itself needs an `if` that ends the calls");
            return Err(error.into());
        }
        self.spend(CALL_STEPS, span)?;

        let typed = arguments.iter().zip(&template.parameters);
        let frame = self.all(typed, |this, (argument, (parameter, kind))| {
            let value = this.expr(argument)?;
            let converted = match kind {
                ParameterKind::Condition if !matches!(value, Value::Bool(_)) => {
                    this.as_condition(&value, argument.span).map(Value::Term)
                }
                _ => convert_argument(&value, kind, argument.span),
            };
            labelled(converted, parameter.span, "for this parameter")
        })?;

        let context = Context {
            span,
            what: format!("this call of `{}`", template.name.text),
            is_call: true,
        };
        let name = self.text(span);
        let outer = std::mem::replace(&mut self.frame, frame);
        let result = self.inside(context, |this| {
            this.definition(&template.definition, &name, span)
        });
        self.frame = outer;
        result.map(Value::Automaton)
    }
}

fn wrong_count(name: &str, usage: &str, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let wanted = count(wanted, "argument");
    let message = format!("`{name}` takes {wanted}, but is given {given}");
    let help = format!("write `{usage}`; several events go into one list, as in `[a, b]`");
    Diagnostic::new(Code::TypeMismatch, span, message).help(help)
}

fn check_count(template: &Template, given: usize, span: Span) -> Eval<()> {
    let wanted = template.parameters.len();
    if given == wanted {
        return Ok(());
    }
    let name = &template.name.text;
    let mut parameters = template.parameters.iter().map(|(name, _)| &name.text);
    let usage = format!("{name}({})", parameters.join(", "));
    let error = wrong_count(name, &usage, wanted, given, span);
    Err(error.label(template.name.span, "declared here").into())
}

/// Whether a function can take the value.
fn check_argument(value: &Value, takes: Takes, span: Span) -> Eval<()> {
    let check = |one: &Value, kind: Type| {
        if one.kind() != kind || one.is_later() {
            return Err(one.mismatch(kind, span));
        }
        Ok(())
    };
    match takes {
        Takes::Several(Type::Automaton) => value.as_automata(span).map(drop),
        Takes::Several(kind) => value.each_leaf(&mut |leaf| check(leaf, kind)),
        Takes::One(Type::List) => value.as_list(span).map(drop),
        Takes::One(kind) => check(value, kind),
    }
}

/// The value as a template's body sees it.
fn convert_argument(value: &Value, kind: &ParameterKind, span: Span) -> Eval<Value> {
    match kind {
        ParameterKind::Events => {
            let events = value.as_events(span)?;
            Ok(Value::flat_list(events.into_iter().map(Value::Event)))
        }
        ParameterKind::Condition => Ok(Value::Bool(value.as_bool(span)?)),
        ParameterKind::Int => Ok(Value::Int(value.as_int(span)?.clone())),
        ParameterKind::Automaton => Ok(Value::Automaton(value.as_automaton(span)?)),
        ParameterKind::List => Value::list(value.as_list(span)?.into_owned(), span),
    }
}
