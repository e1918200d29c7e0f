//! Localization (Cai and Wonham) without listing the supervisor.
//!
//! `questions` finds the control data as sets, and quantifies away the components that a duty does
//! not need. `draft` makes a controller from the rest, and `proof` checks them all together. The
//! cost follows the sizes of the diagrams and of the quotients, not that of the supervisor.

pub use super::controller::{Form, Local};

use crate::automata::Halt;
use crate::synthesis::hidden::Hidden;

use super::behaviour::Usable;
use super::controller::Candidate;
use super::draft::Drafter;
use super::forest::Step;
use super::guard::Guard;
use super::proof;
use super::questions::Questions;
use super::subject::Subject;
use super::system::System;
use crate::automata::{Budget, Event};
use crate::localization::Duty;
use crate::localization::nearness::Nearness;

/// Beyond this, merging states takes long and gives an automaton that is larger than the guard.
const MAX_QUOTIENT_STATES: usize = 20_000;

/// Where the proof has failed: after a string, on an event or else on marking.
pub type Flaw = (Vec<Event>, Option<Event>);

/// One proven controller for each duty. The region of `supervisor` holds just the tuples that it
/// reaches.
pub fn localize(
    supervisor: &System,
    plant: &System,
    inside: Option<&Guard>,
    hidden: &Hidden,
    duties: &[Duty],
    with_marking: bool,
    budget: &Budget,
) -> Step<Result<Vec<Local>, Flaw>> {
    let mut subject = Subject::new(supervisor, plant, inside, with_marking, budget)?;
    subject.seen = subject.space.seen_levels(hidden);
    let max_states = MAX_QUOTIENT_STATES.min(budget.max_states);
    let found = candidates(&mut subject, duties, max_states)?;
    let Some(flaw) = proof::flaw(&mut subject, &found)? else {
        let proven = found.into_iter().map(|candidate| candidate.local);
        return Ok(Ok(proven.collect()));
    };

    let Subject {
        space, closed_loop, ..
    } = &mut subject;
    let path = space.path(
        closed_loop,
        Usable::All,
        closed_loop.initial,
        flaw.tuples,
        closed_loop.region,
    )?;
    let string = path.map(|path| path.string).unwrap_or_default();
    Ok(Err((string, flaw.event)))
}

/// One for each duty. A quotient with more than `max_states` gives a guard.
pub(super) fn candidates(
    subject: &mut Subject,
    duties: &[Duty],
    max_states: usize,
) -> Step<Vec<Candidate>> {
    let budget = subject.space.forest.budget;
    let parts = subject.parts.clone();
    let nearness = Nearness::new(&parts);
    let questions = Questions::of_duties(subject, duties, &nearness)?;

    let mark = subject.space.forest.mark();
    let mut drafter = Drafter {
        subject,
        max_states,
    };
    // Drafting needs the forest. Other threads finish the drafts meanwhile.
    let mut finished: Vec<Step<Candidate>> = duties.iter().map(|_| Err(Halt::Cancelled)).collect();
    rayon::in_place_scope(|scope| -> Step<()> {
        for (duty, questions, place) in itertools::izip!(duties, questions, &mut finished) {
            drafter.subject.space.forest.free_since(mark);
            let distances = nearness.around(&duty.controls);
            let draft = drafter.draft(duty, questions, &distances)?;
            scope.spawn(move |_| *place = draft.finish(duty, budget));
        }
        Ok(())
    })?;
    finished.into_iter().collect()
}
