//! What a problem lacks because some events are unobservable.

use super::engine::{Limit, Solved, Solver, Stopwatch};
use super::look_alike::LookAlike;
use crate::automata::{Event, Halt};
use crate::model::{Problem, Supervisor};

/// So many hidden events are tried as sensors, within these limits.
const MOST_TRIES: usize = 16;
const TRIED_STATES: usize = 200_000;
const TRIED_WORK: usize = 100_000_000;

/// Something that a supervisor with every sensor could do.
pub struct Blindness {
    /// It allows one of these strings, and has to prevent the other.
    pub strings: Option<LookAlike>,
    /// The hidden events, any one of which would be enough to see.
    pub sensors: Vec<Event>,
}

impl Solver {
    /// Why `problem` has no supervisor that allows `string`. `None` if it has none with every sensor either.
    pub fn blindness(&self, problem: &Problem, string: &[Event]) -> Solved<Option<Blindness>> {
        let allows = |supervisor: &Supervisor| supervisor.widest().allows(string);
        let Some(seeing) = self.with_hidden(problem, Vec::new())?.filter(allows) else {
            return Ok(None);
        };
        let hidden = &problem.unobservable;
        let mut strings = None;
        for closed_loop in [seeing.widest(), &seeing.closed_loop] {
            if strings.is_none() {
                strings = self.abnormality(closed_loop, &seeing.plant, hidden, string)?;
            }
        }

        let mut small = self.clone();
        small.budget = self.budget.capped(TRIED_STATES);
        small.budget.max_work = TRIED_WORK;
        let sensors = sufficient(hidden, |others| {
            Ok(small
                .with_hidden(problem, others)?
                .is_some_and(|found| allows(&found)))
        })?;
        Ok(Some(Blindness { strings, sensors }))
    }

    fn with_hidden(
        &self,
        problem: &Problem,
        unobservable: Vec<Event>,
    ) -> Solved<Option<Supervisor>> {
        let Some(span) = problem.plant.first().map(|one| one.span) else {
            return Ok(None);
        };
        let problem = Problem {
            unobservable,
            ..problem.clone()
        };
        let found = self.synthesize("", span, &problem, &mut Stopwatch(&mut |_, _| {}))?;
        Ok(found.map(|found| found.supervisor))
    }
}

/// Those of `hidden` for which `is_enough` holds of the others. A try that meets a limit counts as no.
pub fn sufficient(
    hidden: &[Event],
    is_enough: impl Fn(Vec<Event>) -> Solved<bool>,
) -> Solved<Vec<Event>> {
    let mut sensors = Vec::new();
    for &sensor in hidden.iter().take(MOST_TRIES) {
        match is_enough(
            hidden
                .iter()
                .copied()
                .filter(|&other| other != sensor)
                .collect(),
        ) {
            Ok(true) => sensors.push(sensor),
            Err(Limit::Halted(Halt::Cancelled)) => return Err(Halt::Cancelled.into()),
            _ => {}
        }
    }
    Ok(sensors)
}
