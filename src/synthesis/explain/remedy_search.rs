//! The search for changes that give an unsolvable problem a supervisor.
//!
//! The witness suggests candidates of each kind. A candidate is applied to the whole problem,
//! which is then solved again, and only one that works is kept. The checks are few and small, so
//! that a remedy may be missed, but none is wrong.
//!
//! A new kind is a variant of `Remedy`, an arm of `applied_to`, and a method of `Search`.

use super::defeat::{Ending, defeat};
use super::remedy::{Assumption, Remedy};
use super::witness::Failure;
use crate::automata::{Budget, Event, Halt, Part, Run, StateId, joint_alphabet};
use crate::synthesis::Problem;
use itertools::Itertools;

/// Each kind of remedy may have this many problems solved.
const CHECKS_PER_KIND: usize = 32;
/// A problem that turns out too large counts as this many checks.
const COST_OF_TOO_LARGE: usize = 16;
/// A remedy names at most this many events or assumptions.
const MOST_CHANGES: usize = 6;
/// Of the assumptions that would rule out one loop, this many are tried.
const ASSUMPTIONS_PER_LOOP: usize = 4;

#[derive(Debug, Default)]
pub struct Remedies {
    /// Each one is enough.
    pub found: Vec<Remedy>,
    /// Whether some candidate went unchecked, since its problem was too large.
    pub met_limit: bool,
}

/// Looks for remedies for a problem in which the `culprits` cause `failure`, as `witness` shows.
/// `is_solvable` should give up early on a large problem.
pub fn remedies(
    problem: &Problem,
    culprits: &[usize],
    failure: &Failure,
    witness: &Run,
    is_solvable: impl Fn(&Problem) -> Result<bool, Halt>,
    budget: &Budget,
) -> Result<Remedies, Halt> {
    let mut search = Search {
        problem,
        is_solvable: &is_solvable,
        budget,
        checks_left: CHECKS_PER_KIND,
        remedies: Remedies::default(),
    };
    match failure {
        Failure::Empty { .. } => {}
        Failure::Breaks { .. } | Failure::Overflows { .. } => search.control(witness)?,
        Failure::Blocks { string, .. } => {
            search.control(witness)?;
            search.offer_each([Remedy::Mark(string.clone())])?;
        }
        Failure::Starves { .. } | Failure::DeadEnd { .. } => {
            search.spontaneous(witness)?;
            search.assume(witness)?;
            search.control(witness)?;
            search.offer_each([Remedy::Idle])?;
        }
        Failure::MinimumLeaves { .. } | Failure::MinimumLimit { .. } => {
            search.assume(witness)?;
            search.offer_each([Remedy::DropMinimum])?;
        }
    }
    search.offer_each(culprits.iter().copied().map(Remedy::DropSpec))?;
    Ok(search.remedies)
}

struct Search<'a> {
    problem: &'a Problem,
    is_solvable: &'a dyn Fn(&Problem) -> Result<bool, Halt>,
    budget: &'a Budget,
    checks_left: usize,
    remedies: Remedies,
}

impl Search<'_> {
    /// Whether the remedy is known to give the problem a supervisor.
    fn works(&mut self, remedy: &Remedy) -> Result<bool, Halt> {
        if self.checks_left == 0 {
            return Ok(false);
        }
        self.checks_left -= 1;
        match (self.is_solvable)(&remedy.applied_to(self.problem)) {
            Err(Halt::Cancelled) => Err(Halt::Cancelled),
            Err(_) => {
                self.checks_left = self.checks_left.saturating_sub(COST_OF_TOO_LARGE);
                self.remedies.met_limit = true;
                Ok(false)
            }
            verdict => verdict,
        }
    }

    fn offer_each(&mut self, candidates: impl IntoIterator<Item = Remedy>) -> Result<(), Halt> {
        self.checks_left = CHECKS_PER_KIND;
        for remedy in candidates {
            if self.works(&remedy)? {
                self.remedies.found.push(remedy);
            }
        }
        Ok(())
    }

    /// Offers `remedy` of as few of `changes` as are enough, if all of them together are. The
    /// earlier ones are kept rather than the later.
    fn offer_fewest<T: Clone>(
        &mut self,
        mut changes: Vec<T>,
        remedy: fn(Vec<T>) -> Remedy,
    ) -> Result<bool, Halt> {
        if changes.is_empty() || !self.works(&remedy(changes.clone()))? {
            return Ok(false);
        }

        let mut block = changes.len();
        while block > 1 {
            block = block.div_ceil(2);
            let mut end = changes.len();
            while end > 0 {
                let start = end.saturating_sub(block);
                let fewer = [&changes[..start], &changes[end..]].concat();
                if !fewer.is_empty() && self.works(&remedy(fewer.clone()))? {
                    changes = fewer;
                }
                end = start;
            }
        }

        let is_short = changes.len() <= MOST_CHANGES;
        if is_short {
            self.remedies.found.push(remedy(changes));
        }
        Ok(is_short)
    }

    /// Tries the uncontrollable events of the witness, the latest first, and then all others too.
    fn control(&mut self, witness: &Run) -> Result<(), Halt> {
        self.checks_left = CHECKS_PER_KIND;
        let shown = witness.stem.iter().chain(&witness.cycle).rev().copied();
        let is_forced = |event: &Event| !event.is_controllable();

        let suspects = shown.clone().filter(is_forced).unique().collect();
        if !self.offer_fewest(suspects, Remedy::Control)? {
            let events = shown.chain(joint_alphabet(&self.problem.plant));
            self.offer_fewest(events.filter(is_forced).unique().collect(), Remedy::Control)?;
        }
        Ok(())
    }

    /// Tries the uncontrollable events of the witness's loop, and then those too that may repeat
    /// without changing any state, as a button may.
    fn spontaneous(&mut self, witness: &Run) -> Result<(), Halt> {
        self.checks_left = CHECKS_PER_KIND;
        if !self.problem.minimum.is_empty() {
            return Ok(());
        }
        let is_forced = |event: &Event| !event.is_controllable();
        let suspects = witness.cycle.iter().copied().filter(is_forced);
        let edges = self
            .problem
            .plant
            .iter()
            .flat_map(|part| part.graph.transitions());
        let repeating = edges
            .filter(|(source, edge)| edge.target == *source)
            .map(|(_, edge)| edge.event);
        let all = suspects
            .clone()
            .chain(repeating.filter(is_forced))
            .unique()
            .collect();
        if !self.offer_fewest(suspects.unique().collect(), Remedy::Spontaneous)? {
            self.offer_fewest(all, Remedy::Spontaneous)?;
        }
        Ok(())
    }

    /// Rules out the witness's loop by an assumption, then the plant's next loop, and so on.
    fn assume(&mut self, witness: &Run) -> Result<(), Halt> {
        self.checks_left = CHECKS_PER_KIND;
        let mut assumed: Vec<Assumption> = Vec::new();
        let mut run = witness.clone();
        while assumed.len() < MOST_CHANGES {
            let candidates = assumptions_against(&self.problem.plant, &run);
            for &candidate in &candidates {
                let all = [&assumed[..], &[candidate]].concat();
                if self.offer_fewest(all, Remedy::Assume)? {
                    return Ok(());
                }
            }

            let Some(&likeliest) = candidates.first() else {
                break;
            };
            assumed.push(likeliest);
            let changed = Remedy::Assume(assumed.clone()).applied_to(self.problem);
            match defeat(&changed, self.budget) {
                Ok(Some(next)) if matches!(next.ending, Ending::Starves { .. }) => run = next.run,
                Err(Halt::Cancelled) => return Err(Halt::Cancelled),
                _ => break,
            }
        }
        Ok(())
    }
}

/// Assumptions that the run breaks: an uncontrollable event is possible on its cycle, and never
/// happens there. The weaker `response` comes before `infinitely`.
fn assumptions_against(plant: &[Part], run: &Run) -> Vec<Assumption> {
    let mut states: Vec<Option<StateId>> = plant.iter().map(|part| part.initial).collect();
    // For each component, the last event that changed its state.
    let mut movers: Vec<Option<Event>> = vec![None; plant.len()];
    let mut skipped = joint_alphabet(plant);
    skipped.retain(|event| !event.is_controllable() && !run.cycle.contains(event));

    let mut found = Vec::new();
    for (at, &step) in run.stem.iter().chain(&run.cycle).enumerate() {
        for (index, part) in plant.iter().enumerate() {
            let next = states[index].and_then(|state| part.follow(state, step));
            if next != states[index] {
                movers[index] = Some(step);
            }
            states[index] = next;
        }
        if at < run.stem.len() {
            continue;
        }

        for &event in &skipped {
            let allows = |(part, state): (&Part, &Option<StateId>)| {
                state.is_some_and(|state| part.follow(state, event).is_some())
            };
            if plant.iter().zip(&states).all(allows) {
                let owner = plant.iter().position(|part| part.has(event));
                let mover = owner.and_then(|owner| movers[owner]);
                for request in [mover.filter(|&mover| mover != event), None] {
                    found.push(Assumption { request, event });
                }
            }
        }
    }

    found.sort_by_key(|assumption| assumption.request.is_none());
    let distinct = found.into_iter().unique();
    distinct.take(ASSUMPTIONS_PER_LOOP).collect()
}
