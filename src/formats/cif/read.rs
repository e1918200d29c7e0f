//! The steps of reading a CIF file: text, tree, scopes, automata.

use super::imports;
use super::instantiate::instantiate;
use super::lower::lower;
use super::parse::parse;
use super::tree::{Body, Component, ComponentKind, Declaration, Declared, Word};
use crate::formats::Includes;
use crate::formats::{Document, Read, Shape};
use std::path::Path;

/// Source in our language has no `location x:` at the start of a line.
pub fn is_cif(text: &str) -> bool {
    text.split(['\n', '\r']).any(opens_location)
}

fn opens_location(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix("location") else {
        return false;
    };
    let in_name = |c: char| c.is_ascii_alphanumeric() || " \t_$".contains(c);
    rest.starts_with([' ', ':', '\t']) && rest.trim_start_matches(in_name).starts_with(':')
}

pub fn read(
    text: &str,
    path: &Path,
    includes: &mut dyn Includes,
    document: &mut Document,
) -> Read<()> {
    document.shape = Shape::Several;

    let files = imports::gather(text, path, includes)?;
    let mut body = Body::default();
    for file in &files {
        let file = parse(&file.text, file.base)?;
        imports::merge(&mut body, in_namespace(&file.namespace, file.body));
    }

    let scopes = instantiate(&body, document)?;
    lower(&scopes, document)
}

/// Wraps a file's body in a group for each word of its namespace.
fn in_namespace<'a>(namespace: &[Word<'a>], mut body: Body<'a>) -> Body<'a> {
    for &name in namespace.iter().rev() {
        let group = Component {
            kind: ComponentKind::Group,
            body: Box::new(std::mem::take(&mut body)),
        };
        body.declarations.push(Declaration {
            name,
            declared: Declared::Component(group),
        });
    }
    body
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Standing;

    #[test]
    fn a_stored_supervisor_is_told_from_a_part() {
        let text = "plant p: location; end supervisor def S(): location; end s: S();";
        let mut document = Document::default();
        read(
            text,
            Path::new("a.cif"),
            &mut crate::formats::NoFiles,
            &mut document,
        )
        .unwrap();

        let standings: Vec<_> = document.drafts.iter().map(|draft| draft.standing).collect();
        assert_eq!(standings, [Standing::Part, Standing::StoredSupervisor]);
    }
}
