//! An automaton that is being read.

use super::EdgeDraft;
use super::cases::Effect;
use crate::extended::Term;
use std::sync::Arc;

use itertools::Itertools;

use super::data::DataDraft;
use super::{Read, invalid, unsupported};
use crate::automata::{
    Acceptance, Automaton, Event, Graph, Numbering, RabinPair, StateId, StateNames, StateSet,
    StepSet,
};
use crate::diagnostics::tick;
use crate::localization::Stage;
use crate::syntax::ast::Role;
use crate::syntax::normalize;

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
    pub(super) edges: Vec<EdgeDraft>,
    pub(super) accept: Vec<AcceptDraft>,
    pub(super) rabin: Vec<PairDraft>,
    /// What makes it a controller.
    pub duty: Option<Duty>,
    /// For a controller that is a guard; the draft then has no states of its own.
    pub guard: Option<GuardDraft>,
    pub data: Option<DataDraft>,
    pub(super) spontaneous: Vec<usize>,
}

/// An `accept` line. The default one accepts no run.
#[derive(Default)]
pub struct AcceptDraft {
    pub states: Vec<StateId>,
    pub events: Vec<usize>,
}

/// A Rabin pair. Each of the `visit` sets has to be visited.
pub struct PairDraft {
    pub visit: Vec<Vec<StateId>>,
    pub within: Vec<StateId>,
}

pub struct Duty {
    pub agent: String,
    pub stage: Stage,
    pub controls: Vec<usize>,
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

    pub(super) fn add_edge(&mut self, source: StateId, event: usize, target: StateId, at: usize) {
        self.edges.push(EdgeDraft {
            source,
            event,
            target,
            at,
        });
    }

    pub(super) fn all_states(&self) -> Vec<StateId> {
        (0..self.states.len() as StateId).collect()
    }

    /// `events` holds the event for each of the document's.
    pub fn build(self, events: &[Event]) -> Automaton {
        let edges = self
            .edges
            .iter()
            .map(|edge| (edge.source, event_at(edge.event, events), edge.target))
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
        let buchi = self.accept.iter().map(|line| StepSet {
            states: self.state_set(&line.states),
            events: event_set(&line.events, events),
        });
        let rabin = self.rabin.iter().map(|pair| RabinPair {
            visit: pair.visit.iter().map(|set| self.state_set(set)).collect(),
            within: self.state_set(&pair.within),
        });
        Acceptance {
            spontaneous: event_set(&self.spontaneous, events),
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
    let listed = places.iter().map(|&place| event_at(place, events));
    listed.sorted().dedup().collect()
}

impl Draft {
    /// Its data, with its plain edges and its first state moved there.
    pub fn take_data(&mut self) -> DataDraft {
        let mut data = self.data.take().unwrap_or_default();
        if data.initial.is_empty() {
            data.initial.extend(self.initial);
        }
        for step in self.edges.drain(..) {
            data.add_edge(step, Effect::under(Term::truth(true)));
        }
        data
    }

    /// Where the data says nothing that a plain automaton cannot, the draft stays plain.
    pub fn set_data(&mut self, data: DataDraft) {
        self.initial = data.initial.first().copied();
        if data.is_plain() {
            self.edges.extend(data.edges.iter().map(|edge| edge.step));
        } else {
            self.data = Some(data);
        }
    }

    /// An automaton of one state, which has only rules and variables.
    pub(super) fn of_rules(name: &str, at: usize, role: Option<Role>, data: DataDraft) -> Self {
        Self {
            states: Numbering::starting_with("Always".into()),
            initial: Some(0),
            marked: vec![0],
            alphabet: data.unmoved_by.clone(),
            data: Some(DataDraft {
                initial: vec![0],
                ..data
            }),
            ..Self::new(name, at, role)
        }
    }
}

/// An automaton whose data may still change, and so may still turn out to be plain.
pub struct Unfinished {
    pub draft: Draft,
    pub data: DataDraft,
}

impl From<Draft> for Unfinished {
    fn from(mut draft: Draft) -> Self {
        Self {
            data: draft.take_data(),
            draft,
        }
    }
}

/// In place of an event: each that the automaton does not name.
pub(super) const FOREIGN: usize = usize::MAX;

fn event_at(place: usize, events: &[Event]) -> Event {
    if place == FOREIGN {
        Event::FOREIGN
    } else {
        events[place]
    }
}
