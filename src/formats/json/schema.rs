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
}

#[derive(Serialize, Deserialize)]
pub struct EventEntry {
    pub name: String,
    pub controllable: bool,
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

#[derive(Serialize, Deserialize)]
pub struct Controller {
    pub controls: Vec<String>,
    pub agent: String,
    pub stage: String,
    pub automaton: Option<Automaton>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guard: Option<Guard>,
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
}

#[derive(Serialize, Deserialize)]
pub struct Automata {
    pub automata: Vec<Automaton>,
}
