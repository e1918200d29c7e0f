//! The lines that describe an automaton.

use super::builder::{AcceptLine, Builder, Edge, EventMention, Findings, InitialLine, RabinLine};
use crate::automata::StateId;
use crate::diagnostics::{Span, tick};
use crate::eval::interpreter::{Interpreter, OpenBody};
use crate::eval::stop::both;
use crate::eval::{Eval, Stop};
use crate::extended::Member;
use crate::syntax::ast::{self, Expr, Line, LineKind};

impl Interpreter<'_> {
    pub fn body(&mut self, lines: &[Line], name: &str, span: Span) -> Eval<Member> {
        let mut builder = Builder::default();
        self.bodies.push(OpenBody {
            name: name.into(),
            variables: Vec::new(),
            has_failed: false,
        });
        let described = self.lines(lines, Some(&mut builder));
        builder.variables = self
            .bodies
            .pop()
            .map(|body| body.variables)
            .unwrap_or_default();
        let is_whole = match described {
            Ok(()) => true,
            Err(stop @ (Stop::Later | Stop::Cancelled)) => return Err(stop),
            Err(_) => false,
        };
        self.spend(builder.implied_edges(), span)?;

        let exclusions = builder.exclusions(name, self.words());
        let soundness = self
            .all(exclusions, Self::expect)
            .and(self.refuse(builder.clashing_names()));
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
        soundness?;
        automaton.ok_or(Stop::Reported)
    }

    /// Tells the builder what a line says about the automaton.
    pub fn describe(&mut self, line: &Line, builder: &mut Builder) -> Eval<()> {
        let span = line.span;
        match &line.kind {
            LineKind::Edge(edge) => self.edges(edge, span, builder)?,
            LineKind::Table(table) => self.table(table, span, builder)?,
            LineKind::Variable(variable) => self.declare_variable(variable)?,
            LineKind::Needs(events, condition) => self.needs(events, condition, builder)?,
            LineKind::Rule(kind, condition) => self.state_rule(*kind, condition, builder)?,
            LineKind::Initial(states) => {
                let states = self.states(states)?;
                builder.initial.push(InitialLine { states, span });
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

    /// The edges of one line: from each source, one for each event, and one more for `other`.
    fn edges(&mut self, line: &ast::Edge, span: Span, builder: &mut Builder) -> Eval<()> {
        let sources: Vec<StateId> = self
            .states(&line.sources)?
            .into_iter()
            .map(|source| builder.state(source))
            .collect();
        let target = builder.state(self.one_state(&line.target)?);
        let events = self.events(&line.label.events);
        let (events, effect) = both(events, self.effect(line, builder))?;
        self.spend(sources.len() * events.len(), span)?;
        for source in sources {
            if line.label.has_other {
                builder.others.push(Edge {
                    source,
                    label: (),
                    target,
                    span,
                    effect,
                });
            }
            for &EventMention { event, span } in &events {
                builder.edges.push(Edge {
                    source,
                    label: event,
                    target,
                    span,
                    effect,
                });
            }
        }
        Ok(())
    }

    fn table(&mut self, table: &ast::Table, span: Span, builder: &mut Builder) -> Eval<()> {
        let states = self.all(
            table.states.iter().zip(&table.is_repeated),
            |this, (state, is_repeated)| {
                let state = builder.state(this.one_state(state)?);
                builder.origins[state as usize].is_repeated |= is_repeated;
                Ok(state)
            },
        );
        let labels = self.all(&table.events, |this, label| this.events([label]));
        let (states, labels) = both(states, labels)?;
        let events = |row: &ast::Row| &labels[row.event as usize];
        self.spend(table.rows.iter().map(|row| events(row).len()).sum(), span)?;
        builder.edges.reserve(table.rows.len());
        for row in &table.rows {
            builder.edges.extend(events(row).iter().map(|mention| Edge {
                source: states[row.source as usize],
                label: mention.event,
                target: states[row.target as usize],
                span: row.span,
                effect: None,
            }));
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
