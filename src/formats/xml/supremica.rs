//! Supremica's older XML format. Its ids belong to one automaton; events are shared by their
//! labels.

use super::elements::{
    Ids, at, attribute, children, children_called, expect_tag, flag, listed, tag,
    unsupported_element,
};
use super::vocabulary::{Known, advise_of_unknown, known};
use crate::automata::StateId;
use crate::formats::{Document, Draft, Read, Shape, Standing, unsupported};
use crate::syntax::ast::Role;
use roxmltree::Node;

const ROOT_ATTRIBUTES: &str = "name owner hash major minor comment";
const ROOT_CHILDREN: &str = "Automaton Layout UserInterface";

const VOCABULARY: &[Known] = &[
    known("Automata", ROOT_ATTRIBUTES, ROOT_CHILDREN),
    known("SupremicaProject", ROOT_ATTRIBUTES, ROOT_CHILDREN),
    known(
        "Automaton",
        "name type comment",
        "Events States Transitions Layout",
    ),
    known("Events", "", "Event"),
    known(
        "Event",
        "id label controllable observable prioritized immediate epsilon \
         operatorIncrease=false operatorReset=false",
        "",
    ),
    known("States", "", "State"),
    known(
        "State",
        "id name initial accepting forbidden mutuallyaccepting=false cost=-1 cost=0",
        "",
    ),
    known("Transitions", "", "Transition"),
    known("Transition", "source dest event probability", ""),
];

/// The flags that change how an event synchronizes, each with the value that desloc can hold.
const SYNCHRONIZATION: [(&str, bool); 3] = [
    ("prioritized", true),
    ("immediate", false),
    ("epsilon", false),
];

pub fn read(root: Node, document: &mut Document) -> Read<()> {
    document.shape = Shape::Several;
    for node in children_called(root, "Automaton") {
        let draft = automaton(node, document)?;
        document.drafts.push(draft);
    }
    advise_of_unknown(root, VOCABULARY, document);
    Ok(())
}

fn automaton(node: Node, document: &mut Document) -> Read<Draft> {
    let mut draft = heading(node, document)?;
    for child in children(node) {
        if !matches!(tag(child), "Events" | "States" | "Transitions" | "Layout") {
            return Err(unsupported_element(child));
        }
    }

    let mut events = Ids::default();
    for element in listed(node, "Events") {
        let place = event(element, document)?;
        draft.alphabet.push(place);
        events.declare(element, place)?;
    }

    let mut states = Ids::default();
    for element in listed(node, "States") {
        states.declare(element, state(element, &mut draft)?)?;
    }
    if draft.marked.is_empty() {
        draft.marked = draft.all_states();
    }

    for edge in listed(node, "Transitions") {
        expect_tag(edge, "Transition")?;
        if edge.has_attribute("probability") {
            document.warn(at(edge), "probabilities are dropped");
        }
        let source = states.find(edge, "source")?;
        let event = events.find(edge, "event")?;
        let target = states.find(edge, "dest")?;
        draft.add_edge(source, event, target, at(edge));
    }
    Ok(draft)
}

/// An automaton with its name and its role, and nothing in it yet.
fn heading(node: Node, document: &mut Document) -> Read<Draft> {
    let name = attribute(node, "name")?;
    let mut draft = Draft::new(name, at(node), None);

    let kind = node.attribute("type").unwrap_or("Specification");
    match kind.to_lowercase().as_str() {
        "plant" => draft.role = Some(Role::Plant),
        "specification" => draft.role = Some(Role::Spec),
        "supervisor" => draft.standing = Standing::StoredSupervisor,
        "property" => draft.standing = Standing::Property,
        other => {
            let message =
                format!("`{name}` has the type `{other}`, and counts as neither plant nor spec");
            document.warn(at(node), message);
        }
    }
    Ok(draft)
}

fn event(node: Node, document: &mut Document) -> Read<usize> {
    expect_tag(node, "Event")?;
    for (name, plain) in SYNCHRONIZATION {
        if let Some(value) = flag(node, name)?
            && value != plain
        {
            let feature = format!("an event with `{name}=\"{value}\"`");
            return Err(unsupported(at(node), feature));
        }
    }

    let label = attribute(node, "label").or_else(|_| attribute(node, "id"))?;
    let controllable = flag(node, "controllable")?.unwrap_or(true);
    let place = document.event(label, Some(controllable), at(node))?;
    if flag(node, "observable")? == Some(false) {
        document.note_unobservable(place);
    }
    Ok(place)
}

fn state(node: Node, draft: &mut Draft) -> Read<StateId> {
    expect_tag(node, "State")?;
    let label = attribute(node, "name").or_else(|_| attribute(node, "id"))?;
    let state = draft.add_labelled_state(label);

    if flag(node, "initial")? == Some(true) {
        draft.set_initial(state, at(node))?;
    }
    if flag(node, "accepting")? == Some(true) {
        draft.marked.push(state);
    }
    if flag(node, "forbidden")? == Some(true) {
        draft.forbidden.push(state);
    }
    Ok(state)
}
