//! Diagnostics and their quick fixes.

use super::analysis::Analysis;
use crate::diagnostics::{Diagnostic, Span};
use itertools::Itertools;
use lsp_types::{
    CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString,
    Range, TextEdit, Url, WorkspaceEdit,
};
use std::collections::BTreeMap;

fn converted(analysis: &Analysis, diagnostic: &Diagnostic, at: Span) -> lsp_types::Diagnostic {
    let related = diagnostic
        .labels
        .iter()
        .filter(|label| label.span != at)
        .filter_map(|label| {
            Some(DiagnosticRelatedInformation {
                location: analysis.location(label.span)?,
                message: if label.message.is_empty() {
                    "here".into()
                } else {
                    label.message.clone()
                },
            })
        });
    let origin = (at.file != diagnostic.span().file).then(|| {
        format!(
            "in {}",
            analysis.session.sources.get(diagnostic.span().file).name
        )
    });
    lsp_types::Diagnostic {
        range: analysis.range(at),
        severity: Some(if diagnostic.is_error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().into())),
        source: Some("desloc".into()),
        message: [&diagnostic.message]
            .into_iter()
            .chain(&origin)
            .chain(&diagnostic.notes)
            .chain(&diagnostic.help)
            .join("\n"),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

/// An error in an imported file shows there, and also in the document: at the call or the import that leads to it.
pub fn by_file(analysis: &Analysis) -> BTreeMap<Url, Vec<lsp_types::Diagnostic>> {
    let mut files: BTreeMap<_, Vec<_>> = analysis
        .uri(analysis.root)
        .map(|uri| (uri.clone(), Vec::new()))
        .into_iter()
        .collect();
    for diagnostic in &analysis.diagnostics {
        let imports = std::iter::successors(Some(diagnostic.span()), |span| {
            analysis.session.sources.get(span.file).imported_at
        });
        let in_document = diagnostic
            .labels
            .iter()
            .map(|label| label.span)
            .chain(imports.filter(|_| diagnostic.is_error))
            .find(|span| span.file == analysis.root);
        for at in [diagnostic.span()].into_iter().chain(in_document).dedup() {
            analysis.uri(at.file).into_iter().for_each(|uri| {
                files
                    .entry(uri.clone())
                    .or_default()
                    .push(converted(analysis, diagnostic, at))
            });
        }
    }
    files
}

pub fn fixes(analysis: &Analysis, range: Range) -> Vec<CodeAction> {
    let asked = analysis.lines(analysis.root).offsets(range);
    let is_near = |span: Span| {
        span.file == analysis.root
            && span.start as usize <= asked.end
            && asked.start <= span.end as usize
    };
    let near = analysis
        .diagnostics
        .iter()
        .filter(|diagnostic| is_near(diagnostic.span()));
    let action = |(diagnostic, fix): (&Diagnostic, &crate::diagnostics::Fix)| {
        let edit = (
            analysis.uri(fix.span.file)?.clone(),
            vec![TextEdit::new(
                analysis.range(fix.span),
                fix.replacement.clone(),
            )],
        );
        Some(CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![converted(analysis, diagnostic, diagnostic.span())]),
            edit: Some(WorkspaceEdit::new([edit].into())),
            ..Default::default()
        })
    };
    near.flat_map(|diagnostic| diagnostic.fixes.iter().map(move |fix| (diagnostic, fix)))
        .filter_map(action)
        .collect()
}
