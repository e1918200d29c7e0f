//! Liveness as an engineer would judge it, and what is said where there is no supervisor.

use crate::support::{example, repository, succeed};

fn case(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("tests/cases/{name}.des"))).unwrap()
}

fn permissive(source: &str) -> String {
    source.replacen(
        "synthesize Sup {",
        "synthesize Sup { strategy permissive;",
        1,
    )
}

#[test]
fn a_failure_shows_how_the_plant_wins_and_only_remedies_that_work() {
    for name in [
        "button",
        "controllable_witness",
        "livelock",
        "misleading_help",
        "win_by_blocking",
        "gate_bounces",
        "waits_for_fault",
    ] {
        let evaluation = desloc::evaluate(&case(name), &desloc::Options::default());
        let said: String = evaluation
            .diagnostics()
            .iter()
            .map(|one| format!("{one}\n"))
            .collect();
        insta::assert_snapshot!(name, said);
    }
}

#[test]
fn the_train_may_go_under_the_permissive_strategy() {
    succeed(&permissive(&case("gate_bounces")));
}

#[test]
fn the_lift_serves_every_call_under_both_strategies() {
    let claims = "assert satisfies(Sup, Served) and deadlock_free(Sup.plant || Loc)\n";
    succeed(&(example("lift") + claims + "assert allows(Sup, [call[1], open[1]])"));
    succeed(&(example("lift").replace("strategy permissive", "") + claims));
}

#[test]
fn permissive_controllers_do_not_grow_with_the_plant() {
    let cells = std::fs::read_to_string(repository("benches/models/cells.des")).unwrap();
    let largest = |cells_count: usize| {
        let options = desloc::Options::default().constant("N", cells_count);
        let controllers = crate::support::succeed_with(&cells, &options)
            .controllers("Loc")
            .unwrap();
        let automata = controllers.into_iter().map(|one| one.automaton.unwrap());
        automata
            .map(|one| (one.state_count(), one.events().count()))
            .max()
            .unwrap()
    };
    assert_eq!(largest(4), largest(8));
}
