//! What a name is.

use super::analysis::Analysis;
use crate::automata::Event;
use crate::check::DefKind;
use crate::check::functions::FUNCTIONS;
use crate::diagnostics::{Span, enumerate, tick};
use crate::eval::Value;
use crate::explain::Words;
use crate::extended::Extended;
use crate::extended::Slot;
use crate::syntax::ast::DefId;
use crate::syntax::lexer;
use foldhash::HashSet;
use itertools::Itertools;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use std::ops::Range;

/// No built-in function has a name of more bytes.
const LONGEST_FUNCTION_NAME: usize = 40;

pub fn at(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let Some(name) = analysis.name_at(offset) else {
        return built_in_function(analysis, offset);
    };
    let def = *analysis.defs.get(&name.declared)?;
    let description = describe(analysis, def, name.at.end as usize);
    Some(hover(analysis, name.at.range(), description))
}

fn hover(analysis: &Analysis, range: Range<usize>, markdown: String) -> Hover {
    Hover {
        contents: HoverContents::Markup(MarkupContent {
            kind: MarkupKind::Markdown,
            value: markdown,
        }),
        range: Some(analysis.lines(analysis.root).range(range)),
    }
}

fn built_in_function(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let text = analysis.text();
    let far_enough = text.ceil_char_boundary(offset + LONGEST_FUNCTION_NAME);
    let tokens = lexer::tokens(text, analysis.line_start(offset)..far_enough);
    let word = tokens
        .into_iter()
        .map(lexer::Lexeme::range)
        .find(|word| word.contains(&offset))?;

    let function = FUNCTIONS
        .iter()
        .find(|function| function.name == &text[word.clone()])?;
    let description = format!("`{}`: {}", function.usage(), function.summary);
    Some(hover(analysis, word, description))
}

/// Paragraphs on a declaration whose name is mentioned just before `name_end`.
fn describe(analysis: &Analysis, def: DefId, name_end: usize) -> String {
    let state = &analysis.session.state;
    let words = Words::new(&state.events);
    let declaration = state.scope.def(def);
    let (name, value) = named_value(analysis, def, name_end);

    let heading = format!("{}: {}", tick(&name), value.description());
    let mut paragraphs = Vec::new();
    if matches!(value, Value::Int(_) | Value::Bool(_) | Value::Text(_)) {
        paragraphs.push(format!("{heading} = {}", tick(&value.text(words))));
    } else if declaration.kind == DefKind::Event {
        paragraphs.push(heading);
        paragraphs.push(sharers(analysis, &value, declaration.span));
    } else {
        paragraphs.push(heading);
        paragraphs.extend(alphabet(&words, &value, declaration.span));
        paragraphs.extend(variables(&value, declaration.span));
    }
    paragraphs.extend(analysis.session.documentation(def));
    paragraphs.join("\n\n")
}

/// The member that `e[1]` names, where the indices are written out; else the whole declaration.
fn named_value(analysis: &Analysis, def: DefId, name_end: usize) -> (String, Value) {
    let state = &analysis.session.state;
    if let Value::Family(family) = state.value(def)
        && let Some(key) = leading_indices(&analysis.text()[name_end..])
        && let Some(member) = family.members.get(&key)
    {
        return (family.member_name(&key), member.value.clone());
    }
    (state.scope.def(def).name.clone(), state.meaning(def))
}

/// `1,2` for a text that begins with `[1, 2]`.
fn leading_indices(text: &str) -> Option<String> {
    let (indices, _) = text.strip_prefix('[')?.split_once(']')?;
    Some(indices.replace(' ', ""))
}

/// Says which components have one of these events.
fn sharers(analysis: &Analysis, events: &Value, span: Span) -> String {
    let state = &analysis.session.state;
    let events = events.as_events(span).unwrap_or_default();
    let events: HashSet<Event> = events.into_iter().collect();

    let mut titles = Vec::new();
    for (id, def) in state.scope.defs() {
        if def.kind != DefKind::Component {
            continue;
        }
        for component in state.value(id).as_automata(span).unwrap_or_default() {
            if component
                .alphabet()
                .iter()
                .any(|event| events.contains(event))
            {
                titles.push(component.title());
            }
        }
    }

    if titles.is_empty() {
        "No component has it.".into()
    } else {
        format!("Shared by {}.", enumerate(titles, "and"))
    }
}

/// Gives the events of an automaton, or of the first in a family.
fn alphabet(words: &Words, value: &Value, span: Span) -> Option<String> {
    let automata = value.as_automata(span).unwrap_or_default();
    let first = automata.first()?;

    let mut events = words.events(first.alphabet());
    if events.is_empty() {
        events = "empty".into();
    }
    if matches!(value, Value::Family(_)) {
        let member = tick(&first.title());
        let kind = Value::Automaton(first.clone()).description();
        Some(format!("{member} is a {kind}. Alphabet: {events}."))
    } else {
        Some(format!("Alphabet: {events}."))
    }
}

/// Gives the variables of an automaton, or of the first in a family, if it has any.
fn variables(value: &Value, span: Span) -> Option<String> {
    let automata = value.as_automata(span).unwrap_or_default();
    let components = automata.first()?.components().iter();
    let described = |slot: &Slot| {
        Some(tick(&format!(
            "{} in {}",
            slot.variable_name()?,
            slot.described_values()
        )))
    };
    let slots = components
        .filter_map(|one| one.member.as_extended())
        .flat_map(Extended::slots);
    let text = slots.filter_map(described).join(", ");
    (!text.is_empty()).then(|| format!("Variables: {text}."))
}
