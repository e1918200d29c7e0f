//! The lines of an automaton's body, and of a statement's.

use super::builder::Builder;
use super::interpreter::Interpreter;
use super::{Eval, Stop, Value};
use crate::automata::{Automaton, Event, Graph, Numbering, StateId, StateNames, state_set};
use crate::check::functions::Type;
use crate::check::ir::Clauses;
use crate::diagnostics::{Code, Diagnostic, Span, printable};
use crate::limits;
use crate::syntax::ast::{Expr, Line, LineKind, Role, State, StateKind, Target};
use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};
use std::sync::Arc;

impl Interpreter<'_> {
    pub fn body(&mut self, lines: &[Line], name: &str, span: Span) -> Eval<Automaton> {
        let mut builder = Builder::default();
        let result = self.lines(lines, Some(&mut builder));
        if matches!(result, Err(Stop::Later | Stop::Cancelled)) {
            return result.and(Err(Stop::Later));
        }
        self.spend(builder.implied_edges(), span)?;
        let (automaton, diagnostics) = builder.finish(name, span, result.is_ok(), self.words());
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.report(diagnostic));
        automaton.ok_or(Stop::Reported)
    }

    pub fn lines(&mut self, lines: &[Line], mut builder: Option<&mut Builder>) -> Eval<()> {
        let outer = self.frame.len();
        let result = self.all(lines, |this, line| this.line(line, builder.as_deref_mut()));
        self.frame.truncate(outer);
        result.map(drop)
    }

    fn line(&mut self, line: &Line, mut builder: Option<&mut Builder>) -> Eval<()> {
        match &line.kind {
            LineKind::Let(_, value) => {
                let result = self.expr(value);
                self.frame
                    .push(result.as_ref().map_or(Value::Failed, Value::clone));
                result.map(drop)
            }
            LineKind::For(binders, body) => self.each(binders, &mut |this| {
                this.lines(body, builder.as_deref_mut())
            }),
            LineKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    if self.expr(condition)?.as_bool(condition.span)? {
                        return self.lines(body, builder);
                    }
                }
                self.lines(otherwise, builder)
            }
            LineKind::Assert(claim) => self.assert(claim, builder.is_some()),
            LineKind::Print(exprs) => {
                let values = self.exprs(exprs)?;
                self.defer()?;
                let text = values
                    .iter()
                    .map(|value| self.words().value(value))
                    .join(" ");
                let line = |line: &str| line.split('\t').map(printable).join("\t");
                self.host
                    .print(&(text.split('\n').map(line).join("\n") + "\n"));
                Ok(())
            }
            LineKind::Export(export) => self.export(export),
            LineKind::Mistake => Err(Stop::Reported),
            _ => builder.map_or(Ok(()), |builder| self.describe(line, builder)),
        }
    }

    /// A line that says something about the automaton.
    fn describe(&mut self, line: &Line, builder: &mut Builder) -> Eval<()> {
        match &line.kind {
            LineKind::Edge {
                from,
                to,
                events,
                other,
            } => {
                let (source, target) = (
                    builder.state(self.state_name(from)?, from.span),
                    builder.state(self.state_name(to)?, to.span),
                );
                builder
                    .others
                    .extend(other.then_some((source, target, line.span)));
                let events = self.events(events)?;
                self.spend(events.len(), line.span)?;
                builder.edges.extend(
                    events
                        .into_iter()
                        .map(|(event, span)| (source, event, target, span)),
                );
            }
            LineKind::Initial(state) => builder
                .initial
                .push((self.state_names(state.as_slice())?.pop(), line.span)),
            LineKind::Marked(states) => builder
                .marked
                .get_or_insert((Vec::new(), line.span))
                .0
                .extend(self.state_names(states)?),
            LineKind::States(states) => self
                .state_names(states)?
                .into_iter()
                .for_each(|(name, span)| _ = builder.state(name, span)),
            LineKind::Alphabet(events) => builder.alphabet.extend(self.events(events)?),
            LineKind::Accept { states, events } => builder
                .accept
                .push((self.state_names(states)?, self.events(events)?)),
            LineKind::Rabin { visit, within } => {
                builder.rabin.push((
                    self.state_names(visit)?,
                    within
                        .as_ref()
                        .map(|states| self.state_names(states))
                        .transpose()?,
                ));
            }
            _ => {}
        }
        Ok(())
    }

    /// The events of some expressions, each with where it was written. They count as used from here on.
    fn events<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Eval<Vec<(Event, Span)>> {
        let mut found = Vec::new();
        self.all(exprs, |this, expr| {
            let events = this.expr(expr)?.as_events(expr.span)?;
            events.iter().for_each(|event| {
                this.session
                    .state
                    .used_events
                    .grow_and_insert(event.index())
            });
            found.extend(events.into_iter().map(|event| (event, expr.span)));
            Ok(())
        })?;
        Ok(found)
    }

    fn state_names(&mut self, states: &[State]) -> Eval<Vec<(String, Span)>> {
        let named = self.all(states, |this, state| {
            Ok(this
                .state_family(state, true)?
                .into_iter()
                .map(|name| (name, state.span))
                .collect_vec())
        })?;
        Ok(named.concat())
    }

    fn state_name(&mut self, state: &State) -> Eval<String> {
        Ok(self.state_family(state, false)?.pop().unwrap_or_default())
    }

    /// Where `several` states may be given, `Held[1..3]` and `(0..3)` stand for several.
    fn state_family(&mut self, state: &State, several: bool) -> Eval<Vec<String>> {
        match &state.kind {
            StateKind::Number(number) => Ok(vec![number.to_string()]),
            StateKind::Computed(expr) if several => {
                self.expr(expr)?.leaves(Type::Int, expr.span, |leaf| {
                    leaf.as_int(expr.span).ok().map(ToString::to_string)
                })
            }
            StateKind::Computed(expr) => Ok(vec![self.expr(expr)?.as_int(expr.span)?.to_string()]),
            StateKind::Named { indexed, also } => {
                let name = &indexed.name.text;
                let Some(indices) = &indexed.indices else {
                    let is_int = matches!(also, Target::Local(_) | Target::Global(_))
                        && self
                            .name(&indexed.name, *also)
                            .is_ok_and(|value| value.kind() == Type::Int);
                    return if is_int {
                        Err(ambiguous(name, state.span).into())
                    } else {
                        Ok(vec![name.clone()])
                    };
                };
                let keys = self.keys(indices)?;
                if !several && !keys.is_single {
                    let error = Diagnostic::new(
                        Code::TypeMismatch,
                        state.span,
                        "expected one state, found several",
                    );
                    return Err(error.help("write the edge inside a `for` loop").into());
                }
                Ok(keys
                    .keys
                    .iter()
                    .map(|key| format!("{name}[{key}]"))
                    .collect())
            }
        }
    }

    /// A spec refuses a `put` when it is full; a plant loses it.
    pub fn buffer(&mut self, clauses: &Clauses, role: Role) -> Eval<Automaton> {
        let level = |this: &mut Self, word: &'static str| {
            let Some(expr) = clauses.values(word).next() else {
                return Ok((0, None));
            };
            let value = this.expr(expr)?;
            let number = value.as_int(expr.span)?;
            if number.is_negative() {
                return Err(Diagnostic::new(
                    Code::InvalidValue,
                    expr.span,
                    format!("`{word}` cannot be negative"),
                )
                .here(format!("this is {number}"))
                .into());
            }
            let level = number
                .to_u32()
                .filter(|&level| (level as usize) < limits::LIST_LENGTH);
            Ok((
                level.ok_or_else(|| super::value::too_long(expr.span, "this buffer"))?,
                Some(expr.span),
            ))
        };
        let (levels, events) = (
            self.all(["capacity", "holds"], level),
            self.all(["put", "get"], |this, word| {
                this.events(clauses.values(word))
            }),
        );
        let (levels, events) = super::expression::both(levels, events)?;
        let ((capacity, capacity_span), (holds, holds_span), put, get) =
            (levels[0], levels[1], &events[0], &events[1]);
        if let Some(span) = holds_span.filter(|_| holds > capacity) {
            let error = Diagnostic::new(
                Code::InvalidValue,
                span,
                format!("a buffer of capacity {capacity} cannot hold {holds}"),
            );
            return Err(error
                .here("too many")
                .label(capacity_span, "its capacity")
                .help("raise `capacity`, or lower `holds`")
                .into());
        }
        let puts: foldhash::HashMap<Event, Span> = put.iter().copied().collect();
        if let Some((event, span)) = get.iter().find(|(event, _)| puts.contains_key(event)) {
            let error = Diagnostic::new(
                Code::Nondeterministic,
                *span,
                format!(
                    "{} both fills and empties this buffer",
                    self.words().event(*event)
                ),
            );
            return Err(error
                .here("takes one out")
                .label(puts[event], "puts one in")
                .help("leave it out of one of the two")
                .into());
        }
        self.spend(
            (capacity as usize + 1) * (put.len() + get.len()).max(1),
            capacity_span.unwrap_or_default(),
        )?;
        let (mut edges, mut names) = (Vec::new(), Numbering::default());
        for level in 0..=capacity as StateId {
            names.number(level.to_string());
            edges.extend(
                put.iter()
                    .filter(|_| level < capacity || role == Role::Plant)
                    .map(|(event, _)| (level, *event, capacity.min(level + 1))),
            );
            edges.extend(
                get.iter()
                    .filter(|_| level > 0)
                    .map(|(event, _)| (level, *event, level - 1)),
            );
        }
        let alphabet = put
            .iter()
            .chain(get)
            .map(|(event, _)| *event)
            .sorted()
            .dedup()
            .collect();
        Ok(Automaton {
            initial: Some(holds),
            marked: state_set(names.len(), |level| level == holds),
            ..Automaton {
                names: StateNames::Given(Arc::new(names)),
                ..Automaton::plain(alphabet, Graph::from_edges(capacity as usize + 1, edges))
            }
        })
    }
}

fn ambiguous(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::AmbiguousState,
        span,
        format!("`{name}` could be the name of a state, or the integer in scope"),
    )
    .help(format!(
        "write ({name}) for the state with that number, or `{name}` with the backticks for the state of that name"
    ))
    .fix(format!("Use the number: ({name})"), span, format!("({name})"))
    .fix(format!("Use the name: `{name}`"), span, format!("`{name}`"))
}
