//! Which of the accepted items a saved file needs.

use super::workspace::{Accepted, Workspace};
use crate::diagnostics::{FileId, Span};
use crate::eval::State;
use crate::syntax;
use crate::syntax::ast::{DefId, Item, ItemKind};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use std::path::Path;

/// A place that names a declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mention {
    pub span: Span,
    pub def: DefId,
}

/// An item that has been accepted.
pub struct Entry<'a> {
    pub item: Item,
    /// The text that its spans point into.
    pub program: &'a str,
    pub defines: Vec<DefId>,
    pub mentions: Vec<Mention>,
}

/// Whether the declaration's name now stands for something else.
pub fn is_replaced(state: &State, id: DefId) -> bool {
    let def = state.scope.def(id);
    !def.is_library && state.scope.find(&def.name) != Some(id)
}

/// The entries without those whose work has been undone, and is needed by nothing after them.
pub fn needed(workspace: &Workspace) -> Vec<Entry<'_>> {
    let state = &workspace.session.state;
    let reloaded = reloaded_files(workspace);

    let mut used = HashSet::default();
    let mut kept = Vec::new();
    for entry in all_entries(workspace).into_iter().rev() {
        let is_import = matches!(
            entry.item.kind,
            ItemKind::Import { alias: None, .. } | ItemKind::ImportStd(_)
        );
        let is_alive = |&def: &DefId| !is_replaced(state, def) || used.contains(&def);
        let is_needed = if entry.defines.is_empty() {
            !reloaded.contains(&entry.item.span.file)
        } else {
            entry.defines.iter().any(is_alive)
        };

        if is_import || is_needed {
            used.extend(entry.mentions.iter().map(|mention| mention.def));
            kept.push(entry);
        }
    }
    kept.reverse();
    kept
}

/// The texts of files that have since been loaded again.
fn reloaded_files(workspace: &Workspace) -> HashSet<FileId> {
    let mut latest: HashMap<&Path, FileId> = HashMap::default();
    let mut reloaded = HashSet::default();
    for &Accepted { file, .. } in workspace.accepted.iter().rev() {
        if let Some(path) = workspace.session.sources.get(file).path.as_deref()
            && *latest.entry(path).or_insert(file) != file
        {
            reloaded.insert(file);
        }
    }
    reloaded
}

/// Each accepted item but the bare expressions, which a file may not have.
fn all_entries(workspace: &Workspace) -> Vec<Entry<'_>> {
    let state = &workspace.session.state;
    let mentions = all_mentions(state);
    let defs = state.scope.defs();
    let mut defs_by_item = defs.map(|(id, def)| (def.item, id)).into_group_map();

    let mut entries = Vec::new();
    for Accepted { file, program } in &workspace.accepted {
        for item in syntax::parse(program, 0..program.len(), *file).items {
            if matches!(item.kind, ItemKind::Show(_)) {
                continue;
            }

            let mut defines = defs_by_item.remove(&item.span).unwrap_or_default();
            for member in state.replaced_members.iter() {
                if item.span.contains(member.span) {
                    defines.push(member.family);
                }
            }
            entries.push(Entry {
                mentions: mentions_within(&mentions, item.span),
                item,
                program,
                defines,
            });
        }
    }
    entries
}

/// In the order of their places.
fn all_mentions(state: &State) -> Vec<Mention> {
    let defs = state.scope.defs();
    let declared_at: HashMap<Span, DefId> = defs.map(|(id, def)| (def.span, id)).collect();

    let mut mentions = Vec::new();
    for &(span, declaration) in state.scope.references.iter().flatten() {
        if let Some(&def) = declared_at.get(&declaration) {
            mentions.push(Mention { span, def });
        }
    }
    mentions.sort();
    mentions.dedup();
    mentions
}

fn mentions_within(sorted: &[Mention], item: Span) -> Vec<Mention> {
    let start = Span { end: 0, ..item };
    let first = sorted.partition_point(|mention| mention.span < start);
    sorted[first..]
        .iter()
        .take_while(|mention| item.contains(mention.span))
        .copied()
        .collect()
}
