//! Why a problem has no supervisor, by whichever engine finds out first.

use super::engine::{FIRST_STATES, Solver};
use super::synthesize::bare_problem;
use crate::automata::{Budget, Halt};
use crate::extended::Member;
use crate::model::Problem;
use crate::synthesis::explain::{self, Conflict, Failure};
use crate::{symbolic, synthesis};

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
    pub fn diagnose(&self, problem: &Problem) -> Result<Option<Conflict>, Halt> {
        let problem = bare_problem(problem);
        let Some(failure) = self.failure(&problem)? else {
            return Ok(None);
        };
        explain::conflict(&problem, failure, |smaller| self.failure(smaller)).map(Some)
    }
}
