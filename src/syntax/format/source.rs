//! Formats a source, unless it has syntax errors.

use super::operands::Operands;
use super::words::words;
use super::writer::write;
use crate::diagnostics::{Diagnostic, FileId};
use crate::syntax::lexer;
use crate::syntax::parser::parse;
use std::ops::Range;

/// `text[range]` in the one style, with line feeds; or its syntax errors.
pub fn format(text: &str, range: Range<usize>, file: FileId) -> Result<String, Vec<Diagnostic>> {
    let parsed = parse(text, range.clone(), file);
    let mut errors = parsed.diagnostics;
    errors.retain(|diagnostic| diagnostic.is_error);
    if !errors.is_empty() {
        return Err(errors);
    }

    let operands = Operands::of(&parsed.items);
    let lexemes = lexer::tokens(text, range);
    Ok(write(&words(text, &lexemes, &operands)))
}
