//! From the questions of a duty to its controller.
//!
//! The supervisor's quotient on the levels that the duty needs is listed, and goes to the explicit
//! localizer. Where it has too many states, the controller is a guard instead. Only the drafting
//! needs the forest, so drafts can be finished side by side.

use itertools::Itertools;
use num_bigint::BigUint;

use super::controller::{Candidate, Form, Local, Quotient};
use super::forest::{EMPTY, FULL, Forest, Step};
use super::guard::{Guard, Rule};
use super::questions::{Questions, View};
use super::subject::{Answers, Subject};
use crate::automata::{Budget, Event, Graph, Numbering, StateId, joint_alphabet};
use crate::extended::{GuardedEdge, Member, Term};
use crate::localization::nearness::Distances;
use crate::localization::{Duty, Labels, Sample, Task, lower_bound, shrink};

/// A sample for a lower bound is grown by this many events.
const NEAR_EVENTS: usize = 24;
/// Another order of dropping levels will not make up for a quotient this many times too large.
const HOPELESS_EXCESS: usize = 16;

pub enum Draft {
    Listed(Box<Listed>),
    Guard(Guard),
}

pub struct Listed {
    quotient: Quotient,
    task: Task,
    /// The event of each question.
    events: Vec<Event>,
    sample: Option<Sample>,
}

/// A view, and the size of the quotient on its levels. Fewer states sort first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SizedView {
    states: BigUint,
    view: View,
}

pub struct Drafter<'s, 'a> {
    pub subject: &'s mut Subject<'a>,
    /// A quotient with more states than this gives a guard.
    pub max_states: usize,
}

impl Drafter<'_, '_> {
    pub fn draft(
        &mut self,
        duty: &Duty,
        questions: Questions,
        distances: &Distances,
    ) -> Step<Draft> {
        let SizedView { states, view } = self.best_view(&questions, distances)?;
        if states > self.max_states.max(1).into() {
            let guard = self.guard(duty, &questions.events, &view.answers)?;
            return Ok(Draft::Guard(guard));
        }

        let quotient = self.quotient(&view.kept)?;
        let places = places(&quotient.levels, view.kept.len());
        let forest = &self.subject.space.forest;
        let labels = labels(forest, &view.answers, &quotient.tuples, |level| {
            places[level]
        });
        Ok(Draft::Listed(Box::new(Listed {
            task: Task::new(&quotient.graph, labels),
            quotient,
            sample: self.sample(questions.on_events(), distances),
            events: questions.events,
        })))
    }

    /// The better of two orders of dropping levels.
    fn best_view(&mut self, questions: &Questions, distances: &Distances) -> Step<SizedView> {
        let first = self.sized_view(questions, &distances.far_first(true))?;
        if first.states > (HOPELESS_EXCESS * self.max_states).into() {
            return Ok(first);
        }
        let second = self.sized_view(questions, &distances.far_first(false))?;
        Ok(first.min(second))
    }

    fn sized_view(&mut self, questions: &Questions, candidates: &[usize]) -> Step<SizedView> {
        let forest = &mut self.subject.space.forest;
        let mut view = questions.narrowest_view(forest, candidates, &self.subject.seen)?;
        self.close_under_reading(&mut view.kept)?;
        let forest = &mut self.subject.space.forest;
        let region = forest.forget(&[self.subject.closed_loop.region], &view.kept)?;
        let states = forest.count(&region, &view.kept)?;
        Ok(SizedView { states, view })
    }

    /// Keeps as many more levels as it takes for the events alone to tell what the kept ones hold.
    fn close_under_reading(&mut self, kept: &mut [bool]) -> Step<()> {
        let Subject {
            space, closed_loop, ..
        } = self.subject;
        let mut readers = space
            .members
            .iter()
            .filter_map(Member::as_extended)
            .cloned()
            .collect_vec();
        while let Some(at) = readers
            .iter()
            .position(|own| own.slots().any(|slot| kept[space.level_of(slot.id())]))
        {
            let own = readers.swap_remove(at);
            let relations = own
                .alphabet()
                .iter()
                .map(|&event| closed_loop.relations[space.position(event)])
                .collect_vec();
            let seen = space.forest.seen_on(&relations, kept)?;
            if seen
                .iter()
                .any(|&relation| space.forest.relations.may_choose(relation))
            {
                let read = Term::reads(own.edges.iter().flat_map(GuardedEdge::terms));
                for slot in read.iter().chain(own.slots()) {
                    kept[space.level_of(slot.id())] = true;
                }
            }
        }
        Ok(())
    }

    /// Lists the supervisor on the `kept` levels, breadth first.
    fn quotient(&mut self, kept: &[bool]) -> Step<Quotient> {
        let Subject {
            space,
            sources,
            parts,
            closed_loop,
            start,
            ..
        } = self.subject;
        let levels: Vec<usize> = kept.iter().positions(|&keep| keep).collect();
        let events = joint_alphabet(levels.iter().map(|&level| &parts[level]));
        let positions = events
            .iter()
            .map(|&event| space.position(event))
            .collect_vec();
        let sources = positions
            .iter()
            .map(|&position| sources[position])
            .collect_vec();
        let sources = space.forest.forget(&sources, kept)?;
        let relations = positions
            .iter()
            .map(|&position| closed_loop.relations[position])
            .collect_vec();
        let relations = space.forest.seen_on(&relations, kept)?;
        let seen = |whole: &[StateId]| levels.iter().map(|&level| whole[level]).collect_vec();
        let mut tuples = Numbering::starting_with(seen(start));
        let mut whole = start.clone();
        let mut graph = Graph::default();
        while let Some(tuple) = tuples.get(graph.len()) {
            for (&level, &state) in levels.iter().zip(tuple) {
                whole[level] = state;
            }
            for (&event, &set, &relation) in itertools::izip!(&events, &sources, &relations) {
                if space.forest.contains(set, |level| whole[level])
                    && let Some(next) = space.forest.successors(relation, &whole).pop()
                {
                    graph.push(event, tuples.number(seen(&next)));
                }
            }
            graph.end_state();
        }
        Ok(Quotient {
            levels,
            tuples: tuples.into_vec(),
            graph,
        })
    }

    /// A part of the supervisor itself, around a state that disables an event, for a lower bound.
    fn sample(&self, answers: &[Answers], distances: &Distances) -> Option<Sample> {
        let space = &self.subject.space;
        let forest = &space.forest;
        let region = self.subject.closed_loop.region;
        let seed = forest.member_like(answers.first()?.no, self.subject.start.clone())?;

        let is_plain = Member::all_plain(&space.members).is_some();
        let mut near: Vec<usize> = (0..space.events.len()).collect();
        near.sort_by_key(|&position| distances.of_event(space.events[position]));
        near.truncate(NEAR_EVENTS);
        near.sort_unstable();

        let successors = |tuple: &Vec<StateId>| {
            let mut steps = Vec::new();
            for &position in &near {
                let event = space.events[position];
                let relation = self.subject.closed_loop.relations[position];
                if let Some(next) = forest.successors(relation, tuple).pop()
                    && (!event.is_controllable() && is_plain
                        || forest.contains(region, |level| next[level]))
                {
                    steps.push((event, next));
                }
            }
            steps
        };
        let (graph, tuples) = Sample::explore(seed, successors, distances);
        let has_both_answers = answers.iter().any(|answers| answers.yes != EMPTY);
        Some(Sample {
            graph,
            labels: labels(forest, answers, &tuples, |level| level),
            plain_bound: if has_both_answers { 2 } else { 1 },
            is_whole: false,
        })
    }

    /// A guard with a small set between yes and not no, for each of `events` and then for marking.
    fn guard(&mut self, duty: &Duty, events: &[Event], answers: &[Answers]) -> Step<Guard> {
        let space = &mut self.subject.space;
        let mut sets = Vec::new();
        for &Answers { yes, no } in answers {
            let care = space.forest.union(yes, no)?;
            sets.push(space.forest.simplify(yes, care)?);
        }
        Ok(space.detach(&sets, |roots| {
            let root_of = |event| events.binary_search(&event).map_or(FULL, |at| roots[at]);
            let allowed = duty.controls.iter().map(|&event| (event, root_of(event)));
            Rule::Events {
                allowed: allowed.collect(),
                marked: roots.get(events.len()).copied().unwrap_or(FULL),
            }
        }))
    }
}

impl Draft {
    pub fn finish(self, duty: &Duty, budget: &Budget) -> Step<Candidate> {
        match self {
            Self::Listed(listed) => listed.finish(duty, budget),
            Self::Guard(guard) => {
                let local = Local {
                    form: Form::Guard(guard),
                    lower_bound: 1,
                };
                Ok(Candidate {
                    local,
                    quotient: None,
                })
            }
        }
    }
}

impl Listed {
    fn finish(self, duty: &Duty, budget: &Budget) -> Step<Candidate> {
        let best = shrink(vec![self.task], duty, budget)?;
        let (lower_bound, _) = match self.sample {
            Some(sample) => lower_bound(sample, best.len(), budget)?,
            None => (1, None),
        };
        let form = Form::Automaton(best.into_controller(&duty.controls, &self.events));
        Ok(Candidate {
            local: Local { form, lower_bound },
            quotient: Some(self.quotient),
        })
    }
}

/// For each of `count` levels, its place among `levels`, if it is one of them.
fn places(levels: &[usize], count: usize) -> Vec<usize> {
    let mut places = vec![0; count];
    for (place, &level) in levels.iter().enumerate() {
        places[level] = place;
    }
    places
}

/// What each of `tuples` answers. `place` says where in a tuple a level is.
fn labels(
    forest: &Forest,
    answers: &[Answers],
    tuples: &[Vec<StateId>],
    place: impl Fn(usize) -> usize,
) -> Labels {
    let mut labels = Labels::new(answers.len());
    for tuple in tuples {
        let state = labels.push_blank();
        let is_in = |set| forest.contains(set, |level| tuple[place(level)]);
        for (question, &Answers { yes, no }) in answers.iter().enumerate() {
            if is_in(yes) {
                labels.answer(state, question, true);
            }
            if is_in(no) {
                labels.answer(state, question, false);
            }
        }
    }
    labels
}
