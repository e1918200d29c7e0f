//! Reads a module: its constants, events, variables and automata.

use super::expressions::{Bindings, Bound, Names};
use super::guards;
use super::labels::{Label, Labels};
use super::propositions::{FORBIDDEN, MARKED};
use super::variables::{self, Placement};
use crate::automata::StateId;
use crate::diagnostics::tick;
use crate::formats::Document;
use crate::formats::Draft;
use crate::formats::EdgeDraft;
use crate::formats::Read;
use crate::formats::Standing;
use crate::formats::data::DataDraft;
use crate::formats::document::Shape;
use crate::formats::draft::Unfinished;
use crate::formats::invalid;
use crate::formats::unsupported;
use crate::formats::xml::elements::{at, attribute, children, expect_tag, flag, tag};
use crate::formats::xml::vocabulary::{Known, advise_of_unknown, known};
use crate::syntax::ast::Role;
use foldhash::HashMap;
use itertools::Itertools;
use roxmltree::Node;
use std::rc::Rc;

/// `Scope` matters only to a module that makes an instance of this one. `Deterministic` is checked
/// whatever it claims. What an expression or a list may hold is checked as it is read.
const VOCABULARY: &[Known] = &[
    known(
        "Module",
        "Name",
        "Comment ConstantAliasList EventDeclList EventAliasList ComponentList",
    ),
    known("EventDeclList", "", "EventDecl"),
    known(
        "EventDecl",
        "Name Kind Observable Scope",
        "SimpleIdentifier RangeList AttributeMap",
    ),
    known(
        "ComponentList",
        "",
        "SimpleComponent VariableComponent ForeachComponent Foreach Conditional",
    ),
    known(
        "SimpleComponent",
        "Name Kind",
        "SimpleIdentifier IndexedIdentifier QualifiedIdentifier Graph AttributeMap",
    ),
    known(
        "VariableComponent",
        "Name Deterministic",
        "SimpleIdentifier IndexedIdentifier QualifiedIdentifier VariableRange VariableInitial VariableMarking",
    ),
    known("Graph", "Deterministic", "LabelBlock NodeList EdgeList"),
    known("NodeList", "", "SimpleNode GroupNode"),
    known("SimpleNode", "Name Initial", "EventList AttributeMap"),
    known("GroupNode", "Name", "EventList NodeRef AttributeMap"),
    known("EdgeList", "", "Edge"),
    known("Edge", "Source Target", "LabelBlock GuardActionBlock"),
    known("GuardActionBlock", "", "Guards Actions"),
    known("SimpleIdentifier", "Name Text", ""),
];

/// The states of each node of a graph. A group node has several.
type Nodes = HashMap<String, Vec<StateId>>;

struct Reader<'d> {
    labels: Labels,
    names: Names,
    document: &'d mut Document,
}

pub fn read(module: Node, document: &mut Document) -> Read<()> {
    document.shape = Shape::Several;
    if let Some(node) = module.descendants().find(|&node| tag(node) == "Instance") {
        return Err(unsupported(
            at(node),
            "instances of other modules (`Instance`)",
        ));
    }

    let mut reader = Reader {
        labels: Labels::default(),
        names: Names::default(),
        document,
    };
    reader.module(&with_constants(module)?)?;
    document.follow_specs_that_plants_read();

    advise_of_unknown(module, VOCABULARY, document);
    advise_of_attribute_maps(module, document);
    Ok(())
}

fn with_constants<'a, 'x>(node: Node<'a, 'x>) -> Read<Bound<'a, 'x>> {
    let mut module = Bound {
        node,
        bindings: Bindings::default().into(),
    };
    for alias in module.listed("ConstantAliasList") {
        let alias = module.inner(alias.node);
        let expression = alias
            .aliased()
            .ok_or_else(|| invalid(alias.at(), "this constant has no value"))?;
        if !expression.is_range() {
            let value = expression.constant()?;
            Rc::make_mut(&mut module.bindings).insert(alias.declared_name()?, value);
        }
    }
    Ok(module)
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

/// An automaton with its name and its role, and nothing in it yet.
fn heading(component: &Bound) -> Read<Draft> {
    expect_tag(component.node, "SimpleComponent")?;
    let mut draft = Draft::new(&component.declared_name()?, component.at(), None);
    match attribute(component.node, "Kind")? {
        "PLANT" => draft.role = Some(Role::Plant),
        "SPEC" => draft.role = Some(Role::Spec),
        "SUPERVISOR" => draft.standing = Standing::StoredSupervisor,
        "PROPERTY" => draft.standing = Standing::Property,
        other => {
            return Err(invalid(
                component.at(),
                format!("`{other}` is not a kind of component"),
            ));
        }
    }
    Ok(draft)
}

fn graph_of<'a, 'x>(component: &Bound<'a, 'x>) -> Read<Bound<'a, 'x>> {
    let graphs = component
        .children()
        .into_iter()
        .filter(|one| tag(one.node) == "Graph");
    let name = component.declared_name()?;
    graphs.exactly_one().map_err(|_| {
        invalid(
            component.at(),
            format!("`{name}` needs exactly one `Graph`"),
        )
    })
}

impl Reader<'_> {
    fn module(&mut self, module: &Bound) -> Read<()> {
        for declaration in module.listed("EventDeclList") {
            expect_tag(declaration.node, "EventDecl")?;
            self.labels.declare(&declaration, self.document)?;
        }
        for alias in self
            .labels
            .expanded(module.listed("EventAliasList"), self.document)?
        {
            expect_tag(alias.node, "EventAlias")?;
            self.labels.declare_alias(&alias, self.document)?;
        }

        let components = self
            .labels
            .expanded(module.listed("ComponentList"), self.document)?;
        let (variables, components): (Vec<_>, Vec<_>) = components
            .into_iter()
            .partition(|one| tag(one.node) == "VariableComponent");
        for variable in &variables {
            variables::declare(variable, &mut self.names)?;
        }
        for component in &components {
            let name = heading(component)?.name;
            let nodes = graph_of(component)?.listed("NodeList");
            let states = nodes
                .iter()
                .filter_map(|one| one.node.attribute("Name"))
                .map(String::from);
            self.names.automata.insert(name, states.collect());
        }

        let mut automata = components
            .iter()
            .map(|one| self.component(one))
            .try_collect()?;
        let mut placement = Placement {
            names: &self.names,
            labels: &mut self.labels,
            document: self.document,
            automata: &mut automata,
        };
        for variable in &variables {
            placement.place(variable)?;
        }
        for Unfinished { mut draft, data } in automata {
            draft.set_data(data);
            self.document.drafts.push(draft);
        }
        Ok(())
    }

    fn component(&mut self, component: &Bound) -> Read<Unfinished> {
        let mut own = Unfinished {
            draft: heading(component)?,
            data: DataDraft::default(),
        };
        let graph = graph_of(component)?;

        let mut blocks_marking = false;
        for label in self.labels.of(graph.listed("LabelBlock"), self.document)? {
            match label {
                Label::Event(event) => own.draft.alphabet.push(event),
                Label::Proposition(name) => blocks_marking |= name == MARKED,
            }
        }
        let nodes = self.nodes(&graph, &mut own)?;
        self.edges(&graph, &nodes, &mut own)?;

        if own.draft.marked.is_empty() && !blocks_marking {
            own.draft.marked = own.draft.all_states();
        }
        own.data.merge_parallel_edges();
        Ok(own)
    }

    fn nodes(&mut self, graph: &Bound, own: &mut Unfinished) -> Read<Nodes> {
        let (mut groups, simple): (Vec<_>, Vec<_>) = graph
            .listed("NodeList")
            .into_iter()
            .partition(|one| tag(one.node) == "GroupNode");
        let mut nodes = Nodes::default();
        for node in simple {
            expect_tag(node.node, "SimpleNode")?;
            let name = attribute(node.node, "Name")?;
            let state = own.draft.add_state(name, node.at())?;
            if flag(node.node, "Initial")? == Some(true) {
                own.data.initial.push(state);
            }
            self.add_propositions(&node, &[state], &mut own.draft)?;
            nodes.insert(name.into(), vec![state]);
        }

        // A group may hold groups, which may come later.
        while let Some(first) = groups.first() {
            let ready = groups
                .iter()
                .enumerate()
                .find_map(|(place, group)| Some((place, states_of_group(group, &nodes)?)));
            let (place, states) = ready.ok_or_else(|| {
                invalid(
                    first.at(),
                    "this group holds itself, or a node that is not declared",
                )
            })?;
            let group = groups.remove(place);
            self.add_propositions(&group, &states, &mut own.draft)?;
            nodes.insert(attribute(group.node, "Name")?.into(), states);
        }
        Ok(nodes)
    }

    fn add_propositions(
        &mut self,
        node: &Bound,
        states: &[StateId],
        draft: &mut Draft,
    ) -> Read<()> {
        let dropped = |name: &str| {
            format!("the proposition `{name}` is dropped: only `{MARKED}` marks a state")
        };
        for label in self.labels.of(node.listed("EventList"), self.document)? {
            match label {
                Label::Proposition(name) if name == MARKED => draft.marked.extend(states),
                Label::Proposition(name) if name == FORBIDDEN => draft.forbidden.extend(states),
                Label::Proposition(name) => self.document.warn(node.at(), dropped(&name)),
                Label::Event(event) => {
                    let message = dropped(self.document.event_name(event));
                    self.document.warn(node.at(), message);
                }
            }
        }
        Ok(())
    }

    /// An edge from a group holds for those of its states that have no edge for the event from a
    /// node inside the group.
    fn edges(&mut self, graph: &Bound, nodes: &Nodes, own: &mut Unfinished) -> Read<()> {
        let mut sources_by_event: HashMap<usize, Vec<&[StateId]>> = HashMap::default();
        let mut edges = Vec::new();
        for edge in graph.listed("EdgeList") {
            expect_tag(edge.node, "Edge")?;
            let source = attribute(edge.node, "Source")?;
            let sources = nodes.get(source).ok_or_else(|| {
                invalid(
                    edge.at(),
                    format!("{} has no state {}", tick(&own.draft.name), tick(source)),
                )
            })?;
            let events = self.events_of(&edge)?;
            for &event in &events {
                sources_by_event.entry(event).or_default().push(sources);
            }
            edges.push((edge, sources, events));
        }

        for (edge, sources, events) in edges {
            let at = edge.at();
            let target = own.draft.find_state(attribute(edge.node, "Target")?, at)?;
            let effects = guards::effects(&edge, &mut self.names, self.document)?;
            self.document.admit(
                own.data.edges.len() + sources.len() * events.len() * effects.len(),
                at,
            )?;
            own.draft.alphabet.extend(&events);
            for (&source, event) in sources.iter().cartesian_product(events) {
                let overrides = |inner: &&[StateId]| {
                    inner.len() < sources.len()
                        && inner.contains(&source)
                        && inner.iter().all(|one| sources.contains(one))
                };
                if sources.len() > 1 && sources_by_event[&event].iter().any(overrides) {
                    continue;
                }
                for effect in &effects {
                    own.data.add_edge(
                        EdgeDraft {
                            source,
                            event,
                            target,
                            at,
                        },
                        effect.clone(),
                    );
                }
            }
        }
        Ok(())
    }

    fn events_of(&mut self, edge: &Bound) -> Read<Vec<usize>> {
        let labels = edge.listed("LabelBlock");
        if labels.is_empty() {
            return Err(invalid(edge.at(), "this edge has no event"));
        }
        let event = |label| match label {
            Label::Event(event) => Ok(event),
            Label::Proposition(name) => Err(invalid(
                edge.at(),
                format!("the proposition `{name}` labels an edge"),
            )),
        };
        self.labels
            .of(labels, self.document)?
            .into_iter()
            .map(event)
            .collect()
    }
}

/// `None` until all that it holds is among `nodes`.
fn states_of_group(group: &Bound, nodes: &Nodes) -> Option<Vec<StateId>> {
    let mut states = Vec::new();
    for member in children(group.node).filter(|&one| tag(one) == "NodeRef") {
        states.extend(nodes.get(member.attribute("Name")?)?);
    }
    Some(states.into_iter().unique().collect())
}
