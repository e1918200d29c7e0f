//! What could be typed next, for the REPL and for editors.

use super::state::State;
use crate::check::DefKind;
use crate::check::functions::{FUNCTIONS, Type};
use crate::eval::Value;
use crate::extended::Slot;
use crate::localization::Stage;
use crate::model::Supervisor;
use crate::stdlib;
use crate::syntax::lexer::{KEYWORDS, SOFT_KEYWORDS};
use crate::syntax::{quote, quote_state};
use itertools::Itertools;

/// The dots of a chain such as `Cell.Robot` that are followed.
const CHAIN_DEPTH: usize = 4;
const STATES_OFFERED: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offer {
    Keyword,
    Function,
    Declared(DefKind),
    Member,
}

/// Where the word at the end of `before` starts, and what it could become.
pub fn completions(state: &State, before: &str) -> (usize, Vec<(String, Offer)>) {
    let start = word_start(before);
    let (context, word) = before.split_at(start);
    let offers = match context.strip_suffix('.') {
        // Two dots are a range.
        Some(chain) if !chain.ends_with('.') => {
            let names = names_after_dot(state, chain).into_iter();
            names.map(|name| (name, Offer::Member)).collect()
        }
        _ => global_offers(state),
    };

    let fitting = offers
        .into_iter()
        .filter(|(name, _)| name.trim_start_matches('`').starts_with(word))
        .unique_by(|(name, _)| name.clone());
    (start, fitting.collect())
}

fn global_offers(state: &State) -> Vec<(String, Offer)> {
    let mut offers = Vec::new();
    for (_, def) in state.scope.visible() {
        offers.push((quote(&def.name), Offer::Declared(def.kind)));
    }
    for function in FUNCTIONS.iter() {
        offers.push((function.name.into(), Offer::Function));
    }
    for word in KEYWORDS.iter().chain(&SOFT_KEYWORDS) {
        offers.push((word.to_string(), Offer::Keyword));
    }
    offers
}

fn names_after_dot(state: &State, chain: &str) -> Vec<String> {
    if chain.ends_with("import std") {
        let modules = stdlib::MODULES.iter();
        return modules.map(|(name, _)| name.to_string()).collect();
    }
    match owner(state, chain, 0) {
        Some(owner) => members(&owner),
        None => Vec::new(),
    }
}

/// Where the name that ends `text` starts.
fn word_start(text: &str) -> usize {
    text.trim_end_matches(unicode_ident::is_xid_continue).len()
}

/// What stands before the name that ends `text`, and that name without its backticks and indices.
fn split_last_name(mut text: &str) -> Option<(&str, &str)> {
    if text.ends_with(']') {
        text = &text[..text.rfind('[')?];
    }
    match text.strip_suffix('`') {
        Some(inner) => inner.rsplit_once('`'),
        None => Some(text.split_at(word_start(text))),
    }
}

/// The value of a chain such as `M[i]` or `Cell.Robot` that ends `text`. One member of a family
/// stands for all.
fn owner(state: &State, text: &str, depth: usize) -> Option<Value> {
    let (before, name) = split_last_name(text)?;
    let outer = match before.strip_suffix('.') {
        Some(chain) if depth < CHAIN_DEPTH => owner(state, chain, depth + 1),
        _ => None,
    };
    let value = match outer {
        Some(Value::Module(module)) => module.members.get(name)?.clone(),
        Some(_) => return None,
        None => state.find(name)?,
    };

    let Value::Family(family) = &value else {
        return Some(value);
    };
    let (_, member) = family.members.first()?;
    Some(member.value.clone())
}

fn members(value: &Value) -> Vec<String> {
    match value {
        Value::Supervisor(_) | Value::Later(Type::Supervisor) => {
            Supervisor::MEMBERS.map(String::from).into()
        }
        Value::Localization(_) | Value::Later(Type::Localization) => {
            Stage::ALL.map(|stage| stage.name().into()).into()
        }
        Value::Module(module) => {
            let declared = module.members.keys().map(|name| quote(name));
            declared
                .chain(["plants".into(), "specs".into(), "unobservable".into()])
                .collect()
        }
        Value::Automaton(automaton)
            if let [only] = automaton.components()
                && let Some(own) = only.member.as_extended() =>
        {
            let part = own.location.part();
            let states = part.graph.states().take(STATES_OFFERED);
            let states = states.map(|state| quote_state(&part.state_name(state)));
            let variables = own.slots().filter_map(Slot::variable_name).map(quote);
            variables.chain(states).collect()
        }
        Value::Automaton(automaton) if let Some(part) = automaton.at_hand() => {
            let states = part.graph.states().take(STATES_OFFERED);
            states
                .map(|state| quote_state(&part.state_name(state)))
                .collect()
        }
        _ => Vec::new(),
    }
}
