//! Resolves the names in expressions.

use super::functions::Function;
use super::functions::{FUNCTIONS, Takes, Type};
use super::resolver::{Resolver, Wanted};
use crate::diagnostics::Span;
use crate::syntax::ast::{Binders, Expr, ExprKind, Name, Target};
use foldhash::HashMap;
use std::sync::Arc;

/// The stack that one level of an expression may take, and what is added where that is not left.
const STACK_RESERVE: usize = 64 << 10;
const STACK_SEGMENT: usize = 1 << 20;

impl Resolver<'_> {
    pub fn expr(&mut self, expr: &mut Expr, wanted: Wanted) {
        stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || {
            self.expr_kind(&mut expr.kind, wanted)
        });
    }

    pub(super) fn exprs(&mut self, exprs: &mut [Expr], wanted: Wanted) {
        for expr in exprs {
            self.expr(expr, wanted);
        }
    }

    fn expr_kind(&mut self, kind: &mut ExprKind, wanted: Wanted) {
        match kind {
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Text(_) | ExprKind::Mistake => {}
            ExprKind::Name(name, target) => *target = self.name(name, &[], wanted),
            ExprKind::List(elements) => self.exprs(elements, wanted),
            ExprKind::Formula(_, atoms) => self.exprs(atoms, Wanted::Anything),
            ExprKind::Comprehension(element, binders) => {
                self.within(binders, |this| this.expr(element, wanted));
            }
            ExprKind::Not(inner) | ExprKind::Negate(inner) => self.expr(inner, Wanted::Anything),
            ExprKind::Binary(_, left, right) => {
                self.expr(left, wanted);
                self.expr(right, wanted);
            }
            ExprKind::StateAt(owner, state) => {
                self.owner(owner);
                self.expr(state, Wanted::Anything);
            }
            ExprKind::Index(base, indices) => {
                match &mut base.kind {
                    ExprKind::Name(name, target) => *target = self.name(name, indices, wanted),
                    _ => self.expr(base, Wanted::Anything),
                }
                self.exprs(indices, Wanted::Anything);
            }
            ExprKind::Member(owner, member) => self.member(owner, member),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments),
        }
    }

    /// An expression whose value depends on the state of the plant.
    pub(super) fn condition(&mut self, expr: &mut Expr) {
        let outer = std::mem::replace(&mut self.in_condition, true);
        self.expr(expr, Wanted::Anything);
        self.in_condition = outer;
    }

    /// What stands before a dot. It alone may be an automaton that is declared further down.
    fn owner(&mut self, owner: &mut Expr) {
        let (base, indices) = match &mut owner.kind {
            ExprKind::Index(base, indices) => (&mut base.kind, &mut indices[..]),
            kind => (kind, &mut [][..]),
        };
        if let ExprKind::Name(name, target) = base
            && self.is_read_ahead(&name.text)
        {
            *target = Target::Ahead;
            return self.exprs(indices, Wanted::Anything);
        }
        self.expr(owner, Wanted::Anything);
    }

    fn is_read_ahead(&self, name: &str) -> bool {
        self.scope.is_ahead(name)
            && match self.lookup(name) {
                Target::Local(_) | Target::Variable => false,
                Target::Unknown => true,
                _ => self.in_condition,
            }
    }

    fn member(&mut self, owner: &mut Expr, member: &Name) {
        self.owner(owner);
        if let Some(members) = self.members_of(owner)
            && let Some(&declared) = members.get(&member.text)
        {
            self.scope.refer(member.span, declared);
        }
    }

    fn call(&mut self, callee: &mut Expr, arguments: &mut [Expr]) {
        self.expr(callee, Wanted::Anything);
        self.offer_desloc_way(callee);
        for (place, argument) in arguments.iter_mut().enumerate() {
            let wanted = if self.takes_events(callee, place) {
                Wanted::Events
            } else {
                Wanted::Anything
            };
            self.is_counting = is_count(callee) && matches!(argument.kind, ExprKind::Name(..));
            self.expr(argument, wanted);
            self.is_counting = false;
        }
    }

    fn takes_events(&self, callee: &Expr, place: usize) -> bool {
        match callee.kind {
            ExprKind::Name(_, Target::Builtin(function)) => matches!(
                FUNCTIONS[function].parameters.get(place),
                Some((_, Takes::One(Type::Event) | Takes::Several(Type::Event)))
            ),
            ExprKind::Name(_, Target::Global(def)) => {
                self.scope.def(def).event_parameters.contains(&place)
            }
            _ => false,
        }
    }

    /// The states and variables of the body that an expression plainly leads to.
    pub(super) fn members_of(&self, expr: &Expr) -> Option<Arc<HashMap<String, Span>>> {
        match &expr.kind {
            ExprKind::Name(_, Target::Global(def) | Target::MemberOf(def)) => {
                Some(self.scope.def(*def).states.clone())
            }
            ExprKind::Index(base, _) | ExprKind::Call(base, _) => self.members_of(base),
            _ => None,
        }
    }

    /// Does `inner` with the binders in scope.
    pub(super) fn within<T>(
        &mut self,
        binders: &mut Binders,
        inner: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.locals.len();
        for binder in &mut binders.each {
            self.expr(&mut binder.values, Wanted::Anything);
            self.bind(&binder.name, outer);
        }
        self.exprs(binders.filter.as_mut_slice(), Wanted::Anything);
        let result = inner(self);
        self.locals.truncate(outer);
        result
    }
}

fn is_count(callee: &Expr) -> bool {
    let ExprKind::Name(_, Target::Builtin(place)) = callee.kind else {
        return false;
    };
    matches!(
        FUNCTIONS[place].function,
        Function::StateCount | Function::TransitionCount
    )
}
