use crate::support::{DESLOC, Folder, example, repository};

/// Each file of `tests/transcripts` is typed into a REPL, in a folder that has the Small Factory.
#[test]
fn transcripts() {
    for name in ["values", "redefining", "simulating"] {
        let (folder, input) = (
            Folder::new(),
            std::fs::read_to_string(repository(&format!("tests/transcripts/{name}.txt"))).unwrap(),
        );
        let ran = folder
            .write("factory.des", example("small_factory"))
            .write("input", &input)
            .shell("\"$0\" --message-format short < input 2>&1");
        insta::assert_snapshot!(
            name,
            format!("{input}-----\n{}----- status {}", ran.out, ran.status)
        );
    }
}

#[test]
fn a_shown_automaton_can_be_pasted_back() {
    let folder = Folder::new();
    folder.write("factory.des", example("small_factory"));
    for (expression, name) in [
        ("Drained[1]", "Drained[1]"),
        ("Loc.outside[start[1]]", "`Loc.outside[start[1]]`"),
        ("Machine[1] || Store[1]", "Result"),
    ] {
        let shown = folder
            .program(DESLOC, &["repl", "factory.des"], expression)
            .ends(0)
            .out;
        let source = &shown[shown.find("\nplant ").or(shown.find("\nspec ")).unwrap()..];
        let check = format!(
            "let Old = {expression}\n{source}assert equivalent(Old, {name}) and satisfies({name}, Old)"
        );
        folder
            .program(DESLOC, &["repl", "factory.des"], &check)
            .ends(0);
    }
}

#[test]
fn replacing_one_member_of_a_family_outdates_what_was_built_from_it() {
    let session = "controllable a[1..2]\nplant M[i in 1..2] { initial S; S -> S on a[i] }\nlet Both = M[1] || M[2]\n\
        let Size = state_count(Both)\nlet Apart = 1\nplant `M[1]` { initial S; S -> T on a[1] }\nlet Both = M[1] || M[2]\n:list\n";
    let ran = Folder::new().program(DESLOC, &[], session).ends(0);
    assert!(
        ran.err.contains("`Both` and `Size` are out of date"),
        "{}",
        ran.err
    );
    let stale = ran
        .out
        .lines()
        .filter(|line| line.ends_with("(out of date)"));
    assert_eq!(
        stale
            .filter_map(|line| line.split_whitespace().next())
            .collect::<Vec<_>>(),
        ["Size"]
    );
}

#[test]
fn a_family_that_was_declared_member_by_member_is_saved_with_its_replacement() {
    let member =
        |index, target| format!("plant `M[{index}]` {{ initial S; S -> {target} on a }}\n");
    for (index, sizes) in [(1, "[2, 1]\n"), (2, "[1, 2]\n")] {
        let folder = Folder::new();
        let session = format!(
            "controllable a\n{}{}{}:save s.des\n",
            member(1, "S"),
            member(2, "S"),
            member(index, "T")
        );
        folder.program(DESLOC, &[], &session).ends(0);
        folder.write(
            "t.des",
            folder.read("s.des") + "print [state_count(one) for one in M]",
        );
        assert_eq!(folder.desloc("run t.des").ends(0).out, sizes);
    }
}

#[test]
fn a_replaced_member_is_left_out_of_a_saved_session_unless_something_still_has_it() {
    let family = "plant M[i in 1..2] { initial S; S -> S on a }\n";
    let session = |between| {
        format!(
            "controllable a\n{family}let Old = M[1]\nplant `M[1]` {{ initial S; S -> T on a }}\n{between}{family}:save s.des\n"
        )
    };
    let folder = Folder::new();
    folder
        .program(DESLOC, &[], &session("let Between = M[1]\n"))
        .ends(0);
    folder.write(
        "t.des",
        folder.read("s.des") + "print state_count(Old), state_count(Between), state_count(M[1])",
    );
    assert_eq!(folder.desloc("run t.des").ends(0).out, "1 2 1\n");
    folder.program(DESLOC, &[], &session("")).ends(0);
    let probed = folder.read("s.des") + "print state_count(Old), state_count(M[1])\n";
    assert_eq!(
        folder
            .write("t.des", probed)
            .desloc("run t.des")
            .ends(0)
            .out,
        "1 1\n"
    );
}

#[test]
fn a_saved_session_replays_to_the_same_state() {
    let folder = Folder::new();
    let session = "const N = 2\ncontrollable a[1..N]\nplant P { initial S; S -> S on a }\nlet Old = P\nconst N = 3\ncontrollable a[1..N], b\nuncontrollable b\n\
        plant P { initial S; S -> T on a, b }\nprint missing\nimport \"lib.des\"\nlet Twice = 2 * L\n:save out/s.des\n";
    let probe = "print N, a, events(Old), events(P), state_count(P), Twice, is_controllable(infinitely(a) || P, P || infinitely(b))\n";
    let live = folder
        .write("lib.des", "const L = 4")
        .program(DESLOC, &[], &format!("{session}{probe}"))
        .ends(1)
        .out;
    let replayed = folder
        .write("out/t.des", folder.read("out/s.des") + probe)
        .desloc("run out/t.des")
        .ends(0)
        .out;
    assert_eq!(
        replayed,
        "3 [a[1], a[2], a[3]] [a[1], a[2]] [a[1], a[2], a[3], b] 2 8 true\n"
    );
    assert!(live.ends_with(&replayed));
}

#[cfg(unix)]
#[test]
fn the_line_editor_continues_completes_cancels_reloads_and_remembers()
-> Result<(), rexpect::error::Error> {
    let folder = Folder::new();
    folder
        .write(
            "big.des",
            example("transfer_line").replace("const N = 1", "const N = 8"),
        )
        .write("small.des", "const Loaded = 100");
    let start = || {
        let mut command = std::process::Command::new(DESLOC);
        command
            .args(["--engine", "explicit", "--color", "never"])
            .current_dir(folder.path(""))
            .env("TERM", "xterm")
            .env("HOME", folder.path(""))
            .env_remove("XDG_DATA_HOME");
        rexpect::session::spawn_command(command, Some(30_000))
    };
    // Keys are sent only once the editor is reading, or the terminal would take them for itself.
    let enter = |terminal: &mut rexpect::session::PtySession, keys: &str, expected: &str| {
        terminal.exp_string("des> ")?;
        terminal.send(keys).and_then(|_| terminal.flush())?;
        terminal.exp_string(expected).map(drop)
    };
    let terminal = &mut start()?;
    enter(terminal, "controllable departure\r", "\n")?;
    enter(
        terminal,
        "plant Shuttle {\r initial A; A -> B on depa\t\r}; print \"made\" + 1\r",
        "made1",
    )?;
    enter(terminal, "state_count(Shut\t) * 111\r", "222")?;
    enter(terminal, ":load sm\t\r", "\n")?;
    folder.write("small.des", "const Loaded = 7");
    enter(terminal, ":rel\t\r", "\n")?;
    enter(terminal, ":load big.des\r", " states")?;
    terminal.send_control('c')?;
    terminal.exp_string("cancelled")?;
    enter(terminal, "half a line\x03", "\n")?;
    enter(terminal, "state_count(Shuttle) * Loaded * 1000\r", "14000")?;
    enter(terminal, "\x04", "\n")?;
    terminal.exp_eof()?;
    enter(&mut start()?, "\x1b[A", "Loaded * 1000")
}

#[test]
fn a_failed_file_leaves_nothing_unless_it_is_debugged() {
    let folder = Folder::new();
    folder.write(
        "lib/m.des",
        "uncontrollable u, v\nplant P { initial S; S -> T on v; T -> S on u }\nexport P to \"p.json\"\nspec E { initial S; alphabet u }\n\
        synthesize Sup { plant P; safety E }\nconst After = 1",
    );
    let session =
        ":load lib/m.des\n:list\ncontrollable a\nplant Q { initial S; S -> S on a }\n:simulate Q\n";
    let loaded = folder.program(DESLOC, &[], session).ends(1);
    assert!(
        loaded.err.contains("`:debug lib/m.des`")
            && loaded.out.starts_with("nothing has been declared")
    );
    assert!(!loaded.out.contains("`next` follows") && folder.path("lib/p.json").exists());
    let debugged = folder
        .program(
            DESLOC,
            &[],
            ":debug lib/m.des\n:simulate P\nnext\nnext\ntrace\n:save s.md\n",
        )
        .ends(1);
    assert!(debugged.out.contains("\n[v, u]\n"), "{debugged:?}");
    assert!(!folder.read("s.md").contains("After"));
    folder
        .write("t.des", "import \"s.md\"\nassert state_count(P) == 2")
        .desloc("run t.des")
        .ends(0);
}

#[test]
fn no_save_replaces_a_file_that_the_session_has_read() {
    let (folder, model) = (
        Folder::new(),
        "controllable a\nplant P { initial S; S -> S on a }",
    );
    for session in [":save m.des", ":simulate P\na\nsave ./m.des"] {
        folder
            .write("m.des", model)
            .program(DESLOC, &["repl", "m.des"], session)
            .ends(1);
    }
    folder.desloc("test m.des --junit m.des").ends(2);
    assert_eq!(folder.read("m.des"), model);
}

#[test]
fn an_event_of_the_old_kind_never_meets_one_of_the_new() {
    let before =
        "controllable a\nplant P { initial S; S -> T on a }\nlet list = [a]\nuncontrollable a\n";
    for input in [
        "P || infinitely(a)",
        "synthesize Sup { plant P }",
        "infinitely(list)",
    ] {
        let ran = Folder::new()
            .program(DESLOC, &[], &format!("{before}{input}"))
            .ends(1);
        assert!(
            ran.err.contains("error[controllability-conflict]") && ran.out.is_empty(),
            "{ran:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn an_answer_fits_the_terminal_until_the_whole_is_asked_for() -> Result<(), rexpect::error::Error> {
    let folder = Folder::new();
    let mut command = std::process::Command::new(DESLOC);
    command
        .args(["--color", "never"])
        .env("TERM", "xterm")
        .env("HOME", folder.path(""))
        .env_remove("XDG_DATA_HOME");
    let mut terminal = rexpect::session::spawn_command(command, Some(30_000))?;
    let mut output_up_to = |input: &str, expected: &str| {
        terminal.exp_string("des> ")?;
        terminal.send(&format!("{input}\r"))?;
        terminal.flush()?;
        terminal.exp_string(expected)
    };

    // A terminal that gives no size has 24 rows of 80 characters.
    let shortened = output_up_to("1..5000", "(cut short; `:whole` prints it in full)")?;
    assert!(shortened.contains("[1, 2, 3, "));
    assert!(!shortened.contains("500, "));
    output_up_to(":whole", "4999, 5000]")?;
    output_up_to("print 1..6000", "5999, 6000]")?;
    output_up_to("\"((a,b\" + \"),c)\"", "(a,b,c)")?;
    Ok(())
}

#[test]
fn update_follows_a_changed_constant_and_the_simulator_takes_the_other_first_state() {
    let input = "const N = 2\ncontrollable go\nplant P { var x in 0..N = [0, 1]; initial S; S -> S on go when x < N do x = x + 1 }
const N = 5\n:update\nprint \"states\", state_count(P)\n:simulate P\nother\n";
    let out = crate::support::Folder::new()
        .program(crate::support::DESLOC, &[], input)
        .ends(0)
        .out;
    assert!(
        out.contains("states 6\n") && out.contains("first state 2 of 2"),
        "{out}"
    );
}
