use crate::support::{Folder, errors_with, repository, seeded, succeed, succeed_with};
use desloc::Options;
use proptest::prelude::*;

const NAMES: [&str; 16] = [
    "a",
    "e[1]",
    "e[2]",
    "edge",
    "2nd gear",
    "M.start",
    "é<&>\"'",
    "%+C+",
    "x#3",
    "12",
    ":accepting",
    "*/ --> \\",
    "α`β",
    "a_1",
    "State size",
    "a[b,c]",
];

fn quoted(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

prop_compose! {
    /// A model with the automaton `A`, whose events are `e[n]` of the right parity if `numbered`.
    fn model(numbered: bool, accepting: bool)(
        names in Just(NAMES.to_vec()).prop_shuffle(),
        targets in prop::collection::vec(prop::option::weighted(0.6, 0..4usize), 16),
        flags in prop::collection::vec(any::<bool>(), 20),
        initial in 0..4usize,
    ) -> String {
        let events: Vec<String> = (0..4).map(|at| if numbered { format!("e[{}]", 2 * at + usize::from(flags[at])) } else { quoted(names[at]) }).collect();
        let state = |at: usize| quoted(names[at + 2]);
        let set = |from: usize| Some((0..4).filter(|at| flags[from + at]).map(state).collect::<Vec<_>>().join(", ")).filter(|set| !set.is_empty()).unwrap_or("none".into());
        let mut text: String = events.iter().zip(&flags).map(|(event, is)| format!("{}controllable {event}\n", if *is { "" } else { "un" })).collect();
        text += &format!("spec A {{\ninitial {}\nmarked {}\nalphabet {}\n", state(initial), set(4), events.join(", "));
        text.extend((0..4).map(|at| format!("states {}\n", state(at))));
        text.extend(targets.iter().enumerate().filter_map(|(at, target)| Some(format!("{} -> {} on {}\n", state(at / 4), state((*target)?), events[at % 4]))));
        if accepting {
            text += &format!("accept {}\naccept on {}\nrabin visit {} within {}\nrabin visit {}\n", set(8), events[0], set(12), set(16), state(1));
        }
        text + "}\n"
    }
}

fn round_trip(model: &str, format: &str, claim: &str) {
    let written = succeed(&format!("{model}export A to \"f\" as {format}"))
        .file("f")
        .unwrap()
        .to_vec();
    let options = Options::default().file("f", written);
    // Alone, so that the kinds of the events come from the file.
    let (alone, original) = (succeed_with("import \"f\" as B", &options), succeed(model));
    let kinds = |automaton: desloc::Automaton| {
        automaton
            .events()
            .map(|(name, kind)| (name.to_owned(), kind))
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(
        kinds(alone.automaton("B").unwrap()),
        kinds(original.automaton("A").unwrap()),
        "{format}"
    );
    succeed_with(
        &format!("{model}import \"f\" as B\nassert equivalent(A, B) and {claim}"),
        &options,
    );
}

/// The automata are in step, so they mark alike if their product can finish wherever either can.
const MARKS_ALIKE: &str = "satisfies(buchi(A), buchi(B)) and satisfies(buchi(B), buchi(A)) and equivalent(trim(A), trim(B)) and equivalent(trim(A || B), trim(A))";

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn writing_and_reading_keeps_language_marking_and_kinds(model in model(false, false)) {
        ["des", "json", "wmod", "gen", "fsm", "cif", "hoa"].into_iter().for_each(|format| round_trip(&model, format, MARKS_ALIKE));
    }

    #[test]
    fn tct_keeps_numbered_events(model in model(true, false)) {
        ["ads", "pitct"].into_iter().for_each(|format| round_trip(&model, format, MARKS_ALIKE));
    }

    #[test]
    fn acceptance_is_kept_where_it_can_be_written(model in model(false, true)) {
        ["des", "json", "hoa"].into_iter().for_each(|format| round_trip(&model, format, "satisfies(A, B) and satisfies(B, A)"));
    }
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(repository(&format!("tests/files/{name}"))).unwrap()
}

/// TCT's classic file for the machine 0 -11-> 1 -10-> 0, in which 0 is marked.
fn classic(word: usize) -> Vec<u8> {
    let mut bytes = format!("TCT DES file. Version 1.0\x1aZ8^0L;{}", word / 4).into_bytes();
    bytes.extend([0x55, 0xaa, 0, 0xff, 0, 0, 0, 0, 99, 0, 0, 0]);
    let mut put = |number: i64, width: usize| bytes.extend(&number.to_le_bytes()[..width]);
    [2, 0, 0, -1]
        .into_iter()
        .for_each(|number| put(number, word));
    for (source, event, target) in [(0, 11, 1), (1, 10, 0)] {
        put(source, word);
        put(1, 2);
        if word == 4 {
            put(event << 22 | target, 4)
        } else {
            [target, event]
                .into_iter()
                .for_each(|number| put(number, 8))
        }
    }
    [-1, -1].into_iter().for_each(|number| put(number, word));
    bytes
}

fn samples() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    let machine = "allows(M, [e[11], e[10]]) and not allows(M, [e[10]]) and state_count(M) == 2 and equivalent(trim(M), M)";
    let texts = [
        (
            "cell.wmod",
            "len(M.plants) == 2 and len(M.specs) == 2 and state_count(M.Stored) == 1 and not allows(M.specs, [go, wear]) and not allows(M.plants, [never_])",
        ),
        (
            "cell.xml",
            "len(M.specs) == 1 and allows(M.`Zelle|ä`, [`land.0`, up]) and not allows(M.specs, [`land.0`, up, up])",
        ),
        (
            "tokens.gen",
            "state_count(M) == 5 and allows(M, [go, `a<b`, go]) and not satisfies(infinitely(go) || project(M, []), M)",
        ),
        (
            "spelt.gen",
            "allows(M, [go, stop]) and satisfies(buchi(M), infinitely(stop))",
        ),
        (
            "groups.cif",
            "allows(M.`line.m`, [`line.m.edge`, done]) and not allows(M.plants, [done]) and allows(M.watch, [done, done]) and not nonblocking(M.watch)",
        ),
        (
            "parity.hoa",
            "satisfies(M, infinitely(a)) and not satisfies(infinitely(a) || infinitely(b) || infinitely(c), M) and deadlock_free(M)",
        ),
        (
            "edges.hoa",
            "state_count(M) == 3 and satisfies(M, infinitely(a)) and not satisfies(infinitely(a) || infinitely(b), M)",
        ),
        ("machine.ADS", machine),
    ];
    texts
        .into_iter()
        .map(|(name, claim)| (name, fixture(name), claim))
        .chain([
            ("a.DES", classic(4), machine),
            ("b.des", classic(8), machine),
        ])
        .collect()
}

#[test]
fn each_format_is_read_by_its_content_with_its_own_meaning() {
    for (name, bytes, claim) in samples() {
        for path in [name, "no extension"] {
            succeed_with(
                &format!("import \"{path}\" as M\nassert {claim}"),
                &Options::default().file(path, bytes.clone()),
            );
        }
    }
}

#[test]
fn a_damaged_file_is_an_error_in_that_file_or_is_read_but_never_a_panic() {
    for (name, bytes, _) in samples() {
        let cuts = (0..bytes.len())
            .step_by(3)
            .map(|length| bytes[..length].to_vec());
        let flips = (0..bytes.len()).step_by(3).flat_map(|at| {
            [b'9', b'<', 0xff].map(|byte| [&bytes[..at], &[byte], &bytes[at + 1..]].concat())
        });
        let refused = cuts.chain(flips).filter(|damaged| {
            let evaluation = desloc::evaluate(
                &format!("import \"{name}\" as M"),
                &Options::default().file(name, damaged.clone()),
            );
            assert!(evaluation.diagnostics().iter().all(|one| one.file == name));
            !evaluation.is_success()
        });
        assert!(refused.count() > bytes.len() / 4, "{name}");
    }
}

#[test]
fn what_cannot_be_held_is_refused_on_its_line() {
    let cases = [
        (
            "<Module>\n<ComponentList>\n<Instance/></ComponentList></Module>".to_owned(),
            "unsupported-feature",
            3,
        ),
        (
            "<?xml version='1.0'?>\n<!DOCTYPE a [<!ENTITY b SYSTEM 'secret'>]><Module>&b;</Module>"
                .into(),
            "unsupported-feature",
            2,
        ),
        (
            format!("<Module>{}", "<a b='/>'>".repeat(100_000)),
            "invalid-file",
            1,
        ),
        (
            "plant p:\nlocation l:\nedge when true;\nend".into(),
            "unsupported-feature",
            3,
        ),
        (
            "plant def P():\nq: P();\nlocation:\ninitial;\nend\np: P();".into(),
            "invalid-file",
            2,
        ),
        ("HOA: v1\nStart: 0&1".into(), "unsupported-feature", 2),
        ("HOA: v1\nStates: 4000000000".into(), "invalid-file", 2),
        (
            "1\n\nS\t0\t2\na\tS\tc\to\na\tS\tuc\to".into(),
            "controllability-conflict",
            5,
        ),
        (
            "2\nS 0 2\na S c o\na T c o\nT 0 0".into(),
            "unsupported-feature",
            4,
        ),
        (
            "<Generator>\n<States> <Consecutive> 1 4000000000 </Consecutive> </States></Generator>"
                .into(),
            "invalid-file",
            2,
        ),
        (
            "X\nState size:\n2000000000\nMarker states:\nTransitions:".into(),
            "invalid-file",
            3,
        ),
    ];
    for (content, code, line) in cases {
        assert_eq!(
            errors_with(
                "import \"f\" as M",
                &Options::default().file("f", content.clone())
            ),
            [(code, line)],
            "{content:.60}"
        );
    }
}

#[test]
fn a_tct_spec_that_lacks_an_event_gets_a_warning_and_tct_files_get_their_table() {
    let source = "import \"m\" as M\ncontrollable extra\nplant P { initial S; S -> S on e, extra }\nsynthesize Sup { plant P, M; safety M }\nexport [P, M] to \"out\" as ads";
    let evaluation = succeed_with(
        &source.replace("e, extra", "e[11], extra"),
        &Options::default().file("m", classic(4)),
    );
    assert!(
        evaluation
            .diagnostics()
            .iter()
            .any(|one| one.code == "lossy-import" && one.message.contains("`extra`"))
    );
    assert_eq!(
        evaluation.file("out/events.tsv").unwrap(),
        b"name\tnumber\ne[11]\t11\ne[10]\t10\nextra\t1\n"
    );
    assert!(evaluation.file("out/P.ADS").is_some() && evaluation.file("out/M.ADS").is_some());
}

#[test]
fn another_tools_file_runs_as_it_is_and_as_converted_source() {
    let folder = Folder::new();
    let direct = folder
        .write(
            "cell.cif",
            std::fs::read(repository("docs/files/cell.cif")).unwrap(),
        )
        .desloc("run cell.cif")
        .ends(0);
    assert!(
        direct.out.contains("safety  6 states, 8 transitions")
            && direct.out.contains("Loc: 2 controllers")
    );
    folder.desloc("convert cell.cif cell.wmod").ends(0);
    folder.desloc("convert cell.wmod cell.des").ends(0);
    assert_eq!(folder.desloc("run cell.des").ends(0).out, direct.out);
    folder.desloc("fmt --check cell.des").ends(0);
    folder.desloc("convert cell.cif cell.cif").ends(1);
    folder.desloc("convert cell.cif cell.txt").ends(2);
}

#[test]
#[ignore = "needs `python3` with the packages faudes and pitct"]
fn libfaudes_and_pitct_open_what_is_written() {
    let folder = Folder::new();
    let exports = "export Sup to \"s.gen\"\nexport Sup to \"tct/S.DES\"\nspec R { initial `a b`; `a b` -> `<c>` on load; rabin visit `<c>` }\nexport R to \"r.gen\"";
    folder
        .write("m.des", crate::support::example("transfer_line") + exports)
        .desloc("run m.des")
        .ends(0);
    let script = "import faudes, pitct
g, r = faudes.System('s.gen'), faudes.RabinAutomaton('r.gen')
pitct.init('tct', overwrite=True)
pitct.trim('T', 'S')
print(g.Size(), g.TransRelSize(), g.ControllableEvents().Size(), r.Size(), r.RabinAcceptance().Size(), pitct.statenum('T'), pitct.transnum('T'))";
    assert!(
        folder
            .program("python3", &["-c", script], "")
            .ends(0)
            .out
            .ends_with("28 65 3 2 1 28 65\n")
    );
}
