//! Why a problem has no supervisor, by whichever engine finds out first.

use super::engine::{FIRST_STATES, Solver};
use super::synthesize::bare_problem;
use crate::automata::Run;
use crate::automata::{Budget, Halt};
use crate::extended::Member;
use crate::model::Problem;
use crate::synthesis::explain::{self, Conflict, Failure};
use crate::synthesis::explain::{Defeat, Remedies, Remedy};
use crate::synthesis::with_data;
use crate::{symbolic, synthesis};

/// The limits on each problem that is solved only to explain another.
const CHECKED_STATES: usize = 50_000;
const CHECKED_WORK: usize = 20_000_000;

pub struct Diagnosis {
    pub conflict: Conflict,
    /// How the plant beats the best try at the specs of the conflict, if they are about liveness.
    pub defeat: Option<Defeat>,
    pub witness: Run,
    /// About the whole problem.
    pub remedies: Remedies,
}

fn unless_too_large<T: Default>(result: Result<T, Halt>) -> Result<T, Halt> {
    match result {
        Err(Halt::Cancelled) => Err(Halt::Cancelled),
        result => Ok(result.unwrap_or_default()),
    }
}

impl Solver {
    /// `None` if the problem has a solution.
    pub fn failure(&self, problem: &synthesis::Problem<Member>) -> Result<Option<Failure>, Halt> {
        match problem.plain() {
            Some(plain) => self.plain_failure(&plain),
            // EXPLICIT ONLY
            None => explain::failure_with_data(problem, &self.budget),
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
            None if problem.infinite => explicit(budget),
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
        if !matches!(
            conflict.failure,
            Failure::Starves { .. } | Failure::DeadEnd { .. }
        ) {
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
