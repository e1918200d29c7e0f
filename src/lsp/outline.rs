//! Answers about a whole document: symbols, semantic tokens and formatting.

use super::analysis::Analysis;
use super::documents::Documents;
use crate::check::{Def, DefKind};
use crate::diagnostics::Span;
use crate::literate;
use crate::syntax::highlight::{Class, classes};
use crate::syntax::{markdown, quote};
use foldhash::HashSet;
use itertools::Itertools;
use lsp_types::{Position, SemanticToken, SemanticTokens, SymbolKind, TextEdit};
use serde_json::{Value, json};
use std::ops::Range;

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

pub fn symbols(analysis: &Analysis) -> Vec<Value> {
    let state = &analysis.session.state;

    let mut symbols = Vec::new();
    for (id, def) in state.scope.defs() {
        let is_written_here = def.span.file == analysis.root && def.item.contains(def.span);
        if is_written_here && def.kind != DefKind::Broken {
            symbols.push(json!({
                "name": quote(&def.name),
                "detail": state.meaning(id).description(),
                "kind": symbol_kind(def.kind),
                "range": analysis.range(def.item),
                "selectionRange": analysis.range(def.span),
                "children": state_symbols(analysis, def),
            }));
        }
    }
    symbols
}

fn state_symbols(analysis: &Analysis, def: &Def) -> Vec<Value> {
    let mut symbols = Vec::new();
    for (name, &span) in def.states.iter().sorted_by_key(|(_, span)| **span) {
        if def.item.contains(span) {
            symbols.push(json!({
                "name": quote(name),
                "kind": SymbolKind::ENUM_MEMBER,
                "range": analysis.range(span),
                "selectionRange": analysis.range(span),
            }));
        }
    }
    symbols
}

fn symbol_kind(kind: DefKind) -> SymbolKind {
    match kind {
        DefKind::Const => SymbolKind::CONSTANT,
        DefKind::Let | DefKind::Broken => SymbolKind::VARIABLE,
        DefKind::Event => SymbolKind::EVENT,
        DefKind::Template => SymbolKind::FUNCTION,
        DefKind::Module => SymbolKind::MODULE,
        DefKind::Component | DefKind::Supervisor | DefKind::Localization => SymbolKind::CLASS,
    }
}

pub fn tokens(analysis: &Analysis) -> SemanticTokens {
    let text = if analysis.is_markdown() {
        &markdown::program(analysis.text())
    } else {
        analysis.text()
    };
    let defs = analysis.session.state.scope.defs();
    let states: HashSet<Span> = defs
        .flat_map(|(_, def)| def.states.values().copied())
        .collect();

    let mut data = Vec::new();
    let mut previous = Position::default();
    for (range, class) in classes(text) {
        let is_called = text[range.end..].starts_with('(');
        let name =
            declared_type(analysis, &states, &range).unwrap_or(lexical_type(class, is_called));
        let token_type = TOKEN_TYPES.iter().position(|&known| known == name);

        // The protocol gives each place from the one before.
        let start = analysis.lines(analysis.root).position(range.start);
        if start.line != previous.line {
            previous.character = 0;
        }
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - previous.character,
            length: text[range].encode_utf16().count() as u32,
            token_type: token_type.unwrap_or(0) as u32,
            token_modifiers_bitset: 0,
        });
        previous = start;
    }
    SemanticTokens {
        result_id: None,
        data,
    }
}

/// The type of a token that is a name whose declaration is known.
fn declared_type(
    analysis: &Analysis,
    states: &HashSet<Span>,
    token: &Range<usize>,
) -> Option<&'static str> {
    let name = analysis.name_at(token.start)?;
    if name.at.range() != *token {
        return None;
    }

    let Some(&def) = analysis.defs.get(&name.declared) else {
        let is_state = states.contains(&name.declared);
        return Some(if is_state { "enumMember" } else { "variable" });
    };
    Some(match analysis.session.state.scope.def(def).kind {
        DefKind::Const | DefKind::Let | DefKind::Broken => "variable",
        DefKind::Event => "event",
        DefKind::Template => "function",
        DefKind::Module | DefKind::Component | DefKind::Supervisor | DefKind::Localization => {
            "class"
        }
    })
}

fn lexical_type(class: Class, is_called: bool) -> &'static str {
    match class {
        Class::Name if is_called => "function",
        Class::Name => "variable",
        Class::Keyword => "keyword",
        Class::Comment => "comment",
        Class::String => "string",
        Class::Number => "number",
        Class::Operator => "operator",
    }
}

/// `None` where the document has a syntax error.
pub fn formatting(analysis: &Analysis, documents: &Documents) -> Option<Vec<TextEdit>> {
    let uri = analysis.uri(analysis.root)?;
    let original = &documents.get(uri)?.text;
    let sources = &analysis.session.sources;
    let formatted =
        literate::format_file(original, sources, analysis.root, analysis.is_markdown()).ok()?;
    if formatted == *original {
        return Some(Vec::new());
    }

    let everything = analysis.lines(analysis.root).range(0..original.len());
    Some(vec![TextEdit::new(everything, formatted)])
}
