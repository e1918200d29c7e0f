//! A session: the sources that were read, and all that they have declared.

use super::settings::Settings;
use super::state::State;
use crate::automata::Run;
use crate::check::ir;
use crate::diagnostics::FileId;
use crate::diagnostics::{Code, Diagnostic, Sources, Span};
use crate::eval::Value;
use crate::model::Problem;
use crate::syntax::Allowance;
use crate::syntax::ast::Expr;
use foldhash::HashMap;
use foldhash::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

/// What has gone wrong since the outcome was last taken.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The codes of the errors.
    pub errors: Vec<Code>,
    pub is_cancelled: bool,
    /// The last string or run that a diagnostic showed.
    pub witness: Option<Run>,
    /// The last problem that had no supervisor.
    pub unsolved: Option<Problem>,
}

impl Outcome {
    pub fn is_success(&self) -> bool {
        self.errors.is_empty() && !self.is_cancelled
    }
}

/// A constant that the command line sets.
#[derive(Clone)]
pub struct Override {
    pub name: String,
    pub name_span: Span,
    /// `None` if the text is no expression; it can still be a string.
    pub value: Option<Arc<Expr>>,
    /// Where the value stands.
    pub span: Span,
    pub is_used: bool,
}

/// A file that is being read.
pub(super) struct OpenFile {
    pub identity: PathBuf,
    pub imported_at: Option<Span>,
}

/// An item that its dry run has left to do.
pub(super) struct Pending {
    pub number: usize,
    pub item: ir::Item,
}

impl Pending {
    pub fn is_component(&self) -> bool {
        matches!(self.item.kind, ir::ItemKind::Component { .. })
    }
}

/// What two diagnostics share if they are of the same fault.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Fault {
    pub code: Code,
    pub span: Span,
    pub second_span: Option<Span>,
}

pub struct Session {
    pub settings: Settings,
    pub sources: Sources,
    pub state: State,
    pub outcome: Outcome,
    /// The value of the last expression that stood alone.
    pub shown: Option<Value>,
    /// Whether a real run has met an error that it cannot go on from.
    pub(in crate::eval) is_stopped: bool,
    pub(super) overrides: Vec<Override>,
    /// Outermost first.
    pub(super) open_files: Vec<OpenFile>,
    /// For another tool's file, the files that it imports, each with the base of its offsets.
    pub(super) included: HashMap<FileId, Vec<(usize, FileId)>>,
    pub(super) pending: Vec<Pending>,
    /// Whether a real run is asked for, and the check has found no error so far.
    pub(super) will_run: bool,
    /// The file that is being run, if all that will ever read its declarations has been checked.
    pub(in crate::eval) closed_file: Option<FileId>,
    /// While checking, the diagnostics that wait to be put in order.
    pub(super) held: Option<Vec<Diagnostic>>,
    pub(super) allowances: Vec<Allowance>,
    pub(super) reported: HashSet<Fault>,
}

impl Session {
    /// A session without even the prelude.
    pub(super) fn empty(settings: Settings) -> Self {
        Self {
            settings,
            sources: Sources::default(),
            state: State::default(),
            outcome: Outcome::default(),
            shown: None,
            is_stopped: false,
            overrides: Vec::new(),
            open_files: Vec::new(),
            included: HashMap::default(),
            pending: Vec::new(),
            will_run: false,
            closed_file: None,
            held: None,
            allowances: Vec::new(),
            reported: HashSet::default(),
        }
    }
}
