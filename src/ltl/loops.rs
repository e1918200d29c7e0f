//! The sets of edges that a run can take for ever, and whether they are accepted.

use super::table::{Effort, Marks, Table, Way, each};
use crate::automata::cycles::Components;
use crate::automata::{Graph, Halt, Numbering, StateId};
use foldhash::HashSet;
use itertools::Itertools;

/// Edges that are strongly connected.
pub struct Loop {
    pub edges: Vec<usize>,
    pub marks: Marks,
}

impl Table {
    /// The largest loops among `edges`, which are sorted. No loop leads to a later one.
    pub fn loops(
        &self,
        edges: impl IntoIterator<Item = usize>,
        effort: &Effort,
    ) -> Result<Vec<Loop>, Halt> {
        let edges = edges.into_iter().collect_vec();
        effort.spend(4 * edges.len())?;
        let mut states = Numbering::default();
        let ends = edges
            .iter()
            .map(|&edge| {
                (
                    states.number(self.source(edge)),
                    states.number(self.targets[edge]),
                )
            })
            .collect_vec();
        let graph = Graph::unlabelled(states.len(), ends.iter().copied().dedup());
        let components = Components::new(&graph).within(&graph.states().collect_vec(), |_, _| true);

        let mut component_of = vec![None; states.len()];
        for (number, component) in components.iter().enumerate() {
            component
                .iter()
                .for_each(|&state| component_of[state as usize] = Some(number));
        }
        let mut loops = components
            .iter()
            .map(|_| Loop {
                edges: Vec::new(),
                marks: 0,
            })
            .collect_vec();
        for (&edge, &(source, target)) in edges.iter().zip(&ends) {
            if let Some(number) = component_of[source as usize]
                .filter(|&own| Some(own) == component_of[target as usize])
            {
                loops[number].edges.push(edge);
                loops[number].marks |= self.marks[edge];
            }
        }
        Ok(loops)
    }

    /// Loops among `edges` that `way` accepts and none of `others` does. Each such loop lies in one of them.
    pub fn loops_between(
        &self,
        edges: &[usize],
        way: Way,
        others: &[Way],
        effort: &Effort,
    ) -> Result<Vec<Loop>, Halt> {
        let without = |edges: &[usize], marks: Marks| {
            edges
                .iter()
                .copied()
                .filter(|&edge| self.marks[edge] & marks == 0)
                .collect_vec()
        };
        let mut found = Vec::new();
        let mut seen = HashSet::default();
        let mut pending = vec![without(edges, way.seldom)];
        while let Some(edges) = pending.pop() {
            for one in self.loops(edges, effort)? {
                // Its marks and one of its edges tell a loop from all others that the search can meet.
                if !way.accepts(one.marks) || !seen.insert((one.marks, one.edges[0])) {
                    continue;
                }
                match others.iter().find(|other| other.accepts(one.marks)) {
                    Some(other) => pending.extend(
                        each(other.often & !way.often).map(|mark| without(&one.edges, mark)),
                    ),
                    None => found.push(one),
                }
            }
        }
        Ok(found)
    }

    /// For each edge, whether it lies on a loop that one of `ways` accepts and none of `others` does.
    pub fn edges_between(
        &self,
        ways: &[Way],
        others: &[Way],
        effort: &Effort,
    ) -> Result<Vec<bool>, Halt> {
        let mut is_on_one = vec![false; self.targets.len()];
        let all = self.edges().collect_vec();
        for &way in ways {
            for one in self.loops_between(&all, way, others, effort)? {
                one.edges.iter().for_each(|&edge| is_on_one[edge] = true);
            }
        }
        Ok(is_on_one)
    }

    /// Whether `others` accept each run that `ways` accept.
    pub fn implies(&self, ways: &[Way], others: &[Way], effort: &Effort) -> Result<bool, Halt> {
        let all = self.edges().collect_vec();
        for &way in ways.iter().filter(|way| !others.contains(way)) {
            if !self.loops_between(&all, way, others, effort)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each state, whether it can reach one of the `wanted` edges.
    pub fn reaching(&self, wanted: &[bool]) -> Vec<bool> {
        let mut sources: Vec<Vec<StateId>> = vec![Vec::new(); self.len()];
        self.edges()
            .for_each(|edge| sources[self.targets[edge] as usize].push(self.source(edge)));
        let mut reaches = vec![false; self.len()];
        let mut pending = self
            .edges()
            .filter(|&edge| wanted[edge])
            .map(|edge| self.source(edge))
            .collect_vec();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut reaches[state as usize], true) {
                pending.append(&mut sources[state as usize]);
            }
        }
        reaches
    }
}
