//! The lines of a body that have variables or conditions.

use itertools::Itertools;

use super::builder::{Builder, Effect};
use crate::automata::StateId;
use crate::check::Scope;
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, tick};
use crate::eval::expressions::{Expectation, datum, variable_named};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::both;
use crate::eval::unknown::unknown_member;
use crate::eval::{Eval, Stop, Value};
use crate::extended::{Datum, Kind, Need, Rule, Slot, Update, Variable};
use crate::limits;
use crate::span::Span;
use crate::syntax::ast::{self, Expr};
use crate::syntax::quote;

impl Interpreter<'_> {
    /// A variable of the automaton whose body is being evaluated.
    pub fn own_variable(&self, name: &str, span: Span) -> Eval<Value> {
        let body = self.bodies.last().ok_or(Stop::Reported)?;
        if body.has_failed {
            return variable_named(body.slots(), name).ok_or(Stop::Reported);
        }
        variable_named(body.slots(), name).ok_or_else(|| {
            let message = format!("there is no variable {} here", tick(&quote(name)));
            unknown_member(
                Code::UnknownName,
                span,
                message,
                name,
                body.slots().filter_map(Slot::variable_name),
            )
            .into()
        })
    }

    pub(super) fn declare_variable(&mut self, line: &ast::Variable) -> Eval<()> {
        let declared = self.variables(line);
        let body = self.bodies.last_mut().ok_or(Stop::Reported)?;
        body.has_failed |= declared.is_err();
        for variable in declared? {
            let name = variable.slot.variable_name();
            if let Some(first) = body
                .variables
                .iter()
                .find(|one| one.slot.variable_name() == name)
            {
                let span = line.name.name.span;
                return Err(Scope::duplicate(
                    name.unwrap_or_default(),
                    span,
                    first.span.unwrap_or(span),
                )
                .into());
            }
            body.variables.push(variable);
        }
        Ok(())
    }

    fn variables(&mut self, line: &ast::Variable) -> Eval<Vec<Variable>> {
        let name = &line.name.name;
        let names = match &line.name.indices {
            Some(indices) => self.keys(indices)?.names(&name.text),
            None => vec![name.text.clone()],
        };
        let values = self.data(&line.values)?;
        check_values(&values, line.values.span)?;
        self.spend(names.len() * (names.len() + values.len()), name.span)?;
        let Some(first) = &line.first else {
            let error = Diagnostic::new(
                Code::MissingInitial,
                name.span,
                format!("{} has no first value", tick(&name.text)),
            );
            return Err(error
                .help(format!(
                    "add `= {}`, or a list if it may start with any of several",
                    values[0]
                ))
                .into());
        };
        let firsts = self.data(first)?;
        let mut variables = Vec::new();
        for own_name in names {
            let slot = Slot::variable(&own_name, values.iter().cloned());
            let impossible = |what: String| {
                Diagnostic::new(
                    Code::InvalidValue,
                    first.span,
                    format!("{} cannot start with {what}", tick(&name.text)),
                )
                .label(line.values.span, "its values")
                .help("start with one of its values, or give it more")
            };
            let state_of = |value: &Datum| {
                slot.state_of(value)
                    .ok_or_else(|| Stop::from(impossible(value.to_string())))
            };
            let initial: Vec<StateId> = firsts.iter().unique().map(state_of).try_collect()?;
            if initial.is_empty() {
                return Err(impossible("no value at all".into()).into());
            }
            variables.push(Variable {
                slot,
                initial,
                span: Some(name.span),
            });
        }
        Ok(variables)
    }

    fn data(&mut self, expr: &Expr) -> Eval<Vec<Datum>> {
        let leaves = self
            .expr(expr)?
            .leaves(Type::Any, expr.span, |leaf| Some(leaf.clone()))?;
        leaves.iter().map(|leaf| datum(leaf, expr.span)).collect()
    }

    /// The place of an edge's guard and assignments among the builder's effects, if it has any.
    pub(super) fn effect(&mut self, edge: &ast::Edge, builder: &mut Builder) -> Eval<Option<u32>> {
        if edge.guard.is_none() && edge.updates.is_empty() {
            return Ok(None);
        }
        let guard = edge
            .guard
            .as_ref()
            .map(|guard| self.rule(guard))
            .transpose();
        let guard = self.reported(guard);
        let updates = self.all(&edge.updates, Self::update)?;
        if let Some(again) = updates.iter().enumerate().position(|(at, one)| {
            updates[..at]
                .iter()
                .any(|other| other.variable == one.variable)
        }) {
            let error = Diagnostic::new(
                Code::DuplicateName,
                edge.updates[again].variable.span,
                "this edge assigns the variable twice",
            );
            return Err(error
                .note("all assignments of an edge happen at once")
                .help("keep one of them")
                .into());
        }
        builder.effects.push(Effect {
            guard: guard?.map(|rule| rule.condition),
            updates,
        });
        Ok(Some(builder.effects.len() as u32 - 1))
    }

    fn update(&mut self, update: &ast::Update) -> Eval<Update> {
        let (target, value) = self.pair(&update.variable, &update.value)?;
        let spans = [update.variable.span, update.value.span];
        let sides = [
            self.as_term(&target, spans[0])?,
            self.as_term(&value, spans[1])?,
        ];
        let is_own = |slot: &Slot| {
            self.bodies
                .last()
                .is_some_and(|body| body.slots().contains(slot))
        };
        let variable = match sides[0].kind() {
            Kind::Value(slot) if is_own(slot) => slot.clone(),
            Kind::Value(_) | Kind::Promised(_) => {
                let error = Diagnostic::new(
                    Code::InvalidValue,
                    spans[0],
                    "an automaton assigns only its own variables",
                )
                .here("this belongs to another");
                return Err(error
                    .help(
                        "give the variable's automaton an edge on the same event, which assigns it",
                    )
                    .into());
            }
            _ => {
                return Err(Diagnostic::new(
                    Code::TypeMismatch,
                    spans[0],
                    "only a variable can be assigned",
                )
                .help("declare one with `var`")
                .into());
            }
        };
        let value = sides[1].clone();
        self.expect(Expectation::Alike {
            sides,
            spans,
            is_exact: true,
        })?;
        Ok(Update { variable, value })
    }

    /// A constant is taken to be meant, since it may come from a parameter.
    fn rule(&mut self, expr: &Expr) -> Eval<Rule> {
        let value = self.expr(expr)?;
        let condition = self.as_condition(&value, expr.span)?;
        if value.is_term() {
            self.expect(Expectation::Possible {
                guard: condition.clone(),
                span: expr.span,
            })?;
        }
        Ok(Rule {
            condition,
            span: Some(expr.span),
        })
    }

    pub(super) fn needs(
        &mut self,
        events: &[Expr],
        condition: &Expr,
        builder: &mut Builder,
    ) -> Eval<()> {
        builder.has_rules = true;
        let events = self.events(events);
        let (events, rule) = both(events, self.rule(condition))?;
        builder
            .rules
            .needs
            .extend(events.iter().map(|mention| Need {
                event: mention.event,
                rule: rule.clone(),
            }));
        Ok(())
    }

    pub(super) fn state_rule(
        &mut self,
        kind: ast::Rule,
        condition: &Expr,
        builder: &mut Builder,
    ) -> Eval<()> {
        builder.has_rules = true;
        let rules = &mut builder.rules;
        let list = match kind {
            ast::Rule::Always => &mut rules.always,
            ast::Rule::Initial => &mut rules.initial,
            ast::Rule::Marked => &mut rules.marked,
            ast::Rule::Accept => &mut rules.accept,
        };
        list.push(self.rule(condition)?);
        Ok(())
    }
}

fn check_values(values: &[Datum], span: Span) -> Eval<()> {
    let error = if values.is_empty() {
        Diagnostic::new(
            Code::InvalidValue,
            span,
            "a variable needs at least one value",
        )
        .help("check the bounds")
    } else if values.len() > limits::VALUES {
        Diagnostic::new(
            Code::TooLarge,
            span,
            format!("a variable has at most {} values", limits::VALUES),
        )
        .help("count in coarser steps, or split it into several variables")
    } else if !values.iter().map(Datum::kind).all_equal() {
        Diagnostic::new(
            Code::TypeMismatch,
            span,
            "the values of a variable are of one type",
        )
        .help("give only integers, only truth values or only strings")
    } else {
        return Ok(());
    };
    Err(error.into())
}
