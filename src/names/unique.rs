//! Names that differ from each other, and that another language can spell.

use foldhash::HashMap;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Before a number is put behind it.
const LONGEST_IDENTIFIER: usize = 40;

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

    /// For the stems of files in one folder. Windows and macOS ignore case, and Windows keeps the
    /// names of its devices for itself, whatever their extension.
    pub fn for_files() -> Self {
        let mut names = Self::ignoring_case();
        for device in ["CON", "PRN", "AUX", "NUL"] {
            names.claim(device);
        }
        for port in 0..=9 {
            names.claim(&format!("COM{port}"));
            names.claim(&format!("LPT{port}"));
        }
        names
    }

    fn key(&self, name: &str) -> String {
        if self.ignores_case {
            name.to_lowercase()
        } else {
            name.to_owned()
        }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains_key(&self.key(name))
    }

    /// Keeps a name from being handed out.
    pub fn reserve(&mut self, name: &str) {
        self.taken.entry(self.key(name)).or_insert(1);
    }

    /// `wanted`, or else that with a number.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = self.taken.get(&self.key(wanted)).copied().unwrap_or(1);
        while self.is_taken(&name) {
            number += 1;
            name = format!("{wanted}_{number}");
        }

        self.taken.insert(self.key(&name), 1);
        self.taken.insert(self.key(wanted), number);
        name
    }

    /// ASCII letters, digits and single inner underscores, with a letter first. That is legal in
    /// every language that we write.
    pub fn identifier(&mut self, name: &str) -> String {
        let mut plain = with_ascii_letters(name)
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .join("_");
        plain.truncate(LONGEST_IDENTIFIER);

        if !plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
            plain.insert(0, 'n');
        }
        self.claim(plain.trim_end_matches('_'))
    }
}

/// Drops accents, and spells any other letter by its code point.
fn with_ascii_letters(name: &str) -> String {
    let mut spelt = String::new();
    for c in name.nfd().filter(|&c| !is_combining_mark(c)) {
        if c.is_alphanumeric() && !c.is_ascii() {
            spelt += &format!("u{:x}", u32::from(c));
        } else {
            spelt.push(c);
        }
    }
    spelt
}
