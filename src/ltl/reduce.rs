//! A smaller table with a simpler condition, for the same runs.
//!
//! A state is given up for one with the same language in a later component (Schewe, 2010), and then
//! states that move and mark alike are merged. Where no component has both accepting and rejecting loops,
//! that is the smallest automaton. The condition becomes one Büchi or co-Büchi set wherever the edges allow.

use super::table::{Effort, Marks, Table, Way, each};
use crate::automata::{Halt, Numbering, StateId};
use itertools::Itertools;

/// Languages are compared if all pairs of states have no more edges than this.
const MOST_PAIRED_EDGES: usize = 200_000;

impl Table {
    pub fn reduced(mut self, effort: &Effort) -> Result<Self, Halt> {
        loop {
            let before = (self.len(), self.used());
            self.simplify_condition(effort)?;
            self = self.merged(effort)?;
            self = self.redirected(effort)?;
            if (self.len(), self.used()) == before {
                return Ok(self);
            }
        }
    }

    fn simplify_condition(&mut self, effort: &Effort) -> Result<(), Halt> {
        let accepting = self.edges_between(&self.ways, &[], effort)?;
        let rejecting = self.edges_between(&[Way::ANY], &self.ways, effort)?;
        let components = self.loops(self.edges(), effort)?;
        let only = |wanted: &[bool]| self.edges().filter(|&edge| wanted[edge]).collect_vec();

        // Several `accept` lines are more often sets of states than the one that could stand for them.
        let has_lines =
            matches!(self.ways[..], [Way { seldom: 0, .. }]) && self.used().count_ones() > 1;
        let mut is_buchi = !has_lines;
        for &way in &self.ways {
            is_buchi = is_buchi
                && self
                    .loops_between(&only(&rejecting), way, &[], effort)?
                    .is_empty();
        }
        if is_buchi {
            self.marks = rejecting
                .iter()
                .map(|&is_on_one| Marks::from(!is_on_one))
                .collect();
            self.ways = vec![Way::BUCHI];
        } else if !has_lines
            && self
                .loops_between(&only(&accepting), Way::ANY, &self.ways, effort)?
                .is_empty()
        {
            self.marks = accepting
                .iter()
                .map(|&is_on_one| Marks::from(!is_on_one))
                .collect();
            self.ways = vec![Way::CO_BUCHI];
        }

        // A component that is all of one kind gets the best or the worst marks, and other edges get none.
        let best = self.ways.iter().fold(0, |best, way| best | way.often);
        let worst = self.used() & !best;
        let mut marks = vec![0; self.marks.len()];
        for component in components {
            let has = |kind: &[bool]| component.edges.iter().any(|&edge| kind[edge]);
            let uniform = if !has(&rejecting) {
                Some(best)
            } else {
                (!has(&accepting)).then_some(worst)
            };
            component
                .edges
                .iter()
                .for_each(|&edge| marks[edge] = uniform.unwrap_or(self.marks[edge]));
        }
        self.marks = marks;
        if self.used() > 1 {
            self.drop_needless(effort)?;
        }
        Ok(())
    }

    /// Drops the ways that others cover and the marks that a way does not need, and renumbers the marks.
    fn drop_needless(&mut self, effort: &Effort) -> Result<(), Halt> {
        for place in (0..self.ways.len()).rev() {
            let way = self.ways.remove(place);
            if self.implies(&[way], &self.ways, effort)? {
                continue;
            }
            self.ways.insert(place, way);
            for mark in each(way.often | way.seldom) {
                let Way { often, seldom } = self.ways[place];
                let wider = Way {
                    often: often & !mark,
                    seldom: seldom & !mark,
                };
                if self.implies(&[wider], &self.ways, effort)? {
                    self.ways[place] = wider;
                }
            }
        }

        // Marks of one kind that are on the same edges become one.
        let often = self.ways.iter().fold(0, |often, way| often | way.often);
        let mut kinds = Numbering::default();
        let mut renumbering = Vec::new();
        for mark in each(self.used()) {
            let edges = self
                .marks
                .iter()
                .map(|marks| marks & mark != 0)
                .collect_vec();
            renumbering.push((mark, 1 << kinds.number((often & mark != 0, edges))));
        }
        let renumbered = |marks: Marks| {
            renumbering
                .iter()
                .filter(|(old, _)| marks & old != 0)
                .fold(0, |all, (_, new)| all | new)
        };
        self.marks
            .iter_mut()
            .for_each(|marks| *marks = renumbered(*marks));
        self.ways.iter_mut().for_each(|way| {
            *way = Way {
                often: renumbered(way.often),
                seldom: renumbered(way.seldom),
            }
        });
        Ok(())
    }

    /// Moore's refinement.
    fn merged(&self, effort: &Effort) -> Result<Self, Halt> {
        let mut block = vec![0; self.len()];
        let mut blocks = 1;
        loop {
            effort.spend(self.targets.len())?;
            let mut rows = Numbering::default();
            let row = |state| {
                self.edges_from(state)
                    .map(|edge| (block[self.targets[edge] as usize], self.marks[edge]))
                    .collect_vec()
            };
            block = self.states().map(|state| rows.number(row(state))).collect();
            if std::mem::replace(&mut blocks, rows.len()) == rows.len() {
                break;
            }
        }
        let mut first = vec![0; blocks];
        self.states()
            .rev()
            .for_each(|state| first[block[state as usize] as usize] = state);
        self.through(|state| first[block[state as usize] as usize])
    }

    /// Each edge leads to the substitute of its target.
    fn through(&self, substitute: impl Fn(StateId) -> StateId) -> Result<Self, Halt> {
        let step = |&state: &StateId, letter| {
            let (target, marks) = self.step(state, letter);
            Ok((substitute(target), marks))
        };
        Ok(Self::explore([substitute(0)], self.letters, self.ways.clone(), step)?.0)
    }

    fn redirected(&self, effort: &Effort) -> Result<Self, Halt> {
        let language = self.languages(effort)?;
        let depth = self.depths(effort)?;
        let mut deepest: Vec<StateId> = self.states().collect();
        for state in self.states() {
            let best = &mut deepest[language[state as usize] as usize];
            if depth[state as usize] > depth[*best as usize] {
                *best = state;
            }
        }
        self.through(|state| {
            let best = deepest[language[state as usize] as usize];
            if depth[best as usize] == depth[state as usize] {
                state
            } else {
                best
            }
        })
    }

    /// For each state, the number of its component, in an order that edges never go back in.
    fn depths(&self, effort: &Effort) -> Result<Vec<usize>, Halt> {
        let mut leader: Vec<StateId> = self.states().collect();
        for component in self.loops(self.edges(), effort)? {
            component.edges.iter().for_each(|&edge| {
                leader[self.source(edge) as usize] = self.source(component.edges[0])
            });
        }
        let mut entering = vec![0; self.len()];
        let mut leaving = vec![Vec::new(); self.len()];
        for edge in self.edges() {
            let source = leader[self.source(edge) as usize] as usize;
            let target = leader[self.targets[edge] as usize] as usize;
            if source != target {
                entering[target] += 1;
                leaving[source].push(target);
            }
        }
        let mut depth = vec![0; self.len()];
        let mut ready = vec![leader[0] as usize];
        let mut next = 0;
        while let Some(component) = ready.pop() {
            depth[component] = next;
            next += 1;
            for &target in &leaving[component] {
                entering[target] -= 1;
                ready.extend((entering[target] == 0).then_some(target));
            }
        }
        Ok(leader
            .iter()
            .map(|&leader| depth[leader as usize])
            .collect())
    }

    /// For each state, the first that is known to have its language.
    fn languages(&self, effort: &Effort) -> Result<Vec<StateId>, Halt> {
        let len = self.len();
        let first_like = |is_same: &dyn Fn(usize, usize) -> bool| {
            let first = |state| {
                (0..state)
                    .find(|&other| is_same(state, other))
                    .unwrap_or(state)
            };
            (0..len).map(|state| first(state) as StateId).collect()
        };
        if len * self.targets.len() * self.ways.len() > MOST_PAIRED_EDGES
            || 2 * self.width() >= Marks::BITS
        {
            let may_accept = self.reaching(&self.edges_between(&self.ways, &[], effort)?);
            let may_reject = self.reaching(&self.edges_between(&[Way::ANY], &self.ways, effort)?);
            let first_without = |may: &[bool], state: StateId| {
                (!may[state as usize]).then(|| may.iter().position(|may| !may))?
            };
            let first = |state| {
                first_without(&may_accept, state)
                    .or(first_without(&may_reject, state))
                    .map_or(state, |first| first as StateId)
            };
            return Ok(self.states().map(first).collect());
        }
        let pairs = self.beside(
            self,
            itertools::iproduct!(self.states(), self.states()).collect(),
            effort,
        )?;
        let second = self
            .ways
            .iter()
            .map(|way| way.shifted(self.width()))
            .collect_vec();
        let exceeds = pairs.reaching(&pairs.edges_between(&self.ways, &second, effort)?);
        Ok(first_like(&|one, other| {
            !exceeds[one * len + other] && !exceeds[other * len + one]
        }))
    }
}
