//! Writes accepted items as one program, with the changes that they need to stand in one file.

use super::entries::Mention;
use super::entries::{Entry, is_replaced};
use crate::automata::Event;
use crate::check::DefKind;
use crate::diagnostics::{FileId, Span};
use crate::eval::ReplacedMember;
use crate::eval::{Session, State, Value, string_literal};
use crate::explain::Words;
use crate::files;
use crate::formats::UniqueNames;
use crate::syntax::ast::Role;
use crate::syntax::ast::{DefId, ItemKind};
use crate::syntax::{self, quote};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use std::path::Path;

/// New text for a part of an item.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Edit {
    span: Span,
    text: String,
}

struct Writer<'a> {
    session: &'a Session,
    /// Where the file will be.
    folder: &'a Path,
    /// The new names of the definitions that have been replaced.
    renamed: HashMap<DefId, String>,
    /// The events that the file has declared so far.
    declared: HashSet<Event>,
    /// Each replaced member, with the name that its family has in the file until then.
    replacements: Vec<(&'a ReplacedMember, String)>,
}

/// The text of a file in `folder` that has these entries.
pub fn source(session: &Session, entries: &[Entry], folder: &Path) -> String {
    let state = &session.state;
    let mut unique = UniqueNames::default();
    for name in state.scope.defs().map(|(_, def)| &def.name).unique() {
        unique.claim(name);
    }
    let is_kept = |member: &&ReplacedMember| {
        entries
            .iter()
            .any(|entry| entry.item.span.contains(member.span))
    };
    let until = |member: &ReplacedMember| {
        unique.claim(&format!("{}_old", state.scope.def(member.family).name))
    };
    let replacements = state.replaced_members.iter().filter(is_kept).collect_vec();
    let replacements = replacements
        .iter()
        .copied()
        .zip(replacements.iter().copied().map(until))
        .collect();
    let mut writer = Writer {
        session,
        folder,
        replacements,
        renamed: new_names(state, unique),
        declared: HashSet::default(),
    };

    let mut text = String::new();
    for entry in entries {
        let source = edited(entry, writer.edits(entry));
        let source = writer.with_whole_family(entry, source);
        let above = syntax::comments_above(entry.program, entry.item.span.start as usize);
        let comments = above.iter().map(|line| format!("{line}\n")).join("");
        match source.lines().count() {
            0 => {}
            1 => text += &format!("{comments}{source}\n"),
            _ => text += &format!("\n{comments}{source}\n\n"),
        }
    }
    syntax::format(&text, 0..text.len(), FileId::default()).unwrap_or(text)
}

fn new_names(state: &State, mut unique: UniqueNames) -> HashMap<DefId, String> {
    let mut renamed = HashMap::default();
    for (id, def) in state.scope.defs() {
        // An event that is declared again is still the same event, and keeps its name.
        if is_replaced(state, id) && def.kind != DefKind::Event {
            renamed.insert(id, unique.claim(&format!("{}_old", def.name)));
        }
    }
    renamed
}

fn edited(entry: &Entry, mut edits: Vec<Edit>) -> String {
    let item = entry.item.span;
    let mut source = entry.program[item.range()].to_owned();

    // From the end, so that no edit moves the place of another.
    edits.sort();
    for edit in edits.iter().rev() {
        let start = (edit.span.start - item.start) as usize;
        let end = (edit.span.end - item.start) as usize;
        source.replace_range(start..end, &edit.text);
    }
    source
}

impl Writer<'_> {
    fn edits(&mut self, entry: &Entry) -> Vec<Edit> {
        let state = &self.session.state;
        let mut edits = self.renamings(entry);
        match &entry.item.kind {
            ItemKind::Import { path, .. } => edits.push(Edit {
                span: path.span,
                text: self.import_path(entry.item.span.file, &path.text),
            }),
            ItemKind::Const { name, value } if self.is_overridden(&name.text) => {
                edits.retain(|edit| !value.span.contains(edit.span));
                if let Some(&def) = entry.defines.first() {
                    edits.push(Edit {
                        span: value.span,
                        text: literal(state.value(def), state),
                    });
                }
            }
            ItemKind::Events {
                controllable,
                events,
            } => {
                let names: Vec<_> = events.iter().map(|event| &event.name).collect();
                if let Some(text) = self.redeclaration(entry, &names, *controllable) {
                    let span = entry.item.span;
                    edits = vec![Edit { span, text }];
                }
            }
            _ => {}
        }
        edits
    }

    fn renamings(&self, entry: &Entry) -> Vec<Edit> {
        let mut edits = Vec::new();
        for mention in &entry.mentions {
            if let Some(name) = self.new_name(mention, entry) {
                edits.push(Edit {
                    span: mention.span,
                    text: syntax::respell(&entry.program[mention.span.range()], name),
                });
            }
        }
        edits
    }

    /// A file cannot replace one member. So each replacement declares a new family, and the name means the one that is current.
    fn new_name(&self, mention: &Mention, entry: &Entry) -> Option<&String> {
        let is_declared = |member: &ReplacedMember| {
            entry.item.span.contains(member.span) && mention.span.contains(member.span)
        };
        let is_ahead =
            |member: &ReplacedMember| member.family == mention.def && !is_declared(member);
        let is_later = |member: &ReplacedMember| {
            member.span > entry.item.span || entry.item.span.contains(member.span)
        };
        let next = self
            .replacements
            .iter()
            .find(|(member, _)| is_ahead(member) && is_later(member));
        next.map(|(_, name)| name)
            .or(self.renamed.get(&mention.def))
    }

    /// If the entry replaces a member: its source among the other members, which keep their order.
    fn with_whole_family(&self, entry: &Entry, source: String) -> String {
        let Some((member, old)) = self
            .replacements
            .iter()
            .find(|(member, _)| entry.item.span.contains(member.span))
        else {
            return source;
        };
        let declared = Mention {
            span: member.span,
            def: member.family,
        };
        let new = self
            .new_name(&declared, entry)
            .unwrap_or(&self.session.state.scope.def(member.family).name);
        let line = |(key, role): &(String, Option<Role>)| {
            let word = if *role == Some(Role::Plant) {
                "plant"
            } else {
                "spec"
            };
            let name = |family: &str| format!("`{}[{key}]`", family.replace('`', "``"));
            if *key == member.key {
                source.clone()
            } else {
                format!("{word} {} = {}", name(new), name(old))
            }
        };
        member.members.iter().map(line).join("\n")
    }

    /// Whether `-D` gives the constant its value.
    fn is_overridden(&self, constant: &str) -> bool {
        let mut given = self.session.settings.constants.iter();
        given.any(|(name, _)| name == constant)
    }

    /// The literal that leads from the saved file to what `importer` calls `written`.
    fn import_path(&self, importer: FileId, written: &str) -> String {
        let importer = self.session.sources.get(importer).path.as_deref();
        let base = importer.and_then(Path::parent).unwrap_or(Path::new(""));
        let target = files::identity(&base.join(written));
        let path = target.strip_prefix(self.folder).unwrap_or(&target);
        string_literal(&path.to_string_lossy())
    }

    /// What has to stand in place of a declaration of events that is not the first of them all:
    /// a list of the new ones, or nothing. `None` if it can stay as it is.
    fn redeclaration(
        &mut self,
        entry: &Entry,
        names: &[&syntax::ast::Name],
        controllable: bool,
    ) -> Option<String> {
        let state = &self.session.state;
        let events: Vec<Event> = entry
            .mentions
            .iter()
            .filter(|mention| names.iter().any(|name| name.span == mention.span))
            .map(|mention| mention.def)
            .unique()
            .flat_map(|family| events_declared_in(state, family, entry.item.span))
            .collect();

        let defines = |name: &str| {
            let mut defs = entry.defines.iter();
            defs.any(|&def| state.scope.def(def).name == name)
        };
        let can_stay = names.iter().all(|name| defines(&name.text))
            && !state.events.has_replaced()
            && events.iter().all(|event| !self.declared.contains(event));

        let mut new = Vec::new();
        for event in events {
            if self.declared.insert(event) {
                new.push(quote(state.events.name(event)));
            }
        }

        if can_stay {
            None
        } else if new.is_empty() {
            Some(String::new())
        } else {
            let keyword = Event::new(0, controllable).kind();
            Some(format!("{keyword} {}", new.join(", ")))
        }
    }
}

fn events_declared_in(state: &State, family: DefId, item: Span) -> Vec<Event> {
    let Value::Family(family) = state.value(family) else {
        return Vec::new();
    };
    let mut events = Vec::new();
    for member in family.members.values() {
        if let Value::Event(event) = member.value
            && item.contains(member.span)
        {
            events.push(event);
        }
    }
    events
}

fn literal(value: &Value, state: &State) -> String {
    match value {
        Value::Text(text) => string_literal(text),
        Value::List(list) => {
            let mut items = list.items.iter().map(|item| literal(item, state));
            format!("[{}]", items.join(", "))
        }
        _ => value.text(Words::new(&state.events)),
    }
}
