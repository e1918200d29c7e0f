//! Writes the shapes that layout-rs has placed as SVG. Its own writer does not escape text.

use crate::formats::xml::escape;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use unicode_width::UnicodeWidthStr;

const LINE_HEIGHT: f64 = 15.0;
const CHARACTER_WIDTH: f64 = 7.0;
const MARGIN: f64 = 12.0;

/// How far down its line a text's baseline is, as a share of the line's height.
const BASELINE: f64 = 0.75;

/// The distance between the two rings of a marked state.
const RING_GAP: f64 = 4.0;

const ARROW_HEAD: &str = "<marker id=\"head\" markerWidth=\"10\" markerHeight=\"8\" \
    refX=\"10\" refY=\"4\" orient=\"auto-start-reverse\"><path d=\"M0 0L10 4L0 8z\"/></marker>";

const TEXT_STYLE: &str =
    "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" text-anchor=\"middle\"";

/// The corners with the least and the greatest x and y.
#[derive(Clone, Copy)]
struct Bounds {
    least: Point,
    most: Point,
}

impl Bounds {
    fn around(centre: Point, size: Point) -> Self {
        Self {
            least: centre.sub(size.scale(0.5)),
            most: centre.add(size.scale(0.5)),
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            least: Point::new(
                self.least.x.min(other.least.x),
                self.least.y.min(other.least.y),
            ),
            most: Point::new(self.most.x.max(other.most.x), self.most.y.max(other.most.y)),
        }
    }
}

#[derive(Default)]
pub struct Canvas {
    shapes: String,
    /// Kept apart, so that no shape covers a text.
    texts: String,
    /// Of all that has been drawn.
    bounds: Option<Bounds>,
}

pub fn text_size(text: &str) -> Point {
    let columns = text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0);
    let rows = text.lines().count();
    Point::new(CHARACTER_WIDTH * columns as f64, LINE_HEIGHT * rows as f64)
}

impl Canvas {
    /// Puts a text under all that has been drawn.
    pub fn add_caption(&mut self, caption: &str) {
        let Bounds { least, most } = self.drawn();
        let x = (least.x + most.x) / 2.0;
        let y = most.y + MARGIN + text_size(caption).y / 2.0;
        self.add_text(Point::new(x, y), caption);
    }

    pub fn into_svg(self) -> String {
        let Bounds { least, most } = self.drawn();
        let Point { x, y } = least.sub(Point::splat(MARGIN));
        let size = most.sub(least).add(Point::splat(2.0 * MARGIN));
        let frame = format!("width=\"{:.0}\" height=\"{:.0}\"", size.x, size.y);
        let view = format!("{x:.0} {y:.0} {:.0} {:.0}", size.x, size.y);

        let Self { shapes, texts, .. } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {frame} viewBox=\"{view}\">\n\
             {ARROW_HEAD}\n\
             <rect x=\"{x:.0}\" y=\"{y:.0}\" {frame} fill=\"white\"/>\n\
             <g stroke=\"black\">\n{shapes}</g>\n\
             <g {TEXT_STYLE}>\n{texts}</g>\n\
             </svg>\n"
        )
    }

    fn drawn(&self) -> Bounds {
        let nothing = Bounds::around(Point::zero(), Point::zero());
        self.bounds.unwrap_or(nothing)
    }

    fn cover(&mut self, centre: Point, size: Point) {
        let new = Bounds::around(centre, size);
        self.bounds = Some(self.bounds.unwrap_or(new).union(new));
    }

    fn add_shape(&mut self, element: &str, attributes: Option<String>) {
        let attributes = attributes.as_deref().unwrap_or("fill=\"none\"");
        self.shapes += &format!("<g {attributes}>{element}</g>\n");
    }

    fn add_text(&mut self, centre: Point, text: &str) {
        let size = text_size(text);
        self.cover(centre, size);

        let x = centre.x;
        let top = centre.y - size.y / 2.0;
        for (row, line) in text.lines().enumerate() {
            let y = top + LINE_HEIGHT * (row as f64 + BASELINE);
            self.texts += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", escape(line));
        }
    }
}

fn ellipse(centre: Point, size: Point, inset: f64) -> String {
    let Point { x, y } = centre;
    let rx = size.x / 2.0 - inset;
    let ry = size.y / 2.0 - inset;
    format!("<ellipse cx=\"{x:.1}\" cy=\"{y:.1}\" rx=\"{rx:.1}\" ry=\"{ry:.1}\"/>")
}

/// The first two pairs of points are a cubic Bézier curve, and each further pair continues it.
fn path_data(path: &[(Point, Point)]) -> String {
    let mut data = String::new();
    for (index, (first, second)) in path.iter().enumerate() {
        let first = format!("{:.1} {:.1}", first.x, first.y);
        let second = format!("{:.1} {:.1}", second.x, second.y);
        data += &match index {
            0 => format!("M {first} C {second}"),
            1 => format!("  {first} {second}"),
            _ => format!(" S {first} {second}"),
        };
    }
    data
}

impl RenderBackend for Canvas {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        _: &StyleAttr,
        attributes: Option<String>,
        _: Option<ClipHandle>,
    ) {
        self.cover(corner.add(size.scale(0.5)), size);
        let place = format!("x=\"{:.1}\" y=\"{:.1}\"", corner.x, corner.y);
        let extent = format!("width=\"{:.1}\" height=\"{:.1}\"", size.x, size.y);
        self.add_shape(&format!("<rect {place} {extent} rx=\"8\"/>"), attributes);
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(
        &mut self,
        centre: Point,
        size: Point,
        _: &StyleAttr,
        attributes: Option<String>,
    ) {
        self.cover(centre, size);
        let mut rings = ellipse(centre, size, 0.0);
        if attributes
            .as_ref()
            .is_some_and(|all| all.contains("marked"))
        {
            rings += &ellipse(centre, size, RING_GAP);
        }
        self.add_shape(&rings, attributes);
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        self.add_text(centre, text);
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        is_dashed: bool,
        (has_head_at_start, has_head_at_end): (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        for &(first, second) in path {
            self.cover(first, Point::zero());
            self.cover(second, Point::zero());
        }

        let mut attributes = format!("fill=\"none\" d=\"{}\"", path_data(path));
        if is_dashed {
            attributes += " stroke-dasharray=\"5 3\"";
        }
        if has_head_at_start {
            attributes += " marker-start=\"url(#head)\"";
        }
        if has_head_at_end {
            attributes += " marker-end=\"url(#head)\"";
        }
        self.shapes += &format!("<path {attributes}/>\n");
    }

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
