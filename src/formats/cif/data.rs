//! Finds what a component has beyond events and locations, so that it can be refused by name.

use super::tree::{
    Action, Body, Declaration, Declared, Edge, Expr, ExprKind, InvariantKind, Predicate,
};
use crate::formats::{Read, unsupported};

/// Something that a plain automaton cannot hold.
struct Feature {
    at: usize,
    name: &'static str,
}

/// Refuses the first such thing in the text of `body`, leaving out the components in it.
pub fn refuse_data(body: &Body) -> Read<()> {
    let mut found: Vec<Feature> = body.declarations.iter().filter_map(declared).collect();
    found.extend(body.predicates.iter().map(of_component));
    for location in &body.locations {
        found.extend(location.predicates.iter().filter_map(of_location));
        found.extend(location.edges.iter().filter_map(of_edge));
    }

    match found.iter().min_by_key(|feature| feature.at) {
        Some(feature) => Err(unsupported(feature.at, feature.name)),
        None => Ok(()),
    }
}

/// The value of `true` or `false`.
pub fn truth(expr: &Expr) -> Option<bool> {
    match expr.kind {
        ExprKind::Bool(value) => Some(value),
        _ => None,
    }
}

fn declared(declaration: &Declaration) -> Option<Feature> {
    let name = match &declaration.declared {
        Declared::Event(event) if event.channel.is_some() => "channels",
        Declared::Event(_)
        | Declared::Component(_)
        | Declared::Definition { .. }
        | Declared::Instance { .. } => return None,
        Declared::Type(_) => "data (`type`)",
        Declared::Enumeration(_) | Declared::Literal { .. } => "data (`enum`)",
        Declared::Constant(..) => "data (`const`)",
        Declared::Algebraic(..) => "variables (`alg`)",
        Declared::Discrete(..) => "variables (`disc`)",
        Declared::Input(_) => "variables (`input`)",
    };
    let at = declaration.at;
    Some(Feature { at, name })
}

fn of_component(predicate: &Predicate) -> Feature {
    let (at, name) = match predicate {
        Predicate::Initial(value) => (value.at, "a predicate (`initial`) outside a location"),
        Predicate::Marked(value) => (value.at, "a predicate (`marked`) outside a location"),
        Predicate::Equation { variable, .. } => (variable.at, "variables (`equation`)"),
        Predicate::Invariant(invariant) => {
            let name = match invariant.kind {
                InvariantKind::State => "invariants",
                InvariantKind::Needs(_) => "invariants (`needs`)",
                InvariantKind::Disables(_) => "invariants (`disables`)",
            };
            (invariant.condition.at, name)
        }
    };
    Feature { at, name }
}

fn of_location(predicate: &Predicate) -> Option<Feature> {
    let (at, name) = match predicate {
        Predicate::Initial(value) | Predicate::Marked(value) if truth(value).is_some() => {
            return None;
        }
        Predicate::Initial(value) => (value.at, "a predicate after `initial`"),
        Predicate::Marked(value) => (value.at, "a predicate after `marked`"),
        _ => return Some(of_component(predicate)),
    };
    Some(Feature { at, name })
}

fn of_edge(edge: &Edge) -> Option<Feature> {
    let mut actions = edge.events.iter().map(|event| &event.action);
    let name = if edge.events.is_empty() {
        "silent edges (an edge with no event)"
    } else if actions.any(|action| !matches!(action, Action::Synchronize)) {
        "channels"
    } else if !edge.guards.is_empty() {
        "guards (`when`)"
    } else if !edge.updates.is_empty() {
        "updates (`do`)"
    } else {
        return None;
    };
    Some(Feature { at: edge.at, name })
}
