//! Every event and component is a member of a family, even if it is the only one.

use crate::check::Scope;
use crate::diagnostics::Span;
use crate::eval::interpreter::Interpreter;
use crate::eval::session::ReplacedMember;
use crate::eval::values::{Family, Member};
use crate::eval::{Eval, Value};
use crate::syntax::ast::DefId;
use crate::syntax::split_indexed;
use std::sync::Arc;

/// The `1,2` of `M[1,2]`. It is empty for a name without indices.
pub fn key_of(name: &str) -> &str {
    split_indexed(name).map_or("", |(_, key)| key)
}

impl Interpreter<'_> {
    /// The family of a declaration, which is made on first use. `None` after a mistake in it.
    pub(super) fn family(&mut self, def: DefId) -> Option<&mut Family> {
        let state = &mut self.session.state;
        if !state.has_value(def) {
            let declaration = state.scope.def(def);
            let family = Family::new(&declaration.name, declaration.span);
            state.set(def, Value::Family(Arc::new(family)));
        }
        match state.value_mut(def)? {
            Value::Family(family) => Some(Arc::make_mut(family)),
            _ => None,
        }
    }

    /// Adds a component to its family; the real run replaces what the dry one left open.
    pub fn add_member(&mut self, def: DefId, name: &str, value: Value, span: Span) -> Eval<()> {
        let item = self.item;
        let is_dry = self.is_dry;
        let Some(family) = self.family(def) else {
            return Ok(());
        };
        let member = Member { value, span, item };
        let Some(old) = family.members.insert(key_of(name).into(), member) else {
            return Ok(());
        };
        if !is_dry {
            return Ok(());
        }
        let role_of = |member: &Member| match &member.value {
            Value::Automaton(automaton) => automaton.role(),
            _ => None,
        };
        let members = family
            .members
            .iter()
            .map(|(key, member)| (key.to_string(), role_of(member)))
            .collect();

        let state = &mut self.session.state;
        if !state.scope.may_redefine || old.span.file == span.file {
            return Err(Scope::duplicate(name, span, old.span).into());
        }
        state.replaced_members.push(ReplacedMember {
            family: def,
            span,
            key: key_of(name).into(),
            members,
            seen_from: DefId(state.scope.len() as u32),
        });
        Ok(())
    }
}
