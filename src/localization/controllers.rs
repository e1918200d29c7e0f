//! From a listed supervisor to one controller for each duty, after Cai and Wonham, *Supervisor
//! localization* (2010).
//!
//! A controller has to tell the states that enable its events from those that disable them. The
//! components that it does not need for that are dropped, which takes time linear in the supervisor
//! for each try. What is left is small, and is shrunk with a fixed effort.

use super::control::{ControlData, Demands};
use super::nearness::Nearness;
use super::observed::Observed;
use super::quotient::quotients;
use super::{Duty, Subject, Task, lower_bound, shrink};
use crate::automata::{Automaton, Budget, Halt, StateSet};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A controller, and a number of states that no controller for its duty and this supervisor can go
/// below.
pub struct Cover {
    pub automaton: Automaton,
    pub lower_bound: usize,
}

/// One controller for each duty. The result is not yet proven: see `proof`.
pub fn localize(subject: &Subject, duties: &[Duty], budget: &Budget) -> Result<Vec<Cover>, Halt> {
    let data = ControlData::new(subject, duties);
    let tuples = subject.closed_loop.tuples();
    let nearness = Nearness::new(tuples.map_or(subject.plant, |tuples| &tuples.parts));
    let unmarked = data.share_marking(subject, duties, &nearness);
    let observed = Observed::of(subject, budget)?;
    let done = AtomicUsize::new(0);
    let localize_one = |(duty, unmarked): (&Duty, Option<StateSet>)| {
        budget.report("controllers", done.fetch_add(1, Ordering::Relaxed))?;
        let demands = data.demands(subject, duty, unmarked);
        cover(
            subject.closed_loop,
            observed.as_ref(),
            duty,
            &demands,
            &nearness,
            budget,
        )
    };
    let jobs = duties.par_iter().zip(unmarked).with_max_len(1);
    jobs.map(localize_one).collect()
}

fn cover(
    closed_loop: &Automaton,
    observed: Option<&Observed>,
    duty: &Duty,
    demands: &Demands,
    nearness: &Nearness,
    budget: &Budget,
) -> Result<Cover, Halt> {
    let graph = &closed_loop.graph;
    let distances = nearness.around(&duty.controls);
    let tasks = match (observed, closed_loop.tuples()) {
        _ if demands.is_empty() => vec![Task::idle()],
        (Some(observed), _) => vec![observed.task(demands)],
        (None, Some(tuples)) => quotients(graph, tuples, demands, &distances, budget)?,
        (None, None) => vec![Task::new(graph, demands.labels(graph.states()))],
    };
    let mut best = shrink(tasks, duty, budget)?;
    let (lower_bound, smaller) = match demands.sample(graph, &distances, best.len()) {
        Some(sample) => lower_bound(sample, best.len(), budget)?,
        None => (demands.plain_bound(), None),
    };
    // The bound is found on the loop itself, so its controller may hear anything.
    if let Some(smaller) = smaller.filter(|_| observed.is_none()) {
        best = shrink(vec![best, smaller], duty, budget)?;
    }
    Ok(Cover {
        automaton: best.into_controller(&duty.controls, &demands.events),
        lower_bound,
    })
}
