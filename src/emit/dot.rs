//! A picture in Graphviz's DOT language.

use super::picture::{Arrow, Node, Picture, Shape};
use itertools::Itertools;

const FONT: &str = "fontname=\"Helvetica\"";

/// A longer name gets an ellipse.
const LONGEST_NAME_IN_A_CIRCLE: usize = 8;

impl Picture {
    pub fn dot(&self) -> String {
        let caption = label(&self.caption);
        let mut text = String::from("digraph {\n");
        text += &format!(
            "  graph [rankdir=LR, {FONT}, fontsize=9, fontcolor=\"#555555\", \
             pad=0.2, nodesep=0.45, label=\"\\n{caption}\"];\n"
        );
        text += &format!("  node [{FONT}, fontsize=11, style=filled];\n");
        text += &format!("  edge [{FONT}, fontsize=10];\n");

        for (index, node) in self.nodes.iter().enumerate() {
            text += &node_statement(index, node);
        }
        for arrow in &self.arrows {
            text += &arrow_statement(arrow);
        }
        text + "}\n"
    }
}

/// Graphviz reads escapes and entities in labels.
fn label(lines: &[String]) -> String {
    let escape = |line: &String| {
        line.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    lines.iter().map(escape).join("\\n")
}

fn node_statement(index: usize, node: &Node) -> String {
    let fits_circle = match &node.lines[..] {
        [only] => only.chars().count() <= LONGEST_NAME_IN_A_CIRCLE,
        _ => false,
    };
    let shape = match node.shape {
        Shape::Start => "plaintext",
        Shape::State if fits_circle => "circle",
        Shape::Marked if fits_circle => "doublecircle",
        Shape::State => "ellipse",
        Shape::Marked => "ellipse, peripheries=2",
        Shape::Box => "box, style=\"filled,rounded\", margin=0.15",
    };
    let class = match node.state {
        Some(state) => format!(", class=\"s{state}\""),
        None => String::new(),
    };

    let fill = node.fill;
    let label = label(&node.lines);
    format!("  n{index} [shape={shape}, fillcolor=\"{fill}\", label=\"{label}\"{class}];\n")
}

fn arrow_statement(arrow: &Arrow) -> String {
    let Arrow { from, to, .. } = arrow;
    let label = label(&arrow.lines);
    let style = if arrow.is_dashed {
        ", style=dashed"
    } else {
        ""
    };
    format!("  n{from} -> n{to} [label=\"{label}\"{style}];\n")
}
