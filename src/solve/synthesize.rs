//! From a problem to its supervisor: the safety stage, and then the liveness stage.

use super::engine::{Engine, Limit, Solved, Solver, Stopwatch};
use super::questions::fits;
use crate::automata::{Acceptance, Automaton, Budget, Event, Halt, Part, Run};
use crate::diagnostics::Span;
use crate::model::{
    Component, Composition, Listed, Live, Owner, Problem, Restriction, Size, Supervisor,
};
use crate::symbolic::{self, synthesis::Solution};
use crate::synthesis::{self, liveness, safety};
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
}

impl ClosedLoop {
    fn listed(name: &str, span: Span, part: Part) -> Self {
        Self {
            happening: part.graph.events(),
            composition: Composition::single(Component::new(name, span, part)),
        }
    }
}

/// The safety supervisor, as the engine that found it gives it.
enum Found {
    Listed(Part),
    Symbolic(Solution),
}

/// The problem without its names, as the engines take it.
pub fn bare_problem(problem: &Problem) -> synthesis::Problem {
    let parts = |listed: &[Listed]| -> Vec<Part> {
        listed
            .iter()
            .map(|one| one.component.part.clone())
            .collect()
    };
    synthesis::Problem {
        plant: parts(&problem.plant),
        safety: parts(&problem.safety)
            .into_iter()
            .map(without_acceptance)
            .collect(),
        infinite: problem.is_infinite(),
        liveness: parts(problem.liveness_specs()),
        minimum: parts(problem.minimum()),
        patience: problem
            .liveness
            .as_ref()
            .map_or(0, |liveness| liveness.patience),
    }
}

/// A safety spec's `accept` lines play no part.
fn without_acceptance(part: Part) -> Part {
    if part.acceptance.is_trivial() {
        return part;
    }
    Part::new(Automaton {
        acceptance: Acceptance::default(),
        ..Automaton::clone(&part)
    })
}

/// One problem that is being solved.
struct Synthesis<'a> {
    solver: &'a Solver,
    name: &'a str,
    span: Span,
    problem: &'a Problem,
    bare: synthesis::Problem,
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
            return synthesis.liveness_stage(&safe.composition, stopwatch);
        }
        Ok(Some(Synthesized {
            supervisor: synthesis.supervisor(&safe.composition, None, safe.composition.clone()),
            happening: safe.happening,
            clipped: None,
        }))
    }
}

impl Synthesis<'_> {
    fn safety_stage(&self) -> Solved<Option<ClosedLoop>> {
        let explicit = |budget: &Budget| {
            let found = safety::supervisor(&self.bare, budget)?;
            Ok(found.map(|automaton| Found::Listed(Part::new(automaton))))
        };
        let symbolic = |budget: &Budget| {
            Ok(symbolic::synthesis::supervisor(&(&self.bare).into(), budget)?.map(Found::Symbolic))
        };
        let levels = self.bare.plant.len() + self.bare.safety.len();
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
        let parts = self.bare.plant.iter().chain(&self.bare.safety);
        let supervised = listed.zip(parts).map(|(one, part)| Component {
            owner: owner.clone(),
            role: None,
            part: part.clone(),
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
        if self.solver.engine == Engine::Auto && fits(&size, LOCALIZING_BYTES_PER_STATE, 2, &budget)
        {
            let part = self.solver.list(&composition)?;
            return Ok(ClosedLoop::listed(self.name, self.span, part));
        }
        Ok(ClosedLoop {
            composition,
            happening: solution.happening,
        })
    }

    fn liveness_stage(
        &self,
        safety: &Composition,
        stopwatch: &mut Stopwatch,
    ) -> Solved<Option<Synthesized>> {
        let safe = self.solver.list(safety).map_err(|mut limit| {
            if let Limit::Unlistable { for_liveness, .. } = &mut limit {
                *for_liveness = true;
            }
            limit
        })?;
        let budget = &self.solver.budget;
        let step = format!("synthesize {}: liveness", self.name);
        let Ok(solved) = stopwatch.time(&step, || liveness::solve(&self.bare, &safe, budget))?
        else {
            return Ok(None);
        };
        let clipped =
            match liveness::clipped_run(&self.bare, &safe, &budget.capped(CLIPPING_STATES)) {
                Err(Halt::Cancelled) => return Err(Halt::Cancelled.into()),
                searched => searched.unwrap_or_default(),
            };

        let closed_loop = ClosedLoop::listed(self.name, self.span, solved.supervisor.clone());
        let live = Live {
            liveness: self.member("liveness", solved.supervisor),
            supremal: self.member("supremal", solved.supremal),
            inside: solved.inside,
        };
        Ok(Some(Synthesized {
            supervisor: self.supervisor(safety, Some(live), closed_loop.composition),
            happening: closed_loop.happening,
            clipped,
        }))
    }

    fn member(&self, word: &str, part: Part) -> Arc<Composition> {
        let name = format!("{}.{word}", self.name);
        Arc::new(Composition::single(Component::new(&name, self.span, part)))
    }

    fn supervisor(
        &self,
        safety: &Composition,
        live: Option<Live>,
        closed_loop: Composition,
    ) -> Supervisor {
        let plant = Composition::of(Listed::components(&self.problem.plant)).reachable();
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
            live,
            closed_loop: Arc::new(closed_loop),
        }
    }
}
