use super::guard::{has_only, has_same_words, rewrite};
use super::rewrite::Change;
use crate::diagnostics::FileId;
use crate::syntax::markdown::fences;
use itertools::iproduct;

fn first_block_holds(text: &str, content: &str) -> Vec<Change> {
    let fence = fences(text).remove(0);
    let content = content.into();
    vec![Change { fence, content }]
}

/// What stands before a block's first line, and before each other one.
const CONTAINERS: [(&str, &str); 15] = [
    ("", ""),
    ("   ", "   "),
    (">", ">"),
    ("> ", "> "),
    (">\t", ">\t"),
    (">>", ">>"),
    ("> >", "> >"),
    (" >  ", " >  "),
    ("- ", "  "),
    ("-\t", "\t"),
    ("10. ", "    "),
    (">- ", ">   "),
    (">-\t", ">    "),
    ("- >", "  >"),
    (">1. >", ">    >"),
];

#[test]
fn any_content_goes_into_a_block_in_any_container_and_comes_out_the_same() {
    let contents = [
        "",
        "a\n",
        " a\n\n   b\n",
        "\ta\n",
        "> a\n",
        "```\n ~~~~\t\n",
    ];
    let pages = iproduct!(
        CONTAINERS,
        ["```", "~~~~"],
        ["", " ", "\t", " \t "],
        ["\n", "\r\n", "\r"]
    );
    for ((first, next), marks, trailing, line_end) in pages {
        let rest = "\nKept.\n\n```des\nprint 1\n```\n".replace('\n', line_end);
        let block = format!("{first}{marks}output\n{next}old\n{next}{marks}{trailing}\n");
        let page = block.replace('\n', line_end) + &rest;

        for content in contents {
            let changes = first_block_holds(&page, content);
            let Ok(new) = rewrite(&page, FileId::default(), &changes) else {
                panic!("{page:?} does not take {content:?}");
            };
            let found = fences(&new);
            assert_eq!(found.len(), 2, "{new:?}");
            assert_eq!(found[0].content(&new).replace('\r', "\n"), content);
            assert!(new.ends_with(&format!("{trailing}{line_end}{rest}")));
        }
    }
}

#[test]
fn a_block_that_may_have_run_on_is_not_rewritten() {
    for closing in ["", "``", "~~~", "``` x", "```\u{a0}", "    ```"] {
        for rest in ["Prose.\n", "Prose.\n\n```des\nprint 1\n```\n"] {
            let page = format!("```output\nold\n{closing}\n\n{rest}");
            let changes = first_block_holds(&page, "new\n");
            assert!(rewrite(&page, FileId::default(), &changes).is_err());
        }
    }
}

#[test]
fn the_guard_sees_each_change_that_was_not_meant() {
    let page = "Before\n```output\nold\n```\nBetween\n```des\nprint 1\n```\nAfter\n";
    let changes = first_block_holds(page, "new\n");
    let right = page.replace("old", "new");
    assert!(has_only(&changes, page, &right));

    for (part, damaged) in [
        ("Before", ""),
        ("Between", ""),
        ("After", ""),
        ("new", " new"),
        ("output", "text"),
        ("print 1", "print 2"),
        ("new\n```", "new"),
    ] {
        let wrong = right.replace(part, damaged);
        assert!(!has_only(&changes, page, &wrong), "{wrong}");
    }
}

#[test]
fn layout_is_no_word_but_a_comment_is() {
    let source = "print “a”,1 ≤ 2; print x // why ";
    assert!(has_same_words(
        source,
        "print \"a\", 1 <= 2\nprint x // why"
    ));
    for (part, damaged) in [("// why", ""), ("x", "y"), ("≤", "<"), ("a", "a ")] {
        assert!(!has_same_words(source, &source.replace(part, damaged)));
    }
}
