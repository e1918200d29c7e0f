//! The lines of source that a diagnostic points at, with its labels.

use super::diagnostic::{Diagnostic, Label};
use super::screen;
use super::source::Sources;
use crate::span::{FileId, Span};
use ariadne::{Color, Config, IndexType, Report, ReportKind};
use std::cmp::Reverse;
use std::ops::Range;

/// In bytes. A longer line is not shown.
const LONGEST_LINE: usize = 1000;

struct Cache<'a>(&'a Sources);

impl ariadne::Cache<FileId> for Cache<'_> {
    type Storage = String;

    fn fetch(&mut self, file: &FileId) -> Result<&ariadne::Source<String>, impl std::fmt::Debug> {
        Ok::<_, ()>(self.0.get(*file).snippets())
    }

    fn display<'a>(&self, file: &'a FileId) -> Option<impl std::fmt::Display + 'a> {
        Some(self.0.get(*file).name.clone())
    }
}

/// The part of a span that is on its first line. `None` if the file is empty or the line too long.
fn underlined(sources: &Sources, span: Span) -> Option<(FileId, Range<usize>)> {
    let text = &sources.get(span.file).text;
    let last_line_end = text.trim_end_matches(['\r', '\n']).len();
    let mut start = text.floor_char_boundary((span.start as usize).min(last_line_end));

    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let rest = &text[start..];
    let line_end = start + rest.find(['\r', '\n']).unwrap_or(rest.len());
    if line_end == 0 || line_end - line_start > LONGEST_LINE {
        return None;
    }

    let end = text.floor_char_boundary((span.end as usize).clamp(start, line_end));
    if start == line_end && start > line_start {
        start = text.floor_char_boundary(start - 1);
    }
    Some((span.file, start..end))
}

/// The source under the diagnostic's first `count` labels. `None` if its own line cannot be shown.
pub fn snippet(
    diagnostic: &Diagnostic,
    count: usize,
    sources: &Sources,
    has_color: bool,
) -> Option<String> {
    let own = diagnostic.span();
    let config = Config::default()
        .with_color(has_color)
        .with_index_type(IndexType::Byte);
    let mut report =
        Report::build(ReportKind::Error, underlined(sources, own)?).with_config(config);

    // From the right within a line, so that no arrows cross.
    let mut labels: Vec<&Label> = diagnostic.labels.iter().take(count).collect();
    labels.sort_by_key(|Label { span, .. }| {
        let (line, _) = sources.position(span.file, span.start);
        (span.file != own.file, span.file, line, Reverse(span.start))
    });

    for (order, label) in (0..).zip(labels) {
        let Some(place) = underlined(sources, label.span) else {
            continue;
        };
        let message = match label.message.as_str() {
            "" => "here".into(),
            message => screen::shortened(message, screen::LONGEST_LABEL),
        };
        let mut drawn = ariadne::Label::new(place)
            .with_message(message)
            .with_order(order);
        if has_color {
            drawn = drawn.with_color(color(diagnostic, label));
        }
        report.add_label(drawn);
    }

    let mut bytes = Vec::new();
    report.finish().write(Cache(sources), &mut bytes).ok()?;
    let drawing = String::from_utf8_lossy(&bytes);
    // The first line is ariadne's own heading.
    let lines = drawing.lines().skip(1);
    Some(lines.map(|line| format!("{}\n", line.trim_end())).collect())
}

fn color(diagnostic: &Diagnostic, label: &Label) -> Color {
    if label.span != diagnostic.span() {
        Color::Blue
    } else if diagnostic.is_error {
        Color::Red
    } else {
        Color::Yellow
    }
}
