//! From a problem to its supervisor: the safety stage, and then the liveness stage.

use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use num_bigint::BigUint;

use super::engine::{Engine, Solved, Solver, Stopwatch};
use super::live::LiveStage;
use super::questions::fits;
use super::stages::{ClosedLoop, bare_problem, in_region, safety_task};
use crate::automata::{Budget, Event, Halt, Part, Run};
use crate::diagnostics::Span;
use crate::extended::Member;
use crate::model::{Component, Composition, FirstStates, Listed, Live, Problem, Size, Supervisor};
use crate::symbolic::synthesis::Solution;
use crate::symbolic::{self, Guard};
use crate::synthesis::{self, safety, with_data};

/// `auto` lists a supervisor up to this size, since that gives automata for all controllers.
const LISTED_STATES: usize = 1_000_000;
/// What localization keeps beside each listed state.
const LOCALIZING_BYTES_PER_STATE: usize = 64;

/// A supervisor, and what its author may not expect of it.
pub struct Synthesized {
    pub supervisor: Supervisor,
    /// The events that happen somewhere in the closed loop, sorted.
    pub happening: Vec<Event>,
    /// A run of the minimum that the specs rule out.
    pub clipped: Option<Run>,
    /// The events that some live supervisor lets happen, and this one never does.
    pub forgone: Vec<Event>,
}

/// The safety supervisor, as the engine that found it gives it.
enum Found {
    Listed(Part),
    Symbolic(Solution),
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
    hidden: Hidden,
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
        let hidden = Hidden::new(
            &bare.plant,
            &bare.safety,
            &problem.unobservable,
            &self.budget,
        )?;
        let synthesis = Synthesis {
            solver: self,
            name,
            span,
            problem,
            bare,
            hidden,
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
            forgone: Vec::new(),
        }))
    }
}

impl Synthesis<'_> {
    fn safety_stage(&self) -> Solved<Option<ClosedLoop>> {
        if !self.hidden.events.is_empty() {
            return self.safety_by_beliefs();
        }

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
        let task = safety_task(&first_stage);
        let symbolic = |budget: &Budget| {
            Ok(symbolic::synthesis::supervisor(&task, budget)?.map(Found::Symbolic))
        };
        let levels = task.plant.len() + task.safety.len();
        // Listing is so much slower with conditions that it gets no second turn.
        let is_plain = first_stage.plain().is_some();
        // The liveness stage will want the list anyway.
        let found = if is_plain && first_stage.infinite {
            self.solver.either(levels, explicit, symbolic)
        } else {
            self.solver.quickest(levels, is_plain, explicit, symbolic)
        };
        match found? {
            None => Ok(None),
            Some(Found::Listed(part)) => Ok(Some(ClosedLoop::listed(self.name, self.span, part))),
            Some(Found::Symbolic(solution)) => self.within_region(solution).map(Some),
        }
    }

    /// Controllers are made from the beliefs, so this is on diagrams whatever the engine.
    fn safety_by_beliefs(&self) -> Solved<Option<ClosedLoop>> {
        let mut task = safety_task(&self.bare);
        task.plant.extend(self.hidden.observers());
        task.hidden = self.hidden.clone();
        let solution = symbolic::synthesis::supervisor(&task, &self.solver.budget)?;
        solution
            .map(|solution| self.within_region(solution))
            .transpose()
    }

    /// Plant and safety specs, kept to the region that the diagrams have found.
    fn within_region(&self, solution: Solution) -> Solved<ClosedLoop> {
        let composition = in_region(self.name, self.problem, &self.hidden, solution.region);

        let (states, transitions) = solution.size;
        let size = composition.remember_size(Size {
            states,
            transitions,
        });
        let budget = self.solver.budget.capped(LISTED_STATES);
        if self.solver.engine == Engine::Auto
            && !composition.has_data()
            && (self.problem.is_infinite() || !self.solver.only_counts)
            && self.hidden.events.is_empty()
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
        safe: &ClosedLoop,
        stopwatch: &mut Stopwatch,
    ) -> Solved<Option<Synthesized>> {
        let Self {
            solver,
            name,
            span,
            problem,
            ..
        } = *self;
        let stage = LiveStage {
            solver,
            name,
            span,
            problem,
            bare: &self.bare,
            safe,
        };
        let Some(found) = stopwatch.time(&format!("synthesize {name}: liveness"), || {
            if problem.unobservable.is_empty() {
                stage.solve()
            } else {
                stage.solve_unseen(&self.hidden)
            }
        })?
        else {
            return Ok(None);
        };
        let clipped = stage.clipped_run(&found)?;
        let ClosedLoop {
            composition,
            happening,
            first_states,
        } = found.closed_loop;
        let mut forgone = found.possible;
        forgone.retain(|event| happening.binary_search(event).is_err());
        let supervisor = Supervisor {
            first_states,
            ..self.supervisor(safe, Some(found.live), composition)
        };
        Ok(Some(Synthesized {
            supervisor,
            happening,
            clipped,
            forgone,
        }))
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
            hidden: self.hidden.clone(),
        }
    }
}
