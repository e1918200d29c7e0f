//! The changes to a problem that a message may offer.

use crate::automata::{Automaton, Event, Graph, Part, StepSet, joint_alphabet, state_set};
use crate::extended::Member;
use crate::synthesis::Problem;
use itertools::Itertools;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Add all these assumptions to the plant.
    Assume(Vec<Assumption>),
    /// Declare all these events controllable.
    Control(Vec<Event>),
    /// List all these events under `spontaneous`.
    Spontaneous(Vec<Event>),
    /// Mark the states that the plant components and specs are in after this string.
    Mark(Vec<Event>),
    /// Give the plant a new controllable event that is always possible and changes nothing.
    Idle,
    /// Leave out the spec at this place of `Problem::specs`.
    DropSpec(usize),
    DropMinimum,
}

/// The prelude's `response(request, event)` or, with no request, its `infinitely(event)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub request: Option<Event>,
    pub event: Event,
}

impl Remedy {
    pub fn applied_to(&self, problem: &Problem) -> Problem {
        let mut changed = problem.clone();
        match self {
            Self::Assume(assumptions) => {
                let parts = assumptions.iter().map(|assumption| assumption.part());
                changed.plant.extend(parts);
            }
            Self::Control(events) => {
                let parts = changed.plant.iter_mut().chain(&mut changed.safety);
                for part in parts
                    .chain(&mut changed.liveness)
                    .chain(&mut changed.minimum)
                {
                    if events.iter().any(|&event| part.has(event)) {
                        *part = with_controllable(part, events);
                    }
                }
            }
            Self::Spontaneous(events) => {
                if let Some(first) = changed.plant.first_mut() {
                    *first = first.altered(|part| part.acceptance.add_spontaneous(events));
                }
            }
            Self::Mark(string) => {
                for part in changed.plant.iter_mut().chain(&mut changed.safety) {
                    if let Some(state) = part.after(string).filter(|&at| !part.is_marked(at)) {
                        let mut marked = Automaton::clone(part);
                        marked.marked.insert(state as usize);
                        *part = Part::new(marked);
                    }
                }
            }
            Self::Idle => {
                let alphabet = joint_alphabet(&problem.plant);
                let unused = alphabet.last().map_or(0, |event| event.index() + 1);
                let idle = Event::new(unused, true);
                changed.plant.push(Part::new(self_loop(idle)));
            }
            Self::DropSpec(dropped) => {
                let mut kept = (0..problem.specs().len()).collect_vec();
                kept.remove(*dropped);
                changed = problem.with_specs(&kept);
            }
            Self::DropMinimum => changed.minimum.clear(),
        }

        // Whoever takes the last entry out of a clause removes the clause, and without `liveness`
        // and `minimum` the problem is the finite one.
        if has_infinite_clause(problem) && !has_infinite_clause(&changed) {
            changed.infinite = false;
        }
        changed
    }
}

impl Remedy {
    /// Like `applied_to`, with variables. `None` for a change that would have to rewrite a member.
    pub fn applied_to_members(&self, problem: &Problem<Member>) -> Option<Problem<Member>> {
        let mut changed = problem.clone();
        match self {
            Self::Assume(all) => changed
                .plant
                .extend(all.iter().map(|one| one.part().into())),
            Self::Spontaneous(events) => {
                changed.plant[0] = problem.plant[0].with_spontaneous(events)
            }
            Self::DropSpec(dropped) => {
                let kept = (0..problem.specs().len()).filter(|spec| spec != dropped);
                changed = problem.with_specs(&kept.collect_vec());
            }
            Self::DropMinimum => changed.minimum.clear(),
            Self::Control(_) | Self::Mark(_) | Self::Idle => return None,
        }
        changed.infinite &= has_infinite_clause(&changed) || !has_infinite_clause(problem);
        Some(changed)
    }
}

impl Assumption {
    fn part(self) -> Part {
        const SERVED: u32 = 0;
        const WAITING: u32 = 1;

        let Some(request) = self.request else {
            let mut infinitely = self_loop(self.event);
            infinitely.acceptance.buchi.push(StepSet {
                states: state_set(1, |_| false),
                events: vec![self.event],
            });
            return Part::new(infinitely);
        };

        let mut edges = Vec::new();
        for state in [SERVED, WAITING] {
            edges.push((state, request, WAITING));
            edges.push((state, self.event, SERVED));
        }
        let alphabet = [request, self.event].into_iter().sorted().collect();
        let mut response = Automaton::plain(alphabet, Graph::from_edges(2, edges));
        let served = StepSet::of_states(state_set(2, |state| state == SERVED));
        response.acceptance.buchi.push(served);
        Part::new(response)
    }
}

fn has_infinite_clause<A>(problem: &Problem<A>) -> bool {
    !problem.liveness.is_empty() || !problem.minimum.is_empty()
}

fn self_loop(event: Event) -> Automaton {
    Automaton::plain(vec![event], Graph::from_edges(1, vec![(0, event, 0)]))
}

/// Events sort by their index first, so every sorted list stays sorted.
fn with_controllable(part: &Part, events: &[Event]) -> Part {
    let rename = |event: Event| {
        let is_controllable = event.is_controllable() || events.contains(&event);
        Event::new(event.index(), is_controllable)
    };

    let mut changed = Automaton::clone(part);
    let edges = part.graph.transitions();
    let edges = edges.map(|(source, edge)| (source, rename(edge.event), edge.target));
    changed.graph = Graph::from_edges(part.len(), edges.collect());
    let accepted = changed.acceptance.buchi.iter_mut();
    for event in accepted
        .flat_map(|set| &mut set.events)
        .chain(&mut changed.alphabet)
    {
        *event = rename(*event);
    }
    Part::new(changed)
}
