//! Formatting a file of either kind.

use super::guard::{has_same_words, rewrite};
use super::rewrite::{Change, line_end};
use crate::diagnostics::{Code, Diagnostic, FileId, Sources, Span};
use crate::syntax;
use crate::syntax::markdown::{Fence, Tags, fences, masked};
use std::ops::Range;

/// `original`, which `file` was made from, with its source formatted and its line ends kept; or its
/// syntax errors.
pub fn format_file(
    original: &str,
    sources: &Sources,
    file: FileId,
    is_markdown: bool,
) -> Result<String, Vec<Diagnostic>> {
    let text = &sources.get(file).text;
    if is_markdown {
        let changes = formatted_blocks(text, file)?;
        rewrite(original, file, &changes).map_err(|refusal| vec![*refusal])
    } else {
        let formatted = formatted_source(text, 0..text.len(), file)?;
        Ok(formatted.replace('\n', line_end(original)))
    }
}

fn formatted_source(
    text: &str,
    range: Range<usize>,
    file: FileId,
) -> Result<String, Vec<Diagnostic>> {
    let formatted = syntax::format(text, range.clone(), file)?;
    if has_same_words(&text[range.clone()], &formatted) {
        return Ok(formatted);
    }
    let span = Span::new(file, range.start..range.start);
    let message = "formatting this source would change more than its layout";
    let refusal = Diagnostic::new(Code::InvalidFile, span, message)
        .note("the file is left as it is")
        .help("this is a fault of desloc, and not of the file");
    Err(vec![refusal])
}

/// The blocks that formatting changes.
fn formatted_blocks(text: &str, file: FileId) -> Result<Vec<Change>, Vec<Diagnostic>> {
    let mut blocks = fences(text);
    blocks.retain(is_formatted);
    let program = masked(text, &blocks);

    let mut changes = Vec::new();
    let mut errors = Vec::new();
    for fence in blocks {
        match formatted_source(&program, fence.range(), file) {
            Ok(content) if content == fence.content(text) => {}
            Ok(content) => changes.push(Change { fence, content }),
            Err(found) => errors.extend(found),
        }
    }
    if errors.is_empty() {
        Ok(changes)
    } else {
        Err(errors)
    }
}

fn is_formatted(fence: &Fence) -> bool {
    let has_to_parse = |tags: Tags| !tags.is_ignored && tags.expected != Some(Code::Syntax);
    fence.is("des") && fence.tags().is_ok_and(has_to_parse)
}
