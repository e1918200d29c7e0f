//! Resolves the names in the lines of a block, in branches that are never taken too.

use super::resolver::{Resolver, Wanted};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::Variable;
use crate::syntax::ast::{Definition, Edge, Line, LineKind, State, StateKind};

/// Where a block stands, which decides what lines it may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Automaton,
    Statement,
}

impl Resolver<'_> {
    pub(super) fn definition(&mut self, definition: &mut Definition) {
        match definition {
            Definition::Body(lines) => self.lines(lines, Place::Automaton),
            Definition::Value(value) => self.expr(value, Wanted::Anything),
        }
    }

    pub(super) fn lines(&mut self, lines: &mut [Line], place: Place) {
        let outer = self.locals.len();
        for line in lines {
            if let Some(message) = misplacement(&line.kind, place) {
                let error = Diagnostic::new(Code::Syntax, line.span, message);
                self.diagnostics.push(error.help("move the line"));
                line.kind = LineKind::Mistake;
            }
            self.line(&mut line.kind, place, outer);
        }
        self.locals.truncate(outer);
    }

    fn line(&mut self, line: &mut LineKind, place: Place, first_sibling: usize) {
        match line {
            LineKind::Edge(edge) => self.edge(edge),
            LineKind::Table(table) => {
                self.states(&mut table.states);
                self.exprs(&mut table.events, Wanted::Events);
            }
            LineKind::Variable(variable) => self.declare_variable(variable),
            LineKind::Needs(events, condition) => {
                self.exprs(events, Wanted::Events);
                self.condition(condition);
            }
            LineKind::Rule(_, condition) => self.condition(condition),
            LineKind::Initial(states) | LineKind::Marked(states) | LineKind::States(states) => {
                self.states(states)
            }
            LineKind::Alphabet(events) => self.exprs(events, Wanted::Events),
            LineKind::Accept { states, events } => {
                self.states(states);
                self.exprs(events, Wanted::Events);
            }
            LineKind::Rabin { visit, within } => {
                self.states(visit);
                self.states(within.as_deref_mut().unwrap_or_default());
            }
            LineKind::Let(name, value) => {
                self.expr(value, Wanted::Anything);
                self.bind(name, first_sibling);
            }
            LineKind::For(binders, body) => self.within(binders, |this| this.lines(body, place)),
            LineKind::If(branches, otherwise) => {
                for branch in branches {
                    self.expr(&mut branch.condition, Wanted::Anything);
                    self.lines(&mut branch.body, place);
                }
                self.lines(otherwise, place);
            }
            LineKind::Assert(claim) => self.expr(claim, Wanted::Anything),
            LineKind::Print(values) => self.exprs(values, Wanted::Anything),
            LineKind::Export(export) => {
                self.expr(&mut export.value, Wanted::Anything);
                self.expr(&mut export.path, Wanted::Anything);
            }
            LineKind::Mistake => {}
        }
    }

    fn edge(&mut self, edge: &mut Edge) {
        self.states(&mut edge.sources);
        self.state(&mut edge.target);
        self.exprs(&mut edge.label.events, Wanted::Events);
        let assignments = edge
            .updates
            .iter_mut()
            .flat_map(|update| [&mut update.variable, &mut update.value]);
        for expr in edge.guard.iter_mut().chain(assignments) {
            self.condition(expr);
        }
    }

    fn declare_variable(&mut self, variable: &mut Variable) {
        self.exprs(
            variable.name.indices.as_deref_mut().unwrap_or_default(),
            Wanted::Anything,
        );
        self.expr(&mut variable.values, Wanted::Anything);
        self.exprs(variable.first.as_mut_slice(), Wanted::Anything);
        let name = &variable.name.name;
        self.scope.refer(name.span, name.span);
        self.members.entry(name.text.clone()).or_insert(name.span);
        self.variables.push(name.clone());
    }

    fn states(&mut self, states: &mut [State]) {
        for state in states {
            self.state(state);
        }
    }

    fn state(&mut self, state: &mut State) {
        match &mut state.kind {
            StateKind::Number(_) => {}
            StateKind::Computed(value) => self.expr(value, Wanted::Anything),
            StateKind::Named { indexed, also } => {
                let name = &indexed.name;
                if self.scope.references.is_some() {
                    let first = *self.members.entry(name.text.clone()).or_insert(name.span);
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

/// Why the line cannot stand there, if it cannot.
fn misplacement(line: &LineKind, place: Place) -> Option<&'static str> {
    match line {
        LineKind::Let(..)
        | LineKind::For(..)
        | LineKind::If(..)
        | LineKind::Assert(_)
        | LineKind::Mistake => None,
        LineKind::Print(_) | LineKind::Export(_) => (place == Place::Automaton)
            .then_some("`print` and `export` cannot stand inside an automaton"),
        _ => (place == Place::Statement)
            .then_some("this line belongs inside a `plant`, `spec` or `template`"),
    }
}
