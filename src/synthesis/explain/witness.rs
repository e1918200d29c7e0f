//! Whether a problem fails, with a string or a run that can be replayed on the model.
//!
//! The stages of synthesis are tried in turn, and the first that fails is searched breadth first,
//! so this costs about as much as synthesis. `why` prints these witnesses, and its text is part of
//! a program's output: the order of the searches must not change.

use super::graphs::uncontrollable;
use crate::automata::language::{self, Compare};
use crate::automata::{Budget, Edge, Event, Halt, Part, Product, Run, StateId, StateSet, cycles};
use crate::synthesis::liveness::{self, Arena, Unsolvable};
use crate::synthesis::{Problem, safety};

/// Specs are named by their place in `Problem::specs`.
#[derive(Debug)]
pub enum Failure {
    /// The plant (`None`) or a spec has no initial state.
    Empty { spec: Option<usize> },
    /// The plant can do this string of uncontrollable events, and the spec refuses the last.
    Breaks { string: Vec<Event>, spec: usize },
    /// The plant can do this string of uncontrollable events, and the last takes one of its
    /// variables out of range.
    Overflows { string: Vec<Event> },
    /// After this string of uncontrollable events no marked state can be reached under control.
    /// `risk` is a way on towards one, up to the event that a supervisor would have to disable.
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
            Self::Overflows { string }
            | Self::DeadEnd { string }
            | Self::MinimumLeaves { string } => Run::finite(string.clone()),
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

    /// The failure of a problem in which some automaton has no initial state.
    pub fn of_empty(problem: &Problem) -> Option<Self> {
        let is_empty = |part: &Part| part.initial.is_none();
        if problem.plant.iter().any(is_empty) {
            return Some(Self::Empty { spec: None });
        }
        let spec = problem.specs().iter().position(is_empty)?;
        Some(Self::Empty { spec: Some(spec) })
    }
}

/// Why the problem has no solution, or `None` if it has one.
pub fn failure(problem: &Problem, budget: &Budget) -> Result<Option<Failure>, Halt> {
    if let Some(empty) = Failure::of_empty(problem) {
        return Ok(Some(empty));
    }

    let specs = problem.specs();
    let breach = language::difference(&problem.plant, &specs, Compare::Unpreventable, budget)?;
    if let Some(string) = breach {
        return Ok(Failure::breaking(problem, string));
    }

    if problem.infinite {
        liveness_failure(problem, budget)
    } else {
        blocking(problem, budget)
    }
}

/// The failure of a finite problem in which uncontrollable events alone break no spec.
fn blocking(problem: &Problem, budget: &Budget) -> Result<Option<Failure>, Halt> {
    let product = Product::supervise(&problem.plant, &problem.safety, budget)?;
    let marked = product.marked(0..product.tuples.parts.len());
    blocked(&product, &marked, budget)
}

/// Like `blocking`, on the listed product of plant and specs.
pub(super) fn blocked(
    product: &Product,
    marked: &StateSet,
    budget: &Budget,
) -> Result<Option<Failure>, Halt> {
    let graph = &product.graph;
    let losses = safety::losses(product, Some(marked), budget)?;
    if !losses.lost.contains(0) {
        return Ok(None);
    }

    let hopeful = graph.coreachable(&(marked | &product.broken));
    let is_hopeful = |state: StateId| hopeful.contains(state as usize);
    let is_blocking = |state: StateId| losses.blocking.contains(state as usize);

    // A state that cannot reach a marked one at all is the plainest witness.
    let plainest = graph.path(0, uncontrollable, |state| !is_hopeful(state));
    let found = plainest.or_else(|| graph.path(0, uncontrollable, is_blocking));
    let Some((string, stuck)) = found else {
        return Ok(None);
    };

    let keeps_hope = |_, edge: Edge| is_hopeful(edge.target);
    let way_on = graph.path(stuck, keeps_hope, |state| !is_blocking(state));
    let risk = way_on.map(|(way, _)| way);
    Ok(Some(Failure::Blocks { string, risk }))
}

/// The failure of an infinite problem in which uncontrollable events alone break no spec.
fn liveness_failure(problem: &Problem, budget: &Budget) -> Result<Option<Failure>, Halt> {
    let Some(safe) = safety::supervisor(problem, budget)?.map(Part::new) else {
        return Ok(None);
    };

    // Patience makes the supervisor larger, and no problem solvable.
    let impatient = Problem {
        patience: 0,
        ..problem.clone()
    };
    let Err(unsolvable) = liveness::solve(&impatient, &safe, budget)? else {
        return Ok(None);
    };

    Ok(Some(match unsolvable {
        Unsolvable::Lost => starving(problem, &safe, budget)?,
        Unsolvable::MinimumLeaves(string) => Failure::MinimumLeaves { string },
        Unsolvable::MinimumLimit(run, spec) => Failure::MinimumLimit {
            run,
            spec: problem.safety.len() + spec,
        },
    }))
}

/// Assumes that the initial state is outside the controllability subset.
fn starving(problem: &Problem, safe: &Part, budget: &Budget) -> Result<Failure, Halt> {
    let arena = Arena::new(safe, &problem.liveness, budget)?;
    let graph = &arena.product.graph;
    let winning = liveness::winning(graph, &arena.assumed, &arena.demanded, budget)?;
    let fair = cycles::live_states(graph, &arena.assumed);
    let everything = arena.assumed.clone().and(arena.demanded.clone())?;
    let promising = cycles::live_states(graph, &everything);

    let is_hopeless = |state: StateId| !promising.contains(state as usize);
    let losing = |_: StateId, edge: Edge| !winning.contains(edge.target as usize);
    let sensible = |state: StateId, edge: Edge| {
        let gives_up = !is_hopeless(state) && is_hopeless(edge.target);
        losing(state, edge) && (uncontrollable(state, edge) || !gives_up)
    };

    // What needs no help from the supervisor convinces most; next, what it would choose to do.
    let ways: [&dyn Fn(StateId, Edge) -> bool; 3] = [&uncontrollable, &sensible, &losing];
    for allowed in ways {
        for index in 0..problem.liveness.len() {
            let demand = arena.product.acceptance(index + 1..index + 2)?;
            if let Some(run) = cycles::find_run(graph, 0, allowed, &arena.assumed, &demand) {
                let spec = problem.safety.len() + index;
                return Ok(Failure::Starves { run, spec });
            }
        }
        if let Some((string, _)) = graph.path(0, allowed, |state| !fair.contains(state as usize)) {
            return Ok(Failure::DeadEnd { string });
        }
    }
    Ok(Failure::DeadEnd { string: Vec::new() })
}
