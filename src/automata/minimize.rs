//! State minimization by partition refinement, in O(m log n) for a partial transition function.

use super::{Automaton, Budget, Graph, Halt, NONE, StateId};

/// A partition of `0..n`. Block `b` is `members[first[b]..end[b]]`, and its touched members come first.
struct Partition {
    members: Vec<u32>,
    place: Vec<u32>,
    block: Vec<u32>,
    first: Vec<u32>,
    end: Vec<u32>,
    touched: Vec<u32>,
    touched_blocks: Vec<u32>,
}

impl Partition {
    fn new(len: usize) -> Self {
        let all: Vec<u32> = (0..len as u32).collect();
        let (first, end, touched) = (vec![0], vec![len as u32], vec![0]);
        Self {
            members: all.clone(),
            place: all,
            block: vec![0; len],
            first,
            end,
            touched,
            touched_blocks: Vec::new(),
        }
    }

    fn members(&self, block: usize) -> &[u32] {
        &self.members[self.first[block] as usize..self.end[block] as usize]
    }

    /// Splits every block into its members in `set`, which repeats none, and the rest. The smaller half is new.
    fn split(&mut self, set: impl Iterator<Item = u32>) {
        for member in set {
            let block = self.block[member as usize] as usize;
            let (from, to) = (
                self.place[member as usize],
                self.first[block] + self.touched[block],
            );
            self.members.swap(from as usize, to as usize);
            self.place[self.members[from as usize] as usize] = from;
            self.place[member as usize] = to;
            if self.touched[block] == 0 {
                self.touched_blocks.push(block as u32);
            }
            self.touched[block] += 1;
        }
        while let Some(block) = self.touched_blocks.pop().map(|block| block as usize) {
            let (first, end) = (self.first[block], self.end[block]);
            let middle = first + std::mem::take(&mut self.touched[block]);
            if middle == end {
                continue;
            }
            let (new, old) = if middle - first <= end - middle {
                (first..middle, middle..end)
            } else {
                (middle..end, first..middle)
            };
            (self.first[block], self.end[block]) = (old.start, old.end);
            new.clone().for_each(|at| {
                self.block[self.members[at as usize] as usize] = self.first.len() as u32
            });
            self.first.push(new.start);
            self.end.push(new.end);
            self.touched.push(0);
        }
    }
}

/// The smallest automaton with the same strings, in which each leads to a state with the same marking and the same
/// acceptance sets.
pub fn minimize(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Halt> {
    let automaton = automaton.restricted(|_| true);
    let graph = &automaton.graph;
    if graph.len() == 0 {
        return Ok(automaton);
    }
    let mut partition = Partition::new(graph.len());
    for set in automaton.acceptance.state_sets().chain([&automaton.marked]) {
        partition.split(set.ones().map(|state| state as u32));
    }
    let entering = graph.reversed(|source, position, _| (source, position as u32));
    let (mut splitter, mut edges) = (0, Vec::new());
    while splitter < partition.first.len() {
        budget.poll()?;
        edges.clear();
        let into = partition
            .members(splitter)
            .iter()
            .flat_map(|&state| entering.entering(state));
        edges.extend(into.map(|&(source, position)| (graph.edge(position as usize).event, source)));
        edges.sort_unstable();
        edges
            .chunk_by(|a, b| a.0 == b.0)
            .for_each(|same| partition.split(same.iter().map(|edge| edge.1)));
        splitter += 1;
    }
    let mut number = vec![NONE; partition.first.len()];
    number[partition.block[0] as usize] = 0;
    let (mut quotient, mut origin) = (Graph::default(), vec![0]);
    while let Some(&state) = origin.get(quotient.len()) {
        for edge in graph.edges(state) {
            let target = &mut number[partition.block[edge.target as usize] as usize];
            if *target == NONE {
                *target = origin.len() as StateId;
                origin.push(edge.target);
            }
            quotient.push(edge.event, *target);
        }
        quotient.end_state();
    }
    Ok(automaton.derive(quotient, origin, false))
}
