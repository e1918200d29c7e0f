//! Why no supervisor exists: the specs that conflict, and a witness that can be replayed on the model.

use super::liveness::{self, Arena, Unsolvable};
use super::{Problem, safety};
use crate::automata::language::{self, Compare};
use crate::automata::{Acceptance, Budget, Edge, Event, Halt, Part, Product, Run, StateId, cycles};

/// Specs are named by their place in `Problem::specs`.
#[derive(Debug)]
pub enum Failure {
    /// The plant (`None`) or a spec has no initial state.
    Empty { spec: Option<usize> },
    /// The plant can do this string of uncontrollable events, and the spec refuses the last.
    Breaks { string: Vec<Event>, spec: usize },
    /// After this string of uncontrollable events no marked state can be reached under control.
    /// `risk` is a way on towards a marked state, up to the event that a supervisor would have to disable.
    Blocks {
        string: Vec<Event>,
        risk: Option<Vec<Event>>,
    },
    /// The plant can keep to this fair run, which the spec does not accept.
    Starves { run: Run, spec: usize },
    /// After this string there is no fair infinite run that stays within the specs.
    DeadEnd { string: Vec<Event> },
    /// This prefix of the minimum leads to where no supervisor can keep the specs.
    MinimumLeaves { string: Vec<Event> },
    /// Every prefix of this run belongs to the minimum, but the spec does not accept it.
    MinimumLimit { run: Run, spec: usize },
}

impl Failure {
    /// The witness, from the initial state.
    pub fn run(&self) -> Run {
        match self {
            Self::Empty { .. } => Run::default(),
            Self::Breaks { string, .. } | Self::Blocks { string, .. } => {
                Run::finite(string.clone())
            }
            Self::DeadEnd { string } | Self::MinimumLeaves { string } => {
                Run::finite(string.clone())
            }
            Self::Starves { run, .. } | Self::MinimumLimit { run, .. } => run.clone(),
        }
    }

    /// The failure that a string of uncontrollable events shows, if some spec refuses it.
    pub fn breaking(problem: &Problem, string: Vec<Event>) -> Option<Self> {
        let spec = problem
            .specs()
            .iter()
            .position(|spec| spec.after(&string).is_none())?;
        Some(Self::Breaks { string, spec })
    }

    pub fn of_empty(problem: &Problem) -> Option<Self> {
        let empty = |parts: &[Part]| parts.iter().position(|part| part.initial.is_none());
        let spec = empty(&problem.plant)
            .map(|_| None)
            .or(empty(&problem.specs()).map(Some))?;
        Some(Self::Empty { spec })
    }
}

/// Specs that cannot be met together, but can without any one of them, with the failure that they cause.
pub struct Conflict {
    pub specs: Vec<usize>,
    /// False if some smaller problem was too large to try.
    pub is_minimal: bool,
    /// About `problem.with_specs(&specs)`.
    pub failure: Failure,
}

/// Shrinks the specs of a problem that fails, by asking `failure_of` about smaller problems.
pub fn conflict(
    problem: &Problem,
    failure: Failure,
    failure_of: impl Fn(&Problem) -> Result<Option<Failure>, Halt>,
) -> Result<Conflict, Halt> {
    let mut best = Conflict {
        specs: (0..problem.specs().len()).collect(),
        is_minimal: true,
        failure,
    };
    let attempt =
        |best: &mut Conflict, specs: Vec<usize>| match failure_of(&problem.with_specs(&specs)) {
            Ok(found) => Ok(found
                .map(|failure| {
                    *best = Conflict {
                        specs,
                        is_minimal: true,
                        failure,
                    }
                })
                .is_some()),
            Err(Halt::Cancelled) => Err(Halt::Cancelled),
            Err(_) => {
                best.is_minimal = false;
                Ok(false)
            }
        };
    if let Failure::Breaks { spec, .. } | Failure::Empty { spec: Some(spec) } = best.failure {
        attempt(&mut best, vec![spec])?;
    }
    // Whole blocks first. The minimum is cut to fit the specs, so dropping one spec can make another one needless:
    // single specs are tried until none can go.
    let mut block = best.specs.len().div_ceil(2).max(1);
    loop {
        let (before, mut at) = (best.specs.len(), 0);
        while at < best.specs.len() {
            let mut rest = best.specs.clone();
            rest.drain(at..best.specs.len().min(at + block));
            if !attempt(&mut best, rest)? {
                at += block;
            }
        }
        if block == 1 && (best.specs.len() == before || problem.minimum.is_empty()) {
            return Ok(best);
        }
        block = block.div_ceil(2);
    }
}

fn uncontrollable(_: StateId, edge: Edge) -> bool {
    !edge.event.is_controllable()
}

/// Why the problem has no solution, or `None` if it has one.
pub fn failure(problem: &Problem, budget: &Budget) -> Result<Option<Failure>, Halt> {
    if let Some(empty) = Failure::of_empty(problem) {
        return Ok(Some(empty));
    }
    if let Some(string) = language::difference(
        &problem.plant,
        &problem.specs(),
        Compare::Unpreventable,
        budget,
    )? {
        return Ok(Failure::breaking(problem, string));
    }
    if !problem.infinite {
        return blocking(problem, budget);
    }
    let Some(safe) = safety::supervisor(problem, budget)?.map(Part::new) else {
        return Ok(None);
    };
    Ok(
        match liveness::solve(
            &Problem {
                patience: 0,
                ..problem.clone()
            },
            &safe,
            budget,
        )? {
            Ok(_) => None,
            Err(Unsolvable::Lost) => Some(starving(problem, &safe, budget)?),
            Err(Unsolvable::MinimumLeaves(string)) => Some(Failure::MinimumLeaves { string }),
            Err(Unsolvable::MinimumLimit(run, spec)) => Some(Failure::MinimumLimit {
                run,
                spec: problem.safety.len() + spec,
            }),
        },
    )
}

fn blocking(problem: &Problem, budget: &Budget) -> Result<Option<Failure>, Halt> {
    let product = Product::supervise(&problem.plant, &problem.safety, budget)?;
    let (graph, marked) = (
        &product.graph,
        product.marked(0..product.tuples.parts.len()),
    );
    let losses = safety::losses(&product, Some(&marked), budget)?;
    if !losses.lost.contains(0) {
        return Ok(None);
    }
    // A state that cannot reach a marked one at all is the plainest witness.
    let hopeful = graph.coreachable(&(&marked | &product.broken));
    let plain = graph.path(0, uncontrollable, |state| !hopeful.contains(state as usize));
    let found = plain.or_else(|| {
        graph.path(0, uncontrollable, |state| {
            losses.blocking.contains(state as usize)
        })
    });
    Ok(found.map(|(string, state)| {
        let is_risky = |state: StateId| !losses.blocking.contains(state as usize);
        let risk = graph.path(
            state,
            |_, edge| hopeful.contains(edge.target as usize),
            is_risky,
        );
        Failure::Blocks {
            string,
            risk: risk.map(|(way, _)| way),
        }
    }))
}

/// Assumes that the initial state is outside the controllability subset, though no spec can be forced to block.
fn starving(problem: &Problem, safe: &Part, budget: &Budget) -> Result<Failure, Halt> {
    let arena = Arena::new(safe, &problem.liveness, budget)?;
    let (graph, winning) = (&arena.product.graph, arena.game(budget).winning()?);
    let demands: Vec<Acceptance> = (1..=problem.liveness.len())
        .map(|part| arena.product.acceptance(part..part + 1))
        .collect::<Result<_, _>>()?;
    let fair = cycles::live_states(graph, &arena.assumed);
    let losing = |_: StateId, edge: Edge| !winning.contains(edge.target as usize);
    let dead_end = |allowed: &dyn Fn(StateId, Edge) -> bool| {
        graph
            .path(0, allowed, |state| !fair.contains(state as usize))
            .map(|(string, _)| Failure::DeadEnd { string })
    };
    let starve = |allowed: &dyn Fn(StateId, Edge) -> bool| {
        demands.iter().enumerate().find_map(|(index, demand)| {
            let run = cycles::find_run(graph, 0, allowed, &arena.assumed, demand)?;
            Some(Failure::Starves {
                run,
                spec: problem.safety.len() + index,
            })
        })
    };
    // What needs no help from the supervisor is the most convincing; next, what it would choose to do.
    let promising = cycles::live_states(graph, &arena.assumed.clone().and(arena.demanded.clone())?);
    let sensible = |state: StateId, edge: Edge| {
        let is_hopeless = |state: StateId| !promising.contains(state as usize);
        losing(state, edge)
            && (uncontrollable(state, edge) || is_hopeless(state) || !is_hopeless(edge.target))
    };
    let ways: [&dyn Fn(StateId, Edge) -> bool; 3] = [&uncontrollable, &sensible, &losing];
    let found = ways
        .into_iter()
        .find_map(|allowed| starve(allowed).or_else(|| dead_end(allowed)));
    Ok(found.unwrap_or(Failure::DeadEnd { string: Vec::new() }))
}
