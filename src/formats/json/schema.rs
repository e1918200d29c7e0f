//! The keys of the format. Numbers are places in an automaton's lists of states and events.
//!
//! A new key needs a default, so that stored files keep opening.

use crate::automata::StateId;
use serde::{Deserialize, Serialize};

pub const VERSION: &str = "desloc/1";

#[derive(Serialize, Deserialize)]
pub struct Automaton {
    #[serde(default)]
    pub(super) format: String,
    #[serde(default, rename = "type")]
    pub(super) kind: String,
    pub(super) name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) role: Option<String>,
    pub(super) events: Vec<EventEntry>,
    pub(super) states: Vec<String>,
    /// May be null, but not left out.
    #[serde(deserialize_with = "Option::deserialize")]
    pub(super) initial: Option<StateId>,
    pub(super) marked: Vec<StateId>,
    /// Source, event and target.
    pub(super) transitions: Vec<(StateId, usize, StateId)>,
    #[serde(default)]
    pub(super) accept: Vec<Accept>,
    #[serde(default)]
    pub(super) rabin: Vec<Rabin>,
    /// Events of the product that this automaton is part of, which need not be its own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) spontaneous: Vec<String>,
    /// With it, `initial` is the first of the first states, and `transitions` is empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) data: Option<Data>,
}

/// What an automaton with variables or conditions has. Conditions and assigned values are source text.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Data {
    pub first_states: Vec<StateId>,
    pub variables: Vec<Variable>,
    /// The names of shared parts of the conditions, each with its text.
    pub lets: Vec<(String, String)>,
    pub edges: Vec<Edge>,
    /// The events that need no edge.
    pub unmoved_by: Vec<usize>,
    pub needs: Vec<(usize, String)>,
    pub always: Vec<String>,
    pub initial_when: Vec<String>,
    pub marked_when: Vec<String>,
    pub accept_when: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub values: Vec<Value>,
    pub first: Vec<Value>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Truth(bool),
    Integer(i64),
    Text(String),
}

#[derive(Serialize, Deserialize)]
pub struct Edge {
    pub source: StateId,
    pub event: usize,
    pub target: StateId,
    pub when: String,
    /// Each variable with its new value.
    #[serde(rename = "do")]
    pub updates: Vec<(String, String)>,
}

#[derive(Serialize, Deserialize)]
pub struct EventEntry {
    pub name: String,
    pub controllable: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unobservable: bool,
    /// It stands for each event that the automaton does not name, and has no name itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub foreign: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Accept {
    #[serde(default)]
    pub states: Vec<StateId>,
    #[serde(default)]
    pub events: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Rabin {
    pub visit: Vec<StateId>,
    pub within: Vec<StateId>,
}

/// A decision diagram over the states of some automata, for each controlled event.
#[derive(Serialize, Deserialize)]
pub struct Guard {
    pub watches: Vec<Automaton>,
    /// Node `k + 2`: the watched automaton that it asks, and the next node for each of its states.
    /// Node 0 is no, and node 1 is yes.
    pub nodes: Vec<(usize, Vec<u32>)>,
    /// For each of `controls`, the node that says whether it is allowed.
    pub roots: Vec<u32>,
    /// The node that says whether the controller is marked.
    pub marked: u32,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Controller {
    pub controls: Vec<String>,
    pub agent: String,
    pub stage: String,
    pub automaton: Option<Automaton>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guard: Option<Guard>,
    /// That of a controller for one event.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// One for each of `controls`, where those are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lets: Option<Vec<(String, String)>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub marked: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Supervisor {
    pub safety: Automaton,
    pub liveness: Option<Automaton>,
    pub supremal: Option<Automaton>,
}

#[derive(Serialize, Deserialize)]
pub struct Localization {
    pub controllers: Vec<Controller>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub observers: Option<Vec<Automaton>>,
    /// The condition on the first state.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub initial_lets: Vec<(String, String)>,
}

#[derive(Serialize, Deserialize)]
pub struct Automata {
    pub automata: Vec<Automaton>,
}
