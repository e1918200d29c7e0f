use super::language::{self, Compare};
use super::{Automaton, Budget, Event, Graph, Part, minimize, product, transform};
use crate::testing::{for_seeds, naive};
use itertools::Itertools;

fn strings(events: &[Event], longest: usize) -> Vec<Vec<Event>> {
    (0..=longest)
        .flat_map(|length| {
            (0..length)
                .map(|_| events.iter().copied())
                .multi_cartesian_product()
        })
        .collect()
}

#[test]
fn a_difference_is_a_shortest_string_that_shows_it() {
    for_seeds(500, 100, |dice| {
        let events = dice.events(3);
        let left = [Part::new(dice.automaton(&events, 3, 80, 90))];
        let right = [Part::new(dice.automaton(&events, 2, 80, 90))];
        let has = |side: &[Part], string: &[Event]| naive::after(side, string).is_some();
        let all = strings(&events, 6);
        let shows = |compare, string: &Vec<Event>| match compare {
            Compare::Equal => has(&left, string) != has(&right, string),
            Compare::Subset => has(&left, string) && !has(&right, string),
            _ => string.split_last().is_some_and(|(last, before)| {
                !last.is_controllable()
                    && has(&right, before)
                    && has(&left, string)
                    && !has(&right, string)
            }),
        };
        for compare in [Compare::Equal, Compare::Subset, Compare::Controllable] {
            assert_eq!(
                language::difference(&left, &right, compare, &Budget::default())
                    .unwrap()
                    .as_ref(),
                all.iter().find(|string| shows(compare, string))
            );
        }
        !naive::are_equal(&left, &right, false)
    });
}

#[test]
fn violations_and_deadlocks_agree_with_the_definitions() {
    for_seeds(2000, 150, |dice| {
        let problem = dice.infinite();
        let plant = &problem.plant[..];
        let spec = &problem.liveness[..1];
        let whole = product(plant, &Budget::default()).unwrap();
        assert_eq!(
            language::deadlocking_string(&whole).is_none(),
            naive::is_deadlock_free(&naive::product(plant), plant)
        );
        let both = [plant, spec].concat();
        let found = language::violation(plant, spec, &Budget::default()).unwrap();
        if let Some(run) = found.as_ref().filter(|run| run.cycle.is_empty()) {
            assert!(
                naive::after(plant, &run.stem).is_some() && naive::after(spec, &run.stem).is_none()
            );
            return false;
        }
        assert_eq!(
            found.is_some(),
            naive::can_starve(
                &naive::steps(&naive::product(&both)),
                plant,
                &spec[0],
                plant.len()
            )
        );
        let cycle = found.map(|run| naive::limit(&both, &run).unwrap());
        cycle
            .inspect(|cycle| {
                assert!(both.iter().enumerate().all(|(place, part)| naive::accepts(
                    part, place, cycle
                ) == (place < plant.len())))
            })
            .is_some()
    });
}

#[test]
fn minimize_trim_and_project_keep_their_languages() {
    for_seeds(300, 50, |dice| {
        let events = dice.events(3);
        let budget = Budget::default();
        let part = Part::new(dice.automaton(&events, 5, 100, 70));
        let all = strings(&events, 5);
        let outcome = |automaton: &Automaton, string: &[Event]| {
            automaton
                .after(string)
                .map(|state| automaton.is_marked(state))
        };
        let small = Part::new(minimize(&part, &budget).unwrap());
        assert!(naive::are_equal(
            std::slice::from_ref(&part),
            std::slice::from_ref(&small),
            true
        ));
        let future = |state| {
            all.iter()
                .map(|string| {
                    outcome(
                        &Automaton {
                            initial: Some(state),
                            ..Automaton::clone(&small)
                        },
                        string,
                    )
                })
                .collect_vec()
        };
        assert!(small.graph.states().map(future).all_unique());
        let trimmed = transform::trim(&part);
        assert!(
            all.iter()
                .all(|string| (outcome(&trimmed, string) == Some(true))
                    == (outcome(&part, string) == Some(true)))
                && language::blocking_string(&trimmed).is_none()
        );
        let projected = transform::project(&part, &events[..2], &budget).unwrap();
        for seen in strings(&events[..2], 3) {
            let hidden = |states: Vec<u32>| {
                states
                    .into_iter()
                    .flat_map(|state| {
                        std::iter::successors(Some(state), |&state| part.follow(state, events[2]))
                            .take(6)
                    })
                    .unique()
                    .collect_vec()
            };
            let states = seen.iter().fold(hidden(vec![0]), |states, &event| {
                hidden(
                    states
                        .into_iter()
                        .filter_map(|state| part.follow(state, event))
                        .collect(),
                )
            });
            assert_eq!(
                outcome(&projected, &seen),
                (!states.is_empty()).then(|| states.iter().any(|&state| part.is_marked(state)))
            );
        }
        small.len() < part.reachable().count_ones(..) || trimmed.len() < part.len()
    });
}

#[test]
fn a_large_product_is_the_same_with_any_number_of_threads() {
    // Five rings of 13 states, and enough still parts to make the tuples two words wide.
    let ring = |index: usize, len: u32| {
        let event = Event::new(index, true);
        Part::new(Automaton::plain(
            vec![event],
            Graph::from_edges(
                len as usize,
                (0..len)
                    .map(|state| {
                        (
                            state,
                            event,
                            if index < 5 { (state + 1) % len } else { state },
                        )
                    })
                    .collect(),
            ),
        ))
    };
    let parts = (0..5)
        .map(|index| ring(index, 13))
        .chain((5..11).map(|index| ring(index, 256)))
        .rev()
        .collect_vec();
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| product(&parts, &Budget::default()).unwrap())
    });
    assert_eq!(
        (one.len(), one.graph.edge_count()),
        (13usize.pow(5), 11 * 13usize.pow(5))
    );
    assert!(one.graph == three.graph);
}
