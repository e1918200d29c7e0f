//! The forms in which a diagnostic is written out.

use super::diagnostic::{Diagnostic, Label};
use super::human::human;
use super::screen;
use super::source::Sources;
use crate::names::printable;
use itertools::Itertools;
use serde_json::json;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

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
    has_color: bool,
) -> String {
    match format {
        MessageFormat::Human => human(diagnostic, sources, has_color),
        MessageFormat::Short => short(diagnostic, sources),
        MessageFormat::Json => json(diagnostic, sources),
        MessageFormat::Github => github(diagnostic, sources),
    }
}

fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let span = diagnostic.span();
    let file = &sources.get(span.file).name;
    let (line, column) = sources.position(span.file, span.start);
    let heading = diagnostic.heading();
    let message = screen::shortened(&diagnostic.message, screen::LONGEST_LINE);
    format!("{file}:{line}:{column}: {heading}: {message}\n")
}

fn json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let label = |Label { span, message }: &Label| {
        let (line, column) = sources.position(span.file, span.start);
        let (end_line, end_column) = sources.position(span.file, span.end);
        json!({
            "file": sources.get(span.file).name,
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
            "message": message,
        })
    };
    let labels = diagnostic.labels.iter().map(label).collect_vec();
    let object = json!({
        "severity": diagnostic.severity().name(),
        "code": diagnostic.code.name(),
        "message": diagnostic.message,
        "file": labels[0]["file"],
        "line": labels[0]["line"],
        "column": labels[0]["column"],
        "labels": labels,
        "notes": diagnostic.remarks().collect_vec(),
    });
    format!("{object}\n")
}

fn github(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let escaped = |text: &str| {
        let mut lines = text.lines().map(|line| printable(line).replace('%', "%25"));
        lines.join("%0A")
    };
    let level = if diagnostic.is_error {
        "error"
    } else {
        "warning"
    };
    let span = diagnostic.span();
    let file = escaped(&repository_path(&sources.get(span.file).name))
        .replace(':', "%3A")
        .replace(',', "%2C");
    let (line, column) = sources.position(span.file, span.start);
    let title = diagnostic.code.name();
    let mut paragraphs = std::iter::once(&diagnostic.message).chain(diagnostic.remarks());
    let message = escaped(&paragraphs.join("\n"));
    format!("::{level} file={file},line={line},col={column},title={title}::{message}\n")
}

/// GitHub finds a file only by the name that it has in the repository: without `.` and `..`, and
/// with forward slashes.
fn repository_path(name: &str) -> String {
    let mut path = PathBuf::new();
    for component in Path::new(name).components() {
        // After a link, `..` does not lead back to where the link is.
        let can_go_up = path.file_name().is_some() && !path.is_symlink();
        match component {
            Component::CurDir => {}
            Component::ParentDir if can_go_up => _ = path.pop(),
            _ => path.push(component),
        }
    }
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}
