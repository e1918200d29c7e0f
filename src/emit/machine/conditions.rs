//! What components and controllers ask of an event, as conditions on the state before it.

use crate::automata::Budget;
use crate::automata::Event;
use crate::automata::Halt;
use crate::automata::Part;
use crate::automata::StateId;
use crate::extended::{Extended, GuardedEdge, Kind, Member, Slot, Term};
use crate::formats::stays_in_range;
use crate::model::{Component, Controller, Form};
use crate::symbolic::Guard;
use foldhash::HashSet;
use itertools::Itertools;

/// That the slot holds one of these states, in the fewest words.
pub fn in_states(slot: &Slot, states: &[StateId]) -> Term {
    let any_of =
        |states: &[StateId]| Term::any(states.iter().map(|&state| Term::is_in(slot, state)));
    if 2 * states.len() <= slot.size() + 1 && states.len() < slot.size() {
        return any_of(states);
    }
    let listed: HashSet<&StateId> = states.iter().collect();
    let others = (0..slot.size() as StateId).filter(|state| !listed.contains(state));
    any_of(&others.collect_vec()).negated()
}

pub fn is_taken(edge: &GuardedEdge, own: &Extended) -> Term {
    Term::all([in_states(&own.location, &[edge.source]), edge.guard.clone()])
}

fn has_edge(part: &Part, event: Event) -> Term {
    let sources = part
        .graph
        .states()
        .filter(|&state| part.follow(state, event).is_some());
    in_states(&Slot::location(part.clone()), &sources.collect_vec())
}

/// That a plant can do the event, and stays within its ranges.
pub fn possible(member: &Member, event: Event) -> Term {
    let Some(own) = member.as_extended() else {
        return has_edge(member.location(), event);
    };

    let way = |edge: &GuardedEdge| Term::all([is_taken(edge, own), stays_in_range(edge)]);
    let moves = own
        .moves_on(event)
        .then(|| Term::any(own.edges.iter().filter(|edge| edge.event == event).map(way)));
    let needs = own.needs.iter().filter(|need| need.event == event);
    Term::all(
        moves
            .into_iter()
            .chain(needs.map(|need| need.rule.condition.clone())),
    )
}

/// The edges of an automaton on one event, with where each is taken.
fn ways(member: &Member, event: Event) -> Vec<(Term, GuardedEdge)> {
    if let Some(own) = member.as_extended() {
        let edges = own.edges.iter().filter(|edge| edge.event == event);
        return edges
            .map(|edge| (is_taken(edge, own), edge.clone()))
            .collect();
    }
    let part = member.location();
    let slot = Slot::location(part.clone());
    let edges = part
        .graph
        .transitions()
        .filter(|(_, edge)| edge.event == event);
    edges
        .map(|(source, edge)| {
            (
                Term::is_in(&slot, source),
                GuardedEdge::bare(source, event, edge.target),
            )
        })
        .collect()
}

/// That `rule` holds after the event, for some way in which the plants that it reads can move.
pub fn holds_after(
    rule: &Term,
    event: Event,
    plant: &[Component],
    budget: &Budget,
) -> Result<Term, Halt> {
    let read = Term::reads([rule]);
    let moves = |member: &Member| {
        member
            .as_extended()
            .map_or(member.location().has(event), |own| own.moves_on(event))
    };
    let members = plant.iter().map(|one| &one.member);
    let moved = members
        .filter(|member| moves(member) && read.iter().any(|slot| member.owns(slot)))
        .collect_vec();
    if moved.is_empty() {
        return Ok(Term::truth(true));
    }

    let mut outcomes = Vec::new();
    for combination in moved
        .iter()
        .map(|member| ways(member, event))
        .multi_cartesian_product()
    {
        budget.admit(outcomes.len(), BYTES_PER_NODE * rule.size() as usize, 0)?;
        let after = |read: &Term| {
            let slot = read.kind().slot()?;
            let (_, edge) = &combination[moved.iter().position(|member| member.owns(slot))?];
            match read.kind() {
                Kind::In(_, state) => Some(Term::truth(edge.target == *state)),
                _ => edge
                    .updates
                    .iter()
                    .find(|update| update.variable == *slot)
                    .map(|update| update.value.clone()),
            }
        };
        let taken = combination.iter().map(|(taken, _)| taken.clone());
        outcomes.push(Term::all(taken.chain([rule.rewritten(after)])));
    }
    Ok(Term::any(outcomes))
}

const BYTES_PER_NODE: usize = 100;

/// The condition under which a controller allows each of its events.
pub fn allowed(controller: &Controller) -> Vec<(Event, Term)> {
    let controls = controller.controls.iter().copied();
    match controller.form() {
        Form::Conditions(conditions) => conditions.allowed.clone(),
        Form::Automaton { automaton, .. } => controls
            .map(|event| (event, has_edge(automaton, event)))
            .collect(),
        Form::Guard { guard, .. } => {
            let nodes = node_terms(guard);
            controls
                .zip(guard.roots().0)
                .map(|(event, root)| (event, nodes[root as usize].clone()))
                .collect()
        }
    }
}

fn node_terms(guard: &Guard) -> Vec<Term> {
    let slots = guard
        .watched
        .iter()
        .cloned()
        .map(Slot::location)
        .collect_vec();
    let mut terms = vec![Term::truth(false), Term::truth(true)];
    for (watched, children) in &guard.nodes {
        let by_child = children
            .iter()
            .copied()
            .zip(0..)
            .into_group_map()
            .into_iter()
            .sorted();
        let ways = by_child.map(|(child, states)| {
            Term::all([
                in_states(&slots[*watched], &states),
                terms[child as usize].clone(),
            ])
        });
        terms.push(Term::any(ways));
    }
    terms
}
