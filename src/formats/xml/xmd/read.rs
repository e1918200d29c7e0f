//! Reads both spellings. IDES gives a state or an event a `name` element and a list of
//! `properties`; Nadzoru gives it attributes, such as `marked="True"`.

use crate::automata::StateId;
use crate::formats::xml::elements::{Ids, at, attribute, children_called, flag, truth};
use crate::formats::xml::vocabulary::{Known, advise_of_unknown, known};
use crate::formats::{Document, Draft, Read, Remark, invalid, unsupported};
use roxmltree::Node;

const VOCABULARY: &[Known] = &[
    known("model", "version type id", "data meta"),
    known("data", "", "state event transition"),
    known("state", "id name initial marked x y", "name properties"),
    known(
        "event",
        "id name controllable observable",
        "name properties",
    ),
    known("properties", "", "initial marked controllable observable"),
    known("initial", "", ""),
    known("marked", "", ""),
    known("controllable", "", ""),
    known("observable", "", ""),
    known("transition", "id source target event group", ""),
];

pub fn read(model: Node, document: &mut Document) -> Read<()> {
    let data = data_of(model)?;
    let mut draft = Draft::new(&document.stem, at(model), None);

    let mut states = Ids::default();
    for node in children_called(data, "state") {
        states.declare(node, state(node, &mut draft)?)?;
    }

    let mut events = Ids::default();
    for node in children_called(data, "event") {
        let place = event(node, document)?;
        draft.alphabet.push(place);
        events.declare(node, place)?;
    }

    for node in children_called(data, "transition") {
        if !node.has_attribute("event") {
            return Err(unsupported(at(node), "a transition with no event"));
        }
        let source = states.find(node, "source")?;
        let event = events.find(node, "event")?;
        let target = states.find(node, "target")?;
        draft.add_edge(source, event, target, at(node));
    }

    document.drafts.push(draft);
    advise_of_unknown(model, VOCABULARY, document);
    Ok(())
}

fn data_of<'a, 'x>(model: Node<'a, 'x>) -> Read<Node<'a, 'x>> {
    if let Some(kind) = model.attribute("type").filter(|&kind| kind != "FSA") {
        return Err(Remark {
            help: Some("import the automata themselves, whose type is `FSA`"),
            ..unsupported(at(model), format_args!("a model of the type `{kind}`"))
        });
    }
    match children_called(model, "data").collect::<Vec<_>>()[..] {
        [data] => Ok(data),
        _ => Err(invalid(
            at(model),
            "a `model` of IDES or Nadzoru has exactly one `data`",
        )),
    }
}

fn state(node: Node, draft: &mut Draft) -> Read<StateId> {
    let mut label = name(node);
    if label.is_empty() {
        label = attribute(node, "id")?.into();
    }
    let state = draft.add_labelled_state(&label);

    if property(node, "initial")? == Some(true) {
        draft.set_initial(state, at(node))?;
    }
    if property(node, "marked")? == Some(true) {
        draft.marked.push(state);
    }
    Ok(state)
}

fn event(node: Node, document: &mut Document) -> Read<usize> {
    let place = document.event(&name(node), property(node, "controllable")?, at(node))?;
    if property(node, "observable")? == Some(false) {
        document.note_unobservable(place);
    }
    Ok(place)
}

fn name(node: Node) -> String {
    match children_called(node, "name").next() {
        Some(element) => text_of(element),
        None => node.attribute("name").unwrap_or_default().into(),
    }
}

/// Without the spaces and line ends that an editor may put around it.
fn text_of(element: Node) -> String {
    let pieces = element.children().filter(Node::is_text);
    let text: String = pieces.filter_map(|piece| piece.text()).collect();
    text.trim().into()
}

/// Whether a state or an event has a property; `None` if the file does not say.
fn property(node: Node, name: &'static str) -> Read<Option<bool>> {
    let lists: Vec<Node> = children_called(node, "properties").collect();
    let mut entries = lists.iter().flat_map(|&list| children_called(list, name));

    if let Some(entry) = entries.next() {
        let text = text_of(entry);
        return Ok(Some(text.is_empty() || truth(&text, name, entry)?));
    }
    // A list of properties names all that hold.
    let unlisted = if lists.is_empty() { None } else { Some(false) };
    Ok(flag(node, name)?.or(unlisted))
}
