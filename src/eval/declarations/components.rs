//! `plant` and `spec`, alone and as families.

use super::families::key_of;
use crate::check::functions::Type;
use crate::check::ir::{Declared, Shape};
use crate::diagnostics::{Span, tick};
use crate::eval::interpreter::{Context, Interpreter};
use crate::eval::{Eval, Value, values};
use crate::model::{Composition, Operand};
use crate::syntax::ast::{Binders, Definition, Name, Role};

/// The steps of work that a member of a family counts as, apart from its body.
const MEMBER_STEPS: usize = 20;

impl Interpreter<'_> {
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

        // The dry run may not have known even which members there are.
        if self.session.state.value(declared.def).is_later() {
            self.session.state.forget(declared.def);
        }
        // There is a family even if it has no members.
        self.family(declared.def);

        let result = self.each(binders, &mut |this| {
            let name = this.member_name(&declared.name)?;
            this.spend(MEMBER_STEPS, declared.name.span)?;
            this.instance(declared, &name, role, shape)
        });
        match result {
            Ok(()) => Ok(()),
            Err(stop) => self.define_later(declared, Type::List, Err(stop)),
        }
    }

    /// The name of the member whose indices are in the frame.
    fn member_name(&self, family: &Name) -> Eval<String> {
        let mut keys = Vec::new();
        for index in &self.frame {
            keys.push(self.key(index, family.span)?);
        }
        Ok(format!("{}[{}]", family.text, keys.join(",")))
    }

    /// Builds one component, which joins its family even if that fails.
    fn instance(&mut self, declared: &Declared, name: &str, role: Role, shape: &Shape) -> Eval<()> {
        let span = declared.name.span;
        // Conditions may have read what the dry run built, so that has to stay.
        let item = self.item;
        let is_built = |member: &values::Member| member.item == item && !member.value.is_later();
        if !self.is_dry
            && self
                .family(declared.def)
                .is_some_and(|family| family.members.get(key_of(name)).is_some_and(is_built))
        {
            return Ok(());
        }
        let context = Context {
            span,
            what: tick(name),
            is_call: false,
        };
        let built = self.inside(context, |this| this.component(name, span, role, shape));

        match Value::or_later(built, Type::Automaton) {
            Ok(value) => self.add_member(declared.def, name, value, span),
            Err(stop) => {
                self.add_member(declared.def, name, Value::Failed, span)?;
                Err(stop)
            }
        }
    }

    fn component(&mut self, name: &str, span: Span, role: Role, shape: &Shape) -> Eval<Value> {
        let automaton = match shape {
            Shape::Defined(definition) => self.definition(definition, name, span)?,
            Shape::Buffer(clauses) => {
                let automaton = self.buffer(clauses, role)?;
                Composition::anonymous(name, span, automaton).into()
            }
        };
        let assumed = (role == Role::Plant)
            .then(|| automaton.assumed(&[]))
            .flatten();
        let automaton = assumed.map_or(automaton, Into::into);
        Ok(Value::Automaton(automaton.declared(name, span, Some(role))))
    }

    /// The automaton of a body or an expression. `name` and `span` say whose it is.
    pub fn definition(&mut self, definition: &Definition, name: &str, span: Span) -> Eval<Operand> {
        match definition {
            Definition::Body(lines) => {
                let automaton = self.body(lines, name, span)?;
                Ok(Composition::anonymous(name, span, automaton).into())
            }
            Definition::Value(value) => self.expr(value)?.as_automaton(value.span),
        }
    }
}
