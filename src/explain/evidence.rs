//! The claims that a model can make about automata, and what shows that one is false.

use super::blindness;
use super::scene::Scene;
use super::why::{Question, Subject};
use super::words::Words;
use crate::automata::Numbering;
use crate::automata::language::Compare;
use crate::automata::{Event, Run};
use crate::diagnostics::tick;
use crate::model::Course;
use crate::model::{Component, Composition};
use crate::solve::{LookAlike, sufficient};
use crate::solve::{Solved, Solver};
use itertools::Itertools;

/// The limits on the search for why a supervisor refuses an event, which nobody has asked for.
const REASON_STATES: usize = 200_000;
const REASON_WORK: usize = 50_000_000;
/// A deadlock or a livelock is followed for at most this many steps.
const LONGEST_FATE: usize = 10_000;

/// Why a claim is false.
#[derive(Default)]
pub struct Evidence {
    pub notes: Vec<String>,
    pub run: Option<Run>,
}

/// Each method gives `None` if its claim holds.
pub struct Examiner<'a> {
    pub solver: &'a Solver,
    pub words: Words<'a>,
}

impl Examiner<'_> {
    pub fn nonblocking(&self, subject: &Composition) -> Solved<Option<Evidence>> {
        let Some(string) = self.solver.blocking_string(subject)? else {
            return Ok(None);
        };
        let kind = subject
            .course()
            .ok()
            .and_then(|course| fate(&course, &subject.alphabet(), &string));
        let mut evidence = self.stuck(subject, string, "no marked state can be reached");
        evidence.notes.extend(kind.map(|fate| self.tell_fate(fate)));
        Ok(Some(evidence))
    }

    fn tell_fate(&self, Run { stem, cycle }: Run) -> String {
        let place = if stem.is_empty() {
            "there".into()
        } else {
            format!("after {} more", self.words.string(&stem))
        };
        if cycle.is_empty() {
            return format!("this is a deadlock: {place}, no event is possible");
        }
        format!(
            "this is a livelock: {place}, {} can repeat for ever",
            self.words.string(&cycle)
        )
    }

    pub fn deadlock_free(&self, subject: &Composition) -> Solved<Option<Evidence>> {
        let string = self.solver.deadlocking_string(subject)?;
        Ok(string.map(|string| self.stuck(subject, string, "no accepted infinite run is left")))
    }

    pub fn allows(&self, subject: Subject, string: &[Event]) -> Solved<Option<Evidence>> {
        let closed_loop = subject.closed_loop();
        closed_loop.check_following(string)?;
        let refused = match closed_loop.possible_prefix(string) {
            Some(length) if length == string.len() => return Ok(None),
            Some(length) => &string[..=length],
            None => &[],
        };
        // The claim is false whether or not the reason can be found within the limits.
        let notes = self
            .reasons(subject, refused)
            .unwrap_or_else(|| self.refusal(closed_loop, refused).into_iter().collect());
        Ok(Some(Evidence {
            notes,
            run: Some(Run::finite(refused.to_vec())),
        }))
    }

    /// Why a supervisor refuses the last event of a string.
    fn reasons(&self, subject: Subject, refused: &[Event]) -> Option<Vec<String>> {
        let supervisor = subject.supervisor()?;
        let (&event, string) = refused.split_last()?;
        let mut solver = self.solver.clone();
        solver.budget = solver.budget.capped(REASON_STATES);
        solver.budget.max_work = REASON_WORK;
        let question = Question {
            subject,
            string,
            event,
            solver: &solver,
            words: self.words,
        };
        let mut notes = question.lines().ok()?;
        notes.extend(question.waiting_goal(supervisor));
        Some(notes)
    }

    pub fn comparison(
        &self,
        left: &Composition,
        right: &Composition,
        compare: Compare,
    ) -> Solved<Option<Evidence>> {
        let Some(string) = self.solver.difference(left, right, compare)? else {
            return Ok(None);
        };
        let (has, lacks) = if left.allows(&string) {
            (left, right)
        } else {
            (right, left)
        };
        let mut notes = vec![format!(
            "{} is possible in {} but not in {}",
            self.words.string(&string),
            tick(&has.title()),
            tick(&lacks.title())
        )];
        if compare == Compare::Controllable {
            notes.push("its last event is uncontrollable".into());
        }
        notes.extend(self.refusal(lacks, &string));
        Ok(Some(Evidence {
            notes,
            run: Some(Run::finite(string)),
        }))
    }

    pub fn satisfies(&self, system: &Composition, spec: &Composition) -> Solved<Option<Evidence>> {
        // A formula is refuted by a whole run where there is one, and else by a string that ends the run.
        if let Some(whole) = spec.assumed(system.components())
            && let Some(evidence) = self.within(system, &whole)?
        {
            return Ok(Some(evidence));
        }
        if spec.components().iter().all(|one| one.verdicts().is_some()) {
            return self.comparison(system, spec, Compare::Subset);
        }
        self.within(system, spec)
    }

    fn within(&self, system: &Composition, spec: &Composition) -> Solved<Option<Evidence>> {
        let leaving = self.comparison(system, spec, Compare::Subset)?;
        if leaving.is_some() || !spec.components().iter().any(Component::has_acceptance) {
            return Ok(leaving);
        }
        let Some(run) = self.solver.violation(system, spec)? else {
            return Ok(None);
        };
        let note = format!(
            "the run {} is accepted by {} but not by {}",
            self.words.run(&run),
            tick(&system.title()),
            tick(&spec.title())
        );
        Ok(Some(Evidence {
            notes: vec![note],
            run: Some(run),
        }))
    }

    /// `is_normal`, or else `is_observable`. `hidden` is sorted.
    pub fn seen_enough(
        &self,
        language: &Composition,
        plant: &Composition,
        hidden: &[Event],
        is_normal: bool,
    ) -> Solved<Option<Evidence>> {
        let search = |hidden: &[Event]| {
            if is_normal {
                self.solver.abnormality(language, plant, hidden, &[])
            } else {
                self.solver.confusion(language, plant, hidden)
            }
        };
        let Some(LookAlike { allowed, refused }) = search(hidden)? else {
            return Ok(None);
        };
        let sensors = sufficient(hidden, |others| Ok(search(&others)?.is_none()))?;
        let note = format!(
            "{} allows {} but not {}, which {} can do too",
            tick(&language.title()),
            self.words.string(&allowed),
            self.words.string(&refused),
            tick(&plant.title())
        );
        let alike = if is_normal {
            "the two look alike"
        } else {
            "the two look alike before their last event"
        };
        Ok(Some(Evidence {
            notes: vec![note, alike.into(), blindness::sensor(&sensors, self.words)],
            run: Some(Run::finite(refused)),
        }))
    }

    fn stuck(&self, subject: &Composition, string: Vec<Event>, trouble: &str) -> Evidence {
        let mut notes = vec![format!("{} {trouble}", self.words.after(&string))];
        let states = self.words.states(subject.components(), &string);
        if !states.is_empty() {
            notes.push(format!("there {states}"));
        }
        Evidence {
            notes,
            run: Some(Run::finite(string)),
        }
    }

    fn refusal_with_data(&self, subject: &Composition, string: &[Event]) -> Option<String> {
        let (&last, before) = string.split_last()?;
        let components = subject.components();
        let scene = Scene::after(before, components, components.len(), subject.restrictions())?;
        let objection = scene.objections(last).into_iter().next()?;
        let event = self.words.event(last);
        Some(format!(
            "{event} is refused {}: {}",
            self.words.after(before),
            objection.text
        ))
    }

    /// Which factor refuses the last event of a string.
    fn refusal(&self, subject: &Composition, string: &[Event]) -> Option<String> {
        if subject.has_data() {
            return self.refusal_with_data(subject, string);
        }
        let refusing = subject
            .components()
            .iter()
            .find(|one| one.plainly_refuses(string));
        let Some((&last, before)) = string.split_last() else {
            let name = tick(&refusing?.name);
            return Some(format!(
                "{name} has no initial state, and so no strings at all"
            ));
        };
        let refuser = match refusing {
            Some(component) => format!("{} and", self.words.state(component, before)?),
            None => tick(subject.refusing_restrictions(string).next()?.name()),
        };
        Some(format!(
            "{}, {refuser} refuses {}",
            self.words.after(before),
            self.words.event(last)
        ))
    }
}

/// One way on after `string`: to a state with no event, or into a cycle.
fn fate(course: &Course, alphabet: &[Event], string: &[Event]) -> Option<Run> {
    let mut position = course
        .after(string)
        .ok()?
        .positions
        .into_iter()
        .exactly_one()
        .ok()?;
    let mut seen = Numbering::default();
    let mut stem = Vec::new();
    while stem.len() < LONGEST_FATE {
        let place = seen.number(position.clone()) as usize;
        if place < stem.len() {
            let cycle = stem.split_off(place);
            return Some(Run { stem, cycle });
        }
        let step = |&event: &Event| Some((event, course.next(&position, event).ok()?.pop()?));
        let Some((event, next)) = alphabet.iter().find_map(step) else {
            return Some(Run::finite(stem));
        };
        stem.push(event);
        position = next;
    }
    None
}
