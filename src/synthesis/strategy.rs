//! The winning strategy: it remembers only the goal that it pursues, and enables the moves that bring it closer.

use super::game::{Game, Layer, Rank, Solution};
use crate::automata::{Budget, Graph, Halt, StateId, StateSet, cycles::Components};

/// A solution of the game's tree, with the way to it. The strategy's whole memory is the number of one of these.
struct Plan {
    ranks: Vec<(StateId, Rank)>,
    steps: Vec<Step>,
    /// The plans from the root down to this one's parent, each with the layer and the goal that lead on.
    path: Vec<Turn>,
}

#[derive(Clone, Copy)]
struct Turn {
    layer: u32,
    goal: usize,
}

/// A layer of a plan. Neighbouring layers that no pair separates share a `stretch`.
enum Step {
    Approach {
        stretch: u32,
        assumption: Option<usize>,
    },
    Pair {
        plans: Vec<(usize, u32)>,
    },
}

/// What an edge does for the strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It meets a goal that is being pursued.
    Goal,
    Closer,
    /// It brings the goal no closer.
    Detour,
    /// It gives up ground in a Rabin condition, which a run may do only finitely often.
    Retreat,
}

pub struct Strategy<'a> {
    game: &'a Game<'a>,
    /// Plan 0 is the root, which ranks every winning state.
    plans: Vec<Plan>,
}

impl Plan {
    fn place(&self, state: StateId) -> Option<usize> {
        match self.ranks.get(state as usize) {
            Some(&(there, _)) if there == state => Some(state as usize),
            _ => self
                .ranks
                .binary_search_by_key(&state, |entry| entry.0)
                .ok(),
        }
    }

    fn rank(&self, state: StateId) -> Option<Rank> {
        self.place(state).map(|at| self.ranks[at].1)
    }
}

impl<'a> Strategy<'a> {
    /// Pursues the specs' goals, and those assumptions without which some winning state would lose its fair runs.
    pub fn compact(game: &'a Game<'a>, winning: &StateSet, budget: &Budget) -> Result<Self, Halt> {
        let mut extra: Vec<usize> = Vec::new();
        loop {
            let mut strategy = Self {
                game,
                plans: Vec::new(),
            };
            strategy.add_plan(game.solve(winning, &extra)?, Vec::new());
            let unused: Vec<usize> = game
                .assumptions
                .iter()
                .copied()
                .filter(|set| !extra.contains(set))
                .collect();
            if unused.is_empty() {
                return Ok(strategy);
            }
            let missed = strategy.missed_assumptions(budget)?;
            if missed.is_empty() {
                return Ok(strategy);
            }
            extra.push(
                unused
                    .iter()
                    .copied()
                    .find(|set| missed.contains(set))
                    .unwrap_or(unused[0]),
            );
        }
    }

    fn add_plan(&mut self, solution: Solution, path: Vec<Turn>) -> u32 {
        let number = self.plans.len();
        self.plans.push(Plan {
            ranks: solution.ranks,
            steps: Vec::new(),
            path: path.clone(),
        });
        let mut stretch = 0;
        for (layer, kind) in solution.layers.into_iter().enumerate() {
            let step = match kind {
                Layer::Forced => Step::Approach {
                    stretch,
                    assumption: None,
                },
                Layer::Waiting { assumption } => Step::Approach {
                    stretch,
                    assumption: Some(assumption),
                },
                Layer::Pair { plans } => {
                    stretch += 1;
                    let add = |(goal, (set, plan))| {
                        (
                            set,
                            self.add_plan(
                                plan,
                                [
                                    &path[..],
                                    &[Turn {
                                        layer: layer as u32,
                                        goal,
                                    }],
                                ]
                                .concat(),
                            ),
                        )
                    };
                    Step::Pair {
                        plans: plans.into_iter().enumerate().map(add).collect(),
                    }
                }
            };
            self.plans[number].steps.push(step);
        }
        number as u32
    }

    /// The plan that applies in `state` under `plan`, starting each pair on the way at its first goal.
    fn enter(&self, mut plan: u32, state: StateId) -> Option<u32> {
        loop {
            let current = &self.plans[plan as usize];
            match &current.steps[current.rank(state)?.layer as usize] {
                Step::Approach { .. } => return Some(plan),
                Step::Pair { plans } => plan = plans[0].1,
            }
        }
    }

    /// The memory to start with in a winning state.
    pub fn start(&self, state: StateId) -> Option<u32> {
        self.enter(0, state)
    }

    /// The memory after the edge at `position` from `source`, and what the edge does. `None` if it loses.
    pub fn follow(&self, memory: u32, source: StateId, position: usize) -> Option<(u32, Effect)> {
        let target = self.game.graph.edge(position).target;
        let mut at = 0;
        for turn in &self.plans[memory as usize].path {
            let plan = &self.plans[at as usize];
            // Below the root, a plan ranks just the states of the layer that it belongs to.
            let layer = plan.rank(target)?.layer;
            let Step::Pair { plans } = &plan.steps[turn.layer as usize] else {
                return None;
            };
            if layer != turn.layer {
                return Some((
                    self.enter(at, target)?,
                    if layer < turn.layer {
                        Effect::Closer
                    } else {
                        Effect::Retreat
                    },
                ));
            }
            let met = |offset: &usize| {
                self.game.sets[plans[(turn.goal + offset) % plans.len()].0].contains(position)
            };
            let passed = (0..plans.len()).take_while(met).count();
            at = plans[(turn.goal + passed) % plans.len()].1;
            if passed > 0 {
                return Some((self.enter(at, target)?, Effect::Goal));
            }
        }
        let plan = &self.plans[at as usize];
        let (from, to) = (plan.rank(source)?, plan.rank(target)?);
        let Step::Approach {
            stretch,
            assumption,
        } = plan.steps[from.layer as usize]
        else {
            return None;
        };
        let is_quiet = assumption.is_some_and(|set| !self.game.sets[set].contains(position));
        let effect = match plan.steps[to.layer as usize] {
            _ if to.layer < from.layer || (to < from && is_quiet) => Effect::Closer,
            Step::Approach { stretch: same, .. } if same == stretch => Effect::Detour,
            _ => Effect::Retreat,
        };
        Some((self.enter(at, target)?, effect))
    }

    /// The assumptions that the strict strategy can never meet again once it is in some trap; empty if it has no trap.
    /// Every state and memory is tried, so that the answer holds whatever was allowed before.
    fn missed_assumptions(&self, budget: &Budget) -> Result<Vec<usize>, Halt> {
        let graph = self.game.graph;
        let sizes = self.plans.iter().scan(0, |total, plan| {
            Some(std::mem::replace(total, *total + plan.ranks.len()))
        });
        let offsets: Vec<usize> = sizes.collect();
        let (mut strict, mut positions) = (Graph::default(), Vec::new());
        for (memory, plan) in self.plans.iter().enumerate() {
            for &(state, rank) in &plan.ranks {
                let applies = matches!(plan.steps[rank.layer as usize], Step::Approach { .. });
                for position in graph.positions(state).filter(|_| applies) {
                    let edge = graph.edge(position);
                    let Some((next, effect)) = self.follow(memory as u32, state, position) else {
                        continue;
                    };
                    let Some(place) = self.plans[next as usize].place(edge.target) else {
                        continue;
                    };
                    if !edge.event.is_controllable()
                        || matches!(effect, Effect::Goal | Effect::Closer)
                    {
                        strict.push(edge.event, (offsets[next as usize] + place) as StateId);
                        positions.push(position as u32);
                    }
                }
                strict.end_state();
            }
            budget.admit(graph.len(), 0, strict.len() * 2 + strict.edge_count() * 2)?;
        }
        let nodes: Vec<StateId> = strict.states().collect();
        for component in Components::new(&strict).within(&nodes, |_, _| true) {
            let edges = || component.iter().flat_map(|&node| strict.positions(node));
            if edges().all(|edge| component.binary_search(&strict.edge(edge).target).is_ok()) {
                let is_missed = |set: &usize| {
                    !edges().any(|edge| self.game.sets[*set].contains(positions[edge] as usize))
                };
                let missed: Vec<usize> = self
                    .game
                    .assumptions
                    .iter()
                    .copied()
                    .filter(is_missed)
                    .collect();
                if !missed.is_empty() {
                    return Ok(missed);
                }
            }
        }
        Ok(Vec::new())
    }
}
