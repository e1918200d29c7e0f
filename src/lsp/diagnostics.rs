//! Diagnostics and their quick fixes.

use super::analysis::Analysis;
use crate::diagnostics::{Diagnostic, Fix, Severity, Span};
use lsp_types::{
    CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString,
    Range, TextEdit, Url, WorkspaceEdit,
};
use std::collections::BTreeMap;

pub type ByFile = BTreeMap<Url, Vec<lsp_types::Diagnostic>>;

/// An error in an imported file shows there, and also in the document.
pub fn by_file(analysis: &Analysis) -> ByFile {
    let mut files = ByFile::new();
    if let Some(uri) = analysis.uri(analysis.root) {
        files.insert(uri.clone(), Vec::new());
    }

    for diagnostic in &analysis.diagnostics {
        let mut places = vec![diagnostic.span()];
        if diagnostic.span().file != analysis.root {
            places.extend(place_in_document(analysis, diagnostic));
        }
        for at in places {
            if let Some(uri) = analysis.uri(at.file) {
                let shown = converted(analysis, diagnostic, at);
                files.entry(uri.clone()).or_default().push(shown);
            }
        }
    }
    files
}

/// The call that leads to a diagnostic of another file, or else the import that leads to an error.
fn place_in_document(analysis: &Analysis, diagnostic: &Diagnostic) -> Option<Span> {
    let mut labels = diagnostic.labels.iter();
    if let Some(label) = labels.find(|label| label.span.file == analysis.root) {
        return Some(label.span);
    }
    if !diagnostic.is_error {
        return None;
    }

    let mut span = diagnostic.span();
    while span.file != analysis.root {
        span = analysis.session.sources.get(span.file).imported_at?;
    }
    Some(span)
}

/// The diagnostic as it shows at one of its places.
fn converted(analysis: &Analysis, diagnostic: &Diagnostic, at: Span) -> lsp_types::Diagnostic {
    let mut lines = vec![diagnostic.message.clone()];
    let origin = diagnostic.span().file;
    if at.file != origin {
        lines.push(format!("in {}", analysis.file_name(origin)));
    }
    lines.extend(diagnostic.notes.iter().cloned());
    lines.extend(diagnostic.help.clone());

    let severity = match diagnostic.severity() {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning | Severity::Advice => DiagnosticSeverity::WARNING,
    };
    lsp_types::Diagnostic {
        range: analysis.range(at),
        severity: Some(severity),
        code: Some(NumberOrString::String(diagnostic.code.name().into())),
        source: Some("desloc".into()),
        message: lines.join("\n"),
        related_information: Some(other_places(analysis, diagnostic, at)),
        ..Default::default()
    }
}

fn other_places(
    analysis: &Analysis,
    diagnostic: &Diagnostic,
    at: Span,
) -> Vec<DiagnosticRelatedInformation> {
    let mut places = Vec::new();
    for label in &diagnostic.labels {
        if label.span != at
            && let Some(location) = analysis.location(label.span)
        {
            let message = match label.message.as_str() {
                "" => "here".into(),
                message => message.into(),
            };
            places.push(DiagnosticRelatedInformation { location, message });
        }
    }
    places
}

/// The fixes of the diagnostics that touch a range of the document.
pub fn fixes(analysis: &Analysis, range: Range) -> Vec<CodeAction> {
    let asked = analysis.lines(analysis.root).offsets(range);

    let mut actions = Vec::new();
    for diagnostic in &analysis.diagnostics {
        let span = diagnostic.span();
        let touches = span.start as usize <= asked.end && asked.start <= span.end as usize;
        if span.file == analysis.root && touches {
            for fix in &diagnostic.fixes {
                actions.extend(quick_fix(analysis, diagnostic, fix));
            }
        }
    }
    actions
}

fn quick_fix(analysis: &Analysis, diagnostic: &Diagnostic, fix: &Fix) -> Option<CodeAction> {
    let uri = analysis.uri(fix.span.file)?.clone();
    let edit = TextEdit::new(analysis.range(fix.span), fix.replacement.clone());
    Some(CodeAction {
        title: fix.title.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![converted(analysis, diagnostic, diagnostic.span())]),
        edit: Some(WorkspaceEdit::new([(uri, vec![edit])].into())),
        ..Default::default()
    })
}
