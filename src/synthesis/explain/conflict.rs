//! The few specs that are to blame for a failure.
//!
//! Blocks of specs are left out for as long as the problem still fails, first halves and at last
//! single ones, as in Zeller and Hildebrandt's delta debugging. Finding k culprits among n specs
//! takes about k log n smaller problems.

use super::witness::Failure;
use crate::automata::Halt;
use crate::synthesis::Problem;

/// Specs that cannot be met together, but can without any one of them.
pub struct Conflict {
    pub specs: Vec<usize>,
    /// False if some smaller problem was too large to try.
    pub is_minimal: bool,
    /// About `problem.with_specs(&specs)`.
    pub failure: Failure,
}

/// Shrinks the specs of a problem that fails, by asking `failure_of` about smaller problems.
pub fn conflict<A: Clone>(
    problem: &Problem<A>,
    failure: Failure,
    failure_of: impl Fn(&Problem<A>) -> Result<Option<Failure>, Halt>,
) -> Result<Conflict, Halt> {
    let mut search = Search {
        problem,
        failure_of: &failure_of,
        best: Conflict {
            specs: (0..problem.specs().len()).collect(),
            is_minimal: true,
            failure,
        },
    };
    if let Failure::Breaks { spec, .. } | Failure::Empty { spec: Some(spec) } = search.best.failure
    {
        search.narrow_to(vec![spec])?;
    }

    let mut block = search.best.specs.len().div_ceil(2);
    while block > 1 {
        search.leave_out_blocks(block)?;
        block = block.div_ceil(2);
    }

    // The minimum is cut to fit the specs, so dropping one spec can make an earlier one needless.
    loop {
        let before = search.best.specs.len();
        search.best.is_minimal = true;
        search.leave_out_blocks(1)?;
        if search.best.specs.len() == before || problem.minimum.is_empty() {
            return Ok(search.best);
        }
    }
}

type Verdict = Result<Option<Failure>, Halt>;

struct Search<'a, A> {
    problem: &'a Problem<A>,
    failure_of: &'a dyn Fn(&Problem<A>) -> Verdict,
    best: Conflict,
}

impl<A: Clone> Search<'_, A> {
    /// Drops each block of this many specs without which the problem still fails.
    fn leave_out_blocks(&mut self, block: usize) -> Result<(), Halt> {
        let mut start = 0;
        while start < self.best.specs.len() {
            let mut rest = self.best.specs.clone();
            let end = rest.len().min(start + block);
            rest.drain(start..end);
            if !self.narrow_to(rest)? {
                start = end;
            }
        }
        Ok(())
    }

    /// Keeps only `specs`, if they are enough to fail, and says whether they are.
    fn narrow_to(&mut self, specs: Vec<usize>) -> Result<bool, Halt> {
        match (self.failure_of)(&self.problem.with_specs(&specs)) {
            Ok(Some(failure)) => {
                self.best.specs = specs;
                self.best.failure = failure;
                Ok(true)
            }
            // A spec that another one reads cannot be left out.
            Ok(None) | Err(Halt::Unfit(_)) => Ok(false),
            Err(Halt::Cancelled) => Err(Halt::Cancelled),
            Err(_) => {
                self.best.is_minimal = false;
                Ok(false)
            }
        }
    }
}
