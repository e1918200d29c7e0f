//! Supremica's older XML format. Its ids belong to one automaton; events are shared by their labels.

use super::xml::{at, attribute, children, flag, listed, tag};
use super::{Document, Draft, Read, invalid, unsupported};
use crate::syntax::ast::Role;
use foldhash::HashMap;
use roxmltree::Node;

pub fn read(root: Node, document: &mut Document) -> Read<()> {
    for node in children(root) {
        let draft = if tag(node) == "Automaton" {
            automaton(node, document)?
        } else {
            continue;
        };
        document.drafts.push(draft);
    }
    Ok(())
}

fn declare<'a, T>(ids: &mut HashMap<&'a str, T>, node: Node<'a, '_>, value: T) -> Read<()> {
    let id = attribute(node, "id")?;
    ids.insert(id, value).map_or(Ok(()), |_| {
        Err(invalid(at(node), format!("the id `{id}` is used twice")))
    })
}

fn find<T: Copy>(ids: &HashMap<&str, T>, node: Node, key: &str) -> Read<T> {
    let id = attribute(node, key)?;
    ids.get(id).copied().ok_or_else(|| {
        invalid(
            at(node),
            format!("`{key}` is `{id}`, which is not declared"),
        )
    })
}

fn automaton(node: Node, document: &mut Document) -> Read<Draft> {
    let name = attribute(node, "name")?;
    let role = match node
        .attribute("type")
        .unwrap_or("Specification")
        .to_lowercase()
        .as_str()
    {
        "plant" => Some(Role::Plant),
        "specification" => Some(Role::Spec),
        "supervisor" => None,
        other => {
            document.warn(
                at(node),
                format!("`{name}` has the type `{other}`, and counts as neither plant nor spec"),
            );
            None
        }
    };
    if let Some(other) = children(node)
        .find(|child| !matches!(tag(*child), "Events" | "States" | "Transitions" | "Layout"))
    {
        return Err(unsupported(
            at(other),
            format_args!("the element `{}`", tag(other)),
        ));
    }
    let (mut draft, mut events, mut states) = (
        Draft::new(name, at(node), role),
        HashMap::default(),
        HashMap::default(),
    );
    for event in listed(node, "Events") {
        for (feature, default) in [
            ("prioritized", true),
            ("immediate", false),
            ("epsilon", false),
        ] {
            if flag(event, feature, default)? != default {
                return Err(unsupported(
                    at(event),
                    format_args!("an event with `{feature}=\"{}\"`", !default),
                ));
            }
        }
        let label = attribute(event, "label").or_else(|_| attribute(event, "id"))?;
        let place = document.event(label, Some(flag(event, "controllable", true)?), at(event))?;
        if !flag(event, "observable", true)? {
            document.note_unobservable(place, at(event));
        }
        draft.alphabet.push(place);
        declare(&mut events, event, place)?;
    }
    for state in listed(node, "States") {
        let id =
            draft.add_labelled_state(attribute(state, "name").or_else(|_| attribute(state, "id"))?);
        declare(&mut states, state, id)?;
        if flag(state, "initial", false)? {
            draft.set_initial(id, at(state))?;
        }
        draft
            .marked
            .extend(flag(state, "accepting", false)?.then_some(id));
        draft
            .forbidden
            .extend(flag(state, "forbidden", false)?.then_some(id));
    }
    for edge in listed(node, "Transitions") {
        if edge.has_attribute("probability") {
            document.warn(at(edge), "probabilities are dropped");
        }
        draft.edges.push((
            find(&states, edge, "source")?,
            find(&events, edge, "event")?,
            find(&states, edge, "dest")?,
            at(edge),
        ));
    }
    if draft.marked.is_empty() {
        draft.marked = draft.all_states();
    }
    Ok(draft)
}
