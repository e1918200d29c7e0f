//! What a supervisor can know of the members that move unseen.
//!
//! A *belief* is the set of states that the events seen so far may have led to. The beliefs about
//! one cluster are the states of an automaton, made by the subset construction, which hears no hidden
//! event. It joins the model as one more member. There may be exponentially many beliefs.

use super::clusters::{Cluster, clusters};
use crate::automata::{
    Automaton, Budget, Edge, Event, Graph, Halt, Numbering, Part, PartId, StateId, StateNames,
    StateSet,
};
use crate::extended::{Listing, Member, Mover, Slot, Step};
use itertools::Itertools;
use std::sync::Arc;

/// All beliefs about one cluster together name no more states than this.
const MOST_NAMED_STATES: usize = 20_000_000;
const MOST_BELIEFS: usize = 200_000;
/// A belief is called by the states in it, if all such names are this short.
const LONGEST_NAME: usize = 40;

/// Some states of a cluster, sorted.
type Possible = Box<[StateId]>;

/// The events that a supervisor does not see, and what it knows all the same.
#[derive(Clone, Debug, Default)]
pub struct Hidden {
    /// Sorted.
    pub events: Vec<Event>,
    pub beliefs: Vec<Arc<Belief>>,
    /// The members that move unseen, but make no difference to what can happen. They need no belief.
    bystanders: Vec<PartId>,
}

/// The beliefs about one cluster.
#[derive(Debug)]
pub struct Belief {
    /// It has an edge wherever the cluster's plants may be able to do the event.
    pub observer: Part,
    /// The observer's state in which a spec may have been broken. It has no edges.
    pub broken: Option<StateId>,
    /// The locations and variables that it is unsure of.
    pub slots: Vec<Slot>,
    /// What those hold in each state of the cluster.
    pub tuples: Vec<Vec<StateId>>,
    /// For each state of the observer, the states of the cluster that are possible.
    pub possible: Vec<Possible>,
}

impl Hidden {
    pub fn new(
        plant: &[Member],
        specs: &[Member],
        events: &[Event],
        budget: &Budget,
    ) -> Result<Self, Halt> {
        if events.is_empty() {
            return Ok(Self::default());
        }
        let read = plant
            .iter()
            .chain(specs)
            .flat_map(Member::reads)
            .collect_vec();
        let is_bystander = |member: &Member| {
            member.as_plain().is_some_and(|part| {
                let blocks_nothing = part.initial.is_some()
                    && part.marked.is_full()
                    && part.graph.edge_count() == part.len() * part.alphabet.len();
                blocks_nothing
                    && events.iter().any(|&event| part.has(event))
                    && !read.iter().any(|slot| member.holds(slot))
            })
        };
        let others = |members: &[Member]| {
            members
                .iter()
                .filter(|member| !is_bystander(member))
                .cloned()
                .collect_vec()
        };
        let bystanders = plant
            .iter()
            .chain(specs)
            .filter(|member| is_bystander(member))
            .map(Member::id)
            .collect();
        Ok(Self {
            bystanders,
            ..Self::of_all(&others(plant), &others(specs), events, budget)?
        })
    }

    /// With a belief about each member that moves unseen, for a task whose regions may ask any of them.
    pub fn of_all(
        plant: &[Member],
        specs: &[Member],
        events: &[Event],
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let belief = |cluster: &Cluster| Belief::of(cluster, events, budget).map(Arc::new);
        Ok(Self {
            events: events.to_vec(),
            beliefs: clusters(plant, specs, events)
                .iter()
                .map(belief)
                .try_collect()?,
            bystanders: Vec::new(),
        })
    }

    pub fn has(&self, event: Event) -> bool {
        self.events.binary_search(&event).is_ok()
    }

    pub fn observers(&self) -> impl Iterator<Item = Member> {
        self.beliefs
            .iter()
            .map(|belief| belief.observer.clone().into())
    }

    /// Whether controllers may not read the location or variable with this id.
    pub fn conceals(&self, id: PartId) -> bool {
        let mut slots = self.beliefs.iter().flat_map(|belief| &belief.slots);
        self.bystanders.contains(&id) || slots.any(|slot| slot.id() == id)
    }
}

impl Belief {
    fn of(cluster: &Cluster, hidden: &[Event], budget: &Budget) -> Result<Self, Halt> {
        let listing = Listing::of(Mover::new(&cluster.plant, &cluster.specs)?, budget)?;
        listing.require_determinism()?;
        let is_hidden = |event: Event| hidden.binary_search(&event).is_ok();
        let (graph, possible) = observe(&with_breaches(&listing)?, is_hidden, budget)?;

        let frame = &listing.mover.frame;
        let slots = cluster
            .uncertain
            .iter()
            .flat_map(|member| member.slots(""))
            .collect_vec();
        let tuple = |state| {
            let words = listing.product.tuples.get(state);
            slots
                .iter()
                .map(|slot| frame.get(words, frame.place_of(slot)))
                .collect()
        };
        let tuples = listing.product.graph.states().map(tuple).collect_vec();
        let mut alphabet = listing.mover.alphabet.clone();
        alphabet.retain(|&event| !is_hidden(event));
        let observer = Automaton {
            names: names(&slots, &tuples, &possible),
            ..Automaton::plain(alphabet, graph)
        };
        Ok(Self {
            observer: Part::new(observer),
            broken: possible
                .iter()
                .position(|set| set.is_empty())
                .map(|state| state as StateId),
            slots,
            tuples,
            possible,
        })
    }

    /// What the slot at `place` may hold under a belief, sorted.
    pub fn values(&self, belief: StateId, place: usize) -> Vec<StateId> {
        let states = self.possible[belief as usize].iter();
        states
            .map(|&state| self.tuples[state as usize][place])
            .sorted()
            .dedup()
            .collect()
    }
}

/// The listed graph with one more state, to which each step that breaks something leads.
fn with_breaches(listing: &Listing) -> Result<Graph, Halt> {
    let listed = &listing.product.graph;
    let breach = listed.len() as StateId;
    let mut graph = Graph::default();
    let mut targets = Vec::new();
    for state in listed.states() {
        for &event in &listing.mover.alphabet {
            targets.clear();
            match listing
                .mover
                .step(listing.product.tuples.get(state), event, &mut targets)?
            {
                Step::Breaks(_) => graph.push(event, breach),
                _ => listed
                    .step(state, event)
                    .into_iter()
                    .for_each(|target| graph.push(event, target)),
            }
        }
        graph.end_state();
    }
    graph.end_state();
    Ok(graph)
}

/// The subset construction. All sets that have the last state of `graph` become the empty one.
fn observe(
    graph: &Graph,
    is_hidden: impl Fn(Event) -> bool,
    budget: &Budget,
) -> Result<(Graph, Vec<Possible>), Halt> {
    let breach = graph.len() as StateId - 1;
    let mut scratch = StateSet::with_capacity(graph.len());
    let mut closed = |mut set: Vec<StateId>| -> Possible {
        crate::automata::transform::close(graph, &is_hidden, &mut set, &mut scratch);
        if set.contains(&breach) {
            Box::default()
        } else {
            set.into()
        }
    };

    let mut sets = Numbering::starting_with(closed(vec![0]));
    let mut observer = Graph::default();
    let mut named_states = 0;
    while let Some(set) = sets.get(observer.len()) {
        let all = set.iter().flat_map(|&state| graph.edges(state));
        let edges: Vec<Edge> = all
            .filter(|edge| !is_hidden(edge.event))
            .copied()
            .sorted_unstable()
            .collect();
        for same in edges.chunk_by(|a, b| a.event == b.event) {
            let next = closed(same.iter().map(|edge| edge.target).collect());
            if sets.find(&next).is_none() {
                named_states += next.len();
            }
            observer.push(same[0].event, sets.number(next));
        }
        observer.end_state();
        if sets.len() > MOST_BELIEFS || named_states > MOST_NAMED_STATES {
            return Err(Halt::Beliefs { found: sets.len() });
        }
        budget.admit(sets.len(), 0, observer.edge_count() + named_states)?;
    }
    Ok((observer, sets.into_vec()))
}

/// Names such as `Busy_or_Down`, if they are short and distinct.
fn names(slots: &[Slot], tuples: &[Vec<StateId>], possible: &[Possible]) -> StateNames {
    let of_tuple = |state: &StateId| {
        let held = slots
            .iter()
            .zip(&tuples[*state as usize])
            .filter(|(slot, _)| slot.size() > 1);
        held.map(|(slot, &state)| slot.part().state_name(state))
            .join("_")
    };
    let mut names = Numbering::default();
    for (number, set) in (0..).zip(possible) {
        let name = match set.len() {
            0 => "Forbidden".into(),
            _ => set.iter().take(LONGEST_NAME).map(of_tuple).join("_or_"),
        };
        let is_word = name.starts_with(char::is_alphabetic) && name.len() <= LONGEST_NAME;
        if !is_word || names.number(name) != number {
            return StateNames::Numbered;
        }
    }
    StateNames::Given(Arc::new(names))
}
