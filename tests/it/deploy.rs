use crate::support::{Folder, example, repository, succeed};

pub const STRICT: &str = "cc -std=c99 -Wall -Wextra -pedantic -Werror -I.";

/// Names that try to leave strings, comments and elements, and that clash once they are made legal.
pub fn hostile() -> String {
    let names = [
        ("start", "`*/ <script>alert(\"x\")</script> ??/`"),
        ("finish", "`(* a' *) \\`"),
        ("take", "`A.b`"),
        ("Machine", "`</script><img src=x onerror=alert(1)>`"),
    ];
    let model = names
        .iter()
        .fold(example("small_factory"), |text, (old, new)| {
            text.replace(old, new)
        });
    model.replace(
        "synthesize Sup {",
        "controllable a_B_1\nplant `{{` { initial S; S -> T on a_B_1; S -> S on `A.b`[1]; T -> T on `A.b`[1] }\nsynthesize Sup {\n  plant `{{`",
    )
}

/// Prints, for each event that it reads, which events the agents then allow. Each agent is sent only its own list.
fn driver(header: &str) -> String {
    let agents: Vec<&str> = header
        .lines()
        .filter_map(|line| line.strip_prefix("#define C_AGENT_")?.split(' ').next())
        .collect();
    let each = |line: &str| {
        agents
            .iter()
            .map(|agent| line.replace('@', agent))
            .collect::<String>()
    };
    format!(
        "#include <stdio.h>\n#include \"c.h\"\nint main(void) {{ int e = -1, i; {}\ndo {{ {}\nfor (i = 0; i < C_NUMBER_OF_EVENTS; i++) putchar('0' + (1 {}));\nputchar('\\n'); }} while (scanf(\"%d\", &e) == 1); return 0; }}\n",
        each("c_state_@ s_@; c_reset_@(&s_@);"),
        each(
            "for (i = 0; c_hears_@[i] != C_NUMBER_OF_EVENTS; i++) { if ((int)c_hears_@[i] == e) c_notify_@(&s_@, (c_event)e); }\n"
        ),
        each("&& c_enabled_@(&s_@, (c_event)i)"),
    )
}

#[test]
fn generated_c_allows_just_what_the_supervisor_does_along_long_walks() {
    let by_agent = example("transfer_line")
        .replace("const N = 1", "const N = 2")
        .replace("from Sup", "from Sup by agent");
    let cases = [
        (hostile(), ""),
        (by_agent, ""),
        (example("philosophers"), ""),
        (
            example("cluster_tool").replace("const N = 2", "const N = 4"),
            "--max-states 100",
        ),
    ];
    for (source, flags) in cases {
        let folder = Folder::new();
        let ran = folder
            .write("m.des", format!("{source}export Loc to \"c.c\""))
            .desloc(&format!("run m.des {flags}"))
            .ends(0);
        assert_eq!(ran.out.contains("guard"), !flags.is_empty());
        let header = folder.read("c.h");
        // Each unit is compiled on its own, as for its device.
        let units = format!(
            "for n in $(seq {}); do {STRICT} -DC_ONLY=$n -c c.c -o u$n.o || exit 1; done",
            header.matches("#define C_AGENT_").count()
        );
        folder
            .write("main.c", driver(&header))
            .shell(&format!(
                "{STRICT} -c c.c -o /dev/null && {units} && {STRICT} main.c u*.o -o walk"
            ))
            .ends(0);

        let model = succeed(&format!("{source}let Both = Sup.plant"));
        let (supervisor, plant) = (
            model.automaton("Sup").unwrap(),
            model.automaton("Both").unwrap(),
        );
        let events: Vec<&str> = plant.events().map(|event| event.0).collect();
        let table = |automaton: &desloc::Automaton| {
            automaton
                .transitions()
                .map(|(from, event, to)| {
                    (
                        (from, events.iter().position(|&name| name == event).unwrap()),
                        to,
                    )
                })
                .collect()
        };
        let [looped, free]: [std::collections::HashMap<_, _>; 2] = [&supervisor, &plant].map(table);
        let (mut states, mut input, mut seed) = (vec![(0, 0)], String::new(), 1u64);
        for _ in 0..20_000 {
            let (own, other) = states[states.len() - 1];
            let enabled: Vec<usize> = (0..events.len())
                .filter(|&event| looped.contains_key(&(own, event)))
                .collect();
            seed = seed
                .wrapping_mul(6364136223846793005)
                .wrapping_add(1442695040888963407);
            let event = enabled[(seed >> 33) as usize % enabled.len()];
            input += &format!("{event}\n");
            states.push((looped[&(own, event)], free[&(other, event)]));
        }
        let answers = folder.program(folder.path("walk"), &[], &input).ends(0).out;
        assert_eq!(answers.lines().count(), states.len());
        for (line, (own, other)) in answers.lines().zip(states) {
            assert!(
                line.chars()
                    .enumerate()
                    .all(
                        |(event, allowed)| (allowed == '1' && free.contains_key(&(other, event)))
                            == looped.contains_key(&(own, event))
                    )
            );
        }
    }
}

#[test]
fn the_lift_goes_from_the_model_to_a_program_and_moves_only_when_it_is_called() {
    let example = repository("examples/deploy").display().to_string();
    let build = format!(
        "\"$0\" run '{example}/lift.des' --out-dir . >/dev/null && {STRICT} '{example}/main.c' lift.c -o lift"
    );
    let ran = Folder::new().shell(&format!("{build} && ./lift")).ends(0);
    let by_hand = [
        "5: call[3]",
        "5: up at floor 1",
        "6: up at floor 2",
        "7: open[3] at floor 3",
        "8: close at floor 3",
        "20: call[2]",
        "20: down at floor 3",
        "21: open[2] at floor 2",
        "22: close at floor 2",
    ];
    assert_eq!(ran.out.lines().collect::<Vec<_>>(), by_hand);
}

#[test]
fn agents_in_separate_processes_stay_in_the_closed_loop() {
    let script = repository("examples/agents/run.sh").display().to_string();
    let ran = Folder::new()
        .shell(&format!("DESLOC=\"$0\" sh '{script}'"))
        .ends(0);
    let events: Vec<&str> = ran.err.lines().collect();
    assert!(events.iter().filter(|&&event| event == "finish[2]").count() > 50);
    succeed(&format!(
        "{}assert allows(Sup, [{}])",
        example("agents/cell"),
        events.join(", ")
    ));
}

#[test]
fn pictures_need_no_graphviz_keep_names_as_text_and_have_a_limit() {
    let exports = "export Loc to \"a.svg\"\nexport Sup to \"s.svg\"\nexport Loc.safety[2] to \"c.svg\"\nexport [Fair, Drained] to \"d.dot\"";
    let model = succeed(&(hostile() + exports));
    let text = |name| String::from_utf8(model.file(name).unwrap().to_vec()).unwrap();
    for (name, wanted) in [
        ("a.svg", "</script><img src=x onerror=alert(1)>[1]"),
        ("s.svg", "!A.b[2]"),
        ("c.svg", "disables */ <script>"),
    ] {
        let svg = text(name);
        let tree = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            !tree
                .descendants()
                .any(|node| node.has_tag_name("script") || node.has_tag_name("img"))
        );
        assert!(
            tree.descendants()
                .any(|node| node.text().is_some_and(|text| text.starts_with(wanted))),
            "{name}"
        );
    }
    assert!(
        text("d.dot").contains("{accept}")
            && text("d.dot").contains("style=dashed")
            && text("d.dot").contains("alert(\\\"x\\\")")
    );
    let large = desloc::evaluate(
        &(example("transfer_line") + "export Sup to \"s.svg\""),
        &desloc::Options::default().constant("N", 2),
    );
    assert!(matches!(large.diagnostics(), [only] if only.code == "too-large"));
}

#[test]
#[ignore = "needs `blark`"]
fn an_independent_parser_reads_the_structured_text() {
    let folder = Folder::new();
    for (source, flags) in [
        (hostile(), ""),
        (example("cluster_tool"), "-D N=3 --max-states 20"),
    ] {
        folder
            .write("m.des", source + "export Loc to \"c.st\"")
            .desloc(&format!("run m.des {flags}"))
            .ends(0);
        // blark reads TwinCAT's dialect, which has no configurations.
        folder.write(
            "c.st",
            folder.read("c.st").split("\nCONFIGURATION").next().unwrap(),
        );
        folder.program("blark", &["parse", "c.st"], "").ends(0);
    }
    folder
        .write("bad.st", folder.read("c.st").replace("END_CASE", ""))
        .program("blark", &["parse", "bad.st"], "")
        .ends(1);
}

#[test]
#[ignore = "needs `chromium`"]
fn the_report_simulates_in_a_browser_and_runs_no_name_as_a_script() {
    let clicks = "<script>
        const log = [];
        window.alert = () => log.push('ALERT');
        const buttons = () => [...document.querySelectorAll('#enabled button')];
        const note = () => log.push(`${buttons().length} enabled, ${document.querySelectorAll('#blocked b').length} blocked`);
        note(); (buttons().find((one) => one.textContent === 'call[2]') ?? buttons()[0]).click(); note();
        log.push(document.activeElement.parentElement.id, document.querySelectorAll('img').length);
        document.getElementById('undo').click(); note();
        const trace = document.getElementById('trace');
        trace.value = buttons()[0].textContent + '\\nnonsense'; document.getElementById('replay').click();
        log.push(document.getElementById('message').textContent.slice(0, 7));
        const svg = document.querySelector('.picture svg'); const width = svg.clientWidth;
        document.querySelector('.zoom').click(); log.push(svg.clientWidth > width);
        document.title = log.join('; ');
        </script></body>";
    let guarded = example("cluster_tool").replace("const N = 2", "const N = 3");
    // The factory's first button starts machine 1, which stays within the minimum: only the mutex blocks there.
    let cases = [
        (
            hostile(),
            "",
            "3 enabled, 0 blocked; 2 enabled, 1 blocked; enabled; 0; 3 enabled, 0 blocked; Event 2; true",
        ),
        (
            guarded,
            "--max-states 5",
            "1 enabled, 10 blocked; 1 enabled, 8 blocked; enabled; 0; 1 enabled, 10 blocked; Event 2; true",
        ),
        // A call at the second floor lets the car go up. No door may open, since no one has called at the first.
        (
            example("lift"),
            "",
            "3 enabled, 4 blocked; 4 enabled, 3 blocked; enabled; 0; 3 enabled, 4 blocked; Event 2; true",
        ),
    ];
    for (source, flags, expected) in cases {
        let folder = Folder::new();
        folder
            .write("m.des", source)
            .desloc(&format!("run m.des --report r.html {flags}"))
            .ends(0);
        folder.write("t.html", folder.read("r.html").replace("</body>", clicks));
        let quiet = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
        let as_root = "$([ $(id -u) = 0 ] && echo --no-sandbox)";
        let page = folder
            .shell(&format!(
                "chromium --headless {as_root} {quiet} --user-data-dir=profile --dump-dom t.html"
            ))
            .ends(0)
            .out;
        assert_eq!(
            page.split("<title>")
                .nth(1)
                .unwrap()
                .split('<')
                .next()
                .unwrap(),
            expected
        );
    }
}
