//! The ways out of a defeat that a spec closes.
//!
//! The plant is explored once more without its safety specs. Of the moves that it then has, and
//! that the safety supervisor lacks, those that come nearest to the missed goal are the ways out.
//! A move that can be got round is never the nearest, since the way round leads nearer.

use super::graphs::Nearness;
use crate::automata::language::{self, Compare};
use crate::automata::{Budget, Event, Graph, Halt, NONE, Product, StateId, cycles};
use crate::synthesis::Problem;
use itertools::Itertools;

/// The plant without its safety specs is explored up to this many states.
const FREE_STATES: usize = 200_000;
/// The causes of this many events are looked up.
const EVENTS_TRIED: usize = 12;

/// A controllable event that would help, and that every supervisor has to disable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClosedWay {
    /// The string from the initial state after which the plant could do the event.
    pub before: Vec<Event>,
    pub event: Event,
    /// Uncontrollable events that could follow. If there are none, `spec` refuses `event` itself,
    /// and otherwise the last of them.
    pub then: Vec<Event>,
    pub spec: usize,
}

/// Where a way out is looked for.
#[derive(Clone)]
pub struct Need {
    pub string: Vec<Event>,
    /// The missed goal, by its place among the Büchi sets of the plant and the liveness specs.
    pub goal: Option<usize>,
}

/// A move of the plant that the arena lacks.
struct Door {
    nearness: u32,
    state: StateId,
    event: Event,
}

/// For each need in turn, the nearest ways out, and the nearest that each further spec closes.
pub fn closed_ways(
    problem: &Problem,
    arena: &Graph,
    needs: &[Need],
    budget: &Budget,
) -> Result<Vec<ClosedWay>, Halt> {
    let parts = [&problem.plant[..], &problem.liveness].concat();
    let free = match Product::of(&parts, &budget.capped(FREE_STATES)) {
        Ok(free) => free,
        Err(Halt::Cancelled) => return Err(Halt::Cancelled),
        Err(_) => return closed_after(problem, &needs[0].string, budget),
    };
    let accepted = free.acceptance(0..parts.len())?;
    let promising = cycles::live_states(&free.graph, &accepted);

    let mut ways: Vec<ClosedWay> = Vec::new();
    for need in needs {
        let goal = need.goal.and_then(|goal| accepted.buchi.get(goal));
        let nearness = Nearness::new(&free.graph, goal, &promising);
        let Some(start) = walk(arena, &need.string) else {
            continue;
        };
        let doors = doors(arena, &free.graph, &need.string, &nearness);
        let is_first_need = ways.is_empty();

        for door in &doors {
            let Some((way, _)) = arena.path(start, |_, _| true, |state| state == door.state) else {
                continue;
            };
            let before = [&need.string[..], &way].concat();
            let Some(closed) = cause(problem, before, door.event, budget)? else {
                continue;
            };
            let is_nearest = is_first_need && goal.is_some() && door.nearness == doors[0].nearness;
            if is_nearest || ways.iter().all(|known| known.spec != closed.spec) {
                ways.push(closed);
            }
        }
    }
    Ok(ways)
}

/// The events that the plant could do right after `string`, and that a spec closes.
pub fn closed_after(
    problem: &Problem,
    string: &[Event],
    budget: &Budget,
) -> Result<Vec<ClosedWay>, Halt> {
    let plant = problem.after(string).plant;
    let events = crate::automata::joint_alphabet(&plant);
    let is_possible = |&event: &Event| plant.iter().all(|part| part.after(&[event]).is_some());

    let mut ways = Vec::new();
    for event in events.into_iter().filter(is_possible).take(EVENTS_TRIED) {
        ways.extend(cause(problem, string.to_vec(), event, budget)?);
    }
    Ok(ways)
}

fn walk(graph: &Graph, string: &[Event]) -> Option<StateId> {
    let step = |state, &event| graph.step(state, event);
    string.iter().try_fold(0, step)
}

/// The best door for each event that `string` can lead on to, the nearest to the goal first.
fn doors(arena: &Graph, free: &Graph, string: &[Event], nearness: &Nearness) -> Vec<Door> {
    let (Some(start), Some(free_start)) = (walk(arena, string), walk(free, string)) else {
        return Vec::new();
    };
    let mut twin = vec![NONE; arena.len()];
    twin[start as usize] = free_start;

    let mut doors = Vec::new();
    for state in arena.reachable(start, |_, _| true) {
        let free_state = twin[state as usize];
        if free_state == NONE {
            continue;
        }
        for &edge in free.edges(free_state) {
            if let Some(target) = arena.step(state, edge.event) {
                twin[target as usize] = edge.target;
            } else if let Some(nearness) = nearness.of(free_state, edge) {
                doors.push(Door {
                    nearness,
                    state,
                    event: edge.event,
                });
            }
        }
    }

    doors.sort_by_key(|door| door.nearness);
    let distinct = doors.into_iter().unique_by(|door| door.event);
    distinct.take(EVENTS_TRIED).collect()
}

/// The spec that refuses `event` after `before`, or that uncontrollable events could then break.
fn cause(
    problem: &Problem,
    before: Vec<Event>,
    event: Event,
    budget: &Budget,
) -> Result<Option<ClosedWay>, Halt> {
    let rest = problem.after(&[&before[..], &[event]].concat());
    let specs = rest.specs();
    let breach = language::difference(&rest.plant, &specs, Compare::Unpreventable, budget)?;
    let Some(then) = breach else {
        return Ok(None);
    };
    let spec = specs.iter().position(|spec| spec.after(&then).is_none());
    Ok(spec.map(|spec| ClosedWay {
        before,
        event,
        then,
        spec,
    }))
}
