//! The declarations so far, and their values.

use crate::syntax::ast::Role;
use std::path::PathBuf;

use fixedbitset::FixedBitSet;
use foldhash::{HashMap, HashSet};

use crate::automata::{Event, EventTable, Part};
use crate::check::Scope;
use crate::diagnostics::Span;
use crate::eval::Value;
use crate::eval::expressions::{Expectation, OpenRead};
use crate::formats::Extras;
use crate::syntax;
use crate::syntax::ast::DefId;

/// A member of a family that the REPL has been given again on its own.
#[derive(Clone)]
pub struct ReplacedMember {
    pub family: DefId,
    /// Where the new one is declared.
    pub span: Span,
    /// The first declaration that sees the new one.
    pub seen_from: DefId,
    /// What stands between the brackets of its name.
    pub key: String,
    /// The keys of all members at that time, each with its role.
    pub members: Vec<(String, Option<Role>)>,
}

/// All that evaluation changes. A copy of it is a point to go back to.
#[derive(Clone, Default)]
pub struct State {
    pub scope: Scope,
    pub events: EventTable,
    pub(in crate::eval) event_spans: Vec<Span>,
    pub(in crate::eval) used_events: FixedBitSet,
    values: Vec<Option<Value>>,
    /// The files that have been imported, each with the declarations that it made.
    pub(in crate::eval) imported: HashMap<PathBuf, Vec<DefId>>,
    /// The automata from TCT, which takes an event that a spec lacks as blocked.
    pub(in crate::eval) without_alphabet: Vec<Part>,
    /// What other tools' files hold beside their plants and specs.
    pub(in crate::eval) extras: Vec<Extras>,
    pub replaced_members: Vec<ReplacedMember>,
    /// The declarations of specs, each with where its name stands.
    pub(super) specs: Vec<(DefId, Span)>,
    /// The declarations that a statement or another declaration refers to.
    pub(super) used: HashSet<DefId>,
    pub(in crate::eval) open_reads: Vec<OpenRead>,
    pub(in crate::eval) expectations: Vec<Expectation>,
    items: usize,
}

impl State {
    pub fn value(&self, def: DefId) -> &Value {
        self.values
            .get(def.0 as usize)
            .and_then(Option::as_ref)
            .unwrap_or(&Value::Failed)
    }

    /// What a declaration's name means in an expression.
    pub fn meaning(&self, def: DefId) -> Value {
        self.value(def).clone().bare()
    }

    /// What a name means, which may be that of a family's member.
    pub fn find(&self, name: &str) -> Option<Value> {
        if let Some(def) = self.scope.find(name) {
            return Some(self.meaning(def));
        }
        let (base, key) = syntax::split_indexed(name)?;
        let Value::Family(family) = self.value(self.scope.find(base)?) else {
            return None;
        };
        Some(family.members.get(key)?.value.clone())
    }

    pub fn has_replaced_events(&self, def: DefId) -> bool {
        self.replaced_event(self.value(def)).is_some()
    }

    /// An event of the value that the REPL has since been given again, with the other kind.
    pub(in crate::eval) fn replaced_event(&self, value: &Value) -> Option<Event> {
        if !self.events.has_replaced() {
            return None;
        }
        if let Some(elements) = value.elements() {
            return elements.iter().find_map(|one| self.replaced_event(one));
        }

        let events = match value {
            Value::Event(event) => vec![*event],
            _ => value.as_automaton(Span::default()).ok()?.alphabet(),
        };
        let is_current = |event: Event| self.events.find(self.events.name(event)) == Some(event);
        events.into_iter().find(|&event| !is_current(event))
    }

    pub(in crate::eval) fn value_mut(&mut self, def: DefId) -> Option<&mut Value> {
        self.values.get_mut(def.0 as usize)?.as_mut()
    }

    pub(in crate::eval) fn has_value(&self, def: DefId) -> bool {
        self.values.get(def.0 as usize).is_some_and(Option::is_some)
    }

    pub(in crate::eval) fn set(&mut self, def: DefId, value: Value) {
        self.values.resize(self.scope.len(), None);
        self.values[def.0 as usize] = Some(value);
    }

    pub(in crate::eval) fn forget(&mut self, def: DefId) {
        self.values[def.0 as usize] = None;
    }

    pub(in crate::eval) fn note_use(&mut self, def: DefId) {
        self.used.insert(def);
    }

    /// Numbers the next item.
    pub(in crate::eval) fn next_item(&mut self) -> usize {
        self.items += 1;
        self.items
    }
}
