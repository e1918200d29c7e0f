//! Which events can happen for ever, as far as a few levels at a time can tell.
//!
//! A run that goes on for ever goes round a cycle in each *window*, a small group of levels. An
//! event that is on no fair cycle of some window happens only finitely often, and is left out of the
//! others, where more events then lose their cycles. Along a chain of machines this shows in linear
//! time that all must stop when one does, where a fixpoint on sets would fill each buffer step by step.

use foldhash::HashMap;
use indexmap::IndexSet;
use itertools::Itertools;

use super::ground::{Events, Ground, Milestone};
use crate::automata::cycles::Components;
use crate::automata::{Edge, Event, Graph, Numbering, StateId, StateSet, state_set};
use crate::symbolic::forest::Step;
use crate::symbolic::system::owned_parts;

/// A window has at most this many tuples, whether they are reached or not.
const MOST_TUPLES: usize = 4096;

struct Window {
    /// Sorted.
    levels: Vec<usize>,
    tuples: Vec<Vec<StateId>>,
    graph: Graph,
    /// All that may change its levels.
    events: Events,
    /// The assumptions that it can judge, each with the tuples that meet it.
    assumptions: Vec<Seen>,
}

struct Seen {
    states: StateSet,
    events: Events,
}

pub struct Windows {
    all: Vec<Window>,
    /// For each event, the windows that have it.
    of_event: Vec<Vec<usize>>,
}

/// Which runs are looked for.
#[derive(Clone, Copy)]
pub enum Runs<'m> {
    Any,
    Fair,
    FairWithout(&'m Milestone),
}

impl Windows {
    pub fn new(ground: &mut Ground) -> Step<Self> {
        let mut owners = vec![Vec::new(); ground.space.parts.len()];
        for member in &ground.space.members {
            for part in owned_parts(member) {
                owners[ground.space.level_of(part.id())] = member.alphabet().to_vec();
            }
        }
        let asked = ground
            .stated_assumptions()
            .iter()
            .map(|one| ground.space.forest.levels_asked(&[one.states]))
            .collect_vec();
        let mut windows = Self {
            all: Vec::new(),
            of_event: vec![Vec::new(); ground.rest() + 1],
        };
        for levels in groups(ground) {
            let events = ground.events(levels.iter().flat_map(|&level| &owners[level]).copied());
            let mut window = Window::listed(ground, levels, events)?;
            for (assumption, asked) in ground.stated_assumptions().iter().zip(&asked) {
                if assumption.events.is_subset(&window.events)
                    && let Some(states) = window.among(ground, assumption, asked)
                {
                    window.assumptions.push(Seen {
                        states,
                        events: assumption.events.clone(),
                    });
                }
            }
            for position in window.events.ones() {
                windows.of_event[position].push(windows.all.len());
            }
            windows.all.push(window);
        }
        Ok(windows)
    }

    /// Those of `events` that may happen infinitely often in such a run, which from some point on
    /// has only `events`. It is empty if there is no such run.
    pub fn lasting(&self, ground: &Ground, events: &Events, runs: Runs) -> Events {
        let mut lasting = events.clone();
        if !ground.has_rests() {
            lasting.remove(ground.rest());
        }
        let mut asked = Vec::new();
        if let Runs::FairWithout(goal) = runs {
            lasting.difference_with(&goal.events);
            asked = ground.space.forest.levels_asked(&[goal.states]);
        }
        let mut pending: IndexSet<usize> = (0..self.all.len()).collect();
        while let Some(next) = pending.pop() {
            let window = &self.all[next];
            let avoided = match runs {
                Runs::FairWithout(goal) => window.among(ground, goal, &asked),
                _ => None,
            };
            let assumptions = if matches!(runs, Runs::Any) {
                &[]
            } else {
                &window.assumptions[..]
            };
            let Some(cyclic) = window.cyclic(ground, &lasting, avoided, assumptions) else {
                return ground.events([]);
            };
            for position in window.events.difference(&cyclic) {
                if lasting.contains(position) {
                    lasting.remove(position);
                    pending.extend(&self.of_event[position]);
                }
            }
        }
        lasting
    }
}

/// The levels of each window: those that a member owns, with those that it reads, and with those of
/// the members that read the same, and have the same events beside those of what they read.
fn groups(ground: &Ground) -> Vec<Vec<usize>> {
    let space = &ground.space;
    let mut groups: IndexSet<Vec<usize>> = IndexSet::new();
    let mut alike: HashMap<(Vec<Event>, Vec<usize>), Vec<usize>> = HashMap::default();
    for member in &space.members {
        let own = owned_parts(member)
            .map(|part| space.level_of(part.id()))
            .collect_vec();
        let mut read = member
            .reads()
            .iter()
            .map(|slot| space.level_of(slot.id()))
            .sorted()
            .collect_vec();
        read.retain(|level| !own.contains(level));
        groups.extend(own.iter().map(|&level| vec![level]));
        groups.insert([&own[..], &read].concat());
        let mut events = member.alphabet().to_vec();
        events.retain(|&event| read.iter().all(|&level| !space.parts[level].has(event)));
        let together = alike.entry((events, read.clone())).or_insert(read);
        together.extend(&own);
        groups.insert(together.clone());
        groups.insert(own);
    }
    let is_small = |levels: &Vec<usize>| {
        let tuples = levels.iter().fold(1usize, |all, &level| {
            all.saturating_mul(space.forest.size(level))
        });
        levels.len() == 1 || tuples <= MOST_TUPLES
    };
    groups
        .into_iter()
        .filter(is_small)
        .update(|levels| levels.sort_unstable())
        .unique()
        .collect()
}

impl Window {
    fn listed(ground: &mut Ground, levels: Vec<usize>, events: Events) -> Step<Self> {
        let relations = events
            .ones()
            .map(|position| ground.behaviour.relations[position])
            .collect_vec();
        let forest = &mut ground.space.forest;
        let kept = (0..forest.levels())
            .map(|level| levels.contains(&level))
            .collect_vec();
        let relations = forest.seen_on(&relations, &kept)?;
        let first = forest.forget(&[ground.behaviour.initial], &kept)?[0];
        let mut tuples = Numbering::default();
        for tuple in forest.members(first, &levels) {
            tuples.number(tuple);
        }
        let mut graph = Graph::default();
        let mut whole = vec![0; kept.len()];
        while let Some(tuple) = tuples.get(graph.len()) {
            for (&level, &state) in levels.iter().zip(tuple) {
                whole[level] = state;
            }
            for (position, &relation) in events.ones().zip(&relations) {
                for next in forest.successors(relation, &whole) {
                    let target = tuples.number(levels.iter().map(|&level| next[level]).collect());
                    graph.push(ground.space.events[position], target);
                }
            }
            graph.end_state();
            forest.spend(relations.len())?;
        }
        Ok(Self {
            levels,
            tuples: tuples.into_vec(),
            graph,
            events,
            assumptions: Vec::new(),
        })
    }

    /// Its tuples that are among the states of the milestone, if it has the `asked` levels that decide that.
    fn among(&self, ground: &Ground, milestone: &Milestone, asked: &[usize]) -> Option<StateSet> {
        if !asked.iter().all(|level| self.levels.contains(level)) {
            return None;
        }
        Some(state_set(self.tuples.len(), |tuple| {
            let state_at = |level| {
                self.tuples[tuple as usize][self.levels.partition_point(|&other| other < level)]
            };
            ground.space.forest.contains(milestone.states, state_at)
        }))
    }

    /// The events on its fair cycles. `None` if it can neither go round one nor fairly stand still.
    fn cyclic(
        &self,
        ground: &Ground,
        lasting: &Events,
        avoided: Option<StateSet>,
        assumptions: &[Seen],
    ) -> Option<Events> {
        let position = |edge: &Edge| ground.space.position(edge.event);
        let is_usable = |state: &StateId| avoided.as_ref().is_none_or(|set| !set[*state as usize]);
        let states = self.graph.states().filter(is_usable).collect_vec();
        let is_fair_place =
            |&state: &StateId| assumptions.iter().all(|one| one.states[state as usize]);
        let mut cyclic = states.iter().any(is_fair_place).then(|| ground.events([]));
        for component in
            Components::new(&self.graph).within(&states, |_, edge| lasting[position(&edge)])
        {
            let edges = component.iter().flat_map(|&state| self.graph.edges(state));
            let inner = edges.filter(|edge| component.binary_search(&edge.target).is_ok());
            let events = &ground.events(inner.map(|edge| edge.event)) & lasting;
            let is_met = |one: &Seen| {
                !one.events.is_disjoint(&events)
                    || component.iter().any(|&state| one.states[state as usize])
            };
            if assumptions.iter().all(is_met) {
                cyclic.get_or_insert_default().union_with(&events);
            }
        }
        cyclic
    }
}
