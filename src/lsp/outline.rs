//! Answers about a whole document: symbols, semantic tokens, completion and formatting.

use super::analysis::{Analysis, Documents};
use crate::check::DefKind;
use crate::diagnostics::Span;
use crate::eval::{Offer, Words, completions};
use crate::syntax::highlight::{Class, classes};
use crate::syntax::quote;
use crate::{files, literate};
use lsp_types::{CompletionItem, CompletionItemKind, SymbolKind, TextEdit};
use serde_json::{Value, json};

pub const TOKEN_TYPES: [&str; 10] = [
    "keyword",
    "comment",
    "string",
    "number",
    "operator",
    "variable",
    "event",
    "class",
    "function",
    "enumMember",
];

/// How a declaration shows as a symbol, a completion and a token.
fn looks(kind: DefKind) -> (SymbolKind, CompletionItemKind, &'static str) {
    match kind {
        DefKind::Const => (
            SymbolKind::CONSTANT,
            CompletionItemKind::CONSTANT,
            "variable",
        ),
        DefKind::Let | DefKind::Broken => (
            SymbolKind::VARIABLE,
            CompletionItemKind::VARIABLE,
            "variable",
        ),
        DefKind::Event => (SymbolKind::EVENT, CompletionItemKind::EVENT, "event"),
        DefKind::Template => (
            SymbolKind::FUNCTION,
            CompletionItemKind::FUNCTION,
            "function",
        ),
        DefKind::Module => (SymbolKind::MODULE, CompletionItemKind::MODULE, "class"),
        DefKind::Component | DefKind::Supervisor | DefKind::Localization => {
            (SymbolKind::CLASS, CompletionItemKind::CLASS, "class")
        }
    }
}

fn is_markdown(analysis: &Analysis) -> bool {
    analysis
        .session
        .sources
        .get(analysis.root)
        .path
        .as_deref()
        .is_some_and(files::is_markdown)
}

pub fn symbols(analysis: &Analysis) -> Vec<Value> {
    let state = &analysis.session.state;
    let own = state.scope.defs().filter(|(_, def)| {
        def.span.file == analysis.root && def.item.contains(def.span) && def.kind != DefKind::Broken
    });
    let symbol = |(id, def): (_, &crate::check::Def)| {
        let mut states: Vec<(&String, &Span)> = def
            .states
            .iter()
            .filter(|(_, span)| def.item.contains(**span))
            .collect();
        states.sort_by_key(|(_, span)| **span);
        let child = |(name, span): (&String, &Span)| json!({"name": quote(name), "kind": SymbolKind::ENUM_MEMBER, "range": analysis.range(*span), "selectionRange": analysis.range(*span)});
        json!({
            "name": quote(&def.name), "detail": Words(&state.events).kind(&state.meaning(id)), "kind": looks(def.kind).0,
            "range": analysis.range(def.item), "selectionRange": analysis.range(def.span), "children": states.into_iter().map(child).collect::<Vec<_>>(),
        })
    };
    own.map(symbol).collect()
}

/// Five numbers for each token, as the protocol packs them.
pub fn tokens(analysis: &Analysis) -> Vec<u32> {
    let (scope, text) = (
        &analysis.session.state.scope,
        if is_markdown(analysis) {
            &crate::syntax::markdown::program(analysis.text())
        } else {
            analysis.text()
        },
    );
    let states: foldhash::HashSet<Span> = scope
        .defs()
        .flat_map(|(_, def)| def.states.values().copied())
        .collect();
    let (mut data, mut last) = (Vec::new(), lsp_types::Position::default());
    for (range, class) in classes(text) {
        let declared = analysis
            .name_at(range.start)
            .filter(|(at, _)| at.range() == range)
            .map(|(_, declared)| declared);
        let kind = match (class, declared) {
            (_, Some(declared)) if let Some(&def) = analysis.defs.get(&declared) => {
                looks(scope.def(def).kind).2
            }
            (_, Some(declared)) if states.contains(&declared) => "enumMember",
            (Class::Name, None) if text[range.end..].starts_with('(') => "function",
            (_, Some(_)) | (Class::Name, _) => "variable",
            (Class::Keyword, _) => "keyword",
            (Class::Comment, _) => "comment",
            (Class::String, _) => "string",
            (Class::Number, _) => "number",
            (Class::Operator, _) => "operator",
        };
        let (start, length) = (
            analysis.lines(analysis.root).position(range.start),
            text[range].encode_utf16().count(),
        );
        let column = start.character
            - if start.line == last.line {
                last.character
            } else {
                0
            };
        data.extend([
            start.line - last.line,
            column,
            length as u32,
            TOKEN_TYPES
                .iter()
                .position(|&name| name == kind)
                .unwrap_or(0) as u32,
            0,
        ]);
        last = start;
    }
    data
}

pub fn completion(analysis: &Analysis, offset: usize) -> Vec<CompletionItem> {
    let (text, scope) = (analysis.text(), &analysis.session.state.scope);
    let before = &text[text[..offset].rfind('\n').map_or(0, |at| at + 1)..offset];
    let (start, mut offers) = completions(&analysis.session.state, before);
    // The states, parameters and binders of the item that is being written.
    let item = scope
        .defs()
        .map(|(_, def)| def.item)
        .find(|item| item.file == analysis.root && item.range().contains(&offset))
        .filter(|_| !before[..start].ends_with('.'));
    let local = analysis.references.iter().filter(|(at, declared)| {
        at == declared && item.is_some_and(|item| item.contains(*at)) && at.end as usize != offset
    });
    offers.extend(
        local
            .map(|(at, _)| (text[at.range()].to_owned(), Offer::Member))
            .filter(|(name, _)| name.starts_with(&before[start..])),
    );
    let item = |(label, offer): (String, Offer)| {
        let kind = match offer {
            Offer::Keyword => CompletionItemKind::KEYWORD,
            Offer::Function => CompletionItemKind::FUNCTION,
            Offer::Declared(kind) => looks(kind).1,
            Offer::Member => CompletionItemKind::ENUM_MEMBER,
        };
        CompletionItem {
            label,
            kind: Some(kind),
            ..Default::default()
        }
    };
    itertools::Itertools::unique_by(offers.into_iter(), |(name, _)| name.clone())
        .map(item)
        .collect()
}

/// `None` where the document has a syntax error.
pub fn formatting(analysis: &Analysis, documents: &Documents) -> Option<Vec<TextEdit>> {
    let (original, _) = documents.get(analysis.uri(analysis.root)?)?;
    let formatted = literate::format_file(
        original,
        &analysis.session.sources,
        analysis.root,
        is_markdown(analysis),
    )
    .ok()?;
    Some(
        (formatted != *original)
            .then(|| {
                TextEdit::new(
                    analysis.lines(analysis.root).range(0..original.len()),
                    formatted,
                )
            })
            .into_iter()
            .collect(),
    )
}
