//! Resolves the names in expressions and lines, in branches that are never taken too.

use super::functions::FUNCTIONS;
use super::{DefKind, Scope};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::syntax::ast::{
    Binders, DefId, Definition, Expr, ExprKind, Line, LineKind, Name, State, StateKind, Target,
};
use crate::syntax::{quote, with_desloc_way};
use foldhash::HashMap;
use std::sync::Arc;

/// Suggestions cost a pass over all names, so a file full of mistakes gets them only for its first ones.
const SUGGESTIONS: usize = 200;

pub struct Resolver<'a> {
    pub(super) scope: &'a mut Scope,
    pub(super) diagnostics: &'a mut Vec<Diagnostic>,
    /// The parameters and binders in scope, by their place in the frame.
    pub(super) locals: Vec<Name>,
    pub(super) uses: Vec<DefId>,
    pub(super) states: HashMap<String, Span>,
    /// Where the item starts, for a fix that declares something in front of it.
    pub(super) item: Span,
}

/// What is expected of an expression, as far as the message for an unknown name cares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Events,
    Anything,
}

impl<'a> Resolver<'a> {
    pub fn new(scope: &'a mut Scope, diagnostics: &'a mut Vec<Diagnostic>, item: Span) -> Self {
        Self {
            scope,
            diagnostics,
            locals: Vec::new(),
            uses: Vec::new(),
            states: HashMap::default(),
            item,
        }
    }

    fn lookup(&self, name: &str) -> Target {
        self.locals
            .iter()
            .rposition(|local| local.text == name)
            .map_or_else(|| self.scope.lookup(name), Target::Local)
    }

    pub(super) fn bind(&mut self, name: &Name, first_sibling: usize) {
        if let Some(first) = self.locals[first_sibling..]
            .iter()
            .find(|local| local.text == name.text)
        {
            self.diagnostics
                .push(Scope::duplicate(&name.text, name.span, first.span));
        }
        self.scope.refer(name.span, name.span);
        self.locals.push(name.clone());
    }

    fn name(&mut self, name: &Name, wanted: Wanted) -> Target {
        let target = self.lookup(&name.text);
        match target {
            Target::Local(place) => self.scope.refer(name.span, self.locals[place].span),
            Target::Global(def) | Target::MemberOf(def) => {
                self.scope.refer(name.span, self.scope.def(def).span);
                if self.uses.last() != Some(&def) {
                    self.uses.push(def);
                }
            }
            Target::Builtin(_) => {}
            Target::Unknown if self.scope.is_incomplete => {}
            Target::Unknown => self.diagnostics.push(self.unknown(name, wanted)),
        }
        target
    }

    fn unknown(&self, name: &Name, wanted: Wanted) -> Diagnostic {
        let written = quote(&name.text);
        let mut error = match wanted {
            Wanted::Events => Diagnostic::new(
                Code::UnknownEvent,
                name.span,
                format!("unknown event {}", tick(&written)),
            )
            .help(format!(
                "declare it before this: `controllable {written}` or `uncontrollable {written}`"
            )),
            Wanted::Anything => Diagnostic::new(
                Code::UnknownName,
                name.span,
                format!("unknown name {}", tick(&written)),
            )
            .help("declare it before its first use"),
        };
        if self.diagnostics.len() < SUGGESTIONS {
            let fitting = self.scope.visible().filter(|(_, def)| {
                wanted == Wanted::Anything || matches!(def.kind, DefKind::Event | DefKind::Let)
            });
            let functions = FUNCTIONS
                .iter()
                .filter(|_| wanted == Wanted::Anything)
                .map(|function| function.name);
            let locals = self.locals.iter().map(|local| local.text.as_str());
            error = error.suggest(
                &name.text,
                fitting
                    .map(|(_, def)| def.name.as_str())
                    .chain(locals)
                    .chain(functions),
            );
        }
        if let Some(module) = crate::stdlib::module_declaring(&name.text) {
            let line = format!("import std.{module}");
            error = error
                .help(format!("it is in the standard library: `{line}`"))
                .fix(format!("Add {line}"), self.item_start(), line + "\n");
        }
        error.here("not declared")
    }

    fn item_start(&self) -> Span {
        Span {
            end: self.item.start,
            ..self.item
        }
    }

    /// Adds the fixes that declare the unknown event just reported, with these `indices`.
    fn offer_declaration(&mut self, name: &Name, indices: &str) {
        let start = self.item_start();
        let reported = self
            .diagnostics
            .pop_if(|last| last.code == Code::UnknownEvent && last.span() == name.span);
        self.diagnostics.extend(reported.map(|error| {
            let lines = ["controllable", "uncontrollable"]
                .into_iter()
                .map(|kind| format!("{kind} {}{indices}", quote(&name.text)));
            lines.fold(error, |error, line| {
                error.fix(format!("Declare {line}"), start, line + "\n")
            })
        }));
    }

    /// Where the unknown function just reported is another tool's, adds how desloc says it.
    fn offer_desloc_way(&mut self, callee: &Expr) {
        if let ExprKind::Name(name, Target::Unknown) = &callee.kind
            && let Some(error) = self.diagnostics.pop_if(|last| last.span() == name.span)
        {
            self.diagnostics.push(with_desloc_way(error, &name.text));
        }
    }

    pub fn expr(&mut self, expr: &mut Expr, wanted: Wanted) {
        stacker::maybe_grow(1 << 16, 1 << 20, || match &mut expr.kind {
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Text(_) | ExprKind::Mistake => {}
            ExprKind::Name(name, target) => {
                *target = self.name(name, wanted);
                self.offer_declaration(name, "");
            }
            ExprKind::List(elements) => self.exprs(elements, wanted),
            ExprKind::Comprehension(element, binders) => {
                self.within(binders, |this| this.expr(element, wanted))
            }
            ExprKind::Not(inner) | ExprKind::Negate(inner) => self.expr(inner, Wanted::Anything),
            ExprKind::Binary(_, a, b) => {
                [a, b].into_iter().for_each(|side| self.expr(side, wanted))
            }
            ExprKind::StateAt(a, b) => [a, b]
                .into_iter()
                .for_each(|side| self.expr(side, Wanted::Anything)),
            ExprKind::Index(base, indices) => {
                if let ExprKind::Name(name, target) = &mut base.kind {
                    *target = self.name(name, wanted);
                    let index = |index: &Expr| {
                        if let ExprKind::Number(number) = &index.kind {
                            number.to_string()
                        } else {
                            "1..1".into()
                        }
                    };
                    if *target == Target::Unknown {
                        self.offer_declaration(
                            name,
                            &format!("[{}]", itertools::join(indices.iter().map(index), ", ")),
                        );
                    }
                } else {
                    self.expr(base, Wanted::Anything);
                }
                self.exprs(indices, Wanted::Anything);
            }
            ExprKind::Member(base, member) => {
                self.expr(base, Wanted::Anything);
                if let Some(&declared) = self
                    .states_of(base)
                    .as_ref()
                    .and_then(|states| states.get(&member.text))
                {
                    self.scope.refer(member.span, declared);
                }
            }
            ExprKind::Call(callee, arguments) => {
                self.expr(callee, Wanted::Anything);
                self.offer_desloc_way(callee);
                for (place, argument) in arguments.iter_mut().enumerate() {
                    self.expr(
                        argument,
                        if self.takes_events(callee, place) {
                            Wanted::Events
                        } else {
                            Wanted::Anything
                        },
                    );
                }
            }
        });
    }

    fn takes_events(&self, callee: &Expr, place: usize) -> bool {
        use super::functions::{Takes, Type};
        match callee.kind {
            ExprKind::Name(_, Target::Builtin(function)) => {
                matches!(
                    FUNCTIONS[function].parameters.get(place),
                    Some((_, Takes::One(Type::Event) | Takes::Several(Type::Event)))
                )
            }
            ExprKind::Name(_, Target::Global(def)) => {
                self.scope.def(def).event_parameters.contains(&place)
            }
            _ => false,
        }
    }

    /// The states of the body that an expression plainly leads to.
    pub(super) fn states_of(&self, expr: &Expr) -> Option<Arc<HashMap<String, Span>>> {
        match &expr.kind {
            ExprKind::Name(_, Target::Global(def) | Target::MemberOf(def)) => {
                Some(self.scope.def(*def).states.clone())
            }
            ExprKind::Index(base, _) | ExprKind::Call(base, _) => self.states_of(base),
            _ => None,
        }
    }

    pub(super) fn exprs(&mut self, exprs: &mut [Expr], wanted: Wanted) {
        exprs.iter_mut().for_each(|expr| self.expr(expr, wanted));
    }

    pub(super) fn within(&mut self, binders: &mut Binders, inner: impl FnOnce(&mut Self)) {
        let outer = self.locals.len();
        for (name, values) in &mut binders.each {
            self.expr(values, Wanted::Anything);
            self.bind(name, outer);
        }
        self.exprs(binders.filter.as_mut_slice(), Wanted::Anything);
        inner(self);
        self.locals.truncate(outer);
    }

    pub(super) fn definition(&mut self, definition: &mut Definition) {
        match definition {
            Definition::Body(lines) => self.lines(lines, true),
            Definition::Value(value) => self.expr(value, Wanted::Anything),
        }
    }

    fn states<'s>(&mut self, states: impl IntoIterator<Item = &'s mut State>) {
        for state in states {
            match &mut state.kind {
                StateKind::Number(_) => {}
                StateKind::Computed(value) => self.expr(value, Wanted::Anything),
                StateKind::Named { indexed, also } => {
                    let name = &indexed.name;
                    if self.scope.references.is_some() {
                        let first = *self.states.entry(name.text.clone()).or_insert(name.span);
                        self.scope.refer(name.span, first);
                    }
                    match &mut indexed.indices {
                        Some(indices) => self.exprs(indices, Wanted::Anything),
                        None if !name.is_quoted => *also = self.lookup(&name.text),
                        None => {}
                    }
                }
            }
        }
    }

    pub(super) fn lines(&mut self, lines: &mut [Line], in_automaton: bool) {
        let outer = self.locals.len();
        for line in lines {
            let misplaced = match &line.kind {
                LineKind::Let(..)
                | LineKind::For(..)
                | LineKind::If(..)
                | LineKind::Assert(_)
                | LineKind::Mistake => None,
                LineKind::Print(_) | LineKind::Export(_) => {
                    in_automaton.then_some("`print` and `export` cannot stand inside an automaton")
                }
                _ => (!in_automaton)
                    .then_some("this line belongs inside a `plant`, `spec` or `template`"),
            };
            if let Some(message) = misplaced {
                self.diagnostics
                    .push(Diagnostic::new(Code::Syntax, line.span, message).help("move the line"));
                line.kind = LineKind::Mistake;
            }
            self.line(&mut line.kind, in_automaton, outer);
        }
        self.locals.truncate(outer);
    }

    fn line(&mut self, line: &mut LineKind, in_automaton: bool, first_sibling: usize) {
        match line {
            LineKind::Edge {
                from, to, events, ..
            } => {
                self.states([from, to]);
                self.exprs(events, Wanted::Events);
            }
            LineKind::Initial(state) => self.states(state),
            LineKind::Marked(states) | LineKind::States(states) => self.states(states),
            LineKind::Alphabet(events) => self.exprs(events, Wanted::Events),
            LineKind::Accept { states, events } => {
                self.states(states);
                self.exprs(events, Wanted::Events);
            }
            LineKind::Rabin { visit, within } => {
                self.states(visit.iter_mut().chain(within.iter_mut().flatten()))
            }
            LineKind::Let(name, value) => {
                self.expr(value, Wanted::Anything);
                self.bind(name, first_sibling);
            }
            LineKind::For(binders, body) => {
                self.within(binders, |this| this.lines(body, in_automaton))
            }
            LineKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    self.expr(condition, Wanted::Anything);
                    self.lines(body, in_automaton);
                }
                self.lines(otherwise, in_automaton);
            }
            LineKind::Assert(claim) => self.expr(claim, Wanted::Anything),
            LineKind::Print(values) => self.exprs(values, Wanted::Anything),
            LineKind::Export(export) => [&mut export.value, &mut export.path]
                .into_iter()
                .for_each(|expr| self.expr(expr, Wanted::Anything)),
            LineKind::Mistake => {}
        }
    }
}
