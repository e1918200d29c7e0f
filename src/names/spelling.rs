//! Names as they are compared, and as they are written in source.

use super::printable::printable;
use unicode_normalization::UnicodeNormalization;

/// The reserved words. No other ever will be.
pub const KEYWORDS: [&str; 29] = [
    "const",
    "controllable",
    "uncontrollable",
    "plant",
    "spec",
    "buffer",
    "template",
    "synthesize",
    "localize",
    "let",
    "assert",
    "print",
    "export",
    "import",
    "for",
    "in",
    "if",
    "else",
    "on",
    "other",
    "none",
    "alphabet",
    "accept",
    "rabin",
    "and",
    "or",
    "not",
    "true",
    "false",
];

/// The form in which a name is kept: composed, so that equal-looking names are equal, and safe to print.
pub fn normalize(name: &str) -> String {
    if name.is_ascii() {
        printable(name).into_owned()
    } else {
        composed(&printable(name))
    }
}

pub fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// `e[1,2]` as `e` and `1,2`.
pub fn split_indexed(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?
        .split_once('[')
        .filter(|(base, key)| !base.is_empty() && !key.is_empty())
}

/// The name without its indices.
pub fn base_name(name: &str) -> &str {
    split_indexed(name).map_or(name, |(base, _)| base)
}

fn is_identifier(name: &str) -> bool {
    let mut chars = name.chars();
    chars
        .next()
        .is_some_and(|c| c == '_' || unicode_ident::is_xid_start(c))
        && chars.all(unicode_ident::is_xid_continue)
        && !KEYWORDS.contains(&name)
}

fn is_number(text: &str) -> bool {
    text.parse::<u64>()
        .is_ok_and(|number| number.to_string() == text)
}

/// Source text for the name: as it is where that reads back the same, else between backticks.
pub fn quote(name: &str) -> String {
    let is_plain = match split_indexed(name) {
        Some((base, key)) => is_identifier(base) && key.split(',').all(is_number),
        None => is_identifier(name),
    };
    if is_plain {
        name.to_owned()
    } else {
        format!("`{}`", name.replace('`', "``"))
    }
}

/// Like `quote`, but a state may also be a number.
pub fn quote_state(name: &str) -> String {
    if is_number(name) {
        name.to_owned()
    } else {
        quote(name)
    }
}

/// A mention of a name, which may be of a whole member such as `` `e[1]` ``, with another name.
pub fn respell(written: &str, name: &str) -> String {
    match split_indexed(
        written
            .strip_prefix('`')
            .and_then(|rest| rest.strip_suffix('`'))
            .unwrap_or(written),
    ) {
        Some((_, key)) => format!("`{}[{key}]`", name.replace('`', "``")),
        None => quote(name),
    }
}
