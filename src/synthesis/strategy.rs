//! The winning strategy: it remembers only the goal that it pursues, and enables the moves that
//! bring that goal closer.
//!
//! "Closer" means a lower rank in the game's fixpoints, as in Thistle and Wonham's state feedback;
//! plain distance in the graph would be wrong. The solutions of the game form a tree, with a level
//! for each Rabin pair, and the memory is a node of it. A step costs one look-up for each level.
//! Making the strategy solves the game once more for each assumption that has to become a goal.

use std::cmp::Ordering;

use super::board::Board;
use super::solution::{Layer, Pursuit, Rank, SetId, Solution};
use crate::automata::cycles::Components;
use crate::automata::{Budget, Edge, Event, Graph, Halt, Numbering, StateId};

/// The number of a plan.
pub type Memory = u32;

/// The plan that ranks every winning state.
const ROOT: Memory = 0;

pub struct Strategy<'a, B: Board> {
    pub board: &'a B,
    plans: Vec<Plan<B::Ranks>>,
}

/// A solution in the game's tree. Below the root, it ranks just the states of its parent's layer.
struct Plan<R> {
    ranks: R,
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

impl Move {
    fn is_progress(self) -> bool {
        matches!(self.effect, Effect::Goal | Effect::Closer)
    }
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

impl<'a, B: Board> Strategy<'a, B> {
    /// Pursues the specs' goals, and those assumptions without which some winning state would lose
    /// its fair runs. Fewer goals make smaller controllers.
    pub fn compact(board: &'a B, budget: &Budget) -> Result<Self, Halt> {
        let mut pursued: Vec<SetId> = Vec::new();
        let mut unpursued = board.assumptions();
        loop {
            let strategy = Self::pursuing(board, &pursued)?;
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

    /// Pursues the specs' goals, and these assumptions.
    pub fn pursuing(board: &'a B, assumptions: &[SetId]) -> Result<Self, Halt> {
        let plans = Vec::new();
        let mut strategy = Self { board, plans };
        strategy.add_plan(board.solve(assumptions)?, &[]);
        Ok(strategy)
    }

    fn add_plan(&mut self, solution: Solution<B::Ranks>, path: &[Turn]) -> Memory {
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

    fn add_branches(
        &mut self,
        pursuits: Vec<Pursuit<B::Ranks>>,
        path: &[Turn],
        layer: u32,
    ) -> Vec<Branch> {
        let mut branches = Vec::new();
        for (branch, Pursuit { goal, solution }) in pursuits.into_iter().enumerate() {
            let path = [path, &[Turn { layer, branch }]].concat();
            let plan = self.add_plan(solution, &path);
            branches.push(Branch { goal, plan });
        }
        branches
    }

    fn plan(&self, memory: Memory) -> &Plan<B::Ranks> {
        &self.plans[memory as usize]
    }

    /// The plan that applies in `state` under `memory`. Each pair on the way starts at its first goal.
    fn enter(&self, mut memory: Memory, state: StateId) -> Option<Memory> {
        loop {
            let plan = self.plan(memory);
            match &plan.steps[self.rank(memory, state)?.layer as usize] {
                Step::Approach { .. } => return Some(memory),
                Step::Pair { branches } => memory = branches[0].plan,
            }
        }
    }

    /// The memory to start with in a winning state.
    pub fn start(&self, state: StateId) -> Option<Memory> {
        self.after_rests(self.enter(ROOT, state)?, state)
    }

    fn rank(&self, memory: Memory, state: StateId) -> Option<Rank> {
        self.board.rank(&self.plan(memory).ranks, state)
    }

    /// The goal that is being pursued under `memory`.
    pub fn goal(&self, memory: Memory) -> Option<SetId> {
        let mut goal = None;
        let mut ancestor = ROOT;
        for turn in &self.plan(memory).path {
            if let Step::Pair { branches } = &self.plan(ancestor).steps[turn.layer as usize] {
                goal = Some(branches[turn.branch].goal);
                ancestor = branches[turn.branch].plan;
            }
        }
        goal
    }

    /// What the edge from `source` does. `None` if it loses.
    pub fn follow(&self, memory: Memory, source: StateId, edge: Edge) -> Option<Move> {
        let step = self.step(memory, source, edge)?;
        let memory = self.after_rests(step.memory, edge.target)?;
        Some(Move { memory, ..step })
    }

    /// A supervisor cannot hear a rest, so what its memory would do over rests it does at once.
    fn after_rests(&self, mut memory: Memory, state: StateId) -> Option<Memory> {
        let edges = self.board.edges(state);
        let Some(&rest) = edges.last().filter(|edge| edge.event == Event::REST) else {
            return Some(memory);
        };
        let mut seen = Vec::new();
        while !seen.contains(&memory) && !self.gives_command(memory, state) {
            seen.push(memory);
            memory = self.step(memory, state, rest)?.memory;
        }
        Some(memory)
    }

    fn gives_command(&self, memory: Memory, state: StateId) -> bool {
        self.board.edges(state).iter().any(|&edge| {
            let is_command = edge.event.is_controllable() && edge.event != Event::REST;
            is_command
                && self
                    .step(memory, state, edge)
                    .is_some_and(Move::is_progress)
        })
    }

    fn step(&self, memory: Memory, source: StateId, edge: Edge) -> Option<Move> {
        let target = edge.target;
        let arrive = |under: Memory, effect: Effect| {
            let memory = self.enter(under, target)?;
            Some(Move { memory, effect })
        };

        // The outermost plan in which the edge changes the layer, or meets the goal, decides.
        let mut ancestor = ROOT;
        for turn in &self.plan(memory).path {
            let plan = self.plan(ancestor);
            match self.rank(ancestor, target)?.layer.cmp(&turn.layer) {
                Ordering::Less => return arrive(ancestor, Effect::Closer),
                Ordering::Greater => return arrive(ancestor, Effect::Retreat),
                Ordering::Equal => {}
            }

            let Step::Pair { branches } = &plan.steps[turn.layer as usize] else {
                return None;
            };
            let ahead = |offset: usize| &branches[(turn.branch + offset) % branches.len()];
            let is_met = |&offset: &usize| self.board.meets(ahead(offset).goal, source, edge.event);
            let goals_met = (0..branches.len()).take_while(is_met).count();
            ancestor = ahead(goals_met).plan;
            if goals_met > 0 {
                return arrive(ancestor, Effect::Goal);
            }
        }
        arrive(memory, self.effect_within(memory, source, edge)?)
    }

    /// The effect of an edge that meets no goal, and stays among the states of the current plan.
    fn effect_within(&self, memory: Memory, source: StateId, edge: Edge) -> Option<Effect> {
        let plan = self.plan(memory);
        let from = self.rank(memory, source)?;
        let to = self.rank(memory, edge.target)?;
        let Step::Approach {
            stretch,
            assumption,
        } = plan.steps[from.layer as usize]
        else {
            return None;
        };

        let is_quiet = assumption.is_some_and(|set| !self.board.meets(set, source, edge.event));
        if to.layer < from.layer || (to < from && is_quiet) {
            return Some(Effect::Closer);
        }
        match plan.steps[to.layer as usize] {
            Step::Approach { stretch: there, .. } if there == stretch => Some(Effect::Detour),
            _ => Some(Effect::Retreat),
        }
    }

    /// The assumptions that the strategy can never meet again once it is in some trap; empty if it has
    /// no trap. Where the board lists its states, all are tried, so the answer holds with any patience.
    fn missed_assumptions(&self, budget: &Budget) -> Result<Vec<SetId>, Halt> {
        let Unfolding { graph, states } = self.unfold(budget)?;
        let nodes: Vec<StateId> = graph.states().collect();
        for component in Components::new(&graph).within(&nodes, |_, _| true) {
            let edges = || {
                component
                    .iter()
                    .flat_map(|&node| graph.edges(node).iter().map(move |edge| (node, edge)))
            };
            if !edges().all(|(_, edge)| component.binary_search(&edge.target).is_ok()) {
                continue;
            }
            let is_met = |set: SetId| {
                edges().any(|(node, edge)| self.board.meets(set, states[node as usize], edge.event))
            };
            let mut missed = self.board.assumptions();
            missed.retain(|&set| !is_met(set));
            if !missed.is_empty() {
                return Ok(missed);
            }
        }
        Ok(Vec::new())
    }

    fn unfold(&self, budget: &Budget) -> Result<Unfolding, Halt> {
        let mut nodes: Numbering<(Memory, StateId)> = Numbering::default();
        let winning = self.board.winning_states();
        for (memory, plan) in (0..).zip(&self.plans) {
            for &state in &winning {
                let step = self
                    .rank(memory, state)
                    .map(|rank| &plan.steps[rank.layer as usize]);
                if matches!(step, Some(Step::Approach { .. }))
                    && self.after_rests(memory, state) == Some(memory)
                {
                    nodes.number((memory, state));
                }
            }
            budget.admit(winning.len(), 0, 2 * nodes.len())?;
        }
        if let Some(memory) = self.start(0) {
            nodes.number((memory, 0));
        }
        let mut graph = Graph::default();
        while let Some(&(memory, state)) = nodes.get(graph.len()) {
            let mut is_busy = false;
            for &edge in self.board.edges(state).iter() {
                let Some(next) = self.follow(memory, state, edge) else {
                    continue;
                };
                let is_enabled = match edge.event {
                    Event::REST => !is_busy,
                    event => next.is_progress() || !event.is_controllable(),
                };
                if is_enabled {
                    is_busy |= !self.board.is_spontaneous(edge.event);
                    graph.push(edge.event, nodes.number((next.memory, edge.target)));
                }
            }
            graph.end_state();
            budget.admit(winning.len(), 0, 2 * (nodes.len() + graph.edge_count()))?;
        }
        let states = nodes.iter().map(|&(_, state)| state).collect();
        Ok(Unfolding { graph, states })
    }
}

/// The moves that the strategy enables with no patience, from each state of each plan.
struct Unfolding {
    graph: Graph,
    /// For each node, its state on the board.
    states: Vec<StateId>,
}
