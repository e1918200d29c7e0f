//! `buffer`: an automaton whose states count what it holds.

use super::builder::{EventMention, distinct_events};
use crate::automata::{Automaton, Event, Graph, Numbering, StateId, StateNames, state_set};
use crate::check::ir::Clauses;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::Eval;
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::both;
use crate::eval::values::too_long;
use crate::limits;
use crate::syntax::ast::Role;
use foldhash::HashMap;
use num_traits::{Signed, ToPrimitive};
use std::sync::Arc;

/// The number in a clause. It is 0, and has no place, if the clause is left out.
#[derive(Clone, Copy, Default)]
struct Level {
    count: StateId,
    span: Option<Span>,
}

struct Buffer<'e> {
    capacity: Level,
    holds: Level,
    put: &'e [EventMention],
    get: &'e [EventMention],
}

impl Interpreter<'_> {
    pub fn buffer(&mut self, clauses: &Clauses, role: Role) -> Eval<Automaton> {
        let levels = self.all(["capacity", "holds"], |this, word| {
            this.level(clauses, word)
        });
        let events = self.all(["put", "get"], |this, word| {
            this.events(clauses.values(word))
        });
        let (levels, events) = both(levels, events)?;
        let buffer = Buffer {
            capacity: levels[0],
            holds: levels[1],
            put: &events[0],
            get: &events[1],
        };

        buffer.check_holds()?;
        self.check_directions(&buffer)?;
        let edges_each = (buffer.put.len() + buffer.get.len()).max(1);
        let span = buffer.capacity.span.unwrap_or_default();
        self.spend(buffer.states() * edges_each, span)?;
        Ok(buffer.automaton(role))
    }

    fn level(&mut self, clauses: &Clauses, word: &'static str) -> Eval<Level> {
        let Some(expr) = clauses.values(word).next() else {
            return Ok(Level::default());
        };
        let value = self.expr(expr)?;
        let number = value.as_int(expr.span)?;
        if number.is_negative() {
            let message = format!("`{word}` cannot be negative");
            let error = Diagnostic::new(Code::InvalidValue, expr.span, message)
                .here(format!("this is {number}"));
            return Err(error.into());
        }
        match number.to_u32() {
            Some(count) if (count as usize) < limits::LIST_LENGTH => Ok(Level {
                count,
                span: Some(expr.span),
            }),
            _ => Err(too_long(expr.span, "this buffer")),
        }
    }

    /// No event may both put and get.
    fn check_directions(&self, buffer: &Buffer) -> Eval<()> {
        let puts: HashMap<Event, Span> =
            buffer.put.iter().map(|put| (put.event, put.span)).collect();
        for get in buffer.get {
            if let Some(&put_span) = puts.get(&get.event) {
                let event = self.words().event(get.event);
                let message = format!("{event} both fills and empties this buffer");
                let error = Diagnostic::new(Code::Nondeterministic, get.span, message)
                    .here("takes one out")
                    .label(put_span, "puts one in")
                    .help("leave it out of one of the two");
                return Err(error.into());
            }
        }
        Ok(())
    }
}

impl Buffer<'_> {
    fn states(&self) -> usize {
        self.capacity.count as usize + 1
    }

    fn check_holds(&self) -> Eval<()> {
        let capacity = self.capacity.count;
        let holds = self.holds.count;
        if let Some(span) = self.holds.span
            && holds > capacity
        {
            let message = format!("a buffer of capacity {capacity} cannot hold {holds}");
            let error = Diagnostic::new(Code::InvalidValue, span, message)
                .here("too many")
                .label(self.capacity.span, "its capacity")
                .help("raise `capacity`, or lower `holds`");
            return Err(error.into());
        }
        Ok(())
    }

    /// A spec refuses a `put` when it is full; a plant loses it.
    fn automaton(&self, role: Role) -> Automaton {
        let capacity = self.capacity.count;
        let mut names = Numbering::default();
        let mut edges = Vec::new();
        for level in 0..=capacity {
            names.number(level.to_string());
            if level < capacity || role == Role::Plant {
                let fuller = capacity.min(level + 1);
                edges.extend(self.put.iter().map(|put| (level, put.event, fuller)));
            }
            if level > 0 {
                edges.extend(self.get.iter().map(|get| (level, get.event, level - 1)));
            }
        }

        let alphabet = distinct_events(self.put.iter().chain(self.get));
        let graph = Graph::from_edges(self.states(), edges);
        Automaton {
            initial: Some(self.holds.count),
            marked: state_set(self.states(), |level| level == self.holds.count),
            names: StateNames::Given(Arc::new(names)),
            ..Automaton::plain(alphabet, graph)
        }
    }
}
