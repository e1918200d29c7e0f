//! Folders depend one way, and so do the files within one.

use crate::support::repository;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each may use only those before it. `ARCHITECTURE.md` has the same order.
const LAYERS: &str = "limits span names automata extended ltl localization synthesis symbolic diagnostics files \
    syntax stdlib check model solve formats explain emit eval literate api repl lsp cli";

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        let entries = std::fs::read_dir(path).unwrap();
        return entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect();
    }
    let is_code =
        path.extension().is_some_and(|extension| extension == "rs") && !path.ends_with("tests.rs");
    Vec::from_iter(is_code.then(|| path.into()))
}

/// The modules that a file's code names right after `root`, as in `root::a` and `root::{a, b::C}`.
fn named_after(root: &str, file: &Path) -> BTreeSet<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let first_word = |text: &str| {
        text.trim_start()
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .unwrap()
            .to_owned()
    };
    let mut names = BTreeSet::new();
    for rest in code.split(&format!("{root}::")).skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => names.extend(list.split(';').next().unwrap().split(',').map(first_word)),
            None => names.extend([first_word(rest)]),
        }
    }
    names
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let layers: Vec<&str> = LAYERS.split_whitespace().collect();
    let root = repository("src");
    for file in sources(&root) {
        let top = file
            .strip_prefix(&root)
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        if ["lib", "main", "testing"].contains(&top) {
            continue;
        }
        let place = layers.iter().position(|&layer| layer == top).expect(top);
        let used = named_after("crate", &file);
        let upward: Vec<_> = layers[place + 1..]
            .iter()
            .filter(|&&layer| used.contains(layer))
            .collect();
        assert!(upward.is_empty(), "{} uses {upward:?}", file.display());
    }
}

#[test]
fn no_files_use_each_other() {
    let mut uses: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
    for file in sources(&repository("src")) {
        let siblings = named_after("super", &file)
            .into_iter()
            .map(|name| file.with_file_name(name + ".rs"));
        uses.insert(
            file.clone(),
            siblings.filter(|sibling| *sibling != file).collect(),
        );
    }
    // What is left once all files that use no other have been taken away lies on a cycle, or leads to one.
    while let Some(leaf) = uses
        .iter()
        .find(|(_, used)| used.iter().all(|one| !uses.contains_key(one)))
        .map(|(file, _)| file.clone())
    {
        uses.remove(&leaf);
    }
    assert!(uses.is_empty(), "{:#?}", uses.keys());
}
