//! Rabin plants, against an exhaustive search over small supervisors and against the Büchi game.

use crate::automata::{
    Acceptance, Automaton, Budget, Event, Graph, Part, RabinPair, StateId, language, product,
    state_set,
};
use crate::synthesis::counted::{self, Outcome};
use crate::synthesis::liveness::{self, Live};
use crate::synthesis::{Problem, safety};
use crate::testing::{Dice, for_seeds, naive};
use itertools::Itertools;
use std::slice::from_ref;

fn solved(problem: &Problem) -> Option<Live> {
    let budget = Budget::default();
    let safe = Part::new(safety::supervisor(problem, &budget).unwrap()?);
    liveness::solve(problem, &safe, &budget).unwrap().ok()
}

fn is_solution(problem: &Problem, supervisor: &Part) -> bool {
    let closed = [&problem.plant[..], from_ref(supervisor)].concat();
    let edges = naive::product(&closed);
    let is_controllable = edges.iter().all(|(tuple, row)| {
        let mut forced = naive::events(&problem.plant)
            .into_iter()
            .filter(|event| !event.is_controllable());
        forced.all(|event| {
            naive::step(&problem.plant, tuple, event).is_none() || row.contains_key(&event)
        })
    });
    let keeps = |spec: &Part| {
        let both = [&closed[..], from_ref(spec)].concat();
        naive::are_equal(&closed, &both, false)
            && !naive::can_starve(
                &naive::steps(&naive::product(&both)),
                &problem.plant,
                spec,
                closed.len(),
            )
    };
    is_controllable
        && naive::is_deadlock_free(&edges, &problem.plant)
        && problem.liveness.iter().all(keeps)
}

fn random_problem(dice: &mut Dice) -> Problem {
    let events = dice.events(3);
    let mut plant = dice.automaton(&events, 4, 100, 70);
    dice.rabin(&mut plant);
    let mut spec = dice.automaton(&events, 2, 100, 100);
    if dice.percent(50) {
        dice.buchi(&mut spec)
    } else {
        dice.rabin(&mut spec)
    }
    Problem {
        plant: vec![Part::new(plant)],
        liveness: vec![Part::new(spec)],
        infinite: true,
        ..Problem::default()
    }
}

/// Tries each supervisor that decides by the state of plant and spec, if they are few.
fn has_small_solution(problem: &Problem) -> Option<bool> {
    let both = product(
        &[&problem.plant[..], &problem.liveness].concat(),
        &Budget::default(),
    )
    .unwrap();
    let edges = both
        .graph
        .transitions()
        .map(|(source, edge)| (source, edge.event, edge.target));
    let (commands, forced): (Vec<_>, Vec<_>) =
        edges.partition(|(_, event, _)| event.is_controllable());
    let supervisor = |kept: Vec<(StateId, Event, StateId)>| {
        let graph = Graph::from_edges(both.len(), [kept, forced.clone()].concat());
        Part::new(Automaton::plain(both.alphabet.clone(), graph))
    };
    (commands.len() <= 7).then(|| {
        commands
            .iter()
            .copied()
            .powerset()
            .any(|kept| is_solution(problem, &supervisor(kept)))
    })
}

#[test]
fn each_answer_is_a_solution_and_no_small_solution_is_missed() {
    for_seeds(500, 60, |dice| {
        let problem = random_problem(dice);
        let Some(live) = solved(&problem) else {
            assert_ne!(has_small_solution(&problem), Some(true));
            return false;
        };
        assert!(is_solution(&problem, &live.supervisor));
        let safe = Part::new(
            safety::supervisor(&problem, &Budget::default())
                .unwrap()
                .unwrap(),
        );
        match counted::solve(&problem, &safe, &[], false, &Budget::default()).unwrap() {
            Outcome::Solved(found) => assert!(is_solution(&problem, &found.live.supervisor)),
            Outcome::Undecided => {}
            Outcome::Unsolvable => panic!("the counters refute a problem that has a solution"),
        }
        true
    });
}

#[test]
fn accept_lines_that_are_written_as_a_rabin_pair_give_the_same_supremal_behaviour() {
    for_seeds(600, 100, |dice| {
        let mut buchi = dice.infinite();
        buchi.patience = 0;
        let rests = buchi.minimum.is_empty() && dice.percent(50);
        let spontaneous = buchi.plant[0]
            .alphabet
            .iter()
            .copied()
            .filter(|event| rests && !event.is_controllable())
            .take(1)
            .collect_vec();
        buchi.plant[0] =
            buchi.plant[0].altered(|part| part.acceptance.add_spontaneous(&spontaneous));
        let mut rabin = buchi.clone();
        rabin.plant[0] = buchi.plant[0].altered(|part| {
            let all = state_set(part.len(), |_| true);
            let lines = part
                .acceptance
                .buchi
                .extract_if(.., |line| line.events.is_empty());
            let visit = lines.map(|line| line.states).chain([all.clone()]).collect();
            part.acceptance = Acceptance {
                rabin: vec![RabinPair { visit, within: all }],
                ..part.acceptance.clone()
            };
        });

        let (expected, found) = (solved(&buchi), solved(&rabin));
        assert_eq!(expected.is_some(), found.is_some());
        let Some((expected, found)) = expected.zip(found) else {
            return false;
        };
        assert!(naive::are_equal(
            &[expected.supremal],
            &[found.supremal],
            false
        ));
        assert_eq!(language::deadlocking_string(&found.supervisor), None);
        assert_eq!(
            language::violation(&[found.supervisor], &rabin.liveness, &Budget::default()),
            Ok(None)
        );
        true
    });
}
