//! Formatting a file of either kind.

use super::rewrite;
use crate::diagnostics::{Code, Diagnostic, FileId, Sources};
use crate::syntax;
use crate::syntax::markdown::{fences, masked};

/// `original`, which `file` was made from, with its source formatted and its line ends kept; or its syntax errors.
pub fn format_file(
    original: &str,
    sources: &Sources,
    file: FileId,
    is_markdown: bool,
) -> Result<String, Vec<Diagnostic>> {
    let text = &sources.get(file).text;
    if !is_markdown {
        let rest = &original[original.find(['\r', '\n']).unwrap_or(original.len())..];
        let line_end = ["\r\n", "\r"]
            .into_iter()
            .find(|end| rest.starts_with(end))
            .unwrap_or("\n");
        return syntax::format(text, 0..text.len(), file)
            .map(|formatted| formatted.replace('\n', line_end));
    }
    let mut fences = fences(text);
    fences.retain(|fence| {
        fence.is("des")
            && fence
                .tags()
                .is_ok_and(|tags| !tags.is_ignored && tags.expected != Some(Code::Syntax))
    });
    let (program, mut changes, mut errors) = (masked(text, &fences), Vec::new(), Vec::new());
    for fence in &fences {
        match syntax::format(&program, fence.range(), file) {
            Ok(formatted) => {
                changes.extend((formatted != fence.content(text)).then_some((fence, formatted)))
            }
            Err(found) => errors.extend(found),
        }
    }
    if errors.is_empty() {
        Ok(rewrite(original, text, &changes))
    } else {
        Err(errors)
    }
}
