//! The REPL's help, and what it does after a failure or a replacement.

use crate::support::{DESLOC, Folder, Ran, repository};

fn repl(folder: &Folder, input: &str) -> Ran {
    folder.program(DESLOC, &[], input)
}

#[test]
fn help_knows_each_word_of_the_glossary_and_each_template() {
    let glossary = std::fs::read_to_string(repository("docs/glossary.md")).unwrap();
    let folder = Folder::new();
    for entry in glossary.split("\n## ").skip(1) {
        let mut lines = entry.lines();
        let words: Vec<&str> = lines.next().unwrap().split(", ").collect();
        let beginning = &lines.nth(1).unwrap()[..25];
        let asked: String = words.iter().map(|word| format!(":help {word}\n")).collect();
        assert_eq!(
            repl(&folder, &asked).ends(0).out.matches(beginning).count(),
            words.len(),
            "{words:?}"
        );
    }
    for module in ["devices", "manufacturing", "patterns"] {
        let text = std::fs::read_to_string(repository(&format!("stdlib/{module}.des"))).unwrap();
        let names: Vec<&str> = text
            .lines()
            .filter_map(|line| line.strip_prefix("template ")?.split('(').next())
            .collect();
        let asked: String = names.iter().map(|name| format!(":help {name}\n")).collect();
        let answer = repl(&folder, &asked).ends(0).out;
        assert_eq!(
            answer.matches(&format!("`import std.{module}`")).count(),
            names.len()
        );
        assert!(
            !answer.contains("\n\n"),
            "some template has no comment: {answer}"
        );
    }
}

#[test]
fn a_session_with_replaced_members_is_saved_as_it_is() {
    let folder = Folder::new();
    let session = "controllable a[1..3], b
plant M[i in 1..3] { initial S; S -> S on a[i] }
let Before = M[1] || M[2]
plant `M[2]` { initial S; S -> T on a[2]; T -> S on b }
let Between = M[2] || M[3]
plant `M[1]` = M[2] || M[3]
:save saved.des
";
    repl(&folder, session).ends(0);
    let questions =
        "print state_count(Before), state_count(Between), [len(events(m)) for m in M]\n";
    folder.write("again.des", folder.read("saved.des") + questions);
    assert_eq!(
        folder.desloc("run again.des").ends(0).out,
        "1 2 [3, 2, 1]\n"
    );
}

#[test]
fn the_simulator_walks_the_witness_of_a_failed_synthesis() {
    let session = "uncontrollable wear, fail
plant M { initial New; New -> Worn on wear; Worn -> Broken on fail }
spec Whole { initial S; alphabet fail }
synthesize Sup { plant M; safety Whole }
:simulate
next
next
";
    let ran = repl(&Folder::new(), session);
    assert!(
        ran.out.contains("`next` follows [wear, fail]") && ran.out.contains("Worn"),
        "{}",
        ran.out
    );
    assert!(
        ran.err.contains("`fail` is blocked by `Whole`"),
        "{}",
        ran.err
    );
}

#[test]
fn an_allowance_is_about_the_next_input_and_a_controller_shows_its_observers() {
    let session = "controllable go[1..2]
plant P[i in 1..2] { initial S; S -> S on go[i] }
// allow(disconnected)
synthesize S { plant P; liveness infinitely(go[1]), infinitely(go[2]); strategy permissive }
localize L from S as conditions
L.outside[go[1]]
";
    let ran = repl(&Folder::new(), session).ends(0);
    assert_eq!(ran.err, "");
    assert!(
        ran.out.contains("go[1] needs") && ran.out.contains("2 -> 3 on go[1]"),
        "{}",
        ran.out
    );
}
