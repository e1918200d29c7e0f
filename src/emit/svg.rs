//! A picture as SVG. Graphviz lays it out where it is installed, and else layout-rs does.

use super::canvas::{Canvas, text_size};
use super::picture::{Node, Picture, Shape};
use layout::core::base::Orientation;
use layout::core::geometry::Point;
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

/// With more nodes and arrows than this, layout-rs is told to skip its slow improvements.
const LARGEST_IMPROVED: usize = 150;

/// layout-rs takes a character to be as wide as a line is high, so a small font makes its
/// estimates fit ours.
const FONT_SIZE: usize = 8;

/// An ellipse has to be larger than the box round its text.
const ELLIPSE_SCALE: f64 = 1.25;
const ELLIPSE_PADDING: f64 = 28.0;
const BOX_PADDING: f64 = 16.0;

impl Picture {
    /// Laid out by `graphviz`, if that gives an answer.
    pub fn svg(&self, graphviz: impl FnOnce(&str) -> Option<String>) -> String {
        if let Some(document) = graphviz(&self.dot())
            && let Some(start) = document.find("<svg")
        {
            return document[start..].to_owned();
        }

        let mut canvas = Canvas::default();
        if !self.nodes.is_empty() {
            let skips_improvements = self.size() > LARGEST_IMPROVED;
            visual_graph(self).do_it(false, skips_improvements, false, &mut canvas);
        }
        canvas.add_caption(&self.caption.join("\n"));
        canvas.into_svg()
    }
}

fn style() -> StyleAttr {
    StyleAttr {
        font_size: FONT_SIZE,
        ..StyleAttr::simple()
    }
}

fn visual_graph(picture: &Picture) -> VisualGraph {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);

    // Arrows that lead back to an earlier node get turned round, so the starts go first.
    let mut order: Vec<usize> = (0..picture.nodes.len()).collect();
    order.sort_by_key(|&index| picture.nodes[index].shape != Shape::Start);
    let mut handles = vec![None; picture.nodes.len()];
    for index in order {
        handles[index] = Some(graph.add_node(element(&picture.nodes[index])));
    }

    for arrow in &picture.arrows {
        let line_style = if arrow.is_dashed {
            LineStyleKind::Dashed
        } else {
            LineStyleKind::Normal
        };
        let edge = Arrow {
            line_style,
            look: style(),
            ..Arrow::simple(&arrow.lines.join("\n"))
        };
        if let (Some(from), Some(to)) = (handles[arrow.from], handles[arrow.to]) {
            graph.add_edge(edge, from, to);
        }
    }
    graph
}

fn element(node: &Node) -> Element {
    let text = node.lines.join("\n");
    let inner = text_size(&text);
    let (shape, size) = match node.shape {
        Shape::State | Shape::Marked => {
            let size = inner
                .scale(ELLIPSE_SCALE)
                .add(Point::splat(ELLIPSE_PADDING));
            (ShapeKind::Circle(text), size)
        }
        Shape::Start | Shape::Box => (ShapeKind::Box(text), inner.add(Point::splat(BOX_PADDING))),
    };

    // No node is taller than it is wide.
    let size = Point::new(size.x.max(size.y), size.y);
    let orientation = Orientation::LeftToRight;
    Element::create_with_properties(shape, style(), orientation, size, attributes(node))
}

fn attributes(node: &Node) -> String {
    let mut attributes = format!("fill=\"{}\"", node.fill);
    if let Some(state) = node.state {
        let is_marked = node.shape == Shape::Marked;
        let marked = if is_marked { " marked" } else { "" };
        attributes += &format!(" class=\"s{state}{marked}\"");
    }
    if node.shape == Shape::Start {
        attributes += " stroke=\"none\"";
    }
    attributes
}
