//! Runs both examples of each code, as `desloc explain` gives them.

use crate::support::{DESLOC, Folder, Ran, repository};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

fn examples(markdown: &str) -> Vec<(String, String)> {
    let events: Vec<Event> = Parser::new(markdown).collect();
    let block = |pair: &[Event]| match pair {
        [
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))),
            Event::Text(text),
        ] => Some((info.to_string(), text.to_string())),
        _ => None,
    };
    events.windows(2).filter_map(block).collect()
}

fn run(folder: &Folder, (info, source): &(String, String)) -> Ran {
    let command = source
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("// desloc "))
        .unwrap_or("run model.des");
    match info.as_str() {
        "repl" => folder.program(DESLOC, &[], source),
        "markdown" => folder.write("page.md", source).desloc("test page.md"),
        _ => folder.write("model.des", source).desloc(command),
    }
}

#[test]
fn each_code_has_an_example_that_gives_it_and_one_that_does_not() {
    let folder = Folder::new();
    for file in repository("docs/files")
        .read_dir()
        .unwrap()
        .map(Result::unwrap)
    {
        folder.write(
            &format!("files/{}", file.file_name().display()),
            std::fs::read(file.path()).unwrap(),
        );
    }
    let listed = folder.desloc("explain").ends(0).out;
    assert!(listed.lines().count() > 40);
    for heading in listed.lines() {
        let code = heading.trim_end_matches(']').split('[').nth(1).unwrap();
        let [failing, corrected] =
            &examples(&folder.desloc(&format!("explain {code}")).ends(0).out)[..]
        else {
            panic!("{code} needs two examples")
        };
        let failed = run(&folder, failing).ends(if code == "io" {
            2
        } else {
            heading.starts_with("error").into()
        });
        assert!(
            failed.err.lines().any(|line| line.starts_with(heading)),
            "{code}: {}",
            failed.err
        );
        insta::assert_snapshot!(code, format!("{}\n{}", failing.1, failed.err));
        assert_eq!(run(&folder, corrected).ends(0).err, "", "{code}");
    }
}

#[test]
fn messages_name_the_instance_and_each_kind_of_failure_shows_its_witness() {
    let free = "controllable a, b\nuncontrollable u\n";
    let cases = [
        (
            "in a template",
            "template t(e: events, n: int) { initial 0; 0 -> 1 on e; 0 -> (n) on e }\nplant P[i in 1..2] = t([a, b, u], i)",
        ),
        (
            "blocking",
            "plant P { initial S; marked S; S -> T on u; T -> T on a, b }\nsynthesize Sup { plant P }",
        ),
        (
            "together",
            "plant P { initial S; S -> S on a, b, u }\nspec Fine = response(u, a)\nspec OnlyOnce { initial S; S -> T on b }\nspec Often = infinitely(b)\nsynthesize Sup { plant P, infinitely([a, b]); safety OnlyOnce; liveness Fine, Often }",
        ),
        (
            "starving",
            "plant P { initial S; S -> T on a; T -> T on u; T -> S on b }\nsynthesize Sup { plant P; liveness infinitely(b) }",
        ),
        (
            "minimum string",
            "plant P { initial S; S -> S on a; S -> T on b; T -> T on u; T -> S on a }\nsynthesize Sup { plant P; liveness infinitely(a); minimum P }",
        ),
        (
            "minimum limit",
            "plant P { initial S; S -> S on a, b; S -> T on u; T -> S on a }\nplant Q = infinitely([a, b])\nsynthesize Sup { plant P, Q; liveness infinitely(a); minimum P }",
        ),
    ];
    for (name, source) in cases {
        let evaluation = desloc::evaluate(&format!("{free}{source}"), &desloc::Options::default());
        let shown: String = evaluation
            .diagnostics()
            .iter()
            .filter(|one| one.is_error)
            .map(ToString::to_string)
            .collect();
        insta::assert_snapshot!(name.replace(' ', "-"), format!("{free}{source}\n\n{shown}"));
    }
}

#[test]
fn a_common_slip_gets_one_message_with_its_fix() {
    let cases = [
        ("synthesize Sup { plant P; spec P }", "under `safety`"),
        ("synthesize Sup {\n  plant P\n  spec P\n}", "under `safety`"),
        (
            "synthesize Sup { plant P; safety infinitely(a) }",
            "under `liveness`",
        ),
        (
            "localize Loc { supervisor P; plant P; by agent }",
            "after the block",
        ),
        (
            "localize Loc by agent { supervisor P; plant P }",
            "after the block",
        ),
        ("plant M[1] { initial S }", "M[i in 1..N]"),
        ("plant M { initial S; S -> S, T on a }", "one target"),
        ("print 1.5", "no fractions"),
    ];
    for (line, fix) in cases {
        let source = format!("controllable a\nplant P {{ initial S; S -> S on a }}\n{line}");
        let evaluation = desloc::evaluate(&source, &desloc::Options::default());
        assert!(
            matches!(evaluation.diagnostics(), [only] if only.to_string().contains(fix)),
            "{:?}",
            evaluation.diagnostics()
        );
    }
    let folder = Folder::new();
    folder
        .write("p.md", "```DES\nassert false\n```\n```des\nprint 1\n```")
        .desloc("test p.md --deny-warnings")
        .ends(1);
    assert!(
        folder
            .write("q.md", "print 1")
            .desloc("run q.md")
            .err
            .contains("no block to run")
    );
    assert!(
        folder
            .desloc("q.md")
            .ends(2)
            .err
            .contains("desloc run q.md")
    );
}
