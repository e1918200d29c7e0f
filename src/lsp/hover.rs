//! What a name is.

use super::analysis::Analysis;
use crate::automata::Event;
use crate::check::DefKind;
use crate::check::functions::FUNCTIONS;
use crate::diagnostics::{enumerate, tick};
use crate::eval::{Value, Words};
use crate::syntax::ast::DefId;
use crate::syntax::lexer;
use itertools::Itertools;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

/// The member that `e[1]` names, where the indices are written out; else the whole declaration.
fn value_at(analysis: &Analysis, def: DefId, end: usize) -> (String, Value) {
    let state = &analysis.session.state;
    let key = analysis.text()[end..]
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(']'))
        .map(|(key, _)| key.replace(' ', ""));
    match (state.value(def), key) {
        (Value::Family(family), Some(key)) if let Some(member) = family.members.get(&key) => {
            (family.member_name(&key), member.value.clone())
        }
        _ => (state.scope.def(def).name.clone(), state.meaning(def)),
    }
}

fn describe(analysis: &Analysis, def: DefId, end: usize) -> String {
    let (state, (name, value)) = (&analysis.session.state, value_at(analysis, def, end));
    let (words, span) = (Words(&state.events), state.scope.def(def).span);
    let mut paragraphs = vec![format!("{}: {}", tick(&name), words.kind(&value))];
    match (&value, state.scope.def(def).kind) {
        (Value::Int(_) | Value::Bool(_) | Value::Text(_), _) => {
            paragraphs[0] += &format!(" = {}", tick(&words.value(&value)))
        }
        (_, DefKind::Event) => {
            let events: foldhash::HashSet<Event> = value
                .as_events(span)
                .unwrap_or_default()
                .into_iter()
                .collect();
            let components = state
                .scope
                .defs()
                .filter(|(_, def)| def.kind == DefKind::Component)
                .flat_map(|(id, _)| state.value(id).as_machines(span).unwrap_or_default());
            let sharing = components
                .filter(|machine| {
                    machine
                        .alphabet()
                        .iter()
                        .any(|event| events.contains(event))
                })
                .map(|machine| machine.title())
                .collect_vec();
            paragraphs.push(if sharing.is_empty() {
                "No component has it.".into()
            } else {
                format!("Shared by {}.", enumerate(sharing, "and"))
            });
        }
        _ if let Some(first) = value.as_machines(span).unwrap_or_default().first() => {
            let alphabet = Some(words.events(first.alphabet()))
                .filter(|events| !events.is_empty())
                .unwrap_or_else(|| "empty".into());
            let member = matches!(value, Value::Family(_)).then(|| {
                format!(
                    "{} is a {}. ",
                    tick(&first.title()),
                    words.kind(&Value::Machine(first.clone()))
                )
            });
            paragraphs.push(format!(
                "{}Alphabet: {alphabet}.",
                member.unwrap_or_default()
            ));
        }
        _ => {}
    }
    paragraphs.extend(analysis.session.documentation(def));
    paragraphs.join("\n\n")
}

pub fn at(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let (range, value) = match analysis.name_at(offset) {
        Some((span, declared)) => (
            span.range(),
            describe(analysis, *analysis.defs.get(&declared)?, span.end as usize),
        ),
        None => {
            let text = analysis.text();
            let (start, _, end) = lexer::tokens(
                text,
                text[..offset].rfind('\n').map_or(0, |at| at + 1)
                    ..text.len().min(text.ceil_char_boundary(offset + 40)),
            )
            .into_iter()
            .find(|token| token.2 > offset)?;
            let function = FUNCTIONS
                .iter()
                .find(|function| function.name == &text[start..end] && start <= offset)?;
            (
                start..end,
                format!("`{}`: {}", function.usage(), function.summary),
            )
        }
    };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent {
            kind: MarkupKind::Markdown,
            value,
        }),
        range: Some(analysis.lines(analysis.root).range(range)),
    })
}
