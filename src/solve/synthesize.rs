//! From a problem to its supervisor: the safety stage, and then the liveness stage.

use super::engine::{Engine, Limit, Solved, Solver, Stopwatch};
use super::questions::fits;
use crate::automata::{Budget, Event, Halt, Part, Run};
use crate::diagnostics::Span;
use crate::extended::Member;
use crate::model::{
    Component, Composition, FirstStates, Listed, Live, Owner, Problem, Restriction, Size,
    Supervisor, members,
};
use crate::symbolic::{self, Guard, synthesis::Solution};
use crate::synthesis::{self, liveness, safety, with_data};
use num_bigint::BigUint;
use std::sync::Arc;

/// `auto` lists a supervisor up to this size, since that gives automata for all controllers.
const LISTED_STATES: usize = 1_000_000;
/// What localization keeps beside each listed state.
const LOCALIZING_BYTES_PER_STATE: usize = 64;
/// Looking for a clipped run of the minimum is given up beyond this many states.
const CLIPPING_STATES: usize = 2_000_000;

/// A supervisor, and what its author may not expect of it.
pub struct Synthesized {
    pub supervisor: Supervisor,
    /// The events that happen somewhere in the closed loop, sorted.
    pub happening: Vec<Event>,
    /// A run of the minimum that the specs rule out.
    pub clipped: Option<Run>,
}

/// The plant under one stage's supervisor.
struct ClosedLoop {
    composition: Composition,
    happening: Vec<Event>,
    first_states: Option<FirstStates>,
}

impl ClosedLoop {
    fn listed(name: &str, span: Span, part: Part) -> Self {
        Self {
            happening: part.graph.events(),
            first_states: None,
            composition: Composition::single(Component::new(name, span, part)),
        }
    }
}

/// The safety supervisor, as the engine that found it gives it.
enum Found {
    Listed(Part),
    Symbolic(Solution),
}

/// The problem without its names, as the engines take it. A safety spec's `accept` lines play no
/// part.
pub fn bare_problem(problem: &Problem) -> synthesis::Problem<Member> {
    let members = |listed: &[Listed]| members(&Listed::components(listed));
    let safety = members(&problem.safety);
    synthesis::Problem {
        plant: members(&problem.plant),
        safety: safety.iter().map(Member::without_acceptance).collect(),
        infinite: problem.is_infinite(),
        liveness: members(problem.liveness_specs()),
        minimum: members(problem.minimum()),
        patience: problem
            .liveness
            .as_ref()
            .map_or(0, |liveness| liveness.patience),
    }
}

/// A supervisor in which a string may lead to several states is no automaton, and is given as a
/// region.
fn listed_with_data(
    problem: &synthesis::Problem<Member>,
    budget: &Budget,
) -> Result<Option<Found>, Halt> {
    let Some(safe) = with_data::supervisor(problem, budget)? else {
        return Ok(None);
    };
    if safe.first_states == 1 && safe.listing.require_determinism().is_ok() {
        return Ok(Some(Found::Listed(Part::new(safe.into_automaton()?))));
    }
    let product = &safe.listing.product;
    Ok(Some(Found::Symbolic(Solution {
        region: Guard::region_of(&product.tuples, product.len()),
        size: (product.len().into(), product.graph.edge_count().into()),
        happening: product.graph.events(),
        first_states: (safe.first_states.into(), safe.listing.starts.into()),
    })))
}

/// One problem that is being solved.
struct Synthesis<'a> {
    solver: &'a Solver,
    name: &'a str,
    span: Span,
    problem: &'a Problem,
    bare: synthesis::Problem<Member>,
}

impl Solver {
    /// `None` if the problem has no solution; `diagnose` then says why.
    pub fn synthesize(
        &self,
        name: &str,
        span: Span,
        problem: &Problem,
        stopwatch: &mut Stopwatch,
    ) -> Solved<Option<Synthesized>> {
        let bare = bare_problem(problem);
        let synthesis = Synthesis {
            solver: self,
            name,
            span,
            problem,
            bare,
        };

        let step = format!("synthesize {name}: safety");
        let Some(safe) = stopwatch.time(&step, || synthesis.safety_stage())? else {
            return Ok(None);
        };
        if problem.is_infinite() {
            return synthesis.liveness_stage(&safe, stopwatch);
        }
        Ok(Some(Synthesized {
            supervisor: synthesis.supervisor(&safe, None, safe.composition.clone()),
            happening: safe.happening,
            clipped: None,
        }))
    }
}

impl Synthesis<'_> {
    fn safety_stage(&self) -> Solved<Option<ClosedLoop>> {
        let first_stage = synthesis::Problem {
            liveness: Vec::new(),
            minimum: Vec::new(),
            ..self.bare.clone()
        };
        let explicit = |budget: &Budget| match first_stage.plain() {
            Some(plain) => {
                let found = safety::supervisor(&plain, budget)?;
                Ok(found.map(|automaton| Found::Listed(Part::new(automaton))))
            }
            None => listed_with_data(&first_stage, budget),
        };
        let task = symbolic::synthesis::Task {
            plant: first_stage.plant.clone(),
            safety: first_stage.safety.clone(),
            is_nonblocking: !first_stage.infinite,
        };
        let symbolic = |budget: &Budget| {
            Ok(symbolic::synthesis::supervisor(&task, budget)?.map(Found::Symbolic))
        };
        let levels = task.plant.len() + task.safety.len();
        match self.solver.either(levels, explicit, symbolic)? {
            None => Ok(None),
            Some(Found::Listed(part)) => Ok(Some(ClosedLoop::listed(self.name, self.span, part))),
            Some(Found::Symbolic(solution)) => self.within_region(solution).map(Some),
        }
    }

    /// Plant and safety specs, kept to the region that the diagrams have found.
    fn within_region(&self, solution: Solution) -> Solved<ClosedLoop> {
        let owner = Owner::new(self.name);
        let listed = self.problem.plant.iter().chain(&self.problem.safety);
        let members = self.bare.plant.iter().chain(&self.bare.safety);
        let supervised = listed.zip(members).map(|(one, member)| Component {
            owner: owner.clone(),
            role: None,
            member: member.clone(),
            ..one.component.clone()
        });
        let supervised = supervised.collect();
        let region = Restriction {
            owner,
            guard: Arc::new(solution.region),
        };
        let composition = Composition::new(supervised, vec![region]).called(self.name);

        let (states, transitions) = solution.size;
        let size = composition.remember_size(Size {
            states,
            transitions,
        });
        let budget = self.solver.budget.capped(LISTED_STATES);
        if self.solver.engine == Engine::Auto
            && !composition.has_data()
            && fits(&size, LOCALIZING_BYTES_PER_STATE, 2, &budget)
        {
            let part = self.solver.list(&composition)?;
            return Ok(ClosedLoop::listed(self.name, self.span, part));
        }
        let (all, kept) = solution.first_states;
        Ok(ClosedLoop {
            first_states: (all > BigUint::from(1u8)).then_some(FirstStates { all, kept }),
            composition,
            happening: solution.happening,
        })
    }

    fn liveness_stage(
        &self,
        safety: &ClosedLoop,
        stopwatch: &mut Stopwatch,
    ) -> Solved<Option<Synthesized>> {
        let safe = self.solver.list(&safety.composition).map_err(|mut limit| {
            if let Limit::Unlistable { for_liveness, .. } = &mut limit {
                *for_liveness = true;
            }
            limit
        })?;
        let budget = &self.solver.budget;
        let plain = match self.bare.plain() {
            Some(plain) => plain,
            None => with_data::over_safe(&self.bare, &safe, budget)?,
        };
        let step = format!("synthesize {}: liveness", self.name);
        let Ok(solved) = stopwatch.time(&step, || liveness::solve(&plain, &safe, budget))? else {
            return Ok(None);
        };
        let clipped = match self.clipped_run(&safe, &budget.capped(CLIPPING_STATES)) {
            Err(Halt::Cancelled) => return Err(Halt::Cancelled.into()),
            searched => searched.unwrap_or_default(),
        };

        let closed_loop = ClosedLoop::listed(self.name, self.span, solved.supervisor.clone());
        let live = Live {
            liveness: self.member("liveness", solved.supervisor),
            supremal: self.member("supremal", solved.supremal),
            inside: solved.inside,
            pursued: solved.pursued,
        };
        Ok(Some(Synthesized {
            supervisor: self.supervisor(safety, Some(live), closed_loop.composition),
            happening: closed_loop.happening,
            clipped,
        }))
    }

    fn clipped_run(&self, safe: &Part, budget: &Budget) -> Result<Option<Run>, Halt> {
        if self.bare.minimum.is_empty() {
            return Ok(None);
        }
        liveness::clipped_run(&with_data::unfolded(&self.bare, budget)?, safe, budget)
    }

    fn member(&self, word: &str, part: Part) -> Arc<Composition> {
        let name = format!("{}.{word}", self.name);
        Arc::new(Composition::single(Component::new(&name, self.span, part)))
    }

    fn supervisor(
        &self,
        safe: &ClosedLoop,
        live: Option<Live>,
        closed_loop: Composition,
    ) -> Supervisor {
        let plant = Composition::of(Listed::components(&self.problem.plant)).reachable();
        let safety = &safe.composition;
        let safety = match safety.at_hand() {
            Some(part) if safety.restrictions().is_empty() => self.member("safety", part.clone()),
            _ => Arc::new(safety.clone().called(&format!("{}.safety", self.name))),
        };
        Supervisor {
            name: self.name.into(),
            span: self.span,
            problem: self.problem.clone(),
            plant: Arc::new(plant.called(&format!("{}.plant", self.name))),
            safety,
            first_states: safe.first_states.clone(),
            live,
            closed_loop: Arc::new(closed_loop),
        }
    }
}
