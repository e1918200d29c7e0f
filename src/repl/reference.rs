//! What `:help` takes from the glossary and from the standard library.

use crate::stdlib;
use itertools::Itertools;

const GLOSSARY: &str = include_str!("../../docs/glossary.md");

/// Each entry of the glossary: the words of its heading, and its text.
fn entries() -> impl Iterator<Item = (Vec<&'static str>, &'static str)> {
    let sections = GLOSSARY
        .split("\n## ")
        .skip(1)
        .filter_map(|section| section.split_once('\n'));
    sections.map(|(heading, text)| (heading.trim().split(", ").collect(), text.trim()))
}

pub fn glossary_words() -> impl Iterator<Item = &'static str> {
    entries().flat_map(|(words, _)| words)
}

/// What a word of the glossary means. Links are left as their text.
pub fn meaning(word: &str) -> Option<String> {
    let (_, text) =
        entries().find(|(words, _)| words.iter().any(|own| own.eq_ignore_ascii_case(word)))?;
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("](") {
        let (before, label) = before.rsplit_once('[').unwrap_or((before, ""));
        plain += before;
        plain += label;
        rest = after.split_once(')').map_or("", |(_, rest)| rest);
    }
    Some(format!("{plain}{rest}\n"))
}

/// A template of the standard library.
pub struct Template {
    /// `None` for the prelude.
    module: Option<&'static str>,
    pub name: &'static str,
    heading: &'static str,
    comment: String,
}

pub fn templates() -> Vec<Template> {
    let modules = stdlib::MODULES.map(|(name, text)| (Some(name), text));
    let mut templates = Vec::new();
    for (module, text) in [(None, stdlib::PRELUDE)].into_iter().chain(modules) {
        for (start, _) in text.match_indices("\ntemplate ") {
            let heading = text[start + 1..]
                .split_inclusive(')')
                .next()
                .unwrap_or_default();
            let above = text[..start]
                .lines()
                .rev()
                .map_while(|line| line.strip_prefix("// "))
                .collect_vec();
            templates.push(Template {
                module,
                name: heading.split([' ', '(']).nth(1).unwrap_or_default(),
                heading,
                comment: above
                    .into_iter()
                    .rev()
                    .filter(|line| !line.starts_with("allow("))
                    .join("\n"),
            });
        }
    }
    templates
}

impl Template {
    pub fn help(&self) -> String {
        let import = self
            .module
            .map(|module| format!("It comes with `import std.{module}`.\n"));
        format!(
            "{}\n{}\n{}",
            self.heading,
            self.comment,
            import.unwrap_or_default()
        )
    }
}

/// The names of the templates, module by module.
pub fn library() -> String {
    let line = |module: &[Template]| {
        let title = module[0].module.map_or("always in scope".into(), |name| {
            format!("import std.{name}")
        });
        format!(
            "{title}: {}\n",
            module.iter().map(|template| template.name).join(", ")
        )
    };
    templates()
        .chunk_by(|a, b| a.module == b.module)
        .map(line)
        .collect()
}
