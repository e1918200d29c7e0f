//! Writes plain automata as a module. It has no geometry: Supremica lays it out when it opens it.

use super::propositions::MARKED;
use crate::automata::{Automaton, Event, EventTable, joint_alphabet};
use crate::formats::Named;
use crate::formats::aliases::{Aliases, Kind};
use crate::formats::xml::escape::escape;
use crate::syntax::ast::Role;
use crate::syntax::normalize;
use foldhash::HashMap;
use itertools::Itertools;

const NAMESPACE: &str = "http://waters.sourceforge.net/xsd/module";

struct Writer {
    aliases: Aliases,
    /// How each event is spelt.
    events: HashMap<Event, String>,
    text: String,
}

pub fn write(name: &str, automata: &[Named], table: &EventTable) -> String {
    let mut writer = Writer {
        aliases: Aliases::new(|name| !name.starts_with(':')),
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
    writer.line(1, "</ComponentList>");
    writer.line(0, "</Module>");

    let declaration = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
    let comments = writer.aliases.comments("<!--", " -->");
    format!("{declaration}\n{comments}{}", writer.text)
}

fn identifier(name: &str) -> String {
    format!(r#"<SimpleIdentifier Name="{name}"/>"#)
}

impl Writer {
    fn line(&mut self, depth: usize, line: &str) {
        self.text += &"  ".repeat(depth);
        self.text += line;
        self.text += "\n";
    }

    fn spell(&mut self, kind: Kind, name: &str) -> String {
        escape(&self.aliases.of(kind, name))
    }

    fn declare_events(&mut self, automata: &[Named], table: &EventTable) {
        self.line(1, "<EventDeclList>");
        self.line(
            2,
            &format!(r#"<EventDecl Kind="PROPOSITION" Name="{MARKED}"/>"#),
        );
        for event in joint_alphabet(automata.iter().map(|one| &one.automaton)) {
            let kind = event.kind().to_uppercase();
            let name = self.spell(Kind::Event, table.name(event));
            self.line(2, &format!(r#"<EventDecl Kind="{kind}" Name="{name}"/>"#));
            self.events.insert(event, name);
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
        let name = self.spell(Kind::Automaton, &named.name);
        let mut states = Vec::new();
        for state in automaton.graph.states() {
            states.push(self.spell(Kind::State, &automaton.state_name(state)));
        }

        self.line(
            2,
            &format!(r#"<SimpleComponent Kind="{kind}" Name="{name}">"#),
        );
        self.line(3, "<Graph>");
        self.list("LabelBlock", self.blocked(named));
        self.list("NodeList", nodes(automaton, &states));
        self.list("EdgeList", self.edges(automaton, &states));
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

    fn blocked(&self, named: &Named) -> Vec<String> {
        let mut blocked = Vec::new();
        for event in named.always_blocked() {
            blocked.push(identifier(&self.events[&event]));
        }
        // Without this, an automaton with no marked state would count as marked everywhere.
        if named.automaton.marked.is_clear() {
            blocked.push(identifier(MARKED));
        }
        blocked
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
                let block = format!("<LabelBlock>{labels}</LabelBlock>");
                elements.push(format!(
                    r#"<Edge Source="{source}" Target="{target}">{block}</Edge>"#
                ));
            }
        }
        elements
    }
}

fn nodes(automaton: &Automaton, states: &[String]) -> Vec<String> {
    let mut elements = Vec::new();
    for (state, name) in automaton.graph.states().zip(states) {
        let mut element = format!(r#"<SimpleNode Name="{name}""#);
        if automaton.initial == Some(state) {
            element += r#" Initial="true""#;
        }
        element += ">";
        if automaton.is_marked(state) {
            element += &format!("<EventList>{}</EventList>", identifier(MARKED));
        }
        elements.push(element + "</SimpleNode>");
    }
    elements
}
