//! What a page promises of a block, and the diagnostics for a promise that is not kept.

use super::guard::CLOSE_IT;
use crate::diagnostics::{Code, Diagnostic, FileId, Severity, Span};
use crate::names::composed;
use crate::syntax::markdown::Fence;
use itertools::Itertools;

/// The error for a block at `span` that is tagged with `code`, and has given `found`.
pub fn missing_code(code: Code, found: &[Diagnostic], span: Span) -> Option<Diagnostic> {
    let codes = || found.iter().map(|diagnostic| diagnostic.code);
    let errors = codes().filter(|code| !code.is_remark()).unique();
    let errors = errors.map(|code| format!("`{}`", code.name())).join(", ");
    if codes().contains(&code) && (!code.is_remark() || errors.is_empty()) {
        return None;
    }

    let verb = match code.severity() {
        Severity::Error => "fail with",
        Severity::Warning => "warn of",
        Severity::Advice => "get the advice",
    };
    let happened = if errors.is_empty() {
        "it did not".into()
    } else {
        format!("it failed with {errors}")
    };
    let message = format!("this block should {verb} `{}`, but {happened}", code.name());
    Some(Diagnostic::new(Code::TestFailed, span, message).help("correct the block, or its tag"))
}

/// The error for an `output` block at `span` that holds something else than was printed.
pub fn wrong_output(expected: &str, printed: &str, span: Span) -> Option<Diagnostic> {
    let expected = without_trailing_spaces(expected);
    let printed = without_trailing_spaces(printed);
    if composed(&expected) == composed(&printed) {
        return None;
    }

    let diff = similar::TextDiff::from_lines(&expected, &printed)
        .unified_diff()
        .header("expected", "printed")
        .to_string();
    let message = "the block above printed something else";
    let error = Diagnostic::new(Code::TestFailed, span, message)
        .here("expected output")
        .note(diff.trim_end())
        .help("if the new output is right, `desloc test --bless` writes it in");
    Some(error)
}

/// Editors strip the spaces at the ends of lines, so those do not count.
fn without_trailing_spaces(text: &str) -> String {
    let lines = text.trim_end().lines();
    lines.map(|line| format!("{}\n", line.trim_end())).collect()
}

/// The advice for a block that has run on over a `des` block, which is then never tested.
pub fn swallowed_block(fence: &Fence, text: &str, file: FileId) -> Option<Diagnostic> {
    let opens_source = |line: &str| {
        let info = line.trim_start_matches(['`', '~']);
        info.split_whitespace().next() == Some("des")
    };
    let inner = fence.inner_fences(text);
    let (start, line) = inner.into_iter().find(|(_, line)| opens_source(line))?;

    let span = Span::new(file, start..start + line.len());
    let message = "this `des` block is inside another block, and is not run";
    let advice = Diagnostic::new(Code::UnclosedBlock, span, message)
        .label(Span::new(file, fence.first_line(text)), "still open")
        .help(CLOSE_IT);
    Some(advice)
}
