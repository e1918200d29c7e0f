//! The order of the levels, from the events that components share.
//!
//! Diagrams stay small when each event spans few levels. A breadth-first spread gives a first
//! order, rounds of FORCE (Aloul, Markov and Sakallah) improve it, and then single components slide
//! to better places. A round is one pass over the alphabets and a sort; sliding has a fixed effort.

use super::system::owned_parts;
use super::ties::{Ties, waking_times};
use crate::automata::{Part, PartId};
use crate::extended::Member;
use foldhash::{HashMap, HashSet};
use itertools::EitherOrBoth;
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::VecDeque;

const FORCE_ROUNDS: usize = 30;
/// Centres are whole numbers, in this many parts of a place.
const CENTRE_SCALE: usize = 1024;
/// For sliding, in components looked at.
const SLIDE_EFFORT: usize = 20_000_000;
/// How many places a component slides at a time.
const SLIDE_REACH: usize = 8;
/// A hub has more shared events than this many times one more than the mean.
const HUB_FACTOR: usize = 4;
/// An edge sweeps the model if it has more components than this many times the median.
const SWEEPING_FACTOR: usize = 2;

/// The components, joined by an edge for each event that several have.
struct Hypergraph {
    /// The components of each edge.
    edges: Vec<Vec<usize>>,
    /// The edges of each component.
    edges_of: Vec<Vec<usize>>,
}

impl Hypergraph {
    fn new(ties: &Ties) -> Self {
        let edges: Vec<Vec<usize>> = ties
            .groups
            .iter()
            .filter(|group| group.len() > 1)
            .cloned()
            .collect();
        let mut edges_of = vec![Vec::new(); ties.parts.len()];
        for (index, edge) in edges.iter().enumerate() {
            for &part in edge {
                edges_of[part].push(index);
            }
        }
        Self { edges, edges_of }
    }

    /// Each connected group of components in turn, breadth first from one of its ends.
    fn first_order(&self) -> Vec<usize> {
        let mut order = Vec::new();
        let mut is_placed = vec![false; self.edges_of.len()];
        for start in 0..self.edges_of.len() {
            if is_placed[start] {
                continue;
            }
            // The last one reached lies at an end, and from an end the spread follows the length
            // of the model.
            let end = self.spread_from(start).pop().unwrap_or(start);
            for part in self.spread_from(end) {
                is_placed[part] = true;
                order.push(part);
            }
        }
        order
    }

    /// A component with more edges than this is a hub.
    fn hub_above(&self) -> usize {
        let memberships: usize = self.edges.iter().map(Vec::len).sum();
        HUB_FACTOR * memberships / self.edges_of.len().max(1) + HUB_FACTOR
    }

    /// Breadth first, but a hub is gone through last, since it makes everything look near.
    fn spread_from(&self, start: usize) -> Vec<usize> {
        let hub_above = self.hub_above();

        let mut order = Vec::new();
        let mut seen = HashSet::from_iter([start]);
        let mut walked = HashSet::default();
        let mut near = VecDeque::from([start]);
        let mut hubs = VecDeque::new();
        while let Some(part) = near.pop_front().or_else(|| hubs.pop_front()) {
            order.push(part);
            for &edge in &self.edges_of[part] {
                if !walked.insert(edge) {
                    continue;
                }
                for &other in &self.edges[edge] {
                    if seen.insert(other) {
                        let is_hub = self.edges_of[other].len() > hub_above;
                        let queue = if is_hub { &mut hubs } else { &mut near };
                        queue.push_back(other);
                    }
                }
            }
        }
        order
    }

    /// The first and the last place of an edge.
    fn ends(&self, edge: usize, places: &[usize]) -> [usize; 2] {
        let ends = self.edges[edge].iter().map(|&part| places[part]).minmax();
        ends.into_option().unwrap_or_default().into()
    }

    fn total_span(&self, order: &[usize]) -> usize {
        let places = places(order);
        (0..self.edges.len())
            .map(|edge| self.ends(edge, &places))
            .map(|[first, last]| last - first)
            .sum()
    }

    /// One round of FORCE: each component moves to the centre of its events.
    fn force(&self, order: &[usize]) -> Vec<usize> {
        let places = places(order);
        let centre = |edge: &Vec<usize>| mean(edge.iter().map(|&part| CENTRE_SCALE * places[part]));
        let centres: Vec<usize> = self.edges.iter().map(centre).collect();

        let mut order = order.to_vec();
        order.sort_by_cached_key(|&part| {
            mean(self.edges_of[part].iter().map(|&edge| centres[edge]))
        });
        order
    }
}

/// An order that is being improved by swaps of neighbours.
struct Slider<'a> {
    graph: &'a Hypergraph,
    order: Vec<usize>,
    places: Vec<usize>,
    /// The first and the last place of each edge.
    ends: Vec<[usize; 2]>,
    /// What it is charged to move each component.
    efforts: Vec<usize>,
    effort_spent: usize,
}

impl<'a> Slider<'a> {
    /// Slides each component either way, for as long as one finds a better place.
    fn improve(graph: &'a Hypergraph, order: Vec<usize>) -> Vec<usize> {
        let places = places(&order);
        let effort = |edges: &Vec<usize>| edges.iter().map(|&edge| graph.edges[edge].len()).sum();
        let mut slider = Self {
            graph,
            ends: (0..graph.edges.len())
                .map(|edge| graph.ends(edge, &places))
                .collect(),
            efforts: graph.edges_of.iter().map(effort).collect(),
            places,
            order,
            effort_spent: 0,
        };
        let mut has_moved = true;
        while has_moved {
            has_moved = false;
            for part in 0..slider.order.len() {
                has_moved |= slider.slide(part, 1);
                has_moved |= slider.slide(part, -1);
            }
        }
        slider.order
    }

    /// Slides `part` a few places, and leaves it where the events span least. Says if it moved.
    fn slide(&mut self, part: usize, direction: isize) -> bool {
        let mut swaps = Vec::new();
        let mut growth = 0;
        let mut least_growth = 0;
        let mut swaps_to_keep = 0;
        while swaps.len() < SLIDE_REACH
            && self.effort_spent < SLIDE_EFFORT
            && let Some(next) = self.places[part].checked_add_signed(direction)
            && next < self.order.len()
        {
            let place = next.min(self.places[part]);
            growth += self.swap(place);
            swaps.push(place);
            if growth < least_growth {
                least_growth = growth;
                swaps_to_keep = swaps.len();
            }
        }
        for &place in swaps[swaps_to_keep..].iter().rev() {
            self.swap(place);
        }
        swaps_to_keep > 0
    }

    /// Swaps the component at `place` with the next, and says by how much the spans grow.
    fn swap(&mut self, place: usize) -> isize {
        let graph = self.graph;
        let upper = self.order[place];
        let lower = self.order[place + 1];
        self.effort_spent += 1 + self.efforts[upper] + self.efforts[lower];
        self.order.swap(place, place + 1);
        self.places.swap(upper, lower);

        // An edge that has both keeps its ends.
        let mut growth = 0;
        let edges = graph.edges_of[upper]
            .iter()
            .merge_join_by(&graph.edges_of[lower], Ord::cmp);
        for edge in edges {
            let (edge, from, to) = match edge {
                EitherOrBoth::Left(&edge) => (edge, place, place + 1),
                EitherOrBoth::Right(&edge) => (edge, place + 1, place),
                EitherOrBoth::Both(..) => continue,
            };
            let ends = &mut self.ends[edge];
            growth -= (ends[1] - ends[0]) as isize;
            *ends = ends.map(|end| if end == from { to } else { end });
            growth += (ends[1] - ends[0]) as isize;
        }
        growth
    }
}

/// Rounded down, and 0 for no values.
fn mean(values: impl Iterator<Item = usize>) -> usize {
    let mut sum = 0;
    let mut count = 0;
    for value in values {
        sum += value;
        count += 1;
    }
    sum / usize::max(count, 1)
}

/// The place of each component in `order`.
fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    for (place, &part) in order.iter().enumerate() {
        places[part] = place;
    }
    places
}

/// The slots of the members, from the top level down.
pub(super) fn arrange(members: &[Member]) -> Vec<Part> {
    let ties = Ties::of(members);
    arranged(members, &ties, &Hypergraph::new(&ties))
}

/// Like `arrange`, with the hubs on top, where they do not draw their neighbours away from each other.
/// Rules that sweep the model are ignored too, since they would fold a chain. `None` if there is neither.
pub(super) fn below_hubs(members: &[Member]) -> Option<Vec<Part>> {
    let ties = Ties::of(members);
    let mut graph = Hypergraph::new(&ties);
    let hub_above = graph.hub_above();
    let hubs = graph
        .edges_of
        .iter()
        .positions(|edges| edges.len() > hub_above)
        .collect_vec();
    let sizes = graph.edges.iter().map(Vec::len).sorted().collect_vec();
    let is_sweeping = |edge: &Vec<usize>| edge.len() > SWEEPING_FACTOR * sizes[sizes.len() / 2];
    if hubs.is_empty() && !graph.edges.iter().any(is_sweeping) {
        return None;
    }
    graph
        .edges
        .iter_mut()
        .filter(|edge| is_sweeping(edge))
        .for_each(Vec::clear);
    graph
        .edges
        .iter_mut()
        .for_each(|edge| edge.retain(|part| !hubs.contains(part)));
    hubs.iter().for_each(|&hub| graph.edges_of[hub].clear());
    let mut order = arranged(members, &ties, &graph);
    order.sort_by_key(|part| !hubs.contains(&ties.places[&part.id()]));
    Some(order)
}

fn arranged(members: &[Member], ties: &Ties, graph: &Hypergraph) -> Vec<Part> {
    let rounds = std::iter::successors(Some(graph.first_order()), |order| Some(graph.force(order)));
    let best_round = rounds
        .take(FORCE_ROUNDS)
        .min_by_key(|order| graph.total_span(order));
    let mut order = Slider::improve(graph, best_round.unwrap_or_default());

    // Saturation works from the bottom up, so it does best where activity starts at the bottom.
    let mut times = vec![0; ties.parts.len()];
    for (member, time) in members.iter().zip(waking_times(members)) {
        owned_parts(member).for_each(|part| times[ties.places[&part.id()]] = time);
    }
    let lateness = |half: &[usize]| half.iter().map(|&part| times[part]).sum::<usize>();
    let top = &order[..order.len() / 2];
    let bottom = &order[order.len().div_ceil(2)..];
    if lateness(top) < lateness(bottom) {
        order.reverse();
    }
    order.sort_by_key(|&part| !ties.is_wide_variable(part));
    order
        .into_iter()
        .map(|part| ties.parts[part].clone())
        .collect()
}

/// The slots of the members: those of `fixed` in its order, and each other just below the centre
/// of its neighbours among those.
pub fn extend(fixed: &[Part], members: &[Member]) -> Vec<Part> {
    let ties = Ties::of(members);
    let fixed = fixed
        .iter()
        .map(Part::id)
        .filter(|id| ties.places.contains_key(id));
    let ranks: HashMap<PartId, usize> = fixed.zip(0..).collect();
    let rank = |part: usize| ranks.get(&ties.parts[part].id()).copied();

    let graph = Hypergraph::new(&ties);
    let hub_above = graph.hub_above();
    let mut order: Vec<usize> = (0..ties.parts.len()).collect();
    order.sort_by_cached_key(|&part| match rank(part) {
        Some(rank) => (rank, false),
        None => {
            let neighbours = graph.edges_of[part]
                .iter()
                .flat_map(|&edge| &graph.edges[edge]);
            // A hub is next to everything, and so says nothing of where a part belongs.
            let (hubs, others): (Vec<usize>, Vec<usize>) = neighbours
                .filter(|&&other| rank(other).is_some())
                .partition(|&&other| graph.edges_of[other].len() > hub_above);
            let nearest = if others.is_empty() { hubs } else { others };
            (mean(nearest.into_iter().filter_map(rank)), true)
        }
    });
    order
        .into_iter()
        .map(|part| ties.parts[part].clone())
        .collect()
}

/// The other way up, but for the wide variables, which stay on top.
pub(super) fn upside_down(parts: &[Part], members: &[Member]) -> Vec<Part> {
    let ties = Ties::of(members);
    let is_narrow = |part: &&Part| !ties.is_wide_variable(ties.places[&part.id()]);
    parts
        .iter()
        .rev()
        .sorted_by_key(is_narrow)
        .cloned()
        .collect()
}

/// The largest parts on top, for as long as they have nothing to do with each other, and under each the
/// parts that follow only its events. The rest keep their order. `None` if fewer than two stand out.
///
/// This suits jobs that move through shared resources. The jobs tell what the resources hold, so the
/// levels below them have hardly any choice left.
pub fn jobs_first(parts: &[Part], members: &[Member]) -> Option<Vec<Part>> {
    let ties = Ties::of(members);
    let graph = Hypergraph::new(&ties);
    let edges = |part: &Part| &graph.edges_of[ties.places[&part.id()]];
    let shared = |part: &Part, job: &Part| {
        let is_shared = |edge: &&usize| edges(job).binary_search(edge).is_ok();
        edges(part).iter().filter(is_shared).count()
    };
    let follows = |part: &Part, job: &Part| shared(part, job) == edges(part).len();

    let tied = parts.iter().filter(|part| !edges(part).is_empty());
    let mut jobs: Vec<&Part> = Vec::new();
    for part in tied.sorted_by_key(|part| Reverse(part.len())) {
        if jobs.iter().all(|job| shared(part, job) == 0) {
            jobs.push(part);
        } else if !jobs.iter().any(|job| follows(part, job)) {
            jobs.retain(|job| job.len() > part.len());
            break;
        }
    }
    if jobs.len() < 2 {
        return None;
    }
    let rank = |part: &&Part| {
        let job = jobs
            .iter()
            .position(|job| !edges(part).is_empty() && follows(part, job));
        job.map_or((jobs.len(), Reverse(0)), |job| (job, Reverse(part.len())))
    };
    Some(parts.iter().sorted_by_cached_key(rank).cloned().collect())
}
