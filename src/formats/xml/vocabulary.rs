//! Advice on the elements and attributes that a reader does not know, so that none is skipped in
//! silence.

use super::elements::{at, children, tag};
use crate::formats::Document;
use roxmltree::Node;

/// What an element may hold, because it is heeded or says nothing about behaviour. Names are
/// separated by spaces.
pub struct Known {
    pub tag: &'static str,
    /// `name=value` stands for an attribute that means nothing as long as it has that value.
    pub attributes: &'static str,
    /// A child that has no entry of its own may hold anything.
    pub children: &'static str,
}

pub const fn known(tag: &'static str, attributes: &'static str, children: &'static str) -> Known {
    Known {
        tag,
        attributes,
        children,
    }
}

impl Known {
    fn has_attribute(&self, name: &str, value: &str) -> bool {
        self.attributes
            .split(' ')
            .any(|entry| match entry.split_once('=') {
                Some((known, neutral)) => known == name && neutral.eq_ignore_ascii_case(value),
                None => entry == name,
            })
    }
}

pub fn advise_of_unknown(node: Node, vocabulary: &[Known], document: &mut Document) {
    let element = tag(node);
    let Some(known) = vocabulary.iter().find(|known| known.tag == element) else {
        return;
    };

    for attribute in node.attributes() {
        // One in a namespace, such as `xsi:schemaLocation`, is about the XML itself.
        let name = attribute.name();
        if attribute.namespace().is_none() && !known.has_attribute(name, attribute.value()) {
            let message = format!("the attribute `{name}` of `{element}` is ignored");
            document.advise(attribute.range().start, message);
        }
    }

    for child in children(node) {
        if known.children.split(' ').any(|name| name == tag(child)) {
            advise_of_unknown(child, vocabulary, document);
        } else {
            let message = format!("the element `{}` in `{element}` is ignored", tag(child));
            document.advise(at(child), message);
        }
    }
}
