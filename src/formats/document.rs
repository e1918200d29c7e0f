//! What every reader fills in, and the checks that they share.

use crate::extended::Kind;
use crate::extended::Promise;
use crate::extended::Term;
use crate::syntax::quote;
use crate::syntax::quote_state;
use foldhash::HashSet;
use indexmap::IndexMap;
use itertools::Itertools;

use super::data::DataDraft;
use super::{Draft, Read, Remark, aliases, invalid, offset_in, unsupported};
use crate::automata::{Numbering, StateId};
use crate::diagnostics::{Code, tick};
use crate::limits;
use crate::syntax::normalize;

/// How many more states than bytes a file may have. States with no edges take no room in it.
const SPARE_STATES: u64 = 100_000;

/// What the automata of a file are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Single,
    /// One automaton whose own tool takes an event that it lacks as blocked.
    WithoutAlphabet,
    Several,
    /// The members of a supervisor, of which the last is the closed loop.
    Supervisor,
    Localization,
}

pub struct EventDeclaration {
    /// `None` where the file does not say.
    pub controllable: Option<bool>,
    pub at: usize,
}

#[derive(Default)]
pub struct Document {
    pub shape: Shape,
    pub events: IndexMap<String, EventDeclaration>,
    pub drafts: Vec<Draft>,
    pub warnings: Vec<Remark>,
    /// By the names of their owners, and their own.
    pub reads: IndexMap<(String, String), OpenRead>,
    pub(super) stem: String,
    bytes: usize,
    /// Places in `events`.
    pub(super) unobservable: Vec<usize>,
    /// Whether it is another tool's HOA file, with no edge for the letter in which nothing holds.
    pub(super) lacks_empty_letter: bool,
}

impl Document {
    pub(super) fn new(stem: &str, bytes: usize) -> Self {
        Self {
            stem: stem.into(),
            bytes,
            ..Self::default()
        }
    }

    /// Declares an event, or mentions it again.
    pub(super) fn event(
        &mut self,
        name: &str,
        controllable: Option<bool>,
        at: usize,
    ) -> Read<usize> {
        if name.is_empty() {
            return Err(invalid(at, "an event has an empty name"));
        }
        let entry = self.events.entry(normalize(name));
        let place = entry.index();
        let known = entry.or_insert(EventDeclaration { controllable, at });

        if let (Some(earlier), Some(now)) = (known.controllable, controllable)
            && earlier != now
        {
            let name = tick(name);
            let message = format!("{name} is both controllable and uncontrollable in this file");
            return Err(Remark {
                code: Code::ControllabilityConflict,
                ..invalid(at, message)
            });
        }
        known.controllable = known.controllable.or(controllable);
        Ok(place)
    }

    pub(super) fn note_unobservable(&mut self, event: usize) {
        if !self.unobservable.contains(&event) {
            self.unobservable.push(event);
        }
    }

    /// Warns that something which the file says is lost.
    pub(super) fn warn(&mut self, at: usize, message: impl Into<String>) {
        self.remark_once(Remark {
            code: Code::LossyImport,
            ..invalid(at, message)
        });
    }

    /// Advises that an attribute, which may have a meaning in the file's own tool, has none here.
    pub(super) fn advise(&mut self, at: usize, message: impl Into<String>) {
        self.remark_once(Remark {
            code: Code::IgnoredAttribute,
            ..invalid(at, message)
        });
    }

    fn remark_once(&mut self, remark: Remark) {
        let is_same = |earlier: &Remark| earlier.message == remark.message;
        if self.warnings.len() < limits::DIAGNOSTICS && !self.warnings.iter().any(is_same) {
            self.warnings.push(remark);
        }
    }

    /// Checks a number of states that a header claims.
    pub(super) fn plausible(&self, count: u64, at: usize) -> Read<StateId> {
        let bytes = self.bytes as u64;
        if count > bytes + SPARE_STATES {
            let message = format!("a file of {bytes} bytes cannot describe {count} states");
            return Err(invalid(at, message));
        }
        Ok(count as StateId)
    }

    /// For formats in which a few bytes can stand for many transitions.
    pub(super) fn admit(&self, transitions: usize, at: usize) -> Read<()> {
        if transitions <= limits::ITEM_STEPS {
            return Ok(());
        }
        let message = format!(
            "this file expands to more than {} states and transitions",
            limits::ITEM_STEPS
        );
        Err(Remark {
            code: Code::TooLarge,
            ..invalid(at, message)
        })
    }

    /// Checks what a reader has made of `text`.
    pub(super) fn finish(mut self, text: &str) -> Read<Self> {
        self.restore_names(text)?;

        let mut drafts = std::mem::take(&mut self.drafts);
        let mut names = HashSet::default();
        for draft in &mut drafts {
            if draft.name.is_empty() || !names.insert(draft.name.clone()) {
                let message = format!(
                    "each automaton needs a name of its own, and this one is called {}",
                    tick(&draft.name)
                );
                return Err(invalid(draft.at, message));
            }
            self.finish_draft(draft)?;
            if let Some(guard) = &mut draft.guard {
                for watched in &mut guard.watches {
                    self.finish_draft(watched)?;
                }
            }
        }
        self.drafts = drafts;

        Ok(self)
    }

    fn finish_draft(&mut self, draft: &mut Draft) -> Read<()> {
        self.check_deterministic(draft)?;

        let listed = draft.alphabet.iter().copied();
        let used = draft.edges.iter().map(|edge| edge.event);
        draft.alphabet = listed
            .chain(used)
            .chain(draft.data.iter().flat_map(DataDraft::events))
            .unique()
            .collect();

        if draft
            .data
            .as_ref()
            .map_or(draft.initial.is_none(), |data| data.initial.is_empty())
            && draft.states.len() > 0
        {
            let name = tick(&draft.name);
            let message = format!("{name} has no initial state, so it allows nothing at all");
            self.warn(draft.at, message);
        }
        Ok(())
    }

    /// Sorts the edges, so that those of one state and one event are neighbours.
    fn check_deterministic(&self, draft: &mut Draft) -> Read<()> {
        let edges = &mut draft.edges;
        edges.sort_by_key(|edge| (edge.source, edge.event));

        for (earlier, edge) in draft.edges.iter().tuple_windows() {
            let is_same_step = edge.source == earlier.source && edge.event == earlier.event;
            if is_same_step && edge.target != earlier.target {
                let state = tick(draft.state_name(edge.source));
                let event = tick(self.event_name(edge.event));
                let feature = format!("nondeterminism (two edges leave {state} on {event})");
                return Err(unsupported(edge.at, feature));
            }
        }
        Ok(())
    }

    /// Gives back the names that the comments of `text` record.
    fn restore_names(&mut self, text: &str) -> Read<()> {
        let names = aliases::recorded(text);
        let Some(at) = names.keys().map(|alias| offset_in(text, alias)).min() else {
            return Ok(());
        };
        let true_name = |name: &String| names.get(name.as_str()).unwrap_or(name).clone();
        let count_before = self.name_count();

        self.events = std::mem::take(&mut self.events)
            .into_iter()
            .map(|(name, event)| (true_name(&name), event))
            .collect();
        for read in self.reads.values_mut() {
            read.owner = true_name(&read.owner);
            read.member = true_name(&read.member);
        }
        for draft in &mut self.drafts {
            let mut states = Numbering::default();
            for name in draft.states.iter() {
                states.number(true_name(name));
            }
            draft.states = states;
            draft.name = true_name(&draft.name);
        }

        if self.name_count() != count_before {
            let message = "the `desloc-name` comments give two things the same name";
            return Err(invalid(at, message));
        }
        Ok(())
    }

    fn name_count(&self) -> usize {
        let states: usize = self.drafts.iter().map(|draft| draft.states.len()).sum();
        self.events.len() + states
    }

    pub(super) fn event_name(&self, event: usize) -> &str {
        self.events
            .get_index(event)
            .map_or("any other event", |(name, _)| name)
    }
}

/// A state or variable that a condition reads, by the names that the file gives it.
pub struct OpenRead {
    pub owner: String,
    pub member: String,
    pub at: usize,
    pub promise: Promise,
}

impl Document {
    /// `wanted`, or the like of it, so that no automaton or event has the name yet.
    pub fn free_name(&self, wanted: &str) -> String {
        let is_free = |name: &String| {
            !self.events.contains_key(name) && self.drafts.iter().all(|draft| draft.name != *name)
        };
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        std::iter::once(wanted.to_owned())
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default()
    }

    /// The state or variable `member` of the automaton `owner`, which is looked up when the file is loaded.
    pub(super) fn read(&mut self, owner: &str, member: &str, at: usize) -> Term {
        let read = self
            .reads
            .entry((normalize(owner), normalize(member)))
            .or_insert_with_key(|(owner, member)| OpenRead {
                promise: Promise::new(&format!("{}.{}", quote(owner), quote_state(member)), None),
                owner: owner.clone(),
                member: member.clone(),
                at,
            });
        Term::new(Kind::Promised(read.promise.clone()))
    }
}
