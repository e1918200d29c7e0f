//! The synchronous product of any number of components, explored in one pass.
//!
//! The search is breadth first over packed tuples, with no product of two components made on the
//! way. It takes time linear in the states and edges of the result.

use super::{
    Acceptance, Automaton, Budget, Event, Graph, Halt, NONE, Part, Refusals, StateId, StateNames,
    StateSet, Stepper, TupleKind, TupleSet, Tuples, state_set,
};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// States are expanded this many at a time. A batch only reads the table of known states, so that several can run
/// at once; new states are then numbered in order, which makes the result the same for any number of threads.
const BATCH: usize = 1024;
const BATCHES_AT_ONCE: usize = 16;
/// Below this many states, waking other threads costs more than it saves.
const PARALLEL_FROM: usize = 1 << 18;
/// The successors of one batch take at most this many words, however wide the tuples and the
/// alphabet are.
const BATCH_WORDS: usize = 1 << 20;

/// The reachable tuples, numbered breadth first, and the edges between them.
pub struct Product {
    pub alphabet: Vec<Event>,
    pub graph: Graph,
    pub tuples: Tuples,
    /// Under `supervise`, the states where the right side refuses an uncontrollable event that the left allows.
    /// They have no edges.
    pub broken: StateSet,
}

/// Whether the event at a position of the alphabet may lead from one tuple to another.
pub type Filter<'a> = &'a (dyn Fn(&[u64], usize, &[u64]) -> bool + Sync);

/// What decides the edges of a state.
struct Rules<'a> {
    stepper: &'a Stepper,
    supervised: bool,
    filter: Option<Filter<'a>>,
}

/// The successors of a run of states.
#[derive(Default)]
struct Batch {
    /// The number of edges of each state; `None` if it is broken.
    degrees: Vec<Option<u32>>,
    edges: Vec<(Event, StateId)>,
    /// The targets of the edges that still say `NONE`.
    tuples: Vec<u64>,
}

impl Batch {
    fn expand(&mut self, rules: &Rules, known: &TupleSet, states: Range<usize>) {
        self.degrees.clear();
        self.edges.clear();
        self.tuples.clear();
        let mut refusals = rules.stepper.scratch();
        for state in states {
            let degree = self.add_edges(rules, known.get(state as StateId), &mut refusals);
            self.degrees.push(degree);
        }
    }

    #[inline]
    fn add_edges(&mut self, rules: &Rules, tuple: &[u64], refusals: &mut Refusals) -> Option<u32> {
        let Rules {
            stepper,
            supervised,
            filter,
        } = *rules;
        stepper.refusals(tuple, refusals);
        let escapes = |word, left: u64, right| !left & right & stepper.uncontrollable[word];
        if supervised && refusals.first(escapes).is_some() {
            return None;
        }
        let edges_before = self.edges.len();
        let words_before = self.tuples.len();
        let mut is_broken = false;
        let add = |position: usize| {
            let event = stepper.alphabet[position];
            let start = self.tuples.len();
            // Faster than a call of `memcpy` on so few words.
            tuple.iter().for_each(|&word| self.tuples.push(word));
            stepper.advance(&mut self.tuples[start..], position);
            if filter.is_none_or(|admits| admits(tuple, position, &self.tuples[start..])) {
                self.edges.push((event, NONE));
            } else {
                is_broken |= supervised && !event.is_controllable();
                self.tuples.truncate(start);
            }
        };
        refusals.each(|_, left, right| !(left | right), add);
        if is_broken {
            self.edges.truncate(edges_before);
            self.tuples.truncate(words_before);
            return None;
        }
        Some((self.edges.len() - edges_before) as u32)
    }

    /// Fills in the targets that are known already, which leaves less for the one thread that
    /// numbers the others.
    fn look_up(&mut self, known: &TupleSet, width: usize) {
        known.warm(&self.tuples);
        let mut kept = 0;
        for (start, (_, target)) in (0..).step_by(width).zip(&mut self.edges) {
            let tuple = &self.tuples[start..start + width];
            *target = known.find(tuple).unwrap_or(NONE);
            if *target == NONE {
                (0..width).for_each(|word| self.tuples[kept + word] = self.tuples[start + word]);
                kept += width;
            }
        }
        self.tuples.truncate(kept);
    }
}

/// A product in the making: the states from `graph.len()` on are known, but have no edges yet.
struct Exploration {
    width: usize,
    known: TupleSet,
    graph: Graph,
    broken: StateSet,
}

impl Exploration {
    /// Expands the next states, `size` in each batch. Gives the number of batches that it filled.
    fn expand(&self, rules: &Rules, batches: &mut [Batch], size: usize) -> usize {
        let first = self.graph.len();
        let end = self.known.len();
        let states = |index: usize| first + index * size..end.min(first + (index + 1) * size);
        if end < PARALLEL_FROM || end - first <= size || rayon::current_num_threads() == 1 {
            batches[0].expand(rules, &self.known, states(0));
            return 1;
        }
        let count = (end - first).div_ceil(size).min(batches.len());
        let batches = batches[..count].par_iter_mut().enumerate();
        batches.for_each(|(index, batch)| {
            batch.expand(rules, &self.known, states(index));
            batch.look_up(&self.known, self.width);
        });
        count
    }

    /// Numbers the new targets of `batch`, and writes its edges.
    fn absorb(&mut self, batch: &Batch) {
        self.known.warm(&batch.tuples);
        let mut edges = batch.edges.iter();
        let mut unknown = batch.tuples.chunks_exact(self.width);
        for degree in &batch.degrees {
            if degree.is_none() {
                self.broken.grow_and_insert(self.graph.len());
            }
            for &(event, target) in edges.by_ref().take(degree.unwrap_or(0) as usize) {
                let new = if target == NONE { unknown.next() } else { None };
                let target = new.map_or(target, |tuple| self.known.number(tuple));
                self.graph.push(event, target);
            }
            self.graph.end_state();
        }
    }
}

impl Product {
    pub fn of(parts: &[Part], budget: &Budget) -> Result<Self, Halt> {
        Self::explore(Stepper::new(parts, &[]), false, None, budget)
    }

    /// The product of `plant` and `specs`, not explored beyond its `broken` states.
    pub fn supervise(plant: &[Part], specs: &[Part], budget: &Budget) -> Result<Self, Halt> {
        Self::explore(Stepper::new(plant, specs), true, None, budget)
    }

    /// Where `supervised`, a state from which the filter refuses an uncontrollable event is broken too.
    pub fn explore(
        stepper: Stepper,
        supervised: bool,
        filter: Option<Filter>,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let width = stepper.layout.width;
        let mut found = Exploration {
            width,
            known: TupleSet::new(width),
            graph: Graph::default(),
            broken: StateSet::new(),
        };
        if let Some(initial) = stepper.initial() {
            found.known.number(&initial);
        }
        let rules = Rules {
            stepper: &stepper,
            supervised,
            filter,
        };
        let size = (BATCH_WORDS / (width * stepper.alphabet.len().max(1))).clamp(1, BATCH);
        let mut batches: [Batch; BATCHES_AT_ONCE] = Default::default();
        while found.graph.len() < found.known.len() {
            let count = found.expand(&rules, &mut batches, size);
            for batch in &batches[..count] {
                found.absorb(batch);
            }
            let tuple_bytes = width * size_of::<u64>();
            budget.admit(found.known.len(), tuple_bytes, found.graph.edge_count())?;
            budget.report("states", found.known.len())?;
        }
        let Exploration {
            known,
            graph,
            mut broken,
            ..
        } = found;
        broken.grow(graph.len());
        let tuples = Tuples {
            parts: stepper.parts,
            layout: stepper.layout,
            words: known.into_words(),
            kind: TupleKind::Independent,
        };
        Ok(Self {
            alphabet: stepper.alphabet,
            graph,
            tuples,
            broken,
        })
    }

    pub fn len(&self) -> usize {
        self.graph.len()
    }

    /// The part that is reachable inside `keep`.
    pub fn restricted(self, keep: impl Fn(StateId) -> bool) -> Self {
        if self.graph.states().all(&keep) {
            return self;
        }
        let (graph, origin) = self.graph.restricted(0, keep);
        let broken = state_set(origin.len(), |state| {
            self.broken.contains(origin[state as usize] as usize)
        });
        Self {
            alphabet: self.alphabet,
            graph,
            tuples: self.tuples.select(&origin),
            broken,
        }
    }

    /// The states where all of these components are marked.
    pub fn marked(&self, parts: Range<usize>) -> StateSet {
        let tuples = &self.tuples;
        let choosy: Vec<usize> = parts
            .filter(|&part| !tuples.parts[part].marked.is_full())
            .collect();
        state_set(self.len(), |state| {
            choosy
                .iter()
                .all(|&part| tuples.parts[part].is_marked(tuples.state(state, part)))
        })
    }

    /// Accepts what all of these components accept.
    pub fn acceptance(&self, mut parts: Range<usize>) -> Result<Acceptance, Halt> {
        parts.try_fold(Acceptance::default(), |all, part| {
            let own = &self.tuples.parts[part].acceptance;
            all.and(own.pulled_back(self.len(), |state| self.tuples.state(state, part)))
        })
    }

    /// The automaton that is marked where the `marking` components are, and accepts what the `accepting` ones do.
    pub fn into_automaton(
        self,
        marking: Range<usize>,
        accepting: Range<usize>,
    ) -> Result<Automaton, Halt> {
        Ok(Automaton {
            initial: (self.len() > 0).then_some(0),
            marked: self.marked(marking),
            acceptance: self.acceptance(accepting)?,
            alphabet: self.alphabet,
            graph: self.graph,
            names: StateNames::Tuples(Arc::new(self.tuples)),
        })
    }
}

/// The reachable synchronous product: marked where all parts are, and accepting what all accept.
pub fn product(parts: &[Part], budget: &Budget) -> Result<Automaton, Halt> {
    Product::of(parts, budget)?.into_automaton(0..parts.len(), 0..parts.len())
}
