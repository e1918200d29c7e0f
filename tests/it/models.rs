//! Known answers: the counts are those of libFAUDES, of the papers, or of a closed formula.

use crate::support::{Folder, example, succeed, succeed_with};
use desloc::Options;

fn sizes(model: &desloc::Evaluation, stage: &str) -> Vec<usize> {
    model
        .controllers("Loc")
        .unwrap()
        .into_iter()
        .filter(|one| one.stage == stage)
        .map(|one| one.automaton.unwrap().state_count())
        .collect()
}

#[test]
fn supervisors_have_the_known_sizes_and_controllers_are_no_larger_than_the_best_known() {
    let cases = [
        ("transfer_line", 1, 28, 65, 12),
        ("transfer_line", 2, 1260, 5109, 28),
        ("transfer_line", 3, 56700, 327933, 44),
        ("cluster_tool", 2, 45, 74, 15),
        ("cluster_tool", 3, 419, 972, 29),
        ("cluster_tool", 4, 4184, 12630, 57),
        ("cluster_tool", 5, 42964, 160092, 118),
        ("small_factory", 2, 8, 14, 6),
        ("philosophers", 4, 81, 252, 8),
    ];
    for (name, n, states, transitions, controllers) in cases {
        let model = succeed_with(&example(name), &Options::default().constant("N", n));
        let safety = model.automaton("Sup.safety").unwrap();
        assert_eq!(
            (safety.state_count(), safety.transitions().count()),
            (states, transitions),
            "{name} {n}"
        );
        assert!(
            sizes(&model, "safety").iter().sum::<usize>() <= controllers,
            "{name} {n}"
        );
    }
}

#[test]
fn controllers_by_agent_are_no_larger_than_those_of_tct() {
    for (name, n, unmarked, marked) in [
        ("transfer_line", 1, 12, 18),
        ("transfer_line", 2, 40, 222),
        ("cluster_tool", 2, 15, 25),
        ("cluster_tool", 3, 47, 126),
    ] {
        for (options, most) in [("by agent", unmarked), ("by agent with marking", marked)] {
            let model = succeed_with(
                &format!("{} {options}", example(name).trim_end()),
                &Options::default().constant("N", n),
            );
            assert!(
                sizes(&model, "safety").iter().sum::<usize>() <= most,
                "{name} {n} {options}"
            );
        }
    }
}

#[test]
fn the_philosophers_eat_one_at_a_time_with_controllers_of_two_states() {
    let model = succeed_with(
        &example("philosophers"),
        &Options::default().constant("N", 5),
    );
    assert_eq!(model.automaton("Sup").unwrap().state_count(), 20);
    assert_eq!(sizes(&model, "outside"), [2; 10]);
}

#[test]
fn a_reduced_supervisor_controls_and_marks_alike() {
    succeed(
        &(example("transfer_line")
            + "let R = reduce(Sup)\nassert equivalent(Sup.plant || R, Sup) and equivalent(trim(Sup.plant || R), Sup) and state_count(R) <= 8"),
    );
    succeed(
        &(example("small_factory")
            + "assert equivalent(Sup.plant || reduce(Sup), Sup) and state_count(reduce(Sup)) < state_count(Sup)"),
    );
}

#[test]
fn a_long_transfer_line_needs_no_flag_and_no_list() {
    let checks = "print state_count(Sup)
        assert equivalent(Sup.plant || Loc, Sup) and nonblocking(Sup) and is_controllable(Sup, Sup.plant)
        assert not subset(Sup.plant, Sup) and max([state_count(c) for c in Loc]) <= 7
        print why(Loc, [load[1], loaded[1], load[1], loaded[1], load[1], loaded[1]], load[1])";
    let model = succeed_with(
        &(example("transfer_line") + checks),
        &Options::default().constant("N", 20),
    );
    assert!(
        model
            .output()
            .contains(&format!("\n{}\n", 28 * 45u128.pow(19)))
    );
    assert!(
        model.output().contains("`Inbox[1]` refuses its last event")
            && model
                .output()
                .contains("the controller `Loc.safety[load[1]]`")
    );
    let refused = desloc::evaluate(
        &(example("transfer_line") + "export Sup to \"s.json\""),
        &Options::default().constant("N", 10),
    );
    assert!(
        matches!(refused.diagnostics(), [only] if only.code == "too-large" && only.message.contains("21187057992187500"))
    );
}

/// The second cell is filled step by step, and `load[2]` is disabled and enabled in turn until it is full. Two of the
/// first seven steps differ at once, or do when both go on until the later one is the last. So no controller can give
/// two of them one state.
#[test]
fn an_inner_cell_of_the_transfer_line_needs_a_controller_of_seven_states() {
    let checks = "let feed = [load[1], loaded[1], machine[1], machined[1], inspect[1], pass[1]]
        let steps = [[feed, [load[2], loaded[2]]][k % 2 + 1] for k in 0..6]
        assert [allows(Sup, steps[1..k] + load[2]) for k in 0..7] == [false, true, false, true, false, true, false, false]
        assert allows(Sup, steps) and [allows(Sup.plant, steps[1..k] + load[2]) for k in 0..7] == [true for k in 0..7]
        assert state_count(Loc.safety[load[2]]) == 7";
    succeed_with(
        &(example("transfer_line") + checks),
        &Options::default().constant("N", 2),
    );
}

#[test]
fn guards_are_stored_and_read_back() {
    let checks = "assert equivalent(Sup.plant || Loc, Sup)
        export Loc to \"loc.json\"
        import \"loc.json\" as Again
        assert equivalent(Sup.plant || Again, Sup) and len(Again.safety) == len(Loc)";
    let model = succeed_with(
        &(example("cluster_tool") + checks),
        &Options::default().constant("N", 4).max_states(100),
    );
    assert!(
        model
            .controllers("Loc")
            .unwrap()
            .iter()
            .any(|one| one.automaton.is_none())
    );
}

#[test]
fn the_symbolic_engine_explains_a_large_problem_and_solves_its_liveness() {
    let problem = example("transfer_line")
        .split("synthesize")
        .next()
        .unwrap()
        .to_owned();
    let options = Options::default().constant("N", 12);
    let stuck = "spec Stop { initial A; marked B; A -> B on pass[N]; A -> C on reject[N]; B -> B on pass[N], reject[N]; C -> C on pass[N], reject[N] }";
    let failed = desloc::evaluate(
        &format!(
            "{problem}{stuck}\nsynthesize Sup {{ plant First, Second, Tester; safety Inbox, Outbox, Link, Stop }}"
        ),
        &options,
    );
    assert!(
        matches!(failed.diagnostics(), [only] if only.code == "no-supervisor" && only.message.ends_with("`Stop` cannot be met")),
        "{:?}",
        failed.diagnostics()
    );
    let live = desloc::evaluate(
        &format!(
            "{problem}plant Yield[i in 1..N] = response(inspect[i], pass[i])\nsynthesize Sup {{ plant First, Second, Tester, Yield; safety Inbox, Outbox, Link; liveness infinitely(pass[N]); strategy permissive }}"
        ),
        &options,
    );
    assert!(
        live.output().contains("a safe and live supervisor"),
        "{:?}",
        live.diagnostics()
    );
}

#[test]
fn results_are_the_same_bytes_with_any_threads_and_supervisors_with_any_engine() {
    let folder = Folder::new();
    folder.write(
        "m.des",
        example("cluster_tool") + "export Sup to \"sup.json\"\nexport Loc to \"loc.json\"",
    );
    let run = |flags: &str| {
        (
            folder
                .desloc(&format!("run m.des -D N=3 {flags}"))
                .ends(0)
                .out,
            folder.read("loc.json"),
            folder.read("sup.json"),
        )
    };
    assert_eq!(run("--threads 1"), run("--threads 4"));
    assert_eq!(run("--engine explicit").2, run("--engine symbolic").2);
}

#[test]
fn without_patience_a_move_that_only_passes_the_time_is_disabled() {
    succeed(
        "controllable dawdle, serve
        uncontrollable tick, arrive
        plant P { initial Away; Away -> Away on tick, dawdle; Away -> Here on arrive; Here -> Away on serve; accept Here }
        synthesize Strict { plant P; liveness infinitely(serve) }
        synthesize Patient { plant P; liveness infinitely(serve); patience 1 }
        assert not allows(Strict, [dawdle]) and allows(Patient, [dawdle]) and not allows(Patient, [dawdle, dawdle])",
    );
}

#[test]
fn one_controller_can_control_dozens_of_events() {
    let model = succeed(
        "controllable go[1..40]
        plant Hub { initial S; S -> S on go }
        spec Turns { initial 1; for k in 1..40 { (k) -> (k % 40 + 1) on go[k] } }
        synthesize Sup { plant Hub; safety Turns }
        localize Loc from Sup by agent
        assert equivalent(Hub || Loc, Turns)",
    );
    assert_eq!(sizes(&model, "safety"), [40]);
}

/// Idling for ever starves the spec too, but no supervisor would choose it.
#[test]
fn a_witness_shows_what_goes_wrong_when_the_supervisor_tries() {
    let source = "controllable idle, wait, start
        uncontrollable fail, finish
        plant P { initial S; S -> Off on idle; Off -> Off on wait; S -> T on start; T -> S on fail, finish }
        synthesize Sup { plant P; liveness infinitely(finish) }";
    let failed = desloc::evaluate(source, &Options::default());
    assert!(
        failed.diagnostics()[0]
            .to_string()
            .contains("[start, fail] repeated"),
        "{}",
        failed.diagnostics()[0]
    );
}

#[test]
fn the_explicit_engine_does_not_visit_what_a_few_neighbours_show_to_be_lost() {
    Folder::new()
        .write("m.des", example("transfer_line"))
        .desloc("run m.des -D N=3 --engine explicit --max-states 57000")
        .ends(0);
}

/// Each fair run leaves `S` again and again, which takes `serve`.
#[test]
fn a_goal_counts_even_where_it_leads_to_a_state_that_is_won_only_later() {
    succeed(
        "uncontrollable tick, serve, back
        plant P { initial S; S -> S on tick; S -> T on serve; T -> S on serve; T -> U on tick; U -> S on back; accept on serve, back }
        synthesize Sup { plant P; liveness infinitely(serve) }",
    );
}
