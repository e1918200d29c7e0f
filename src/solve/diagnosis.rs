//! Why a problem has no supervisor, by whichever engine finds out first.

use super::engine::Solver;
use super::synthesize::bare_problem;
use crate::automata::{Budget, Halt};
use crate::model::Problem;
use crate::synthesis::explain::{self, Conflict, Failure};
use crate::{symbolic, synthesis};

impl Solver {
    /// `None` if the problem has a solution.
    pub fn failure(&self, problem: &synthesis::Problem) -> Result<Option<Failure>, Halt> {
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
