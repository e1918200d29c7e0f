//! Names, indexing and members.

use super::interpreter::Interpreter;
use super::value::{Family, Module, too_long};
use super::{Eval, Factor, Localization, Machine, Stop, Supervisor, Value};
use crate::check::functions::{FUNCTIONS, Type};
use crate::diagnostics::{Code, Diagnostic, Span, count, enumerate, tick};
use crate::limits;
use crate::localization::Stage;
use crate::syntax::ast::{DefId, Expr, ExprKind, Name, Role, Target};
use crate::syntax::{quote_state, split_indexed};
use itertools::Itertools;
use num_traits::ToPrimitive;
use std::sync::Arc;

/// The printed indices that some index expressions stand for, such as `1,2`.
pub struct Keys {
    pub keys: Vec<String>,
    /// Whether no index was a range or a list.
    pub is_single: bool,
}

/// A family with a bare member stands for that member.
pub fn bare(value: Value) -> Value {
    match &value {
        Value::Family(family) if let Some(member) = family.members.get("") => member.value.clone(),
        _ => value,
    }
}

impl Interpreter<'_> {
    /// The value of a declaration as the current item may see it.
    fn global(&self, def: DefId) -> Value {
        match self.session.state.value(def) {
            Value::Family(family)
                if family
                    .members
                    .last()
                    .is_some_and(|(_, member)| member.item > self.item) =>
            {
                let mut earlier = Family::clone(family);
                earlier.members.retain(|_, member| member.item <= self.item);
                Value::Family(Arc::new(earlier))
            }
            value => value.clone(),
        }
    }

    pub fn name(&mut self, name: &Name, target: Target) -> Eval<Value> {
        match target {
            Target::Unknown => Err(Stop::Reported),
            Target::Local(place) => self.frame.get(place).cloned().ok_or(Stop::Reported),
            Target::Global(def) => Ok(bare(self.global(def))),
            Target::MemberOf(def) => match (self.global(def), split_indexed(&name.text)) {
                (Value::Family(family), Some((_, key))) => lookup(&family, key, name.span),
                (other, _) => Err(other.mismatch(Type::List, name.span)),
            },
            Target::Builtin(function) => {
                let error = Diagnostic::new(
                    Code::TypeMismatch,
                    name.span,
                    format!("`{}` is a function, not a value", name.text),
                );
                Err(error
                    .help(format!("call it: `{}`", FUNCTIONS[function].usage()))
                    .into())
            }
        }
    }

    /// An index as it is printed in a name.
    pub fn key(&self, index: &Value, span: Span) -> Eval<String> {
        match index {
            Value::Int(_)
            | Value::Event(_)
            | Value::Text(_)
            | Value::Machine(_)
            | Value::Bool(_)
            | Value::State(..) => Ok(crate::syntax::normalize(&self.words().value(index))),
            _ => Err(index.mismatch(Type::Int, span)),
        }
    }

    pub fn keys(&mut self, indices: &[Expr]) -> Eval<Keys> {
        let mut result = Keys {
            keys: vec![String::new()],
            is_single: true,
        };
        for (place, (value, index)) in self.exprs(indices)?.iter().zip(indices).enumerate() {
            let mut choices = Vec::new();
            value.each_leaf(&mut |leaf| self.key(leaf, index.span).map(|key| choices.push(key)))?;
            if result.keys.len().saturating_mul(choices.len()) > limits::LIST_LENGTH {
                return Err(too_long(index.span, "this family"));
            }
            result.is_single &= value.kind() != Type::List;
            result.keys = match place {
                0 => choices,
                _ => itertools::iproduct!(&result.keys, &choices)
                    .map(|(key, choice)| format!("{key},{choice}"))
                    .collect(),
            };
            self.spend(result.keys.len() / 2, index.span)?;
        }
        Ok(result)
    }

    pub fn index(&mut self, base: &Expr, indices: &[Expr], span: Span) -> Eval<Value> {
        let value = match &base.kind {
            ExprKind::Name(_, Target::Global(def)) => match self.global(*def) {
                Value::Family(family) if family.members.len() == 1 => bare(Value::Family(family)),
                value => value,
            },
            ExprKind::Member(owner, name) => {
                let owner = self.expr(owner)?;
                match self.own_member(&owner, &name.text, name.span)? {
                    Some(member) => member,
                    None => {
                        let keys = self.keys(indices)?;
                        return self.select(keys, span, |this, key| {
                            this.member(
                                &owner,
                                &format!("{}[{key}]", name.text),
                                name.span.to(span),
                            )
                        });
                    }
                }
            }
            _ => self.expr(base)?,
        };
        if let Value::Family(family) = &value {
            let keys = self.keys(indices)?;
            return self.select(keys, span, |_, key| lookup(family, key, span));
        }
        let values = self.exprs(indices)?;
        let indices: Vec<(&Value, Span)> = values
            .iter()
            .zip(indices.iter().map(|index| index.span))
            .collect();
        self.descend(value, base.span, &indices)
    }

    /// Where an index is a list, the later ones apply to each element that it picks.
    fn descend(
        &mut self,
        mut value: Value,
        list_span: Span,
        indices: &[(&Value, Span)],
    ) -> Eval<Value> {
        for (at, &(index, span)) in indices.iter().enumerate() {
            if let Some(several) = index.elements() {
                value.as_list(list_span)?;
                self.spend(several.len() * indices.len(), span)?;
                let pick = |one| {
                    self.descend(
                        value.clone(),
                        list_span,
                        &[&[(one, span)], &indices[at + 1..]].concat(),
                    )
                };
                return Value::list(
                    stacker::maybe_grow(1 << 16, 1 << 20, || {
                        several.iter().map(pick).try_collect()
                    })?,
                    span,
                );
            }
            value = self.element(&value, list_span, index, span)?;
        }
        Ok(value)
    }

    fn select(
        &mut self,
        keys: Keys,
        span: Span,
        mut find: impl FnMut(&mut Self, &str) -> Eval<Value>,
    ) -> Eval<Value> {
        let mut found = keys
            .keys
            .iter()
            .map(|key| find(self, key))
            .collect::<Eval<Vec<Value>>>()?;
        found
            .pop_if(|_| keys.is_single)
            .map_or_else(|| Value::list(found, span), Ok)
    }

    /// Lists count from 1. A list of controllers is also indexed by an event that one controls, or by its agent.
    fn element(&mut self, list: &Value, list_span: Span, index: &Value, span: Span) -> Eval<Value> {
        let elements = list.as_list(list_span)?;
        let is_controller = |element: &Value| matches!(element, Value::Machine(machine) if !machine.controls.is_empty());
        if matches!(index, Value::Event(_) | Value::Machine(_))
            && elements.iter().all(is_controller)
        {
            let is_wanted = |element: &&Value| match (element, index) {
                (Value::Machine(controller), Value::Event(event)) => {
                    controller.controls.contains(event)
                }
                (Value::Machine(controller), Value::Machine(agent)) => {
                    let is_own = |event| {
                        agent
                            .factors
                            .iter()
                            .any(|factor| factor.alphabet().contains(event))
                    };
                    agent.name.is_some()
                        && agent.name == controller.agent
                        && controller.controls.iter().all(is_own)
                }
                _ => false,
            };
            return match &elements
                .iter()
                .filter(is_wanted)
                .cloned()
                .collect::<Vec<_>>()[..]
            {
                [] => {
                    let error = Diagnostic::new(
                        Code::IndexOutOfRange,
                        span,
                        format!(
                            "there is no controller for `{}` here",
                            self.words().value(index)
                        ),
                    );
                    Err(error.help("a stage has a controller for each controllable event of the plant; `inside` only with a `minimum`").into())
                }
                [only] => Ok(only.clone()),
                several => Ok(Value::flat_list(several.to_vec())),
            };
        }
        let number = index.as_int(span)?;
        number
            .to_usize()
            .and_then(|place| elements.get(place.checked_sub(1)?))
            .cloned()
            .ok_or_else(|| {
                let message = format!(
                    "index {number} is out of range for a list of {}",
                    count(elements.len(), "element")
                );
                Diagnostic::new(Code::IndexOutOfRange, span, message)
                    .help("lists are counted from 1")
                    .into()
            })
    }

    /// The members of supervisors, localizations and imported files, which go before the names of states.
    fn own_member(&mut self, owner: &Value, name: &str, span: Span) -> Eval<Option<Value>> {
        let stage = Stage::ALL.into_iter().find(|stage| stage.name() == name);
        let unknown = |what: &str, known: &[&str]| {
            Err(Self::unknown_member(
                Code::UnknownName,
                span,
                format!("{what} has no member `{name}`"),
                name,
                known.iter().copied(),
            )
            .into())
        };
        match owner {
            Value::Supervisor(supervisor) if Supervisor::MEMBERS.contains(&name) => {
                supervisor_member(supervisor, name, span).map(Some)
            }
            Value::Later(Type::Supervisor) if Supervisor::MEMBERS.contains(&name) => {
                Ok(Some(Value::Later(Type::Automaton)))
            }
            Value::Supervisor(_) | Value::Later(Type::Supervisor)
                if !name.starts_with('(') && name.parse::<u64>().is_err() =>
            {
                unknown("a supervisor", &Supervisor::MEMBERS)
            }
            Value::Localization(localization) if let Some(stage) = stage => {
                Ok(Some(stage_list(localization, stage)))
            }
            Value::Later(Type::Localization) if stage.is_some() => {
                Ok(Some(Value::Later(Type::List)))
            }
            Value::Localization(_) | Value::Later(Type::Localization) => {
                unknown("a localization", &Stage::ALL.map(Stage::name))
            }
            Value::Module(module) => Ok(module_member(module, name)),
            _ => Ok(None),
        }
    }

    /// A member, or a state; of a list, that of each element.
    pub fn member(&mut self, owner: &Value, name: &str, span: Span) -> Eval<Value> {
        if let Some(member) = self.own_member(owner, name, span)? {
            return Ok(bare(member));
        }
        match owner {
            Value::Module(module) => match (
                split_indexed(name).and_then(|(base, key)| Some((module.members.get(base)?, key))),
                &module.machines[..],
            ) {
                (Some((Value::Family(family), key)), _) => lookup(family, key, span),
                (_, [only])
                    if only
                        .at_hand()
                        .is_some_and(|part| part.find_state(name).is_some()) =>
                {
                    self.state(only, name, span)
                }
                _ => {
                    let known = module
                        .members
                        .keys()
                        .map(String::as_str)
                        .chain(["plants", "specs"]);
                    Err(Self::unknown_member(
                        Code::UnknownName,
                        span,
                        format!("`{}` has no automaton `{name}`", module.name),
                        name,
                        known,
                    )
                    .into())
                }
            },
            Value::List(_) | Value::Family(_) => Value::list(
                owner
                    .as_list(span)?
                    .iter()
                    .map(|element| self.member(element, name, span))
                    .try_collect()?,
                span,
            ),
            Value::Later(Type::Automaton | Type::Supervisor) => Ok(Value::Later(Type::State)),
            _ => self.state(&*owner.as_machine(span)?, name, span),
        }
    }

    fn state(&mut self, machine: &Machine, name: &str, span: Span) -> Eval<Value> {
        if machine.at_hand().is_none() {
            self.defer()?;
        }
        let part = self.engines(span).list(machine)?;
        let declared = machine.factors.first().map(|factor| factor.span);
        let Some(state) = part.find_state(name) else {
            let names: Vec<_> = part
                .graph
                .states()
                .take(10_000)
                .map(|state| part.state_name(state))
                .collect();
            let message = format!(
                "{} has no state {}",
                tick(&machine.title()),
                tick(&quote_state(name))
            );
            return Err(Self::unknown_member(
                Code::UnknownState,
                span,
                message,
                name,
                names.iter().map(|name| &**name),
            )
            .label(declared, "declared here")
            .into());
        };
        Ok(Value::State(
            Arc::new(Factor::new(
                &machine.title(),
                declared.unwrap_or(span),
                part,
            )),
            state,
        ))
    }
}

fn lookup(family: &Family, key: &str, span: Span) -> Eval<Value> {
    if let Some(member) = family.members.get(key) {
        return Ok(member.value.clone());
    }
    let names: Vec<String> = family
        .members
        .keys()
        .take(1000)
        .map(|key| family.member_name(key))
        .collect();
    let error = Diagnostic::new(
        Code::IndexOutOfRange,
        span,
        format!("there is no `{}`", family.member_name(key)),
    );
    let has = if names.is_empty() {
        "is empty".into()
    } else {
        format!("has {}", enumerate(&names, "and"))
    };
    Err(error
        .here("out of range")
        .label(family.span, format!("`{}` {has}", family.name))
        .help("change the index, or widen the declaration")
        .into())
}

fn supervisor_member(supervisor: &Supervisor, name: &str, span: Span) -> Eval<Value> {
    supervisor.member(name).map(Value::Machine).ok_or_else(|| {
        let error = Diagnostic::new(
            Code::UnknownName,
            span,
            format!(
                "`{}` has no member `{name}`: its problem is the finite one",
                supervisor.name
            ),
        );
        error
            .label(supervisor.span, "no `liveness` or `minimum` clause")
            .help(format!("the supervisor is `{}.safety`", supervisor.name))
            .into()
    })
}

fn stage_list(localization: &Localization, stage: Stage) -> Value {
    let own = localization
        .controllers
        .iter()
        .filter(|controller| controller.stage == stage);
    Value::flat_list(own.map(|controller| Value::Machine(controller.machine.clone())))
}

fn module_member(module: &Module, name: &str) -> Option<Value> {
    let role = [("plants", Role::Plant), ("specs", Role::Spec)]
        .into_iter()
        .find(|(word, _)| *word == name);
    let with_role = |(_, role)| {
        Value::flat_list(
            module
                .machines
                .iter()
                .filter(|machine| machine.role() == Some(role))
                .cloned()
                .map(Value::Machine),
        )
    };
    role.map(with_role)
        .or_else(|| module.members.get(name).cloned())
}
