//! Finds the operands of the words that are not reserved.

use crate::diagnostics::Span;
use crate::syntax::ast::{Clauses, Definition, Item, ItemKind, Line, LineKind, Source, State};
use foldhash::HashSet;

/// Where something starts that follows a word such as `put` or `when`, and so is no index, call or
/// subtraction.
#[derive(Default)]
pub struct Operands(HashSet<u32>);

impl Operands {
    pub fn of(items: &[Item]) -> Self {
        let mut operands = Self::default();
        for item in items {
            operands.item(&item.kind);
        }
        operands
    }

    pub fn has_one_at(&self, offset: u32) -> bool {
        self.0.contains(&offset)
    }

    fn add(&mut self, operand: Span) {
        self.0.insert(operand.start);
    }

    fn item(&mut self, item: &ItemKind) {
        match item {
            ItemKind::Component { definition, .. } | ItemKind::Template { definition, .. } => {
                if let Definition::Body(lines) = definition {
                    self.lines(lines);
                }
            }
            ItemKind::Buffer { clauses, .. } | ItemKind::Synthesize { clauses, .. } => {
                self.clauses(clauses)
            }
            ItemKind::Localize { source, .. } => match source {
                Source::Clauses(clauses) => self.clauses(clauses),
                Source::From(value) => self.add(value.span),
            },
            ItemKind::Statement(line) => self.line(&line.kind),
            _ => {}
        }
    }

    fn clauses(&mut self, clauses: &Clauses) {
        for clause in clauses.iter().flatten() {
            if let Some(first) = clause.values.first() {
                self.add(first.span);
            }
        }
    }

    fn states(&mut self, states: &[State]) {
        if let Some(first) = states.first() {
            self.add(first.span);
        }
    }

    fn lines(&mut self, lines: &[Line]) {
        for line in lines {
            self.line(&line.kind);
        }
    }

    fn line(&mut self, line: &LineKind) {
        match line {
            LineKind::Initial(states) | LineKind::Marked(states) | LineKind::States(states) => {
                self.states(states)
            }
            LineKind::Rabin { visit, within } => {
                self.states(visit);
                self.states(within.as_deref().unwrap_or_default());
            }
            LineKind::Edge(edge) => {
                let assigned = edge.updates.first().map(|update| &update.variable);
                for operand in edge.guard.iter().chain(assigned) {
                    self.add(operand.span);
                }
            }
            LineKind::Needs(_, condition) => self.add(condition.span),
            LineKind::Rule(_, condition) => self.add(condition.span),
            LineKind::Export(export) => self.add(export.path.span),
            LineKind::For(_, body) => self.lines(body),
            LineKind::If(branches, otherwise) => {
                for branch in branches {
                    self.lines(&branch.body);
                }
                self.lines(otherwise);
            }
            _ => {}
        }
    }
}
