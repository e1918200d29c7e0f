//! Dropping the components that a controller does not need. Each component is deterministic by itself, so
//! forgetting some of them is always a congruence. With guards and variables that is not so, and
//! components are taken back until it is.
//!
//! A component can go if enabling and disabling tuples still differ without it, which one pass of
//! hashing shows. Far components are tried first, whole blocks at a time, so a controller that needs
//! k of n components takes about k log n passes, over ever fewer tuples.

use super::control::Demands;
use super::nearness::Distances;
use super::{Labels, Task};
use crate::automata::{
    Budget, EventPositions, Graph, Halt, StateId, TupleKind, TupleSet, Tuples, joint_alphabet,
};
use fixedbitset::FixedBitSet;
use foldhash::HashMap;

/// Above this many states only one order of dropping is tried.
const SECOND_ORDER_UP_TO: usize = 100_000;

/// Distinct tuples, with what they answer.
struct Answers {
    words: Vec<u64>,
    labels: Labels,
}

impl Answers {
    fn new(tuples: &Tuples, demands: &Demands) -> Self {
        let decided = demands.decided();
        let states = || decided.ones().map(|state| state as StateId);
        let mut words = Vec::with_capacity(decided.count_ones(..) * tuples.layout.width);
        for state in states() {
            words.extend_from_slice(tuples.get(state));
        }
        Self {
            words,
            labels: demands.labels(states()),
        }
    }

    /// The answers with only the bits of `mask` known, unless two then contradict.
    fn projected(&self, mask: &[u64]) -> Option<Self> {
        let mut tuples = TupleSet::new(mask.len());
        let mut labels = self.labels.emptied();
        let mut key = mask.to_vec();
        for (tuple, at) in self.words.chunks_exact(mask.len()).zip(0..) {
            apply(mask, tuple, &mut key);
            if !labels.absorb(tuples.number(&key), self.labels.get(at)) {
                return None;
            }
        }
        Some(Self {
            words: tuples.into_words(),
            labels,
        })
    }
}

#[inline]
fn apply(mask: &[u64], tuple: &[u64], result: &mut [u64]) {
    for (word, (mask, value)) in result.iter_mut().zip(mask.iter().zip(tuple)) {
        *word = mask & value;
    }
}

/// Drops, in order, every one of `candidates` that `try_drop` accepts. Whole blocks are tried before their halves,
/// which gives the same result as going one by one.
pub fn drop_greedily(
    candidates: &[usize],
    mut try_drop: impl FnMut(&[usize]) -> Result<bool, Halt>,
) -> Result<(), Halt> {
    // Each block comes with whether it is known to fail as a whole.
    let mut blocks = vec![(candidates, true)];
    while let Some((block, fails)) = blocks.pop() {
        if (fails || !try_drop(block)?) && block.len() > 1 {
            let (far, near) = block.split_at(block.len().div_ceil(2));
            let dropped = try_drop(far)?;
            blocks.push((near, dropped && block.len() < candidates.len()));
            if !dropped {
                blocks.push((far, true));
            }
        }
    }
    Ok(())
}

/// The supervisor on the components that are needed, for each order of dropping that gives a different result.
pub fn quotients(
    graph: &Graph,
    tuples: &Tuples,
    demands: &Demands,
    distances: &Distances,
    budget: &Budget,
) -> Result<Vec<Task>, Halt> {
    let all = Answers::new(tuples, demands);
    let orders: &[bool] = if graph.len() <= SECOND_ORDER_UP_TO {
        &[true, false]
    } else {
        &[true]
    };
    let mut masks = Vec::new();
    let mut tasks = Vec::new();
    for &earlier_first in orders {
        let mut mask = vec![u64::MAX; tuples.layout.width];
        let mut answers = None;
        drop_greedily(&distances.far_first(earlier_first), |block| {
            budget.poll()?;
            let mut smaller = mask.clone();
            for &part in block {
                let field = tuples.layout.fields[part];
                smaller[field.word] &= !field.mask();
            }
            let Some(projected) = answers.as_ref().unwrap_or(&all).projected(&smaller) else {
                return Ok(false);
            };
            mask = smaller;
            answers = Some(projected);
            Ok(true)
        })?;
        if tuples.kind == TupleKind::Coupled {
            take_back(
                graph,
                tuples,
                &distances.far_first(earlier_first),
                &mut mask,
                budget,
            )?;
            answers = all.projected(&mask);
        }
        if !masks.contains(&mask) {
            let answers = answers.as_ref().unwrap_or(&all);
            tasks.push(quotient(graph, tuples, &mask, answers));
            masks.push(mask);
        }
    }
    Ok(tasks)
}

/// Widens `mask` until each event takes states that agree on it to states that do.
fn take_back(
    graph: &Graph,
    tuples: &Tuples,
    far_first: &[usize],
    mask: &mut [u64],
    budget: &Budget,
) -> Result<(), Halt> {
    while let Some([one, other]) = diverging_pair(graph, tuples, mask) {
        budget.poll()?;
        let differs = |&&part: &&usize| tuples.state(one, part) != tuples.state(other, part);
        let Some(&nearest) = far_first.iter().rev().find(differs) else {
            break;
        };
        let field = tuples.layout.fields[nearest];
        mask[field.word] |= field.mask();
    }
    Ok(())
}

fn diverging_pair(graph: &Graph, tuples: &Tuples, mask: &[u64]) -> Option<[StateId; 2]> {
    let (_, class) = classes(graph, tuples, mask);
    let mut first_steps = HashMap::default();
    graph.transitions().find_map(|(source, edge)| {
        let key = (class[source as usize], edge.event);
        let (other, target) = *first_steps.entry(key).or_insert((source, edge.target));
        (class[target as usize] != class[edge.target as usize]).then_some([source, other])
    })
}

/// The tuples as far as `mask` shows them, and the number of each state's.
fn classes(graph: &Graph, tuples: &Tuples, mask: &[u64]) -> (TupleSet, Vec<StateId>) {
    let mut classes = TupleSet::new(mask.len());
    let mut key = mask.to_vec();
    let classify = |state| {
        apply(mask, tuples.get(state), &mut key);
        classes.number(&key)
    };
    let class = graph.states().map(classify).collect();
    (classes, class)
}

/// The supervisor on the components in `mask`.
fn quotient(graph: &Graph, tuples: &Tuples, mask: &[u64], answers: &Answers) -> Task {
    let (mut classes, class) = classes(graph, tuples, mask);
    let parts = tuples.parts.iter().zip(&tuples.layout.fields);
    let kept = parts.filter(|(_, field)| mask[field.word] & field.mask() != 0);
    let columns = EventPositions::new(&joint_alphabet(kept.map(|(part, _)| part)));
    let mut seen = FixedBitSet::with_capacity(classes.len() * columns.len());
    let mut edges = Vec::new();
    for (state, &source) in graph.states().zip(&class) {
        for edge in graph.edges(state) {
            if let Some(column) = columns.get(edge.event)
                && !seen.put(source as usize * columns.len() + column)
            {
                edges.push((source, edge.event, class[edge.target as usize]));
            }
        }
    }

    let mut labels = answers.labels.blank(classes.len());
    for (tuple, at) in answers.words.chunks_exact(mask.len()).zip(0..) {
        labels.absorb(classes.number(tuple), answers.labels.get(at));
    }
    Task::new(&Graph::from_edges(classes.len(), edges), labels)
}
