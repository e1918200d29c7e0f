//! The winning strategy: it remembers only the goal that it pursues, and enables the moves that
//! bring that goal closer.
//!
//! "Closer" means a lower rank in the game's fixpoints, as in Thistle and Wonham's state feedback;
//! plain distance in the graph would be wrong. The solutions of the game form a tree, with a level
//! for each Rabin pair, and the memory is a node of it. A step costs one look-up for each level.
//! Making the strategy solves the game once more for each assumption that has to become a goal.

use super::game::Game;
use super::solution::{Layer, Pursuit, Rank, SetId, Solution};
use crate::automata::{Budget, Graph, Halt, StateId, StateSet, cycles::Components};
use std::cmp::Ordering;

/// The number of a plan.
pub type Memory = u32;

/// The plan that ranks every winning state.
const ROOT: Memory = 0;

pub struct Strategy<'a> {
    game: &'a Game<'a>,
    plans: Vec<Plan>,
}

/// A solution in the game's tree. Below the root, it ranks just the states of its parent's layer.
struct Plan {
    ranks: Vec<(StateId, Rank)>,
    /// One for each layer.
    steps: Vec<Step>,
    /// The way from the root down to this plan.
    path: Vec<Turn>,
}

/// From a plan to a child: the layer of a pair, and the place of one of its goals.
#[derive(Clone, Copy)]
struct Turn {
    layer: u32,
    branch: usize,
}

/// What to do in a layer of a plan.
enum Step {
    /// Neighbouring layers that no pair separates share a `stretch`.
    Approach {
        stretch: u32,
        assumption: Option<SetId>,
    },
    Pair {
        branches: Vec<Branch>,
    },
}

/// A goal of a pair, and the plan that pursues it.
struct Branch {
    goal: SetId,
    plan: Memory,
}

/// An edge that does not lose, as the strategy sees it.
#[derive(Clone, Copy)]
pub struct Move {
    /// After the edge.
    pub memory: Memory,
    pub effect: Effect,
}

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

impl Plan {
    /// Where `state` is in `ranks`.
    fn place(&self, state: StateId) -> Option<usize> {
        // Most plans rank every state, which saves the search.
        let direct = self.ranks.get(state as usize);
        if direct.is_some_and(|&(there, _)| there == state) {
            return Some(state as usize);
        }
        self.ranks
            .binary_search_by_key(&state, |&(there, _)| there)
            .ok()
    }

    fn rank(&self, state: StateId) -> Option<Rank> {
        let (_, rank) = self.ranks[self.place(state)?];
        Some(rank)
    }
}

impl<'a> Strategy<'a> {
    /// Pursues the specs' goals, and those assumptions without which some winning state would lose
    /// its fair runs. Fewer goals make smaller controllers.
    pub fn compact(game: &'a Game<'a>, winning: &StateSet, budget: &Budget) -> Result<Self, Halt> {
        let mut pursued: Vec<SetId> = Vec::new();
        let mut unpursued = game.assumptions.clone();
        loop {
            let plans = Vec::new();
            let mut strategy = Self { game, plans };
            strategy.add_plan(game.solve(winning, &pursued)?, &[]);
            if unpursued.is_empty() {
                return Ok(strategy);
            }

            let missed = strategy.missed_assumptions(budget)?;
            if missed.is_empty() {
                return Ok(strategy);
            }
            let first_missed = unpursued.iter().find(|set| missed.contains(set));
            let next = *first_missed.unwrap_or(&unpursued[0]);
            pursued.push(next);
            unpursued.retain(|&set| set != next);
        }
    }

    fn add_plan(&mut self, solution: Solution, path: &[Turn]) -> Memory {
        let number = self.plans.len();
        self.plans.push(Plan {
            ranks: solution.ranks,
            steps: Vec::new(),
            path: path.to_vec(),
        });

        let mut stretch = 0;
        for (layer, kind) in (0..).zip(solution.layers) {
            let step = match kind {
                Layer::Forced => Step::Approach {
                    stretch,
                    assumption: None,
                },
                Layer::Waiting { assumption } => Step::Approach {
                    stretch,
                    assumption: Some(assumption),
                },
                Layer::Pair { pursuits } => {
                    stretch += 1;
                    let branches = self.add_branches(pursuits, path, layer);
                    Step::Pair { branches }
                }
            };
            self.plans[number].steps.push(step);
        }
        number as Memory
    }

    fn add_branches(&mut self, pursuits: Vec<Pursuit>, path: &[Turn], layer: u32) -> Vec<Branch> {
        let mut branches = Vec::new();
        for (branch, Pursuit { goal, solution }) in pursuits.into_iter().enumerate() {
            let path = [path, &[Turn { layer, branch }]].concat();
            let plan = self.add_plan(solution, &path);
            branches.push(Branch { goal, plan });
        }
        branches
    }

    fn plan(&self, memory: Memory) -> &Plan {
        &self.plans[memory as usize]
    }

    /// The plan that applies in `state` under `memory`. Each pair on the way starts at its first goal.
    fn enter(&self, mut memory: Memory, state: StateId) -> Option<Memory> {
        loop {
            let plan = self.plan(memory);
            match &plan.steps[plan.rank(state)?.layer as usize] {
                Step::Approach { .. } => return Some(memory),
                Step::Pair { branches } => memory = branches[0].plan,
            }
        }
    }

    /// The memory to start with in a winning state.
    pub fn start(&self, state: StateId) -> Option<Memory> {
        self.enter(ROOT, state)
    }

    /// What the edge at `position` from `source` does. `None` if it loses.
    pub fn follow(&self, memory: Memory, source: StateId, position: usize) -> Option<Move> {
        let target = self.game.graph.edge(position).target;
        let arrive = |under: Memory, effect: Effect| {
            let memory = self.enter(under, target)?;
            Some(Move { memory, effect })
        };

        // The outermost plan in which the edge changes the layer, or meets the goal, decides.
        let mut ancestor = ROOT;
        for turn in &self.plan(memory).path {
            let plan = self.plan(ancestor);
            match plan.rank(target)?.layer.cmp(&turn.layer) {
                Ordering::Less => return arrive(ancestor, Effect::Closer),
                Ordering::Greater => return arrive(ancestor, Effect::Retreat),
                Ordering::Equal => {}
            }

            let Step::Pair { branches } = &plan.steps[turn.layer as usize] else {
                return None;
            };
            let ahead = |offset: usize| &branches[(turn.branch + offset) % branches.len()];
            let is_met = |&offset: &usize| self.game.sets[ahead(offset).goal].contains(position);
            let goals_met = (0..branches.len()).take_while(is_met).count();
            ancestor = ahead(goals_met).plan;
            if goals_met > 0 {
                return arrive(ancestor, Effect::Goal);
            }
        }
        arrive(memory, self.effect_within(memory, source, position)?)
    }

    /// The effect of an edge that meets no goal, and stays among the states of the current plan.
    fn effect_within(&self, memory: Memory, source: StateId, position: usize) -> Option<Effect> {
        let plan = self.plan(memory);
        let from = plan.rank(source)?;
        let to = plan.rank(self.game.graph.edge(position).target)?;
        let Step::Approach {
            stretch,
            assumption,
        } = plan.steps[from.layer as usize]
        else {
            return None;
        };

        let is_quiet = assumption.is_some_and(|set| !self.game.sets[set].contains(position));
        if to.layer < from.layer || (to < from && is_quiet) {
            return Some(Effect::Closer);
        }
        match plan.steps[to.layer as usize] {
            Step::Approach { stretch: there, .. } if there == stretch => Some(Effect::Detour),
            _ => Some(Effect::Retreat),
        }
    }

    /// The assumptions that the strategy can never meet again once it is in some trap; empty if it
    /// has no trap. Every state and memory is tried, so the answer holds with any patience.
    fn missed_assumptions(&self, budget: &Budget) -> Result<Vec<SetId>, Halt> {
        let Unfolding { graph, origins } = self.unfold(budget)?;
        let nodes: Vec<StateId> = graph.states().collect();
        for component in Components::new(&graph).within(&nodes, |_, _| true) {
            let edges = || component.iter().flat_map(|&node| graph.positions(node));
            let stays = |edge| component.binary_search(&graph.edge(edge).target).is_ok();
            if !edges().all(stays) {
                continue;
            }

            let is_met =
                |set: SetId| edges().any(|edge| self.game.sets[set][origins[edge] as usize]);
            let mut missed = self.game.assumptions.clone();
            missed.retain(|&set| !is_met(set));
            if !missed.is_empty() {
                return Ok(missed);
            }
        }
        Ok(Vec::new())
    }

    fn unfold(&self, budget: &Budget) -> Result<Unfolding, Halt> {
        let mut first_nodes = Vec::new();
        let mut nodes = 0;
        for plan in &self.plans {
            first_nodes.push(nodes);
            nodes += plan.ranks.len();
        }

        let arena = self.game.graph;
        let successor = |memory: Memory, state: StateId, position: usize| {
            let edge = arena.edge(position);
            let next = self.follow(memory, state, position)?;
            let place = self.plan(next.memory).place(edge.target)?;
            let is_progress = matches!(next.effect, Effect::Goal | Effect::Closer);
            let is_enabled = is_progress || !edge.event.is_controllable();
            is_enabled.then_some(first_nodes[next.memory as usize] + place)
        };

        let mut graph = Graph::default();
        let mut origins = Vec::new();
        for (memory, plan) in (0..).zip(&self.plans) {
            for &(state, rank) in &plan.ranks {
                let applies = matches!(plan.steps[rank.layer as usize], Step::Approach { .. });
                for position in arena.positions(state).filter(|_| applies) {
                    if let Some(node) = successor(memory, state, position) {
                        graph.push(arena.edge(position).event, node as StateId);
                        origins.push(position as u32);
                    }
                }
                graph.end_state();
            }
            budget.admit(arena.len(), 0, 2 * (graph.len() + graph.edge_count()))?;
        }
        Ok(Unfolding { graph, origins })
    }
}

/// The moves that the strategy enables with no patience, from each state of each plan.
struct Unfolding {
    graph: Graph,
    /// For each edge, its position in the game's graph.
    origins: Vec<u32>,
}
