//! What a diagnostic says, and where.

use super::code::{Code, Severity};
use super::words::{closest, tick};
use crate::automata::Run;
use crate::names::quote;
use crate::span::Span;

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

    /// Says something at another place, unless that has a label already.
    pub fn label(mut self, span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        if let Some(span) = span.into()
            && self.labels.iter().all(|label| label.span != span)
        {
            let message = message.into();
            self.labels.push(Label { span, message });
        }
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
        self.witness = Some(run.without_rests());
        self
    }

    /// Offers the one of `candidates` that `written`, at the diagnostic's place, may be a
    /// misspelling of.
    pub fn suggest<'a>(self, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let Some(name) = closest(written, candidates).map(quote) else {
            return self;
        };
        let span = self.span();
        let help = format!("did you mean {}?", tick(&name));
        let title = format!("Change to {name}");
        self.help(help).fix(title, span, name)
    }

    /// The notes, and then the help.
    pub(super) fn remarks(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().chain(&self.help)
    }

    /// Such as `error[syntax]`.
    pub(super) fn heading(&self) -> String {
        format!("{}[{}]", self.severity().name(), self.code.name())
    }

    pub fn severity(&self) -> Severity {
        if self.is_error {
            Severity::Error
        } else {
            self.code.severity()
        }
    }
}
