//! Names for formats that cannot spell every name. A comment in the file gives the true one, for reading it back.

use super::{Document, Read, invalid, offset_in};
use crate::automata::Numbering;
use crate::syntax::normalize;
use foldhash::HashMap;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

const MARK: &str = "desloc-name ";

/// Hands out each name once.
#[derive(Default)]
pub struct UniqueNames {
    /// With the last number that was put behind each.
    taken: HashMap<String, usize>,
    ignores_case: bool,
}

impl UniqueNames {
    pub fn ignoring_case() -> Self {
        Self {
            ignores_case: true,
            ..Self::default()
        }
    }

    /// `wanted`, or else that with a number.
    pub fn claim(&mut self, wanted: &str) -> String {
        let key = |name: &str| {
            if self.ignores_case {
                name.to_lowercase()
            } else {
                name.to_owned()
            }
        };
        let (mut name, mut number) = (
            wanted.to_owned(),
            self.taken.get(&key(wanted)).copied().unwrap_or(1),
        );
        while self.taken.contains_key(&key(&name)) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        self.taken.extend([(key(&name), 1), (key(wanted), number)]);
        name
    }

    /// ASCII letters, digits and single inner underscores, with a letter first: legal in every language that we write.
    pub fn identifier(&mut self, name: &str) -> String {
        const LONGEST: usize = 40;
        let spelt = name.nfd().filter(|&c| !is_combining_mark(c)).map(|c| {
            if c.is_alphanumeric() && !c.is_ascii() {
                format!("u{:x}", c as u32)
            } else {
                c.into()
            }
        });
        let mut plain = spelt
            .collect::<String>()
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .join("_");
        plain.truncate(LONGEST);
        let prefix = if plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
            ""
        } else {
            "n"
        };
        self.claim(&format!("{prefix}{}", plain.trim_end_matches('_')))
    }
}

/// The names of one file. Events, states and automata never share a written name.
pub struct Aliases {
    is_legal: fn(&str) -> bool,
    unique: UniqueNames,
    written: indexmap::IndexMap<(Kind, String), String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Event,
    State,
    Automaton,
}

impl Aliases {
    pub fn new(is_legal: fn(&str) -> bool) -> Self {
        Self {
            is_legal,
            unique: UniqueNames::default(),
            written: indexmap::IndexMap::new(),
        }
    }

    pub fn of(&mut self, kind: Kind, name: &str) -> String {
        let is_legal = (self.is_legal)(name) && !name.contains(MARK);
        let make = || {
            if is_legal && !self.unique.taken.contains_key(name) {
                self.unique.claim(name)
            } else {
                self.unique.identifier(name)
            }
        };
        self.written
            .entry((kind, name.into()))
            .or_insert_with(make)
            .clone()
    }

    /// A line for each changed name, between `open` and `close`. It has nothing that could end a comment.
    pub fn comments(&self, open: &str, close: &str) -> String {
        let escape = |unit: u16| match char::from_u32(unit.into()) {
            Some(c) if c.is_ascii_alphanumeric() || " _[](),.:#".contains(c) => c.to_string(),
            _ => format!("\\u{unit:04x}"),
        };
        let changed = self
            .written
            .iter()
            .filter(|((_, name), alias)| name != *alias);
        changed
            .map(|((_, name), alias)| {
                format!(
                    "{open} {MARK}{alias} \"{}\"{close}\n",
                    name.encode_utf16().map(escape).join("")
                )
            })
            .join("")
    }
}

/// Gives back the names that the comments of `text` record.
pub fn restore(document: &mut Document, text: &str) -> Read<()> {
    let record = |line| {
        let comment = ["//", "%", "<!--"]
            .into_iter()
            .find_map(|open| str::trim(line).strip_prefix(open))?;
        let (alias, name) = comment
            .trim_end_matches("-->")
            .trim()
            .strip_prefix(MARK)?
            .split_once(' ')?;
        Some((
            alias,
            normalize(
                &serde_json::from_str::<String>(name)
                    .ok()
                    .filter(|name| !name.is_empty())?,
            ),
        ))
    };
    let names: HashMap<&str, String> = if text.contains(MARK) {
        text.lines().filter_map(record).collect()
    } else {
        HashMap::default()
    };
    let Some(at) = names.keys().map(|alias| offset_in(text, alias)).min() else {
        return Ok(());
    };
    let true_name = |name: &String| names.get(name.as_str()).unwrap_or(name).clone();
    let count = |document: &Document| {
        document.events.len()
            + document
                .drafts
                .iter()
                .map(|draft| draft.states.len())
                .sum::<usize>()
    };
    let before = count(document);
    document.events = std::mem::take(&mut document.events)
        .into_iter()
        .map(|(name, event)| (true_name(&name), event))
        .collect();
    for draft in &mut document.drafts {
        let mut states = Numbering::default();
        draft
            .states
            .iter()
            .for_each(|name| _ = states.number(true_name(name)));
        (draft.name, draft.states) = (true_name(&draft.name), states);
    }
    if count(document) == before {
        Ok(())
    } else {
        Err(invalid(
            at,
            "the `desloc-name` comments give two things the same name",
        ))
    }
}
