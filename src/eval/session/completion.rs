//! What could be typed next, for the REPL and for editors.

use super::{State, Supervisor, Value};
use crate::check::functions::{FUNCTIONS, Type};
use crate::localization::Stage;
use crate::syntax::lexer::{KEYWORDS, SOFT_KEYWORDS};
use crate::syntax::{quote, quote_state};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offer {
    Keyword,
    Function,
    Declared(crate::check::DefKind),
    Member,
}

/// Where the name that ends `text` starts.
fn word_start(text: &str) -> usize {
    text.trim_end_matches(unicode_ident::is_xid_continue).len()
}

/// The value of a chain such as `M[i]` or `Cell.Robot` that ends `text`. One member of a family stands for all.
fn owner(state: &State, text: &str, depth: usize) -> Option<Value> {
    let text = if text.ends_with(']') {
        &text[..text.rfind('[')?]
    } else {
        text
    };
    let (start, name) = match text.strip_suffix('`') {
        Some(inner) => inner.rfind('`').map(|start| (start, &inner[start + 1..]))?,
        None => (word_start(text), &text[word_start(text)..]),
    };
    let value = match text[..start]
        .strip_suffix('.')
        .filter(|_| depth < 4)
        .and_then(|outer| owner(state, outer, depth + 1))
    {
        Some(Value::Module(module)) => module.members.get(name)?.clone(),
        Some(_) => return None,
        None => state.find(name)?,
    };
    Some(if let Value::Family(family) = &value {
        family.members.first()?.1.value.clone()
    } else {
        value
    })
}

fn members(value: &Value) -> Vec<String> {
    const STATES: usize = 500;
    match value {
        Value::Supervisor(_) | Value::Later(Type::Supervisor) => {
            Supervisor::MEMBERS.map(String::from).into()
        }
        Value::Localization(_) | Value::Later(Type::Localization) => {
            Stage::ALL.map(|stage| stage.name().into()).into()
        }
        Value::Module(module) => module
            .members
            .keys()
            .map(|name| quote(name))
            .chain(["plants".into(), "specs".into()])
            .collect(),
        Value::Machine(machine) => machine
            .at_hand()
            .iter()
            .flat_map(|part| {
                part.graph
                    .states()
                    .take(STATES)
                    .map(|state| quote_state(&part.state_name(state)))
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// Where the word at the end of `before` starts, and what it could become.
pub fn completions(state: &State, before: &str) -> (usize, Vec<(String, Offer)>) {
    let start = word_start(before);
    let offers: Vec<(String, Offer)> = match before[..start]
        .strip_suffix('.')
        .filter(|rest| !rest.ends_with('.'))
    {
        Some(rest) if rest.trim_start().ends_with("import std") => crate::stdlib::MODULES
            .iter()
            .map(|(name, _)| (name.to_string(), Offer::Member))
            .collect(),
        Some(rest) => owner(state, rest, 0)
            .iter()
            .flat_map(members)
            .map(|name| (name, Offer::Member))
            .collect(),
        None => {
            let declared = state
                .scope
                .visible()
                .map(|(_, def)| (quote(&def.name), Offer::Declared(def.kind)));
            let functions = FUNCTIONS
                .iter()
                .map(|function| (function.name.into(), Offer::Function));
            declared
                .chain(functions)
                .chain(
                    KEYWORDS
                        .iter()
                        .chain(&SOFT_KEYWORDS)
                        .map(|word| (word.to_string(), Offer::Keyword)),
                )
                .collect()
        }
    };
    let fitting = offers
        .into_iter()
        .filter(|(name, _)| name.trim_start_matches('`').starts_with(&before[start..]));
    (start, fitting.unique_by(|(name, _)| name.clone()).collect())
}
