use super::explain::{self, Failure};
use super::game::Game;
use super::liveness::{self, Live};
use super::{Problem, safety};
use crate::automata::Acceptance;
use crate::automata::{Automaton, Budget, Event, Part, StepSet};
use crate::testing::naive::{self, Edges};
use crate::testing::{Dice, for_seeds, game};
use itertools::Itertools;
use std::collections::BTreeSet;

fn by_tuples(supervisor: Option<Automaton>) -> Edges {
    let Some(supervisor) = supervisor else {
        return Edges::new();
    };
    let tuples = supervisor.tuples().unwrap();
    let tuple = |state| {
        (0..tuples.parts.len())
            .map(|part| tuples.state(state, part))
            .collect_vec()
    };
    supervisor
        .graph
        .states()
        .map(|state| {
            (
                tuple(state),
                supervisor
                    .graph
                    .edges(state)
                    .iter()
                    .map(|edge| (edge.event, tuple(edge.target)))
                    .collect(),
            )
        })
        .collect()
}

#[test]
fn the_safety_stage_is_the_naive_fixpoint_with_and_without_windows() {
    for_seeds(1500, 400, |dice| {
        let most = 2 + dice.below(3);
        let problem = Problem {
            infinite: dice.percent(25),
            ..dice.finite(most)
        };
        let expected = naive::supervisor(&problem);
        for plain_states in [0, usize::MAX] {
            assert_eq!(
                by_tuples(
                    safety::supervisor_with(&problem, plain_states, &Budget::default()).unwrap()
                ),
                expected
            );
        }
        expected.len() > 1
    });
}

fn solve(problem: &Problem) -> Option<Live> {
    let safe = Part::new(safety::supervisor(problem, &Budget::default()).unwrap()?);
    liveness::solve(problem, &safe, &Budget::default())
        .unwrap()
        .ok()
}

/// With one assumption and a Rabin spec, a supervisor needs no memory. So try every choice of disabled edges.
fn wins_by_some_feedback(plant: &Part, spec: &Part, from: &[u32], all: &Edges) -> bool {
    let (parts, steps) = ([plant.clone(), spec.clone()], naive::steps(all));
    let choices = steps
        .iter()
        .filter(|step| step.1.is_controllable())
        .powerset();
    choices.into_iter().any(|disabled| {
        let (mut edges, mut pending) = (Edges::new(), vec![from.to_vec()]);
        while let Some(tuple) = pending.pop() {
            let mut row = all[&tuple].clone();
            row.retain(|event, _| {
                !disabled
                    .iter()
                    .any(|step| step.0 == tuple && step.1 == *event)
            });
            if edges.insert(tuple, row.clone()).is_none() {
                pending.extend(row.into_values());
            }
        }
        let keeps_up =
            |tuple: &Vec<u32>| {
                plant.graph.edges(tuple[0]).iter().all(|edge| {
                    edge.event.is_controllable() || all[tuple].contains_key(&edge.event)
                })
            };
        edges.keys().all(keeps_up)
            && naive::is_deadlock_free(&edges, &parts[..1])
            && !naive::can_starve(&naive::steps(&edges), &parts[..1], spec, 1)
    })
}

#[test]
fn the_supremal_language_is_what_some_feedback_can_win() {
    for_seeds(1500, 200, |dice| {
        let events = dice.events(3);
        let mut plant = dice.automaton(&events, 3, 100, 70);
        let mut spec = dice.automaton(&events, 3, 80, 95);
        plant.acceptance.buchi.extend(
            dice.percent(60)
                .then(|| StepSet::of_states(dice.states(plant.graph.len(), 60))),
        );
        (0..1 + dice.below(2)).for_each(|_| dice.rabin(&mut spec));
        let parts = [Part::new(plant), Part::new(spec)];
        let all = naive::product(&parts);
        if naive::steps(&all)
            .iter()
            .filter(|step| step.1.is_controllable())
            .count()
            > 7
        {
            return false;
        }
        let winning: BTreeSet<_> = all
            .keys()
            .filter(|tuple| wins_by_some_feedback(&parts[0], &parts[1], tuple, &all))
            .collect();
        let expected = naive::product_within(&parts, |tuple| winning.contains(tuple));
        let live = solve(&Problem {
            plant: parts[..1].to_vec(),
            liveness: parts[1..].to_vec(),
            infinite: true,
            ..Problem::default()
        });
        let found = live.map_or_else(Vec::new, |live| {
            naive::steps(&naive::product(&[&parts[..], &[live.supremal]].concat()))
        });
        let found: BTreeSet<_> = found
            .into_iter()
            .map(|(source, event, target)| (source[..2].to_vec(), event, target[..2].to_vec()))
            .collect();
        assert_eq!(found, naive::steps(&expected).into_iter().collect());
        expected.len() > 1
    });
}

#[test]
fn the_worklists_win_the_game_where_its_definition_does() {
    for_seeds(4000, 500, |dice| {
        let events = dice.events(4);
        let mut arena = dice.automaton(&events, 14, 100, 55);
        let len = arena.len();
        let assumed = (0..dice.below(3))
            .map(|_| dice.states(len, 30))
            .collect_vec();
        arena.acceptance.buchi = (0..dice.below(3))
            .map(|_| StepSet::of_states(dice.states(len, 25)))
            .collect();
        (0..dice.below(3)).for_each(|_| dice.rabin(&mut arena));
        let sets = Acceptance {
            buchi: assumed.iter().cloned().map(StepSet::of_states).collect(),
            ..Acceptance::default()
        };
        let budget = Budget::default();
        let found = Game::new(&arena.graph, &sets, &arena.acceptance, &budget)
            .winning()
            .unwrap();
        assert_eq!(
            found,
            game::winning(&arena.graph, &assumed, &arena.acceptance)
        );
        !found.is_clear() && !found.is_full()
    });
}

/// Whether, in the product of `parts`, the last one never refuses an event that passes `test` and that the first `leading` allow.
fn last_allows(parts: &[Part], leading: usize, test: fn(Event) -> bool) -> bool {
    let follows = |tuple: &Vec<u32>, event: Event| {
        naive::step(&parts[..leading], tuple, event).is_none()
            || naive::step(parts, tuple, event).is_some()
    };
    naive::product(parts).keys().all(|tuple| {
        naive::events(parts)
            .into_iter()
            .filter(|&event| test(event))
            .all(|event| follows(tuple, event))
    })
}

#[test]
fn the_closed_loop_meets_the_definitions() {
    for_seeds(2500, 350, |dice| {
        let problem = dice.infinite();
        let Some(live) = solve(&problem).filter(|live| live.supervisor.len() < 60) else {
            return false;
        };
        let (plant, looped) = (
            &problem.plant[..],
            [&problem.plant[..], std::slice::from_ref(&live.supervisor)].concat(),
        );
        assert!(
            last_allows(&looped, plant.len(), |event| !event.is_controllable()),
            "controllable"
        );
        assert!(
            naive::is_deadlock_free(&naive::product(&looped), plant),
            "deadlock-free"
        );
        for spec in problem.specs().into_iter().chain([live.supremal.clone()]) {
            assert!(
                last_allows(&[&looped[..], &[spec]].concat(), looped.len(), |_| true),
                "within the specs"
            );
        }
        for spec in &problem.liveness {
            let steps = naive::steps(&naive::product(
                &[&looped[..], std::slice::from_ref(spec)].concat(),
            ));
            assert!(
                !naive::can_starve(&steps, plant, spec, looped.len()),
                "live"
            );
        }
        let patient = solve(&Problem {
            patience: problem.patience + 1,
            ..problem.clone()
        })
        .unwrap();
        assert!(
            last_allows(&[live.supervisor.clone(), patient.supervisor], 1, |_| true),
            "patience loses no string"
        );
        live.supervisor.len() > 1
    });
}

#[test]
fn enough_patience_allows_each_string_of_the_supremal_language() {
    const LENGTH: usize = 3;
    for_seeds(1500, 200, |dice| {
        let problem = Problem {
            patience: LENGTH as u32,
            ..dice.infinite()
        };
        let Some(live) = solve(&problem) else {
            return false;
        };
        for string in (0..LENGTH)
            .map(|_| live.supremal.alphabet.clone())
            .multi_cartesian_product()
        {
            assert_eq!(
                live.supervisor.after(&string).is_some(),
                live.supremal.after(&string).is_some()
            );
        }
        true
    });
}

#[test]
fn each_legal_run_of_the_minimum_stays_possible() {
    for_seeds(4000, 60, |dice| {
        let problem = dice.infinite();
        let Some(live) = solve(&problem).filter(|_| !problem.minimum.is_empty()) else {
            return false;
        };
        let safe = Part::new(
            safety::supervisor(&problem, &Budget::default())
                .unwrap()
                .unwrap(),
        );
        let parts = [&[safe][..], &problem.liveness, &problem.minimum].concat();
        let strings = |lengths: std::ops::Range<usize>| {
            lengths
                .flat_map(|length| {
                    (0..length)
                        .map(|_| parts[0].alphabet.clone())
                        .multi_cartesian_product()
                })
                .collect_vec()
        };
        let runs = itertools::iproduct!(strings(0..3), strings(1..3))
            .map(|(stem, cycle)| crate::automata::Run { stem, cycle });
        let legal = runs.filter(|run| {
            naive::limit(&parts, run).is_some_and(|cycle| {
                parts
                    .iter()
                    .enumerate()
                    .all(|(place, part)| naive::accepts(part, place, &cycle))
            })
        });
        legal
            .inspect(|run| {
                assert!(
                    naive::limit(std::slice::from_ref(&live.supervisor), run).is_some(),
                    "{run:?}"
                )
            })
            .count()
            > 0
    });
}

/// Checks on the model all that a failure claims and that a run can show.
pub fn replay(problem: &Problem, failure: &Failure) {
    let (plant, specs) = (&problem.plant[..], problem.specs());
    let is_forced = |string: &[Event]| {
        string.iter().all(|event| !event.is_controllable()) && naive::after(plant, string).is_some()
    };
    match failure {
        Failure::Empty { .. } => panic!("no random component is empty"),
        Failure::Overflows { .. } => panic!("no random component has variables"),
        Failure::Breaks { string, spec } => assert!(
            is_forced(string)
                && specs[*spec].after(string).is_none()
                && specs[*spec].after(&string[..string.len() - 1]).is_some()
        ),
        Failure::Blocks { string, risk } => {
            assert!(is_forced(string) && naive::supervisor(&problem.after(string)).is_empty());
            let parts = [plant, &specs].concat();
            let rest: Vec<Part> = parts.iter().map(|part| part.resumed(string)).collect();
            match risk {
                Some(way) => assert!(
                    naive::after(&rest, way).is_some()
                        && naive::supervisor(&problem.after(&[&string[..], way].concat()))
                            .is_empty()
                ),
                None => assert!(
                    !naive::product(&rest)
                        .keys()
                        .any(|tuple| naive::is_marked(&rest, tuple))
                ),
            }
        }
        Failure::Starves { run, spec } | Failure::MinimumLimit { run, spec } => {
            let cycle = naive::limit(&[plant, &specs[*spec..=*spec]].concat(), run).unwrap();
            assert!(
                plant
                    .iter()
                    .enumerate()
                    .all(|(place, part)| naive::accepts(part, place, &cycle))
                    && !naive::accepts(&specs[*spec], plant.len(), &cycle)
            );
            assert!(
                matches!(failure, Failure::Starves { .. })
                    || naive::limit(&problem.minimum, run).is_some()
            );
        }
        Failure::DeadEnd { string } => {
            assert!(
                naive::after(plant, string).is_some() && solve(&problem.after(string)).is_none()
            )
        }
        Failure::MinimumLeaves { string } => assert!(
            naive::after(&[plant, &problem.minimum].concat(), string).is_some()
                && solve(&problem.after(string)).is_none()
        ),
    }
}

#[test]
fn each_witness_replays_and_each_conflict_is_minimal() {
    let mut kinds = std::collections::HashSet::new();
    for_seeds(5000, 1500, |dice: &mut Dice| {
        let problem = if dice.percent(30) {
            dice.finite(3)
        } else {
            dice.infinite()
        };
        let is_solvable = |problem: &Problem| {
            if problem.infinite {
                solve(problem).is_some()
            } else {
                !naive::supervisor(problem).is_empty()
            }
        };
        let failure = explain::failure(&problem, &Budget::default()).unwrap();
        assert_eq!(failure.is_none(), is_solvable(&problem));
        let Some(failure) = failure else { return false };
        replay(&problem, &failure);
        kinds.insert(std::mem::discriminant(&failure));
        let conflict = explain::conflict(&problem, failure, |smaller| {
            explain::failure(smaller, &Budget::default())
        })
        .unwrap();
        replay(&problem.with_specs(&conflict.specs), &conflict.failure);
        for fewer in conflict
            .specs
            .iter()
            .copied()
            .combinations(conflict.specs.len().saturating_sub(1))
            .filter(|_| !conflict.specs.is_empty())
        {
            assert!(is_solvable(&problem.with_specs(&fewer)));
        }
        true
    });
    assert_eq!(kinds.len(), 6);
}
