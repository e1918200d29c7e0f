use crate::support::{Folder, example, seeded, succeed};
use proptest::prelude::*;

#[test]
fn the_style_is_as_documented() {
    let messy = "\n\nconst N=2;\ncontrollable a [1 .. N],\nb//one\nuncontrollable ccc // two\n\n\n\
        plant P[i in 1..N]{initial(-i);(-i)→S on a[i];S->S on b,ccc}\n\
        buffer B {capacity(N-1)\n\n\n// why\nput[ccc];get b\n\n}\n\
        if N>1 { print -N } else {\nprint [\n1, // first\n2,\n] }";
    let tidy = "const N = 2\ncontrollable a[1..N],\n  b                 //one\nuncontrollable ccc  // two\n\n\
        plant P[i in 1..N] { initial (-i); (-i) -> S on a[i]; S -> S on b, ccc }\n\
        buffer B {\n  capacity (N - 1)\n\n  // why\n  put [ccc]\n  get b\n}\n\
        if N > 1 {\n  print -N\n} else {\n  print [\n    1,  // first\n    2,\n  ]\n}\n";
    assert_eq!(desloc::format(messy).unwrap(), tidy);
}

#[test]
fn files_keep_their_encoding_and_a_broken_one_is_left_alone() {
    let folder = Folder::new();
    let page = |code: &str| {
        format!(
            "\u{feff}- a  \r\n  ```des\r\n  {code}\r\n  ```\r\n```des error=syntax\r\nprint  (\r\n```\r\n"
        )
    };
    folder
        .write("p.md", page("print  1"))
        .write("bad.des", "print  1\nprint (")
        .desloc("fmt --check p.md")
        .ends(1);
    folder.desloc("fmt .").ends(1);
    assert_eq!(
        [folder.read("p.md"), folder.read("bad.des")],
        [page("print 1"), "print  1\nprint (".into()]
    );
}

const MODELS: [&str; 5] = [
    "small_factory",
    "cluster_tool",
    "cat_and_mouse",
    "breakdown",
    "crossing",
];

proptest! {
    #![proptest_config(seeded(150))]

    /// Respaces a model at random, with comments and line breaks wherever they may stand.
    #[test]
    fn formatting_keeps_meaning_and_comments_and_is_idempotent(model in 0..MODELS.len(), noise in prop::collection::vec(0..24usize, 300)) {
        let (source, mut noise, mut comments) = (example(MODELS[model]), noise.into_iter().cycle(), 0);
        let mut messy = String::new();
        for line in source.lines().map(|line| line.split("//").next().unwrap()) {
            for c in line.chars().chain(['\n']) {
                let choice = noise.next().unwrap();
                messy += &match (c, choice) {
                    (' ', 0..4) => " \t ".into(),
                    (',' | '{' | '(' | '[', 0) => format!("{c}\n\n"),
                    (',' | '{' | '(' | '[' | '\n', 1) => {
                        comments += 1;
                        format!("{c} // c{comments}.\n")
                    }
                    ('\n', 2..14) if line.ends_with(|last: char| last.is_alphanumeric() || last == ']') && line.starts_with(' ') => ";".into(),
                    _ => c.into(),
                };
            }
        }
        let tidy = desloc::format(&messy).unwrap();
        prop_assert_eq!(&desloc::format(&tidy).unwrap(), &tidy);
        prop_assert!((1..=comments).all(|number| tidy.contains(&format!("// c{number}."))), "{}", tidy);
        let squeezed = |text: &str| text.replace(|c: char| c.is_whitespace() || c == ';', "");
        prop_assert_eq!(squeezed(&tidy), squeezed(&messy));
        let meaning = |text: &str| succeed(&format!("{text}\nexport Sup to \"s.json\"")).file("s.json").unwrap().to_vec();
        prop_assert_eq!(meaning(&tidy), meaning(&source));
    }
}
