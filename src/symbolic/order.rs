//! The order of the levels, from the events that components share.

use crate::automata::{Event, Part};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

const FORCE_ROUNDS: usize = 30;
/// For moving single components, in components looked at.
const EFFORT: usize = 20_000_000;
const REACH: usize = 8;

struct Hypergraph {
    /// The components of each event that several have.
    edges: Vec<Vec<usize>>,
    edges_of: Vec<Vec<usize>>,
}

impl Hypergraph {
    fn new(parts: &[Part]) -> Self {
        let owners = parts
            .iter()
            .enumerate()
            .flat_map(|(index, part)| part.alphabet.iter().map(move |&event| (event, index)))
            .sorted_unstable();
        let edges: Vec<Vec<usize>> = owners
            .chunk_by(|owner| owner.0)
            .into_iter()
            .map(|(_, owners)| owners.map(|owner| owner.1).collect_vec())
            .filter(|edge| edge.len() > 1)
            .collect();
        let mut edges_of = vec![Vec::new(); parts.len()];
        edges
            .iter()
            .enumerate()
            .for_each(|(index, edge)| edge.iter().for_each(|&part| edges_of[part].push(index)));
        Self { edges, edges_of }
    }

    /// A component with many neighbours is gone through last, since it makes everything look near.
    fn spread_from(&self, start: usize) -> Vec<usize> {
        let (mut order, mut seen, mut walked) =
            (Vec::new(), HashSet::from_iter([start]), HashSet::default());
        let usual = 4 * self.edges.iter().map(Vec::len).sum::<usize>() / self.edges_of.len() + 4;
        let (mut near, mut hubs) = (
            std::collections::VecDeque::from([start]),
            std::collections::VecDeque::new(),
        );
        while let Some(part) = near.pop_front().or_else(|| hubs.pop_front()) {
            order.push(part);
            let neighbours = self.edges_of[part]
                .iter()
                .filter(|&&edge| walked.insert(edge))
                .flat_map(|&edge| &self.edges[edge]);
            for &other in neighbours.filter(|&&other| seen.insert(other)) {
                if self.edges_of[other].len() > usual {
                    hubs.push_back(other)
                } else {
                    near.push_back(other)
                }
            }
        }
        order
    }

    fn span(&self, edge: usize, places: &[usize]) -> usize {
        self.edges[edge]
            .iter()
            .map(|&part| places[part])
            .minmax()
            .into_option()
            .map_or(0, |(first, last)| last - first)
    }

    fn total_span(&self, order: &[usize]) -> usize {
        let places = places(order);
        (0..self.edges.len())
            .map(|edge| self.span(edge, &places))
            .sum()
    }

    /// One round of FORCE (Aloul, Markov and Sakallah): each component moves to the centre of its events.
    fn force(&self, order: &[usize]) -> Vec<usize> {
        let places = places(order);
        let mean = |sum: usize, count: usize| sum / count.max(1);
        let centres: Vec<usize> = self
            .edges
            .iter()
            .map(|edge| {
                mean(
                    edge.iter().map(|&part| 1024 * places[part]).sum(),
                    edge.len(),
                )
            })
            .collect();
        order
            .iter()
            .copied()
            .sorted_by_cached_key(|&part| {
                mean(
                    self.edges_of[part].iter().map(|&edge| centres[edge]).sum(),
                    self.edges_of[part].len(),
                )
            })
            .collect()
    }

    /// Swaps two neighbours, and says by how much the spans grow.
    fn swap(
        &self,
        order: &mut [usize],
        places: &mut [usize],
        at: usize,
        effort: &mut usize,
    ) -> isize {
        let (a, b) = (order[at], order[at + 1]);
        let spans = |places: &[usize]| {
            self.edges_of[a]
                .iter()
                .chain(&self.edges_of[b])
                .map(|&edge| self.span(edge, places) as isize)
                .sum::<isize>()
        };
        *effort += 1 + self.edges_of[a]
            .iter()
            .chain(&self.edges_of[b])
            .map(|&edge| self.edges[edge].len())
            .sum::<usize>();
        let before = spans(places);
        order.swap(at, at + 1);
        places.swap(a, b);
        spans(places) - before
    }

    /// Slides each component a few places either way, and leaves it where the events span least.
    fn slide(&self, order: &mut [usize]) {
        let (mut places, mut effort, mut has_moved) = (places(order), 0, true);
        while std::mem::take(&mut has_moved) {
            for (part, step) in itertools::iproduct!(0..order.len(), [1, -1]) {
                let (mut swaps, mut growth, mut best) = (Vec::new(), 0, (0, 0));
                while let Some(next) = places[part]
                    .checked_add_signed(step)
                    .filter(|&next| next < order.len() && swaps.len() < REACH && effort < EFFORT)
                {
                    swaps.push(next.min(places[part]));
                    growth += self.swap(order, &mut places, swaps[swaps.len() - 1], &mut effort);
                    best = best.min((growth, swaps.len()));
                }
                has_moved |= best.1 > 0;
                swaps[best.1..]
                    .iter()
                    .rev()
                    .for_each(|&at| _ = self.swap(order, &mut places, at, &mut effort));
            }
        }
    }
}

fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(place, &part)| places[part] = place);
    places
}

/// For each component, after how many rounds it could first move, if each were free to be in all states seen so far.
fn waking_times(parts: &[Part]) -> Vec<usize> {
    let mut missing: HashMap<Event, usize> = HashMap::default();
    parts
        .iter()
        .flat_map(|part| &part.alphabet)
        .for_each(|&event| *missing.entry(event).or_default() += 1);
    let (mut times, mut waiting) = (vec![0; parts.len()], HashMap::<Event, Vec<_>>::default());
    let (mut seen, mut offered) = (HashSet::default(), HashSet::default());
    let mut queue: std::collections::VecDeque<_> = parts
        .iter()
        .enumerate()
        .filter_map(|(index, part)| Some((index, part.initial?, 0)))
        .collect();
    while let Some((index, state, time)) = queue.pop_front() {
        if !seen.insert((index, state)) {
            continue;
        }
        times[index] = if times[index] == 0 {
            time
        } else {
            times[index]
        };
        for edge in parts[index].graph.edges(state) {
            let (lacking, targets) = (
                missing.entry(edge.event).or_default(),
                waiting.entry(edge.event).or_default(),
            );
            *lacking -= usize::from(offered.insert((index, edge.event)));
            targets.push((index, edge.target));
            if *lacking == 0 {
                queue.extend(
                    targets
                        .drain(..)
                        .map(|(index, target)| (index, target, time + 1)),
                );
            }
        }
    }
    times
}

/// The components from the top level down.
pub fn arrange(parts: &[Part]) -> Vec<Part> {
    let graph = Hypergraph::new(parts);
    let (mut order, mut placed) = (Vec::new(), vec![false; parts.len()]);
    for start in 0..parts.len() {
        if !placed[start] {
            // The last one reached lies at an end, and from an end the spread follows the length of the model.
            let group = graph.spread_from(graph.spread_from(start).pop().unwrap_or(start));
            group.iter().for_each(|&part| placed[part] = true);
            order.extend(group);
        }
    }
    let rounds =
        std::iter::successors(Some(order), |order| Some(graph.force(order))).take(FORCE_ROUNDS);
    let mut order = rounds
        .min_by_key(|order| graph.total_span(order))
        .unwrap_or_default();
    graph.slide(&mut order);
    // Saturation works from the bottom up, so it does best where activity starts at the bottom.
    let times = waking_times(parts);
    let lateness = |half: &[usize]| half.iter().map(|&part| times[part]).sum::<usize>();
    if lateness(&order[..order.len() / 2]) < lateness(&order[order.len().div_ceil(2)..]) {
        order.reverse();
    }
    order.into_iter().map(|part| parts[part].clone()).collect()
}

/// `fixed` in its order, with each of `others` at the centre of the components that share its events.
pub fn extend(fixed: &[Part], others: Vec<Part>) -> Vec<Part> {
    let mut places: HashMap<Event, Vec<usize>> = HashMap::default();
    fixed.iter().enumerate().for_each(|(place, part)| {
        part.alphabet
            .iter()
            .for_each(|&event| places.entry(event).or_default().push(place))
    });
    let centre = |part: &Part| {
        let near: Vec<usize> = part
            .alphabet
            .iter()
            .filter_map(|event| places.get(event))
            .flatten()
            .copied()
            .collect();
        2 * (near.iter().sum::<usize>() / near.len().max(1)) + 1
    };
    let placed = fixed
        .iter()
        .cloned()
        .enumerate()
        .map(|(place, part)| (2 * place, part))
        .chain(others.into_iter().map(|part| (centre(&part), part)));
    placed
        .sorted_by_key(|(place, _)| *place)
        .map(|(_, part)| part)
        .collect()
}
