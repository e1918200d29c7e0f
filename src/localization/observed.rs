//! A closed loop as it looks without its hidden events.

use super::control::Demands;
use super::duty::Subject;
use super::task::Task;
use crate::automata::Budget;
use crate::automata::Graph;
use crate::automata::Halt;
use crate::automata::StateId;
use crate::automata::transform;
use std::ops::ControlFlow;

pub struct Observed {
    graph: Graph,
    /// For each of its states, those of the loop that are possible.
    possible: Vec<Vec<StateId>>,
}

impl Observed {
    /// `None` where every event is seen.
    pub fn of(subject: &Subject, budget: &Budget) -> Result<Option<Self>, Halt> {
        if subject.hidden.is_empty() {
            return Ok(None);
        }
        let mut possible = Vec::new();
        let note = |set: &[StateId], count: usize| {
            possible.push(set.to_vec());
            budget
                .admit(count, size_of_val(set), 0)
                .map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        let is_hidden = |event| subject.hidden.binary_search(&event).is_ok();
        match transform::observer(&subject.closed_loop.graph, 0, is_hidden, note) {
            ControlFlow::Continue(graph) => Ok(Some(Self { graph, possible })),
            ControlFlow::Break(halt) => Err(halt),
        }
    }

    /// Where states that look alike answer differently, the first decides, and the proof then fails.
    pub fn task(&self, demands: &Demands) -> Task {
        let mut labels = demands.labels(std::iter::empty());
        for (at, states) in (0..).zip(&self.possible) {
            let each = demands.labels(states.iter().copied());
            for place in 0..each.len() {
                labels.absorb(at, each.get(place as StateId));
            }
        }
        Task::new(&self.graph, labels)
    }
}
