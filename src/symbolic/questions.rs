//! Control data as sets: what each duty has to answer, and which levels it needs for that.
//!
//! Levels are quantified away, the far ones first and whole blocks at a time, for as long as yes
//! and no stay apart. Each try costs a projection of the answers, unless a short search fails it.

use super::forest::{EMPTY, Forest, Node, Step};
use super::subject::{Answers, Subject};
use crate::automata::Event;
use crate::localization::Stage;
use crate::localization::nearness::Nearness;
use crate::localization::{Duty, drop_greedily};
use foldhash::HashSet;
use itertools::Itertools;

/// What one controller is asked.
#[derive(Default)]
pub struct Questions {
    /// The events that it has to disable somewhere.
    pub events: Vec<Event>,
    /// One for each event. One more may follow: whether to mark.
    pub answers: Vec<Answers>,
}

/// Answers that ask only the `kept` levels.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct View {
    pub kept: Vec<bool>,
    pub answers: Vec<Answers>,
}

impl Questions {
    pub fn of_duties(
        subject: &mut Subject,
        duties: &[Duty],
        nearness: &Nearness,
    ) -> Step<Vec<Self>> {
        let mut all = Vec::new();
        for duty in duties {
            let mut questions = Self::default();
            for &event in &duty.controls {
                let mut answers = subject.enablement(subject.space.position(event))?;
                // A tuple does not tell whether the minimum was left, so the stage `outside` answers for all.
                if duty.stage == Stage::Inside {
                    answers.no = subject.space.forest.meet(answers.no, subject.inside)?;
                }
                if answers.no != EMPTY {
                    questions.events.push(event);
                    questions.answers.push(answers);
                }
            }
            all.push(questions);
        }
        if subject.with_marking && !duties.is_empty() {
            share_marking(subject, duties, nearness, &mut all)?;
        }
        if subject.seen.contains(&false) {
            for questions in &mut all {
                questions.conceal(subject)?;
            }
        }
        Ok(all)
    }

    /// Makes the answers ask only what is seen. A question on marking that cannot be answered then is left out, for the proof to find.
    fn conceal(&mut self, subject: &mut Subject) -> Step<()> {
        let forest = &mut subject.space.forest;
        for answers in &mut self.answers {
            let seen = forest.forget(&[answers.yes, answers.no], &subject.seen)?;
            *answers = Answers {
                yes: seen[0],
                no: seen[1],
            };
        }
        if self.answers[self.events.len()..]
            .iter()
            .any(|marking| forest.intersects(marking.yes, marking.no))
        {
            self.answers.pop();
        }
        Ok(())
    }

    /// The answers without that on marking.
    pub fn on_events(&self) -> &[Answers] {
        &self.answers[..self.events.len()]
    }

    /// Drops each level that it can, in the order of `candidates`, which has them all.
    pub fn narrowest_view(
        &self,
        forest: &mut Forest,
        candidates: &[usize],
        seen: &[bool],
    ) -> Step<View> {
        let mut view = View {
            kept: seen
                .iter()
                .map(|&is_seen| is_seen && !self.answers.is_empty())
                .collect(),
            answers: self.answers.clone(),
        };
        if self.answers.is_empty() {
            return Ok(view);
        }
        drop_greedily(candidates, |block| {
            let Some(narrower) = view.without(forest, block)? else {
                return Ok(false);
            };
            view = narrower;
            Ok(true)
        })?;
        Ok(view)
    }
}

impl View {
    /// `None` if some yes and no can then no longer be told apart.
    fn without(&self, forest: &mut Forest, levels: &[usize]) -> Step<Option<Self>> {
        let mut kept = self.kept.clone();
        for &level in levels {
            kept[level] = false;
        }
        for answers in &self.answers {
            if forest.seem_to_overlap(answers.yes, answers.no, &kept)? {
                return Ok(None);
            }
        }

        let sets: Vec<Node> = self
            .answers
            .iter()
            .flat_map(|&Answers { yes, no }| [yes, no])
            .collect();
        let mut answers = Vec::new();
        for (yes, no) in forest.forget(&sets, &kept)?.into_iter().tuples() {
            if forest.meet(yes, no)? != EMPTY {
                return Ok(None);
            }
            answers.push(Answers { yes, no });
        }
        Ok(Some(Self { kept, answers }))
    }
}

/// Has each component's marking answered for by the duty nearest to it.
fn share_marking(
    subject: &mut Subject,
    duties: &[Duty],
    nearness: &Nearness,
    all: &mut [Questions],
) -> Step<()> {
    let marking = subject.marking()?;
    let disabled: HashSet<Event> = all
        .iter()
        .flat_map(|questions| &questions.events)
        .copied()
        .collect();
    let disables = |duty: &Duty| duty.controls.iter().any(|event| disabled.contains(event));
    let mut levels_of_duty = vec![Vec::new(); duties.len()];
    for (level, marker) in nearness.markers(duties, disables).into_iter().enumerate() {
        levels_of_duty[marker.unwrap_or(0)].push(level);
    }

    let space = &mut subject.space;
    for (questions, levels) in all.iter_mut().zip(levels_of_duty) {
        if levels.is_empty() {
            continue;
        }
        let is_marked = |level: usize, state| space.parts[level].is_marked(state);
        let own_marked = space.forest.cube(levels.into_iter(), is_marked)?;
        let no = space.forest.minus(marking.no, own_marked)?;
        if no != EMPTY {
            questions.answers.push(Answers { no, ..marking });
        }
    }
    Ok(())
}
