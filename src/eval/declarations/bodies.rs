//! The lines that describe an automaton.

use super::builder::{AcceptLine, Builder, Edge, EventMention, Findings, InitialLine, RabinLine};
use crate::automata::Automaton;
use crate::diagnostics::{Span, tick};
use crate::eval::interpreter::Interpreter;
use crate::eval::{Eval, Stop};
use crate::syntax::ast::{Expr, Line, LineKind, State};

impl Interpreter<'_> {
    pub fn body(&mut self, lines: &[Line], name: &str, span: Span) -> Eval<Automaton> {
        let mut builder = Builder::default();
        let is_whole = match self.lines(lines, Some(&mut builder)) {
            Ok(()) => true,
            Err(stop @ (Stop::Later | Stop::Cancelled)) => return Err(stop),
            Err(_) => false,
        };
        self.spend(builder.implied_edges(), span)?;

        let mut findings = Findings {
            name: tick(name),
            span,
            words: self.words(),
            sources: &self.session.sources,
            diagnostics: Vec::new(),
        };
        let automaton = builder.finish(is_whole, &mut findings);
        for diagnostic in findings.diagnostics {
            self.report(diagnostic);
        }
        automaton.ok_or(Stop::Reported)
    }

    /// Tells the builder what a line says about the automaton.
    pub fn describe(&mut self, line: &Line, builder: &mut Builder) -> Eval<()> {
        let span = line.span;
        match &line.kind {
            LineKind::Edge(edge) if edge.guard.is_none() && edge.updates.is_empty() => {
                for source in &edge.sources {
                    let label = &edge.label;
                    self.edges(
                        [source, &edge.target],
                        &label.events,
                        label.has_other,
                        span,
                        builder,
                    )?;
                }
            }
            LineKind::Edge(_)
            | LineKind::Variable(_)
            | LineKind::Needs(..)
            | LineKind::Rule(..) => {
                return Err(crate::eval::items::unwired(span));
            }
            LineKind::Initial(states) if states.len() > 1 => {
                return Err(crate::eval::items::unwired(span));
            }
            LineKind::Initial(states) => {
                let state = self.states(states)?.pop();
                builder.initial.push(InitialLine { state, span });
            }
            LineKind::Marked(states) => builder.mark(self.states(states)?, span),
            LineKind::States(states) => {
                for mention in self.states(states)? {
                    builder.state(mention);
                }
            }
            LineKind::Alphabet(events) => builder.alphabet.extend(self.events(events)?),
            LineKind::Accept { states, events } => {
                let states = self.states(states)?;
                let events = self.events(events)?;
                builder.accept.push(AcceptLine { states, events });
            }
            LineKind::Rabin { visit, within } => {
                let visit = self.states(visit)?;
                let within = match within {
                    Some(states) => Some(self.states(states)?),
                    None => None,
                };
                builder.rabin.push(RabinLine { visit, within });
            }
            _ => {}
        }
        Ok(())
    }

    /// The edges of one line: one for each event, and one more if it `has_other`.
    fn edges(
        &mut self,
        [from, to]: [&State; 2],
        events: &[Expr],
        has_other: bool,
        line: Span,
        builder: &mut Builder,
    ) -> Eval<()> {
        let source = builder.state(self.one_state(from)?);
        let target = builder.state(self.one_state(to)?);
        if has_other {
            builder.others.push(Edge {
                source,
                label: (),
                target,
                span: line,
            });
        }

        let events = self.events(events)?;
        self.spend(events.len(), line)?;
        for EventMention { event, span } in events {
            builder.edges.push(Edge {
                source,
                label: event,
                target,
                span,
            });
        }
        Ok(())
    }

    /// The events of some expressions. They count as used from here on.
    pub fn events<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Eval<Vec<EventMention>> {
        let mut mentions = Vec::new();
        self.all(exprs, |this, expr| {
            let span = expr.span;
            for event in this.expr(expr)?.as_events(span)? {
                let used = &mut this.session.state.used_events;
                used.grow_and_insert(event.index());
                mentions.push(EventMention { event, span });
            }
            Ok(())
        })?;
        Ok(mentions)
    }
}
