//! Products of automata and guards, and the way back from them to a list of states.

use super::forest::Step;
use super::guard::Guard;
use crate::automata::{
    Automaton, Budget, Event, Graph, Part, PartId, Product, Stepper, joint_alphabet, state_set,
};
use crate::extended::Member;
use foldhash::HashMap;
use std::sync::Arc;

/// The synchronous product of automata and guards. Its members own all that a `Rule::Region`
/// watches, and all that they read.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub members: Vec<Member>,
    pub guards: Vec<Arc<Guard>>,
}

/// A guard, with the place in a product of each automaton that it watches.
struct Watcher<'a> {
    guard: &'a Guard,
    places: Vec<usize>,
}

/// The automaton as a guard follows it: it refuses nothing, marks all, and accepts every run.
fn follower(part: &Automaton, alphabet: Vec<Event>) -> Part {
    let mut edges = Vec::new();
    for state in part.graph.states() {
        for &event in &alphabet {
            let target = part.graph.step(state, event).unwrap_or(state);
            edges.push((state, event, target));
        }
    }
    let graph = Graph::from_edges(part.len(), edges);
    Part::new(Automaton {
        initial: part.initial,
        names: part.names.clone(),
        ..Automaton::plain(alphabet, graph)
    })
}

/// The parts of the slots that a member owns, its location first.
pub(super) fn owned_parts(member: &Member) -> impl Iterator<Item = &Part> {
    let variables = member
        .as_extended()
        .into_iter()
        .flat_map(|extended| &extended.variables);
    std::iter::once(member.location()).chain(variables.map(|variable| variable.slot.part()))
}

impl System {
    pub fn of<M: Clone + Into<Member>>(members: &[M]) -> Self {
        Self {
            members: members.iter().cloned().map(Into::into).collect(),
            guards: Vec::new(),
        }
    }

    /// The product of both.
    pub fn with(&self, other: &Self) -> Self {
        Self {
            members: [&self.members[..], &other.members].concat(),
            guards: [&self.guards[..], &other.guards].concat(),
        }
    }

    /// Whether some plain automaton has no first state.
    pub fn is_empty(&self) -> bool {
        let mut plain = self.members.iter().filter_map(Member::as_plain);
        plain.any(|part| part.initial.is_none())
    }

    /// The location of each member. That of a plain one is the automaton itself.
    pub fn locations(&self) -> Vec<Part> {
        self.members.iter().map(Member::location).cloned().collect()
    }

    /// The reachable states, one by one, in the order that the explicit engine gives them. All
    /// members are plain.
    pub fn list(&self, budget: &Budget) -> Step<Automaton> {
        let mut parts = self.locations();
        let watchers = self.add_followers(&mut parts);
        self.add_unwatched_events(&mut parts);

        let stepper = Stepper::new(&parts, &[]);
        let alphabet = stepper.alphabet.clone();
        let fields = stepper.layout.fields.clone();
        let admits = |source: &[u64], position: usize, target: &[u64]| {
            watchers.iter().all(|Watcher { guard, places }| {
                let before = |at: usize| fields[places[at]].get(source);
                let after = |at: usize| fields[places[at]].get(target);
                guard.admits(alphabet[position], before, after)
            })
        };
        let product = Product::explore(stepper, false, Some(&admits), budget)?;

        let marked_by_guards = state_set(product.len(), |state| {
            watchers.iter().all(|Watcher { guard, places }| {
                guard.marks(|at| product.tuples.state(state, places[at]))
            })
        });
        let mut automaton = product.into_automaton(0..parts.len(), 0..parts.len())?;
        automaton.marked &= marked_by_guards;
        Ok(automaton)
    }

    /// Adds a follower for each watched automaton that is not among `parts`.
    fn add_followers(&self, parts: &mut Vec<Part>) -> Vec<Watcher<'_>> {
        let mut known: HashMap<PartId, usize> = parts.iter().map(Part::id).zip(0..).collect();
        let mut watchers = Vec::new();
        for guard in &self.guards {
            let mut places = Vec::new();
            for part in &guard.watched {
                let place = *known.entry(part.id()).or_insert(parts.len());
                if place == parts.len() {
                    parts.push(follower(part, part.alphabet.clone()));
                }
                places.push(place);
            }
            watchers.push(Watcher { guard, places });
        }
        watchers
    }

    /// Adds a part of one state for each event that only guards have.
    fn add_unwatched_events(&self, parts: &mut Vec<Part>) {
        let known = joint_alphabet(parts.iter());
        let still = Automaton::plain(Vec::new(), Graph::from_edges(1, Vec::new()));
        for event in self.guards.iter().flat_map(|guard| guard.alphabet()) {
            if known.binary_search(&event).is_err() {
                parts.push(follower(&still, vec![event]));
            }
        }
    }
}
