use crate::support::{errors, errors_with, succeed, succeed_with};
use desloc::Options;

#[test]
fn expressions_have_the_values_worked_out_by_hand() {
    let cases = [
        ("-1 % 5, -7 / 2, 7 % -2, 1 + 2 * 3 - -4", "4 -4 -1 11"),
        (
            "99999999999999999999 * 99999999999999999999",
            "9999999999999999999800000000000000000001",
        ),
        (
            "not 1 < 2 or 2 <= 2 and 3 != 3, 1..1 + 2, 3..1",
            "false [1, 2, 3] []",
        ),
        (
            "[10, 20, 30][[3, 1]], [1, [2, 3], 2] - [2], len([[1, 2], 3])",
            "[30, 10] [1, 3] 2",
        ),
        (
            "[[i, j] for i in 1..3, j in 1..3 if i < j]",
            "[[1, 2], [1, 3], [2, 3]]",
        ),
        ("sum(1..4, 5), min(3, [2, 7]), \"a\\\"\" + 1", "15 2 a\"1"),
        (
            "[[1, 2], [3, 4]][1..2, 1], [[1, 2], [3, 4]][[2], 2], [[1, 2], [3, 4]][2, [2, 1]]",
            "[1, 3] [4] [4, 3]",
        ),
        ("false and 1 / 0 == 0", "false"),
    ];
    for (expression, value) in cases {
        assert_eq!(
            succeed(&format!("print {expression}")).output(),
            format!("{value}\n")
        );
    }
}

#[test]
fn declarations_mean_what_the_reference_says() {
    succeed(
        "controllable put, `2nd gear`, e[[12, 22]], none_[1..0]
        uncontrollable α, e[30]
        plant buffer Real { capacity 2; put put; get α; holds 1 }
        buffer Wanted { capacity 2; put put; get α }
        assert allows(Real, [α, put, put, put, α, α]) and not allows(Real, [α, α]) and not allows(Wanted, [put, put, put])
        plant Café { initial initial; states Spare; alphabet e; initial -> to on `e[12]`; to -> to on other; to -> initial on `2nd gear` }
        assert state_count(Café) == 3 and transition_count(Café) == 5 and state_count(trim(Café)) == 2
        assert events(Café) == [`2nd gear`, e[12], e[22], e[30]] and allows(Café, [α, e[12], α, e[30]])
        spec Pair[i in 1..3, j in 1..3 if i < j] = never(Real.(i - 1), Wanted.(j - 1))
        assert len(Pair) == 3 and not allows(never(Real.2, Wanted.1), [put])
        let infinitely = 3
        template shadow(put: int) { initial (put) }
        assert state_count(shadow(infinitely)) == 1
        plant Nothing { initial none }
        assert state_count(Nothing || Real) == 0 and subset(Nothing, Real) and not allows(Nothing, [])",
    );
}

#[test]
fn one_run_reports_each_independent_mistake_and_nothing_else() {
    let source = "controllable start, stop
        plant A { initial Idle; Idle -> on start }
        plant B { initial Idle; Idle -> Busy on strat; Busy -> Idle on stpo }
        spec C[i in 1..3] { Idle -> Idle on stop }
        const K = 1 +
        buffer D { capacity K; put start; get stop }
        synthesize Sup { plant A, B; safety C, D, E }
        localize Loc from Sup
        print state_count(Loc) + true";
    let expected = [
        ("syntax", 2),
        ("unknown-event", 3),
        ("unknown-event", 3),
        ("missing-initial", 4),
        ("syntax", 5),
        ("unknown-name", 7),
    ];
    assert_eq!(errors(source), expected);
}

#[test]
fn a_mistake_is_found_before_anything_runs_and_a_failed_assertion_stops_nothing() {
    assert_eq!(
        desloc::evaluate("print 1\nprint [1][2]", &Options::default()).output(),
        ""
    );
    let evaluation = desloc::evaluate("assert 1 > 2\nprint 3", &Options::default());
    assert_eq!(
        (evaluation.is_success(), evaluation.output()),
        (false, "3\n")
    );
}

#[test]
fn a_file_is_imported_once_and_relative_to_its_importer() {
    let options = Options::default()
        .file("lib/a.des", "import \"b.des\"\nconst A = B + 1")
        .file(
            "lib/b.des",
            "const B = 1\nprint \"b\"\ncontrollable e\nplant P { initial S; S -> S on e }",
        );
    assert_eq!(
        succeed_with(
            "import \"lib/a.des\"\nimport \"lib/b.des\"\nprint A",
            &options
        )
        .output(),
        "b\n2\n"
    );
    assert_eq!(
        succeed_with(
            "const B = 5\nimport \"lib/b.des\" as M\nprint B, M.B, M.plants, e",
            &options
        )
        .output(),
        "b\n5 1 [P] e\n"
    );
    assert_eq!(
        errors_with("uncontrollable e\nimport \"lib/b.des\"", &options),
        [("controllability-conflict", 3)]
    );
}

/// Each template, with a string that it allows and one that it refuses.
#[test]
fn the_safety_templates_allow_and_refuse() {
    let cases = [
        ("mutex([a, b], [c, d])", "a, c, b, d", "a, b"),
        ("alternate(a, b)", "a, b, a", "a, a"),
        ("cycle([a, [b, c], d])", "a, c, d, a, b", "a, d"),
        ("precedence(a, b)", "a, b, b", "b"),
        ("absence(a)", "b", "a"),
        ("absence_between(a, b, c)", "a, b, c, a", "b, b, a"),
        (
            "bounded_response(a, b, c, 2)",
            "c, c, c, a, c, a, c, b, c",
            "a, c, a, c, c",
        ),
        (
            "bounded_overtaking(a, b, [c, d], 1)",
            "a, c, b, a, d, b",
            "a, c, d",
        ),
        ("machine(a, b)", "a, b, a", "b"),
        (
            "machine_with_breakdown(a, b, c, d)",
            "a, c, d, a, b",
            "a, c, a",
        ),
        ("robot([a, b], [c, d])", "b, d, a, c", "a, d"),
        ("conveyor(a, b, 2)", "a, a, b, a", "a, a, a"),
        ("shared_resource([a, b], [c, d])", "a, c, b", "b, a"),
        ("test_unit(a, b, c)", "a, b, a, c", "a, b, c"),
    ];
    for (call, allowed, refused) in cases {
        let imports = "import std.patterns\nimport std.manufacturing\ncontrollable a, b, c, d";
        let evaluation = succeed(&format!(
            "{imports}\nassert allows({call}, [{allowed}]) and not allows({call}, [{refused}]) and nonblocking({call})"
        ));
        assert!(
            evaluation
                .diagnostics()
                .iter()
                .all(|one| one.code == "unused-event"),
            "{call}"
        );
    }
}

/// Each template, with the loops that it accepts and those that it does not. Each comes after `a, b` and after `b, a`.
#[test]
fn the_liveness_templates_accept_and_reject() {
    let cases: [(&str, &[&str], &[&str]); 6] = [
        ("infinitely(a)", &["a", "a, b"], &["b", "c"]),
        ("response(a, b)", &["b", "a, c, b"], &["a", "a, c"]),
        ("eventually(c)", &["c", "a, c"], &["a", "a, b"]),
        ("finitely(a)", &["b", "c"], &["a", "a, c", "a, a, b"]),
        ("eventually_always(a, b)", &["a", "a, c"], &["b", "a, b"]),
        (
            "strong_fairness(a, b)",
            &["c", "b", "a, a, b"],
            &["a", "a, c"],
        ),
    ];
    for (call, accepted, rejected) in cases {
        for (stem, (cycle, holds)) in itertools::iproduct!(
            ["a, b", "b, a"],
            accepted
                .iter()
                .map(|cycle| (cycle, true))
                .chain(rejected.iter().map(|cycle| (cycle, false)))
        ) {
            let run = "initial 1; alphabet a, b, c; for k in 1..len(w) - 1 { (k) -> (k + 1) on w[k] }; (len(w)) -> 3 on w[len(w)]";
            succeed(&format!(
                "import std.patterns\ncontrollable a, b, c\nlet w = [{stem}, {cycle}]\nplant Run {{ {run} }}\nassert satisfies(Run, {call}) == {holds}"
            ));
        }
    }
}

const LINE: &str = "import std.manufacturing
    controllable s[1..2]
    uncontrollable f[1..2]
    buffer B { capacity 1; put f[1]; get s[2] }
";

#[test]
fn automata_that_print_alike_stay_apart() {
    let evaluation = succeed(&format!(
        "{LINE}let Both = [machine(s[i], f[i]) for i in 1..2]
        assert len(Both.Busy - Both[1].Busy) == 1
        synthesize Sup {{ plant Both; safety B }}
        localize Loc from Sup by agent"
    ));
    let controllers = evaluation.controllers("Loc").unwrap();
    assert!(
        matches!(&controllers[..], [one, two] if one.agent != two.agent && two.controls == ["s[2]"])
    );
}

#[test]
fn a_supervisor_in_a_plant_is_one_agent_with_either_engine() {
    let folder = crate::support::Folder::new();
    let rest = "plant M[i in 1..2] = machine(s[i], f[i])
        synthesize First { plant M[1] }
        let Both = First || M[2]
        synthesize Sup { plant Both; safety B }
        localize Loc from Sup by agent
        assert len(Loc) == 2 and state_count(Loc.safety[M[2]]) == 2";
    for engine in ["explicit", "symbolic"] {
        folder
            .write("m.des", format!("{LINE}{rest}"))
            .desloc(&format!("run m.des --engine {engine}"))
            .ends(0);
    }
}

#[test]
fn what_is_computed_from_one_automaton_loses_its_unreachable_states() {
    let source = "controllable a
        plant G { initial I; I -> I on a; Spare -> I on a }
        synthesize Sup { plant G }
        print [state_count(one) for one in [G, Sup.plant, buchi(G), G || []]]";
    assert!(succeed(source).output().ends_with("[2, 1, 1, 1]\n"));
}

#[test]
fn the_block_form_of_localize_reads_its_clauses_as_synthesize_does() {
    let start = "controllable a\nplant G { initial I; I -> I on a }\nspec R { initial X; X -> X on a; rabin visit X }\n";
    for clauses in ["plant G, R", "plant G; minimum R"] {
        assert_eq!(
            errors(&format!("{start}localize L {{ supervisor G; {clauses} }}")),
            []
        );
    }
    succeed(&format!(
        "{start}localize L {{ supervisor G; plant G; minimum [] }}\nassert len(L.outside) == 1"
    ));
}

#[test]
fn min_and_max_of_variables_saturate() {
    succeed(
        "controllable up, down, top
         plant C { var n in 0..2 = 0; initial S; S -> S on up do n = min(n + 1, 2); S -> S on down do n = max(0, n - 1); S -> S on top when n == 2 }
         assert allows(C, [down, up, up, up, top, down, up, top]) and not allows(C, [up, up, up, down, top])",
    );
}
