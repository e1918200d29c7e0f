//! The small phrases that messages are made of.

use itertools::Itertools;

/// A name may have one slip for so many of its characters, up to `MOST_SLIPS`.
const CHARACTERS_PER_SLIP: usize = 3;
const MOST_SLIPS: usize = 3;
/// Longer names are compared only for their case, since a distance costs the square of the length.
const LONGEST_COMPARED: usize = 80;

/// The candidate that is fewest slips of the finger away from `written`, if any is near.
pub fn closest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let lower = written.to_lowercase();
    let tolerance = match written.chars().count() {
        length if length > LONGEST_COMPARED => 0,
        length => (length / CHARACTERS_PER_SLIP).min(MOST_SLIPS),
    };
    let has_near_length =
        |name: &str| name.len().abs_diff(written.len()) <= char::MAX.len_utf8() * tolerance;
    let slips = |name: &str| match tolerance {
        0 => usize::from(name.to_lowercase() != lower),
        _ => strsim::osa_distance(&lower, &name.to_lowercase()),
    };

    let (fewest, name) = candidates
        .into_iter()
        .filter(|name| *name != written && has_near_length(name))
        .map(|name| (slips(name), name))
        .min()?;
    (fewest <= tolerance).then_some(name)
}

/// Source text as it is quoted in a message.
pub fn tick(text: &str) -> String {
    if text.starts_with('`') && text.ends_with('`') {
        text.to_owned()
    } else {
        format!("`{text}`")
    }
}

/// "`a`, `b` and `c`", cut short if there are many.
pub fn enumerate<S: AsRef<str>>(names: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let mut names = names.into_iter();
    let mut shown: Vec<String> = names
        .by_ref()
        .take(SHOWN)
        .map(|name| tick(name.as_ref()))
        .collect();
    if let more @ 1.. = names.count() {
        shown.push(format!("{more} more"));
    }
    sentence(shown, conjunction)
}

/// "a, b and c".
pub fn sentence(mut phrases: Vec<String>, conjunction: &str) -> String {
    match phrases.pop() {
        Some(last) if !phrases.is_empty() => {
            format!("{} {conjunction} {last}", phrases.iter().join(", "))
        }
        last => last.unwrap_or_default(),
    }
}

/// "1 state", "2 states".
pub fn count(number: impl ToString, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
