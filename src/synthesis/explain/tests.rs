use super::{Defeat, Ending, Failure, Remedy, defeat, failure, remedies};
use crate::automata::{Budget, Event, Part, Run};
use crate::synthesis::Problem;
use crate::testing::{Dice, for_seeds, naive};
use std::collections::HashSet;
use std::mem::discriminant;

fn failure_of(problem: &Problem) -> Option<Failure> {
    failure(problem, &Budget::default()).unwrap()
}

/// A random problem that is lost in the liveness game, with its defeat.
fn lost_game(dice: &mut Dice) -> Option<(Problem, Defeat)> {
    let problem = dice.infinite();
    let (Failure::Starves { .. } | Failure::DeadEnd { .. }) = failure_of(&problem)? else {
        return None;
    };
    let defeat = defeat(&problem, &Budget::default()).unwrap();
    Some((problem, defeat.expect("each lost game has a defeat")))
}

fn assert_fair_and_rejected(plant: &[Part], spec: &Part, run: &Run) {
    let parts = [plant, std::slice::from_ref(spec)].concat();
    let cycle = naive::limit(&parts, run).unwrap();
    for (place, part) in plant.iter().enumerate() {
        assert!(naive::accepts(part, place, &cycle));
    }
    assert!(!naive::accepts(spec, plant.len(), &cycle));
}

#[test]
fn each_lost_game_has_a_defeat_that_replays() {
    let mut endings = HashSet::new();
    for_seeds(3000, 400, |dice| {
        let Some((problem, defeat)) = lost_game(dice) else {
            return false;
        };
        let specs = problem.specs();
        let everything = [&problem.plant[..], &specs].concat();
        assert!(naive::after(&everything, &defeat.run.stem).is_some());
        assert!(failure_of(&problem.after(&defeat.run.stem)).is_some());

        if let Ending::Starves { spec, .. } = defeat.ending {
            assert_fair_and_rejected(&problem.plant, &specs[spec], &defeat.run);
        } else {
            assert!(defeat.run.cycle.is_empty());
        }
        if let Some(gamble) = &defeat.gamble {
            assert!(defeat.run.stem[gamble.at].is_controllable());
        }
        endings.insert(discriminant(&defeat.ending));
        true
    });
    assert_eq!(endings.len(), 4);
}

#[test]
fn each_closed_way_is_possible_and_breaks_its_spec() {
    for_seeds(4000, 30, |dice| {
        let Some((problem, defeat)) = lost_game(dice) else {
            return false;
        };
        for way in &defeat.closed {
            let whole: Vec<Event> = [&way.before[..], &[way.event], &way.then].concat();
            let spec = &problem.specs()[way.spec];
            assert!(way.event.is_controllable());
            assert!(way.then.iter().all(|event| !event.is_controllable()));
            assert!(naive::after(&problem.plant, &whole).is_some());
            assert!(spec.after(&whole).is_none());
            assert!(spec.after(&whole[..whole.len() - 1]).is_some());
        }
        !defeat.closed.is_empty()
    });
}

#[test]
fn each_remedy_for_a_finite_problem_satisfies_the_naive_algorithm() {
    let mut kinds = HashSet::new();
    for_seeds(600, 150, |dice| {
        let problem = dice.finite(3);
        let Some(failure) = failure_of(&problem) else {
            return false;
        };
        let specs: Vec<usize> = (0..problem.safety.len()).collect();
        let is_solvable = |changed: &Problem| Ok(failure_of(changed).is_none());
        let budget = Budget::default();
        let witness = failure.run();
        let found = remedies(&problem, &specs, &failure, &witness, is_solvable, &budget);

        let found: Vec<Remedy> = found.unwrap().found;
        for remedy in &found {
            assert!(!naive::supervisor(&remedy.applied_to(&problem)).is_empty());
            kinds.insert(discriminant(remedy));
        }
        !found.is_empty()
    });
    assert_eq!(kinds.len(), 3);
}
