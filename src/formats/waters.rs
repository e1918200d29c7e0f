//! Supremica's and Waters's modules (`.wmod`).

use super::aliases::{Aliases, Kind};
use super::xml::{at, attribute, children, escape, flag, listed, tag};
use super::{Document, Draft, Named, Read, invalid, unsupported};
use crate::automata::{Event, EventTable, joint_alphabet};
use crate::syntax::ast::Role;
use foldhash::HashMap;
use itertools::Itertools;
use roxmltree::Node;

const MARKED: &str = ":accepting";
const FORBIDDEN: &str = ":forbidden";

/// Each declared name with its event, or `None` for a proposition.
type Declared<'a> = HashMap<&'a str, Option<usize>>;

fn refused_feature(node: Node) -> Option<&'static str> {
    Some(match tag(node) {
        "GuardActionBlock" if children(node).any(|part| children(part).next().is_some()) => {
            "guards and actions"
        }
        "VariableComponent" => "variables",
        "Instance" => "instances of other modules",
        "GroupNode" => "group nodes",
        "EventAlias" => "event aliases",
        "IndexedIdentifier" | "RangeList" => "indexed names",
        "Conditional" => "conditional blocks",
        name if name.starts_with("Foreach") => "foreach blocks",
        _ => return None,
    })
}

pub fn read(module: Node, document: &mut Document) -> Read<()> {
    if let Some((node, feature)) = module
        .descendants()
        .find_map(|node| Some((node, refused_feature(node)?)))
    {
        return Err(unsupported(
            at(node),
            format_args!("{feature} (`{}`)", tag(node)),
        ));
    }
    let mut declared = Declared::default();
    for node in listed(module, "EventDeclList") {
        let name = attribute(node, "Name")?;
        let event = match attribute(node, "Kind")? {
            "PROPOSITION" => None,
            kind @ ("CONTROLLABLE" | "UNCONTROLLABLE") => {
                Some(document.event(name, Some(kind == "CONTROLLABLE"), at(node))?)
            }
            other => {
                return Err(invalid(
                    at(node),
                    format!("`{other}` is not a kind of event"),
                ));
            }
        };
        if let (Some(event), false) = (event, flag(node, "Observable", true)?) {
            document.note_unobservable(event, at(node));
        }
        declared.insert(name, event);
    }
    for node in listed(module, "ComponentList") {
        let draft = component(node, &declared, document)?;
        document.drafts.push(draft);
    }
    Ok(())
}

fn expect(node: Node, wanted: &str) -> Read<()> {
    if tag(node) == wanted {
        Ok(())
    } else {
        Err(unsupported(
            at(node),
            format_args!("the element `{}`", tag(node)),
        ))
    }
}

/// The name of an identifier, and its event unless it is a proposition.
fn identifier<'a>(node: Node<'a, '_>, declared: &Declared) -> Read<(&'a str, Option<usize>)> {
    expect(node, "SimpleIdentifier")?;
    let name = attribute(node, "Name")?;
    match declared.get(name) {
        None if name != MARKED && name != FORBIDDEN => Err(invalid(
            at(node),
            format!("the event `{name}` is not declared"),
        )),
        event => Ok((name, event.copied().flatten())),
    }
}

fn component(node: Node, declared: &Declared, document: &mut Document) -> Read<Draft> {
    expect(node, "SimpleComponent")?;
    let name = attribute(node, "Name").or_else(|missing| {
        children(node)
            .find_map(|child| child.attribute("Name"))
            .ok_or(missing)
    })?;
    let role = match attribute(node, "Kind")? {
        "PLANT" => Some(Role::Plant),
        "SPEC" => Some(Role::Spec),
        "SUPERVISOR" | "PROPERTY" => None,
        other => {
            return Err(invalid(
                at(node),
                format!("`{other}` is not a kind of component"),
            ));
        }
    };
    let graph = children(node)
        .find(|child| tag(*child) == "Graph")
        .ok_or_else(|| invalid(at(node), format!("`{name}` has no `Graph`")))?;
    let (mut draft, mut knows_marking) = (Draft::new(name, at(node), role), false);
    for blocked in listed(graph, "LabelBlock") {
        let (name, event) = identifier(blocked, declared)?;
        knows_marking |= name == MARKED;
        draft.alphabet.extend(event);
    }
    for state in listed(graph, "NodeList") {
        expect(state, "SimpleNode")?;
        let id = draft.add_state(attribute(state, "Name")?, at(state))?;
        if flag(state, "Initial", false)? {
            draft.set_initial(id, at(state))?;
        }
        for proposition in listed(state, "EventList") {
            match identifier(proposition, declared)?.0 {
                MARKED => draft.marked.push(id),
                FORBIDDEN => draft.forbidden.push(id),
                other => document.warn(
                    at(proposition),
                    format!("the proposition `{other}` is dropped: only `{MARKED}` marks a state"),
                ),
            }
        }
    }
    for edge in listed(graph, "EdgeList") {
        expect(edge, "Edge")?;
        let (source, target) = (
            draft.find_state(attribute(edge, "Source")?, at(edge))?,
            draft.find_state(attribute(edge, "Target")?, at(edge))?,
        );
        if listed(edge, "LabelBlock").next().is_none() {
            return Err(invalid(at(edge), "this edge has no event"));
        }
        for label in listed(edge, "LabelBlock") {
            let (name, event) = identifier(label, declared)?;
            draft.edges.push((
                source,
                event.ok_or_else(|| {
                    invalid(
                        at(label),
                        format!("the proposition `{name}` labels an edge"),
                    )
                })?,
                target,
                at(label),
            ));
        }
    }
    if draft.marked.is_empty() && !knows_marking {
        draft.marked = draft.all_states();
    }
    Ok(draft)
}

pub fn write(name: &str, automata: &[Named], table: &EventTable) -> String {
    let mut aliases = Aliases::new(|name| !name.starts_with(':'));
    let mut events: HashMap<Event, String> = HashMap::default();
    let mut text =
        format!("  <EventDeclList>\n    <EventDecl Kind=\"PROPOSITION\" Name=\"{MARKED}\"/>\n");
    for event in joint_alphabet(automata.iter().map(|one| &one.automaton)) {
        events.insert(event, escape(&aliases.of(Kind::Event, table.name(event))));
        text += &format!(
            "    <EventDecl Kind=\"{}\" Name=\"{}\"/>\n",
            event.kind().to_uppercase(),
            events[&event]
        );
    }
    text += "  </EventDeclList>\n  <ComponentList>\n";
    let identifier = |name: &str| format!("<SimpleIdentifier Name=\"{name}\"/>");
    let section = |tag: &str, lines: String| {
        if lines.is_empty() {
            lines
        } else {
            format!("        <{tag}>\n{lines}        </{tag}>\n")
        }
    };
    for Named {
        name,
        role,
        automaton,
    } in automata
    {
        let kind = role.map_or("SUPERVISOR".into(), |role| role.keyword().to_uppercase());
        text += &format!(
            "    <SimpleComponent Kind=\"{kind}\" Name=\"{}\">\n      <Graph>\n",
            escape(&aliases.of(Kind::Automaton, name))
        );
        let used = automaton.graph.events();
        let blocked = automaton
            .alphabet
            .iter()
            .filter(|event| used.binary_search(event).is_err())
            .map(|event| events[event].as_str());
        // Without this, an automaton with no marked state would count as marked everywhere.
        let blocked = blocked.chain(automaton.marked.is_clear().then_some(MARKED));
        text += &section(
            "LabelBlock",
            blocked
                .map(|name| format!("          {}\n", identifier(name)))
                .collect(),
        );
        let states: Vec<String> = automaton
            .graph
            .states()
            .map(|state| escape(&aliases.of(Kind::State, &automaton.state_name(state))))
            .collect();
        let node = |state| {
            let initial = if automaton.initial == Some(state) {
                " Initial=\"true\""
            } else {
                ""
            };
            let marking = if automaton.is_marked(state) {
                format!("<EventList>{}</EventList>", identifier(MARKED))
            } else {
                String::new()
            };
            format!(
                "          <SimpleNode Name=\"{}\"{initial}>{marking}</SimpleNode>\n",
                states[state as usize]
            )
        };
        text += &section("NodeList", automaton.graph.states().map(node).collect());
        let mut edges = String::new();
        for (source, from) in automaton.graph.states().zip(&states) {
            for (target, parallel) in &automaton
                .graph
                .edges(source)
                .iter()
                .sorted_by_key(|edge| edge.target)
                .chunk_by(|edge| edge.target)
            {
                let labels: String = parallel
                    .map(|edge| identifier(&events[&edge.event]))
                    .collect();
                edges += &format!(
                    "          <Edge Source=\"{from}\" Target=\"{}\"><LabelBlock>{labels}</LabelBlock></Edge>\n",
                    states[target as usize]
                );
            }
        }
        text += &(section("EdgeList", edges) + "      </Graph>\n    </SimpleComponent>\n");
    }
    let head = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{}",
        aliases.comments("<!--", " -->")
    );
    let name = escape(&crate::syntax::normalize(name));
    format!(
        "{head}<Module xmlns=\"http://waters.sourceforge.net/xsd/module\" Name=\"{name}\">\n{text}  </ComponentList>\n</Module>\n"
    )
}
