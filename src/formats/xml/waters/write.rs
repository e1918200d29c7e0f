//! Writes automata as a module. It has no geometry: Supremica lays it out when it opens it.

use super::propositions::MARKED;
use super::spelling::{Spelling, binary, identifier, integer};
use super::written_data::{self, Demands, permits};
use crate::automata::Part;
use crate::automata::StateId;
use crate::automata::{Automaton, Event, EventTable, joint_alphabet};
use crate::extended::GuardedEdge;
use crate::extended::Term;
use crate::extended::{Type, Variable};
use crate::formats::Named;
use crate::formats::aliases::{Aliases, Kind};
use crate::formats::written::owners;
use crate::formats::xml::escape::escape;
use crate::syntax::ast::Role;
use crate::syntax::normalize;
use foldhash::HashMap;
use itertools::Itertools;

const NAMESPACE: &str = "http://waters.sourceforge.net/xsd/module";

/// The event that stands for `always`.
const CHECK: &str = "check_always";

struct Writer {
    spelling: Spelling,
    demands: Demands,
    /// How each event is spelt.
    events: HashMap<Event, String>,
    text: String,
}

pub fn write(name: &str, automata: &[Named], table: &EventTable) -> Result<String, String> {
    let mut writer = Writer {
        spelling: Spelling {
            aliases: Aliases::new(|name| !name.starts_with(':')),
            owners: owners(automata),
        },
        demands: Demands::of(automata)?,
        events: HashMap::default(),
        text: String::new(),
    };
    let name = escape(&normalize(name));
    writer.line(0, &format!(r#"<Module xmlns="{NAMESPACE}" Name="{name}">"#));
    writer.declare_events(automata, table);

    writer.line(1, "<ComponentList>");
    for named in automata {
        writer.component(named);
    }
    for variable in automata
        .iter()
        .filter_map(|one| one.data.as_ref())
        .flat_map(|own| &own.variables)
    {
        writer.variable(variable);
    }
    writer.demanding_components();
    writer.line(1, "</ComponentList>");
    writer.line(0, "</Module>");

    let declaration = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
    let comments = writer.spelling.aliases.comments("<!--", " -->");
    Ok(format!("{declaration}\n{comments}{}", writer.text))
}

impl Writer {
    fn line(&mut self, depth: usize, line: &str) {
        self.text += &"  ".repeat(depth);
        self.text += line;
        self.text += "\n";
    }

    fn declare_events(&mut self, automata: &[Named], table: &EventTable) {
        self.line(1, "<EventDeclList>");
        self.line(
            2,
            &format!(r#"<EventDecl Kind="PROPOSITION" Name="{MARKED}"/>"#),
        );
        for event in joint_alphabet(automata.iter().map(|one| &one.automaton)) {
            let kind = event.kind().to_uppercase();
            let name = self.spelling.name(Kind::Event, table.name(event));
            let sight = if table.is_observable(event) {
                ""
            } else {
                r#" Observable="false""#
            };
            self.line(
                2,
                &format!(r#"<EventDecl Kind="{kind}" Name="{name}"{sight}/>"#),
            );
            self.events.insert(event, name);
        }
        if !self.demands.always.is_empty() {
            let name = self.spelling.name(Kind::Other, CHECK);
            self.line(
                2,
                &format!(r#"<EventDecl Kind="UNCONTROLLABLE" Name="{name}"/>"#),
            );
        }
        self.line(1, "</EventDeclList>");
    }

    fn component(&mut self, named: &Named) {
        let automaton = &named.automaton;
        let kind = match named.role {
            Some(Role::Plant) => "PLANT",
            Some(Role::Spec) => "SPEC",
            None => "SUPERVISOR",
        };
        let name = self.spelling.name(Kind::Automaton, &named.name);
        let mut states = Vec::new();
        for state in automaton.graph.states() {
            states.push(
                self.spelling
                    .name(Kind::State, &automaton.state_name(state)),
            );
        }

        self.line(
            2,
            &format!(r#"<SimpleComponent Kind="{kind}" Name="{name}">"#),
        );
        self.line(3, "<Graph>");
        let (blocked, edges) = match &named.data {
            None => (named.always_blocked(), self.edges(automaton, &states)),
            Some(own) => {
                let edges = written_data::edges(own);
                let is_blocked = |&event: &Event| edges.iter().all(|edge| edge.event != event);
                let blocked = own.alphabet().iter().copied().filter(is_blocked).collect();
                (
                    blocked,
                    edges
                        .iter()
                        .map(|edge| self.guarded_edge(edge, &states))
                        .collect(),
                )
            }
        };
        self.list("LabelBlock", self.blocked(named, &blocked));
        self.list("NodeList", self.nodes(named, &states));
        self.list("EdgeList", edges);
        self.line(3, "</Graph>");
        self.line(2, "</SimpleComponent>");
    }

    /// A part of a graph, which is left out if it is empty.
    fn list(&mut self, tag: &str, elements: Vec<String>) {
        if elements.is_empty() {
            return;
        }
        self.line(4, &format!("<{tag}>"));
        for element in elements {
            self.line(5, &element);
        }
        self.line(4, &format!("</{tag}>"));
    }

    fn is_marked(&self, automaton: &Part, state: StateId) -> bool {
        automaton.is_marked(state) && permits(&self.demands.marked, automaton.id(), state)
    }

    fn blocked(&self, named: &Named, events: &[Event]) -> Vec<String> {
        let mut blocked = events
            .iter()
            .map(|event| identifier(&self.events[event]))
            .collect_vec();
        // Without this, an automaton with no marked state would count as marked everywhere.
        if !named
            .automaton
            .graph
            .states()
            .any(|state| self.is_marked(&named.automaton, state))
        {
            blocked.push(identifier(MARKED));
        }
        blocked
    }

    fn nodes(&self, named: &Named, states: &[String]) -> Vec<String> {
        let automaton = &named.automaton;
        let initial = named.first_states();
        let mut elements = Vec::new();
        for (state, name) in automaton.graph.states().zip(states) {
            let is_initial =
                initial.contains(&state) && permits(&self.demands.initial, automaton.id(), state);
            elements.push(node(name, is_initial, self.is_marked(automaton, state)));
        }
        elements
    }

    fn guarded_edge(&mut self, edge: &GuardedEdge, states: &[String]) -> String {
        let event = self.events[&edge.event].clone();
        let mut actions = String::new();
        for update in &edge.updates {
            let variable = identifier(&self.spelling.variable(&update.variable));
            actions += &binary(&variable, "=", &self.spelling.term(&update.value));
        }
        let block = self.block(&edge.guard, &actions);
        edge_element(
            &states[edge.source as usize],
            &states[edge.target as usize],
            &identifier(&event),
            &block,
        )
    }

    fn block(&mut self, guard: &Term, actions: &str) -> String {
        let mut parts = String::new();
        if !guard.is_true() {
            parts += &format!("<Guards>{}</Guards>", self.spelling.term(guard));
        }
        if !actions.is_empty() {
            parts += &format!("<Actions>{actions}</Actions>");
        }
        if parts.is_empty() {
            parts
        } else {
            format!("<GuardActionBlock>{parts}</GuardActionBlock>")
        }
    }

    fn variable(&mut self, Variable { slot, initial, .. }: &Variable) {
        let range = if slot.kind() == Type::Text {
            format!(
                "<EnumSetExpression>{}</EnumSetExpression>",
                slot.values()
                    .map(|value| self.spelling.value(value))
                    .join("")
            )
        } else {
            let (low, high) = slot.bounds();
            binary(&integer(low), "..", &integer(high))
        };
        let firsts = initial
            .iter()
            .filter(|&&state| permits(&self.demands.initial, slot.id(), state));
        let first = self
            .spelling
            .term(&Term::any(firsts.map(|&state| Term::is_in(slot, state))));

        let name = self.spelling.variable(slot);
        self.line(2, &format!(r#"<VariableComponent Name="{name}">"#));
        self.line(3, &format!("<VariableRange>{range}</VariableRange>"));
        self.line(3, &format!("<VariableInitial>{first}</VariableInitial>"));
        if let Some(conditions) = self.demands.marked.get(&slot.id()) {
            let marked = self.spelling.term(&Term::all(conditions.iter().cloned()));
            self.line(
                3,
                &format!(
                    "<VariableMarking>{}{marked}</VariableMarking>",
                    identifier(MARKED)
                ),
            );
        }
        self.line(2, "</VariableComponent>");
    }

    fn demanding_components(&mut self) {
        let in_range = std::mem::take(&mut self.demands.in_range);
        let loops = in_range
            .into_iter()
            .map(|(event, all)| (self.events[&event].clone(), Term::all(all)))
            .collect_vec();
        if !loops.is_empty() {
            self.one_state("SPEC", "InRange", loops);
        }

        if !self.demands.always.is_empty() {
            let check = self.spelling.name(Kind::Other, CHECK);
            let holds = Term::all(std::mem::take(&mut self.demands.always));
            self.one_state(
                "PLANT",
                "AlwaysChecked",
                vec![(check.clone(), Term::truth(true))],
            );
            self.one_state("SPEC", "AlwaysHolds", vec![(check, holds)]);
        }
    }

    /// A component with a guarded self-loop for each event.
    fn one_state(&mut self, kind: &str, name: &str, loops: Vec<(String, Term)>) {
        let name = self.spelling.name(Kind::Other, name);
        let edges = loops
            .iter()
            .map(|(event, guard)| {
                edge_element("S", "S", &identifier(event), &self.block(guard, ""))
            })
            .collect();
        self.line(
            2,
            &format!(r#"<SimpleComponent Kind="{kind}" Name="{name}">"#),
        );
        self.line(3, "<Graph>");
        self.list("NodeList", vec![node("S", true, true)]);
        self.list("EdgeList", edges);
        self.line(3, "</Graph>");
        self.line(2, "</SimpleComponent>");
    }

    fn edges(&self, automaton: &Automaton, states: &[String]) -> Vec<String> {
        let mut elements = Vec::new();
        for (state, source) in automaton.graph.states().zip(states) {
            let edges = automaton.graph.edges(state).iter();
            let by_target = edges.sorted_by_key(|edge| edge.target);
            for (target, parallel) in &by_target.chunk_by(|edge| edge.target) {
                let target = &states[target as usize];
                let labels: String = parallel
                    .map(|edge| identifier(&self.events[&edge.event]))
                    .collect();
                elements.push(edge_element(source, target, &labels, ""));
            }
        }
        elements
    }
}

fn edge_element(source: &str, target: &str, labels: &str, block: &str) -> String {
    format!(
        r#"<Edge Source="{source}" Target="{target}"><LabelBlock>{labels}</LabelBlock>{block}</Edge>"#
    )
}

fn node(name: &str, is_initial: bool, is_marked: bool) -> String {
    let initial = if is_initial { r#" Initial="true""# } else { "" };
    let marking = if is_marked {
        format!("<EventList>{}</EventList>", identifier(MARKED))
    } else {
        String::new()
    };
    format!(r#"<SimpleNode Name="{name}"{initial}>{marking}</SimpleNode>"#)
}
