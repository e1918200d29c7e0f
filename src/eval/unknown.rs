//! The error for a name that is not among those that something has.

use crate::diagnostics::{Code, Diagnostic, Span, enumerate};

/// Suggests the `known` name that is nearest to the `written` one, or else lists them.
pub fn unknown_member<'n>(
    code: Code,
    span: Span,
    message: String,
    written: &str,
    known: impl Iterator<Item = &'n str> + Clone,
) -> Diagnostic {
    let listing = if known.clone().next().is_none() {
        "it has none".into()
    } else {
        format!("it has {}", enumerate(known.clone(), "and"))
    };
    Diagnostic::new(code, span, message)
        .here("not found")
        .help(listing)
        .suggest(written, known)
}
