//! The claims that a model can make about automata, and what shows that one is false.

use super::scene::Scene;
use super::words::Words;
use crate::automata::language::Compare;
use crate::automata::{Event, Run};
use crate::diagnostics::tick;
use crate::model::{Component, Composition};
use crate::solve::{Solved, Solver};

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
        let string = self.solver.blocking_string(subject)?;
        Ok(string.map(|string| self.stuck(subject, string, "no marked state can be reached")))
    }

    pub fn deadlock_free(&self, subject: &Composition) -> Solved<Option<Evidence>> {
        let string = self.solver.deadlocking_string(subject)?;
        Ok(string.map(|string| self.stuck(subject, string, "no accepted infinite run is left")))
    }

    pub fn allows(&self, subject: &Composition, string: &[Event]) -> Solved<Option<Evidence>> {
        subject.check_following(string)?;
        let refused = match subject.possible_prefix(string) {
            Some(length) if length == string.len() => return Ok(None),
            Some(length) => &string[..=length],
            None => &[],
        };
        Ok(Some(Evidence {
            notes: self.refusal(subject, refused).into_iter().collect(),
            run: Some(Run::finite(refused.to_vec())),
        }))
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
