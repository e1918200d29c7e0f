//! The value of a name, and of a family's member.

use crate::check::functions::{FUNCTIONS, Type};
use crate::diagnostics::{Code, Diagnostic, Span, enumerate};
use crate::eval::interpreter::Interpreter;
use crate::eval::values::Family;
use crate::eval::{Eval, Stop, Value};
use crate::syntax::ast::{DefId, Name, Target};
use crate::syntax::split_indexed;
use std::sync::Arc;

/// The members of a family that an error counts.
const MEMBERS_COUNTED: usize = 1000;

impl Interpreter<'_> {
    pub fn name(&mut self, name: &Name, target: Target) -> Eval<Value> {
        match target {
            Target::Unknown => Err(Stop::Reported),
            Target::Variable => self.own_variable(&name.text, name.span),
            Target::Ahead => Ok(Value::Ahead(name.text.as_str().into())),
            Target::Local(place) => self.frame.get(place).cloned().ok_or(Stop::Reported),
            Target::Global(def) => Ok(self.global(def).bare()),
            Target::MemberOf(def) => match (self.global(def), split_indexed(&name.text)) {
                (Value::Family(family), Some((_, key))) => family_member(&family, key, name.span),
                (other, _) => Err(other.mismatch(Type::List, name.span)),
            },
            Target::Builtin(function) => {
                let message = format!("`{}` is a function, not a value", name.text);
                let error = Diagnostic::new(Code::TypeMismatch, name.span, message)
                    .help(format!("call it: `{}`", FUNCTIONS[function].usage()));
                Err(error.into())
            }
        }
    }

    /// The value of a declaration, without the members that items after this one have added.
    pub(super) fn global(&self, def: DefId) -> Value {
        let value = self.session.state.value(def);
        if let Value::Family(family) = value
            && let Some((_, newest)) = family.members.last()
            && newest.item > self.item
        {
            let mut earlier = Family::clone(family);
            earlier.members.retain(|_, member| member.item <= self.item);
            return Value::Family(Arc::new(earlier));
        }
        value.clone()
    }
}

pub fn family_member(family: &Family, key: &str, span: Span) -> Eval<Value> {
    if let Some(member) = family.members.get(key) {
        return Ok(member.value.clone());
    }

    let has = if family.members.is_empty() {
        "is empty".into()
    } else {
        let keys = family.members.keys().take(MEMBERS_COUNTED);
        let names = keys.map(|key| family.member_name(key));
        format!("has {}", enumerate(names, "and"))
    };
    let message = format!("there is no `{}`", family.member_name(key));
    let error = Diagnostic::new(Code::IndexOutOfRange, span, message)
        .here("out of range")
        .label(family.span, format!("`{}` {has}", family.name))
        .help("change the index, or widen the declaration");
    Err(error.into())
}
