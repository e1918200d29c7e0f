//! Definition, references and rename.

use super::analysis::{Analysis, Documents};
use super::positions::Lines;
use crate::diagnostics::Span;
use crate::eval::Settings;
use crate::files;
use crate::syntax::{normalize, quote, respell};
use itertools::Itertools;
use lsp_types::{Location, Range, TextEdit, Url, WorkspaceEdit};
use std::collections::HashMap;

pub fn definition(analysis: &Analysis, offset: usize) -> Option<Location> {
    let Some((_, declared)) = analysis.name_at(offset) else {
        let is_imported_here = |at: Span| at.file == analysis.root && at.range().contains(&offset);
        let (file, _) = analysis
            .session
            .sources
            .iter()
            .find(|(_, file)| file.imported_at.is_some_and(is_imported_here))?;
        return analysis.location(Span::new(file, 0..0));
    };
    analysis.location(declared)
}

pub fn renameable(analysis: &Analysis, offset: usize) -> Option<Range> {
    analysis
        .name_at(offset)
        .filter(|(_, declared)| analysis.uri(declared.file).is_some())
        .map(|(at, _)| analysis.range(at))
}

/// All the files that may use a name.
pub struct Project<'a> {
    pub open: Vec<&'a Analysis>,
    pub closed: Vec<Url>,
    pub documents: &'a Documents,
    pub settings: &'a Settings,
}

/// What a rename must not change: the number of errors, and how many names lead to how many declarations.
fn shape(analysis: &Analysis) -> [usize; 3] {
    let errors = analysis
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error)
        .count();
    let groups = analysis
        .references
        .iter()
        .counts_by(|reference| reference.1);
    [
        errors,
        groups.len(),
        groups.values().map(|size| size * size).sum(),
    ]
}

impl Project<'_> {
    fn closed(&self) -> Vec<Analysis> {
        self.closed
            .iter()
            .map(|uri| Analysis::new(uri, self.documents, self.settings))
            .collect()
    }

    /// Each mention of the name at `offset`, with its text and whether it is the declaration.
    fn mentions(
        &self,
        own: &Analysis,
        offset: usize,
        closed: &[Analysis],
    ) -> Vec<(Location, String, bool)> {
        let Some((_, wanted)) = own.name_at(offset) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for analysis in self.open.iter().copied().chain(closed) {
            let is_same = |declared: Span| {
                let name = |analysis: &Analysis, span: Span| {
                    analysis.session.sources.get(span.file).name.clone()
                };
                declared.range() == wanted.range()
                    && analysis.uri(declared.file) == own.uri(wanted.file)
                    && (own.uri(wanted.file).is_some()
                        || name(analysis, declared) == name(own, wanted))
            };
            let mention = |&(at, declared): &(Span, Span)| {
                Some((
                    analysis.location(at)?,
                    analysis.session.sources.text(at).to_owned(),
                    at == declared,
                ))
            };
            found.extend(
                analysis
                    .references
                    .iter()
                    .filter(|(_, declared)| is_same(*declared))
                    .filter_map(mention),
            );
        }
        found
            .into_iter()
            .unique_by(|(location, ..)| {
                (
                    location.uri.clone(),
                    location.range.start.line,
                    location.range.start.character,
                )
            })
            .collect()
    }

    pub fn references(
        &self,
        own: &Analysis,
        offset: usize,
        with_declaration: bool,
    ) -> Vec<Location> {
        self.mentions(own, offset, &self.closed())
            .into_iter()
            .filter(|mention| with_declaration || !mention.2)
            .map(|mention| mention.0)
            .collect()
    }

    /// The edits are tried on copies first, and refused if any name would then mean something else.
    pub fn rename(
        &self,
        own: &Analysis,
        offset: usize,
        written: &str,
    ) -> Result<WorkspaceEdit, String> {
        let (_, declared) = own.name_at(offset).ok_or("there is no name here")?;
        let is_source = |path: &std::path::Path| {
            crate::formats::read_text(&own.session.sources.get(declared.file).text, path).is_none()
                || files::is_markdown(path)
        };
        own.session
            .sources
            .get(declared.file)
            .path
            .as_deref()
            .filter(|path| is_source(path))
            .ok_or("this name is declared in the standard library, or in another tool's file")?;
        let name = normalize(
            &written
                .strip_prefix('`')
                .and_then(|rest| rest.strip_suffix('`'))
                .map_or(written.into(), |inner| inner.replace("``", "`")),
        );
        if name.trim().is_empty() || name.contains('[') {
            return Err("a name cannot be empty, or have an index".into());
        }
        let (closed, mut changes) = (self.closed(), HashMap::<Url, Vec<TextEdit>>::new());
        for (location, text, _) in self.mentions(own, offset, &closed) {
            changes
                .entry(location.uri)
                .or_default()
                .push(TextEdit::new(location.range, respell(&text, &name)));
        }
        let mut edited = self.documents.clone();
        for (uri, edits) in &changes {
            let on_disk = || {
                (
                    files::decode(&files::read(&super::analysis::path_of(uri)).unwrap_or_default())
                        .text,
                    0,
                )
            };
            let (text, _) = edited.entry(uri.clone()).or_insert_with(on_disk);
            let lines = Lines::new(text);
            edits
                .iter()
                .sorted_by_key(|edit| edit.range.start)
                .rev()
                .for_each(|edit| text.replace_range(lines.offsets(edit.range), &edit.new_text));
        }
        let is_spoilt = |analysis: &Analysis| {
            analysis.uri(analysis.root).is_some_and(|uri| {
                shape(&Analysis::new(uri, &edited, self.settings)) != shape(analysis)
            })
        };
        match self.open.iter().copied().chain(&closed).any(is_spoilt) {
            true => Err(format!(
                "{} is taken, or the old name is also used where it cannot be followed",
                crate::diagnostics::tick(&quote(&name))
            )),
            false => Ok(WorkspaceEdit::new(changes)),
        }
    }
}
