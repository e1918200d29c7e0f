//! Advice on misspelt states and on forgotten specs.

use crate::support::{Folder, repository, succeed};

/// The lines on which a model gets the advice `code`.
fn advised(source: &str, code: &str) -> Vec<usize> {
    let evaluation = succeed(source);
    let diagnostics = evaluation.diagnostics();
    let matching = diagnostics.iter().filter(|one| one.code == code);
    matching.map(|one| one.line).collect()
}

/// A machine that fails from the state `busy` into the state `target`, on line 5.
fn machine(busy: &str, target: &str, more: &str) -> String {
    format!(
        "controllable start
         uncontrollable finish, fail
         plant M {{
           initial Idle; Idle -> {busy} on start; {busy} -> Idle on finish
           {busy} -> {target} on fail
           {more}
         }}"
    )
}

#[test]
fn a_dead_end_one_slip_from_another_state_is_a_typo() {
    for (busy, target) in [
        ("Busy", "Idel"),
        ("Busy", "Idl"),
        ("Busy", "Iddle"),
        ("Busy", "Idke"),
        ("Busy", "idle"),
        ("BUSY", "BUYS"),
        ("Held[1]", "Hled[1]"),
    ] {
        let source = machine(busy, target, "");
        assert_eq!(advised(&source, "likely-typo"), [5], "{target}");
    }
}

#[test]
fn a_dead_end_that_is_meant_is_no_typo() {
    for (busy, target, more) in [
        ("Busy", "Down", ""),
        ("Slot1", "Slot2", ""),
        ("Slot", "Slot2", ""),
        ("SlotA", "SlotB", ""),
        ("slot_a", "slot_b", ""),
        ("AFull", "BFull", ""),
        ("Held[1]", "Held[2]", ""),
        ("A", "B", ""),
        ("Busy", "Idel", "states Idel"),
        ("Busy", "Idel", "marked Idle, Idel"),
        ("Busy", "Idel", "Idle -> Idel on fail"),
        ("Busy", "Idel", "Idel -> Idle on finish"),
    ] {
        let source = machine(busy, target, more);
        assert_eq!(advised(&source, "likely-typo"), [0; 0], "{target} {more}");
    }
}

#[test]
fn a_typo_names_the_state_meant_and_fails_only_if_advice_is_denied() {
    let folder = Folder::new();
    folder.write("m.des", machine("Busy", "Idel", ""));
    let ran = folder.desloc("check --deny-warnings m.des").ends(0);
    assert!(ran.err.contains("did you mean `Idle`?"), "{}", ran.err);
    assert_ne!(folder.desloc("check --deny-advice m.des").status, 0);
}

const INTERLOCKS: &str = "controllable open, heat
plant P { initial S; S -> S on open, heat }
spec Lock[i in 1..2] { initial A; A -> B on open; B -> B on heat }
";
const FORGETFUL: &str = "synthesize Sup { plant P }\n";

#[test]
fn a_forgotten_spec_is_reported_once_by_check_and_by_run() {
    let source = format!("{INTERLOCKS}{FORGETFUL}");
    assert_eq!(advised(&source, "unused-spec"), [3]);

    let folder = Folder::new();
    folder.write("m.des", source);
    for line in ["check m.des", "run --deny-warnings m.des"] {
        let ran = folder.desloc(line).ends(0);
        assert!(ran.err.contains("`Lock` is never used"), "{}", ran.err);
    }
}

#[test]
fn any_use_of_any_member_counts() {
    for usage in [
        "synthesize Other { plant P; safety Lock[1] }",
        "let Both = Lock[1] || Lock[2]",
        "assert nonblocking(`Lock[2]`)",
        "if false { print Lock }",
        "for one in Lock { print 1 }",
    ] {
        let source = format!("{INTERLOCKS}{FORGETFUL}{usage}");
        assert_eq!(advised(&source, "unused-spec"), [0; 0], "{usage}");
    }
}

#[test]
fn a_library_may_have_specs_that_are_not_used() {
    let folder = Folder::new();
    folder.write("library.des", INTERLOCKS);
    folder.write("m.des", format!("import \"library.des\"\n{FORGETFUL}"));
    folder.desloc("check --deny-advice library.des").ends(0);
    folder.desloc("check --deny-advice m.des").ends(0);
}

#[test]
fn the_examples_get_no_such_advice() {
    for entry in std::fs::read_dir(repository("examples")).unwrap() {
        let path = entry.unwrap().path();
        // A page's failing blocks are passed over by `check`, so their specs would seem unused.
        if path.extension().is_some_and(|extension| extension == "des") {
            let arguments = ["check", "--deny-advice", path.to_str().unwrap()];
            let ran = Folder::new().program(crate::support::DESLOC, &arguments, "");
            ran.ends(0);
        }
    }
}

#[test]
fn advice_is_shown_denied_and_silenced_alike_in_each_way_in() {
    let source = format!("{INTERLOCKS}{FORGETFUL}");
    let silenced = source.replace("spec", "// allow(unused-spec)\nspec");
    let folder = Folder::new();
    for (name, source) in [("loud", &source), ("quiet", &silenced)] {
        folder.write(&format!("{name}.des"), source);
        folder.write(&format!("{name}.md"), format!("```des\n{source}```\n"));
    }

    for (command, kind) in itertools::iproduct!(["run", "check", "test"], ["des", "md"]) {
        let line = format!("{command} loud.{kind} --message-format json");
        let ran = folder.desloc(&format!("{line} --deny-warnings")).ends(0);
        assert!(
            ran.err
                .starts_with(r#"{"severity":"advice","code":"unused-spec""#)
        );
        let ran = folder.desloc(&format!("{line} --deny-advice")).ends(1);
        assert!(
            ran.err
                .starts_with(r#"{"severity":"error","code":"unused-spec""#)
        );
        let ran = folder.desloc(&format!("{command} quiet.{kind} --deny-advice"));
        assert_eq!(ran.ends(0).err, "");
    }

    let options = desloc::Options::default;
    let passed = desloc::evaluate(&source, &options().deny_warnings());
    assert!(passed.is_success() && passed.diagnostics()[0].severity == "advice");
    assert!(!desloc::evaluate(&source, &options().deny_advice()).is_success());
    assert!(desloc::evaluate(&silenced, &options().deny_advice()).is_success());
}

#[test]
fn another_tools_word_gets_our_way_to_say_it() {
    for (line, way) in [
        ("let S = supcon(P, Lock)", "synthesize Sup {"),
        ("SUP = SupConNB(P, Lock)", "synthesize Sup {"),
        ("pytct.supcon(P, Lock)", "synthesize Sup {"),
        ("PLANT = sync(P, P)", "`A || B`"),
        ("Parallel(P, P)", "`A || B`"),
        ("print meet(P, P)", "`A || B`"),
        ("print supreduce(P)", "`reduce(Sup)`"),
        ("assert nonconflict(P, P)", "`nonblocking(A || B)`"),
        ("let L = localize(P, P)", "localize Loc from Sup"),
        ("localize(P)", "localize Loc from Sup"),
    ] {
        let evaluation = desloc::evaluate(&format!("{INTERLOCKS}{line}"), &Default::default());
        let shown = evaluation.diagnostics()[0].to_string();
        assert!(shown.contains(way), "{shown}");
    }
    succeed("template sync() { initial S }\nprint state_count(sync())");
}
