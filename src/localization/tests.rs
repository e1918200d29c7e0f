use super::controllers::Cover;
use super::crossing::cross;
use super::labels::contradicts;
use super::merge::{Choice, merge};
use super::nearness::Nearness;
use super::{Duty, Labels, Stage, Subject, Task, localize, proof, shrink};
use crate::automata::{Automaton, Budget, Event, Graph, Part, StateId};
use crate::synthesis::{Problem, liveness, safety};
use crate::testing::{Dice, for_seeds, naive};
use itertools::Itertools;

pub fn duties(alphabet: &[Event], stages: &[Stage], group: usize) -> Vec<Duty> {
    let controls = alphabet
        .iter()
        .copied()
        .filter(|event| event.is_controllable())
        .collect_vec();
    itertools::iproduct!(stages, controls.chunks(group))
        .map(|(&stage, own)| Duty {
            stage,
            controls: own.to_vec(),
            local: own.to_vec(),
        })
        .collect()
}

/// Moves, removes or adds one edge, or changes the marking of one state.
pub fn damaged(controller: &Automaton, dice: &mut Dice) -> Automaton {
    let state = dice.below(controller.len()) as StateId;
    let event = controller.alphabet[dice.below(controller.alphabet.len())];
    let mut copy = controller.clone();
    if dice.percent(15) {
        copy.marked.toggle(state as usize);
        return copy;
    }
    let mut edges = controller
        .graph
        .transitions()
        .map(|(source, edge)| (source, edge.event, edge.target))
        .filter(|edge| (edge.0, edge.1) != (state, event))
        .collect_vec();
    edges.extend(
        dice.percent(75)
            .then(|| (state, event, dice.below(controller.len()) as StateId)),
    );
    Automaton {
        graph: Graph::from_edges(controller.len(), edges),
        ..copy
    }
}

fn with_plant<'a>(
    plant: &[Part],
    controllers: impl IntoIterator<Item = &'a Automaton>,
) -> Vec<Part> {
    plant
        .iter()
        .cloned()
        .chain(controllers.into_iter().cloned().map(Part::new))
        .collect()
}

fn localized(
    problem: &Problem,
    group: usize,
    with_marking: bool,
) -> Option<(Part, Vec<Duty>, Vec<Cover>)> {
    let closed_loop = Part::new(safety::supervisor(problem, &Budget::default()).unwrap()?);
    let duties = Some(duties(&closed_loop.alphabet, &[Stage::Safety], group))
        .filter(|duties| !duties.is_empty())?;
    let covers = localize(
        &Subject {
            hidden: &[],
            closed_loop: &closed_loop,
            plant: &problem.plant,
            inside: None,
            with_marking,
        },
        &duties,
        &Budget::default(),
    )
    .unwrap();
    Some((closed_loop, duties, covers))
}

#[test]
fn plant_and_controllers_equal_the_supervisor_and_the_proof_rejects_damage() {
    let mut rejected = 0;
    for_seeds(1500, 100, |dice| {
        let problem = dice.finite(3);
        let with_marking = dice.percent(50);
        let Some((closed_loop, duties, covers)) =
            localized(&problem, 1 + dice.below(3), with_marking)
        else {
            return false;
        };
        let subject = Subject {
            hidden: &[],
            closed_loop: &closed_loop,
            plant: &problem.plant,
            inside: None,
            with_marking,
        };
        let verdicts = |controllers: &[&Automaton]| {
            let is_right = naive::are_equal(
                &with_plant(&problem.plant, controllers.iter().copied()),
                std::slice::from_ref(&closed_loop),
                with_marking,
            );
            (
                is_right,
                proof::flaw(&subject, controllers, &Budget::default())
                    .unwrap()
                    .is_none(),
            )
        };
        let controllers = covers.iter().map(|cover| &cover.automaton).collect_vec();
        assert_eq!(verdicts(&controllers), (true, true));
        for (at, (duty, controller)) in duties.iter().zip(&controllers).enumerate() {
            let others = controller
                .alphabet
                .iter()
                .filter(|event| !duty.controls.contains(event));
            assert!(
                itertools::iproduct!(controller.graph.states(), others)
                    .all(|(state, &event)| controller.follow(state, event).is_some())
            );
            assert!(
                covers[at].lower_bound <= controller.len()
                    && (with_marking || controller.marked.is_full())
            );
            let broken = damaged(controller, dice);
            let (is_right, is_proven) =
                verdicts(&[&controllers[..at], &[&broken], &controllers[at + 1..]].concat());
            assert!(is_right || !is_proven);
            rejected += usize::from(!is_right);
        }
        controllers.iter().any(|controller| controller.len() > 1)
    });
    assert!(rejected > 200, "{rejected}");
}

#[test]
fn the_inside_controllers_act_only_inside_the_minimum() {
    for_seeds(3000, 25, |dice| {
        let problem = dice.infinite();
        let budget = Budget::default();
        let Some(safe) = safety::supervisor(&problem, &budget)
            .unwrap()
            .map(Part::new)
            .filter(|_| !problem.minimum.is_empty())
        else {
            return false;
        };
        let Ok(live) = liveness::solve(&problem, &safe, &budget).unwrap() else {
            return false;
        };
        let plant = [safe.clone()];
        let duties = duties(&safe.alphabet, &[Stage::Inside, Stage::Outside], 1);
        let covers = localize(
            &Subject {
                hidden: &[],
                closed_loop: &live.supervisor,
                plant: &plant,
                inside: Some(&live.inside),
                with_marking: false,
            },
            &duties,
            &budget,
        )
        .unwrap();
        assert!(naive::are_equal(
            &with_plant(&plant, covers.iter().map(|cover| &cover.automaton)),
            std::slice::from_ref(&live.supervisor),
            false
        ));
        for (duty, cover) in duties.iter().zip(&covers) {
            let event = duty.controls[0];
            let parts = [
                live.supervisor.clone(),
                safe.clone(),
                Part::new(cover.automaton.clone()),
            ];
            let is_disabled = |tuple: &Vec<u32>| {
                parts[0].follow(tuple[0], event).is_none()
                    && parts[1].follow(tuple[1], event).is_some()
            };
            let own = naive::product(&parts)
                .into_keys()
                .filter(|tuple| {
                    is_disabled(tuple)
                        && live.inside.contains(tuple[0] as usize) == (duty.stage == Stage::Inside)
                })
                .collect_vec();
            assert!(
                own.iter()
                    .all(|tuple| parts[2].follow(tuple[2], event).is_none())
            );
            assert!(
                !own.is_empty()
                    || (cover.automaton.len() == 1 && cover.automaton.follow(0, event).is_some())
            );
        }
        live.inside.count_ones(..) > 0 && covers.iter().any(|cover| cover.automaton.len() > 1)
    });
}

/// Whether some table of next states, filled in as strings need it, keeps enabling and disabling states apart.
fn can_do_with(
    size: usize,
    answers: &[Option<bool>],
    graph: &Graph,
    table: &mut Vec<((usize, Event), usize)>,
) -> bool {
    let mut seen = vec![(0, 0)];
    let mut said = vec![None; size];
    let mut next = 0;
    while let Some(&(state, cell)) = seen.get(next) {
        next += 1;
        if answers[state as usize].is_some_and(|answer| *said[cell].get_or_insert(answer) != answer)
        {
            return false;
        }
        for edge in graph.edges(state) {
            let Some(&(_, target)) = table.iter().find(|entry| entry.0 == (cell, edge.event))
            else {
                return (0..size).any(|target| {
                    table.push(((cell, edge.event), target));
                    (can_do_with(size, answers, graph, table), table.pop()).0
                });
            };
            seen.extend(Some((edge.target, target)).filter(|pair| !seen.contains(pair)));
        }
    }
    true
}

#[test]
fn no_controller_is_smaller_than_its_lower_bound_and_small_ones_reach_it() {
    for_seeds(4000, 15, |dice| {
        let problem = dice.finite(2);
        let Some((closed_loop, duties, covers)) =
            localized(&problem, 1, false).filter(|found| found.0.len() <= 14)
        else {
            return false;
        };
        let tuples = closed_loop.tuples().unwrap();
        for (duty, cover) in duties
            .iter()
            .zip(&covers)
            .filter(|(_, cover)| (2..=3).contains(&cover.automaton.len()))
        {
            let is_possible = |state| {
                problem.plant.iter().enumerate().all(|(at, part)| {
                    part.follow(tuples.state(state, at), duty.controls[0])
                        .is_some()
                })
            };
            let answers = closed_loop
                .graph
                .states()
                .map(|state| {
                    is_possible(state)
                        .then(|| closed_loop.graph.step(state, duty.controls[0]).is_some())
                })
                .collect_vec();
            assert!(!can_do_with(
                cover.automaton.len() - 1,
                &answers,
                &closed_loop.graph,
                &mut Vec::new()
            ));
            assert_eq!(cover.lower_bound, cover.automaton.len());
        }
        covers.iter().any(|cover| cover.automaton.len() == 3)
    });
}

/// A few of its states answer one of the questions.
fn random_task(dice: &mut Dice, most_states: usize, questions: usize) -> Task {
    let events = dice.events(3);
    let graph = dice
        .automaton(&events, most_states, 100, 65)
        .graph
        .restricted(0, |_| true)
        .0;
    let mut labels = Labels::new(questions);
    for _ in graph.states() {
        let state = labels.push_blank();
        if dice.percent(50) {
            labels.answer(
                state,
                questions - 1 - dice.below(questions.min(2)),
                dice.percent(50),
            );
        }
    }
    Task::new(&graph, labels)
}

/// Whether `solution` follows each string of `task`, and gives each of its answers.
fn solves(solution: &Task, task: &Task) -> bool {
    let mut seen = vec![(0, 0)];
    let mut next = 0;
    while let Some(&(state, cell)) = seen.get(next) {
        next += 1;
        let mut words = task.labels.get(state).iter().zip(solution.labels.get(cell));
        if words.any(|(asked, given)| asked & !given != 0 || contradicts(*given)) {
            return false;
        }
        for edge in task.graph.edges(state) {
            let is_heard = solution.events.contains(&edge.event);
            let Some(target) = solution
                .graph
                .step(cell, edge.event)
                .or((!is_heard).then_some(cell))
            else {
                return false;
            };
            seen.extend(Some((edge.target, target)).filter(|pair| !seen.contains(pair)));
        }
    }
    true
}

#[test]
fn merging_hiding_and_crossing_each_keep_the_answers() {
    for_seeds(600, 150, |dice| {
        let questions = [1, 33][dice.below(2)];
        let task = random_task(dice, 25, questions);
        let mut effort = usize::MAX;
        let forward = task.graph.states().collect_vec();
        let first = merge(&task, &forward, Choice::Oldest, &mut effort, &|| false);
        let hidden = task
            .events
            .iter()
            .find_map(|&event| task.without(event, 200, &mut effort))
            .unwrap_or(task.clone());
        let second = merge(
            &hidden,
            &hidden.graph.states().rev().collect_vec(),
            Choice::Largest,
            &mut effort,
            &|| false,
        );
        let crossed = cross(&task, [&first, &second], &mut effort).unwrap();
        assert!(
            [&first, &hidden, &second, &crossed]
                .into_iter()
                .all(|solution| solves(solution, &task))
        );
        crossed.len() > 2
    });
}

#[test]
fn no_controller_of_the_same_size_could_do_without_one_more_event() {
    for_seeds(3000, 100, |dice| {
        let task = random_task(dice, 9, 1);
        let duty = Duty {
            stage: Stage::Safety,
            controls: Vec::new(),
            local: Vec::new(),
        };
        let best = shrink(vec![task.clone()], &duty, &Budget::default()).unwrap();
        assert!(solves(&best, &task));
        let answers = task.graph.states().map(|state| task.labels.get(state)[0]);
        let answers = answers
            .map(|word| (word != 0).then_some(word == 1))
            .collect_vec();
        assert!(
            best.len() == 1
                || best.len() > 4
                || !can_do_with(best.len() - 1, &answers, &task.graph, &mut Vec::new())
        );
        for spared in best.events.iter().filter(|_| best.len() <= 3) {
            let deaf = task
                .events
                .iter()
                .filter(|event| *event == spared || !best.events.contains(event));
            let mut table = deaf
                .flat_map(|&event| (0..best.len()).map(move |cell| ((cell, event), cell)))
                .collect();
            assert!(!can_do_with(best.len(), &answers, &task.graph, &mut table));
        }
        (2..=3).contains(&best.len()) && best.events.len() < task.events.len()
    });
}

#[test]
fn nearness_counts_the_steps_along_a_chain() {
    let event = |index| Event::new(index, true);
    let link = |at| {
        Part::new(Automaton::plain(
            vec![event(at), event(at + 1)],
            Graph::from_edges(1, Vec::new()),
        ))
    };
    let distances = Nearness::new(&[0, 1, 2, 3, 9].map(link)).around(&[event(1)]);
    assert_eq!(
        (distances.far_first(true), distances.of_event(event(4))),
        (vec![4, 3, 2, 0, 1], 2)
    );
}
