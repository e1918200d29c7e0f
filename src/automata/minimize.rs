//! State minimization by partition refinement.
//!
//! States start in blocks by marking and acceptance. Each block then splits the others by the edges
//! that enter it, and of a block that is split only the smaller half has to do so again. This is
//! Hopcroft's method in the form for partial automata of Valmari and Lehtinen (2008). Each of m
//! edges is looked at O(log n) times.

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
        Self {
            members: all.clone(),
            place: all,
            block: vec![0; len],
            first: vec![0],
            end: vec![len as u32],
            touched: vec![0],
            touched_blocks: Vec::new(),
        }
    }

    fn members(&self, block: usize) -> &[u32] {
        &self.members[self.first[block] as usize..self.end[block] as usize]
    }

    /// Splits every block into its members in `set`, which repeats none, and the rest. The smaller half is new.
    fn split(&mut self, set: impl Iterator<Item = u32>) {
        for member in set {
            self.touch(member);
        }
        while let Some(block) = self.touched_blocks.pop() {
            self.split_off_touched(block as usize);
        }
    }

    /// Moves `member` to the front of its block.
    fn touch(&mut self, member: u32) {
        let block = self.block[member as usize] as usize;
        let from = self.place[member as usize];
        let to = self.first[block] + self.touched[block];
        self.members.swap(from as usize, to as usize);
        self.place[self.members[from as usize] as usize] = from;
        self.place[member as usize] = to;
        if self.touched[block] == 0 {
            self.touched_blocks.push(block as u32);
        }
        self.touched[block] += 1;
    }

    fn split_off_touched(&mut self, block: usize) {
        let middle = self.first[block] + std::mem::take(&mut self.touched[block]);
        let touched = self.first[block]..middle;
        let rest = middle..self.end[block];
        if rest.is_empty() {
            return;
        }
        let new = if touched.len() <= rest.len() {
            self.first[block] = middle;
            touched
        } else {
            self.end[block] = middle;
            rest
        };
        for at in new.clone() {
            self.block[self.members[at as usize] as usize] = self.first.len() as u32;
        }
        self.first.push(new.start);
        self.end.push(new.end);
        self.touched.push(0);
    }

    /// Splits until each event takes the whole of a block into one block, or none of it anywhere.
    fn refine(&mut self, graph: &Graph, budget: &Budget) -> Result<(), Halt> {
        let entering = graph.reversed(|source, position, _| (source, position as u32));
        let mut edges = Vec::new();
        let mut splitter = 0;
        while splitter < self.first.len() {
            budget.poll()?;
            edges.clear();
            for &state in self.members(splitter) {
                for &(source, position) in entering.entering(state) {
                    edges.push((graph.edge(position as usize).event, source));
                }
            }
            edges.sort_unstable();
            for on_one_event in edges.chunk_by(|a, b| a.0 == b.0) {
                self.split(on_one_event.iter().map(|&(_, source)| source));
            }
            splitter += 1;
        }
        Ok(())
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
    partition.refine(graph, budget)?;
    let mut number = vec![NONE; partition.first.len()];
    number[partition.block[0] as usize] = 0;
    let mut quotient = Graph::default();
    let mut origin = vec![0];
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
    let mut minimal = automaton.derive(quotient, origin, false);
    minimal.names.mark_as_merged();
    Ok(minimal)
}
