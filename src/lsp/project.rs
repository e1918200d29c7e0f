//! References and rename, which have to look at each file that may use a name.

use super::analysis::Analysis;
use super::documents::{Document, Documents, open_as, path_of};
use super::positions::Lines;
use super::workspace::Workspace;
use crate::diagnostics::{FileId, Sources, Span, tick};
use crate::syntax::ast::ItemKind;
use crate::syntax::{markdown, normalize, parse, quote, respell};
use crate::{files, formats};
use itertools::Itertools;
use lsp_types::{Location, TextEdit, Url, WorkspaceEdit};
use std::collections::HashMap;
use std::path::Path;

/// How many files of the workspace are searched for imports.
const MOST_FILES: usize = 2000;

type Changes = HashMap<Url, Vec<TextEdit>>;

pub fn references(
    workspace: &Workspace,
    own: &Analysis,
    offset: usize,
    with_declaration: bool,
) -> Vec<Location> {
    let Some(name) = own.name_at(offset) else {
        return Vec::new();
    };
    Project::new(workspace)
        .mentions(own, name.declared)
        .into_iter()
        .filter(|mention| with_declaration || !mention.is_declaration)
        .map(|mention| mention.location)
        .collect()
}

/// The edits are tried on copies first, and refused if any name would then mean something else.
pub fn rename(
    workspace: &Workspace,
    own: &Analysis,
    offset: usize,
    written: &str,
) -> Result<WorkspaceEdit, String> {
    let declared = own.name_at(offset).ok_or("there is no name here")?.declared;
    if !is_in_own_source(own, declared) {
        return Err(
            "this name is declared in the standard library, or in another tool's file".into(),
        );
    }
    let name = normalize(&unquoted(written));
    if name.trim().is_empty() || name.contains('[') {
        return Err("a name cannot be empty, or have an index".into());
    }

    let project = Project::new(workspace);
    let mut changes = Changes::new();
    for Mention { location, text, .. } in project.mentions(own, declared) {
        let edit = TextEdit::new(location.range, respell(&text, &name));
        changes.entry(location.uri).or_default().push(edit);
    }

    if project.is_spoilt_by(&changes) {
        let name = tick(&quote(&name));
        return Err(format!(
            "{name} is taken, or the old name is also used where it cannot be followed"
        ));
    }
    Ok(WorkspaceEdit::new(changes))
}

fn is_in_own_source(analysis: &Analysis, span: Span) -> bool {
    let file = analysis.session.sources.get(span.file);
    let Some(path) = &file.path else {
        return false;
    };
    files::is_markdown(path)
        || formats::read_text(&file.text, path, &mut formats::NoFiles).is_none()
}

fn unquoted(written: &str) -> String {
    match written
        .strip_prefix('`')
        .and_then(|rest| rest.strip_suffix('`'))
    {
        Some(inner) => inner.replace("``", "`"),
        None => written.into(),
    }
}

/// The open documents, and the closed files that import something.
struct Project<'a> {
    workspace: &'a Workspace,
    closed: Vec<Analysis>,
}

struct Mention {
    location: Location,
    text: String,
    is_declaration: bool,
}

impl<'a> Project<'a> {
    fn new(workspace: &'a Workspace) -> Self {
        let closed = closed_importers(workspace)
            .iter()
            .map(|uri| Analysis::new(uri, &workspace.documents, &workspace.settings))
            .collect();
        Self { workspace, closed }
    }

    fn analyses(&self) -> impl Iterator<Item = &Analysis> {
        self.workspace.analyses.values().chain(&self.closed)
    }

    /// Each place, once, that names what `own` has `declared`.
    fn mentions(&self, own: &Analysis, declared: Span) -> Vec<Mention> {
        let wanted = Declaration::new(own, declared);

        let mut mentions = Vec::new();
        for analysis in self.analyses() {
            for reference in &analysis.references {
                if Declaration::new(analysis, reference.declared) == wanted
                    && let Some(location) = analysis.location(reference.at)
                {
                    mentions.push(Mention {
                        location,
                        text: analysis.session.sources.text(reference.at).to_owned(),
                        is_declaration: reference.is_declaration(),
                    });
                }
            }
        }

        let place = |mention: &Mention| {
            let start = mention.location.range.start;
            (mention.location.uri.clone(), start.line, start.character)
        };
        mentions.into_iter().unique_by(place).collect()
    }

    fn is_spoilt_by(&self, changes: &Changes) -> bool {
        let documents = edited(&self.workspace.documents, changes);
        self.analyses().any(|before| {
            let Some(uri) = before.uri(before.root) else {
                return false;
            };
            let after = Analysis::new(uri, &documents, &self.workspace.settings);
            Shape::of(&after) != Shape::of(before)
        })
    }
}

fn closed_importers(workspace: &Workspace) -> Vec<Url> {
    let paths = files::sources(&workspace.roots).unwrap_or_default();
    paths
        .into_iter()
        .take(MOST_FILES)
        .filter(|path| imports_a_file(path) && open_as(&workspace.documents, path).is_none())
        .filter_map(|path| Url::from_file_path(path).ok())
        .unique()
        .collect()
}

fn imports_a_file(path: &Path) -> bool {
    let mut sources = Sources::default();
    let file = sources.add("", None, &text_on_disk(path), false);
    let text = &sources.get(file).text;
    if !files::is_markdown(path) {
        return has_import(text, 0..text.len(), file);
    }

    // A block that stands alone, or has to fail, uses the names that it imports too.
    let mut blocks = markdown::fences(text);
    blocks.retain(|block| block.is("des"));
    let program = markdown::masked(text, &blocks);
    blocks
        .iter()
        .any(|block| has_import(&program, block.range(), file))
}

fn has_import(text: &str, range: std::ops::Range<usize>, file: FileId) -> bool {
    let items = parse(text, range, file).items;
    items
        .iter()
        .any(|item| matches!(item.kind, ItemKind::Import { .. }))
}

fn text_on_disk(path: &Path) -> String {
    let bytes = files::read(path).unwrap_or_default();
    files::decode(&bytes).text
}

/// The documents after the changes, with the closed files that these touch.
fn edited(documents: &Documents, changes: &Changes) -> Documents {
    let mut documents = documents.clone();
    for (uri, edits) in changes {
        let document = documents.entry(uri.clone()).or_insert_with(|| Document {
            text: text_on_disk(&path_of(uri)),
            version: 0,
        });

        // From the end, so that no edit moves the place of the next.
        let lines = Lines::new(&document.text);
        for edit in edits.iter().sorted_by_key(|edit| edit.range.start).rev() {
            document
                .text
                .replace_range(lines.offsets(edit.range), &edit.new_text);
        }
    }
    documents
}

/// A declaration in terms that are the same for all analyses, each of which numbers its own files.
#[derive(PartialEq)]
struct Declaration<'a> {
    bytes: std::ops::Range<usize>,
    file: Home<'a>,
}

#[derive(PartialEq)]
enum Home<'a> {
    Project(&'a Url),
    Library(&'a str),
}

impl<'a> Declaration<'a> {
    fn new(analysis: &'a Analysis, span: Span) -> Self {
        let file = match analysis.uri(span.file) {
            Some(uri) => Home::Project(uri),
            None => Home::Library(analysis.file_name(span.file)),
        };
        Self {
            bytes: span.range(),
            file,
        }
    }
}

/// What a rename must not change.
#[derive(PartialEq)]
struct Shape {
    errors: usize,
    declarations: usize,
    /// How many pairs of names lead to one declaration. It changes if a name is captured.
    synonyms: usize,
}

impl Shape {
    fn of(analysis: &Analysis) -> Self {
        let errors = analysis
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error);
        let uses = analysis
            .references
            .iter()
            .counts_by(|reference| reference.declared);
        Self {
            errors: errors.count(),
            declarations: uses.len(),
            synonyms: uses.values().map(|count| count * count).sum(),
        }
    }
}
