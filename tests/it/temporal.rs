//! `ltl("…")` against the meaning of its operators, and against Spot where that is installed.

use crate::support::{Folder, errors, seeded, succeed};
use proptest::prelude::*;

#[derive(Clone, Debug)]
enum Formula {
    Atom(&'static str),
    Unary(&'static str, Box<Formula>),
    Binary(&'static str, Box<Formula>, Box<Formula>),
}

/// The event of a step, if it is no rest, and whether `p` holds before it.
type Letter = (&'static str, bool);

fn formulas() -> impl Strategy<Value = Formula> {
    let atom = prop::sample::select(&["a", "b", "{p}"][..]).prop_map(Formula::Atom);
    atom.prop_recursive(4, 12, 2, |inner| {
        let unary = prop::sample::select(&["!", "G", "F", "X", "G F", "F G"][..]);
        let binary = prop::sample::select(&["U", "R", "W", "&", "|", "->", "<->"][..]);
        prop_oneof![
            (unary, inner.clone())
                .prop_map(|(operator, inner)| Formula::Unary(operator, inner.into())),
            (binary, inner.clone(), inner).prop_map(|(operator, left, right)| Formula::Binary(
                operator,
                left.into(),
                right.into()
            )),
        ]
    })
}

impl Formula {
    fn text(&self) -> String {
        match self {
            Self::Atom(name) => (*name).into(),
            Self::Unary(operator, inner) => format!("{operator} ({})", inner.text()),
            Self::Binary(operator, left, right) => {
                format!("({}) {operator} ({})", left.text(), right.text())
            }
        }
    }

    /// Whether it holds at each step of the run that goes on at `back` after its last letter.
    fn truths(&self, run: &[Letter], back: usize) -> Vec<bool> {
        let apply = |operator: &str, left: &[bool], right: &[bool]| {
            let mut now = vec!["GRW".contains(operator); run.len()];
            for at in (0..run.len()).rev().cycle().take(2 * run.len()) {
                let next = if at + 1 == run.len() { back } else { at + 1 };
                now[at] = match operator {
                    "!" => !left[at],
                    "X" => left[next],
                    "G" => left[at] && now[next],
                    "F" => left[at] || now[next],
                    "U" | "W" => right[at] || left[at] && now[next],
                    "R" => right[at] && (left[at] || now[next]),
                    "&" => left[at] && right[at],
                    "|" => left[at] || right[at],
                    "->" => !left[at] || right[at],
                    _ => left[at] == right[at],
                };
            }
            now
        };
        match self {
            Self::Atom(name) => run
                .iter()
                .map(|(event, p)| event == name || *name == "{p}" && *p)
                .collect(),
            Self::Unary(operators, inner) => operators
                .rsplit(' ')
                .fold(inner.truths(run, back), |inner, operator| {
                    apply(operator, &inner, &[])
                }),
            Self::Binary(operator, left, right) => {
                apply(operator, &left.truths(run, back), &right.truths(run, back))
            }
        }
    }
}

/// A plant with one run. `p` is a state of `Flag`, which does not hear `unheard`.
fn plant(run: &mut [Letter], back: usize) -> String {
    let len = run.len();
    let mut edges = String::new();
    let mut flag = false;
    for (at, (event, p)) in run.iter_mut().enumerate() {
        *p = flag;
        flag ^= *event == "flip";
        edges += &format!(
            "{at} -> {} on {event}; ",
            if at + 1 == len { back } else { at + 1 }
        );
    }
    format!(
        "uncontrollable a, b, flip, unheard
         plant Run {{ initial 0; alphabet a, b, flip, unheard; {edges} }}
         plant Flag {{ initial Off; Off -> On on flip; On -> Off on flip }}
         let p = Flag.On\n"
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_formula_means_what_its_operators_do(
        formula in formulas(),
        stem in prop::collection::vec(prop::sample::select(&["a", "b", "flip", "unheard"][..]), 0..3),
        cycle in prop::collection::vec(prop::sample::select(&["a", "b", "flip", "unheard"][..]), 1..4),
    ) {
        // Twice round, so that the flag is as it was.
        let mut run: Vec<Letter> = [&stem[..], &cycle, &cycle].concat().into_iter().map(|event| (event, false)).collect();
        let plant = plant(&mut run, stem.len());
        let holds = formula.truths(&run, stem.len())[0];
        // Where `b` is spontaneous, the plant may also rest for ever before any `b`.
        let unrolled: Vec<Letter> = run.iter().chain(run[stem.len()..].iter().cycle().take(40)).copied().collect();
        let rests_well = |at: usize| formula.truths(&[&unrolled[..at], &[("", unrolled[at].1)]].concat(), at)[0];
        let holds_resting = holds && (0..unrolled.len()).filter(|&at| unrolled[at].0 == "b").all(rests_well);
        succeed(&format!(
            "{plant}spec Claim = ltl(\"{}\")
             assert satisfies(Run || Flag, Claim) == {holds}
             synthesize Resting {{ plant Run, Flag; liveness ltl(\"true\"); spontaneous b }}
             assert satisfies(Resting, Claim) == {holds_resting}",
            formula.text()
        ));
    }
}

#[test]
fn common_shapes_have_the_states_that_a_person_would_draw() {
    let shapes = [
        ("G F a", 1),
        ("G F a & G F b", 1),
        ("F a", 2),
        ("G (a -> F b)", 2),
        ("G (a -> F b) & G (b -> F c)", 4),
        ("G !a", 1),
        ("G (a -> (!b U c))", 2),
    ];
    for (formula, states) in shapes {
        succeed(&format!(
            "controllable a, b, c\nassert state_count(ltl(\"{formula}\") || infinitely([a, b, c])) <= {states}"
        ));
    }
}

#[test]
fn operators_bind_as_in_spot() {
    let same = [
        ("a -> b -> X c", "a -> (b -> X c)"),
        ("a | b & X c", "a | (b & X c)"),
        ("!a U b & X c", "((!a) U b) & X c"),
        ("a U b U c", "a U (b U c)"),
        ("GF a or not b", "(G (F a)) | !b"),
    ];
    for (bare, bracketed) in same {
        succeed(&format!(
            "uncontrollable a, b, c, d
             plant Any {{ initial S; S -> S on a, b, c, d }}
             assert satisfies(Any, ltl(\"({bare}) <-> ({bracketed})\"))"
        ));
    }
}

#[test]
fn a_mistake_is_pointed_at_inside_the_string() {
    for (formula, code, column) in [
        ("G (a -> F bb)", "unknown-name", 25),
        ("G (a b)", "syntax", 20),
        ("a U", "syntax", 18),
        ("F {1 +}", "syntax", 21),
        ("F N", "type-mismatch", 17),
    ] {
        let source = format!("const N = 1; controllable a, b\nspec S = ltl(\"{formula}\")");
        let evaluation = desloc::evaluate(&source, &desloc::Options::default());
        let found = evaluation.diagnostics();
        assert_eq!(
            (found[0].code, found[0].column),
            (code, column),
            "{formula}"
        );
    }
}

#[test]
fn a_formula_that_blows_up_is_refused() {
    let source = format!(
        "controllable a, b\nspec S = ltl(\"G (a -> {}!b)\")",
        "X ".repeat(40)
    );
    assert_eq!(errors(&source), [("too-large", 2)]);
}

#[test]
fn trying_again_and_again_succeeds_only_under_the_assumption() {
    let model = "controllable test, skip
        uncontrollable pass, fail
        plant Tester { initial Idle; Idle -> Idle on skip; Idle -> Busy on test; Busy -> Idle on pass, fail }
        plant Works = ltl(\"G F test -> G F pass\")
        spec Goal = ltl(\"G F pass\")\n";
    assert_eq!(
        errors(&format!(
            "{model}synthesize Sup {{ plant Tester; liveness Goal }}"
        )),
        [("no-supervisor", 6)]
    );
    for strategy in ["strict", "permissive"] {
        succeed(&format!(
            "{model}synthesize Sup {{ plant Works, Tester; liveness Goal; strategy {strategy} }}
             localize Loc from Sup
             assert satisfies(Sup.plant || Loc, Goal) and deadlock_free(Sup.plant || Loc)
             assert allows(Sup.supremal, [skip, skip, skip, skip, skip, skip])
             assert not allows(Sup, [skip, skip, skip, skip, skip, skip])"
        ));
    }
}

#[test]
fn the_empty_letter_is_read_and_written() {
    let folder = Folder::new();
    let header = "HOA: v1\nStates: 1\nStart: 0\nAP: 1 \"ask\"\nAcceptance: 1 Fin(0)\n--BODY--\nState: 0\n[0] 0 {0}\n";
    folder.write("quiet.hoa", format!("{header}[!0] 0\n--END--\n"));
    folder.write(
        "twice.hoa",
        format!("{header}[!0] 0\n[!0] 0 {{0}}\n--END--\n"),
    );
    let plant = "controllable ask, work\nplant P { initial S; S -> S on ask, work }\n";
    let uses = |file: &str| {
        format!(
            "{plant}import \"{file}\" as Q\nsynthesize Sup {{ plant P; liveness Q }}\nassert satisfies(Sup, ltl(\"F G work\"))\n"
        )
    };
    folder.write("out.des", format!("{plant}export ltl(\"F G !ask\") to \"own.hoa\"\nexport ltl(\"F G !ask\") to \"own.json\""));
    folder.desloc("run out.des").ends(0);
    for (file, status) in [
        ("quiet.hoa", 0),
        ("own.hoa", 0),
        ("own.json", 0),
        ("twice.hoa", 1),
    ] {
        folder.write("m.des", uses(file));
        assert_eq!(
            folder
                .desloc("run m.des")
                .ends(status)
                .err
                .contains("nondeterminism"),
            status == 1
        );
    }
}

/// One event a step, as a formula of Spot's.
fn exclusive(events: &[String]) -> String {
    let pairs = events.iter().enumerate().flat_map(|(at, one)| {
        events[..at]
            .iter()
            .map(move |other| format!(" & !({one} & {other})"))
    });
    format!("G(1{})", pairs.collect::<String>())
}

/// Our automaton's states over those of Spot's deterministic one, for each formula that `command` prints.
fn ratios_to_spot(command: &str) -> Vec<f64> {
    let folder = Folder::new();
    let events: Vec<String> = (0..8).map(|at| format!("p{at}")).collect();
    let formulas = folder
        .shell(&format!(
            "{command} | ltlfilt --relabel=pnn --unabbreviate=M^ -p --ap=0..8"
        ))
        .ends(0)
        .out;
    let mut ratios = Vec::new();
    for formula in formulas.lines() {
        let used: Vec<String> = events
            .iter()
            .filter(|event| formula.contains(*event))
            .cloned()
            .collect();
        folder.write(
            "m.des",
            format!(
                "controllable {}\nexport ltl(\"{formula}\") to \"ours.hoa\"",
                events.join(", ")
            ),
        );
        let ran = folder.desloc("run m.des");
        assert_eq!(ran.status, 0, "{formula}: {}", ran.err);
        let script = format!(
            "ltl2tgba -D -P -S '({formula}) & {}' > spot.hoa && autfilt ours.hoa --equivalent-to=spot.hoa --remove-dead-states --stats=%s && autfilt spot.hoa --stats=%s",
            exclusive(&used)
        );
        let compared = folder.shell(&script);
        assert_eq!(compared.status, 0, "Spot's language differs for {formula}");
        let sizes: Vec<f64> = compared
            .out
            .lines()
            .map(|line| line.parse().unwrap())
            .collect();
        ratios.push(sizes[0] / sizes[1]);
    }
    ratios.sort_by(f64::total_cmp);
    ratios
}

#[test]
#[ignore = "needs Spot"]
fn spot_finds_the_same_languages_and_no_much_smaller_automata() {
    let patterns =
        "genltl --dac-patterns --eh-patterns --sb-patterns --p-patterns --hkrss-patterns";
    for command in [patterns, "randltl -n 300 --tree-size=10..25 4"] {
        let ratios = ratios_to_spot(command);
        let share = |part: usize| ratios[(ratios.len() - 1) * part / 100];
        println!(
            "{command}: {} formulas, median {:.2}, 90% {:.2}, worst {:.2}",
            ratios.len(),
            share(50),
            share(90),
            share(100)
        );
        assert!(share(50) <= 2.0);
    }
}

#[test]
#[ignore = "needs Spot"]
fn spot_finds_no_bad_run_of_a_closed_loop() {
    let folder = Folder::new();
    let pairs = folder
        .shell("randltl -n 400 --tree-size=6..12 go back slip done | ltlfilt --unabbreviate=M^ -p")
        .ends(0)
        .out;
    let formulas: Vec<&str> = pairs.lines().collect();
    let mut solved = 0;
    for pair in formulas.chunks_exact(2) {
        folder.write("m.des", format!(
            "controllable go, back\nuncontrollable slip, done
             plant P {{ initial A; A -> B on go; A -> A on back; B -> A on back, slip; B -> C on go; C -> A on done; C -> B on slip }}
             synthesize Sup {{ plant P, ltl(\"G F ({})\" ), ltl(\"G F go -> G F done\"); liveness ltl(\"{}\") }}
             localize Loc from Sup
             export P || Loc to \"loop.hoa\"",
            pair[0], pair[1]
        ));
        let ran = folder.desloc("run m.des");
        if ran.status != 0 {
            assert!(ran.err.contains("error[no-supervisor]"), "{}", ran.err);
            continue;
        }
        solved += 1;
        let fair = format!("GF({}) & (GF go -> GF done)", pair[0]);
        folder
            .shell(&format!(
                "ltl2tgba '{fair}' | autfilt -q --intersect=loop.hoa"
            ))
            .ends(0);
        folder
            .shell(&format!(
                "ltl2tgba '{fair} & !({})' | autfilt -q --intersect=loop.hoa",
                pair[1]
            ))
            .ends(1);
    }
    assert!(solved > 20, "{solved}");
}
