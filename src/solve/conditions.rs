//! Controllers as conditions, and the observers that these read.

use foldhash::HashSet;
use itertools::Itertools;

use super::engine::Solver;
use super::job::{Found, Split};
use super::job::{Job, Subject};
use crate::automata::{Event, PartId, StateId};
use crate::extended::{GuardedEdge, Member, Observers, Term};
use crate::localization::{self, Duty};
use crate::model::{Component, Composition, Conditions, Form};
use crate::names::UniqueNames;
use crate::span::Span;
use crate::symbolic::conditions::{self, Request, Stage, Unproven};

/// What the conditions of all stages may read, and what they ask of the first state.
#[derive(Default)]
pub(super) struct Readings {
    components: Vec<Component>,
    initial: Vec<Term>,
}

pub(super) struct Observed {
    pub observers: Vec<Component>,
    pub initial: Term,
}

impl Solver {
    /// The closed loop of a job as a product of its components. `None` where it is only a list.
    pub(super) fn open_loop(&self, subject: &Subject, job: &Job) -> Found<Option<Composition>> {
        if !job.closed_loop.restrictions().is_empty() {
            return Ok(Some(Composition::clone(&job.closed_loop)));
        }
        Ok(match &subject.supervisor {
            Some(supervisor) if job.stages == [localization::Stage::Safety] => {
                self.safe_region(&supervisor.name, &supervisor.problem)?
            }
            _ if job.factors.is_empty() => None,
            _ => Some(Composition::of(job.factors.clone())),
        })
    }

    /// One proven form for each duty. They read the components themselves, until `observe`.
    pub(super) fn conditions(
        &self,
        closed_loop: &Composition,
        job: &Job,
        duties: &[Duty],
        split: &Split,
        readings: &mut Readings,
    ) -> Found<Vec<Form>> {
        let components = closed_loop.components();
        let stage = Stage {
            closed_loop: &closed_loop.system(),
            plant: &job.plant,
            inside: job.inside.region(),
            is_tight: !closed_loop.restrictions().is_empty(),
            with_marking: split.with_marking,
            hidden: &job.hidden,
            slots: &components
                .iter()
                .flat_map(|one| one.member.slots(&one.name))
                .collect_vec(),
        };
        let mut requests = Vec::new();
        for duty in duties {
            let agent = job
                .plant
                .members
                .iter()
                .find(|member| member.location().has(duty.controls[0]));
            let is_own = |member: &&Member| {
                agent.is_some_and(|agent| {
                    agent.id() == member.id()
                        || agent.alphabet() != duty.local
                            && is_within(member.alphabet(), &duty.local)
                })
            };
            let own = job
                .plant
                .members
                .iter()
                .filter(is_own)
                .map(Member::id)
                .collect_vec();
            let is_inside = duty.stage == localization::Stage::Inside;
            requests.extend(duty.controls.iter().map(|&event| Request {
                event,
                own: own.clone(),
                is_inside,
            }));
        }
        let found = conditions::conditions(&stage, &requests, &self.budget)?
            .map_err(|Unproven(event)| job.unproven(Vec::new(), event, duties))?;
        if duties.is_empty() && !found.marked.is_true() {
            return Err(job.unproven(Vec::new(), None, duties));
        }
        readings.components.extend_from_slice(components);
        readings.initial.push(found.initial);
        let mut terms = found.of_events.into_iter();
        // The first controller carries the marking.
        let mut marked = Some(found.marked);
        let form = |duty: &Duty| {
            Form::Conditions(Conditions {
                allowed: duty.controls.iter().copied().zip(&mut terms).collect(),
                marked: marked.take().unwrap_or(Term::truth(true)),
                observers: Vec::new(),
            })
        };
        Ok(duties.iter().map(form).collect())
    }
}

fn is_within(events: &[Event], sorted: &[Event]) -> bool {
    events
        .iter()
        .all(|event| sorted.binary_search(event).is_ok())
}

impl Readings {
    /// Turns an automaton into a memory, and into conditions on the states of that.
    pub fn remember(&mut self, form: &mut Form, duty: &Duty, span: Span) {
        let Form::Automaton { automaton, .. } = form else {
            return;
        };
        let number = self
            .components
            .iter()
            .filter(|one| one.name.starts_with("Memory["))
            .count()
            + 1;
        let memory = Component::new(&format!("Memory[{number}]"), span, automaton.clone());
        let slot = &memory.member.slots(&memory.name)[0];
        let holding = |test: &dyn Fn(StateId) -> bool| {
            let (yes, no): (Vec<StateId>, Vec<StateId>) =
                automaton.graph.states().partition(|&state| test(state));
            let any_of = |states: Vec<StateId>| {
                Term::any(states.into_iter().map(|state| Term::is_in(slot, state)))
            };
            if !no.is_empty() && yes.len() <= no.len() {
                any_of(yes)
            } else {
                any_of(no).negated()
            }
        };
        let allowed = duty.controls.iter().map(|&event| {
            (
                event,
                holding(&|state| automaton.follow(state, event).is_some()),
            )
        });
        let conditions = Conditions {
            allowed: allowed.collect(),
            marked: holding(&|state| automaton.is_marked(state)),
            observers: Vec::new(),
        };
        if automaton.len() > 1 {
            self.components.push(memory);
        }
        *form = Form::Conditions(conditions);
    }

    /// Gives all that the conditions read, but for the plant, an observer to stand in for it.
    pub fn observe(self, plant: &[Component], forms: &mut [Form], span: Span) -> Observed {
        let initial = Term::all(self.initial);
        let mut all = forms
            .iter_mut()
            .filter_map(|form| match form {
                Form::Conditions(own) => Some(own),
                _ => None,
            })
            .collect_vec();
        let of_plant: HashSet<PartId> = plant.iter().map(|one| one.member.id()).collect();
        let distinct = self.components.into_iter().unique_by(|one| one.member.id());
        let others = distinct
            .filter(|one| !of_plant.contains(&one.member.id()))
            .collect_vec();
        let read = followed(
            all.iter().flat_map(|own| own.terms()).chain([&initial]),
            &others,
        );
        let mut names = UniqueNames::default();
        for component in plant {
            names.claim(&component.name);
        }
        let named = read
            .iter()
            .map(|one| (names.claim(&one.name), &one.member))
            .collect_vec();
        let copies = Observers::of(&named);
        let observers = named
            .iter()
            .zip(&copies.members)
            .map(|((name, _), member)| Component::new(name, span, member.clone()))
            .collect_vec();
        for own in &mut all {
            for (_, term) in &mut own.allowed {
                *term = copies.redirected(term);
            }
            own.marked = copies.redirected(&own.marked);
            own.observers = followed(own.terms(), &observers);
        }
        Observed {
            observers,
            initial: copies.redirected(&initial),
        }
    }
}

/// Those of `components` that the terms read, or that the edges of those read.
fn followed<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
    components: &[Component],
) -> Vec<Component> {
    let mut is_read = vec![false; components.len()];
    let mut pending = Term::reads(terms);
    while let Some(slot) = pending.pop() {
        if let Some(at) = components.iter().position(|one| one.member.owns(&slot))
            && !std::mem::replace(&mut is_read[at], true)
        {
            let edges = components[at]
                .member
                .as_extended()
                .into_iter()
                .flat_map(|own| &own.edges);
            pending.extend(Term::reads(edges.flat_map(GuardedEdge::terms)));
        }
    }
    components
        .iter()
        .zip(is_read)
        .filter(|(_, is_read)| *is_read)
        .map(|(one, _)| one.clone())
        .collect()
}
