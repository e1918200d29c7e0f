//! A picture before it is laid out: nodes, arrows and a caption.

use crate::automata::{Event, StateId};
use crate::explain::Words;

// The colours that fill nodes.
pub const PLAIN: &str = "#ffffff";
pub const ACCEPTING: &str = "#d9ecd9";
pub const DISABLING: &str = "#fbdcd6";
pub const AGENT: &str = "#eef2f8";

const MOST_LINES: usize = 8;
const LONGEST_LINE: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Where the arrow into an initial state comes from.
    Start,
    State,
    Marked,
    Box,
}

pub struct Node {
    pub shape: Shape,
    pub lines: Vec<String>,
    pub fill: &'static str,
    /// The state that it shows, for the report's simulator.
    pub state: Option<StateId>,
}

/// Its ends are places in `Picture::nodes`.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub lines: Vec<String>,
    pub is_dashed: bool,
}

#[derive(Default)]
pub struct Picture {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    pub caption: Vec<String>,
}

impl Picture {
    /// Nodes and arrows together.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.arrows.len()
    }

    /// Returns the node's place.
    pub(super) fn add_node(
        &mut self,
        shape: Shape,
        lines: Vec<String>,
        fill: &'static str,
    ) -> usize {
        self.nodes.push(Node {
            shape,
            lines: fitted(lines),
            fill,
            state: None,
        });
        self.nodes.len() - 1
    }

    pub(super) fn add_arrow(&mut self, from: usize, to: usize, lines: Vec<String>) {
        self.arrows.push(Arrow {
            from,
            to,
            lines: fitted(lines),
            is_dashed: false,
        });
    }

    /// One arrow for several events. It is dashed if none of them is controllable.
    pub(super) fn add_event_arrow(
        &mut self,
        from: usize,
        to: usize,
        events: &[Event],
        label: impl Fn(Event) -> String,
    ) {
        self.arrows.push(Arrow {
            from,
            to,
            lines: fitted(events.iter().copied().map(label).collect()),
            is_dashed: events.iter().all(|event| !event.is_controllable()),
        });
    }
}

pub fn event_label(event: Event, words: Words) -> String {
    let sign = if event.is_controllable() { "" } else { "!" };
    format!("{sign}{}", words.table.name(event))
}

pub fn shortened(line: String) -> String {
    if line.chars().count() <= LONGEST_LINE {
        return line;
    }
    line.chars().take(LONGEST_LINE - 1).chain(['…']).collect()
}

/// At most a few lines of limited length, since no picture has room for more.
pub(super) fn fitted(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MOST_LINES {
        let left_out = lines.split_off(MOST_LINES - 1);
        lines.push(format!("and {} more", left_out.len()));
    }
    lines.into_iter().map(shortened).collect()
}
