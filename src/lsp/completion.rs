//! The names that may be meant where one is being typed.

use super::analysis::Analysis;
use crate::check::DefKind;
use crate::eval::{Offer, completions};
use itertools::Itertools;
use lsp_types::{CompletionItem, CompletionItemKind};

pub fn at(analysis: &Analysis, offset: usize) -> Vec<CompletionItem> {
    let line = &analysis.text()[analysis.line_start(offset)..offset];
    let (word_start, mut offers) = completions(&analysis.session.state, line);

    let (before, typed) = line.split_at(word_start);
    if !before.ends_with('.') {
        for name in local_names(analysis, offset) {
            if name.starts_with(typed) {
                offers.push((name.to_owned(), Offer::Member));
            }
        }
    }

    offers
        .into_iter()
        .unique_by(|(name, _)| name.clone())
        .map(|(label, offer)| CompletionItem {
            label,
            kind: Some(kind_of(offer)),
            ..Default::default()
        })
        .collect()
}

/// The states, parameters and binders of the item that is being written.
fn local_names(analysis: &Analysis, offset: usize) -> Vec<&str> {
    let mut items = analysis.session.state.scope.defs().map(|(_, def)| def.item);
    let Some(item) =
        items.find(|item| item.file == analysis.root && item.range().contains(&offset))
    else {
        return Vec::new();
    };

    let mut names = Vec::new();
    for name in &analysis.references {
        let is_being_typed = name.at.end as usize == offset;
        if name.is_declaration() && item.contains(name.at) && !is_being_typed {
            names.push(&analysis.text()[name.at.range()]);
        }
    }
    names
}

fn kind_of(offer: Offer) -> CompletionItemKind {
    match offer {
        Offer::Keyword => CompletionItemKind::KEYWORD,
        Offer::Function => CompletionItemKind::FUNCTION,
        Offer::Member => CompletionItemKind::ENUM_MEMBER,
        Offer::Declared(kind) => match kind {
            DefKind::Const => CompletionItemKind::CONSTANT,
            DefKind::Let | DefKind::Broken => CompletionItemKind::VARIABLE,
            DefKind::Event => CompletionItemKind::EVENT,
            DefKind::Template => CompletionItemKind::FUNCTION,
            DefKind::Module => CompletionItemKind::MODULE,
            DefKind::Component | DefKind::Supervisor | DefKind::Localization => {
                CompletionItemKind::CLASS
            }
        },
    }
}
