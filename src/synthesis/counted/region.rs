//! A closed loop that a supervisor could keep without seeing the hidden events.

use crate::automata::Acceptance;
use crate::automata::{Event, Graph, StateId, StateSet};

/// It starts in state 0. States of one class look alike, and a hidden event keeps the class. An
/// event that is disabled in one state is disabled in all of its class.
#[derive(Clone)]
pub struct Region {
    pub graph: Graph,
    /// For each state, the state of the arena that it stands for.
    pub origin: Vec<StateId>,
    /// For each state, the number of its class.
    pub class: Vec<StateId>,
}

impl Region {
    pub fn len(&self) -> usize {
        self.graph.len()
    }

    /// A condition on the arena's states, as one on these.
    pub fn lifted(&self, acceptance: &Acceptance) -> Acceptance {
        acceptance.pulled_back(self.len(), |state| self.origin[state as usize])
    }

    /// What is left without `lost`, all that looks like it, and all that is forced there.
    /// `None` if that takes the first state.
    pub fn without(&self, lost: &StateSet, is_forced: impl Fn(Event) -> bool) -> Option<Self> {
        let classes = self.class.iter().max().map_or(0, |&last| last as usize + 1);
        let class_of = |state: StateId| self.class[state as usize] as usize;
        let mut forced_from = vec![Vec::new(); classes];
        for (source, edge) in self
            .graph
            .transitions()
            .filter(|(_, edge)| is_forced(edge.event))
        {
            forced_from[class_of(edge.target)].push(class_of(source));
        }
        let mut is_lost = StateSet::with_capacity(classes);
        let mut pending: Vec<usize> = lost
            .ones()
            .map(|state| class_of(state as StateId))
            .collect();
        while let Some(class) = pending.pop() {
            if !is_lost.put(class) {
                pending.extend(&forced_from[class]);
            }
        }
        if is_lost[class_of(0)] {
            return None;
        }

        let (graph, kept) = self.graph.restricted(0, |state| !is_lost[class_of(state)]);
        Some(Self {
            graph,
            origin: kept
                .iter()
                .map(|&state| self.origin[state as usize])
                .collect(),
            class: kept
                .iter()
                .map(|&state| self.class[state as usize])
                .collect(),
        })
    }
}
