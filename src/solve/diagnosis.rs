//! Why a problem has no supervisor, by whichever engine finds out first.

use std::sync::Arc;

use super::engine::{FIRST_STATES, Solver, unless_too_large};
use super::stages::{bare_problem, safety_task};
use super::{live, minimum};
use crate::automata::{Budget, Halt, Run};
use crate::extended::Member;
use crate::model::Problem;
use crate::symbolic::live::Arena;
use crate::symbolic::{self, System};
use crate::synthesis::explain::{self, Conflict, Defeat, Failure, Remedies, Remedy};
use crate::synthesis::{self, with_data};

/// The limits on each problem that is solved only to explain another.
const CHECKED_STATES: usize = 50_000;
const CHECKED_WORK: usize = 20_000_000;
/// The failure of an infinite problem is looked for on a list of up to this many safe states.
const LISTED_STATES: usize = 1_000_000;

pub struct Diagnosis {
    pub conflict: Conflict,
    /// How the plant beats the best try at the specs of the conflict, if they are about liveness.
    pub defeat: Option<Defeat>,
    pub witness: Run,
    /// About the whole problem.
    pub remedies: Remedies,
}

impl Solver {
    /// `None` if the problem has a solution.
    pub fn failure(&self, problem: &synthesis::Problem<Member>) -> Result<Option<Failure>, Halt> {
        match problem.plain() {
            Some(plain) => self.plain_failure(&plain),
            None => self.either(
                problem.plant.len() + problem.safety.len(),
                |budget| explain::failure_with_data(problem, budget),
                |budget| failure_on_sets(problem, budget),
            ),
        }
    }

    /// Like `failure`, for a problem with one first state. Uncontrollable events alone are tried
    /// first, since they often show a failure in a few steps.
    pub fn failure_quickly(
        &self,
        problem: &synthesis::Problem<Member>,
    ) -> Result<Option<Failure>, Halt> {
        match explain::unpreventable(problem, &self.budget.capped(FIRST_STATES)) {
            Ok(Some(failure)) => Ok(Some(failure)),
            _ => self.failure(problem),
        }
    }

    pub fn plain_failure(&self, problem: &synthesis::Problem) -> Result<Option<Failure>, Halt> {
        let explicit = |budget: &Budget| explain::failure(problem, budget);
        let symbolic = |budget: &Budget| match symbolic::synthesis::failure(problem, budget)? {
            None if problem.infinite => live_failure(&problem.as_members(), explicit, budget),
            found => Ok(found),
        };
        self.either(
            problem.plant.len() + problem.safety.len(),
            explicit,
            symbolic,
        )
    }

    /// The fewest specs that cannot be met together, and the failure that they cause.
    pub fn diagnose(&self, problem: &Problem) -> Result<Option<Diagnosis>, Halt> {
        let problem = bare_problem(problem);
        let Some(failure) = self.failure(&problem)? else {
            return Ok(None);
        };
        let conflict = explain::conflict(&problem, failure, |smaller| self.failure(smaller))?;
        let mut small = self.clone();
        small.budget = self.budget.capped(CHECKED_STATES);
        small.budget.max_work = CHECKED_WORK;
        let defeat = unless_too_large(small.defeat(&problem, &conflict))?;
        let witness = defeat
            .as_ref()
            .map_or_else(|| conflict.failure.run(), |defeat| defeat.run.clone());
        let remedies = small.remedies(&problem, &conflict, &witness)?;
        Ok(Some(Diagnosis {
            conflict,
            defeat,
            witness,
            remedies,
        }))
    }

    fn defeat(
        &self,
        problem: &synthesis::Problem<Member>,
        conflict: &Conflict,
    ) -> Result<Option<Defeat>, Halt> {
        if problem.has_rabin_plant()
            || !matches!(
                conflict.failure,
                Failure::Starves { .. } | Failure::DeadEnd { .. }
            )
        {
            return Ok(None);
        }
        let plain = with_data::unfolded(&problem.with_specs(&conflict.specs), &self.budget)?;
        explain::defeat(&plain, &self.budget)
    }

    fn remedies(
        &self,
        problem: &synthesis::Problem<Member>,
        conflict: &Conflict,
        witness: &Run,
    ) -> Result<Remedies, Halt> {
        let search = |plain: &synthesis::Problem| {
            let is_solvable =
                |changed: &synthesis::Problem| Ok(self.plain_failure(changed)?.is_none());
            explain::remedies(
                plain,
                &conflict.specs,
                &conflict.failure,
                witness,
                is_solvable,
                &self.budget,
            )
        };
        if let Some(plain) = problem.plain() {
            return search(&plain);
        }
        // Unfolding leaves out the steps that overflow, so what it suggests is checked once more.
        let unfolded = with_data::unfolded(problem, &self.budget).and_then(|plain| search(&plain));
        let mut candidates = unless_too_large(unfolded)?.found;
        candidates.retain(|remedy| !matches!(remedy, Remedy::DropSpec(_)));
        candidates.extend(conflict.specs.iter().copied().map(Remedy::DropSpec));
        let mut remedies = Remedies::default();
        for remedy in candidates {
            let Some(changed) = remedy.applied_to_members(problem) else {
                continue;
            };
            if unless_too_large(self.failure(&changed).map(|failure| failure.is_none()))? {
                remedies.found.push(remedy);
            }
        }
        Ok(remedies)
    }
}

/// A problem with variables, whose uncontrollable strings alone are few enough to list.
fn failure_on_sets(
    problem: &synthesis::Problem<Member>,
    budget: &Budget,
) -> Result<Option<Failure>, Halt> {
    if symbolic::synthesis::supervisor(&safety_task(problem), budget)?.is_some() {
        if !problem.infinite {
            return Ok(None);
        }
        return live_failure(
            problem,
            |budget| explain::failure_with_data(problem, budget),
            budget,
        );
    }
    match explain::unpreventable(problem, budget)? {
        None => symbolic::synthesis::blocking_failure(&safety_task(problem), budget),
        found => Ok(found),
    }
}

/// The failure of an infinite problem that has a safety supervisor. The listed search gives the
/// shorter witnesses, and `why` has to keep those.
fn live_failure(
    problem: &synthesis::Problem<Member>,
    listed: impl Fn(&Budget) -> Result<Option<Failure>, Halt>,
    budget: &Budget,
) -> Result<Option<Failure>, Halt> {
    let Some(safe) = symbolic::synthesis::supervisor(&safety_task(problem), budget)? else {
        return Ok(None);
    };
    if problem.has_rabin_plant() {
        return listed(budget);
    }
    if safe.size.0 <= LISTED_STATES.min(budget.max_states).into() {
        match listed(budget) {
            Err(Halt::Unfit(_)) => {}
            found => return found,
        }
    }
    let safe = System {
        members: [&problem.plant[..], &problem.safety].concat(),
        guards: vec![Arc::new(safe.region)],
    };
    let task = live::task(problem, Vec::new());
    let Some(mut arena) = Arena::new(&task, &safe, budget)? else {
        let with_all = synthesis::Problem {
            safety: problem.specs(),
            liveness: Vec::new(),
            ..problem.clone()
        };
        return explain::unpreventable(&with_all, budget);
    };
    if !arena.is_won() {
        return arena.failure().map(Some);
    }
    match minimum::floor(problem, &safe, budget)? {
        Some(floor) => minimum::fault(problem, &floor, &arena.supremal()?.system, budget),
        None => Ok(None),
    }
}
