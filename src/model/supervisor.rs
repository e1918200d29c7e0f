//! The result of `synthesize`.

use super::composition::Composition;
use super::problem::Problem;
use crate::automata::StateSet;
use crate::diagnostics::Span;
use num_bigint::BigUint;
use std::sync::Arc;

/// A solution of `problem`. It has a `live` stage exactly if the problem is infinite.
#[derive(Debug)]
pub struct Supervisor {
    pub name: String,
    pub span: Span,
    pub problem: Problem,
    pub plant: Arc<Composition>,
    /// The plant under the safety supervisor.
    pub safety: Arc<Composition>,
    /// `None` if the plant and the safety specs have only one.
    pub first_states: Option<FirstStates>,
    pub live: Option<Live>,
    /// The plant under the last stage, with the supervisor's own name.
    pub closed_loop: Arc<Composition>,
}

/// How many first states the plant and the safety specs have, and how many a supervisor keeps.
#[derive(Clone, Debug)]
pub struct FirstStates {
    pub all: BigUint,
    pub kept: BigUint,
}

/// The second stage of an infinite problem.
#[derive(Debug)]
pub struct Live {
    pub liveness: Arc<Composition>,
    /// All that any live supervisor could allow.
    pub supremal: Arc<Composition>,
    /// The states of `liveness` that the prefixes of the minimum lead to.
    pub inside: StateSet,
    /// For each state of `liveness`, the liveness spec that the strict strategy works towards there.
    pub pursued: Vec<Option<u32>>,
}

impl Supervisor {
    pub const MEMBERS: [&str; 4] = ["plant", "safety", "liveness", "supremal"];

    pub fn member(&self, name: &str) -> Option<Arc<Composition>> {
        let member = match name {
            "plant" => &self.plant,
            "safety" => &self.safety,
            "liveness" => &self.live.as_ref()?.liveness,
            "supremal" => &self.live.as_ref()?.supremal,
            _ => return None,
        };
        Some(member.clone())
    }
}
