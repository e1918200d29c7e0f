//! The liveness game: from where can a supervisor keep the loop deadlock-free, and every fair run
//! accepted?
//!
//! The fixpoints are Thistle and Wonham's (*Control of infinite behavior of finite automata*, 1994),
//! with the plant's assumptions added. With T a set of target edges, D a domain, and `a` ranging
//! over the assumptions:
//!
//! ```text
//! wait(a, T, D)  = νX. μV. { s in D : each uncontrollable edge of s is in T, or avoids a into X;
//!                                     some edge of s is in T, or avoids a into V }
//! solve(P, D, T) = μW. ⋃ₐ wait(a, T ∪ into W, D)
//!                    ∪ ⋃ over pairs p of P: νZ ⊆ D ∩ within(p).
//!                        ⋂ over goals g of p: solve(P − p, Z, T ∪ into W ∪ (g into Z))
//! ```
//!
//! With spontaneous events, each state of `wait` also needs some other edge, or a rest, that is in T
//! or avoids `a` into X.
//!
//! There is one fixpoint for each goal and assumption, so the graph is never multiplied by counters.
//! Worklists make each pass linear in the edges. The number of passes is polynomial for Büchi goals,
//! and exponential in the number of Rabin pairs at worst.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::solution::{Layer, Pursuit, Rank, SetId, Solution};
use crate::automata::{
    Acceptance, Budget, Event, Graph, Halt, Reversed, StateId, StateSet, StepSet, state_set,
};

/// The solver recurses once for each Rabin pair. With less stack left than this, it takes more.
const STACK_RESERVE: usize = 1 << 16;
const STACK_GROWTH: usize = 1 << 20;

/// Edges, by their position in the graph.
type EdgeSet = FixedBitSet;

pub struct Game<'a> {
    pub graph: &'a Graph,
    /// Every set of edges that is an assumption or a goal; equal sets have one place.
    sets: Vec<EdgeSet>,
    /// The same sets, as they were given.
    pub steps: Vec<StepSet>,
    /// The Büchi sets of the specs, in their order.
    pub goals: Vec<SetId>,
    assumed: &'a Acceptance,
    assumptions: Vec<SetId>,
    /// These have the specs' goals only. With the assumptions added to each, the game is exact.
    pairs: Vec<Pair>,
    arrivals: Reversed<Arrival>,
    budget: &'a Budget,
}

/// One way to win: stay `within`, and meet each of `goals` again and again.
#[derive(Clone, Debug)]
struct Pair {
    within: StateSet,
    goals: Vec<SetId>,
}

/// An edge seen from its target.
#[derive(Clone, Copy, Default)]
struct Arrival {
    source: StateId,
    position: u32,
}

/// A state of a new layer, with the round of `V` that found it.
#[derive(Clone, Copy)]
struct Found {
    state: StateId,
    round: u32,
}

impl Found {
    fn at_once(state: StateId) -> Self {
        Self { state, round: 0 }
    }
}

/// A `solve` under way.
struct Search {
    /// The states of the domain that are not yet won.
    open: StateSet,
    targets: EdgeSet,
    /// For each open state, its uncontrollable edges that are no targets, plus one until it has a
    /// target edge.
    missing: Vec<u32>,
    has_target: StateSet,
    /// The same, by an edge that is not spontaneous.
    has_sure_target: StateSet,
    /// Open states with nothing missing.
    ready: Vec<StateId>,
    solution: Solution,
}

impl<'a> Game<'a> {
    pub fn new(
        graph: &'a Graph,
        assumed: &'a Acceptance,
        demanded: &Acceptance,
        budget: &'a Budget,
    ) -> Self {
        let arrivals = graph.reversed(|source, position, _| Arrival {
            source,
            position: position as u32,
        });
        let mut game = Self {
            graph,
            sets: Vec::new(),
            steps: Vec::new(),
            goals: Vec::new(),
            assumed,
            assumptions: Vec::new(),
            pairs: Vec::new(),
            arrivals,
            budget,
        };
        game.assumptions = assumed.buchi.iter().map(|set| game.add_set(set)).collect();

        game.goals = demanded.buchi.iter().map(|set| game.add_set(set)).collect();
        for pair in demanded.pairs(graph.len()) {
            let mut goals = game.goals.clone();
            for visit in pair.visit {
                goals.push(game.add_set(&StepSet::of_states(visit)));
            }
            if goals.is_empty() {
                let any_step = StepSet::of_states(state_set(graph.len(), |_| true));
                goals.push(game.add_set(&any_step));
            }
            let within = pair.within;
            game.pairs.push(Pair { within, goals });
        }
        game
    }

    fn add_set(&mut self, steps: &StepSet) -> SetId {
        let mut edges = EdgeSet::with_capacity(self.graph.edge_count());
        for (position, (source, edge)) in self.graph.transitions().enumerate() {
            edges.set(position, steps.holds(source, edge.event));
        }
        if let Some(known) = self.sets.iter().position(|known| *known == edges) {
            return known;
        }
        self.sets.push(edges);
        self.steps.push(steps.clone());
        self.sets.len() - 1
    }

    /// The controllability subset. Making the assumptions goals too keeps the supervisor from
    /// winning by making them impossible.
    pub fn winning(&self) -> Result<StateSet, Halt> {
        let everything = state_set(self.graph.len(), |_| true);
        let solution = self.solve(&everything, &self.assumptions)?;
        Ok(solution.region(self.graph.len()))
    }

    /// Solves the game inside `domain`, with `extra` goals added to every pair.
    pub fn solve(&self, domain: &StateSet, extra: &[SetId]) -> Result<Solution, Halt> {
        let extended = |pair: &Pair| Pair {
            within: pair.within.clone(),
            goals: pair.goals.iter().chain(extra).copied().unique().collect(),
        };
        let pairs: Vec<Pair> = self.pairs.iter().map(extended).collect();
        let no_targets = EdgeSet::with_capacity(self.graph.edge_count());
        self.solve_within(&pairs.iter().collect_vec(), domain, no_targets)
    }

    /// The assumptions without the one that spontaneous events bring.
    pub fn stated_assumptions(&self) -> &[SetId] {
        let implied = usize::from(!self.assumed.spontaneous.is_empty());
        &self.assumptions[..self.assumptions.len() - implied]
    }

    pub fn is_spontaneous(&self, event: Event) -> bool {
        self.assumed.is_spontaneous(event)
    }

    /// Whether a supervisor can count on the edge, or some other such edge, being taken.
    fn is_sure(&self, position: usize) -> bool {
        !self.is_spontaneous(self.graph.edge(position).event)
    }

    fn is_forced(&self, position: usize) -> bool {
        !self.graph.edge(position).event.is_controllable()
    }

    fn leads_into(&self, position: usize, region: &StateSet) -> bool {
        region.contains(self.graph.edge(position).target as usize)
    }

    /// `solve` of the module's formula. The cheapest kind of layer is always tried first.
    fn solve_within(
        &self,
        pairs: &[&Pair],
        domain: &StateSet,
        targets: EdgeSet,
    ) -> Result<Solution, Halt> {
        let mut search = self.start_search(domain, targets);
        loop {
            while !search.ready.is_empty() {
                let states = search.ready.drain(..).map(Found::at_once).collect_vec();
                self.add_layer(&mut search, &states, Layer::Forced);
            }
            let has_grown = !search.open.is_clear()
                && (self.add_waiting_layer(&mut search)?
                    || self.add_pair_layer(&mut search, pairs)?);
            if !has_grown {
                search.solution.ranks.sort_unstable();
                return Ok(search.solution);
            }
        }
    }

    fn start_search(&self, domain: &StateSet, targets: EdgeSet) -> Search {
        let mut search = Search {
            open: domain.clone(),
            targets,
            missing: vec![0; self.graph.len()],
            has_target: StateSet::with_capacity(self.graph.len()),
            has_sure_target: StateSet::with_capacity(self.graph.len()),
            ready: Vec::new(),
            solution: Solution::default(),
        };
        for state in domain.ones() {
            let edges = self.graph.positions(state as StateId);
            let has_target = search.targets.contains_any_in_range(edges.clone());
            let has_sure_target = edges
                .clone()
                .any(|edge| search.targets[edge] && self.is_sure(edge));
            let strays = edges.filter(|&edge| self.is_forced(edge) && !search.targets[edge]);
            search.missing[state] = strays.count() as u32 + u32::from(!has_sure_target);
            search.has_sure_target.set(state, has_sure_target);
            search.has_target.set(state, has_target);
            if search.missing[state] == 0 {
                search.ready.push(state as StateId);
            }
        }
        search
    }

    /// Ranks `states`, and makes the edges into them targets.
    fn add_layer(&self, search: &mut Search, states: &[Found], kind: Layer) {
        let layer = search.solution.layers.len() as u32;
        search.solution.layers.push(kind);
        for &Found { state, round } in states {
            search.open.remove(state as usize);
            search.solution.ranks.push((state, Rank { layer, round }));
        }
        for found in states {
            for &arrival in self.arrivals.entering(found.state) {
                self.add_target(search, arrival);
            }
        }
    }

    fn add_target(&self, search: &mut Search, arrival: Arrival) {
        let source = arrival.source as usize;
        let edge = arrival.position as usize;
        if !search.open.contains(source) || search.targets.put(edge) {
            return;
        }
        search.has_target.insert(source);
        let is_first_target = self.is_sure(edge) && !search.has_sure_target.put(source);
        let gained = u32::from(self.is_forced(edge)) + u32::from(is_first_target);
        search.missing[source] -= gained;
        if gained > 0 && search.missing[source] == 0 {
            search.ready.push(arrival.source);
        }
    }

    /// Adds the states that the first useful assumption wins. False if none is of use.
    fn add_waiting_layer(&self, search: &mut Search) -> Result<bool, Halt> {
        for &assumption in &self.assumptions {
            self.budget.poll()?;
            let wait = Wait {
                game: self,
                search,
                assumed: &self.sets[assumption],
            };
            let states = wait.states();
            if !states.is_empty() {
                self.add_layer(search, &states, Layer::Waiting { assumption });
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds the states that the first useful pair wins. False if none is of use.
    fn add_pair_layer(&self, search: &mut Search, pairs: &[&Pair]) -> Result<bool, Halt> {
        for (pair, mut region) in widest(pairs, &search.open) {
            let pursuits = self.win_by(pair, pairs, &mut region, &search.targets)?;
            if !region.is_clear() {
                let states = region.ones().map(|state| Found::at_once(state as StateId));
                self.add_layer(search, &states.collect_vec(), Layer::Pair { pursuits });
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Shrinks `region` to `Z` of the module's formula, and says how to pursue each goal in it.
    fn win_by(
        &self,
        pair: &Pair,
        pairs: &[&Pair],
        region: &mut StateSet,
        targets: &EdgeSet,
    ) -> Result<Vec<Pursuit>, Halt> {
        let mut pursuits: Vec<Pursuit> = Vec::new();
        for &goal in pair.goals.iter().cycle() {
            self.budget.poll()?;
            if pursuits.len() == pair.goals.len() || region.is_clear() {
                break;
            }

            let solution = self.pursue(goal, pairs, region, targets.clone())?;
            let size = solution.ranks.len();
            if size < region.count_ones(..) {
                // The pursuits count only if they were all made for the final region.
                *region = solution.region(self.graph.len());
                pursuits.clear();
            } else {
                pursuits.push(Pursuit { goal, solution });
                let bytes = pursuits.len() * size * size_of::<(StateId, Rank)>();
                self.budget.admit_bytes(bytes)?;
            }
        }
        pursuits.sort_by_key(|pursuit| pair.goals.iter().position(|&goal| goal == pursuit.goal));
        Ok(pursuits)
    }

    /// From where in `region` a target is reached, or `goal` is met without leaving the region.
    fn pursue(
        &self,
        goal: SetId,
        pairs: &[&Pair],
        region: &StateSet,
        mut targets: EdgeSet,
    ) -> Result<Solution, Halt> {
        let goal_edges = self.sets[goal].ones();
        targets.extend(goal_edges.filter(|&edge| self.leads_into(edge, region)));

        // A pair with this goal cannot win without meeting it. That leaves out the pursuing pair.
        let mut others = pairs.to_vec();
        others.retain(|pair| !pair.goals.contains(&goal));
        stacker::maybe_grow(STACK_RESERVE, STACK_GROWTH, || {
            self.solve_within(&others, region, targets)
        })
    }
}

/// `wait` of the module's formula, for one assumption.
struct Wait<'a> {
    game: &'a Game<'a>,
    search: &'a Search,
    assumed: &'a EdgeSet,
}

impl Wait<'_> {
    /// The outer fixpoint, `X`.
    fn states(&self) -> Vec<Found> {
        let mut region = self.search.open.clone();
        loop {
            let found = self.approaching(&region);
            let states = found.iter().map(|found| found.state);
            region.clear();
            region.extend(states.clone().map(|state| state as usize));

            let leaking = states
                .filter(|&state| !self.stays(state, &region))
                .collect_vec();
            if leaking.is_empty() {
                return found;
            }
            self.remove(leaking, &mut region);
        }
    }

    /// Whether each uncontrollable edge is a target, or avoids the assumption and stays in `region`.
    fn stays(&self, state: StateId, region: &StateSet) -> bool {
        let is_quiet = |edge| !self.assumed.contains(edge) && self.game.leads_into(edge, region);
        let is_harmless = |edge| self.search.targets.contains(edge) || is_quiet(edge);
        let edges = self.game.graph.positions(state);
        let is_sure = |edge| self.game.is_sure(edge) && is_harmless(edge);
        let can_go_on = self.game.assumed.spontaneous.is_empty() || edges.clone().any(is_sure);
        can_go_on
            && edges
                .filter(|&edge| self.game.is_forced(edge))
                .all(is_harmless)
    }

    /// The inner fixpoint, `V`: breadth first, backwards from the targets.
    fn approaching(&self, region: &StateSet) -> Vec<Found> {
        let mut seen = &self.search.has_target & region;
        let nearest = seen.ones().map(|state| Found::at_once(state as StateId));
        let mut found = nearest
            .filter(|found| self.stays(found.state, region))
            .collect_vec();

        let mut next = 0;
        while let Some(&Found { state, round }) = found.get(next) {
            next += 1;
            for &Arrival { source, position } in self.game.arrivals.entering(state) {
                let is_usable = region[source as usize] && !self.assumed[position as usize];
                if is_usable && !seen.put(source as usize) && self.stays(source, region) {
                    found.push(Found {
                        state: source,
                        round: round + 1,
                    });
                }
            }
        }
        found
    }

    /// Takes `leaking` out of `region`, with the states from which the plant can go there.
    fn remove(&self, mut leaking: Vec<StateId>, region: &mut StateSet) {
        for &state in &leaking {
            region.remove(state as usize);
        }
        while let Some(state) = leaking.pop() {
            for &Arrival { source, position } in self.game.arrivals.entering(state) {
                let edge = position as usize;
                let is_stray = self.game.is_forced(edge) && !self.search.targets.contains(edge);
                if is_stray && region.contains(source as usize) {
                    region.remove(source as usize);
                    leaking.push(source);
                }
            }
        }
    }
}

/// The pairs worth trying, with their domains. One whose domain lies inside another's is tried
/// within that one.
fn widest<'a>(pairs: &[&'a Pair], open: &StateSet) -> Vec<(&'a Pair, StateSet)> {
    let mut kept: Vec<(&Pair, StateSet)> = Vec::new();
    for &pair in pairs {
        let domain = &pair.within & open;
        let is_covered = kept.iter().any(|(_, other)| domain.is_subset(other));
        if !domain.is_clear() && !is_covered {
            kept.retain(|(_, other)| !other.is_subset(&domain));
            kept.push((pair, domain));
        }
    }
    kept
}
