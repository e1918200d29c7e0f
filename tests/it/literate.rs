use crate::support::{DESLOC, Folder, repository};

#[test]
fn the_manual_and_the_examples_pass_without_warnings_and_are_formatted() {
    let folder = Folder::new();
    let paths = ["README.md", "docs", "examples", "stdlib", "benches/models"]
        .map(|path| repository(path).display().to_string());
    let paths: Vec<&str> = paths.iter().map(String::as_str).collect();
    let ran = folder
        .program(
            DESLOC,
            &[&["test", "--out-dir", "."], &paths[..3]].concat(),
            "",
        )
        .ends(0);
    assert!(
        ran.out.contains("tutorial.md") && ran.err.is_empty(),
        "{}",
        ran.err
    );
    folder
        .program(DESLOC, &["check", "--deny-warnings", paths[4]], "")
        .ends(0);
    folder
        .program(DESLOC, &[&["fmt", "--check"], &paths[..]].concat(), "")
        .ends(0);
}

#[test]
fn a_test_fails_where_a_page_does_not_keep_its_promise() {
    let cases = [
        (
            "```des\nprint 1\n```\n\n```output\n2\n```\n",
            "p.md:5:1: error[test-failed]",
        ),
        (
            "text\n\n> ```des\n> assert 1 == 2\n> ```\n",
            "p.md:4:10: error[assertion-failed]",
        ),
        (
            "```des error=unknown-name\nprint 1\n```\n",
            "p.md:1:1: error[test-failed]",
        ),
        (
            "```des error=unknown-name\nprint 1 / 0\n```\n",
            "p.md:1:1: error[test-failed]",
        ),
        (
            "```des eror=syntax\nprint 1\n```\n",
            "p.md:1:1: error[test-failed]",
        ),
        (
            "```des error=assertion-failed\nconst A = 1\nassert false\n```\n```des\nprint A\n```\n",
            "p.md:6:7: error[unknown-name]",
        ),
    ];
    for (page, expected) in cases {
        let folder = Folder::new();
        let ran = folder
            .write("p.md", page)
            .write("ok.des", "print 1")
            .desloc("test ok.des p.md --message-format short --junit j.xml")
            .ends(1);
        assert!(
            ran.err.contains(expected) && ran.out.ends_with("1 passed, 1 failed\n"),
            "{page}{ran:?}"
        );
        let report = folder.read("j.xml");
        assert_eq!(
            roxmltree::Document::parse(&report)
                .unwrap()
                .descendants()
                .filter(|node| node.has_tag_name("failure"))
                .count(),
            1
        );
    }
    Folder::new()
        .write("empty.md", "```des ignore\nx\n```")
        .desloc("test .")
        .ends(1);
}

#[test]
fn bless_rewrites_output_blocks_in_any_container_and_nothing_else() {
    let page = |first: &str, second: &str, fence: &str, third: &str| {
        let list = format!(
            "1. item  \n\n   ~~~des\n   const A = 1\n   print A; print \"\"; print 2\n   ~~~\n\n   ~~~output\n{first}   ~~~\n"
        );
        let quote = format!("> ````des\n> print A + 1\n> ````\n> ```output\n{second}> ```\n");
        format!(
            "\u{feff}{list}\n{quote}\n```des\nprint \"```\"\n```\n{fence}output\n{third}{fence}"
        )
        .replace('\n', "\r\n")
    };
    let folder = Folder::new();
    folder
        .write("p.md", page("   old\n", "", "```", "x\ny\n"))
        .desloc("test --bless p.md")
        .ends(0);
    assert_eq!(
        folder.read("p.md"),
        page("   1\n\n   2\n", "> 2\n", "````", "```\n")
    );
    folder.desloc("test p.md").ends(0);
    assert_eq!(folder.desloc("run p.md").ends(0).out, "1\n\n2\n2\n```\n");
}

#[test]
fn a_tab_after_a_fence_hides_no_block_and_loses_no_text() {
    let page = |output: &str, claim: &str| {
        format!(
            "```des\nprint 1\n```\t\n\n```output\n{output}\n```\t\n\nKept.\n\n\
             ```des\nassert {claim}\n```\n"
        )
    };
    let folder = Folder::new();
    folder.write("p.md", page("2", "1 == 2"));
    let ran = folder.desloc("test --bless p.md").ends(1);
    assert!(ran.err.contains("assertion-failed"), "{}", ran.err);
    assert_eq!(folder.read("p.md"), page("2", "1 == 2"));

    folder.write("p.md", page("2", "1==1"));
    folder.desloc("test --bless p.md").ends(0);
    folder.desloc("fmt p.md").ends(0);
    assert_eq!(folder.read("p.md"), page("1", "1 == 1"));
}

#[test]
fn output_keeps_its_indentation_after_a_bare_quote_mark() {
    let page =
        |output: &str| format!(">```des\n>print \" a\"\n>```\n>\n>```output\n{output}\n>```\n");
    let folder = Folder::new();
    folder.write("p.md", page(">wrong"));
    folder.desloc("test --bless p.md").ends(0);
    assert_eq!(folder.read("p.md"), page(">  a"));
    folder.desloc("test p.md").ends(0);
}

#[test]
fn bless_leaves_a_block_alone_that_has_run_on() {
    let page = "```des\nprint 1\n```\n```output\n2\n``\n\nKept.\n\n```des\nassert false\n```\n";
    let folder = Folder::new();
    let ran = folder
        .write("p.md", page)
        .desloc("test --bless p.md")
        .ends(1);
    assert!(ran.err.contains("could lose text"), "{}", ran.err);
    assert_eq!(folder.read("p.md"), page);
}

#[test]
fn the_pictures_of_the_manual_are_those_that_its_pages_draw() {
    let folder = Folder::new();
    let pages = ["README.md", "docs"].map(|path| repository(path).display().to_string());
    // Without a path there is no Graphviz, whose layout would differ.
    folder
        .shell(&format!(
            "PATH= '{DESLOC}' test --out-dir . '{}'",
            pages.join("' '")
        ))
        .ends(0);
    let pictures = std::fs::read_dir(repository("docs/pictures")).unwrap();
    for picture in pictures.map(|entry| entry.unwrap().path()) {
        let name = picture.file_name().unwrap().to_string_lossy();
        assert!(
            folder.read(&format!("out/{name}")) == std::fs::read_to_string(&picture).unwrap(),
            "{name} is out of date"
        );
    }
}

#[test]
fn the_tutorial_shows_what_its_error_says_and_its_program_prints() {
    let path = repository("docs/tutorial.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let blocks = |language: &str| -> Vec<&str> {
        let opening = format!("```{language}\n");
        let starts = page
            .match_indices(&opening)
            .map(|(at, _)| &page[at + opening.len()..]);
        starts
            .map(|rest| rest.split("```").next().unwrap())
            .collect()
    };
    let [error, printed] = blocks("text")[..] else {
        panic!("the tutorial has two blocks of text")
    };

    let folder = Folder::new();
    folder
        .program(
            DESLOC,
            &["run", "--out-dir", ".", &path.display().to_string()],
            "",
        )
        .ends(0);
    folder.write("out/main.c", blocks("c")[0]);
    assert_eq!(
        folder
            .shell("cc -Wall -Werror out/main.c out/cell.c && ./a.out")
            .ends(0)
            .out,
        printed
    );

    folder.write(
        "failing.des",
        blocks("des")[..4].concat() + blocks("des error=no-supervisor")[0],
    );
    let said = folder.desloc("run failing.des").ends(1).err;
    assert!(error.lines().all(|line| said.contains(line)), "{said}");
}
