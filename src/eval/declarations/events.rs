//! `controllable` and `uncontrollable`.

use super::families::key_of;
use crate::automata::Event;
use crate::check::Scope;
use crate::check::ir::Declared;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::values::Member;
use crate::eval::{Eval, Stop, Value};
use crate::syntax::ast::{DefId, Expr, Name};

impl Interpreter<'_> {
    pub fn declare_events(
        &mut self,
        controllable: bool,
        events: &[(Declared, Option<Vec<Expr>>)],
    ) -> Eval<()> {
        self.all(events, |this, (declared, indices)| {
            this.declare_event_family(declared, indices.as_deref(), controllable)
        })?;
        Ok(())
    }

    fn declare_event_family(
        &mut self,
        declared: &Declared,
        indices: Option<&[Expr]>,
        controllable: bool,
    ) -> Eval<()> {
        let names = match self.event_names(&declared.name, indices) {
            Ok(names) => names,
            Err(stop) => return self.define(declared, Err(stop)),
        };

        // There is a family even if it has no members.
        self.family(declared.def);
        let span = declared.name.span;
        self.all(&names, |this, name| {
            this.declare_event(declared.def, name, Some(controllable), true, span)
        })?;
        Ok(())
    }

    fn event_names(&mut self, name: &Name, indices: Option<&[Expr]>) -> Eval<Vec<String>> {
        let Some(indices) = indices else {
            return Ok(vec![name.text.clone()]);
        };
        match self.keys(indices) {
            Ok(keys) => Ok(keys.names(&name.text)),
            Err(Stop::Later) => {
                let message = "events cannot depend on the result of a computation";
                let error = Diagnostic::new(Code::InvalidValue, name.span, message)
                    .help("declare them with constants");
                Err(error.into())
            }
            Err(stop) => Err(stop),
        }
    }

    /// Declares an event, or checks it against its earlier declaration in another file. One of
    /// unstated kind is uncontrollable unless it is known. In the REPL, one that `is_written` with
    /// the other kind is a new event.
    pub fn declare_event(
        &mut self,
        def: DefId,
        name: &str,
        controllable: Option<bool>,
        is_written: bool,
        span: Span,
    ) -> Eval<Event> {
        let may_change = self.session.settings.is_interactive && is_written;
        let event = match self.earlier_event(name, controllable, may_change, span)? {
            Some(event) => event,
            None => {
                let state = &mut self.session.state;
                state.event_spans.push(span);
                state.events.add(name, controllable.unwrap_or(false))
            }
        };
        self.add_event_member(def, key_of(name), event, span);
        Ok(event)
    }

    /// The event that a declaration only repeats, if there is one.
    fn earlier_event(
        &self,
        name: &str,
        controllable: Option<bool>,
        may_change: bool,
        span: Span,
    ) -> Eval<Option<Event>> {
        let state = &self.session.state;
        let Some(event) = state.events.find(name) else {
            return Ok(None);
        };
        let first = state.event_spans[event.index()];
        let is_same_file = first.file == span.file;
        let is_same_kind = controllable.is_none_or(|kind| kind == event.is_controllable());

        if is_same_kind && is_same_file {
            Err(Scope::duplicate(name, span, first).into())
        } else if is_same_kind {
            Ok(Some(event))
        } else if may_change && !is_same_file {
            Ok(None)
        } else {
            Err(self.kind_conflict(event, first, span).into())
        }
    }

    fn kind_conflict(&self, event: Event, first: Span, again: Span) -> Diagnostic {
        let name = self.words().event(event);
        let other_kind = Event::new(0, !event.is_controllable()).kind();
        let message = format!("{name} is both controllable and uncontrollable");
        Diagnostic::new(Code::ControllabilityConflict, again, message)
            .here(format!("declared {other_kind} here"))
            .label(first, format!("declared {} here", event.kind()))
            .help("an event has one kind: decide whether a supervisor can prevent it")
    }

    /// An event that is a member already keeps its first declaration.
    fn add_event_member(&mut self, def: DefId, key: &str, event: Event, span: Span) {
        let item = self.item;
        let Some(family) = self.family(def) else {
            return;
        };
        let old = family.members.get(key).map(|member| &member.value);
        if !matches!(old, Some(Value::Event(old)) if *old == event) {
            let value = Value::Event(event);
            let member = Member { value, span, item };
            family.members.insert(key.into(), member);
        }
    }
}
