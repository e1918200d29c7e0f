//! Reads a module of plain automata.

use super::propositions::{FORBIDDEN, MARKED};
use crate::formats::xml::elements::{
    at, attribute, children, children_called, expect_tag, flag, listed, tag,
};
use crate::formats::xml::vocabulary::{Known, advise_of_unknown, known};
use crate::formats::{Document, Draft, Read, Shape, Standing, invalid, unsupported};
use crate::syntax::ast::Role;
use foldhash::HashMap;
use roxmltree::Node;

/// `Scope` matters only to a module that makes an instance of this one, and a constant only to what
/// is refused. `Deterministic` is checked whatever it claims.
const VOCABULARY: &[Known] = &[
    known(
        "Module",
        "Name",
        "Comment ConstantAliasList EventDeclList EventAliasList ComponentList",
    ),
    known("EventDeclList", "", "EventDecl"),
    known("EventAliasList", "", ""),
    known(
        "EventDecl",
        "Name Kind Observable Scope",
        "SimpleIdentifier AttributeMap",
    ),
    known("ComponentList", "", "SimpleComponent"),
    known(
        "SimpleComponent",
        "Name Kind",
        "SimpleIdentifier Graph AttributeMap",
    ),
    known("Graph", "Deterministic", "LabelBlock NodeList EdgeList"),
    known("NodeList", "", "SimpleNode"),
    known("SimpleNode", "Name Initial", "EventList AttributeMap"),
    known("EventList", "", "SimpleIdentifier"),
    known("EdgeList", "", "Edge"),
    known("Edge", "Source Target", "LabelBlock GuardActionBlock"),
    known("LabelBlock", "", "SimpleIdentifier"),
    known("GuardActionBlock", "", "Guards Actions"),
    known("SimpleIdentifier", "Name Text", ""),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    /// A place in the document's events.
    Event(usize),
    Proposition,
}

struct Label<'a> {
    name: &'a str,
    meaning: Meaning,
}

struct Reader<'a, 'd> {
    declared: HashMap<&'a str, Meaning>,
    document: &'d mut Document,
}

pub fn read(module: Node, document: &mut Document) -> Read<()> {
    document.shape = Shape::Several;
    for node in module.descendants() {
        if let Some(feature) = refused_feature(node) {
            let feature = format!("{feature} (`{}`)", tag(node));
            return Err(unsupported(at(node), feature));
        }
    }

    let mut reader = Reader {
        declared: HashMap::default(),
        document,
    };
    for node in listed(module, "EventDeclList") {
        reader.declare(node)?;
    }
    for node in listed(module, "ComponentList") {
        let draft = reader.component(node)?;
        reader.document.drafts.push(draft);
    }

    advise_of_unknown(module, VOCABULARY, document);
    advise_of_attribute_maps(module, document);
    Ok(())
}

fn refused_feature(node: Node) -> Option<&'static str> {
    let is_filled = |part| children(part).next().is_some();
    Some(match tag(node) {
        "GuardActionBlock" if children(node).any(is_filled) => "guards and actions",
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

/// Waters keeps here what its special analyses need, such as which events are forcible or faults.
fn advise_of_attribute_maps(module: Node, document: &mut Document) {
    let maps = module
        .descendants()
        .filter(|&node| tag(node) == "AttributeMap");
    for entry in maps.flat_map(children) {
        let name = entry.attribute("Name").unwrap_or(tag(entry));
        document.advise(at(entry), format!("the attribute `{name}` is ignored"));
    }
}

/// The name of an event or a component, which is an attribute or an identifier within it.
fn name_of<'a>(node: Node<'a, '_>) -> Read<&'a str> {
    match children_called(node, "SimpleIdentifier").next() {
        Some(identifier) if !node.has_attribute("Name") => attribute(identifier, "Name"),
        _ => attribute(node, "Name"),
    }
}

/// An automaton with its name and its role, and nothing in it yet.
fn heading(node: Node) -> Read<Draft> {
    expect_tag(node, "SimpleComponent")?;
    let mut draft = Draft::new(name_of(node)?, at(node), None);
    match attribute(node, "Kind")? {
        "PLANT" => draft.role = Some(Role::Plant),
        "SPEC" => draft.role = Some(Role::Spec),
        "SUPERVISOR" => draft.standing = Standing::StoredSupervisor,
        "PROPERTY" => draft.standing = Standing::Property,
        other => {
            return Err(invalid(
                at(node),
                format!("`{other}` is not a kind of component"),
            ));
        }
    }
    Ok(draft)
}

impl<'a> Reader<'a, '_> {
    fn declare(&mut self, node: Node<'a, '_>) -> Read<()> {
        expect_tag(node, "EventDecl")?;
        let name = name_of(node)?;
        let meaning = match attribute(node, "Kind")? {
            "PROPOSITION" => Meaning::Proposition,
            "CONTROLLABLE" => Meaning::Event(self.document.event(name, Some(true), at(node))?),
            "UNCONTROLLABLE" => Meaning::Event(self.document.event(name, Some(false), at(node))?),
            other => {
                return Err(invalid(
                    at(node),
                    format!("`{other}` is not a kind of event"),
                ));
            }
        };

        let is_observable = flag(node, "Observable")?.unwrap_or(true);
        if let Meaning::Event(event) = meaning
            && !is_observable
        {
            self.document.note_unobservable(event, at(node));
        }

        let earlier = self.declared.insert(name, meaning);
        if earlier.is_some_and(|earlier| earlier != meaning) {
            let message = format!("`{name}` is both an event and a proposition");
            return Err(invalid(at(node), message));
        }
        Ok(())
    }

    fn label(&self, node: Node<'a, '_>) -> Read<Label<'a>> {
        expect_tag(node, "SimpleIdentifier")?;
        let name = attribute(node, "Name")?;
        let meaning = match self.declared.get(name) {
            Some(&meaning) => meaning,
            None if name == MARKED || name == FORBIDDEN => Meaning::Proposition,
            None => {
                return Err(invalid(
                    at(node),
                    format!("the event `{name}` is not declared"),
                ));
            }
        };
        Ok(Label { name, meaning })
    }

    fn component(&mut self, node: Node<'a, '_>) -> Read<Draft> {
        let mut draft = heading(node)?;
        let graphs: Vec<Node> = children_called(node, "Graph").collect();
        let [graph] = graphs[..] else {
            let message = format!("`{}` needs exactly one `Graph`", draft.name);
            return Err(invalid(at(node), message));
        };

        let mut blocks_marking = false;
        for blocked in listed(graph, "LabelBlock") {
            let label = self.label(blocked)?;
            blocks_marking |= label.name == MARKED;
            if let Meaning::Event(event) = label.meaning {
                draft.alphabet.push(event);
            }
        }
        for state in listed(graph, "NodeList") {
            self.state(state, &mut draft)?;
        }
        for edge in listed(graph, "EdgeList") {
            self.edge(edge, &mut draft)?;
        }

        if draft.marked.is_empty() && !blocks_marking {
            draft.marked = draft.all_states();
        }
        Ok(draft)
    }

    fn state(&mut self, node: Node<'a, '_>, draft: &mut Draft) -> Read<()> {
        expect_tag(node, "SimpleNode")?;
        let state = draft.add_state(attribute(node, "Name")?, at(node))?;
        if flag(node, "Initial")? == Some(true) {
            draft.set_initial(state, at(node))?;
        }

        for proposition in listed(node, "EventList") {
            match self.label(proposition)?.name {
                MARKED => draft.marked.push(state),
                FORBIDDEN => draft.forbidden.push(state),
                other => {
                    let message = format!(
                        "the proposition `{other}` is dropped: only `{MARKED}` marks a state"
                    );
                    self.document.warn(at(proposition), message);
                }
            }
        }
        Ok(())
    }

    fn edge(&self, node: Node<'a, '_>, draft: &mut Draft) -> Read<()> {
        expect_tag(node, "Edge")?;
        let source = draft.find_state(attribute(node, "Source")?, at(node))?;
        let target = draft.find_state(attribute(node, "Target")?, at(node))?;
        if listed(node, "LabelBlock").next().is_none() {
            return Err(invalid(at(node), "this edge has no event"));
        }

        for identifier in listed(node, "LabelBlock") {
            let label = self.label(identifier)?;
            let Meaning::Event(event) = label.meaning else {
                let message = format!("the proposition `{}` labels an edge", label.name);
                return Err(invalid(at(identifier), message));
            };
            draft.add_edge(source, event, target, at(identifier));
        }
        Ok(())
    }
}
