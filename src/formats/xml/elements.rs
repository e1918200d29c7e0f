//! Looking at elements and their attributes, with errors that point at them.

use crate::formats::{Read, Remark, invalid, unsupported};
use foldhash::HashMap;
use roxmltree::Node;

/// The name without its namespace.
pub fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

pub fn at(node: Node) -> usize {
    node.range().start
}

/// The elements within `node`, apart from those that only say how Waters draws it.
pub fn children<'a, 'x>(node: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children()
        .filter(|&child| child.is_element() && !tag(child).ends_with("Geometry"))
}

pub fn children_called<'a, 'x>(
    node: Node<'a, 'x>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    children(node).filter(move |&child| tag(child) == name)
}

/// The children of the children called `list`.
pub fn listed<'a, 'x>(
    node: Node<'a, 'x>,
    list: &'static str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    children_called(node, list).flat_map(children)
}

pub fn unsupported_element(node: Node) -> Remark {
    unsupported(at(node), format_args!("the element `{}`", tag(node)))
}

pub fn expect_tag(node: Node, wanted: &str) -> Read<()> {
    if tag(node) != wanted {
        return Err(unsupported_element(node));
    }
    Ok(())
}

pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Read<&'a str> {
    node.attribute(name)
        .ok_or_else(|| invalid(at(node), format!("this `{}` has no `{name}`", tag(node))))
}

/// An attribute that is true or false, if it is there.
pub fn flag(node: Node, name: &str) -> Read<Option<bool>> {
    let Some(value) = node.attribute(name) else {
        return Ok(None);
    };
    truth(value, name, node).map(Some)
}

/// What `text` says about the attribute or the element `name` of `node`.
pub fn truth(text: &str, name: &str, node: Node) -> Read<bool> {
    match text.trim().to_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        other => {
            let message = format!("`{name}` is `{other}`, not `true` or `false`");
            Err(invalid(at(node), message))
        }
    }
}

/// The states or the events of one automaton, by the `id` of their elements.
#[derive(Default)]
pub struct Ids<'a, T>(HashMap<&'a str, T>);

impl<'a, T: Copy> Ids<'a, T> {
    pub fn declare(&mut self, node: Node<'a, '_>, value: T) -> Read<()> {
        let id = attribute(node, "id")?;
        match self.0.insert(id, value) {
            Some(_) => Err(invalid(at(node), format!("the id `{id}` is used twice"))),
            None => Ok(()),
        }
    }

    /// What the attribute `name` of `node` refers to.
    pub fn find(&self, node: Node, name: &str) -> Read<T> {
        let id = attribute(node, name)?;
        self.0.get(id).copied().ok_or_else(|| {
            let message = format!("`{name}` is `{id}`, which is not declared");
            invalid(at(node), message)
        })
    }
}
