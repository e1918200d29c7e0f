//! The second stage of the infinite problem, on the plant under its safety supervisor.

use super::game::Game;
use super::strategy::{Effect, Strategy};
use super::{Problem, safety};
use crate::automata::language::{self, Compare};
use crate::automata::{
    Acceptance, Automaton, Budget, Event, Graph, Halt, Numbering, Part, Product, Run, StateId,
    StateSet, cycles, product, state_set,
};

/// A solution of the infinite problem. Both automata take marking and acceptance from the safety supervisor.
#[derive(Debug)]
pub struct Live {
    /// Generates the prefixes of the supremal ω-controllable sublanguage.
    pub supremal: Part,
    pub supervisor: Part,
    /// The states of `supervisor` that the prefixes of the minimum lead to, and no other strings.
    pub inside: StateSet,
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

/// The safe plant with the liveness specs, without the states from which a spec can be forced to block.
pub(super) struct Arena {
    pub product: Product,
    pub assumed: Acceptance,
    pub demanded: Acceptance,
}

impl Arena {
    pub fn new(safe: &Part, specs: &[Part], budget: &Budget) -> Result<Self, Halt> {
        let product = Product::supervise(std::slice::from_ref(safe), specs, budget)?;
        let lost = safety::losses(&product, None, budget)?.lost;
        let product = product.restricted(|state| !lost.contains(state as usize));
        Ok(Self {
            assumed: product.acceptance(0..1)?,
            demanded: product.acceptance(1..1 + specs.len())?,
            product,
        })
    }

    pub fn game<'a>(&'a self, budget: &'a Budget) -> Game<'a> {
        Game::new(
            &self.product.graph,
            &self.assumed.buchi,
            &self.demanded,
            budget,
        )
    }
}

/// Generates the prefixes of the runs that all of `parts` accept; it has the acceptance of the first `assuming` ones.
pub fn prefixes(parts: &[Part], assuming: usize, budget: &Budget) -> Result<Automaton, Halt> {
    let all = Product::of(parts, budget)?;
    let live = cycles::live_states(&all.graph, &all.acceptance(0..parts.len())?);
    all.restricted(|state| live.contains(state as usize))
        .into_automaton(0..0, 0..assuming)
}

pub fn solve(
    problem: &Problem,
    safe: &Part,
    budget: &Budget,
) -> Result<Result<Live, Unsolvable>, Halt> {
    let arena = Arena::new(safe, &problem.liveness, budget)?;
    let game = arena.game(budget);
    let winning = game.winning()?;
    if !winning.contains(0) {
        return Ok(Err(Unsolvable::Lost));
    }
    let safe_state = |state: StateId| arena.product.tuples.state(state, 0);
    let (graph, origin) = arena
        .product
        .graph
        .restricted(0, |state| winning.contains(state as usize));
    let supremal =
        Part::new(safe.derive(graph, origin.into_iter().map(safe_state).collect(), true));

    let mut floor = None;
    if !problem.minimum.is_empty() {
        let parts = [
            std::slice::from_ref(safe),
            &problem.liveness,
            &problem.minimum,
        ]
        .concat();
        let demanded = [Part::new(prefixes(&parts, 1, budget)?)];
        if let Some(string) = language::difference(
            &demanded,
            std::slice::from_ref(&supremal),
            Compare::Subset,
            budget,
        )? {
            return Ok(Err(Unsolvable::MinimumLeaves(string)));
        }
        for (index, spec) in problem.liveness.iter().enumerate() {
            if let Some(run) = language::violation(&demanded, std::slice::from_ref(spec), budget)? {
                return Ok(Err(Unsolvable::MinimumLimit(run, index)));
            }
        }
        [floor] = demanded.map(Some);
    }

    let strategy = Strategy::compact(&game, &winning, budget)?;
    let (graph, nodes) = close_loop(
        game.graph,
        &strategy,
        floor.as_deref(),
        problem.patience,
        budget,
    )?;
    let inside = state_set(nodes.len(), |node| nodes[node as usize].floor.is_some());
    let supervisor = Part::new(safe.derive(
        graph,
        nodes.iter().map(|node| safe_state(node.state)).collect(),
        true,
    ));
    Ok(Ok(Live {
        supremal,
        supervisor,
        inside,
    }))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    state: StateId,
    memory: u32,
    /// The state of the minimum, while the string is one of its prefixes.
    floor: Option<StateId>,
    /// Patience spent since the last goal, and for good.
    detours: u32,
    retreats: u32,
}

/// Inside the minimum, everything that does not lose; outside it, the strategy with its patience.
fn close_loop(
    arena: &Graph,
    strategy: &Strategy,
    floor: Option<&Automaton>,
    patience: u32,
    budget: &Budget,
) -> Result<(Graph, Vec<Node>), Halt> {
    let (mut graph, mut nodes) = (Graph::default(), Numbering::default());
    if let Some(memory) = strategy.start(0) {
        nodes.number(Node {
            state: 0,
            memory,
            floor: floor.and_then(|floor| floor.initial),
            detours: 0,
            retreats: 0,
        });
    }
    while let Some(&node) = nodes.get(graph.len()) {
        for position in arena.positions(node.state) {
            let edge = arena.edge(position);
            let Some((memory, effect)) = strategy.follow(node.memory, node.state, position) else {
                continue;
            };
            let floor = floor
                .zip(node.floor)
                .and_then(|(floor, state)| floor.graph.step(state, edge.event));
            let mut next = Node {
                state: edge.target,
                memory,
                floor,
                ..node
            };
            let is_counted = edge.event.is_controllable() && node.floor.is_none();
            match effect {
                Effect::Goal => next.detours = 0,
                Effect::Detour if is_counted => next.detours += 1,
                Effect::Retreat if is_counted => next.retreats += 1,
                _ => {}
            }
            if next.detours + next.retreats <= patience {
                graph.push(edge.event, nodes.number(next));
            }
        }
        graph.end_state();
        budget.admit(nodes.len(), 2 * size_of::<Node>(), graph.edge_count())?;
    }
    Ok((graph, nodes.into_vec()))
}

/// A run of the plant that the minimum accepts, or a prefix of one, which the safety supervisor or a liveness spec
/// rules out.
pub fn clipped_run(problem: &Problem, safe: &Part, budget: &Budget) -> Result<Option<Run>, Halt> {
    if problem.minimum.is_empty() {
        return Ok(None);
    }
    let wanted = product(&[&problem.plant[..], &problem.minimum].concat(), budget)?;
    let live = cycles::live_states(&wanted.graph, &wanted.acceptance);
    let wanted = [Part::new(
        wanted.restricted(|state| live.contains(state as usize)),
    )];
    match language::difference(&wanted, std::slice::from_ref(safe), Compare::Subset, budget)? {
        Some(string) => Ok(Some(Run::finite(string))),
        None => language::violation(&wanted, &problem.liveness, budget),
    }
}
