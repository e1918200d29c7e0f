//! A diagnostic as a person reads it, on one screen.
//!
//! The message and the help always show. The source gets the rows that the notes leave, but no
//! fewer than `SOURCE_ROWS`; the notes get the rest.

use super::diagnostic::Diagnostic;
use super::screen::{self, first_and_last, rows, shortened};
use super::snippet::snippet;
use super::source::Sources;
use super::words::count;

const SOURCE_ROWS: usize = 10;
const HELP_ROWS: usize = 8;
/// The empty line at the end, and a line that counts the labels left out.
const RESERVED_ROWS: usize = 2;

/// As wide as `  note: `.
const INDENT: &str = "        ";

const BOLD: &str = "1";
const RED: &str = "1;31";
const YELLOW: &str = "1;33";
const CYAN: &str = "1;36";

pub fn human(diagnostic: &Diagnostic, sources: &Sources, has_color: bool) -> String {
    let paint = |style: &str, text: &str| match has_color {
        true => format!("\x1b[{style}m{text}\x1b[0m"),
        false => text.to_owned(),
    };
    let heading = diagnostic.heading();
    let message = shortened(&diagnostic.message, screen::LONGEST_LINE);
    let help = remark_lines("help", diagnostic.help.as_slice());
    let help = first_and_last(&help, HELP_ROWS, gap);
    let notes = remark_lines("note", &diagnostic.notes);

    let fixed_rows = rows(&format!("{heading}: {message}")) + rows(&help.join("\n"));
    let room = screen::ROWS.saturating_sub(fixed_rows + RESERVED_ROWS);
    let source_room = room.saturating_sub(rows(&notes.join("\n")));
    let place = Place::new(diagnostic, sources, source_room.max(SOURCE_ROWS));
    let notes = first_and_last(&notes, room.saturating_sub(place.rows), gap);

    let tint = if diagnostic.is_error { RED } else { YELLOW };
    let mut text = format!("{}: {}\n", paint(tint, &heading), paint(BOLD, &message));
    text += &place.text(diagnostic, sources, has_color);
    for line in notes.iter().chain(&help) {
        text += &match line.split_once(':') {
            Some(("  note", rest)) => format!("  {}:{rest}\n", paint(CYAN, "note")),
            Some(("  help", rest)) => format!("  {}:{rest}\n", paint(CYAN, "help")),
            _ => format!("{line}\n"),
        };
    }
    text + "\n"
}

fn remark_lines(kind: &str, remarks: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    for remark in remarks {
        for (number, line) in remark.lines().enumerate() {
            let line = shortened(line, screen::LONGEST_LINE);
            lines.push(match number {
                0 => format!("  {kind}: {line}"),
                _ => format!("{INDENT}{line}"),
            });
        }
    }
    lines
}

fn gap(hidden: usize) -> String {
    let hidden = count(hidden, "more line");
    format!("{INDENT}… {hidden}; `--message-format json` gives all")
}

/// How much there is room for of where the diagnostic is.
struct Place {
    /// The labels that are drawn. With none, the place is only named.
    labels: usize,
    rows: usize,
}

impl Place {
    fn new(diagnostic: &Diagnostic, sources: &Sources, room: usize) -> Self {
        for labels in (1..=diagnostic.labels.len().min(room)).rev() {
            match snippet(diagnostic, labels, sources, false)
                .as_deref()
                .map(rows)
            {
                Some(rows) if rows <= room => return Self { labels, rows },
                Some(_) => {}
                None => break,
            }
        }
        Self {
            labels: 0,
            rows: rows(&named_place(diagnostic, sources)),
        }
    }

    fn text(&self, diagnostic: &Diagnostic, sources: &Sources, has_color: bool) -> String {
        let drawn = match self.labels {
            0 => None,
            labels => snippet(diagnostic, labels, sources, has_color),
        };
        let mut text = drawn.unwrap_or_else(|| named_place(diagnostic, sources));
        if let hidden @ 1.. = diagnostic.labels.len() - self.labels.max(1) {
            text += &format!("  … and {}\n", count(hidden, "more place"));
        }
        text
    }
}

fn named_place(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let span = diagnostic.span();
    let file = sources.get(span.file);
    let name = shortened(&file.name, screen::LONGEST_LINE);
    if file.text.is_empty() {
        return format!("  in {name}\n");
    }

    let (line, column) = sources.position(span.file, span.start);
    match diagnostic.labels[0].message.as_str() {
        "" => format!("  in {name}:{line}:{column}\n"),
        label => {
            let label = shortened(label, screen::LONGEST_LABEL);
            format!("  in {name}:{line}:{column}: {label}\n")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::{Code, Span};
    use itertools::{Itertools, iproduct};

    #[test]
    fn any_diagnostic_fits_a_screen_and_keeps_its_ends_and_its_help() {
        let sizes = iproduct!([9, 90, 900], [1, 4, 500], [1, 30, 5000], [1, 3, 200]);
        for (width, labels, words, lines) in sizes {
            let mut sources = Sources::default();
            let source = format!("{}\n", "x".repeat(width)).repeat(labels);
            let file = sources.add("m.des", None, &source, false);
            let end_of_line = |line: usize| {
                let end = line * (width + 1) + width;
                Span::new(file, end - 1..end)
            };

            let phrase = format!("first {} last", vec!["event"; words].join(", "));
            let mut diagnostic = Diagnostic::new(Code::Syntax, end_of_line(0), &phrase)
                .here(&phrase)
                .note(vec![&phrase; lines].into_iter().join("\n"))
                .help("mend it");
            for line in 1..labels {
                diagnostic = diagnostic.label(end_of_line(line), &phrase);
            }

            let text = human(&diagnostic, &sources, false);
            assert!(rows(&text) <= screen::ROWS, "{text}");
            assert!(
                text.contains("m.des:1:") && text.contains("note: first"),
                "{text}"
            );
            assert!(text.ends_with("last\n  help: mend it\n\n"), "{text}");
        }
    }
}
