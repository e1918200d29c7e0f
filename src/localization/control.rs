//! Control data: the states where a supervisor enables an event, and those where it disables it.

use super::nearness::{Distances, Nearness};
use super::{Duty, Labels, Sample, Stage, Subject};
use crate::automata::{Event, Graph, StateId, StateSet, Stepper};

/// For each event of the plant's alphabet that some duty controls.
pub struct ControlData {
    stepper: Stepper,
    enabled: Vec<StateSet>,
    disabled: Vec<StateSet>,
    /// Where the plant is marked and the supervisor is not.
    unmarked: StateSet,
}

/// The sets of states that one controller has to tell apart: `yes` from `no`, for each question.
pub struct Demands<'a> {
    /// The event of each question. One more question may follow: whether to mark.
    pub events: Vec<Event>,
    questions: Vec<(&'a StateSet, StateSet)>,
}

impl ControlData {
    pub fn new(subject: &Subject, duties: &[Duty]) -> Self {
        let (graph, stepper) = (&subject.closed_loop.graph, Stepper::new(subject.plant, &[]));
        let mut sets = vec![StateSet::new(); stepper.alphabet.len()];
        for position in duties
            .iter()
            .flat_map(|duty| &duty.controls)
            .filter_map(|&event| stepper.position(event))
        {
            sets[position].grow(graph.len());
        }
        let (mut enabled, mut disabled, mut unmarked) =
            (sets.clone(), sets, StateSet::with_capacity(graph.len()));
        let mut refusals = stepper.scratch();
        for (state, tuple) in graph
            .states()
            .zip(stepper.track(graph).chunks_exact(stepper.layout.width))
        {
            stepper.refusals(tuple, &mut refusals);
            let mut edges = graph
                .edges(state)
                .iter()
                .filter(|edge| edge.event.is_controllable())
                .peekable();
            let classify = |position: usize| {
                let is_enabled = edges
                    .next_if(|edge| edge.event == stepper.alphabet[position])
                    .is_some();
                let set = if is_enabled {
                    &mut enabled[position]
                } else {
                    &mut disabled[position]
                };
                if !set.is_empty() {
                    set.insert(state as usize);
                }
            };
            refusals.each(
                |word, plant, _| !plant & !stepper.uncontrollable[word],
                classify,
            );
            if subject.with_marking
                && !subject.closed_loop.is_marked(state)
                && stepper.is_marked(tuple)
            {
                unmarked.insert(state as usize);
            }
        }
        Self {
            stepper,
            enabled,
            disabled,
            unmarked,
        }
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
        for (event, position) in duty
            .controls
            .iter()
            .filter_map(|&event| Some((event, self.stepper.position(event)?)))
        {
            let mut disabled = self.disabled[position].clone();
            match (duty.stage, subject.inside) {
                (Stage::Inside, Some(inside)) => disabled.intersect_with(inside),
                (Stage::Outside, Some(inside)) => disabled.difference_with(inside),
                _ => {}
            }
            if !disabled.is_clear() {
                demands.events.push(event);
                demands.questions.push((&self.enabled[position], disabled));
            }
        }
        demands
            .questions
            .extend(unmarked.map(|unmarked| (&subject.closed_loop.marked, unmarked)));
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
            for (question, (yes, no)) in self.questions[..questions].iter().enumerate() {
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
        for (yes, no) in &self.questions {
            states.union_with(yes);
            states.union_with(no);
        }
        states
    }

    /// Two states are needed as soon as an event is enabled somewhere and disabled somewhere.
    pub fn plain_bound(&self) -> usize {
        1 + usize::from(
            self.questions[..self.events.len()]
                .iter()
                .any(|(yes, _)| !yes.is_clear()),
        )
    }

    /// A part of the supervisor to bound a controller of `size` states from, unless the plain bound will do.
    /// Marking is left out, since another controller could carry it.
    pub fn sample(&self, graph: &Graph, distances: &Distances, size: usize) -> Option<Sample> {
        let first_disabling = self.questions[..self.events.len()].first()?.1.minimum()? as StateId;
        if size <= self.plain_bound() {
            return None;
        }
        let is_whole = graph.len() <= Sample::STATES;
        let successors = |&state: &StateId| {
            graph
                .edges(state)
                .iter()
                .map(|edge| (edge.event, edge.target))
                .collect()
        };
        let (graph, states) = Sample::explore(
            if is_whole { 0 } else { first_disabling },
            successors,
            distances,
        );
        let labels = self.first_labels(self.events.len(), states.into_iter());
        Some(Sample {
            graph,
            labels,
            plain_bound: self.plain_bound(),
            is_whole: is_whole && self.events.len() == self.questions.len(),
        })
    }
}
