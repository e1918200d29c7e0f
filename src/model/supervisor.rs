//! The result of `synthesize`.

use super::Component;
use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use num_bigint::BigUint;

use super::composition::Composition;
use super::problem::Problem;
use crate::automata::StateSet;
use crate::diagnostics::Span;
use crate::symbolic::live::Restraint;
use crate::symbolic::{Guard, System};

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
    pub hidden: Hidden,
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
    /// What this stage controls: the plant under its safety supervisor, as far as `liveness` lets it go.
    pub plant: System,
    pub inside: Inside,
    /// What the permissive strategy holds back. `None` under the strict one.
    pub restraints: Option<Vec<Restraint>>,
    /// For each state of `liveness`, the liveness spec that the strict strategy works towards there.
    pub pursued: Vec<Option<u32>>,
    /// What this stage is unsure of, where that is more than the safety stage.
    pub hidden: Option<Hidden>,
}

/// The states of a closed loop that the prefixes of the minimum lead to.
#[derive(Clone, Debug)]
pub enum Inside {
    /// There is no minimum.
    Nowhere,
    /// Of a listed loop. No other string leads there.
    States(StateSet),
    /// Of a loop that is not listed. Other strings may lead there too.
    Region(Arc<Guard>),
}

impl Inside {
    pub fn states(&self) -> Option<&StateSet> {
        match self {
            Self::States(states) => Some(states),
            _ => None,
        }
    }

    pub fn region(&self) -> Option<&Guard> {
        match self {
            Self::Region(region) => Some(region),
            _ => None,
        }
    }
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

    /// All that some solution may allow.
    pub fn widest(&self) -> &Arc<Composition> {
        self.live
            .as_ref()
            .map_or(&self.closed_loop, |live| &live.supremal)
    }

    /// The observers of what it cannot see.
    pub fn beliefs(&self) -> Vec<Component> {
        let named = |(place, observer)| Component::new(&belief_name(place), self.span, observer);
        self.hidden.observers().enumerate().map(named).collect()
    }
}

/// What the observer at this place among `Hidden::beliefs` is called.
pub fn belief_name(place: usize) -> String {
    format!("Belief[{}]", place + 1)
}
