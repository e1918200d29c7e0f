//! The liveness game: from where can a supervisor keep the loop deadlock-free and every fair run accepted?
//!
//! With T a set of target edges, D a domain, and `a` ranging over the assumptions:
//!
//! ```text
//! wait(a, T, D)  = νX. μV. { s in D : each uncontrollable edge of s is in T, or avoids a and stays in X;
//!                                     some edge of s is in T, or avoids a and leads into V }
//! solve(P, D, T) = μW. ⋃ₐ wait(a, T ∪ into W, D)
//!                    ∪ ⋃ over pairs p of P: νZ ⊆ D ∩ within(p).
//!                        ⋂ over goals g of p: solve(P − p, Z, T ∪ into W ∪ (g into Z))
//! ```
//!
//! There is one fixpoint for each goal and assumption, so the graph is never multiplied by counters.

use crate::automata::{
    Acceptance, Budget, Graph, Halt, Reversed, StateId, StateSet, StepSet, state_set,
};
use fixedbitset::FixedBitSet;

type EdgeSet = FixedBitSet;

/// One way to win: stay `within`, and meet each of `goals` (places in `Game::sets`) again and again.
#[derive(Clone, Debug)]
pub struct Pair {
    pub within: StateSet,
    pub goals: Vec<usize>,
}

/// How far a state is from the targets of one solution: its layer of `W`, then its round of `V`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub layer: u32,
    pub round: u32,
}

#[derive(Debug)]
pub enum Layer {
    /// Every uncontrollable edge, and some edge, goes to a target or an earlier layer.
    Forced,
    /// The plant can stay in the layer only by never meeting this assumption.
    Waiting { assumption: usize },
    /// Won by a pair: each of its goals, with the solution that pursues it.
    Pair { plans: Vec<(usize, Solution)> },
}

/// The result of one `solve`.
#[derive(Debug, Default)]
pub struct Solution {
    /// The winning states, sorted.
    pub ranks: Vec<(StateId, Rank)>,
    pub layers: Vec<Layer>,
}

pub struct Game<'a> {
    pub graph: &'a Graph,
    /// Every set of edges that is an assumption or a goal; equal sets have one place.
    pub sets: Vec<EdgeSet>,
    pub assumptions: Vec<usize>,
    /// The pairs with the specs' goals only. With the assumptions added to each, the game is the exact one.
    pub pairs: Vec<Pair>,
    /// The source and position of each edge.
    entering: Reversed<(StateId, u32)>,
    budget: &'a Budget,
}

/// A `solve` under way.
struct Search {
    /// The states of the domain that are not yet won.
    open: StateSet,
    targets: EdgeSet,
    /// For each open state, its uncontrollable edges that are no targets, plus one until it has a target edge.
    missing: Vec<u32>,
    has_target: StateSet,
    /// Open states with nothing missing.
    ready: Vec<StateId>,
    solution: Solution,
}

impl<'a> Game<'a> {
    pub fn new(
        graph: &'a Graph,
        assumed: &[StepSet],
        demanded: &Acceptance,
        budget: &'a Budget,
    ) -> Self {
        let mut sets: Vec<EdgeSet> = Vec::new();
        let mut place = |set: &StepSet| {
            let mut edges = EdgeSet::with_capacity(graph.edge_count());
            let members = graph
                .transitions()
                .enumerate()
                .filter(|(_, (source, edge))| set.holds(*source, edge.event));
            edges.extend(members.map(|(position, _)| position));
            sets.iter()
                .position(|known| *known == edges)
                .unwrap_or_else(|| {
                    sets.push(edges);
                    sets.len() - 1
                })
        };
        let assumptions = assumed.iter().map(&mut place).collect();
        let common: Vec<usize> = demanded.buchi.iter().map(&mut place).collect();
        let mut pairs = Vec::new();
        for pair in demanded.pairs(graph.len()) {
            let mut goals = common.clone();
            goals.extend(
                pair.visit
                    .into_iter()
                    .map(|visit| place(&StepSet::of_states(visit))),
            );
            if goals.is_empty() {
                goals.push(place(&StepSet::of_states(state_set(graph.len(), |_| true))));
            }
            pairs.push(Pair {
                within: pair.within,
                goals,
            });
        }
        let entering = graph.reversed(|source, position, _| (source, position as u32));
        Self {
            graph,
            sets,
            assumptions,
            pairs,
            entering,
            budget,
        }
    }

    /// Solves the game inside `domain`, with `extra` goals added to every pair.
    pub fn solve(&self, domain: &StateSet, extra: &[usize]) -> Result<Solution, Halt> {
        let extend = |pair: &Pair| {
            let goals =
                itertools::Itertools::unique(pair.goals.iter().chain(extra).copied()).collect();
            Pair {
                within: pair.within.clone(),
                goals,
            }
        };
        let pairs: Vec<Pair> = self.pairs.iter().map(extend).collect();
        self.solve_within(
            &pairs.iter().collect::<Vec<_>>(),
            domain,
            EdgeSet::with_capacity(self.graph.edge_count()),
        )
    }

    /// The controllability subset. Making the assumptions goals too keeps the supervisor from winning by
    /// making them impossible.
    pub fn winning(&self) -> Result<StateSet, Halt> {
        let solution = self.solve(&state_set(self.graph.len(), |_| true), &self.assumptions)?;
        Ok(self.region(&solution))
    }

    fn region(&self, solution: &Solution) -> StateSet {
        let mut region = StateSet::with_capacity(self.graph.len());
        region.extend(solution.ranks.iter().map(|&(state, _)| state as usize));
        region
    }

    fn is_forced(&self, position: usize) -> bool {
        !self.graph.edge(position).event.is_controllable()
    }

    fn solve_within(
        &self,
        pairs: &[&Pair],
        domain: &StateSet,
        targets: EdgeSet,
    ) -> Result<Solution, Halt> {
        let mut search = Search {
            open: domain.clone(),
            missing: vec![0; self.graph.len()],
            has_target: StateSet::with_capacity(self.graph.len()),
            ready: Vec::new(),
            solution: Solution::default(),
            targets,
        };
        for state in domain.ones() {
            let edges = self.graph.positions(state as StateId);
            let has_target = search.targets.contains_any_in_range(edges.clone());
            let strays = edges
                .filter(|&edge| self.is_forced(edge) && !search.targets.contains(edge))
                .count();
            search.has_target.set(state, has_target);
            search.missing[state] = strays as u32 + u32::from(!has_target);
            if search.missing[state] == 0 {
                search.ready.push(state as StateId);
            }
        }
        'growing: loop {
            while !search.ready.is_empty() {
                let states: Vec<(StateId, u32)> =
                    search.ready.drain(..).map(|state| (state, 0)).collect();
                self.add_layer(&mut search, &states, Layer::Forced);
            }
            if search.open.is_clear() {
                break;
            }
            for &assumption in &self.assumptions {
                self.budget.poll()?;
                let states = self.wait(assumption, &search);
                if !states.is_empty() {
                    self.add_layer(&mut search, &states, Layer::Waiting { assumption });
                    continue 'growing;
                }
            }
            for (index, domain) in widest(pairs, &search.open) {
                if let Some((states, layer)) = self.win_by(pairs, index, domain, &search.targets)? {
                    self.add_layer(&mut search, &states, layer);
                    continue 'growing;
                }
            }
            break;
        }
        search.solution.ranks.sort_unstable();
        Ok(search.solution)
    }

    /// Ranks `states`, and makes the edges into them targets.
    fn add_layer(&self, search: &mut Search, states: &[(StateId, u32)], kind: Layer) {
        let layer = search.solution.layers.len() as u32;
        search.solution.layers.push(kind);
        for &(state, round) in states {
            search.open.remove(state as usize);
            search.solution.ranks.push((state, Rank { layer, round }));
        }
        for &(source, edge) in states
            .iter()
            .flat_map(|&(state, _)| self.entering.entering(state))
        {
            if search.open.contains(source as usize) && !search.targets.put(edge as usize) {
                let gained = u32::from(self.is_forced(edge as usize))
                    + u32::from(!search.has_target.put(source as usize));
                search.missing[source as usize] -= gained;
                if gained > 0 && search.missing[source as usize] == 0 {
                    search.ready.push(source);
                }
            }
        }
    }

    /// `wait` of the module's formula: its states, each with its round.
    fn wait(&self, assumption: usize, search: &Search) -> Vec<(StateId, u32)> {
        let (assumed, targets) = (&self.sets[assumption], &search.targets);
        let stays = |state: StateId, region: &StateSet| {
            let quiet = |edge| {
                !assumed.contains(edge) && region.contains(self.graph.edge(edge).target as usize)
            };
            self.graph
                .positions(state)
                .all(|edge| !self.is_forced(edge) || targets.contains(edge) || quiet(edge))
        };
        let mut region = search.open.clone();
        loop {
            let mut seen = &search.has_target & &region;
            let seeds = seen.ones().map(|state| (state as StateId, 0));
            let mut found: Vec<(StateId, u32)> =
                seeds.filter(|&(state, _)| stays(state, &region)).collect();
            let mut next = 0;
            while let Some(&(state, round)) = found.get(next) {
                next += 1;
                for &(source, edge) in self.entering.entering(state) {
                    let usable =
                        region.contains(source as usize) && !assumed.contains(edge as usize);
                    if usable && !seen.put(source as usize) && stays(source, &region) {
                        found.push((source, round + 1));
                    }
                }
            }
            region.clear();
            region.extend(found.iter().map(|&(state, _)| state as usize));
            let mut leaking: Vec<StateId> = found
                .iter()
                .map(|entry| entry.0)
                .filter(|&state| !stays(state, &region))
                .collect();
            if leaking.is_empty() {
                return found;
            }
            leaking
                .iter()
                .for_each(|&state| region.remove(state as usize));
            while let Some(state) = leaking.pop() {
                for &(source, edge) in self.entering.entering(state) {
                    if region.contains(source as usize)
                        && self.is_forced(edge as usize)
                        && !targets.contains(edge as usize)
                    {
                        region.remove(source as usize);
                        leaking.push(source);
                    }
                }
            }
        }
    }

    /// `Z` of the module's formula for one pair, if it is not empty.
    fn win_by(
        &self,
        pairs: &[&Pair],
        index: usize,
        mut region: StateSet,
        targets: &EdgeSet,
    ) -> Result<Option<WonLayer>, Halt> {
        let goals = &pairs[index].goals;
        let mut plans: Vec<(usize, Solution)> = Vec::new();
        // The plans count only if they were all made for the final region.
        for &goal in goals.iter().cycle() {
            self.budget.poll()?;
            if plans.len() == goals.len() {
                break;
            }
            if region.is_clear() {
                return Ok(None);
            }
            let mut targets = targets.clone();
            targets.extend(
                self.sets[goal]
                    .ones()
                    .filter(|&edge| region.contains(self.graph.edge(edge).target as usize)),
            );
            // A pair that has this goal too cannot win without reaching it. That leaves out the pair itself.
            let others: Vec<&Pair> = pairs
                .iter()
                .copied()
                .filter(|pair| !pair.goals.contains(&goal))
                .collect();
            let plan = stacker::maybe_grow(1 << 16, 1 << 20, || {
                self.solve_within(&others, &region, targets)
            })?;
            if plan.ranks.len() < region.count_ones(..) {
                region = self.region(&plan);
                plans.clear();
            } else {
                plans.push((goal, plan));
                self.budget.admit_bytes(
                    plans.len() * plans[0].1.ranks.len() * size_of::<(StateId, Rank)>(),
                )?;
            }
        }
        plans.sort_by_key(|(goal, _)| goals.iter().position(|other| other == goal));
        Ok(Some((
            region.ones().map(|state| (state as StateId, 0)).collect(),
            Layer::Pair { plans },
        )))
    }
}

type WonLayer = (Vec<(StateId, u32)>, Layer);

/// The pairs worth trying, with their domains. One whose domain lies inside another's is tried within that one.
fn widest(pairs: &[&Pair], open: &StateSet) -> Vec<(usize, StateSet)> {
    let mut kept: Vec<(usize, StateSet)> = Vec::new();
    for (index, pair) in pairs.iter().enumerate() {
        let domain = &pair.within & open;
        if !domain.is_clear() && !kept.iter().any(|(_, other)| domain.is_subset(other)) {
            kept.retain(|(_, other)| !other.is_subset(&domain));
            kept.push((index, domain));
        }
    }
    kept
}
