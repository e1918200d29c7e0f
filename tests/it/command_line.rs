use crate::support::{DESLOC, Folder, example};

#[test]
fn diagnostics_come_in_each_form() {
    let folder = Folder::new();
    folder.write("m.des", "const é = 1\nprint é, missing\n");
    assert_eq!(
        folder
            .desloc("check m.des --message-format short")
            .ends(1)
            .err,
        "m.des:2:10: error[unknown-name]: unknown name `missing`\n"
    );
    assert!(
        folder
            .desloc("check m.des --message-format github")
            .ends(1)
            .err
            .starts_with("::error file=m.des,line=2,col=10,title=unknown-name::unknown name")
    );
    let json: serde_json::Value =
        serde_json::from_str(&folder.desloc("run m.des --message-format json").ends(1).err)
            .unwrap();
    let found = ["severity", "code", "file", "line", "column"]
        .map(|key| json[key].to_string())
        .join(" ");
    assert_eq!(found, r#""error" "unknown-name" "m.des" 2 10"#);
    assert!(json["labels"].is_array() && json["notes"].is_array());
    assert!(
        folder
            .desloc("check m.des --color always")
            .err
            .contains('\x1b')
            && !folder.desloc("check m.des").err.contains('\x1b')
    );
}

#[test]
fn the_exit_status_tells_faults_from_trouble() {
    let folder = Folder::new();
    folder.write(
        "m.des",
        "const N = 1\ncontrollable unused\nassert N == 1\nexport infinitely([]) to \"x.json\"",
    );
    for (line, status) in [
        ("run m.des", 0),
        ("run m.des -D N=2", 1),
        ("check m.des -D N=2", 0),
        ("run m.des --deny-warnings", 1),
        ("run m.des -D N", 2),
        ("run gone.des", 2),
        ("frob", 2),
    ] {
        assert_eq!(folder.desloc(line).status, status, "{line}");
    }
    folder.desloc("check m.des --out-dir checked").ends(0);
    assert!(!folder.path("checked").exists());
}

#[test]
fn a_new_project_passes_and_is_not_overwritten() {
    let folder = Folder::new();
    folder.desloc("new cell").ends(0);
    assert!(
        folder
            .desloc("test cell --deny-warnings")
            .ends(0)
            .out
            .ends_with("2 passed, 0 failed\n")
    );
    folder.desloc("fmt --check cell").ends(0);
    folder
        .write("cell/model.des", "// mine")
        .desloc("new cell")
        .ends(2);
    assert_eq!(folder.read("cell/model.des"), "// mine");
    assert!(
        folder
            .desloc("completions bash")
            .ends(0)
            .out
            .contains("--max-states")
    );
}

#[test]
fn a_model_gives_the_same_result_however_it_was_saved() {
    let (folder, text) = (
        Folder::new(),
        example("small_factory").replace("Machine", "Machiné"),
    );
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{text}").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes),
        text.replace('\n', "\r")
            .trim_end()
            .replace("  ", "\t")
            .into(),
        text.replacen("é", "e\u{301}", 1)
            .replace("->", "→")
            .replace(" on ", "\u{a0}on ")
            .into(),
        text.chars().map(|c| c as u8).collect(),
    ];
    let expected = folder.write("m.des", &text).desloc("run m.des").ends(0).out;
    for (index, variant) in variants.iter().enumerate() {
        let ran = folder.write("m.des", variant).desloc("run m.des").ends(0);
        assert_eq!(
            (&ran.out, ran.err.contains("legacy-encoding")),
            (&expected, index == 5)
        );
    }
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let folder = Folder::new();
    let ran = folder
        .write(
            "m.des",
            "controllable `a\x1b[2J`\nprint `a\x1b[2J`, \"\x07\"",
        )
        .desloc("run m.des")
        .ends(0);
    assert!(ran.err.contains("unused-event") && !(ran.out + &ran.err).contains(['\x1b', '\x07']));
}

#[cfg(unix)]
#[test]
fn a_model_writes_only_under_its_output_folder_and_never_over_its_sources() {
    let folder = Folder::new();
    folder
        .write("in/lib.des", "const L = 1")
        .write("outside/kept.json", "kept");
    std::os::unix::fs::symlink(folder.path("outside"), folder.path("in/link")).unwrap();
    std::os::unix::fs::symlink(
        folder.path("outside/kept.json"),
        folder.path("in/file.json"),
    )
    .unwrap();
    std::os::unix::fs::symlink(
        folder.path("outside/new.json"),
        folder.path("in/dangling.json"),
    )
    .unwrap();
    let absolute = folder.path("outside/new.json").display().to_string();
    for path in [
        "../outside/new.json",
        "new/../../outside/new.json",
        &absolute,
        "link/new.json",
        "file.json",
        "dangling.json",
        "m.des",
        "./lib.des",
    ] {
        let ran = folder
            .write(
                "in/m.des",
                format!("import \"lib.des\"\nexport infinitely([]) to \"{path}\""),
            )
            .desloc("run in/m.des")
            .ends(1);
        assert!(ran.err.contains("cannot-export"), "{path}");
    }
    assert_eq!(
        (
            folder.path("outside").read_dir().unwrap().count(),
            folder.read("outside/kept.json")
        ),
        (1, "kept".into())
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_and_a_closed_pipe_is_quiet() {
    let folder = Folder::new();
    let (messy, page) = (
        "print  1\n".repeat(500),
        "```des\nfor i in 1..2000 { print i }\n```\n```output\n```\n",
    );
    folder
        .write(
            "m.des",
            example("transfer_line") + "export Sup to \"old.json\"",
        )
        .write("old.json", "old")
        .write("f.des", &messy)
        .write("p.md", page);
    for line in ["run m.des", "fmt f.des", "test --bless p.md"] {
        // A limit on the size of files stands in for a full disk.
        folder
            .shell(&format!("trap '' XFSZ; ulimit -f 1; \"$0\" {line}"))
            .ends(2);
    }
    assert_eq!(
        [
            folder.read("old.json"),
            folder.read("f.des"),
            folder.read("p.md")
        ],
        ["old", &messy, page]
    );
    assert_eq!(folder.path("").read_dir().unwrap().count(), 4);
    let ran = folder
        .write("many.des", "for i in 1..200000 { print i }")
        .shell("\"$0\" run many.des | head -n 1");
    assert_eq!((ran.out.as_str(), ran.err.as_str()), ("1\n", ""));
    assert_eq!(
        folder
            .program(DESLOC, &["fmt", "-"], "print(1+2)")
            .ends(0)
            .out,
        "print (1 + 2)\n"
    );
}

#[test]
fn an_annotation_names_its_file_as_the_repository_does() {
    let folder = Folder::new();
    folder.write("lib.des", "print missing");
    folder.write("sub/m.des", "import \"../lib.des\"");
    let ran = folder.desloc("check ./sub --message-format github").ends(1);
    assert!(ran.err.starts_with("::error file=lib.des,"), "{}", ran.err);
}

#[test]
fn a_long_witness_is_cut_for_a_person_and_whole_in_json() {
    let folder = Folder::new();
    let source = "```des\nfor i in 1..500 { print i }\n```\n```output\n```\n";
    let ran = folder.write("p.md", source).desloc("test p.md").ends(1);
    assert!(ran.err.lines().count() <= 30, "{}", ran.err);
    assert!(ran.err.contains("+1\n") && ran.err.contains("+500\n"));
    let ran = folder.desloc("test p.md --message-format json").ends(1);
    assert!(ran.err.contains("+250"));
}
