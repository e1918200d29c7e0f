//! Automata with variables, and controllers that are conditions, as pictures.

use super::picture::{AGENT, Arrow, PLAIN, Picture, Shape, event_label, fitted};
use crate::explain::Words;
use crate::explain::conditions;
use crate::extended::Extended;
use crate::extended::GuardedEdge;
use crate::extended::Printer;
use crate::extended::Variable;
use crate::formats::des;
use indexmap::IndexMap;

impl Picture {
    /// Guards and assignments stand on the edges, and the rules in a box.
    pub(super) fn add_extended(&mut self, name: &str, own: &Extended, words: Words) {
        let printer = Printer::inside(own.location.owner());
        let rules = rule_lines(own, &printer, words);
        if !rules.is_empty() {
            self.add_text_box(name, rules);
        }

        let part = own.location.part();
        if part.len() == 1 && own.edges.is_empty() {
            return;
        }
        let first = self.nodes.len();
        for state in part.graph.states() {
            self.add_state(part, state, &[], words);
        }
        let start = self.add_node(Shape::Start, vec![name.into()], PLAIN);
        for &state in &own.initial {
            self.add_arrow(start, first + state as usize, Vec::new());
        }

        let mut between: IndexMap<_, Vec<&GuardedEdge>> = IndexMap::new();
        for edge in &own.edges {
            between
                .entry((edge.source, edge.target))
                .or_default()
                .push(edge);
        }
        for ((source, target), edges) in between {
            let lines = edges.iter().map(|edge| edge_label(edge, &printer, words));
            self.arrows.push(Arrow {
                from: first + source as usize,
                to: first + target as usize,
                lines: fitted(lines.collect()),
                is_dashed: edges.iter().all(|edge| !edge.event.is_controllable()),
            });
        }
        self.add_legend();
    }

    fn add_text_box(&mut self, name: &str, lines: Vec<String>) {
        self.add_node(Shape::Box, [vec![name.into()], lines].concat(), AGENT);
    }
}

fn edge_label(edge: &GuardedEdge, printer: &Printer, words: Words) -> String {
    let event = event_label(edge.event, words);
    if edge.terms().any(|term| term.size() > LARGEST_SHOWN) {
        return format!("{event} when …");
    }
    event + &des::effect(edge, false, printer)
}

/// A term of more nodes than this would be cut off anyway.
const LARGEST_SHOWN: u32 = 1000;

fn rule_lines(own: &Extended, printer: &Printer, words: Words) -> Vec<String> {
    let mut lines = Vec::new();
    for Variable { slot, .. } in &own.variables {
        lines.push(format!(
            "var {} in {}",
            printer.variable(slot),
            slot.described_values()
        ));
    }
    for need in &own.needs {
        lines.push(format!(
            "{} needs {}",
            event_label(need.event, words),
            conditions::shortened(&need.rule.condition)
        ));
    }
    for (word, rule) in own.state_rules() {
        lines.push(format!("{word} {}", conditions::shortened(&rule.condition)));
    }
    lines
}
