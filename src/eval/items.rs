//! Hands an item to the code for its kind.

use super::interpreter::Interpreter;
use super::{Eval, Stop, Value};
use crate::check::ir::{Item, ItemKind};

impl Interpreter<'_> {
    /// Evaluates an item, and tells the session how that went.
    pub fn item(&mut self, item: &Item) {
        let result = self.dispatch(&item.kind);
        self.settle();
        match self.reported(result) {
            Err(Stop::Cancelled) => self.session.outcome.is_cancelled = true,
            Err(Stop::Reported) if !self.is_dry => self.session.is_stopped = true,
            _ => {}
        }
    }

    fn dispatch(&mut self, kind: &ItemKind) -> Eval<()> {
        match kind {
            ItemKind::Bind {
                declared,
                value,
                is_const,
            } => self.bind(declared, value, *is_const),
            ItemKind::Events {
                controllable,
                events,
            } => self.declare_events(*controllable, events),
            ItemKind::Component {
                declared,
                role,
                binders,
                shape,
            } => self.declare_component(declared, *role, binders.as_ref(), shape),
            ItemKind::Template { declared, template } => {
                self.define(declared, Ok(Value::Template(template.clone())))
            }
            ItemKind::Synthesize { declared, clauses } => self.synthesize(declared, clauses),
            ItemKind::Localize {
                declared,
                source,
                options,
            } => self.localize(declared, source, *options),
            ItemKind::Statement(line) => {
                self.is_deferred = true;
                self.lines(std::slice::from_ref(line), None)
            }
            ItemKind::Show(value) => self.show(value),
            ItemKind::Broken => Ok(()),
        }
    }
}
