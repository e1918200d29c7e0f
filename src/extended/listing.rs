//! The reachable states of a product with variables, one by one.
//!
//! The search is breadth first, from all first states at once. It costs one try of each event in
//! each state.

use super::member::Member;
use super::mover::{Mover, Step};
use crate::automata::{
    Acceptance, Automaton, Budget, Edge, Event, Graph, Halt, Product, StateId, StateNames,
    StateSet, StepSet, TupleKind, TupleSet, Tuples, UnfitCause, state_set,
};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

/// The budget is asked once in this many states.
const POLL_EVERY: usize = 256;

pub type MayStart<'a> = &'a dyn Fn(&[u64]) -> bool;
/// Whether an event may lead from one tuple to another.
pub type Admits<'a> = &'a dyn Fn(&[u64], Event, &[u64]) -> bool;

/// What becomes of a state in which an uncontrollable event breaks something.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Breach {
    /// It is `broken`, and has no edges.
    BreaksState,
    /// It lacks that edge.
    DropsEdge,
}

/// A product that may have several first states, and several edges for one event.
pub struct Listing {
    pub mover: Mover,
    pub product: Product,
    /// The first states are those below this.
    pub starts: usize,
}

impl Listing {
    /// The synchronous product. A step that leaves a variable's values is not in it.
    pub fn of(mover: Mover, budget: &Budget) -> Result<Self, Halt> {
        Self::within(mover, &|_| true, &|_, _, _| true, budget)
    }

    /// Like `of`, with only some first states and steps.
    pub fn within(
        mover: Mover,
        may_start: MayStart,
        admits: Admits,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        Self::explore(mover, Breach::DropsEdge, may_start, admits, budget)
    }

    /// The product of `plant` and `specs`, not explored beyond its broken states.
    pub fn supervise(plant: &[Member], specs: &[Member], budget: &Budget) -> Result<Self, Halt> {
        Self::explore(
            Mover::new(plant, specs)?,
            Breach::BreaksState,
            &|_| true,
            &|_, _, _| true,
            budget,
        )
    }

    fn explore(
        mover: Mover,
        breach: Breach,
        may_start: MayStart,
        admits: Admits,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let width = mover.frame.layout.width;
        let mut known = TupleSet::new(width);
        mover.each_start(budget, |tuple| {
            if may_start(tuple) {
                known.number(tuple);
            }
            ControlFlow::Continue(())
        })?;
        let starts = known.len();

        let mut graph = Graph::default();
        let mut broken = StateSet::new();
        let mut successors = Successors::default();
        while graph.len() < known.len() {
            let source = known.get(graph.len() as StateId).to_vec();
            let is_bad_start = graph.len() < starts && mover.broken_rule(&source)?.is_some();
            if is_bad_start || !successors.find(&mover, &source, breach)? {
                broken.grow_and_insert(graph.len());
            } else {
                for (&event, target) in successors
                    .events
                    .iter()
                    .zip(successors.targets.chunks(width))
                {
                    if admits(&source, event, target) {
                        graph.push(event, known.number(target));
                    }
                }
            }
            graph.end_state();
            if graph.len() % POLL_EVERY == 0 || graph.len() == known.len() {
                budget.admit(known.len(), size_of_val(&source[..]), graph.edge_count())?;
                budget.report("states", known.len())?;
            }
        }

        broken.grow(graph.len());
        let tuples = Tuples {
            parts: mover.frame.parts.clone(),
            layout: mover.frame.layout.clone(),
            words: known.into_words(),
            kind: TupleKind::Coupled,
        };
        let product = Product {
            alphabet: mover.alphabet.clone(),
            graph,
            tuples,
            broken,
        };
        Ok(Self {
            mover,
            product,
            starts,
        })
    }

    pub fn everyone(&self) -> Range<usize> {
        0..self.mover.frame.members.len()
    }

    fn states_where(&self, test: impl Fn(&[u64]) -> Result<bool, Halt>) -> Result<StateSet, Halt> {
        let mut set = StateSet::with_capacity(self.product.len());
        for state in self.product.graph.states() {
            set.set(state as usize, test(self.product.tuples.get(state))?);
        }
        Ok(set)
    }

    /// The states where all of these members are marked.
    pub fn marked(&self, members: Range<usize>) -> Result<StateSet, Halt> {
        self.states_where(|tuple| {
            for member in members.clone() {
                if !self.mover.is_marked(member, tuple)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    /// Accepts what all of these members accept.
    pub fn acceptance(&self, members: Range<usize>) -> Result<Acceptance, Halt> {
        let frame = &self.mover.frame;
        let mut all = Acceptance::default();
        for member in members {
            let own = &frame.members[member];
            let location = |state| self.product.tuples.state(state, frame.location(member));
            let of_locations = own
                .location()
                .acceptance
                .pulled_back(self.product.len(), location);
            all = all.and(of_locations)?;
            for rule in own.as_extended().iter().flat_map(|own| &own.accept_when) {
                let holds = |tuple: &[u64]| Ok(self.mover.holds(&rule.condition, tuple)?);
                all.buchi
                    .push(StepSet::of_states(self.states_where(holds)?));
            }
        }
        Ok(all)
    }

    /// The part that is reachable inside `keep`.
    pub fn restricted(mut self, keep: impl Fn(StateId) -> bool) -> Self {
        let starts: Vec<StateId> = (0..self.starts as StateId)
            .filter(|&start| keep(start))
            .collect();
        self.starts = starts.len();
        let (graph, origin) = self.product.graph.restricted_from(starts, keep);
        let was_broken = |state: StateId| self.product.broken[origin[state as usize] as usize];
        self.product.broken = state_set(origin.len(), was_broken);
        self.product.tuples = self.product.tuples.select(&origin);
        self.product.graph = graph;
        self
    }

    /// Fails unless each string leads to one state.
    pub fn require_determinism(&self) -> Result<(), Halt> {
        let tuples = &self.product.tuples;
        let unfit = |cause, one, other| {
            self.mover
                .ambiguity(cause, tuples.get(one), tuples.get(other))
        };
        if self.starts > 1 {
            return Err(unfit(UnfitCause::SeveralStarts, 0, 1));
        }
        let graph = &self.product.graph;
        let mut pairs = graph
            .states()
            .flat_map(|state| graph.edges(state).windows(2));
        match pairs.find(|pair| pair[0].event == pair[1].event) {
            Some(&[Edge { target: one, .. }, Edge { target: other, .. }]) => {
                Err(unfit(UnfitCause::Choice, one, other))
            }
            _ => Ok(()),
        }
    }

    /// The automaton that is marked where the `marking` members are, and accepts what the
    /// `accepting` ones do. Fails unless each string leads to one state.
    pub fn into_automaton(
        self,
        marking: Range<usize>,
        accepting: Range<usize>,
    ) -> Result<Automaton, Halt> {
        self.require_determinism()?;
        Ok(Automaton {
            initial: (self.starts > 0).then_some(0),
            marked: self.marked(marking)?,
            acceptance: self.acceptance(accepting)?,
            alphabet: self.product.alphabet,
            graph: self.product.graph,
            names: StateNames::Tuples(Arc::new(self.product.tuples)),
        })
    }
}

impl Mover {
    /// The refusal of a question, because one string may lead to either tuple.
    pub fn ambiguity(&self, cause: UnfitCause, one: &[u64], other: &[u64]) -> Halt {
        let frame = &self.frame;
        let mut places = 0..frame.parts.len();
        let place = places.find(|&place| frame.get(one, place) != frame.get(other, place));
        let member = place.and_then(|place| frame.members[frame.owner(place)].as_extended());
        Halt::unfit(
            cause,
            member.map_or("the plant", |own| own.location.owner()),
            None,
        )
    }
}

/// The steps from one state: `targets` has a tuple for each of `events`.
#[derive(Default)]
struct Successors {
    events: Vec<Event>,
    targets: Vec<u64>,
}

impl Successors {
    /// False if the state is broken.
    fn find(&mut self, mover: &Mover, source: &[u64], breach: Breach) -> Result<bool, Halt> {
        self.events.clear();
        self.targets.clear();
        let mut fault = None;
        for &event in &mover.alphabet {
            let breaks_state = breach == Breach::BreaksState && !event.is_controllable();
            match mover.step(source, event, &mut self.targets) {
                Ok(Step::Breaks(_)) if breaks_state => return Ok(false),
                Ok(_) => {}
                Err(found) => fault = fault.or(Some(found)),
            }
            self.events.resize(self.targets.len() / source.len(), event);
        }
        fault.map_or(Ok(true), |fault| Err(fault.into()))
    }
}
