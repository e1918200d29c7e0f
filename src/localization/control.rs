//! Control data: the states where a supervisor enables an event, and those where it disables it.
//!
//! It disables an event where the plant could do it and the closed loop does not. One pass over the
//! closed loop, with the plant run beside it, finds both sets for all events.

use super::nearness::{Distances, Nearness};
use super::{Duty, Labels, Sample, Stage, Subject};
use crate::automata::{Edge, Event, Graph, Refusals, StateId, StateSet, Stepper};

/// For each event of the plant's alphabet that some duty controls.
pub struct ControlData {
    stepper: Stepper,
    enabled: Vec<StateSet>,
    disabled: Vec<StateSet>,
    /// Where the plant is marked and the supervisor is not.
    unmarked: StateSet,
}

/// The sets of states that one controller has to tell apart.
pub struct Demands<'a> {
    /// The event of each question. One more question may follow: whether to mark.
    pub events: Vec<Event>,
    questions: Vec<Question<'a>>,
}

struct Question<'a> {
    yes: &'a StateSet,
    no: StateSet,
}

impl ControlData {
    pub fn new(subject: &Subject, duties: &[Duty]) -> Self {
        let graph = &subject.closed_loop.graph;
        let stepper = Stepper::new(subject.plant, &[]);
        let mut sets = vec![StateSet::new(); stepper.alphabet.len()];
        let controlled = duties.iter().flat_map(|duty| &duty.controls);
        for position in controlled.filter_map(|&event| stepper.position(event)) {
            sets[position].grow(graph.len());
        }
        let tuples = stepper.track(graph);
        let width = stepper.layout.width;
        let mut refusals = stepper.scratch();
        let mut data = Self {
            stepper,
            enabled: sets.clone(),
            disabled: sets,
            unmarked: StateSet::with_capacity(graph.len()),
        };
        for (state, tuple) in graph.states().zip(tuples.chunks_exact(width)) {
            data.stepper.refusals(tuple, &mut refusals);
            data.classify(state, graph.edges(state), &refusals);
            if subject.with_marking
                && !subject.closed_loop.is_marked(state)
                && data.stepper.is_marked(tuple)
            {
                data.unmarked.insert(state as usize);
            }
        }
        data
    }

    /// Notes for each controllable event that the plant can do in `state` whether it has an edge.
    #[inline]
    fn classify(&mut self, state: StateId, edges: &[Edge], refusals: &Refusals) {
        let mut edges = edges
            .iter()
            .filter(|edge| edge.event.is_controllable())
            .peekable();
        let note = |position: usize| {
            let event = self.stepper.alphabet[position];
            let set = match edges.next_if(|edge| edge.event == event) {
                Some(_) => &mut self.enabled[position],
                None => &mut self.disabled[position],
            };
            let is_controlled = !set.is_empty();
            if is_controlled {
                set.insert(state as usize);
            }
        };
        let forced = &self.stepper.uncontrollable;
        refusals.each(|word, plant, _| !plant & !forced[word], note);
    }

    /// For each duty, the states that it must not mark. Each goes to the duty nearest to a component that is unmarked there.
    pub fn share_marking(
        &self,
        subject: &Subject,
        duties: &[Duty],
        nearness: &Nearness,
    ) -> Vec<Option<StateSet>> {
        let mut shares = vec![None; duties.len()];
        if self.unmarked.is_clear() || duties.is_empty() {
            return shares;
        }
        let disables = |event: &Event| {
            self.stepper
                .position(*event)
                .is_some_and(|at| !self.disabled[at].is_clear())
        };
        let markers = nearness.markers(duties, |duty| duty.controls.iter().any(disables));
        for state in self.unmarked.ones() {
            let culprit = subject.closed_loop.tuples().and_then(|tuples| {
                (0..tuples.parts.len()).find(|&part| {
                    !tuples.parts[part].is_marked(tuples.state(state as StateId, part))
                })
            });
            let share = &mut shares[culprit.and_then(|part| markers[part]).unwrap_or(0)];
            share
                .get_or_insert_with(|| StateSet::with_capacity(self.unmarked.len()))
                .insert(state);
        }
        shares
    }

    pub fn demands<'a>(
        &'a self,
        subject: &Subject<'a>,
        duty: &Duty,
        unmarked: Option<StateSet>,
    ) -> Demands<'a> {
        let mut demands = Demands {
            events: Vec::new(),
            questions: Vec::new(),
        };
        for &event in &duty.controls {
            let Some(position) = self.stepper.position(event) else {
                continue;
            };
            let mut disabled = self.disabled[position].clone();
            match (duty.stage, subject.inside) {
                (Stage::Inside, Some(inside)) => disabled.intersect_with(inside),
                (Stage::Outside, Some(inside)) => disabled.difference_with(inside),
                _ => {}
            }
            if !disabled.is_clear() {
                demands.events.push(event);
                demands.questions.push(Question {
                    yes: &self.enabled[position],
                    no: disabled,
                });
            }
        }
        if let Some(unmarked) = unmarked {
            demands.questions.push(Question {
                yes: &subject.closed_loop.marked,
                no: unmarked,
            });
        }
        demands
    }
}

impl Demands<'_> {
    pub fn is_empty(&self) -> bool {
        self.questions.is_empty()
    }

    pub fn labels(&self, states: impl Iterator<Item = StateId>) -> Labels {
        self.first_labels(self.questions.len(), states)
    }

    fn first_labels(&self, questions: usize, states: impl Iterator<Item = StateId>) -> Labels {
        let mut labels = Labels::new(questions);
        for state in states {
            let at = labels.push_blank();
            for (question, Question { yes, no }) in self.questions[..questions].iter().enumerate() {
                if yes.contains(state as usize) || no.contains(state as usize) {
                    labels.answer(at, question, yes.contains(state as usize));
                }
            }
        }
        labels
    }

    /// The states that answer some question.
    pub fn decided(&self) -> StateSet {
        let mut states = StateSet::new();
        for Question { yes, no } in &self.questions {
            states.union_with(yes);
            states.union_with(no);
        }
        states
    }

    /// Two states are needed as soon as an event is enabled somewhere and disabled somewhere.
    pub fn plain_bound(&self) -> usize {
        let about_events = &self.questions[..self.events.len()];
        let needs_memory = about_events.iter().any(|question| !question.yes.is_clear());
        1 + usize::from(needs_memory)
    }

    /// A part of the supervisor to bound a controller of `size` states from, unless the plain bound will do.
    /// Marking is left out, since another controller could carry it.
    pub fn sample(&self, graph: &Graph, distances: &Distances, size: usize) -> Option<Sample> {
        let about_events = &self.questions[..self.events.len()];
        let first_disabling = about_events.first()?.no.minimum()? as StateId;
        if size <= self.plain_bound() {
            return None;
        }
        let is_whole = graph.len() <= Sample::STATES;
        let successors = |&state: &StateId| {
            let edges = graph.edges(state).iter();
            edges.map(|edge| (edge.event, edge.target)).collect()
        };
        let seed = if is_whole { 0 } else { first_disabling };
        let (graph, states) = Sample::explore(seed, successors, distances);
        let labels = self.first_labels(self.events.len(), states.into_iter());
        Some(Sample {
            graph,
            labels,
            plain_bound: self.plain_bound(),
            is_whole: is_whole && self.events.len() == self.questions.len(),
        })
    }
}
