//! Localization without listing the supervisor. For each duty the components that it does not need are quantified
//! away; the explicit localizer gets the quotient on the rest, and where that is too large the controller is a guard.

use super::closure::Relation;
use super::forest::{EMPTY, FULL, Node};
use super::language::any;
use super::space::{Behaviour, Space};
use super::{Guard, Rule, Step, System, proof};
use crate::automata::{Automaton, Budget, Event, Graph, Numbering, Part, StateId};
use crate::localization::nearness::{Distances, Nearness};
use crate::localization::{Duty, Labels, Sample, Task, drop_greedily, lower_bound, shrink};
use itertools::Itertools;
use rayon::prelude::*;

/// A sample for a lower bound is grown by this many events.
const NEAR_EVENTS: usize = 24;

pub enum Form {
    Automaton(Automaton),
    Guard(Guard),
}

/// A controller, and a number of states that none for its duty can go below.
pub struct Local {
    pub form: Form,
    pub lower_bound: usize,
}

/// The supervisor, as sets.
pub(super) struct Subject<'a> {
    pub space: Space<'a>,
    pub closed_loop: Behaviour,
    pub plant: Behaviour,
    /// For each event, where it happens.
    pub sources: Vec<Node>,
    pub with_marking: bool,
}

/// The supervisor on some of its levels, with the tuple of each state.
pub(super) struct Quotient {
    pub levels: Vec<usize>,
    pub tuples: Vec<Vec<StateId>>,
    pub graph: Graph,
}

/// For each question, where the answer is yes and then where it is no. The last may be whether to mark.
struct Questions {
    events: Vec<Event>,
    sets: Vec<Node>,
}

enum Draft {
    Listed {
        quotient: Quotient,
        task: Box<Task>,
        events: Vec<Event>,
        sample: Option<Sample>,
    },
    Guard(Guard),
}

impl Subject<'_> {
    /// Where the plant can do the event, and the supervisor does not let it.
    pub fn disabling(&mut self, position: usize) -> Step<Node> {
        let possible = self.space.possible(&self.plant, position)?;
        let possible = self.space.forest.meet(possible, self.closed_loop.region)?;
        self.space.forest.minus(possible, self.sources[position])
    }

    /// Where the supervisor is marked, and where only the plant is.
    pub fn marking(&mut self) -> Step<(Node, Node)> {
        let forest = &mut self.space.forest;
        let (marked, by_plant) = (
            forest.meet(self.closed_loop.region, self.closed_loop.marked)?,
            forest.meet(self.closed_loop.region, self.plant.marked)?,
        );
        Ok((marked, forest.minus(by_plant, marked)?))
    }

    fn questions(&mut self, duties: &[Duty], nearness: &Nearness) -> Step<Vec<Questions>> {
        let mut all = Vec::new();
        for duty in duties {
            let mut questions = Questions {
                events: Vec::new(),
                sets: Vec::new(),
            };
            for &event in &duty.controls {
                let position = self.space.position(event);
                if let disabling @ 1.. = self.disabling(position)? {
                    questions.events.push(event);
                    questions.sets.extend([self.sources[position], disabling]);
                }
            }
            all.push(questions);
        }
        if self.with_marking && !duties.is_empty() {
            // Each component's marking is answered for by the duty nearest to it.
            let (marked, unmarked) = self.marking()?;
            let busy: foldhash::HashSet<Event> = all
                .iter()
                .flat_map(|questions| questions.events.clone())
                .collect();
            let markers = nearness.markers(duties, |duty| {
                duty.controls.iter().any(|event| busy.contains(event))
            });
            for (duty, levels) in markers
                .into_iter()
                .map(Option::unwrap_or_default)
                .zip(0..)
                .into_group_map()
                .into_iter()
                .sorted()
            {
                let own = self.space.forest.cube(levels.into_iter(), |level, state| {
                    self.space.parts[level].is_marked(state)
                })?;
                if let share @ 1.. = self.space.forest.minus(unmarked, own)? {
                    all[duty].sets.extend([marked, share]);
                }
            }
        }
        Ok(all)
    }

    /// The levels that keep the answers apart, and the answers on those.
    fn needed(
        &mut self,
        questions: &Questions,
        candidates: &[usize],
    ) -> Step<(Vec<bool>, Vec<Node>)> {
        let (forest, mut kept, mut sets) = (
            &mut self.space.forest,
            vec![true; candidates.len()],
            questions.sets.clone(),
        );
        drop_greedily(candidates, |block| {
            let mut fewer = kept.clone();
            block.iter().for_each(|&level| fewer[level] = false);
            for answers in sets.chunks(2) {
                if forest.seem_to_overlap(answers[0], answers[1], &fewer)? {
                    return Ok(false);
                }
            }
            let coarser = forest.forget(&sets, &fewer)?;
            for answers in coarser.chunks(2) {
                if forest.meet(answers[0], answers[1])? != EMPTY {
                    return Ok(false);
                }
            }
            (kept, sets) = (fewer, coarser);
            Ok(true)
        })?;
        Ok((kept, sets))
    }

    fn labels(
        &self,
        sets: &[Node],
        tuples: &[Vec<StateId>],
        place: impl Fn(usize) -> usize,
    ) -> Labels {
        let mut labels = Labels::new(sets.len() / 2);
        for tuple in tuples {
            let state = labels.push_blank();
            let holding = sets
                .iter()
                .positions(|&set| self.space.forest.contains(set, |level| tuple[place(level)]));
            holding.for_each(|at| labels.answer(state, at / 2, at % 2 == 0));
        }
        labels
    }

    fn quotient(&mut self, kept: &[bool], sets: &[Node]) -> Step<(Quotient, Task)> {
        let levels: Vec<usize> = kept.iter().positions(|&keep| keep).collect();
        let parts: Vec<Part> = levels
            .iter()
            .map(|&level| self.space.parts[level].clone())
            .collect();
        let events = crate::automata::joint_alphabet(&parts);
        let sources = self.space.forest.forget(
            &events
                .iter()
                .map(|&event| self.sources[self.space.position(event)])
                .collect_vec(),
            kept,
        )?;
        let places: Vec<usize> = (0..kept.len())
            .map(|level| levels.partition_point(|&other| other < level))
            .collect();
        let (mut tuples, mut graph) = (
            Numbering::starting_with(
                parts
                    .iter()
                    .map(|part| part.initial.unwrap_or(0))
                    .collect_vec(),
            ),
            Graph::default(),
        );
        while let Some(tuple) = tuples.get(graph.len()).cloned() {
            for (&event, _) in events.iter().zip(&sources).filter(|(_, set)| {
                self.space
                    .forest
                    .contains(**set, |level| tuple[places[level]])
            }) {
                graph.push(
                    event,
                    tuples.number(
                        parts
                            .iter()
                            .zip(&tuple)
                            .map(|(part, &state)| part.graph.step(state, event).unwrap_or(state))
                            .collect(),
                    ),
                );
            }
            graph.end_state();
        }
        let tuples = tuples.into_vec();
        let task = Task::new(&graph, self.labels(sets, &tuples, |level| places[level]));
        Ok((
            Quotient {
                levels,
                tuples,
                graph,
            },
            task,
        ))
    }

    /// A part of the supervisor itself, around some state that disables an event, for a lower bound.
    fn sample(
        &self,
        questions: &Questions,
        relations: &[Relation],
        distances: &Distances,
    ) -> Option<Sample> {
        let (forest, sets) = (
            &self.space.forest,
            &questions.sets[..2 * questions.events.len()],
        );
        let (mut set, mut seed) = (*sets.get(1)?, self.space.initial_tuple());
        while set > FULL {
            let level = forest.level(set);
            let state = std::iter::once(seed[level] as usize)
                .chain(0..forest.size(level))
                .find(|&state| forest.child(set, level, state) != EMPTY)?;
            (seed[level], set) = (state as StateId, forest.child(set, level, state));
        }
        let near: Vec<usize> = (0..relations.len())
            .sorted_by_key(|&at| distances.of_event(self.space.events[at]))
            .take(NEAR_EVENTS)
            .sorted()
            .collect();
        let successors = |tuple: &Vec<StateId>| {
            let steps = near.iter().filter_map(|&at| {
                Some((self.space.events[at], relations[at].apply(forest, tuple)?))
            });
            steps
                .filter(|(event, next)| {
                    !event.is_controllable()
                        || forest.contains(self.closed_loop.region, |level| next[level])
                })
                .collect()
        };
        let (graph, tuples) = Sample::explore(seed, successors, distances);
        Some(Sample {
            graph,
            labels: self.labels(sets, &tuples, |level| level),
            plain_bound: plain_bound(sets),
            is_whole: false,
        })
    }

    fn guard(&mut self, duty: &Duty, questions: &Questions, sets: &[Node]) -> Step<Guard> {
        let forest = &mut self.space.forest;
        let yes: Vec<Node> = sets
            .chunks(2)
            .map(|answers| {
                forest
                    .union(answers[0], answers[1])
                    .and_then(|care| forest.simplify(answers[0], care))
            })
            .try_collect()?;
        Ok(self.space.detach(&yes, |renamed| {
            let allowed = duty.controls.iter().map(|event| {
                (
                    *event,
                    questions
                        .events
                        .binary_search(event)
                        .map_or(FULL, |at| renamed(yes[at])),
                )
            });
            Rule::Events {
                allowed: allowed.collect(),
                marked: yes
                    .get(questions.events.len())
                    .map_or(FULL, |&set| renamed(set)),
            }
        }))
    }

    fn draft(
        &mut self,
        duty: &Duty,
        questions: Questions,
        distances: &Distances,
        relations: &[Relation],
        limit: usize,
    ) -> Step<Draft> {
        let mut choices = Vec::new();
        for earlier_first in [true, false] {
            let (kept, sets) = if questions.sets.is_empty() {
                (vec![false; self.space.parts.len()], Vec::new())
            } else {
                self.needed(&questions, &distances.far_first(earlier_first))?
            };
            let states = self
                .space
                .forest
                .forget(&[self.closed_loop.region], &kept)?;
            choices.push((self.space.forest.count(&states, &kept)?, kept, sets));
            // Another order will not make up for so much.
            if choices[0].0 > (16 * limit).into() {
                break;
            }
        }
        let (states, kept, sets) = choices.into_iter().min().unwrap_or_default();
        if states > limit.max(1).into() {
            return self.guard(duty, &questions, &sets).map(Draft::Guard);
        }
        let ((quotient, task), sample) = (
            self.quotient(&kept, &sets)?,
            self.sample(&questions, relations, distances),
        );
        Ok(Draft::Listed {
            quotient,
            task: Box::new(task),
            events: questions.events,
            sample,
        })
    }
}

fn plain_bound(sets: &[Node]) -> usize {
    1 + usize::from(sets.chunks(2).any(|answers| answers[0] != EMPTY))
}

/// The controller, and the quotient that it was found on.
fn finish(draft: Draft, duty: &Duty, budget: &Budget) -> Step<(Local, Option<Quotient>)> {
    Ok(match draft {
        Draft::Guard(guard) => (
            Local {
                form: Form::Guard(guard),
                lower_bound: 1,
            },
            None,
        ),
        Draft::Listed {
            quotient,
            task,
            events,
            sample,
        } => {
            let best = shrink(vec![*task], duty, budget)?;
            let lower_bound = sample
                .map_or(Ok((1, None)), |sample| {
                    lower_bound(sample, best.len(), budget)
                })?
                .0;
            (
                Local {
                    form: Form::Automaton(best.into_controller(&duty.controls, &events)),
                    lower_bound,
                },
                Some(quotient),
            )
        }
    })
}

/// Where the proof has failed: after a string, on an event or else on marking.
pub type Flaw = (Vec<Event>, Option<Event>);

impl<'a> Subject<'a> {
    pub fn new(
        supervisor: &System,
        plant: &[Part],
        with_marking: bool,
        budget: &'a Budget,
    ) -> Step<Self> {
        let mut space = Space::new(&[supervisor], budget);
        let (closed_loop, plant) = (
            space.behaviour(supervisor)?,
            space.behaviour(&System::of(plant))?,
        );
        let sources = space.enabling(&closed_loop, closed_loop.region)?;
        Ok(Self {
            space,
            closed_loop,
            plant,
            sources,
            with_marking,
        })
    }

    /// Not yet proven. A quotient with more than `limit` states gives a guard.
    pub fn controllers(
        &mut self,
        duties: &[Duty],
        limit: usize,
    ) -> Step<Vec<(Local, Option<Quotient>)>> {
        let (parts, relations, budget) = (
            self.space.parts.clone(),
            self.space.relations(&self.closed_loop),
            self.space.forest.budget,
        );
        let (nearness, mut drafts) = (Nearness::new(&parts), Vec::new());
        let (questions, mark) = (self.questions(duties, &nearness)?, self.space.forest.mark());
        for (duty, questions) in duties.iter().zip(questions) {
            self.space.forest.free_since(mark);
            drafts.push(self.draft(
                duty,
                questions,
                &nearness.around(&duty.controls),
                &relations,
                limit,
            )?);
        }
        drafts
            .into_par_iter()
            .zip(duties)
            .with_max_len(1)
            .map(|(draft, duty)| finish(draft, duty, budget))
            .collect()
    }
}

/// One proven controller for each duty. The region of `supervisor` holds just the tuples that it reaches.
pub fn localize(
    supervisor: &System,
    plant: &[Part],
    duties: &[Duty],
    with_marking: bool,
    budget: &Budget,
) -> Step<Result<Vec<Local>, Flaw>> {
    /// Beyond this, merging states takes long and gives an automaton that is larger than the guard.
    const QUOTIENT_STATES: usize = 20_000;
    let mut subject = Subject::new(supervisor, plant, with_marking, budget)?;
    let found = subject.controllers(duties, QUOTIENT_STATES.min(budget.max_states))?;
    let Some((states, event)) = proof::flaw(&mut subject, &found)? else {
        return Ok(Ok(found.into_iter().map(|(local, _)| local).collect()));
    };
    let Subject {
        mut space,
        closed_loop,
        ..
    } = subject;
    Ok(Err((
        space
            .path(
                &closed_loop,
                any,
                space.initial_tuple(),
                states,
                closed_loop.region,
            )?
            .unwrap_or_default()
            .0,
        event,
    )))
}
