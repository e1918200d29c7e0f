//! `base[indices]`, of families and of lists.

use itertools::iproduct;
use num_traits::ToPrimitive;

use super::names::family_member;
use super::operators::Spanned;
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span, count};
use crate::eval::interpreter::Interpreter;
use crate::eval::values::too_long;
use crate::eval::{Eval, Value, stack};
use crate::model::{Composition, Controller};
use crate::syntax::ast::{Expr, ExprKind, Name, Target};
use crate::{limits, syntax};

/// How many keys count as one step of work.
const KEYS_PER_STEP: usize = 2;

/// The printed indices that some index expressions stand for, such as `1,2`.
pub struct Keys {
    pub keys: Vec<String>,
    /// Whether no index was a range or a list.
    pub is_single: bool,
}

impl Keys {
    /// Such as `base[1,2]`, for each key.
    pub fn names(&self, base: &str) -> Vec<String> {
        let name = |key| format!("{base}[{key}]");
        self.keys.iter().map(name).collect()
    }

    /// The one value that was `found` for a single key, or else a list of them.
    fn gather(&self, mut found: Vec<Value>, span: Span) -> Eval<Value> {
        if self.is_single
            && let Some(only) = found.pop()
        {
            return Ok(only);
        }
        Value::list(found, span)
    }
}

impl Interpreter<'_> {
    /// An index as it is printed in a name.
    pub fn key(&self, index: &Value, span: Span) -> Eval<String> {
        match index {
            Value::Int(_)
            | Value::Event(_)
            | Value::Text(_)
            | Value::Automaton(_)
            | Value::Bool(_)
            | Value::State(..) => Ok(syntax::normalize(&index.text(self.words()))),
            _ => Err(index.mismatch(Type::Int, span)),
        }
    }

    /// Each combination of the values of the indices.
    pub fn keys(&mut self, indices: &[Expr]) -> Eval<Keys> {
        let values = self.exprs(indices)?;
        let mut keys = vec![String::new()];
        for (place, (value, index)) in values.iter().zip(indices).enumerate() {
            let mut choices = Vec::new();
            value.each_leaf(&mut |leaf| {
                choices.push(self.key(leaf, index.span)?);
                Ok(())
            })?;
            if keys.len().saturating_mul(choices.len()) > limits::LIST_LENGTH {
                return Err(too_long(index.span, "this family"));
            }

            keys = if place == 0 {
                choices
            } else {
                iproduct!(&keys, &choices)
                    .map(|(key, choice)| format!("{key},{choice}"))
                    .collect()
            };
            self.spend(keys.len() / KEYS_PER_STEP, index.span)?;
        }
        let is_single = values.iter().all(|value| value.kind() != Type::List);
        Ok(Keys { keys, is_single })
    }

    pub fn index(&mut self, base: &Expr, indices: &[Expr], span: Span) -> Eval<Value> {
        let value = match &base.kind {
            ExprKind::Name(name, target @ (Target::Variable | Target::Ahead)) => {
                let keys = self.keys(indices)?;
                let member = |text| {
                    self.name(
                        &Name {
                            text,
                            span,
                            is_quoted: true,
                        },
                        *target,
                    )
                };
                return keys.gather(
                    keys.names(&name.text)
                        .into_iter()
                        .map(member)
                        .collect::<Eval<_>>()?,
                    span,
                );
            }
            // Where there are both `a` and `a[1]`, an index picks from the family.
            ExprKind::Name(_, Target::Global(def)) => match self.global(*def) {
                Value::Family(family) if family.members.len() == 1 => Value::Family(family).bare(),
                value => value,
            },
            ExprKind::Member(owner, name) => {
                let owner = self.expr(owner)?;
                let Some(member) = self.own_member(&owner, &name.text, name.span)? else {
                    // The indices are part of the member's name, as in the state `A.Held[1]`.
                    let keys = self.keys(indices)?;
                    let mut found = Vec::new();
                    for indexed in keys.names(&name.text) {
                        found.push(self.member(&owner, &indexed, name.span.to(span))?);
                    }
                    return keys.gather(found, span);
                };
                member
            }
            _ => self.expr(base)?,
        };

        if let Value::Family(family) = &value {
            let keys = self.keys(indices)?;
            let members = keys.keys.iter().map(|key| family_member(family, key, span));
            return keys.gather(members.collect::<Eval<_>>()?, span);
        }

        let values = self.exprs(indices)?;
        let indices: Vec<Spanned> = std::iter::zip(&values, indices)
            .map(|(value, index)| Spanned::new(value, index))
            .collect();
        self.descend(value, base.span, &indices)
    }

    /// Applies one index after the other. Where an index is a list, the later ones apply to each
    /// element that it picks.
    fn descend(&mut self, mut list: Value, list_span: Span, indices: &[Spanned]) -> Eval<Value> {
        for (place, &index) in indices.iter().enumerate() {
            let Some(choices) = index.value.elements() else {
                list = self.element(&list.as_list(list_span)?, index)?;
                continue;
            };

            list.as_list(list_span)?;
            self.spend(choices.len() * indices.len(), index.span)?;
            let mut rest = indices[place..].to_vec();
            let mut picked = Vec::new();
            for choice in choices.iter() {
                rest[0] = index.part(choice);
                let one = stack::with_room(|| self.descend(list.clone(), list_span, &rest))?;
                picked.push(one);
            }
            return Value::list(picked, index.span);
        }
        Ok(list)
    }

    /// Lists count from 1. A list of controllers is also indexed by an event that one controls, or
    /// by its agent.
    fn element(&self, elements: &[Value], index: Spanned) -> Eval<Value> {
        if matches!(index.value, Value::Event(_) | Value::Automaton(_))
            && elements.iter().all(|one| controller(one).is_some())
        {
            return self.controllers_for(elements, index);
        }

        let number = index.value.as_int(index.span)?;
        if let Some(position @ 1..) = number.to_usize()
            && let Some(element) = elements.get(position - 1)
        {
            return Ok(element.clone());
        }
        let length = count(elements.len(), "element");
        let message = format!("index {number} is out of range for a list of {length}");
        let error = Diagnostic::new(Code::IndexOutOfRange, index.span, message)
            .help("lists are counted from 1");
        Err(error.into())
    }

    fn controllers_for(&self, controllers: &[Value], index: Spanned) -> Eval<Value> {
        let is_wanted = |one: &&Value| match (controller(one), index.value) {
            (Some(controller), Value::Event(event)) => controller.controls.contains(event),
            (Some(controller), Value::Automaton(agent)) => belongs_to(controller, agent),
            _ => false,
        };
        let wanted: Vec<Value> = controllers.iter().filter(is_wanted).cloned().collect();

        match &wanted[..] {
            [] => {
                let name = index.value.text(self.words());
                let message = format!("there is no controller for `{name}` here");
                let error = Diagnostic::new(Code::IndexOutOfRange, index.span, message).help(
                    "a stage has a controller for each controllable event of the plant; \
                     `inside` only with a `minimum`",
                );
                Err(error.into())
            }
            [only] => Ok(only.clone()),
            _ => Ok(Value::flat_list(wanted)),
        }
    }
}

fn controller(value: &Value) -> Option<&Controller> {
    match value {
        Value::Automaton(automaton) => automaton.controller(),
        _ => None,
    }
}

fn belongs_to(controller: &Controller, agent: &Composition) -> bool {
    let events = agent.alphabet();
    agent.name() == Some(&controller.agent)
        && controller
            .controls
            .iter()
            .all(|event| events.contains(event))
}
