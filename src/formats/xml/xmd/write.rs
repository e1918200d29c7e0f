//! Writes version 2.1 of IDES's format. Nadzoru imports it only with a layout, so the states are
//! put on a grid.

use crate::automata::{Automaton, EventTable, StateId};
use crate::formats::Named;
use crate::formats::aliases::{Aliases, Kind};
use crate::formats::xml::escape::escape;
use crate::syntax::normalize;

/// In pixels.
const SPACING: i64 = 150;
const RADIUS: i64 = 18;
const LOOP_SIZE: i64 = 50;

pub fn write(named: &Named, table: &EventTable) -> String {
    // A reader drops the spaces around a name.
    let mut aliases = Aliases::new(|name| name == name.trim());
    let data = data(&named.automaton, table, &mut aliases);
    let layout = layout(&named.automaton);

    let name = escape(&normalize(&named.name));
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text += &aliases.comments("<!--", " -->");
    text += &format!("<model version=\"2.1\" type=\"FSA\" id=\"{name}\">\n");
    text += &format!("<data>\n{data}</data>\n");
    text += &format!("<meta tag=\"layout\" version=\"2.1\">\n{layout}</meta>\n");
    text + "</model>\n"
}

/// The ids of states, events and transitions are their places, from 0.
fn data(automaton: &Automaton, table: &EventTable, aliases: &mut Aliases) -> String {
    let mut events = String::new();
    for (id, &event) in automaton.alphabet.iter().enumerate() {
        let mut properties = String::new();
        if event.is_controllable() {
            properties += "<controllable/>";
        }
        if table.is_observable(event) {
            properties += "<observable/>";
        }
        let name = aliases.of(Kind::Event, table.name(event));
        events += &element("event", id, &properties, &name);
    }

    let mut states = String::new();
    for state in automaton.graph.states() {
        let mut properties = String::new();
        if automaton.initial == Some(state) {
            properties += "<initial/>";
        }
        if automaton.is_marked(state) {
            properties += "<marked/>";
        }
        let name = aliases.of(Kind::State, &automaton.state_name(state));
        states += &element("state", state as usize, &properties, &name);
    }

    let mut text = states + &events;
    for (id, transition) in transitions(automaton).enumerate() {
        let Transition {
            source,
            event,
            target,
        } = transition;
        let ends = format!("source=\"{source}\" target=\"{target}\"");
        text += &format!("  <transition id=\"{id}\" {ends} event=\"{event}\"/>\n");
    }
    text
}

fn element(tag: &str, id: usize, properties: &str, name: &str) -> String {
    let properties = format!("<properties>{properties}</properties>");
    let name = format!("<name>{}</name>", escape(name));
    format!("  <{tag} id=\"{id}\">{properties}{name}</{tag}>\n")
}

struct Transition {
    source: StateId,
    /// A place in the alphabet.
    event: usize,
    target: StateId,
}

fn transitions(automaton: &Automaton) -> impl Iterator<Item = Transition> {
    automaton.graph.states().flat_map(move |source| {
        let edges = automaton.graph.edges(source).iter();
        edges.map(move |edge| Transition {
            source,
            event: automaton.alphabet.partition_point(|&one| one < edge.event),
            target: edge.target,
        })
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Point {
    x: i64,
    y: i64,
}

impl Point {
    fn moved(self, right: i64, down: i64) -> Self {
        Self {
            x: self.x + right,
            y: self.y + down,
        }
    }

    /// As two attributes, such as `ctrlx1` and `ctrly1`.
    fn attributes(self, prefix: &str, suffix: &str) -> String {
        let Self { x, y } = self;
        format!("{prefix}x{suffix}=\"{x}.0\" {prefix}y{suffix}=\"{y}.0\"")
    }
}

fn layout(automaton: &Automaton) -> String {
    let columns = automaton.graph.len().isqrt() as i64 + 1;
    let centre = |state: StateId| Point {
        x: (i64::from(state) % columns + 1) * SPACING,
        y: (i64::from(state) / columns + 1) * SPACING,
    };

    let mut text = String::from("  <font size=\"12.0\"/>\n  <layout uniformnodes=\"false\"/>\n");
    for state in automaton.graph.states() {
        let place = centre(state).attributes("", "");
        let circle = format!("<circle r=\"{RADIUS}.0\" {place}/>");
        text += &format!("  <state id=\"{state}\">{circle}<arrow x=\"1.0\" y=\"0.0\"/></state>\n");
    }
    for (id, transition) in transitions(automaton).enumerate() {
        let curve = curve(centre(transition.source), centre(transition.target));
        let label = "<label x=\"5.0\" y=\"5.0\"/>";
        text += &format!("  <transition id=\"{id}\">{curve}{label}</transition>\n");
    }
    text
}

/// A loop above a state, or an arc that bends to one side, so that the way back does not cover it.
fn curve(from: Point, to: Point) -> String {
    let [first, second] = if from == to {
        [-LOOP_SIZE, LOOP_SIZE].map(|side| from.moved(side, -LOOP_SIZE))
    } else {
        let right = (to.x - from.x) / 3;
        let down = (to.y - from.y) / 3;
        let first = from.moved(right + down / 2, down - right / 2);
        [first, first.moved(right, down)]
    };
    format!(
        "<bezier {} {} {} {}/>",
        from.attributes("", "1"),
        to.attributes("", "2"),
        first.attributes("ctrl", "1"),
        second.attributes("ctrl", "2"),
    )
}
