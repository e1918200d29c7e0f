//! The result of `synthesize`.

use super::composition::Composition;
use super::problem::Problem;
use crate::automata::StateSet;
use crate::diagnostics::Span;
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
    pub live: Option<Live>,
    /// The plant under the last stage, with the supervisor's own name.
    pub closed_loop: Arc<Composition>,
}

/// The second stage of an infinite problem.
#[derive(Debug)]
pub struct Live {
    pub liveness: Arc<Composition>,
    /// All that any live supervisor could allow.
    pub supremal: Arc<Composition>,
    /// The states of `liveness` that the prefixes of the minimum lead to.
    pub inside: StateSet,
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
