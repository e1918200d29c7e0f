//! The automata that the permissive strategy adds: a counter for a pace, and the turn of the goals.

use std::sync::Arc;

use itertools::Itertools;

use super::arena::Arena;
use super::ground::Milestone;
use crate::automata::{Automaton, Event, Graph, Part, StateId, StepSet, joint_alphabet};
use crate::extended::{
    Arithmetic, Comparison, Datum, Extended, GuardedEdge, Kind, Member, Slot, Term, Update,
    Variable,
};
use crate::symbolic::forest::{EMPTY, FULL, Step};

/// A Büchi set of a liveness spec, or of the plant.
#[derive(Clone)]
pub struct Goal {
    /// The place of its liveness spec, or of its plant component.
    pub owner: usize,
    pub milestone: Milestone,
    /// The same steps, as an automaton can test them.
    pub condition: Term,
    pub events: Vec<Event>,
    /// The events that can make the condition false. An automaton that hears them misses no visit.
    pub leaving: Vec<Event>,
}

impl Arena<'_> {
    /// The goals of these members. `names` has one for each.
    pub(super) fn goals(&mut self, members: &[Member], names: &[Arc<str>]) -> Step<Vec<Goal>> {
        let mut goals = Vec::new();
        for (owner, (member, name)) in members.iter().zip(names).enumerate() {
            let location = &member.slots(name)[0];
            let within = |set: &StepSet| match set.states.is_full() {
                true => Term::truth(true),
                false => Term::any(
                    set.states
                        .ones()
                        .map(|state| Term::is_in(location, state as StateId)),
                ),
            };
            let rules = member
                .as_extended()
                .into_iter()
                .flat_map(|own| &own.accept_when);
            let conditions = member
                .location()
                .acceptance
                .buchi
                .iter()
                .map(within)
                .chain(rules.map(|rule| rule.condition.clone()));
            for (milestone, condition) in self
                .ground
                .accepted(member)?
                .buchi
                .into_iter()
                .zip(conditions)
            {
                goals.push(Goal {
                    owner,
                    events: milestone
                        .events
                        .ones()
                        .map(|position| self.ground.event(position))
                        .collect(),
                    leaving: self.leaving(&milestone, &condition)?,
                    milestone,
                    condition,
                });
            }
        }
        Ok(goals)
    }

    fn leaving(&mut self, milestone: &Milestone, condition: &Term) -> Step<Vec<Event>> {
        let read = Term::reads([condition]);
        let owners = self
            .members
            .iter()
            .filter(|member| read.iter().any(|slot| member.owns(slot)));
        let space = &mut self.ground.space;
        let elsewhere = space.forest.minus(FULL, milestone.states)?;
        let mut leaving = Vec::new();
        for event in joint_alphabet(owners.map(Member::location)) {
            let relation = self.ground.behaviour.relations[space.position(event)];
            if space
                .forest
                .preimage(relation, elsewhere, milestone.states)?
                != EMPTY
            {
                leaving.push(event);
            }
        }
        Ok(leaving)
    }
}

fn guarded(source: StateId, event: Event, guard: Term, target: StateId) -> GuardedEdge {
    GuardedEdge {
        guard,
        ..GuardedEdge::bare(source, event, target)
    }
}

fn location(name: &str, alphabet: Vec<Event>, states: usize) -> Slot {
    let part = Part::new(Automaton::plain(
        alphabet,
        Graph::from_edges(states, Vec::new()),
    ));
    Slot::location(part).owned_by(name)
}

/// Counts `event` since the goal was last met, and refuses it at `bound`.
pub fn counter(name: &str, event: Event, goal: &Goal, bound: u32) -> Member {
    let heard = [&goal.events[..], &goal.leaving, &[event]]
        .concat()
        .into_iter()
        .sorted()
        .dedup()
        .collect_vec();
    let mut edges = Vec::new();
    for (count, &heard) in (0..=bound).cartesian_product(&heard) {
        let next = count + u32::from(heard == event);
        if goal.events.contains(&heard) || next == 0 {
            edges.push(GuardedEdge::bare(count, heard, 0));
            continue;
        }
        edges.push(guarded(count, heard, goal.condition.clone(), 0));
        if next <= bound {
            edges.push(guarded(count, heard, goal.condition.negated(), next));
        }
    }
    edges.retain(|edge| edge.guard.as_constant().is_none_or(Datum::is_true));
    let states = bound as usize + 1;
    if edges.iter().any(|edge| !edge.guard.is_true()) {
        return Extended {
            edges,
            ..Extended::at(location(name, heard, states))
        }
        .into();
    }
    let edges = edges
        .iter()
        .map(|edge| (edge.source, edge.event, edge.target));
    Part::new(Automaton::plain(
        heard,
        Graph::from_edges(states, edges.collect()),
    ))
    .into()
}

/// Its state is the goal whose turn it is, and its variable counts the `commands` since that turn began.
pub fn turn(name: &str, goals: &[Goal], commands: &[Event], bound: u32) -> Extended {
    let of_goals = goals
        .iter()
        .flat_map(|goal| goal.events.iter().chain(&goal.leaving));
    let heard = of_goals
        .chain(commands)
        .copied()
        .sorted()
        .dedup()
        .collect_vec();
    let waited = Slot::variable(
        "waited",
        (0..=bound).map(|count| Datum::Integer(count.into())),
    )
    .owned_by(name);
    let set = |value| {
        vec![Update {
            variable: waited.clone(),
            value,
        }]
    };
    let is_early = Term::compare(
        Comparison::Less,
        Term::value(&waited),
        Term::integer(bound.into()),
    );
    let one_more = Term::new(Kind::Arithmetic(
        Arithmetic::Add,
        Term::value(&waited),
        Term::integer(1),
        None,
    ));
    let mut edges = Vec::new();
    for ((turn, goal), &event) in (0..).zip(goals).cartesian_product(&heard) {
        let is_met = match event {
            _ if goal.events.contains(&event) => Term::truth(true),
            _ if event.is_controllable() || goal.leaving.contains(&event) => goal.condition.clone(),
            _ => Term::truth(false),
        };
        let counts = Term::all([
            is_met.negated(),
            Term::truth(event.is_controllable()),
            is_early.clone(),
        ]);
        let stays = Term::all([is_met.negated(), counts.negated()]);
        let next = (turn + 1) % goals.len() as StateId;
        edges.push(GuardedEdge {
            updates: set(Term::integer(0)),
            ..guarded(turn, event, is_met, next)
        });
        edges.push(GuardedEdge {
            updates: set(one_more.clone()),
            ..guarded(turn, event, counts, turn)
        });
        edges.push(guarded(turn, event, stays, turn));
    }
    edges.retain(|edge| edge.guard.as_constant().is_none_or(Datum::is_true));
    let variables = vec![Variable {
        slot: waited,
        initial: vec![0],
        span: None,
    }];
    Extended {
        edges,
        variables,
        ..Extended::at(location(name, heard, goals.len()))
    }
}
