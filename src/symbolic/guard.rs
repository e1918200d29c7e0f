//! Results of the engine, which outlive its forests.

use super::forest::{FIRST_INNER, FULL, Node};
use crate::automata::{Event, Part, StateId, joint_alphabet};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Rule {
    /// The watched components stay within this set. Uncontrollable events that they all allow never
    /// leave it.
    Region(Node),
    /// Each of these events (sorted) is allowed only in its set, and a state is marked only in
    /// `marked`.
    Events {
        allowed: Vec<(Event, Node)>,
        marked: Node,
    },
}

/// A restriction in terms of the states of other automata. It follows them along by their events,
/// and one that has no edge for an event stays where it is, so that watching blocks nothing.
#[derive(Clone, Debug)]
pub struct Guard {
    pub watched: Vec<Part>,
    /// Node `k + 2` asks this watched automaton, and has a child for each of its states. Node 0 is
    /// no, and 1 is yes.
    pub nodes: Vec<(usize, Vec<Node>)>,
    pub rule: Rule,
    /// The order of levels that it was made in, which has all of `watched`.
    pub(super) order: Arc<[Part]>,
}

impl Guard {
    /// A controller as it was stored. `watched` gives the order of levels.
    pub fn stored(
        watched: Vec<Part>,
        nodes: Vec<(usize, Vec<Node>)>,
        mut allowed: Vec<(Event, Node)>,
        marked: Node,
    ) -> Self {
        allowed.sort_unstable();
        Self {
            order: watched.clone().into(),
            watched,
            nodes,
            rule: Rule::Events { allowed, marked },
        }
    }

    /// The same guard on other automata, with other events.
    pub fn renamed(
        &self,
        mut part: impl FnMut(&Part) -> Part,
        event: impl Fn(Event) -> Event,
    ) -> Self {
        let mut rule = self.rule.clone();
        if let Rule::Events { allowed, .. } = &mut rule {
            *allowed = allowed
                .iter()
                .map(|&(own, set)| (event(own), set))
                .collect();
            allowed.sort_unstable();
        }
        Self {
            watched: self.watched.iter().map(&mut part).collect(),
            order: self.order.iter().map(&mut part).collect(),
            nodes: self.nodes.clone(),
            rule,
        }
    }

    pub fn alphabet(&self) -> Vec<Event> {
        let mut events = joint_alphabet(&self.watched);
        if let Rule::Events { allowed, .. } = &self.rule {
            events.extend(allowed.iter().map(|&(event, _)| event));
        }
        events.sort();
        events.dedup();
        events
    }

    /// For a controller: the node for each event that it controls, and that for its marking.
    pub fn roots(&self) -> (Vec<Node>, Node) {
        match &self.rule {
            Rule::Events { allowed, marked } => {
                (allowed.iter().map(|&(_, root)| root).collect(), *marked)
            }
            Rule::Region(_) => (Vec::new(), FULL),
        }
    }

    /// What `node` answers when each watched automaton is in `state_of(its index)`.
    #[inline]
    fn holds(&self, mut node: Node, state_of: impl Fn(usize) -> StateId) -> bool {
        while let Some(inner) = node.checked_sub(FIRST_INNER) {
            let (watched, children) = &self.nodes[inner as usize];
            node = children[state_of(*watched) as usize];
        }
        node == FULL
    }

    /// Whether `event` may take the watched automata from one tuple to the other.
    #[inline]
    pub fn admits(
        &self,
        event: Event,
        source: impl Fn(usize) -> StateId,
        target: impl Fn(usize) -> StateId,
    ) -> bool {
        match &self.rule {
            Rule::Region(region) => !event.is_controllable() || self.holds(*region, target),
            Rule::Events { allowed, .. } => {
                let Ok(at) = allowed.binary_search_by_key(&event, |&(event, _)| event) else {
                    return true;
                };
                let (_, root) = allowed[at];
                self.holds(root, source)
            }
        }
    }

    /// Whether the watched automata may start in this tuple.
    pub fn may_start(&self, state_of: impl Fn(usize) -> StateId) -> bool {
        match self.rule {
            Rule::Region(region) => self.holds(region, state_of),
            Rule::Events { .. } => true,
        }
    }

    pub(super) fn marks(&self, state_of: impl Fn(usize) -> StateId) -> bool {
        match self.rule {
            Rule::Region(_) => true,
            Rule::Events { marked, .. } => self.holds(marked, state_of),
        }
    }

    /// The first states of the watched automata.
    pub fn start(&self) -> Vec<StateId> {
        initial_states(&self.watched)
    }

    /// Their next states, if it allows the event.
    pub fn step(&self, states: &[StateId], event: Event) -> Option<Vec<StateId>> {
        let next = followed(&self.watched, states, event);
        self.admits(event, |at| states[at], |at| next[at])
            .then_some(next)
    }

    /// The length of the longest prefix of `string` that it allows.
    pub fn possible_prefix(&self, string: &[Event]) -> usize {
        let mut states = self.start();
        for (length, &event) in string.iter().enumerate() {
            match self.step(&states, event) {
                Some(next) => states = next,
                None => return length,
            }
        }
        string.len()
    }
}

pub(super) fn initial_states(parts: &[Part]) -> Vec<StateId> {
    parts.iter().map(|part| part.initial.unwrap_or(0)).collect()
}

/// The states of `parts` after `event`. One that has no edge for it stays where it is.
pub(super) fn followed(parts: &[Part], states: &[StateId], event: Event) -> Vec<StateId> {
    let step = |(part, &state): (&Part, &StateId)| part.graph.step(state, event).unwrap_or(state);
    parts.iter().zip(states).map(step).collect()
}
