//! The second stage of the infinite problem, on the plant under its safety supervisor.
//!
//! It follows Thistle and Wonham (*Supervision of infinite behavior of discrete-event systems*,
//! 1994). The game gives the states from which the liveness specs can be kept. A solution exists if
//! the first state is among them, and the minimum neither leaves them nor has a limit that breaks a
//! spec. A strategy then closes the loop. The cost is that of the game, on the listed product of the
//! safety supervisor and the liveness specs.

use super::Problem;
use super::game::Game;
use super::listed_board::ListedBoard;
use super::losses::losses;
use super::obliging;
use super::solution::SetId;
use super::strict::{self, ClosedLoop};
use crate::automata::language::{self, Compare};
use crate::automata::rests;
use crate::automata::{
    Acceptance, Automaton, Budget, Event, Graph, Halt, Part, Product, Run, StateId, StateSet,
    cycles, product, state_set,
};
use std::slice::from_ref;

/// A solution of the infinite problem. Both automata take their marking and their acceptance from
/// the safety supervisor.
#[derive(Debug)]
pub struct Live {
    /// Generates the prefixes of the supremal ω-controllable sublanguage.
    pub supremal: Part,
    pub supervisor: Part,
    /// The states of `supervisor` that the prefixes of the minimum lead to, and no other strings.
    pub inside: StateSet,
    /// For each state of `supervisor`, the liveness spec that it works towards there, if it is one.
    pub pursued: Vec<Option<u32>>,
}

/// Why there is no solution.
#[derive(Debug)]
pub enum Unsolvable {
    /// The initial state is outside the controllability subset.
    Lost,
    /// This prefix of the minimum leaves the controllability subset with its last event.
    MinimumLeaves(Vec<Event>),
    /// Every prefix of this fair run belongs to the minimum, but the run breaks this liveness spec.
    MinimumLimit(Run, usize),
}

/// The safe plant with the liveness specs, without the states from which a spec can be forced to
/// block.
pub(super) struct Arena {
    pub product: Product,
    pub assumed: Acceptance,
    pub demanded: Acceptance,
}

impl Arena {
    pub fn new(safe: &Part, specs: &[Part], budget: &Budget) -> Result<Self, Halt> {
        let product = Product::supervise(from_ref(safe), specs, budget)?;
        let lost = losses(&product, None, budget)?.lost;
        let mut product = product.restricted(|state| !lost.contains(state as usize));
        let mut assumed = product.acceptance(0..1)?;
        // In the game, to rest is one more thing that the supervisor may choose.
        let is_forced = |event: Event| !event.is_controllable();
        if let Some(resting) = rests::with_rests(&product.graph, &mut assumed, is_forced) {
            product.graph = resting;
        }
        Ok(Self {
            assumed,
            demanded: product.acceptance(1..1 + specs.len())?,
            product,
        })
    }

    pub fn game<'a>(&'a self, budget: &'a Budget) -> Game<'a> {
        let graph = &self.product.graph;
        Game::new(graph, &self.assumed, &self.demanded, budget)
    }

    /// An automaton on `graph`, whose states stand for these of the arena. It is marked and accepts
    /// as the safe plant does.
    fn automaton(&self, graph: Graph, states: impl IntoIterator<Item = StateId>) -> Part {
        let tuples = &self.product.tuples;
        let safe_states = states.into_iter().map(|state| tuples.state(state, 0));
        Part::new(tuples.parts[0].derive(graph, safe_states.collect(), true))
    }
}

pub fn solve(
    problem: &Problem,
    safe: &Part,
    budget: &Budget,
) -> Result<Result<Live, Unsolvable>, Halt> {
    let arena = Arena::new(safe, &problem.liveness, budget)?;
    let winning = winning(
        &arena.product.graph,
        &arena.assumed,
        &arena.demanded,
        budget,
    )?;
    if !winning.contains(0) {
        return Ok(Err(Unsolvable::Lost));
    }
    let (graph, states) = arena
        .product
        .graph
        .restricted(0, |state| winning[state as usize]);
    let supremal = arena.automaton(rests::without_rests(&graph), states);

    let floor = floor(problem, safe, budget)?;
    if let Some(floor) = &floor
        && let Some(fault) = fault_of_minimum(problem, floor, &supremal, budget)?
    {
        return Ok(Err(fault));
    }

    if !arena.assumed.rabin.is_empty() {
        let game = obliging::Game::new(&arena.product.graph, &arena.assumed, &arena.demanded)?;
        let found = game.closed_loop(floor.as_deref(), budget)?;
        let supervisor = arena.automaton(found.graph, found.states);
        return Ok(Ok(Live {
            supremal,
            supervisor,
            inside: found.inside,
            pursued: Vec::new(),
        }));
    }

    let game = arena.game(budget);
    let board = ListedBoard {
        game: &game,
        winning: &winning,
    };
    let assumed = |closed: &ClosedLoop| {
        let origin = |node: StateId| {
            arena
                .product
                .tuples
                .state(closed.nodes[node as usize].state, 0)
        };
        safe.acceptance.pulled_back(closed.nodes.len(), origin)
    };
    let ClosedLoop {
        graph,
        nodes,
        goals,
    } = strict::closed_loop(&board, floor.as_deref(), problem.patience, assumed, budget)?;
    let owners = problem
        .liveness
        .iter()
        .zip(0..)
        .flat_map(|(spec, place)| spec.acceptance.buchi.iter().map(move |_| place));
    let owners: Vec<(SetId, u32)> = game.goals.iter().copied().zip(owners).collect();
    let owner = |goal: Option<SetId>| Some(owners.iter().find(|(set, _)| Some(*set) == goal)?.1);
    Ok(Ok(Live {
        supremal,
        supervisor: arena.automaton(graph, nodes.iter().map(|node| node.state)),
        inside: state_set(nodes.len(), |node| nodes[node as usize].floor.is_some()),
        pursued: goals.into_iter().map(owner).collect(),
    }))
}

/// The states from which a supervisor can keep the loop deadlock-free, and each fair run accepted.
pub(super) fn winning(
    graph: &Graph,
    assumed: &Acceptance,
    demanded: &Acceptance,
    budget: &Budget,
) -> Result<StateSet, Halt> {
    if assumed.rabin.is_empty() {
        return Game::new(graph, assumed, demanded, budget).winning();
    }
    obliging::Game::new(graph, assumed, demanded)?.winning(budget)
}

/// Generates the prefixes of the minimum, cut to fit the specs. `None` if there is no minimum.
pub(super) fn floor(problem: &Problem, safe: &Part, budget: &Budget) -> Result<Option<Part>, Halt> {
    if problem.minimum.is_empty() {
        return Ok(None);
    }
    let parts = [from_ref(safe), &problem.liveness, &problem.minimum].concat();
    Ok(Some(Part::new(prefixes(&parts, 1, budget)?)))
}

/// Why no supervisor can allow all of `floor`, if that is so.
pub(super) fn fault_of_minimum(
    problem: &Problem,
    floor: &Part,
    supremal: &Part,
    budget: &Budget,
) -> Result<Option<Unsolvable>, Halt> {
    let floor = from_ref(floor);
    if let Some(string) = language::difference(floor, from_ref(supremal), Compare::Subset, budget)?
    {
        return Ok(Some(Unsolvable::MinimumLeaves(string)));
    }
    for (index, spec) in problem.liveness.iter().enumerate() {
        if let Some(run) = language::violation(floor, from_ref(spec), budget)? {
            return Ok(Some(Unsolvable::MinimumLimit(run, index)));
        }
    }
    Ok(None)
}

/// Generates the prefixes of the runs that all of `parts` accept. It has the acceptance of the first
/// `assuming` ones.
pub fn prefixes(parts: &[Part], assuming: usize, budget: &Budget) -> Result<Automaton, Halt> {
    let all = Product::of(parts, budget)?;
    let live = cycles::live_states(&all.graph, &all.acceptance(0..parts.len())?);
    all.restricted(|state| live.contains(state as usize))
        .into_automaton(0..0, 0..assuming)
}

/// A run of the plant that the minimum accepts, or a prefix of one, which the safety supervisor or a
/// liveness spec rules out.
pub fn clipped_run(problem: &Problem, safe: &Part, budget: &Budget) -> Result<Option<Run>, Halt> {
    if problem.minimum.is_empty() {
        return Ok(None);
    }
    let both = product(&[&problem.plant[..], &problem.minimum].concat(), budget)?;
    let live = cycles::live_states(&both.graph, &both.acceptance);
    let wanted = [Part::new(both.restricted(|state| live[state as usize]))];

    match language::difference(&wanted, from_ref(safe), Compare::Subset, budget)? {
        Some(string) => Ok(Some(Run::finite(string))),
        None => language::violation(&wanted, &problem.liveness, budget),
    }
}
