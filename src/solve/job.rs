//! What is to be localized.

use crate::diagnostics::Span;
use crate::localization::Duty;
use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use super::engine::{Limit, Solver};
use crate::automata::{Event, Halt};
use crate::localization::Stage;
use crate::model::{Component, Composition, Inside, Listed, Supervisor, members};
use crate::symbolic::System;

/// A closed loop over its plant, and the stages that share the work of controlling it.
pub(super) struct Job {
    pub closed_loop: Arc<Composition>,
    pub plant: System,
    pub inside: Inside,
    /// The components whose states decide what a listed loop allows, where those are known.
    pub factors: Vec<Component>,
    pub stages: Vec<Stage>,
    pub hidden: Hidden,
}

impl Job {
    /// One stage that takes a supervisor's plant to this closed loop.
    pub fn over_plant(supervisor: &Supervisor, closed_loop: &Arc<Composition>) -> Self {
        Self {
            closed_loop: closed_loop.clone(),
            plant: System::of(&members(&Listed::components(&supervisor.problem.plant))),
            inside: Inside::Nowhere,
            factors: Vec::new(),
            stages: vec![Stage::Safety],
            hidden: supervisor.hidden.clone(),
        }
    }

    /// Why the proof has failed after `string`: on an event, or else on marking.
    pub fn unproven(
        &self,
        string: Vec<Event>,
        event: Option<Event>,
        duties: &[Duty],
    ) -> Unlocalizable {
        match event {
            None if duties.is_empty() => Unlocalizable::NoMarker(string),
            None if !self.hidden.events.is_empty() => Unlocalizable::HiddenMarking,
            _ => Unlocalizable::Unproven { string, event },
        }
    }
}

/// A supervisor that is ready to be split. The plant of each job is the closed loop of the one
/// before it.
pub struct Subject {
    pub(super) supervisor: Option<Arc<Supervisor>>,
    pub(super) plant: Vec<Component>,
    pub closed_loop: Arc<Composition>,
    pub(super) jobs: Vec<Job>,
}

impl Subject {
    pub fn is_infinite(&self) -> bool {
        self.jobs.iter().any(|job| job.stages != [Stage::Safety])
    }
}

/// Why there are no controllers.
#[derive(Debug)]
pub enum Unlocalizable {
    Limit(Limit),
    /// The plant can do this string, and the supervisor refuses its last event.
    Uncontrollable(Vec<Event>),
    Empty,
    /// After this string only the plant is marked, and there is no controller to say so.
    NoMarker(Vec<Event>),
    /// Whether the supervisor is marked depends on events that no controller hears.
    HiddenMarking,
    /// After `string`, the controllers may be wrong about `event`, or else about marking.
    Unproven {
        string: Vec<Event>,
        event: Option<Event>,
    },
}

impl From<Limit> for Unlocalizable {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Halt> for Unlocalizable {
    fn from(halt: Halt) -> Self {
        Self::Limit(halt.into())
    }
}

impl Solver {
    /// The stages of a synthesized supervisor.
    pub fn subject(&self, supervisor: &Arc<Supervisor>) -> Subject {
        let mut jobs = vec![Job::over_plant(supervisor, &supervisor.safety)];
        if let Some(live) = &supervisor.live {
            let stages = if supervisor.problem.minimum().is_empty() {
                vec![Stage::Outside]
            } else {
                vec![Stage::Inside, Stage::Outside]
            };
            jobs.push(Job {
                closed_loop: live.liveness.clone(),
                plant: live.plant.clone(),
                inside: live.inside.clone(),
                factors: Vec::new(),
                stages,
                hidden: live.hidden.as_ref().unwrap_or(&supervisor.hidden).clone(),
            });
        }
        Subject {
            supervisor: Some(supervisor.clone()),
            plant: supervisor.plant.components().to_vec(),
            closed_loop: supervisor.closed_loop.clone(),
            jobs,
        }
    }
}

pub(super) type Found<T> = Result<T, Unlocalizable>;

/// How a supervisor is to be split, and what the result is called.
pub struct Split<'a> {
    pub name: &'a str,
    pub span: Span,
    /// One controller for each agent and stage, rather than for each event and stage.
    pub by_agent: bool,
    pub with_marking: bool,
    pub as_conditions: bool,
}
