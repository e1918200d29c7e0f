//! Localization: small controllers that together disable just what a supervisor disables.

mod bound;
mod control;
mod cover;
mod exact;
mod merge;
pub mod nearness;
pub mod proof;
mod quotient;
mod task;
#[cfg(test)]
pub mod tests;

pub use bound::{Sample, lower_bound};
pub use cover::shrink;
pub use quotient::drop_greedily;
pub use task::{Labels, Task};

use crate::automata::{Automaton, Budget, Event, Halt, Part, StateSet};
use control::ControlData;
use nearness::Nearness;
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    Safety,
    Inside,
    Outside,
}

impl Stage {
    pub const ALL: [Self; 3] = [Self::Safety, Self::Inside, Self::Outside];

    pub fn name(self) -> &'static str {
        match self {
            Self::Safety => "safety",
            Self::Inside => "inside",
            Self::Outside => "outside",
        }
    }
}

/// A supervisor to localize.
pub struct Subject<'a> {
    /// A computed automaton over the plant's alphabet, each of whose states determines the plant's state.
    pub closed_loop: &'a Automaton,
    pub plant: &'a [Part],
    /// The states that the prefixes of the minimum lead to.
    pub inside: Option<&'a StateSet>,
    /// Whether the controllers have to reproduce the marking too.
    pub with_marking: bool,
}

/// What one controller is to do.
#[derive(Clone, Debug)]
pub struct Duty {
    pub stage: Stage,
    /// Sorted.
    pub controls: Vec<Event>,
    /// The events of its own agent (sorted), which cost no message to hear.
    pub local: Vec<Event>,
}

/// A controller, and a number of states that no controller for its duty and this supervisor can go below.
pub struct Cover {
    pub automaton: Automaton,
    pub lower_bound: usize,
}

/// One controller for each duty. The result is not yet proven: see `proof`.
pub fn localize(subject: &Subject, duties: &[Duty], budget: &Budget) -> Result<Vec<Cover>, Halt> {
    let data = ControlData::new(subject, duties);
    let (graph, tuples) = (&subject.closed_loop.graph, subject.closed_loop.tuples());
    let nearness = Nearness::new(tuples.map_or(subject.plant, |tuples| &tuples.parts));
    let unmarked = data.share_marking(subject, duties, &nearness);
    let done = std::sync::atomic::AtomicUsize::new(0);
    let localize_one = |(duty, unmarked): (&Duty, Option<StateSet>)| {
        budget.report(
            "controllers",
            done.fetch_add(1, std::sync::atomic::Ordering::Relaxed),
        )?;
        let demands = data.demands(subject, duty, unmarked);
        let distances = nearness.around(&duty.controls);
        let tasks = match tuples {
            _ if demands.is_empty() => vec![Task::idle()],
            Some(tuples) => quotient::quotients(graph, tuples, &demands, &distances, budget)?,
            None => vec![Task::new(graph, demands.labels(graph.states()))],
        };
        let mut best = shrink(tasks, duty, budget)?;
        let (lower_bound, smaller) = match demands.sample(graph, &distances, best.len()) {
            Some(sample) => lower_bound(sample, best.len(), budget)?,
            None => (demands.plain_bound(), None),
        };
        if let Some(smaller) = smaller {
            best = shrink(vec![best, smaller], duty, budget)?;
        }
        Ok(Cover {
            automaton: best.into_controller(&duty.controls, &demands.events),
            lower_bound,
        })
    };
    duties
        .par_iter()
        .zip(unmarked)
        .with_max_len(1)
        .map(localize_one)
        .collect()
}
