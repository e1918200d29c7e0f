use super::localize::{Form, Local, Subject};
use super::{System, language, proof, synthesis};
use crate::automata::language::{self as explicit, Compare};
use crate::automata::{Budget, Part, product};
use crate::localization::Stage;
use crate::localization::tests::{damaged, duties};
use crate::synthesis::{Problem, safety};
use crate::testing::{for_seeds, naive};
use std::sync::Arc;

fn supervisor(problem: &Problem) -> Option<System> {
    let solution = synthesis::supervisor(problem, &Budget::default()).unwrap()?;
    Some(System {
        parts: [&problem.plant[..], &problem.safety].concat(),
        guards: vec![Arc::new(solution.region)],
    })
}

#[test]
fn both_engines_give_the_same_supervisor_or_a_true_reason() {
    for_seeds(1500, 400, |dice| {
        let (problem, budget) = (
            Problem {
                infinite: dice.percent(25),
                ..dice.finite(4)
            },
            Budget::default(),
        );
        let (listed, solution) = (
            safety::supervisor(&problem, &budget).unwrap(),
            synthesis::supervisor(&problem, &budget).unwrap(),
        );
        let failure = synthesis::failure(
            &Problem {
                infinite: false,
                ..problem.clone()
            },
            &budget,
        )
        .unwrap();
        assert_eq!(listed.is_some(), solution.is_some());
        assert!(problem.infinite || failure.is_none() == listed.is_some());
        failure.inspect(|failure| {
            crate::synthesis::tests::replay(
                &Problem {
                    infinite: false,
                    ..problem.clone()
                },
                failure,
            )
        });
        let Some((listed, solution)) = listed.zip(solution) else {
            return false;
        };
        assert_eq!(
            solution.size,
            (listed.len().into(), listed.graph.edge_count().into())
        );
        assert_eq!(solution.happening, listed.graph.events());
        let again = supervisor(&problem).unwrap().list(&budget).unwrap();
        assert_eq!(
            (&again.graph, &again.marked),
            (&listed.graph, &listed.marked)
        );
        listed.len() > 1
    });
}

#[test]
fn both_engines_give_the_same_counterexamples() {
    for_seeds(800, 100, |dice| {
        let (problem, budget) = (dice.finite(3), Budget::default());
        let (plant, both) = (
            System::of(&problem.plant),
            supervisor(&problem).unwrap_or_else(|| System::of(&problem.safety)),
        );
        let listed = |system: &System| [Part::new(system.list(&budget).unwrap())];
        for (left, right) in [
            (&plant, &both),
            (&both, &plant),
            (&System::of(&problem.safety), &plant),
        ] {
            for compare in [
                Compare::Equal,
                Compare::Subset,
                Compare::Controllable,
                Compare::Unpreventable,
            ] {
                assert_eq!(
                    language::difference(left, right, compare, &budget).unwrap(),
                    explicit::difference(&listed(left), &listed(right), compare, &budget).unwrap()
                );
            }
        }
        let all = product(&problem.plant, &budget).unwrap();
        assert_eq!(
            language::size(&plant, &budget).unwrap(),
            (all.len().into(), all.graph.edge_count().into())
        );
        assert_eq!(
            language::blocking_string(&plant, &budget).unwrap(),
            explicit::blocking_string(&all)
        );
        !both.guards.is_empty()
    });
}

fn controlled<'a>(plant: &[Part], controllers: impl Iterator<Item = &'a Local>) -> System {
    let mut system = System::of(plant);
    controllers.for_each(|local| match &local.form {
        Form::Automaton(automaton) => system.parts.push(Part::new(automaton.clone())),
        Form::Guard(guard) => system.guards.push(Arc::new(guard.clone())),
    });
    system
}

#[test]
fn automata_and_guards_equal_the_supervisor_and_the_proof_rejects_damage() {
    let (mut guards, mut rejected) = (0, 0);
    for_seeds(1300, 200, |dice| {
        let (problem, with_marking, budget) = (dice.finite(3), dice.percent(50), Budget::default());
        let duties = duties(
            &crate::automata::joint_alphabet(&problem.plant),
            &[Stage::Safety],
            1 + dice.below(2),
        );
        let Some(supervisor) = supervisor(&problem).filter(|_| !duties.is_empty()) else {
            return false;
        };
        let (mut subject, expected) = (
            Subject::new(&supervisor, &problem.plant, with_marking, &budget).unwrap(),
            [Part::new(supervisor.list(&budget).unwrap())],
        );
        let mut found = subject
            .controllers(&duties, [1, 4, 1000][dice.below(3)])
            .unwrap();
        let is_right = |system: &System| {
            naive::are_equal(
                &[Part::new(system.list(&budget).unwrap())],
                &expected,
                with_marking,
            )
        };
        let system = controlled(&problem.plant, found.iter().map(|one| &one.0));
        assert!(is_right(&system) && proof::flaw(&mut subject, &found).unwrap().is_none());
        assert_eq!(
            language::difference(&system, &supervisor, Compare::Equal, &budget).unwrap(),
            None
        );
        assert_eq!(
            language::size(&system, &budget).unwrap().0,
            system.list(&budget).unwrap().len().into()
        );
        guards += system.guards.len();
        let at = dice.below(found.len());
        match &mut found[at].0.form {
            Form::Automaton(automaton) => *automaton = damaged(automaton, dice),
            Form::Guard(guard) => guard
                .nodes
                .iter_mut()
                .take(1)
                .for_each(|node| node.1[0] ^= 1),
        }
        if !is_right(&controlled(&problem.plant, found.iter().map(|one| &one.0))) {
            assert!(proof::flaw(&mut subject, &found).unwrap().is_some());
            rejected += 1;
        }
        true
    });
    assert!(
        guards > 50 && rejected > 50,
        "{guards} guards, {rejected} rejected"
    );
}
