//! The synchronous product of any number of components, explored in one pass.

use super::{
    Acceptance, Automaton, Budget, Event, Graph, Halt, NONE, Part, StateId, StateNames, StateSet,
    Stepper, TupleSet, Tuples, state_set,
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

/// The successors of a run of states; `tuples` holds those whose target is still `NONE`.
#[derive(Default)]
struct Batch {
    degrees: Vec<Option<u32>>,
    edges: Vec<(Event, StateId)>,
    tuples: Vec<u64>,
}

impl Batch {
    fn expand(
        &mut self,
        stepper: &Stepper,
        known: &TupleSet,
        states: Range<usize>,
        supervised: bool,
        filter: Option<Filter>,
    ) {
        self.degrees.clear();
        self.edges.clear();
        self.tuples.clear();
        let mut refusals = stepper.scratch();
        for state in states {
            let tuple = known.get(state as StateId);
            stepper.refusals(tuple, &mut refusals);
            if supervised
                && refusals
                    .first(|word, left, right| !left & right & stepper.uncontrollable[word])
                    .is_some()
            {
                self.degrees.push(None);
                continue;
            }
            let (before, words, mut is_broken) = (self.edges.len(), self.tuples.len(), false);
            let add = |position| {
                let start = self.tuples.len();
                tuple.iter().for_each(|&word| self.tuples.push(word));
                stepper.advance(&mut self.tuples[start..], position);
                if filter.is_some_and(|admits| !admits(tuple, position, &self.tuples[start..])) {
                    is_broken |= supervised && !stepper.alphabet[position].is_controllable();
                    return self.tuples.truncate(start);
                }
                self.edges.push((stepper.alphabet[position], NONE));
            };
            refusals.each(|_, left, right| !(left | right), add);
            self.degrees
                .push((!is_broken).then(|| (self.edges.len() - before) as u32));
            if is_broken {
                self.edges.truncate(before);
                self.tuples.truncate(words);
            }
        }
    }

    /// Fills in the targets that are known already, which leaves less for the one thread that numbers the others.
    fn look_up(&mut self, known: &TupleSet, width: usize) {
        known.warm(&self.tuples);
        let mut kept = 0;
        for (start, (_, target)) in (0..).step_by(width).zip(&mut self.edges) {
            *target = known
                .find(&self.tuples[start..start + width])
                .unwrap_or(NONE);
            if *target == NONE {
                (0..width).for_each(|word| self.tuples[kept + word] = self.tuples[start + word]);
                kept += width;
            }
        }
        self.tuples.truncate(kept);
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
        let (mut known, mut graph, mut broken) =
            (TupleSet::new(width), Graph::default(), StateSet::new());
        if let Some(initial) = stepper.initial() {
            known.number(&initial);
        }
        // Keeps the successors of one batch to a few megabytes, however wide the tuples and the alphabet are.
        let size = ((1 << 20) / (width * stepper.alphabet.len().max(1))).clamp(1, BATCH);
        let mut batches: Vec<Batch> = (0..BATCHES_AT_ONCE).map(|_| Batch::default()).collect();
        while graph.len() < known.len() {
            let (first, end) = (graph.len(), known.len());
            let parallel =
                end >= PARALLEL_FROM && end - first > size && rayon::current_num_threads() > 1;
            let count = if parallel {
                (end - first).div_ceil(size).min(BATCHES_AT_ONCE)
            } else {
                1
            };
            let expand = |(index, batch): (usize, &mut Batch)| {
                let start = first + index * size;
                batch.expand(
                    &stepper,
                    &known,
                    start..end.min(start + size),
                    supervised,
                    filter,
                );
                if parallel {
                    batch.look_up(&known, width);
                }
            };
            match parallel {
                true => batches[..count].par_iter_mut().enumerate().for_each(expand),
                false => expand((0, &mut batches[0])),
            }
            for batch in &batches[..count] {
                known.warm(&batch.tuples);
                let (mut edges, mut unknown) =
                    (batch.edges.iter(), batch.tuples.chunks_exact(width));
                for degree in &batch.degrees {
                    if degree.is_none() {
                        broken.grow_and_insert(graph.len());
                    }
                    for &(event, target) in edges.by_ref().take(degree.unwrap_or(0) as usize) {
                        let new = if target == NONE { unknown.next() } else { None };
                        graph.push(event, new.map_or(target, |tuple| known.number(tuple)));
                    }
                    graph.end_state();
                }
            }
            budget.admit(known.len(), 8 * width, graph.edge_count())?;
            budget.report("states", known.len())?;
        }
        broken.grow(graph.len());
        let tuples = Tuples {
            parts: stepper.parts,
            layout: stepper.layout,
            words: known.into_words(),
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
            all.and(
                self.tuples.parts[part]
                    .acceptance
                    .pulled_back(self.len(), |state| self.tuples.state(state, part)),
            )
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
