//! SVG without Graphviz. layout-rs places the shapes; its own writer does not escape text, so they are drawn here.

use super::picture::{Picture, Shape};
use crate::formats::xml::escape;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use unicode_width::UnicodeWidthStr;

const LINE_HEIGHT: f64 = 15.0;
const CHARACTER_WIDTH: f64 = 7.0;
const MARGIN: f64 = 12.0;

#[derive(Default)]
struct Canvas {
    shapes: String,
    texts: String,
    /// The least and the greatest x and y.
    bounds: Option<(Point, Point)>,
}

fn text_size(text: &str) -> Point {
    Point::new(
        CHARACTER_WIDTH * text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0) as f64,
        LINE_HEIGHT * text.lines().count() as f64,
    )
}

impl Canvas {
    fn cover(&mut self, centre: Point, size: Point) {
        let (low, high) = (centre.sub(size.scale(0.5)), centre.add(size.scale(0.5)));
        let (least, most) = self.bounds.unwrap_or((low, high));
        self.bounds = Some((
            Point::new(least.x.min(low.x), least.y.min(low.y)),
            Point::new(most.x.max(high.x), most.y.max(high.y)),
        ));
    }

    fn shape(&mut self, element: String, properties: Option<String>) {
        self.shapes += &format!(
            "<g {}>{element}</g>\n",
            properties.as_deref().unwrap_or("fill=\"none\"")
        );
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        _: &StyleAttr,
        properties: Option<String>,
        _: Option<ClipHandle>,
    ) {
        self.cover(corner.add(size.scale(0.5)), size);
        self.shape(
            format!(
                "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"8\"/>",
                corner.x, corner.y, size.x, size.y
            ),
            properties,
        );
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(
        &mut self,
        centre: Point,
        size: Point,
        _: &StyleAttr,
        properties: Option<String>,
    ) {
        self.cover(centre, size);
        let ring = |inset: f64| {
            format!(
                "<ellipse cx=\"{:.1}\" cy=\"{:.1}\" rx=\"{:.1}\" ry=\"{:.1}\"/>",
                centre.x,
                centre.y,
                size.x / 2.0 - inset,
                size.y / 2.0 - inset
            )
        };
        let is_marked = properties
            .as_ref()
            .is_some_and(|properties| properties.contains("marked"));
        self.shape(
            ring(0.0) + &if is_marked { ring(4.0) } else { String::new() },
            properties,
        );
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        let size = text_size(text);
        self.cover(centre, size);
        for (line, row) in text.lines().zip(0..) {
            let y = centre.y - size.y / 2.0 + LINE_HEIGHT * (f64::from(row) + 0.75);
            self.texts += &format!(
                "<text x=\"{:.1}\" y=\"{y:.1}\">{}</text>\n",
                centre.x,
                escape(line)
            );
        }
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        dashed: bool,
        (at_start, at_end): (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut data = String::new();
        for (index, (a, b)) in path.iter().enumerate() {
            let (before, between) = [("M", " C"), ("", "")]
                .get(index)
                .copied()
                .unwrap_or(("S", ""));
            data += &format!(
                "{before} {:.1} {:.1}{between} {:.1} {:.1} ",
                a.x, a.y, b.x, b.y
            );
            [a, b]
                .into_iter()
                .for_each(|point| self.cover(*point, Point::zero()));
        }
        let options = [
            (dashed, " stroke-dasharray=\"5 3\""),
            (at_start, " marker-start=\"url(#head)\""),
            (at_end, " marker-end=\"url(#head)\""),
        ];
        let options: String = options
            .into_iter()
            .filter(|option| option.0)
            .map(|option| option.1)
            .collect();
        self.shapes += &format!("<path fill=\"none\" d=\"{}\"{options}/>\n", data.trim_end());
    }

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

pub fn svg(picture: &Picture) -> String {
    // layout-rs takes a character to be as wide as a line is high, so a small font makes its estimates fit ours.
    let look = StyleAttr {
        font_size: 8,
        ..StyleAttr::simple()
    };
    let (mut graph, mut canvas) = (
        VisualGraph::new(Orientation::TopToBottom),
        Canvas::default(),
    );
    let element = |node: &super::picture::Node| {
        let (text, is_round) = (
            node.lines.join("\n"),
            matches!(node.shape, Shape::State | Shape::Marked),
        );
        let size = text_size(&text)
            .scale(if is_round { 1.25 } else { 1.0 })
            .add(Point::splat(if is_round { 28.0 } else { 16.0 }));
        let class = node.state.map_or(String::new(), |state| {
            format!(
                " class=\"s{state}{}\"",
                if node.shape == Shape::Marked {
                    " marked"
                } else {
                    ""
                }
            )
        });
        let properties = format!(
            "fill=\"{}\"{class}{}",
            node.fill,
            if node.shape == Shape::Start {
                " stroke=\"none\""
            } else {
                ""
            }
        );
        let shape = if is_round {
            ShapeKind::Circle(text)
        } else {
            ShapeKind::Box(text)
        };
        Element::create_with_properties(
            shape,
            look.clone(),
            Orientation::LeftToRight,
            Point::new(size.x.max(size.y), size.y),
            properties,
        )
    };
    // Arrows that lead back to an earlier node are the ones that get turned round, so the starts go first.
    let mut handles = vec![None; picture.nodes.len()];
    for is_start in [true, false] {
        let own = picture
            .nodes
            .iter()
            .zip(&mut handles)
            .filter(|(node, _)| (node.shape == Shape::Start) == is_start);
        own.for_each(|(node, handle)| *handle = Some(graph.add_node(element(node))));
    }
    for arrow in &picture.arrows {
        let line_style = if arrow.is_dashed {
            LineStyleKind::Dashed
        } else {
            LineStyleKind::Normal
        };
        if let Some((from, to)) = handles[arrow.from].zip(handles[arrow.to]) {
            graph.add_edge(
                Arrow {
                    line_style,
                    look: look.clone(),
                    ..Arrow::simple(&arrow.lines.join("\n"))
                },
                from,
                to,
            );
        }
    }
    if !picture.nodes.is_empty() {
        graph.do_it(false, picture.size() > 150, false, &mut canvas);
    }
    let ((least, most), caption) = (
        canvas.bounds.unwrap_or((Point::zero(), Point::zero())),
        picture.caption.join("\n"),
    );
    canvas.draw_text(
        Point::new(
            (least.x + most.x) / 2.0,
            most.y + MARGIN + text_size(&caption).y / 2.0,
        ),
        &caption,
        &look,
    );
    let (least, most) = canvas.bounds.unwrap_or((least, most));
    let (corner, size) = (
        least.sub(Point::splat(MARGIN)),
        most.sub(least).add(Point::splat(2.0 * MARGIN)),
    );
    let (frame, Canvas { shapes, texts, .. }) = (
        format!("width=\"{:.0}\" height=\"{:.0}\"", size.x, size.y),
        canvas,
    );
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {frame} viewBox=\"{x:.0} {y:.0} {:.0} {:.0}\">\n\
         <marker id=\"head\" markerWidth=\"10\" markerHeight=\"8\" refX=\"10\" refY=\"4\" orient=\"auto-start-reverse\"><path d=\"M0 0L10 4L0 8z\"/></marker>\n\
         <rect x=\"{x:.0}\" y=\"{y:.0}\" {frame} fill=\"white\"/>\n<g stroke=\"black\">\n{shapes}</g>\n\
         <g font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" text-anchor=\"middle\">\n{texts}</g>\n</svg>\n",
        size.x,
        size.y,
        x = corner.x,
        y = corner.y,
    )
}
