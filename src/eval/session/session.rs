//! A session: the sources that were read, and all that they have declared.

use super::interpreter::Interpreter;
use super::{Engine, Host, Value};
use crate::automata::{Budget, Event, EventTable, Run};
use crate::check::{self, DefKind, Scope, ir};
use crate::diagnostics::{Code, Diagnostic, FileId, Severity, Sources, Span};
use crate::syntax::ast::{self, DefId, Expr};
use crate::syntax::{self, Allowance};
use crate::{limits, stdlib};
use fixedbitset::FixedBitSet;
use foldhash::{HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Settings {
    /// `-D NAME=VALUE`.
    pub constants: Vec<(String, String)>,
    pub engine: Engine,
    pub budget: Budget,
    pub deny_warnings: bool,
    pub deny_advice: bool,
    /// Whether expressions may stand alone, and names be defined again.
    pub is_interactive: bool,
    /// Whether to note where each name is used.
    pub records_references: bool,
    /// Whether a file is imported only for its plants and specs, so that its statements need not run.
    pub only_components: bool,
}

/// A member of a family that the REPL has been given again on its own.
#[derive(Clone)]
pub struct ReplacedMember {
    pub family: DefId,
    /// Where the new one is declared.
    pub span: Span,
    /// The first declaration that sees the new one.
    pub seen_from: DefId,
}

/// All that evaluation changes. A copy of it is a point to go back to.
#[derive(Clone, Default)]
pub struct State {
    pub scope: Scope,
    pub events: EventTable,
    pub(super) event_spans: Vec<Span>,
    pub(super) used_events: FixedBitSet,
    values: Vec<Option<Value>>,
    /// The files that have been imported, each with the declarations that it made.
    pub(super) imported: HashMap<PathBuf, Vec<DefId>>,
    /// The automata from TCT, which takes an event that a spec lacks as blocked.
    pub(super) without_alphabet: Vec<crate::automata::Part>,
    pub replaced_members: Vec<ReplacedMember>,
    items: usize,
}

impl State {
    pub fn value(&self, def: DefId) -> &Value {
        self.values
            .get(def.0 as usize)
            .and_then(Option::as_ref)
            .unwrap_or(&Value::Failed)
    }

    /// What a declaration's name means in an expression.
    pub fn meaning(&self, def: DefId) -> Value {
        super::access::bare(self.value(def).clone())
    }

    pub fn find(&self, name: &str) -> Option<Value> {
        let member = || {
            let (base, key) = syntax::split_indexed(name)?;
            let Value::Family(family) = self.value(self.scope.find(base)?) else {
                return None;
            };
            Some(family.members.get(key)?.value.clone())
        };
        self.scope
            .find(name)
            .map(|def| self.meaning(def))
            .or_else(member)
    }

    pub fn has_replaced_events(&self, def: DefId) -> bool {
        self.replaced_event(self.value(def)).is_some()
    }

    /// An event of the value that the REPL has since been given again, with the other kind.
    pub(super) fn replaced_event(&self, value: &Value) -> Option<Event> {
        let events = match value {
            _ if !self.events.has_replaced() => return None,
            _ if let Some(elements) = value.elements() => {
                return elements.iter().find_map(|one| self.replaced_event(one));
            }
            Value::Event(event) => vec![*event],
            _ => value.as_machine(Span::default()).ok()?.alphabet(),
        };
        events
            .into_iter()
            .find(|&event| self.events.find(self.events.name(event)) != Some(event))
    }

    pub(super) fn value_mut(&mut self, def: DefId) -> Option<&mut Value> {
        self.values.get_mut(def.0 as usize)?.as_mut()
    }

    pub(super) fn has_value(&self, def: DefId) -> bool {
        self.values.get(def.0 as usize).is_some_and(Option::is_some)
    }

    pub(super) fn set(&mut self, def: DefId, value: Value) {
        self.values.resize(self.scope.len(), None);
        self.values[def.0 as usize] = Some(value);
    }

    pub(super) fn forget(&mut self, def: DefId) {
        self.values[def.0 as usize] = None;
    }

    /// Numbers the next item.
    pub(super) fn next_item(&mut self) -> usize {
        self.items += 1;
        self.items
    }
}

/// What has gone wrong since the outcome was last taken.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The codes of the errors.
    pub errors: Vec<Code>,
    pub is_cancelled: bool,
    /// The last string or run that a diagnostic showed.
    pub witness: Option<Run>,
}

impl Outcome {
    pub fn is_success(&self) -> bool {
        self.errors.is_empty() && !self.is_cancelled
    }
}

pub(super) struct Override {
    pub name: String,
    /// `None` if the text is no expression; it can still be a string.
    pub value: Option<Arc<Expr>>,
    pub span: Span,
    pub is_used: bool,
}

pub struct Session {
    pub settings: Settings,
    pub sources: Sources,
    pub state: State,
    pub outcome: Outcome,
    /// The value of the last expression that stood alone.
    pub shown: Option<Value>,
    /// Whether a real run has met an error that it cannot go on from.
    pub(super) is_stopped: bool,
    pub(super) overrides: Vec<Override>,
    /// The files that are being imported, outermost first.
    pub(super) importing: Vec<(PathBuf, Option<Span>)>,
    /// The items that their dry run has left to do, with their numbers.
    pub(super) pending: Vec<(usize, ir::Item)>,
    pub(super) will_run: bool,
    /// While checking, the diagnostics that wait to be put in order.
    held: Option<Vec<Diagnostic>>,
    allowances: Vec<Allowance>,
    reported: HashSet<(Code, Span, Option<Span>)>,
}

impl Session {
    pub fn new(settings: Settings, host: &mut dyn Host) -> Self {
        let mut session = Self {
            sources: Sources::default(),
            state: State::default(),
            outcome: Outcome::default(),
            shown: None,
            is_stopped: false,
            overrides: Vec::new(),
            importing: Vec::new(),
            pending: Vec::new(),
            will_run: false,
            held: None,
            allowances: Vec::new(),
            reported: HashSet::default(),
            settings,
        };
        session.restart(host);
        for (name, value) in session.settings.constants.clone() {
            session.add_override(&name, &value);
        }
        session
    }

    /// Forgets all declarations.
    pub fn restart(&mut self, host: &mut dyn Host) {
        self.state = State::default();
        self.state.scope.references = self.settings.records_references.then(Vec::new);
        self.load_library("std/prelude.des", stdlib::PRELUDE, host);
        self.state.scope.may_redefine = self.settings.is_interactive;
    }

    fn add_override(&mut self, name: &str, value: &str) {
        let text = format!("-D {name}={value}");
        let (file, range) = (
            self.sources.add("<command line>", None, &text, false),
            text.len() - value.len()..text.len(),
        );
        let mut parsed = syntax::parse(&text, range.clone(), file);
        let value = match parsed.items.pop().map(|item| item.kind) {
            Some(ast::ItemKind::Show(mut expr)) if parsed.items.is_empty() => {
                check::Resolver::new(&mut Scope::default(), &mut parsed.diagnostics, expr.span)
                    .expr(&mut expr, check::Wanted::Anything);
                parsed.diagnostics.is_empty().then(|| Arc::new(expr))
            }
            _ => None,
        };
        let name = syntax::normalize(name);
        self.overrides.retain(|older| older.name != name);
        self.overrides.push(Override {
            name,
            value,
            span: Span::new(file, range),
            is_used: false,
        });
    }

    pub(super) fn load_library(&mut self, name: &str, text: &str, host: &mut dyn Host) {
        let file = self.sources.add(name, None, text, true);
        let outer = std::mem::replace(&mut self.state.scope.in_library, true);
        self.check_items(text, 0..text.len(), file, host);
        self.state.scope.in_library = outer;
    }

    /// Checks `text[range]`, where `text` has the offsets of `file`, and runs it if asked and if it has no errors.
    /// `is_whole` says that nothing more will follow, so that what is still unused can be reported.
    pub fn evaluate(
        &mut self,
        text: &str,
        range: Range<usize>,
        file: FileId,
        run: bool,
        is_whole: bool,
        host: &mut dyn Host,
    ) {
        let errors = self.outcome.errors.len();
        (self.will_run, self.is_stopped, self.held) = (run, false, Some(Vec::new()));
        self.importing = self
            .sources
            .get(file)
            .path
            .iter()
            .map(|path| (host.identity(path), None))
            .collect();
        let start = std::time::Instant::now();
        self.check_items(text, range, file, host);
        if is_whole {
            self.report_unused(file, host);
        }
        host.timing("check", start.elapsed());
        self.release(host);
        self.will_run &= self.outcome.errors.len() == errors;
        self.run_pending(host);
    }

    pub(super) fn check_items(
        &mut self,
        text: &str,
        range: Range<usize>,
        file: FileId,
        host: &mut dyn Host,
    ) {
        let parsed = syntax::parse(text, range, file);
        self.allowances.extend(parsed.allowances);
        let mut diagnostics = parsed.diagnostics;
        self.will_run &= diagnostics.iter().all(|diagnostic| !diagnostic.is_error);
        for mut item in parsed.items {
            match &item.kind {
                _ if self.outcome.is_cancelled => break,
                ast::ItemKind::Import { path, alias } => {
                    self.import(path, alias.as_ref(), item.span, host)
                }
                ast::ItemKind::ImportStd(module) => self.import_std(module, host),
                ast::ItemKind::Show(value) if !self.settings.is_interactive => {
                    let error = Diagnostic::new(
                        Code::Syntax,
                        value.span,
                        "expected a declaration or a statement, found an expression",
                    );
                    diagnostics.push(error.help("to see its value, put `print` in front"));
                    item.kind = ast::ItemKind::Mistake(Vec::new());
                }
                ast::ItemKind::Mistake(_) if text[item.span.range()].starts_with("import") => {
                    self.state.scope.is_incomplete = true
                }
                _ => {}
            }
            let (item, number) = (
                check::lower(item, &mut self.state.scope, &mut diagnostics),
                self.state.next_item(),
            );
            if let ir::ItemKind::Broken = item.kind {
                item.defines
                    .iter()
                    .for_each(|&def| self.state.set(def, Value::Failed));
            }
            let mut interpreter = Interpreter::new(self, host, true, number);
            interpreter.item(&item);
            if interpreter.is_deferred {
                self.pending.push((number, item));
            }
            self.will_run &= diagnostics
                .iter()
                .rev()
                .take(8)
                .all(|diagnostic| !diagnostic.is_error);
        }
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.report(diagnostic, host));
    }

    /// Runs the items that are left to do, unless the model has errors.
    pub(super) fn run_pending(&mut self, host: &mut dyn Host) {
        for (number, item) in std::mem::take(&mut self.pending) {
            if self.will_run && !self.is_stopped && !self.outcome.is_cancelled {
                Interpreter::new(self, host, false, number).item(&item);
            }
        }
    }

    /// Reports the constants of the command line that no `const` has taken, and the events of `file` that no automaton has.
    pub fn report_unused(&mut self, file: FileId, host: &mut dyn Host) {
        let constants: Vec<&str> = self
            .state
            .scope
            .defs()
            .filter(|(_, def)| def.kind == DefKind::Const)
            .map(|(_, def)| def.name.as_str())
            .collect();
        let is_unknown = |given: &&Override| {
            !given.is_used
                && !constants.contains(&given.name.as_str())
                && !self.state.scope.is_incomplete
        };
        let unknown = self.overrides.iter().filter(is_unknown).map(|given| {
            let message = format!("the model has no constant `{}`", given.name);
            Interpreter::unknown_member(
                Code::UnknownConstant,
                Span {
                    start: 3,
                    end: given.span.start - 1,
                    ..given.span
                },
                message,
                &given.name,
                constants.iter().copied(),
            )
        });
        let mut diagnostics: Vec<Diagnostic> = unknown.collect();
        // After a mistake, or while an automaton is not built yet, an event may only seem unused.
        let is_unbuilt =
            |(_, item): &(usize, ir::Item)| matches!(item.kind, ir::ItemKind::Component { .. });
        if self.outcome.errors.is_empty() && !self.pending.iter().any(is_unbuilt) {
            diagnostics.extend(super::lints::unused_events(&self.state, file));
        }
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.report(diagnostic, host));
    }

    /// The same fault in several members of a family, or in several turns of a loop, is reported once.
    pub fn report(&mut self, mut diagnostic: Diagnostic, host: &mut dyn Host) {
        // A comment on an `import` covers all of that file.
        let imports = |span: Span| {
            std::iter::successors(Some(span), |span| self.sources.get(span.file).imported_at)
        };
        let is_allowed = |allowance: &Allowance| {
            allowance.code == diagnostic.code
                && diagnostic
                    .labels
                    .iter()
                    .flat_map(|label| imports(label.span))
                    .any(|span| allowance.item.contains(span))
        };
        if !diagnostic.is_error && self.allowances.iter().any(is_allowed) {
            return;
        }
        let other = diagnostic
            .labels
            .get(1)
            .map(|label| label.span)
            .filter(|_| diagnostic.code != Code::TooLarge);
        let may_repeat = diagnostic.code == Code::AssertionFailed && self.held.is_none();
        if !self
            .reported
            .insert((diagnostic.code, diagnostic.span(), other))
            && !may_repeat
        {
            return;
        }
        diagnostic.is_error |= match diagnostic.code.severity() {
            Severity::Error => true,
            Severity::Warning => self.settings.deny_warnings,
            Severity::Advice => self.settings.deny_advice,
        };
        if diagnostic.is_error {
            self.outcome.errors.push(diagnostic.code);
            self.will_run &= self.held.is_none();
        }
        self.outcome.witness = diagnostic.witness.clone().or(self.outcome.witness.take());
        match &mut self.held {
            Some(held) => held.push(diagnostic),
            None => host.report(diagnostic, &self.sources),
        }
    }

    /// Hands over the diagnostics of the check, in the order of the source.
    fn release(&mut self, host: &mut dyn Host) {
        let mut held = self.held.take().unwrap_or_default();
        held.sort_by_key(|diagnostic| {
            (
                std::cmp::Reverse(diagnostic.span().file),
                diagnostic.span().start,
            )
        });
        if held.len() > limits::DIAGNOSTICS {
            let more = held.len() - limits::DIAGNOSTICS;
            held.sort_by_key(|diagnostic| !diagnostic.is_error);
            held.truncate(limits::DIAGNOSTICS);
            held[limits::DIAGNOSTICS - 1]
                .notes
                .push(format!("{more} more diagnostics are not shown"));
        }
        held.into_iter()
            .for_each(|diagnostic| host.report(diagnostic, &self.sources));
    }
}
