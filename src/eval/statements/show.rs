//! What the REPL shows for an expression that stands alone.

use crate::diagnostics::{Span, count, printable};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::WithinLimits;
use crate::eval::{Eval, Value};
use crate::explain::{self, summary};
use crate::formats;
use crate::model::Composition;
use crate::syntax::ast::Expr;

/// An automaton up to this size is shown as source.
const SHOWN_STATES: usize = 30;
const SHOWN_TRANSITIONS: usize = 150;

impl Interpreter<'_> {
    pub fn show(&mut self, expr: &Expr) -> Eval<()> {
        let value = self.expr(expr)?;
        self.defer()?;

        let words = self.words().fitted(self.host.columns());
        let text = match &value {
            Value::Supervisor(supervisor) => summary::of_supervisor(supervisor, words),
            Value::Localization(localization) => summary::of_localization(localization, words),
            // Its conditions read the plant, so it has no states of its own to count.
            Value::Automaton(automaton)
                if automaton
                    .controller()
                    .is_some_and(|one| one.conditions().is_some()) =>
            {
                let written = |one| {
                    Ok(formats::des::automaton(
                        &self.exporting(expr.span, |exporter| exporter.native(one))?,
                        words.table,
                    ))
                };
                automaton
                    .components()
                    .iter()
                    .map(written)
                    .collect::<Eval<Vec<_>>>()?
                    .join("\n")
            }
            Value::Automaton(automaton) => self.shown_automaton(automaton, expr.span)?,
            _ => {
                let text = value.text(words);
                let lines = text.split('\n').map(|line| printable(line) + "\n");
                lines.collect()
            }
        };
        self.host.print(&text);
        self.session.shown = Some(value);
        Ok(())
    }

    fn shown_automaton(&self, automaton: &Composition, span: Span) -> Eval<String> {
        if let ([only], []) = (automaton.components(), automaton.restrictions())
            && only
                .member
                .as_extended()
                .is_some_and(|own| own.edges.len() <= SHOWN_TRANSITIONS)
        {
            let named = self.exporting(span, |exporter| exporter.native(only))?;
            return Ok(formats::des::automaton(&named, self.words().table));
        }
        let size = self.solver().size(automaton).within(span)?;
        if size.states <= SHOWN_STATES.into() && size.transitions <= SHOWN_TRANSITIONS.into() {
            let named = self.exporting(span, |exporter| exporter.writable(automaton, "Result"))?;
            return Ok(formats::des::automaton(&named, self.words().table));
        }
        let events = count(automaton.alphabet().len(), "event");
        let size = explain::size(&size);
        Ok(format!("{}: {size}, {events}\n", automaton.title()))
    }
}
