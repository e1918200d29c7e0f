//! The evaluation of one item: its frame, its limits, and how its diagnostics get their context.

use super::engine::Engines;
use super::{Eval, Host, Session, Stop, Value, Words};
use crate::automata::Run;
use crate::check::ir::{Item, ItemKind};
use crate::diagnostics::{Code, Diagnostic, Label, Span, enumerate};
use crate::limits;
use crate::syntax::ast::Binders;
use std::time::Instant;

/// A family member or template call that evaluation is inside.
pub struct Context {
    pub span: Span,
    pub what: String,
    pub is_call: bool,
}

/// Why a predicate was false.
#[derive(Default)]
pub struct Evidence {
    pub notes: Vec<String>,
    pub run: Option<Run>,
}

pub struct Interpreter<'a> {
    pub session: &'a mut Session,
    pub host: &'a mut dyn Host,
    pub is_dry: bool,
    /// Whether a dry run has left something to do.
    pub is_deferred: bool,
    /// The number of the item among all that the session has checked.
    pub item: usize,
    pub frame: Vec<Value>,
    pub context: Vec<Context>,
    pub evidence: Evidence,
    steps: usize,
}

impl<'a> Interpreter<'a> {
    pub fn new(
        session: &'a mut Session,
        host: &'a mut dyn Host,
        is_dry: bool,
        item: usize,
    ) -> Self {
        let (frame, context, evidence) = (Vec::new(), Vec::new(), Evidence::default());
        Self {
            session,
            host,
            is_dry,
            is_deferred: false,
            item,
            frame,
            context,
            evidence,
            steps: 0,
        }
    }

    pub fn words(&self) -> Words<'_> {
        Words(&self.session.state.events)
    }

    pub fn engines(&self, span: Span) -> Engines<'_> {
        Engines::new(&self.session.settings, span)
    }

    /// The source of an expression, shortened to name its result.
    pub fn text(&self, span: Span) -> String {
        let text = self.session.sources.text(span);
        let short = &text[..text.floor_char_boundary(60)];
        crate::syntax::normalize(&itertools::join(short.split_whitespace(), " "))
            + if short.len() < text.len() { "…" } else { "" }
    }

    pub fn item(&mut self, item: &Item) {
        let result = match &item.kind {
            ItemKind::Bind {
                declared,
                value,
                is_const,
            } => self.bind(declared, value, *is_const),
            ItemKind::Events {
                controllable,
                events,
            } => self.declare_events(*controllable, events),
            ItemKind::Component {
                declared,
                role,
                binders,
                shape,
            } => self.declare_component(declared, *role, binders.as_ref(), shape),
            ItemKind::Template { declared, template } => {
                self.define(declared, Ok(Value::Template(template.clone())))
            }
            ItemKind::Synthesize { declared, clauses } => self.synthesize(declared, clauses),
            ItemKind::Localize {
                declared,
                source,
                options,
            } => self.localize(declared, source, *options),
            ItemKind::Statement(line) => {
                self.is_deferred = true;
                self.lines(std::slice::from_ref(line), None)
            }
            ItemKind::Show(value) => self.show(value),
            ItemKind::Broken => Ok(()),
        };
        match self.reported(result) {
            Err(Stop::Cancelled) => self.session.outcome.is_cancelled = true,
            Err(Stop::Reported) => self.session.is_stopped |= !self.is_dry,
            _ => {}
        }
    }

    /// Stops here in a dry run, and has the item run again.
    pub fn defer(&mut self) -> Eval<()> {
        self.is_deferred |= self.is_dry;
        if self.is_dry {
            Err(Stop::Later)
        } else {
            Ok(())
        }
    }

    /// Reports an error now, while the context that it arose in is known.
    pub fn reported<T>(&mut self, result: Eval<T>) -> Eval<T> {
        result.map_err(|stop| match stop {
            Stop::Error(error) => {
                // Going on would only hit the same limit again.
                if error.code == Code::TooLarge {
                    self.steps = usize::MAX;
                }
                self.report(*error);
                Stop::Reported
            }
            other => other,
        })
    }

    /// Evaluates each of several independent things, so that all their errors are reported.
    pub fn all<I, T>(
        &mut self,
        inputs: impl IntoIterator<Item = I>,
        mut step: impl FnMut(&mut Self, I) -> Eval<T>,
    ) -> Eval<Vec<T>> {
        let (mut values, mut worst) = (Vec::new(), None);
        for input in inputs {
            let result = step(self, input);
            match self.reported(result) {
                Ok(value) => values.push(value),
                Err(Stop::Later) => worst = worst.or(Some(Stop::Later)),
                Err(Stop::Reported) if self.is_dry && self.steps != usize::MAX => {
                    worst = Some(Stop::Reported)
                }
                Err(stop) => return Err(stop),
            }
        }
        worst.map_or(Ok(values), Err)
    }

    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        const SHOWN: usize = 4;
        let in_library = |span: Span| self.session.sources.get(span.file).is_library;
        let is_called = self.context.iter().any(|context| context.is_call);
        let own = diagnostic.span();
        // The user cannot change the library, so the diagnostic moves to the call.
        if let Some(call) = self
            .context
            .iter()
            .rev()
            .find(|context| in_library(own) && !in_library(context.span))
        {
            diagnostic.labels.insert(
                0,
                Label {
                    span: call.span,
                    message: format!("in {}", call.what),
                },
            );
        }
        for context in self
            .context
            .iter()
            .rev()
            .enumerate()
            .filter(|(at, _)| *at < SHOWN || at + 1 == self.context.len())
            .map(|(_, context)| context)
        {
            let is_plain = !is_called
                && (diagnostic.message.contains(&context.what) || !context.what.ends_with("]`"));
            if !is_plain {
                diagnostic = diagnostic.label(context.span, format!("in {}", context.what));
            }
        }
        self.session.report(diagnostic, self.host);
    }

    /// Counts work, so that no item runs for ever.
    pub fn spend(&mut self, steps: usize, span: Span) -> Eval<()> {
        self.session
            .settings
            .budget
            .poll()
            .map_err(|_| Stop::Cancelled)?;
        if self.steps == usize::MAX {
            return Err(Stop::Reported);
        }
        self.steps = self.steps.saturating_add(steps);
        if self.steps > limits::ITEM_STEPS {
            let message = format!(
                "this takes more than {} steps to write out",
                limits::ITEM_STEPS
            );
            return Err(Diagnostic::new(Code::TooLarge, span, message)
                .help("check the bounds of the loops, or compose smaller automata with `||`")
                .into());
        }
        Ok(())
    }

    /// Calls `visit` with the binders in the frame, for each combination of values that passes the filter.
    pub fn each(
        &mut self,
        binders: &Binders,
        visit: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        self.each_from(binders, 0, visit)
    }

    fn each_from(
        &mut self,
        binders: &Binders,
        next: usize,
        visit: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let Some((_, source)) = binders.each.get(next) else {
            let passes = binders
                .filter
                .as_ref()
                .map_or(Ok(true), |filter| self.expr(filter)?.as_bool(filter.span))?;
            return if passes { visit(self) } else { Ok(()) };
        };
        let values = self.expr(source)?;
        let step = |this: &mut Self, value: &Value| {
            this.spend(1, source.span)?;
            this.frame.push(value.clone());
            let result = stacker::maybe_grow(1 << 16, 1 << 20, || {
                this.each_from(binders, next + 1, visit)
            });
            this.frame.pop();
            result
        };
        self.all(values.as_list(source.span)?.iter(), step)
            .map(drop)
    }

    pub fn inside<T>(
        &mut self,
        context: Context,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        self.context.push(context);
        let result = work(self);
        let result = self.reported(result);
        self.context.pop();
        result
    }

    pub fn timed<T>(&mut self, step: &str, work: impl FnOnce(&Self) -> T) -> T {
        let start = Instant::now();
        let result = work(self);
        self.host.timing(step, start.elapsed());
        result
    }

    /// An unknown member, with those that there are.
    pub fn unknown_member<'n>(
        code: Code,
        span: Span,
        message: String,
        written: &str,
        known: impl Iterator<Item = &'n str> + Clone,
    ) -> Diagnostic {
        let error = Diagnostic::new(code, span, message).here("not found");
        let listing = if known.clone().next().is_none() {
            "it has none".into()
        } else {
            format!("it has {}", enumerate(known.clone(), "and"))
        };
        error.help(listing).suggest(written, known)
    }
}
