//! Dropping the components that a controller does not need. Each component is deterministic by itself, so
//! forgetting some of them is always a congruence.

use super::control::Demands;
use super::nearness::Distances;
use super::{Labels, Task};
use crate::automata::{Budget, Graph, Halt, StateId, TupleSet, Tuples};

/// Above this many states only one order of dropping is tried.
const SECOND_ORDER_UP_TO: usize = 100_000;

/// Distinct tuples, with what they answer.
struct Answers {
    words: Vec<u64>,
    labels: Labels,
}

impl Answers {
    /// The answers with only the bits of `mask` known, unless two then contradict.
    fn projected(&self, mask: &[u64]) -> Option<Self> {
        let (mut tuples, mut labels, mut key) = (
            TupleSet::new(mask.len()),
            self.labels.emptied(),
            mask.to_vec(),
        );
        for (tuple, at) in self.words.chunks_exact(mask.len()).zip(0..) {
            apply(mask, tuple, &mut key);
            labels
                .absorb(tuples.number(&key), self.labels.get(at))
                .then_some(())?;
        }
        Some(Self {
            words: tuples.into_words(),
            labels,
        })
    }
}

#[inline]
fn apply(mask: &[u64], tuple: &[u64], result: &mut [u64]) {
    result
        .iter_mut()
        .zip(mask.iter().zip(tuple))
        .for_each(|(word, (mask, value))| *word = mask & value);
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
            blocks.extend((!dropped).then_some((far, true)));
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
    let decided = demands.decided();
    let states = || decided.ones().map(|state| state as StateId);
    let mut words = Vec::with_capacity(decided.count_ones(..) * tuples.layout.width);
    states().for_each(|state| words.extend_from_slice(tuples.get(state)));
    let all = Answers {
        words,
        labels: demands.labels(states()),
    };
    let (mut masks, mut tasks) = (Vec::new(), Vec::new());
    for earlier_first in [true, false]
        .into_iter()
        .take(if graph.len() <= SECOND_ORDER_UP_TO {
            2
        } else {
            1
        })
    {
        let (mut mask, mut answers) = (vec![u64::MAX; tuples.layout.width], None);
        drop_greedily(&distances.far_first(earlier_first), |block| {
            budget.poll()?;
            let mut smaller = mask.clone();
            block
                .iter()
                .map(|&part| tuples.layout.fields[part])
                .for_each(|field| smaller[field.word] &= !field.mask());
            let projected = answers.as_ref().unwrap_or(&all).projected(&smaller);
            Ok(projected
                .map(|projected| (mask, answers) = (smaller, Some(projected)))
                .is_some())
        })?;
        if !masks.contains(&mask) {
            tasks.push(quotient(
                graph,
                tuples,
                &mask,
                answers.as_ref().unwrap_or(&all),
            ));
            masks.push(mask);
        }
    }
    Ok(tasks)
}

fn quotient(graph: &Graph, tuples: &Tuples, mask: &[u64], answers: &Answers) -> Task {
    let (mut classes, mut key) = (TupleSet::new(mask.len()), mask.to_vec());
    let classify = |state| {
        apply(mask, tuples.get(state), &mut key);
        classes.number(&key)
    };
    let class: Vec<StateId> = graph.states().map(classify).collect();
    let kept = tuples
        .parts
        .iter()
        .zip(&tuples.layout.fields)
        .filter(|(_, field)| mask[field.word] & field.mask() != 0);
    let alphabet = crate::automata::joint_alphabet(kept.map(|(part, _)| part));
    let mut columns = vec![usize::MAX; alphabet.last().map_or(0, |event| event.index() + 1)];
    alphabet
        .iter()
        .enumerate()
        .for_each(|(column, event)| columns[event.index()] = column);
    let (mut seen, mut edges) = (
        fixedbitset::FixedBitSet::with_capacity(classes.len() * alphabet.len()),
        Vec::new(),
    );
    for (state, &source) in graph.states().zip(&class) {
        for edge in graph.edges(state) {
            let column = columns
                .get(edge.event.index())
                .copied()
                .unwrap_or(usize::MAX);
            if column != usize::MAX && !seen.put(source as usize * alphabet.len() + column) {
                edges.push((source, edge.event, class[edge.target as usize]));
            }
        }
    }
    let mut labels = answers.labels.emptied();
    (0..classes.len()).for_each(|_| _ = labels.push_blank());
    for (tuple, at) in answers.words.chunks_exact(mask.len()).zip(0..) {
        labels.absorb(classes.number(tuple), answers.labels.get(at));
    }
    Task::new(&Graph::from_edges(classes.len(), edges), labels)
}
