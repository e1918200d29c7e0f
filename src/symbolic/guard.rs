//! Results of the engine, which outlive its forests, and the products that they are parts of.

use super::Step;
use super::forest::{FULL, Node};
use crate::automata::{
    Automaton, Budget, Event, Graph, Part, Product, StateId, Stepper, joint_alphabet, state_set,
};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Rule {
    /// The watched components stay within this set. Uncontrollable events that they all allow never leave it.
    Region(Node),
    /// Each of these events (sorted) is allowed only in its set, and a state is marked only in `marked`.
    Events {
        allowed: Vec<(Event, Node)>,
        marked: Node,
    },
}

/// A restriction in terms of the states of other automata. It follows them along by their events, and one that has no
/// edge for an event stays where it is, so that watching blocks nothing.
#[derive(Clone, Debug)]
pub struct Guard {
    pub watched: Vec<Part>,
    /// Node `k + 2` asks this watched automaton, and has a child for each of its states. 0 is no, and 1 is yes.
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

    pub fn alphabet(&self) -> Vec<Event> {
        let mut events = joint_alphabet(&self.watched);
        if let Rule::Events { allowed, .. } = &self.rule {
            events.extend(allowed.iter().map(|(event, _)| *event));
        }
        itertools::Itertools::dedup(itertools::Itertools::sorted(events.into_iter())).collect()
    }

    /// For a controller: the node for each event that it controls, and that for its marking.
    pub fn roots(&self) -> (Vec<Node>, Node) {
        match &self.rule {
            Rule::Events { allowed, marked } => {
                (allowed.iter().map(|entry| entry.1).collect(), *marked)
            }
            Rule::Region(_) => (Vec::new(), FULL),
        }
    }

    #[inline]
    fn holds(&self, mut node: Node, state: impl Fn(usize) -> StateId) -> bool {
        while let Some((watched, children)) =
            node.checked_sub(2).map(|inner| &self.nodes[inner as usize])
        {
            node = children[state(*watched) as usize];
        }
        node == FULL
    }

    /// Whether `event` may take the watched automata from one tuple to the other.
    #[inline]
    fn admits(
        &self,
        event: Event,
        source: impl Fn(usize) -> StateId,
        target: impl Fn(usize) -> StateId,
    ) -> bool {
        match &self.rule {
            Rule::Region(region) => !event.is_controllable() || self.holds(*region, target),
            Rule::Events { allowed, .. } => allowed
                .binary_search_by_key(&event, |entry| entry.0)
                .map_or(true, |at| self.holds(allowed[at].1, source)),
        }
    }

    /// The first states of the watched automata.
    pub fn start(&self) -> Vec<StateId> {
        self.watched
            .iter()
            .map(|part| part.initial.unwrap_or(0))
            .collect()
    }

    /// Their next states, if it allows the event.
    pub fn step(&self, states: &[StateId], event: Event) -> Option<Vec<StateId>> {
        let next: Vec<StateId> = self
            .watched
            .iter()
            .zip(states)
            .map(|(part, &state)| part.graph.step(state, event).unwrap_or(state))
            .collect();
        self.admits(event, |at| states[at], |at| next[at])
            .then_some(next)
    }

    /// The length of the longest prefix of `string` that it allows.
    pub fn possible_prefix(&self, string: &[Event]) -> usize {
        let mut states = self.start();
        string
            .iter()
            .map_while(|&event| self.step(&states, event).map(|next| states = next))
            .count()
    }
}

/// The synchronous product of automata and guards. All that a `Rule::Region` watches is among the parts.
#[derive(Clone, Default)]
pub struct System {
    pub parts: Vec<Part>,
    pub guards: Vec<Arc<Guard>>,
}

/// The automaton as a guard follows it: it refuses nothing, marks everything, and accepts every run.
fn follower(part: &Automaton, alphabet: Vec<Event>) -> Part {
    let steps = itertools::iproduct!(part.graph.states(), &alphabet)
        .map(|(state, &event)| (state, event, part.graph.step(state, event).unwrap_or(state)));
    let graph = Graph::from_edges(part.len(), steps.collect());
    Part::new(Automaton {
        initial: part.initial,
        names: part.names.clone(),
        ..Automaton::plain(alphabet, graph)
    })
}

impl System {
    pub fn of(parts: &[Part]) -> Self {
        Self {
            parts: parts.to_vec(),
            guards: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.iter().any(|part| part.initial.is_none())
    }

    /// The reachable states, one by one, in the order that the explicit engine gives them.
    pub fn list(&self, budget: &Budget) -> Step<Automaton> {
        let (mut parts, mut known) = (self.parts.clone(), foldhash::HashMap::default());
        known.extend(
            parts
                .iter()
                .enumerate()
                .map(|(place, part)| (part.id(), place)),
        );
        let mut place = |part: &Part| {
            *known.entry(part.id()).or_insert_with(|| {
                parts.push(follower(part, part.alphabet.clone()));
                parts.len() - 1
            })
        };
        let places: Vec<Vec<usize>> = self
            .guards
            .iter()
            .map(|guard| guard.watched.iter().map(&mut place).collect())
            .collect();
        let known = joint_alphabet(&parts);
        let unwatched: Vec<Event> = self
            .guards
            .iter()
            .flat_map(|guard| guard.alphabet())
            .filter(|event| known.binary_search(event).is_err())
            .collect();
        let still = Automaton::plain(Vec::new(), Graph::from_edges(1, Vec::new()));
        parts.extend(
            unwatched
                .into_iter()
                .map(|event| follower(&still, vec![event])),
        );
        let stepper = Stepper::new(&parts, &[]);
        let (alphabet, layout) = (stepper.alphabet.clone(), stepper.layout.clone());
        let watching = || self.guards.iter().zip(&places);
        let admits = |source: &[u64], position: usize, target: &[u64]| {
            watching().all(|(guard, places)| {
                guard.admits(
                    alphabet[position],
                    |at| layout.fields[places[at]].get(source),
                    |at| layout.fields[places[at]].get(target),
                )
            })
        };
        let product = Product::explore(stepper, false, Some(&admits), budget)?;
        let is_marked = |state| {
            watching().all(|(guard, places)| !matches!(guard.rule, Rule::Events { marked, .. } if !guard.holds(marked, |at| product.tuples.state(state, places[at]))))
        };
        let marked = state_set(product.len(), is_marked);
        let mut automaton = product.into_automaton(0..parts.len(), 0..parts.len())?;
        automaton.marked &= marked;
        Ok(automaton)
    }
}
