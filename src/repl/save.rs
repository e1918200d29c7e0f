//! `:save`: the accepted inputs as one file. A file cannot define a name twice, so a definition that has been
//! replaced is left out, or, where something still builds on it, gets another name.

use super::{Console, Done, Repl};
use crate::automata::Event;
use crate::check::DefKind;
use crate::diagnostics::{FileId, Span};
use crate::eval::{State, Value, string_literal};
use crate::files;
use crate::formats::UniqueNames;
use crate::syntax::ast::{DefId, Item, ItemKind};
use crate::syntax::{self, quote};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use std::path::Path;

struct Entry<'a> {
    item: Item,
    program: &'a str,
    defines: Vec<DefId>,
    /// Where it names a declaration.
    mentions: Vec<(Span, DefId)>,
}

fn events_of(state: &State, def: DefId) -> Vec<(Event, Span)> {
    let Value::Family(family) = state.value(def) else {
        return Vec::new();
    };
    family
        .members
        .values()
        .filter_map(|member| {
            if let Value::Event(event) = member.value {
                Some((event, member.span))
            } else {
                None
            }
        })
        .collect()
}

impl Repl {
    fn entries(&self) -> Vec<Entry<'_>> {
        let scope = &self.session.state.scope;
        let by_span: HashMap<Span, DefId> = scope.defs().map(|(id, def)| (def.span, id)).collect();
        let mentions = scope
            .references
            .iter()
            .flatten()
            .filter_map(|(at, declared)| Some((*at, *by_span.get(declared)?)))
            .sorted()
            .dedup()
            .collect_vec();
        let mut defined = scope
            .defs()
            .map(|(id, def)| (def.item, id))
            .into_group_map();
        let items = self.accepted.iter().flat_map(|(file, program)| {
            syntax::parse(program, 0..program.len(), *file)
                .items
                .into_iter()
                .map(move |item| (item, program))
        });
        let mut entries = Vec::new();
        for (item, program) in items.filter(|(item, _)| !matches!(item.kind, ItemKind::Show(_))) {
            let own = mentions[mentions.partition_point(|mention| {
                mention.0
                    < Span {
                        end: 0,
                        ..item.span
                    }
            })..]
                .iter()
                .take_while(|mention| item.span.contains(mention.0));
            let replaced = self
                .session
                .state
                .replaced_members
                .iter()
                .filter(|member| item.span.contains(member.span));
            entries.push(Entry {
                defines: defined
                    .remove(&item.span)
                    .into_iter()
                    .flatten()
                    .chain(replaced.map(|member| member.family))
                    .collect(),
                mentions: own.copied().collect(),
                item,
                program,
            });
        }
        entries
    }

    fn is_replaced(&self, def: DefId) -> bool {
        let scope = &self.session.state.scope;
        !scope.def(def).is_library && scope.find(&scope.def(def).name) != Some(def)
    }

    /// The entries without those whose work has been undone, and is needed by nothing after them.
    fn needed<'a>(&self, entries: Vec<Entry<'a>>) -> Vec<Entry<'a>> {
        let (sources, mut used, mut kept) = (&self.session.sources, HashSet::default(), Vec::new());
        let latest: HashMap<&Path, FileId> = self
            .accepted
            .iter()
            .filter_map(|(file, _)| Some((sources.get(*file).path.as_deref()?, *file)))
            .collect();
        for entry in entries.into_iter().rev() {
            let is_reloaded = sources
                .get(entry.item.span.file)
                .path
                .as_deref()
                .is_some_and(|path| latest[path] != entry.item.span.file);
            let is_undone = entry
                .defines
                .iter()
                .all(|&def| self.is_replaced(def) && !used.contains(&def));
            let is_import = matches!(
                entry.item.kind,
                ItemKind::Import { alias: None, .. } | ItemKind::ImportStd(_)
            );
            if is_import || !is_undone || (entry.defines.is_empty() && !is_reloaded) {
                used.extend(entry.mentions.iter().map(|mention| mention.1));
                kept.push(entry);
            }
        }
        kept.reverse();
        kept
    }

    fn replay(&self, entries: Vec<Entry>, folder: &Path) -> String {
        let (state, mut unique) = (&self.session.state, UniqueNames::default());
        state
            .scope
            .defs()
            .map(|(_, def)| &def.name)
            .unique()
            .for_each(|name| _ = unique.claim(name));
        // An event that is declared again is still the same event, and keeps its name.
        let renamed = state
            .scope
            .defs()
            .filter(|(id, def)| self.is_replaced(*id) && def.kind != DefKind::Event);
        let renamed: HashMap<DefId, String> = renamed
            .map(|(id, def)| (id, unique.claim(&format!("{}_old", def.name))))
            .collect();
        let (mut text, mut declared) = (String::new(), HashSet::<Event>::default());
        for Entry {
            item,
            program,
            defines,
            mentions,
        } in entries
        {
            let mut edits: Vec<(Span, String)> = mentions
                .iter()
                .filter_map(|(at, def)| {
                    Some((
                        *at,
                        syntax::respell(&program[at.range()], renamed.get(def)?),
                    ))
                })
                .collect();
            match &item.kind {
                ItemKind::Import { path, .. } => {
                    let importer = self
                        .session
                        .sources
                        .get(item.span.file)
                        .path
                        .as_deref()
                        .and_then(Path::parent);
                    let target =
                        files::identity(&importer.unwrap_or(Path::new("")).join(&path.text));
                    edits.push((
                        path.span,
                        string_literal(
                            &target
                                .strip_prefix(folder)
                                .unwrap_or(&target)
                                .to_string_lossy(),
                        ),
                    ));
                }
                ItemKind::Const { name, value }
                    if self
                        .session
                        .settings
                        .constants
                        .iter()
                        .any(|given| given.0 == name.text) =>
                {
                    edits.retain(|edit| !value.span.contains(edit.0));
                    edits.extend(
                        defines
                            .first()
                            .map(|&def| (value.span, literal(state.value(def), state))),
                    );
                }
                ItemKind::Events {
                    controllable,
                    events,
                } => {
                    let named = mentions
                        .iter()
                        .filter(|mention| events.iter().any(|event| event.name.span == mention.0));
                    let own = named
                        .map(|mention| mention.1)
                        .unique()
                        .flat_map(|def| events_of(state, def))
                        .filter(|(_, span)| item.span.contains(*span))
                        .collect_vec();
                    let is_fresh = events.iter().all(|event| {
                        defines
                            .iter()
                            .any(|&def| state.scope.def(def).name == event.name.text)
                    }) && !state.events.has_replaced()
                        && own.iter().all(|(event, _)| !declared.contains(event));
                    let new = own
                        .into_iter()
                        .filter(|(event, _)| declared.insert(*event))
                        .map(|(event, _)| quote(state.events.name(event)))
                        .join(", ");
                    if !is_fresh {
                        edits = vec![(
                            item.span,
                            if new.is_empty() {
                                new
                            } else {
                                format!("{} {new}", Event::new(0, *controllable).kind())
                            },
                        )];
                    }
                }
                _ => {}
            }
            let mut source = program[item.span.range()].to_owned();
            edits.iter().sorted().rev().for_each(|(at, new)| {
                source.replace_range(
                    (at.start - item.span.start) as usize..(at.end - item.span.start) as usize,
                    new,
                )
            });
            let comments = syntax::comments_above(program, item.span.start as usize)
                .iter()
                .map(|line| format!("{line}\n"))
                .join("");
            text += &match source.lines().count() {
                0 => String::new(),
                1 => format!("{comments}{source}\n"),
                _ => format!("\n{comments}{source}\n\n"),
            };
        }
        syntax::format(&text, 0..text.len(), FileId::default()).unwrap_or(text)
    }

    pub(super) fn save(&mut self, path: &Path, console: &mut dyn Console) -> Done {
        let state = &self.session.state;
        if let Some((_, def)) = state
            .scope
            .visible()
            .find(|(id, _)| state.has_replaced_events(*id))
        {
            return Err(format!("`{}` has an event whose kind has changed since, and a file can hold only one of the two; enter it again first", def.name).into());
        }
        let entries = self.needed(self.entries());
        let is_needed = |span| entries.iter().any(|entry| entry.item.span.contains(span));
        if let Some(member) = state
            .replaced_members
            .iter()
            .find(|one| !self.is_replaced(one.family) || is_needed(one.span))
        {
            let name = &state.scope.def(member.family).name;
            return Err(format!("a member of `{name}` was replaced on its own, which a file cannot do; enter the whole family again first, and what is built from it").into());
        }
        let mut text = self.replay(entries, &files::identity(files::folder(path)));
        if files::is_markdown(path) {
            // No line of source starts with a tilde.
            text = format!("~~~des\n{text}~~~\n");
        }
        self.store(path, &text, console)?;
        console.print(&format!("saved to {}\n", path.display()));
        Ok(())
    }
}

fn literal(value: &Value, state: &State) -> String {
    match value {
        Value::Text(text) => string_literal(text),
        Value::List(list) => format!(
            "[{}]",
            list.items
                .iter()
                .map(|item| literal(item, state))
                .join(", ")
        ),
        _ => crate::eval::Words(&state.events).value(value),
    }
}
