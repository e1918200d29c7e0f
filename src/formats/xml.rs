//! What Supremica's two XML formats share.

use super::{Document, Read, Shape, invalid, supremica, unsupported, waters};
use crate::limits;
use roxmltree::{Node, ParsingOptions};

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    if let Some(at) = text.find("<!ENTITY") {
        return Err(unsupported(at, "a file that declares XML entities"));
    }
    check_depth(text)?;
    let tree = roxmltree::Document::parse_with_options(
        text,
        ParsingOptions {
            allow_dtd: true,
            ..ParsingOptions::default()
        },
    )
    .map_err(|error| {
        use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        let (line, column) = (error.pos().row as usize - 1, error.pos().col as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let at = start
            + text[start..]
                .chars()
                .take(column)
                .map(char::len_utf8)
                .sum::<usize>();
        invalid(
            if matches!(error, NoRootNode | UnclosedRootNode | UnexpectedEndOfStream) {
                text.len()
            } else {
                at
            },
            format!("the XML is damaged: {error}"),
        )
    })?;
    document.shape = Shape::Several;
    let root = tree.root_element();
    match tag(root) {
        "Module" => waters::read(root, document),
        "Automata" => supremica::read(root, document),
        other => Err(invalid(
            at(root),
            format!("expected a Waters `Module` or Supremica's `Automata`, found `{other}`"),
        )),
    }
}

/// The XML parser recurses on nested elements. Comments, CDATA and attribute values may hide tags from a plain count.
fn check_depth(text: &str) -> Read<()> {
    let (mut depth, mut from) = (0usize, 0);
    while let Some(start) = text[from..].find('<').map(|found| from + found) {
        let (rest, mut quote) = (&text[start..], None);
        let closing = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .into_iter()
            .find(|(open, _)| rest.starts_with(open));
        let ends_tag = |c: char| {
            quote = if quote == Some(c) {
                None
            } else {
                quote.or(matches!(c, '"' | '\'').then_some(c))
            };
            c == '>' && quote.is_none()
        };
        let Some(end) = closing.map_or_else(|| rest.find(ends_tag), |(_, close)| rest.find(close))
        else {
            break;
        };
        match rest.as_bytes()[1] {
            b'/' => depth = depth.saturating_sub(1),
            b'!' | b'?' => {}
            _ => depth += usize::from(!rest[..end].ends_with('/')),
        }
        if depth > limits::NESTING {
            return Err(invalid(
                start,
                format!("elements are nested more than {} deep", limits::NESTING),
            ));
        }
        from = start + end;
    }
    Ok(())
}

/// The name without its namespace.
pub fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

pub fn at(node: Node) -> usize {
    node.range().start
}

pub fn children<'a, 'x>(node: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children()
        .filter(|child| child.is_element() && !tag(*child).ends_with("Geometry"))
}

/// The children of the children called `list`.
pub fn listed<'a, 'x>(
    node: Node<'a, 'x>,
    list: &'static str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    children(node)
        .filter(move |child| tag(*child) == list)
        .flat_map(children)
}

pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Read<&'a str> {
    node.attribute(name)
        .ok_or_else(|| invalid(at(node), format!("this `{}` has no `{name}`", tag(node))))
}

pub fn flag(node: Node, name: &str, default: bool) -> Read<bool> {
    match node
        .attribute(name)
        .map(|value| value.trim().to_lowercase())
        .as_deref()
    {
        None => Ok(default),
        Some("true" | "1") => Ok(true),
        Some("false" | "0") => Ok(false),
        Some(other) => Err(invalid(
            at(node),
            format!("`{name}` is `{other}`, not `true` or `false`"),
        )),
    }
}

/// Text for an element or an attribute in double quotes, in XML or HTML.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
