use super::controller::{Candidate, Form};
use super::subject::Subject;
use super::system::System;
use super::{language, localize, proof, synthesis};
use crate::automata::language::{self as explicit, Compare};
use crate::automata::{Automaton, Budget, Part, joint_alphabet, product};
use crate::localization::Stage;
use crate::localization::tests::{damaged, duties};
use crate::synthesis::tests::replay;
use crate::synthesis::{Problem, safety};
use crate::testing::{Dice, for_seeds, naive};
use num_bigint::BigUint;
use std::sync::Arc;

fn supervisor(problem: &Problem) -> Option<System> {
    let solution = synthesis::supervisor(&problem.into(), &Budget::default()).unwrap()?;
    Some(System {
        members: System::of(&[&problem.plant[..], &problem.safety].concat()).members,
        guards: vec![Arc::new(solution.region)],
    })
}

fn listed(system: &System) -> [Part; 1] {
    [Part::new(system.list(&Budget::default()).unwrap())]
}

fn size(automaton: &Automaton) -> (BigUint, BigUint) {
    (automaton.len().into(), automaton.graph.edge_count().into())
}

#[test]
fn both_engines_give_the_same_supervisor_or_a_true_reason() {
    let budget = Budget::default();
    for_seeds(1500, 400, |dice| {
        let infinite = dice.percent(25);
        let finite = dice.finite(4);
        let problem = Problem {
            infinite,
            ..finite.clone()
        };
        let expected = safety::supervisor(&problem, &budget).unwrap();
        let solution = synthesis::supervisor(&(&problem).into(), &budget).unwrap();
        assert_eq!(expected.is_some(), solution.is_some());

        let failure = synthesis::failure(&finite, &budget).unwrap();
        if !infinite {
            assert_eq!(failure.is_none(), expected.is_some());
        }
        if let Some(failure) = &failure {
            replay(&finite, failure);
        }

        let Some((expected, solution)) = expected.zip(solution) else {
            return false;
        };
        assert_eq!(solution.size, size(&expected));
        assert_eq!(solution.happening, expected.graph.events());
        let [found] = listed(&supervisor(&problem).unwrap());
        assert_eq!(found.graph, expected.graph);
        assert_eq!(found.marked, expected.marked);
        expected.len() > 1
    });
}

#[test]
fn both_engines_give_the_same_counterexamples() {
    use Compare::{Controllable, Equal, Subset, Unpreventable};
    let budget = Budget::default();
    for_seeds(800, 100, |dice| {
        let problem = dice.finite(3);
        let plant = System::of(&problem.plant);
        let specs = System::of(&problem.safety);
        let other = supervisor(&problem).unwrap_or_else(|| specs.clone());
        for (left, right) in [(&plant, &other), (&other, &plant), (&specs, &plant)] {
            for compare in [Equal, Subset, Controllable, Unpreventable] {
                let found = language::difference(left, right, compare, &budget);
                let expected =
                    explicit::difference(&listed(left), &listed(right), compare, &budget);
                assert_eq!(found.unwrap(), expected.unwrap());
            }
        }

        let whole = product(&problem.plant, &budget).unwrap();
        assert_eq!(language::size(&plant, &budget).unwrap(), size(&whole));
        let blocking = language::blocking_string(&plant, &budget).unwrap();
        assert_eq!(blocking, explicit::blocking_string(&whole));
        !other.guards.is_empty()
    });
}

fn controlled(plant: &[Part], candidates: &[Candidate]) -> System {
    let mut system = System::of(plant);
    for candidate in candidates {
        match &candidate.local.form {
            Form::Automaton(automaton) => system.members.push(Part::new(automaton.clone()).into()),
            Form::Guard(guard) => system.guards.push(Arc::new(guard.clone())),
        }
    }
    system
}

fn damage_one(candidates: &mut [Candidate], dice: &mut Dice) {
    let victim = dice.below(candidates.len());
    match &mut candidates[victim].local.form {
        Form::Automaton(automaton) => *automaton = damaged(automaton, dice),
        Form::Guard(guard) => {
            // The children of the first node are yes and no.
            if let Some((_, children)) = guard.nodes.first_mut() {
                children[0] ^= 1;
            }
        }
    }
}

#[test]
fn automata_and_guards_equal_the_supervisor_and_the_proof_rejects_damage() {
    let budget = Budget::default();
    let mut guards = 0;
    let mut rejected = 0;
    for_seeds(1300, 200, |dice| {
        let problem = dice.finite(3);
        let with_marking = dice.percent(50);
        let alphabet = joint_alphabet(&problem.plant);
        let duties = duties(&alphabet, &[Stage::Safety], 1 + dice.below(2));
        let Some(supervisor) = supervisor(&problem).filter(|_| !duties.is_empty()) else {
            return false;
        };
        let expected = listed(&supervisor);
        let is_right = |system: &System| naive::are_equal(&listed(system), &expected, with_marking);

        let plant = System::of(&problem.plant).members;
        let mut subject = Subject::new(
            &supervisor,
            &System::of(&plant),
            None,
            with_marking,
            &budget,
        )
        .unwrap();
        let max_states = [1, 4, 1000][dice.below(3)];
        let mut found = localize::candidates(&mut subject, &duties, max_states).unwrap();
        let system = controlled(&problem.plant, &found);
        assert!(is_right(&system));
        assert!(proof::flaw(&mut subject, &found).unwrap().is_none());
        let difference = language::difference(&system, &supervisor, Compare::Equal, &budget);
        assert_eq!(difference.unwrap(), None);
        let (states, _) = language::size(&system, &budget).unwrap();
        assert_eq!(states, listed(&system)[0].len().into());
        guards += system.guards.len();

        damage_one(&mut found, dice);
        if !is_right(&controlled(&problem.plant, &found)) {
            assert!(proof::flaw(&mut subject, &found).unwrap().is_some());
            rejected += 1;
        }
        true
    });
    assert!(guards > 50, "{guards} guards");
    assert!(rejected > 50, "{rejected} rejected");
}
