//! Diagnostics are data. They are built beside the check that finds them, and rendered late.

mod code;
mod render;
mod source;

pub use crate::names::printable;
pub use crate::span::{FileId, Span};
pub use code::{Code, Severity};
pub use render::{MessageFormat, render};
pub use source::Sources;

use crate::automata::Run;
use itertools::Itertools;

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// An edit that would mend what a diagnostic complains of.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub is_error: bool,
    pub message: String,
    /// The first label is where the diagnostic is.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
    /// The string or run that shows the fault.
    pub witness: Option<Run>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            is_error: !code.is_remark(),
            message: message.into(),
            labels: vec![Label {
                span,
                message: String::new(),
            }],
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
            witness: None,
        }
    }

    pub fn span(&self) -> Span {
        self.labels[0].span
    }

    /// Says something at the diagnostic's own place.
    pub fn here(mut self, message: impl Into<String>) -> Self {
        self.labels[0].message = message.into();
        self
    }

    pub fn label(mut self, span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        let span = span
            .into()
            .filter(|&span| self.labels.iter().all(|label| label.span != span));
        self.labels.extend(span.map(|span| Label {
            span,
            message: message.into(),
        }));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn fix(
        mut self,
        title: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Self {
        self.fixes.push(Fix {
            title: title.into(),
            span,
            replacement: replacement.into(),
        });
        self
    }

    pub fn witness(mut self, run: Run) -> Self {
        self.witness = Some(run);
        self
    }

    /// Offers the one of `candidates` that `written`, at the diagnostic's place, may be a misspelling of.
    pub fn suggest<'a>(self, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let Some(name) = closest(written, candidates).map(crate::syntax::quote) else {
            return self;
        };
        let span = self.span();
        self.help(format!("did you mean {}?", tick(&name))).fix(
            format!("Change to {name}"),
            span,
            name,
        )
    }

    pub fn severity(&self) -> Severity {
        if self.is_error {
            Severity::Error
        } else {
            self.code.severity()
        }
    }
}

/// The candidate that is fewest slips of the finger away from `written`, if any is near.
pub fn closest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let (lower, length) = (written.to_lowercase(), written.chars().count());
    let tolerance = if length > 80 { 0 } else { (length / 3).min(3) };
    let near = candidates
        .into_iter()
        .filter(|name| *name != written && name.len().abs_diff(written.len()) <= 4 * tolerance);
    let distance = |name: &str| {
        if tolerance == 0 {
            usize::from(name.to_lowercase() != lower)
        } else {
            strsim::osa_distance(&lower, &name.to_lowercase())
        }
    };
    near.map(|name| (distance(name), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, name)| name)
}

/// Source text as it is quoted in a message.
pub fn tick(text: &str) -> String {
    if text.starts_with('`') && text.ends_with('`') {
        text.to_owned()
    } else {
        format!("`{text}`")
    }
}

/// "`a`, `b` and `c`", cut short if there are many.
pub fn enumerate<S: AsRef<str>>(names: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let mut names = names.into_iter();
    let mut shown: Vec<String> = names
        .by_ref()
        .take(SHOWN)
        .map(|name| tick(name.as_ref()))
        .collect();
    if let more @ 1.. = names.count() {
        shown.push(format!("{more} more"));
    }
    sentence(shown, conjunction)
}

/// "a, b and c".
pub fn sentence(mut phrases: Vec<String>, conjunction: &str) -> String {
    match phrases.pop() {
        Some(last) if !phrases.is_empty() => {
            format!("{} {conjunction} {last}", phrases.iter().join(", "))
        }
        last => last.unwrap_or_default(),
    }
}

/// "1 state", "2 states".
pub fn count(number: impl ToString, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
