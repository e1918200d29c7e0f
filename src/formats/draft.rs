//! An automaton that is being read.

use super::{Read, invalid, unsupported};
use crate::automata::{
    Acceptance, Automaton, Event, Graph, Numbering, RabinPair, StateId, StateNames, StateSet,
    StepSet,
};
use crate::diagnostics::tick;
use crate::localization::Stage;
use crate::syntax::ast::Role;
use crate::syntax::normalize;
use itertools::Itertools;
use std::sync::Arc;

/// What a file means an automaton for. Only a part can have a role.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standing {
    #[default]
    Part,
    /// A claim to check against the closed loop, which synthesis does not enforce.
    Property,
    /// The result of an earlier synthesis.
    StoredSupervisor,
}

/// An automaton as it is stored. Events are places in `Document::events`.
#[derive(Default)]
pub struct Draft {
    pub name: String,
    pub at: usize,
    pub role: Option<Role>,
    pub standing: Standing,
    pub(super) states: Numbering<String>,
    pub(super) initial: Option<StateId>,
    pub(super) marked: Vec<StateId>,
    /// The states that a supervisor has to keep out of.
    pub forbidden: Vec<StateId>,
    pub(super) alphabet: Vec<usize>,
    /// Source, event, target, and where the edge stands.
    pub(super) edges: Vec<(StateId, usize, StateId, usize)>,
    /// The states and the events of each `accept` line.
    pub(super) accept: Vec<(Vec<StateId>, Vec<usize>)>,
    /// The `visit` sets and `within`.
    pub(super) rabin: Vec<(Vec<Vec<StateId>>, Vec<StateId>)>,
    /// For a controller, its agent, its stage and the events that it controls.
    pub duty: Option<(String, Stage, Vec<usize>)>,
    /// For a controller that is a guard; the draft then has no states of its own.
    pub guard: Option<GuardDraft>,
}

/// As `json::Guard`, checked: each node's children come before it, one for each state of the
/// automaton that it asks.
pub struct GuardDraft {
    pub watches: Vec<Draft>,
    pub nodes: Vec<(usize, Vec<u32>)>,
    pub roots: Vec<u32>,
    pub marked: u32,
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
        if name.is_empty() {
            return Err(invalid(at, "a state has an empty name"));
        }
        let next = self.states.len();
        let state = self.states.number(normalize(name));
        if state as usize != next {
            let message = format!("the state {} is declared twice", tick(name));
            return Err(invalid(at, message));
        }
        Ok(state)
    }

    /// Declares a state in a format where names are only labels, so that one that is taken may be
    /// changed.
    pub(super) fn add_labelled_state(&mut self, label: &str) -> StateId {
        let mut name = normalize(label);
        while name.is_empty() || self.states.find(&name).is_some() {
            name = format!("{name}#{}", self.states.len());
        }
        self.states.number(name)
    }

    pub(super) fn find_state(&self, name: &str, at: usize) -> Read<StateId> {
        self.states.find(&normalize(name)).ok_or_else(|| {
            let message = format!("{} has no state {}", tick(&self.name), tick(name));
            invalid(at, message)
        })
    }

    pub(super) fn state_name(&self, state: StateId) -> &str {
        self.states.get(state as usize).map_or("", String::as_str)
    }

    pub(super) fn set_initial(&mut self, state: StateId, at: usize) -> Read<()> {
        if self.initial.is_some_and(|other| other != state) {
            let name = tick(&self.name);
            let feature = format!("nondeterminism ({name} has several initial states)");
            return Err(unsupported(at, feature));
        }
        self.initial = Some(state);
        Ok(())
    }

    pub(super) fn all_states(&self) -> Vec<StateId> {
        (0..self.states.len() as StateId).collect()
    }

    /// `events` holds the event for each of the document's.
    pub fn build(self, events: &[Event]) -> Automaton {
        let edges = self
            .edges
            .iter()
            .map(|&(source, event, target, _)| (source, events[event], target))
            .collect();
        Automaton {
            alphabet: event_set(&self.alphabet, events),
            graph: Graph::from_edges(self.states.len(), edges),
            initial: self.initial,
            marked: self.state_set(&self.marked),
            acceptance: self.acceptance(events),
            names: StateNames::Given(Arc::new(self.states)),
        }
    }

    fn acceptance(&self, events: &[Event]) -> Acceptance {
        let buchi = self.accept.iter().map(|(states, on)| StepSet {
            states: self.state_set(states),
            events: event_set(on, events),
        });
        let rabin = self.rabin.iter().map(|(visit, within)| RabinPair {
            visit: visit.iter().map(|set| self.state_set(set)).collect(),
            within: self.state_set(within),
        });
        Acceptance {
            buchi: buchi.collect(),
            rabin: rabin.collect(),
        }
    }

    fn state_set(&self, states: &[StateId]) -> StateSet {
        let mut set = StateSet::with_capacity(self.states.len());
        set.extend(states.iter().map(|&state| state as usize));
        set
    }
}

fn event_set(places: &[usize], events: &[Event]) -> Vec<Event> {
    let listed = places.iter().map(|&place| events[place]);
    listed.sorted().dedup().collect()
}
