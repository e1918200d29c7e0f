//! The forms in which a diagnostic is written out.

use super::{Diagnostic, FileId, Label, Severity, Sources, Span, printable};
use ariadne::{Color, Config, IndexType, Report, ReportKind};
use itertools::Itertools;
use serde_json::json;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum MessageFormat {
    /// The source with labels
    #[default]
    Human,
    /// One line each
    Short,
    /// One JSON object a line
    Json,
    /// Annotations for GitHub Actions
    Github,
}

/// The diagnostic as text that ends in a line break.
pub fn render(
    diagnostic: &Diagnostic,
    sources: &Sources,
    format: MessageFormat,
    color: bool,
) -> String {
    match format {
        MessageFormat::Human => human(diagnostic, sources, color),
        MessageFormat::Short => short(diagnostic, sources),
        MessageFormat::Json => json(diagnostic, sources),
        MessageFormat::Github => github(diagnostic, sources),
    }
}

struct Snippets<'a>(&'a Sources);

impl ariadne::Cache<FileId> for Snippets<'_> {
    type Storage = String;

    fn fetch(&mut self, file: &FileId) -> Result<&ariadne::Source<String>, impl std::fmt::Debug> {
        Ok::<_, ()>(self.0.get(*file).snippets())
    }

    fn display<'a>(&self, file: &'a FileId) -> Option<impl std::fmt::Display + 'a> {
        Some(self.0.get(*file).name.clone())
    }
}

/// The part of a label's span that is on its first line; `None` if the file is empty or the line too long to show.
fn shown(sources: &Sources, span: Span) -> Option<(FileId, std::ops::Range<usize>)> {
    const LONGEST_LINE: usize = 1000;
    let text = &sources.get(span.file).text;
    let start = text
        .floor_char_boundary((span.start as usize).min(text.trim_end_matches(['\r', '\n']).len()));
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[start..]
        .find(['\r', '\n'])
        .map_or(text.len(), |at| start + at);
    let end = text.floor_char_boundary((span.end as usize).clamp(start, line_end));
    let start = if start == line_end && start > line_start {
        text.floor_char_boundary(start - 1)
    } else {
        start
    };
    (line_end > 0 && line_end - line_start <= LONGEST_LINE).then_some((span.file, start..end))
}

fn human(diagnostic: &Diagnostic, sources: &Sources, color: bool) -> String {
    let (tint, escape) = if diagnostic.is_error {
        (Color::Red, "1;31")
    } else {
        (Color::Yellow, "1;33")
    };
    let paint = |style: &str, text: &str| {
        if color {
            format!("\x1b[{style}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    };
    let heading = format!(
        "{}[{}]",
        diagnostic.severity().name(),
        diagnostic.code.name()
    );
    let mut text = format!(
        "{}: {}\n",
        paint(escape, &heading),
        paint("1", &printable(&diagnostic.message))
    );
    let span = diagnostic.span();
    if let Some(place) = shown(sources, span) {
        let config = Config::default()
            .with_color(color)
            .with_index_type(IndexType::Byte);
        let mut report = Report::build(ReportKind::Error, place).with_config(config);
        let by_place = |(_, label): &(usize, &Label)| {
            (
                label.span.file != span.file,
                label.span.file,
                sources.position(label.span.file, label.span.start).0,
                !label.span.start,
            )
        };
        for (order, (index, label)) in diagnostic
            .labels
            .iter()
            .enumerate()
            .sorted_by_key(by_place)
            .enumerate()
        {
            let Some(place) = shown(sources, label.span) else {
                continue;
            };
            let message = if label.message.is_empty() {
                "here".into()
            } else {
                printable(&label.message)
            };
            let label = ariadne::Label::new(place)
                .with_message(message)
                .with_order(order as i32);
            report.add_label(if color {
                label.with_color(if index == 0 { tint } else { Color::Blue })
            } else {
                label
            });
        }
        let mut bytes = Vec::new();
        // Writing to memory cannot fail. The first line is ariadne's own heading.
        let _ = report.finish().write(Snippets(sources), &mut bytes);
        String::from_utf8_lossy(&bytes)
            .lines()
            .skip(1)
            .for_each(|line| text += &format!("{}\n", line.trim_end()));
    } else {
        let (file, (line, column)) = (
            sources.get(span.file),
            sources.position(span.file, span.start),
        );
        text += &format!(
            "  in {}{}\n",
            file.name,
            if file.text.is_empty() {
                String::new()
            } else {
                format!(":{line}:{column}")
            }
        );
    }
    let notes = diagnostic.notes.iter().map(|note| ("note", note));
    for (kind, note) in notes.chain(diagnostic.help.iter().map(|help| ("help", help))) {
        text += &format!(
            "  {}: {}\n",
            paint("1;36", kind),
            note.lines().map(printable).join("\n        ")
        );
    }
    text + "\n"
}

fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let span = diagnostic.span();
    let (line, column) = sources.position(span.file, span.start);
    format!(
        "{}:{line}:{column}: {}[{}]: {}\n",
        sources.get(span.file).name,
        diagnostic.severity().name(),
        diagnostic.code.name(),
        printable(&diagnostic.message)
    )
}

fn all_notes(diagnostic: &Diagnostic) -> impl Iterator<Item = &String> {
    diagnostic.notes.iter().chain(&diagnostic.help)
}

fn json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let label = |Label { span, message }: &Label| {
        let ((line, column), (end_line, end_column)) = (
            sources.position(span.file, span.start),
            sources.position(span.file, span.end),
        );
        let file = &sources.get(span.file).name;
        json!({"file": file, "line": line, "column": column, "end_line": end_line, "end_column": end_column, "message": message})
    };
    let labels: Vec<_> = diagnostic.labels.iter().map(label).collect();
    let object = json!({
        "severity": diagnostic.severity().name(), "code": diagnostic.code.name(), "message": diagnostic.message,
        "file": labels[0]["file"], "line": labels[0]["line"], "column": labels[0]["column"],
        "labels": labels, "notes": all_notes(diagnostic).collect::<Vec<_>>(),
    });
    format!("{object}\n")
}

fn github(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let data = |text: &str| {
        text.lines()
            .map(|line| printable(line).replace('%', "%25"))
            .join("%0A")
    };
    let span = diagnostic.span();
    let file = data(&sources.get(span.file).name)
        .replace(':', "%3A")
        .replace(',', "%2C");
    let (line, column) = sources.position(span.file, span.start);
    let message = data(
        &std::iter::once(&diagnostic.message)
            .chain(all_notes(diagnostic))
            .join("\n"),
    );
    format!(
        "::{} file={file},line={line},col={column},title={}::{message}\n",
        match diagnostic.severity() {
            Severity::Advice => "notice",
            other => other.name(),
        },
        diagnostic.code.name()
    )
}
