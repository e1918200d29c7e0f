//! Constants, events and components.

use super::interpreter::{Context, Interpreter};
use super::session::ReplacedMember;
use super::value::{Family, Member};
use super::{Eval, Machine, Stop, Value};
use crate::automata::Event;
use crate::check::Scope;
use crate::check::functions::Type;
use crate::check::ir::{Declared, Shape};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::syntax::ast::{Binders, DefId, Expr, Role};
use crate::syntax::split_indexed;
use itertools::Itertools;
use std::sync::Arc;

impl Interpreter<'_> {
    pub fn define(&mut self, declared: &Declared, value: Eval<Value>) -> Eval<()> {
        self.session.state.set(
            declared.def,
            value.as_ref().map_or(Value::Failed, Value::clone),
        );
        value.map(drop)
    }

    /// Like `define`, for something that may have to wait for the real run.
    pub fn define_later(
        &mut self,
        declared: &Declared,
        kind: Type,
        value: Eval<Value>,
    ) -> Eval<()> {
        self.define(
            declared,
            if matches!(value, Err(Stop::Later)) {
                Ok(Value::Later(kind))
            } else {
                value
            },
        )
    }

    pub fn bind(&mut self, declared: &Declared, value: &Expr, is_const: bool) -> Eval<()> {
        let value = match self.expr(value) {
            Ok(default) if is_const => self.overridden(declared, default),
            Ok(Value::Machine(machine)) if machine.name.is_none() => Ok(Value::machine(
                machine.named(&declared.name.text, declared.name.span, None),
            )),
            other => other,
        };
        self.define(declared, value)
    }

    /// The value of a constant, which the command line may have set.
    fn overridden(&mut self, declared: &Declared, default: Value) -> Eval<Value> {
        let Some(given) = self
            .session
            .overrides
            .iter_mut()
            .rfind(|given| given.name == declared.name.text)
        else {
            return Ok(default);
        };
        given.is_used = true;
        let (expr, span) = (given.value.clone(), given.span);
        let value = match (expr, default.kind()) {
            (Some(expr), kind)
                if kind != Type::Text
                    || matches!(expr.kind, crate::syntax::ast::ExprKind::Text(_)) =>
            {
                self.expr(&expr)?
            }
            _ => Value::Text(self.session.sources.text(span).into()),
        };
        match value.mismatch(default.kind(), span) {
            Stop::Error(error) if value.kind() != default.kind() && default.kind() != Type::Any => {
                Err(error.label(declared.name.span, "for this constant").into())
            }
            _ => Ok(value),
        }
    }

    pub fn declare_events(
        &mut self,
        controllable: bool,
        events: &[(Declared, Option<Vec<Expr>>)],
    ) -> Eval<()> {
        let declare = |this: &mut Self, (declared, indices): &(Declared, Option<Vec<Expr>>)| {
            let name = &declared.name;
            let names = match indices.as_ref().map(|indices| this.keys(indices)) {
                None => vec![name.text.clone()],
                Some(Ok(keys)) => keys
                    .keys
                    .iter()
                    .map(|key| format!("{}[{key}]", name.text))
                    .collect(),
                Some(Err(Stop::Later)) => {
                    let error = Diagnostic::new(
                        Code::InvalidValue,
                        name.span,
                        "events cannot depend on the result of a computation",
                    );
                    return this.define(
                        declared,
                        Err(error.help("declare them with constants").into()),
                    );
                }
                Some(Err(stop)) => return this.define(declared, Err(stop)),
            };
            this.family(declared.def);
            this.all(&names, |this, event| {
                this.declare_event(declared.def, event, Some(controllable), true, name.span)
                    .map(drop)
            })
            .map(drop)
        };
        self.all(events, declare).map(drop)
    }

    /// The family of a declaration, which is made on first use. `None` after a mistake in it.
    fn family(&mut self, def: DefId) -> Option<&mut Family> {
        let state = &mut self.session.state;
        if !state.has_value(def) {
            let declaration = state.scope.def(def);
            state.set(
                def,
                Value::Family(Arc::new(Family::new(&declaration.name, declaration.span))),
            );
        }
        if let Value::Family(family) = state.value_mut(def)? {
            Some(Arc::make_mut(family))
        } else {
            None
        }
    }

    /// Declares an event, or checks it against its earlier declaration in another file. One of unstated kind is
    /// uncontrollable unless it is known. In the REPL, one that `is_written` with the other kind is a new event.
    pub fn declare_event(
        &mut self,
        def: DefId,
        name: &str,
        controllable: Option<bool>,
        is_written: bool,
        span: Span,
    ) -> Eval<Event> {
        let (state, may_change) = (
            &mut self.session.state,
            self.session.settings.is_interactive && is_written,
        );
        let known = state
            .events
            .find(name)
            .map(|event| (event, state.event_spans[event.index()]));
        let event = match known {
            Some((event, first))
                if controllable.is_some_and(|kind| kind != event.is_controllable())
                    && !(may_change && first.file != span.file) =>
            {
                let error = Diagnostic::new(
                    Code::ControllabilityConflict,
                    span,
                    format!(
                        "{} is both controllable and uncontrollable",
                        self.words().event(event)
                    ),
                );
                let error = error.here(format!(
                    "declared {} here",
                    Event::new(0, !event.is_controllable()).kind()
                ));
                return Err(error
                    .label(first, format!("declared {} here", event.kind()))
                    .help("an event has one kind: decide whether a supervisor can prevent it")
                    .into());
            }
            Some((_, first)) if first.file == span.file => {
                return Err(Scope::duplicate(name, span, first).into());
            }
            Some((event, _)) if controllable.is_none_or(|kind| kind == event.is_controllable()) => {
                event
            }
            _ => {
                state.event_spans.push(span);
                state.events.add(name, controllable.unwrap_or(false))
            }
        };
        let (key, item) = (split_indexed(name).map_or("", |(_, key)| key), self.item);
        if let Some(family) = self.family(def) {
            let member = family.members.entry(key.into()).or_insert(Member {
                value: Value::Event(event),
                span,
                item,
            });
            if !matches!(member.value, Value::Event(old) if old == event) {
                *member = Member {
                    value: Value::Event(event),
                    span,
                    item,
                };
            }
        }
        Ok(event)
    }

    pub fn declare_component(
        &mut self,
        declared: &Declared,
        role: Role,
        binders: Option<&Binders>,
        shape: &Shape,
    ) -> Eval<()> {
        let Some(binders) = binders else {
            return self.instance(declared, &declared.name.text, role, shape);
        };
        if let Value::Later(_) = self.session.state.value(declared.def) {
            self.session.state.forget(declared.def);
        }
        self.family(declared.def);
        let result = self.each(binders, &mut |this| {
            let keys: Vec<String> = this
                .frame
                .iter()
                .map(|index| this.key(index, declared.name.span))
                .try_collect()?;
            this.spend(20, declared.name.span)?;
            this.instance(
                declared,
                &format!("{}[{}]", declared.name.text, keys.join(",")),
                role,
                shape,
            )
        });
        result.or_else(|stop| self.define_later(declared, Type::List, Err(stop)))
    }

    fn instance(&mut self, declared: &Declared, name: &str, role: Role, shape: &Shape) -> Eval<()> {
        let span = declared.name.span;
        let machine = self.inside(
            Context {
                span,
                what: tick(name),
                is_call: false,
            },
            |this| {
                let machine = match shape {
                    Shape::Defined(definition) => this.definition(definition, name, span)?,
                    Shape::Buffer(clauses) => {
                        Arc::new(Machine::anonymous(name, span, this.buffer(clauses, role)?))
                    }
                };
                let machine = machine.named(name, span, Some(role));
                if role == Role::Plant {
                    super::lints::refuse_rabin(&machine.factors, "a plant", span)?;
                }
                Ok(machine)
            },
        );
        let (value, result) = match machine {
            Ok(machine) => (Value::machine(machine), Ok(())),
            Err(Stop::Later) => (Value::Later(Type::Automaton), Ok(())),
            Err(stop) => (Value::Failed, Err(stop)),
        };
        self.add_member(declared.def, name, value, span).and(result)
    }

    /// Adds a component to its family; the real run replaces what the dry one left open.
    pub fn add_member(&mut self, def: DefId, name: &str, value: Value, span: Span) -> Eval<()> {
        let (key, item) = (split_indexed(name).map_or("", |(_, key)| key), self.item);
        let Some(family) = self.family(def) else {
            return Ok(());
        };
        let old = family
            .members
            .insert(key.into(), Member { value, span, item });
        match old {
            Some(old)
                if self.is_dry
                    && self.session.state.scope.may_redefine
                    && old.span.file != span.file =>
            {
                let seen_from = DefId(self.session.state.scope.len() as u32);
                self.session.state.replaced_members.push(ReplacedMember {
                    family: def,
                    span,
                    seen_from,
                });
                Ok(())
            }
            Some(old) if self.is_dry => Err(Scope::duplicate(name, span, old.span).into()),
            _ => Ok(()),
        }
    }
}
