//! Names for formats that cannot spell every name. A comment in the file gives the true one, for
//! reading it back.

use super::UniqueNames;
use crate::syntax::normalize;
use foldhash::HashMap;
use indexmap::IndexMap;

const MARK: &str = "desloc-name ";

/// The names of one file. Events, states and automata never share a written name.
pub struct Aliases {
    is_legal: fn(&str) -> bool,
    unique: UniqueNames,
    written: IndexMap<(Kind, String), String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Event,
    State,
    Automaton,
    /// A string value, or a name that the writer makes up.
    Other,
}

impl Aliases {
    pub fn new(is_legal: fn(&str) -> bool) -> Self {
        Self {
            is_legal,
            unique: UniqueNames::default(),
            written: IndexMap::new(),
        }
    }

    pub fn of(&mut self, kind: Kind, name: &str) -> String {
        let alias = self.written.entry((kind, name.into())).or_insert_with(|| {
            let is_legal = (self.is_legal)(name) && !name.contains(MARK);
            if is_legal && !self.unique.is_taken(name) {
                self.unique.claim(name)
            } else {
                self.unique.identifier(name)
            }
        });
        alias.clone()
    }

    /// A name that no other has, for something whose true name need not be read back.
    pub fn fresh(&mut self, wanted: &str) -> String {
        self.unique.identifier(wanted)
    }

    /// A line for each changed name, between `open` and `close`.
    pub fn comments(&self, open: &str, close: &str) -> String {
        let mut text = String::new();
        for ((_, name), alias) in &self.written {
            if name != alias {
                text += &format!("{open} {MARK}{alias} \"{}\"{close}\n", escape(name));
            }
        }
        text
    }
}

/// The inside of a JSON string, with nothing that could end a comment.
fn escape(name: &str) -> String {
    let mut escaped = String::new();
    for unit in name.encode_utf16() {
        match char::from_u32(unit.into()) {
            Some(c) if c.is_ascii_alphanumeric() || " _[](),.:#".contains(c) => escaped.push(c),
            _ => escaped += &format!("\\u{unit:04x}"),
        }
    }
    escaped
}

/// The true names that the comments of `text` record, by their aliases, which are slices of it.
pub fn recorded(text: &str) -> HashMap<&str, String> {
    if !text.contains(MARK) {
        return HashMap::default();
    }
    text.lines().filter_map(record).collect()
}

fn record(line: &str) -> Option<(&str, String)> {
    let mut openers = ["//", "%", "<!--"].into_iter();
    let comment = openers.find_map(|open| line.trim().strip_prefix(open))?;
    let comment = comment.trim_end_matches("-->").trim();

    let (alias, quoted) = comment.strip_prefix(MARK)?.split_once(' ')?;
    let name: String = serde_json::from_str(quoted).ok()?;
    if name.is_empty() {
        return None;
    }
    Some((alias, normalize(&name)))
}
