//! The proof that plant and controllers equal a supervisor that is not listed. It has the three steps of
//! `localization::proof`, on sets.
//!
//! For an automaton it needs to know, for each of its states, the tuples that the supervisor may then be in. The
//! quotient suggests these sets, but is not trusted: they are checked to hold at the start and after every event.

use super::closure::{Mover, Relation};
use super::forest::{EMPTY, FULL, Forest, Node};
use super::localize::{Form, Local, Quotient, Subject};
use super::{Step, System};
use crate::automata::{Automaton, Event, Numbering, StateId};
use itertools::Itertools;
use std::sync::Arc;

/// The tuples in which the two sides may differ, on an event or else on marking.
type Flaw = (Node, Option<Event>);

/// Where a controller may refuse an event (or, for `None`, be unmarked), and where it may do the opposite.
type Verdict = (Option<Event>, Node, Node);

/// The set of `tuples`, which are sorted and agree before `from`.
fn set_of(forest: &mut Forest, levels: &[usize], tuples: &[&[StateId]], from: usize) -> Step<Node> {
    let Some(&level) = levels.get(from).filter(|_| !tuples.is_empty()) else {
        return Ok(if tuples.is_empty() { EMPTY } else { FULL });
    };
    let start = |state: usize| tuples.partition_point(|tuple| (tuple[from] as usize) < state);
    forest.node(level, |forest, state| {
        set_of(
            forest,
            levels,
            &tuples[start(state)..start(state + 1)],
            from + 1,
        )
    })
}

fn suggested_sets(
    forest: &mut Forest,
    controller: &Automaton,
    quotient: &Quotient,
) -> Step<Vec<Node>> {
    let (mut pairs, mut next) = (Numbering::starting_with((0, 0)), 0);
    while let Some(&(state, cell)) = pairs.get(next) {
        next += 1;
        quotient.graph.edges(state).iter().for_each(|edge| {
            _ = controller
                .follow(cell, edge.event)
                .map(|cell| pairs.number((edge.target, cell)))
        });
    }
    let by_cell = pairs
        .iter()
        .map(|&(state, cell)| (cell, &quotient.tuples[state as usize][..]))
        .sorted()
        .into_group_map();
    controller
        .graph
        .states()
        .map(|cell| {
            set_of(
                forest,
                &quotient.levels,
                by_cell.get(&cell).map_or(&[], Vec::as_slice),
                0,
            )
        })
        .collect()
}

fn of_automaton(
    subject: &mut Subject,
    backward: &[Relation],
    controller: &Automaton,
    quotient: &Quotient,
) -> Step<Result<Vec<Verdict>, Flaw>> {
    let space = &mut subject.space;
    let sets = suggested_sets(&mut space.forest, controller, quotient)?;
    if controller
        .initial
        .is_none_or(|initial| !space.starts_in(sets[initial as usize]))
        || controller
            .alphabet
            .iter()
            .any(|event| space.events.binary_search(event).is_err())
    {
        return Ok(Err((FULL, None)));
    }
    // Any other event changes neither the controller nor the levels that the sets ask.
    let events = quotient
        .levels
        .iter()
        .flat_map(|&level| &space.parts[level].alphabet)
        .chain(&controller.alphabet)
        .copied()
        .sorted()
        .dedup()
        .collect_vec();
    let mut verdicts = Vec::new();
    for event in events.into_iter().map(Some).chain([None]) {
        let allows = |cell: StateId| {
            event.map_or(controller.is_marked(cell), |event| {
                controller.follow(cell, event).is_some()
            })
        };
        let (allowing, refusing): (Vec<_>, Vec<_>) =
            controller.graph.states().partition(|&cell| allows(cell));
        if !refusing.is_empty() {
            let [refusing, allowing] = [refusing, allowing].map(|cells| {
                space
                    .forest
                    .union_of(cells.iter().map(|&cell| sets[cell as usize]).collect())
            });
            verdicts.push((event, refusing?, allowing?));
        }
        let Some(event) = event else { break };
        let (position, mut straying) = (space.position(event), Vec::new());
        let own = backward[position]
            .levels
            .iter()
            .filter(|(level, _)| quotient.levels.contains(level));
        let undo = [Relation {
            levels: own.cloned().collect(),
            guard: FULL,
            is_undone: true,
        }];
        let mover = Mover::new(&mut space.forest, &undo);
        for (cell, next) in controller
            .graph
            .states()
            .filter_map(|cell| Some((cell, controller.follow(cell, event)?)))
        {
            let staying = mover.image(
                &mut space.forest,
                0,
                sets[next as usize],
                sets[cell as usize],
            )?;
            straying.push(space.forest.minus(sets[cell as usize], staying)?);
        }
        let straying = space.forest.union_of(straying)?;
        if let wrong @ 1.. = space.forest.meet(straying, subject.sources[position])? {
            return Ok(Err((wrong, Some(event))));
        }
    }
    Ok(Ok(verdicts))
}

fn of_guard(subject: &mut Subject, guard: &super::Guard) -> Step<Vec<Verdict>> {
    let own = subject.space.behaviour(&System {
        parts: Vec::new(),
        guards: vec![Arc::new(guard.clone())],
    })?;
    let sets = subject
        .space
        .events
        .iter()
        .copied()
        .map(Some)
        .zip(own.guards)
        .chain([(None, own.marked)]);
    sets.filter(|(_, allowing)| *allowing != FULL)
        .map(|(event, allowing)| Ok((event, subject.space.forest.minus(FULL, allowing)?, allowing)))
        .collect()
}

/// `None` if the controllers are right.
pub fn flaw(
    subject: &mut Subject,
    controllers: &[(Local, Option<Quotient>)],
) -> Step<Option<Flaw>> {
    let backward: Vec<Relation> = subject
        .space
        .relations(&subject.closed_loop)
        .iter()
        .map(Relation::undone)
        .collect();
    let (marked, unmarked) = if subject.with_marking {
        subject.marking()?
    } else {
        (subject.closed_loop.region, EMPTY)
    };
    // For each event and then for marking: what has to be allowed, and what no controller is yet known to refuse.
    let mut duties: Vec<(Node, Node)> = (0..backward.len())
        .map(|position| Ok((subject.sources[position], subject.disabling(position)?)))
        .try_collect()?;
    duties.push((marked, unmarked));
    for (local, quotient) in controllers {
        let verdicts = match (&local.form, quotient) {
            (Form::Automaton(automaton), Some(quotient)) => {
                of_automaton(subject, &backward, automaton, quotient)?
            }
            (Form::Automaton(_), None) => Err((FULL, None)),
            (Form::Guard(guard), _) => Ok(of_guard(subject, guard)?),
        };
        let Ok(verdicts) = verdicts else {
            return Ok(verdicts.err());
        };
        for (event, refusing, allowing) in verdicts {
            let (needed, open) =
                &mut duties[event.map_or(backward.len(), |event| subject.space.position(event))];
            if let wrong @ 1.. = subject.space.forest.meet(*needed, refusing)? {
                return Ok(Some((wrong, event)));
            }
            *open = subject.space.forest.meet(*open, allowing)?;
        }
    }
    Ok(duties
        .iter()
        .position(|duty| duty.1 != EMPTY)
        .map(|at| (duties[at].1, subject.space.events.get(at).copied())))
}
