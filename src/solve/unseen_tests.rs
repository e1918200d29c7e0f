//! Random problems with unobservable events, against naive algorithms.

use super::{Limit, Solver, Split, Stopwatch};
use crate::automata::{Automaton, Event, EventTable, Graph, Numbering, Part};
use crate::model::{Component, Composition, Listed, Liveness, Problem, Supervisor};
use crate::span::Span;
use crate::synthesis;
use crate::testing::naive::{self, Tuple};
use crate::testing::{Dice, for_seeds};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A state, and all that may be the state after the same observations.
type Pair = (Tuple, BTreeSet<Tuple>);

fn with_hidden(dice: &mut Dice, bare: &synthesis::Problem) -> Problem {
    let listed = |parts: &[Part]| {
        let one = |part: &Part| Listed {
            component: Component::new("A", Span::default(), part.clone()),
            span: Span::default(),
        };
        parts.iter().map(one).collect()
    };
    let events = Vec::from_iter(naive::events(&bare.plant));
    let liveness = Liveness {
        specs: listed(&bare.liveness),
        minimum: listed(&bare.minimum),
        patience: bare.patience,
        is_permissive: dice.percent(30),
    };
    Problem {
        plant: listed(&bare.plant),
        safety: listed(&bare.safety),
        liveness: bare.infinite.then_some(liveness),
        unobservable: events.into_iter().filter(|_| dice.percent(25)).collect(),
    }
}

fn solved(problem: &Problem) -> Result<Option<Arc<Supervisor>>, Limit> {
    let found = Solver::default().synthesize(
        "Sup",
        Span::default(),
        problem,
        &mut Stopwatch(&mut |_, _| {}),
    )?;
    Ok(found.map(|found| Arc::new(found.supervisor)))
}

/// The controllers, which must not have a hidden event.
fn controllers(supervisor: &Arc<Supervisor>) -> Vec<Part> {
    let mut events = EventTable::default();
    (0..20).for_each(|index| _ = events.add(&format!("e{index}"), true));
    let split = Split {
        name: "Loc",
        span: Span::default(),
        by_agent: false,
        with_marking: false,
        as_conditions: false,
    };
    let solver = Solver::default();
    let localization = solver
        .localize(
            solver.subject(supervisor),
            &split,
            &events,
            &mut Stopwatch(&mut |_, _| {}),
        )
        .unwrap();
    let parts: Vec<Part> = localization
        .controllers
        .iter()
        .map(|one| solver.list(one.behaviour()).unwrap())
        .collect();
    assert!(
        naive::events(&parts)
            .iter()
            .all(|&event| !supervisor.hidden.has(event))
    );
    parts
}

/// The supremal controllable, normal and nonblocking supervisor, straight from its definition.
fn supremal_normal(problem: &synthesis::Problem, hidden: &[Event]) -> Option<Part> {
    let parts = [&problem.plant[..], &problem.safety].concat();
    let events = naive::events(&parts);
    // The empty tuple stands for a broken spec.
    let step = |tuple: &Tuple, event| {
        naive::step(
            &problem.plant,
            Some(tuple).filter(|tuple| !tuple.is_empty())?,
            event,
        )?;
        Some(naive::step(&parts, tuple, event).unwrap_or_default())
    };
    let closed = |mut set: BTreeSet<Tuple>| loop {
        let more: Vec<Tuple> = itertools::iproduct!(&set, hidden)
            .filter_map(|(tuple, &event)| step(tuple, event))
            .collect();
        let before = set.len();
        set.extend(more);
        if set.len() == before {
            return set;
        }
    };
    let start = naive::start(&parts);
    let mut pairs: Numbering<Pair> =
        Numbering::starting_with((start.clone(), closed([start].into())));
    let mut rows: Vec<BTreeMap<Event, u32>> = Vec::new();
    while let Some((tuple, belief)) = pairs.get(rows.len()).cloned() {
        let mut row = BTreeMap::new();
        for &event in events.iter().filter(|_| !belief.contains(&Tuple::new())) {
            let seen = closed(belief.iter().filter_map(|one| step(one, event)).collect());
            let belief = if hidden.contains(&event) {
                belief.clone()
            } else {
                seen
            };
            row.extend(step(&tuple, event).map(|target| (event, pairs.number((target, belief)))));
        }
        rows.push(row);
    }

    let pairs = pairs.into_vec();
    let mut kept: BTreeSet<u32> = (0..pairs.len() as u32)
        .filter(|&at| !pairs[at as usize].1.contains(&Tuple::new()))
        .collect();
    loop {
        let mut hopeful: BTreeSet<u32> = kept
            .iter()
            .copied()
            .filter(|&at| naive::is_marked(&parts, &pairs[at as usize].0))
            .collect();
        for _ in 0..pairs.len() {
            let more: Vec<u32> = kept
                .iter()
                .copied()
                .filter(|&at| rows[at as usize].values().any(|to| hopeful.contains(to)))
                .collect();
            hopeful.extend(more);
        }
        let escapes = |at: u32| {
            rows[at as usize].iter().any(|(event, to)| {
                (!event.is_controllable() || hidden.contains(event)) && !kept.contains(to)
            })
        };
        let Some(lost) = kept
            .iter()
            .copied()
            .find(|&at| !hopeful.contains(&at) || escapes(at))
        else {
            break;
        };
        kept.retain(|&at| pairs[at as usize].1 != pairs[lost as usize].1);
    }
    let edges = kept.iter().flat_map(|&at| {
        rows[at as usize]
            .iter()
            .map(move |(&event, &to)| (at, event, to))
    });
    let graph = Graph::from_edges(
        pairs.len(),
        edges.filter(|(_, _, to)| kept.contains(to)).collect(),
    );
    kept.contains(&0)
        .then(|| Part::new(Automaton::plain(Vec::from_iter(events), graph)))
}

#[test]
fn the_finite_supervisor_is_the_supremal_normal_one() {
    for_seeds(300, 40, |dice| {
        let bare = dice.finite(2);
        let problem = with_hidden(dice, &bare);
        let found = solved(&problem).unwrap();
        let expected = supremal_normal(&bare, &problem.unobservable);
        assert_eq!(found.is_some(), expected.is_some());
        let Some((found, expected)) = found.zip(expected) else {
            return false;
        };
        assert!(naive::are_equal(
            &[bare.plant, controllers(&found)].concat(),
            &[expected],
            false
        ));
        !problem.unobservable.is_empty()
    });
}

#[test]
fn controllers_that_hear_no_hidden_event_keep_the_plant_live() {
    for_seeds(400, 30, |dice| {
        let bare = dice.infinite();
        let problem = with_hidden(dice, &bare);
        let Ok(Some(found)) = solved(&problem) else {
            return false;
        };
        let controlled = [bare.plant.clone(), controllers(&found)].concat();
        assert!(naive::are_equal(
            &controlled,
            &[controlled.clone(), bare.specs()].concat(),
            false
        ));
        assert!(naive::is_deadlock_free(
            &naive::product(&controlled),
            &bare.plant
        ));
        for spec in &bare.liveness {
            let steps = naive::steps(&naive::product(
                &[controlled.clone(), vec![spec.clone()]].concat(),
            ));
            assert!(!naive::can_starve(
                &steps,
                &bare.plant,
                spec,
                controlled.len()
            ));
        }
        !problem.unobservable.is_empty()
    });
}

#[test]
fn strings_that_look_alike_do_so_and_are_found_whenever_a_language_is_not_normal() {
    for_seeds(200, 30, |dice| {
        let mut bare = dice.finite(2);
        let problem = with_hidden(dice, &bare);
        let hidden = &problem.unobservable;
        let language = Composition::of(Listed::components(&problem.safety));
        let plant = Composition::of(Listed::components(&problem.plant));
        let whole = [&bare.plant[..], &bare.safety].concat();
        let Some(strings) = Solver::default()
            .abnormality(&language, &plant, hidden, &[])
            .unwrap()
        else {
            // Nothing of a normal language has to be given up for want of a sensor.
            for part in bare.plant.iter_mut().chain(&mut bare.safety) {
                *part = part.altered(|part| part.marked.insert_range(..));
            }
            let seeing = supremal_normal(&bare, &[]);
            let blind = supremal_normal(&bare, hidden);
            let is_controllable =
                seeing.is_some_and(|seeing| naive::are_equal(&[seeing], &whole, false));
            assert!(!is_controllable || naive::are_equal(&[blind.unwrap()], &whole, false));
            return false;
        };
        let seen = |string: &[Event]| {
            Vec::from_iter(
                string
                    .iter()
                    .copied()
                    .filter(|event| !hidden.contains(event)),
            )
        };
        assert_eq!(seen(&strings.allowed), seen(&strings.refused));
        assert!(naive::after(&whole, &strings.allowed).is_some());
        assert!(naive::after(&bare.plant, &strings.refused).is_some());
        assert!(naive::after(&whole, &strings.refused).is_none());
        true
    });
}
