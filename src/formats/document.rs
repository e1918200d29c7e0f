//! What every reader fills in, and the checks that they share.

use super::{Read, Remark, aliases, invalid, unsupported};
use crate::automata::{
    Acceptance, Automaton, Event, Graph, Numbering, RabinPair, StateId, StateNames, StateSet,
    StepSet,
};
use crate::diagnostics::{Code, enumerate, tick};
use crate::limits;
use crate::localization::Stage;
use crate::syntax::ast::Role;
use crate::syntax::normalize;
use indexmap::IndexMap;
use itertools::Itertools;
use std::sync::Arc;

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

/// An automaton as it is stored. Events are places in `Document::events`.
#[derive(Default)]
pub struct Draft {
    pub name: String,
    pub at: usize,
    pub role: Option<Role>,
    pub(super) states: Numbering<String>,
    pub(super) initial: Option<StateId>,
    pub(super) marked: Vec<StateId>,
    /// The states that a supervisor has to keep out of.
    pub forbidden: Vec<StateId>,
    pub(super) alphabet: Vec<usize>,
    /// Source, event, target, and where the edge stands.
    pub(super) edges: Vec<(StateId, usize, StateId, usize)>,
    pub(super) accept: Vec<(Vec<StateId>, Vec<usize>)>,
    /// The `visit` sets and `within`.
    pub(super) rabin: Vec<(Vec<Vec<StateId>>, Vec<StateId>)>,
    /// For a controller, its agent, its stage and the events that it controls.
    pub duty: Option<(String, Stage, Vec<usize>)>,
    /// For a controller that is a guard; the draft then has no states of its own.
    pub guard: Option<GuardDraft>,
}

/// As `json::Guard`, checked: each node's children come before it, one for each state of the automaton that it asks.
pub struct GuardDraft {
    pub watches: Vec<Draft>,
    pub nodes: Vec<(usize, Vec<u32>)>,
    pub roots: Vec<u32>,
    pub marked: u32,
}

#[derive(Default)]
pub struct Document {
    pub shape: Shape,
    pub events: IndexMap<String, EventDeclaration>,
    pub drafts: Vec<Draft>,
    pub warnings: Vec<Remark>,
    pub(super) stem: String,
    bytes: usize,
    unobservable: Vec<(usize, usize)>,
}

impl Draft {
    pub(super) fn new(name: &str, at: usize, role: Option<Role>) -> Self {
        Self {
            name: normalize(name),
            at,
            role,
            ..Self::default()
        }
    }

    /// Declares a state.
    pub(super) fn add_state(&mut self, name: &str, at: usize) -> Read<StateId> {
        let known = self.states.len();
        match self.states.number(normalize(name)) {
            _ if name.is_empty() => Err(invalid(at, "a state has an empty name")),
            state if state as usize == known => Ok(state),
            _ => Err(invalid(
                at,
                format!("the state {} is declared twice", tick(name)),
            )),
        }
    }

    /// Declares a state in a format where names are only labels, so that one that is taken may be changed.
    pub(super) fn add_labelled_state(&mut self, label: &str) -> StateId {
        let mut name = normalize(label);
        while name.is_empty() || self.states.find(&name).is_some() {
            name = format!("{name}#{}", self.states.len());
        }
        self.states.number(name)
    }

    pub(super) fn find_state(&self, name: &str, at: usize) -> Read<StateId> {
        self.states.find(&normalize(name)).ok_or_else(|| {
            invalid(
                at,
                format!("{} has no state {}", tick(&self.name), tick(name)),
            )
        })
    }

    pub(super) fn set_initial(&mut self, state: StateId, at: usize) -> Read<()> {
        match self.initial.replace(state) {
            Some(other) if other != state => Err(unsupported(
                at,
                format_args!(
                    "nondeterminism ({} has several initial states)",
                    tick(&self.name)
                ),
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn all_states(&self) -> Vec<StateId> {
        (0..self.states.len() as StateId).collect()
    }

    /// `events` holds the event for each of the document's.
    pub fn build(self, events: &[Event]) -> Automaton {
        let len = self.states.len();
        let set = |states: &Vec<StateId>| {
            let mut set = StateSet::with_capacity(len);
            set.extend(states.iter().map(|&state| state as usize));
            set
        };
        let sorted = |places: &[usize]| {
            places
                .iter()
                .map(|&place| events[place])
                .sorted()
                .dedup()
                .collect::<Vec<_>>()
        };
        let buchi = self
            .accept
            .iter()
            .map(|(states, on)| StepSet {
                states: set(states),
                events: sorted(on),
            })
            .collect();
        let rabin = self
            .rabin
            .iter()
            .map(|(visit, within)| RabinPair {
                visit: visit.iter().map(set).collect(),
                within: set(within),
            })
            .collect();
        Automaton {
            alphabet: sorted(&self.alphabet),
            graph: Graph::from_edges(
                len,
                self.edges
                    .iter()
                    .map(|edge| (edge.0, events[edge.1], edge.2))
                    .collect(),
            ),
            initial: self.initial,
            marked: set(&self.marked),
            acceptance: Acceptance { buchi, rabin },
            names: StateNames::Given(Arc::new(self.states)),
        }
    }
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
        if known
            .controllable
            .zip(controllable)
            .is_some_and(|(first, second)| first != second)
        {
            let message = format!(
                "{} is both controllable and uncontrollable in this file",
                tick(name)
            );
            return Err(Remark {
                code: Code::ControllabilityConflict,
                ..invalid(at, message)
            });
        }
        known.controllable = known.controllable.or(controllable);
        Ok(place)
    }

    pub(super) fn note_unobservable(&mut self, event: usize, at: usize) {
        self.unobservable.push((event, at));
    }

    /// Each warning is given once.
    pub(super) fn warn(&mut self, at: usize, message: impl Into<String>) {
        let warning = Remark {
            code: Code::LossyImport,
            ..invalid(at, message)
        };
        if self.warnings.len() < limits::DIAGNOSTICS
            && self
                .warnings
                .iter()
                .all(|earlier| earlier.message != warning.message)
        {
            self.warnings.push(warning);
        }
    }

    /// A number of states that a header claims. States with no edges take no room in a file, so some slack is allowed.
    pub(super) fn plausible(&self, count: u64, at: usize) -> Read<StateId> {
        match count <= self.bytes as u64 + 100_000 {
            true => Ok(count as StateId),
            false => Err(invalid(
                at,
                format!(
                    "a file of {} bytes cannot describe {count} states",
                    self.bytes
                ),
            )),
        }
    }

    /// For formats in which a few bytes can stand for many transitions.
    pub(super) fn admit(&self, transitions: usize, at: usize) -> Read<()> {
        match transitions <= limits::ITEM_STEPS {
            true => Ok(()),
            false => Err(Remark {
                code: Code::TooLarge,
                ..invalid(
                    at,
                    format!(
                        "this file expands to more than {} states and transitions",
                        limits::ITEM_STEPS
                    ),
                )
            }),
        }
    }

    fn event_name(&self, event: usize) -> &str {
        self.events.get_index(event).map_or("", |(name, _)| name)
    }

    fn check(&mut self, draft: &mut Draft) -> Read<()> {
        draft.edges.sort_by_key(|edge| (edge.0, edge.1));
        if let Some((_, edge)) = draft
            .edges
            .iter()
            .tuple_windows()
            .find(|(a, b)| (a.0, a.1) == (b.0, b.1) && a.2 != b.2)
        {
            let (state, event) = (
                draft.states.get(edge.0 as usize).map_or("", String::as_str),
                self.event_name(edge.1),
            );
            return Err(unsupported(
                edge.3,
                format_args!(
                    "nondeterminism (two edges leave {} on {})",
                    tick(state),
                    tick(event)
                ),
            ));
        }
        draft.alphabet = draft
            .alphabet
            .iter()
            .copied()
            .chain(draft.edges.iter().map(|edge| edge.1))
            .unique()
            .collect();
        if draft.initial.is_none() && draft.states.len() > 0 {
            self.warn(
                draft.at,
                format!(
                    "{} has no initial state, so it allows nothing at all",
                    tick(&draft.name)
                ),
            );
        }
        Ok(())
    }

    pub(super) fn finish(mut self, text: &str) -> Read<Self> {
        aliases::restore(&mut self, text)?;
        let mut drafts = std::mem::take(&mut self.drafts);
        let mut names = foldhash::HashSet::default();
        for draft in &mut drafts {
            if draft.name.is_empty() || !names.insert(draft.name.clone()) {
                return Err(invalid(
                    draft.at,
                    format!(
                        "each automaton needs a name of its own, and this one is called {}",
                        tick(&draft.name)
                    ),
                ));
            }
            self.check(draft)?;
            draft
                .guard
                .iter_mut()
                .flat_map(|guard| &mut guard.watches)
                .try_for_each(|watched| self.check(watched))?;
        }
        self.drafts = drafts;
        if let Some(&(_, at)) = self.unobservable.first() {
            let names = enumerate(
                self.unobservable
                    .iter()
                    .map(|(event, _)| *event)
                    .unique()
                    .map(|event| self.event_name(event)),
                "and",
            );
            self.warn(
                at,
                format!("the file has unobservable events ({names}), but synthesis assumes that every event is seen"),
            );
        }
        Ok(self)
    }
}
