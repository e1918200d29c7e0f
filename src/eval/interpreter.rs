//! The evaluation of one item: its frame, its limits, and how its diagnostics get their context.

use super::{Eval, Host, Session, Stop, Value};
use crate::automata::EventTable;
use crate::diagnostics::{Code, Diagnostic, Label, Span};
use crate::explain::Words;
use crate::explain::evidence::Evidence;
use crate::extended::{Slot, Variable};
use crate::solve::{Solver, Stopwatch};
use crate::{limits, syntax};
use itertools::Itertools;

/// The bytes of an expression's source that name its result.
const NAME_LENGTH: usize = 60;
/// The innermost calls that a diagnostic shows. It shows the outermost one too.
const CONTEXTS_SHOWN: usize = 4;
/// The count of steps once a limit has been hit.
const EXHAUSTED: usize = usize::MAX;

/// A family member or template call that evaluation is inside.
pub struct Context {
    pub span: Span,
    pub what: String,
    pub is_call: bool,
}

/// An automaton whose lines are being evaluated, and the variables that they have declared so far.
pub struct OpenBody {
    pub name: String,
    pub variables: Vec<Variable>,
    /// Whether some variable is missing after a mistake.
    pub has_failed: bool,
}

impl OpenBody {
    pub fn slots(&self) -> impl Iterator<Item = &Slot> + Clone {
        self.variables.iter().map(|variable| &variable.slot)
    }
}

impl Context {
    fn is_family_member(&self) -> bool {
        self.what.ends_with("]`")
    }

    fn label(&self) -> String {
        format!("in {}", self.what)
    }
}

pub struct Interpreter<'a> {
    pub session: &'a mut Session,
    pub host: &'a mut dyn Host,
    pub is_dry: bool,
    /// Whether a dry run has left something to do.
    pub is_deferred: bool,
    /// The number of the item among all that the session has checked.
    pub item: usize,
    /// The values of the parameters, binders and `let`s in scope.
    pub frame: Vec<Value>,
    /// Outermost first.
    pub context: Vec<Context>,
    pub evidence: Evidence,
    /// The bodies that evaluation is inside, outermost first.
    pub bodies: Vec<OpenBody>,
    steps: usize,
}

impl<'a> Interpreter<'a> {
    pub fn new(
        session: &'a mut Session,
        host: &'a mut dyn Host,
        is_dry: bool,
        item: usize,
    ) -> Self {
        Self {
            session,
            host,
            is_dry,
            is_deferred: false,
            item,
            frame: Vec::new(),
            context: Vec::new(),
            evidence: Evidence::default(),
            bodies: Vec::new(),
            steps: 0,
        }
    }

    pub fn words(&self) -> Words<'_> {
        Words::new(&self.session.state.events)
    }

    pub fn solver(&self) -> Solver {
        self.session.settings.solver()
    }

    /// The source of an expression, shortened to name its result.
    pub fn text(&self, span: Span) -> String {
        let source = self.session.sources.text(span);
        let start = &source[..source.floor_char_boundary(NAME_LENGTH)];
        let mut name = syntax::normalize(&start.split_whitespace().join(" "));
        if start.len() < source.len() {
            name.push('…');
        }
        name
    }

    /// Stops here in a dry run, and has the item run again.
    pub fn defer(&mut self) -> Eval<()> {
        if self.is_dry {
            self.is_deferred = true;
            return Err(Stop::Later);
        }
        Ok(())
    }

    /// Reports an error now, while the context that it arose in is known.
    pub fn reported<T>(&mut self, result: Eval<T>) -> Eval<T> {
        let Err(Stop::Error(error)) = result else {
            return result;
        };
        // Going on would only hit the same limit again.
        if error.code == Code::TooLarge {
            self.steps = EXHAUSTED;
        }
        self.report(*error);
        Err(Stop::Reported)
    }

    /// Evaluates each of several independent things, so that all their errors are reported.
    pub fn all<I, T>(
        &mut self,
        inputs: impl IntoIterator<Item = I>,
        mut step: impl FnMut(&mut Self, I) -> Eval<T>,
    ) -> Eval<Vec<T>> {
        let mut values = Vec::new();
        let mut worst = None;
        for input in inputs {
            let result = step(self, input);
            match self.reported(result) {
                Ok(value) => values.push(value),
                Err(Stop::Later) => worst = worst.or(Some(Stop::Later)),
                Err(Stop::Reported) if self.is_dry && self.steps != EXHAUSTED => {
                    worst = Some(Stop::Reported);
                }
                Err(stop) => return Err(stop),
            }
        }
        match worst {
            Some(stop) => Err(stop),
            None => Ok(values),
        }
    }

    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        self.move_out_of_library(&mut diagnostic);
        let diagnostic = self.with_context(diagnostic);
        self.session.report(diagnostic, self.host);
    }

    /// The user cannot change the library, so a diagnostic in it moves to the user's call.
    fn move_out_of_library(&self, diagnostic: &mut Diagnostic) {
        let in_library = |span: Span| self.session.sources.get(span.file).is_library;
        let Some(call) = self.context.iter().rfind(|call| !in_library(call.span)) else {
            return;
        };
        if in_library(diagnostic.span()) {
            let label = Label {
                span: call.span,
                message: call.label(),
            };
            diagnostic.labels.insert(0, label);
        }
    }

    /// Labels the calls that led here, and the family's member unless the message names it.
    fn with_context(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let is_called = self.context.iter().any(|context| context.is_call);
        for (depth, context) in self.context.iter().rev().enumerate() {
            let is_outermost = depth + 1 == self.context.len();
            if depth >= CONTEXTS_SHOWN && !is_outermost {
                continue;
            }
            let is_named = diagnostic.message.contains(&context.what);
            if is_called || (context.is_family_member() && !is_named) {
                diagnostic = diagnostic.label(context.span, context.label());
            }
        }
        diagnostic
    }

    /// Counts work, so that no item runs for ever.
    pub fn spend(&mut self, steps: usize, span: Span) -> Eval<()> {
        if self.session.settings.budget.poll().is_err() {
            return Err(Stop::Cancelled);
        }
        if self.steps == EXHAUSTED {
            return Err(Stop::Reported);
        }

        self.steps = self.steps.saturating_add(steps);
        if self.steps > limits::ITEM_STEPS {
            let limit = limits::ITEM_STEPS;
            let message = format!("this takes more than {limit} steps to write out");
            let error = Diagnostic::new(Code::TooLarge, span, message)
                .help("check the bounds of the loops, or compose smaller automata with `||`");
            return Err(error.into());
        }
        Ok(())
    }

    /// Does `work`, whose diagnostics will say that they arose in `context`.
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

    /// Does `work`, and tells the host how long its steps took.
    pub fn solving<T>(
        &mut self,
        work: impl FnOnce(&Solver, &EventTable, &mut Stopwatch) -> T,
    ) -> T {
        let solver = self.solver();
        let mut stopwatch = Stopwatch(&mut |step, elapsed| self.host.timing(step, elapsed));
        work(&solver, &self.session.state.events, &mut stopwatch)
    }
}
