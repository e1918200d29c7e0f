//! Picks the reader for an XML file by its root.

use super::elements::{at, tag};
use super::parse::parse;
use super::{supremica, waters, xmd};
use crate::formats::{Document, Read, Remark, invalid};

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let tree = parse(text)?;
    let root = tree.root_element();
    match tag(root) {
        "Module" => waters::read(root, document),
        "Automata" | "SupremicaProject" => supremica::read(root, document),
        "model" => xmd::read(root, document),
        "workspace" => Err(Remark {
            help: Some("import each of the `.xmd` files that it lists"),
            ..invalid(
                at(root),
                "this is a workspace of IDES, which holds no automata",
            )
        }),
        other => Err(Remark {
            help: Some("desloc reads the XML of Supremica, Waters, libFAUDES, IDES and Nadzoru"),
            ..invalid(
                at(root),
                format!("this is XML of a tool that desloc does not know: its root is `{other}`"),
            )
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Standing::{self, Part, Property, StoredSupervisor};

    fn standings(text: &str) -> Vec<Standing> {
        let mut document = Document::default();
        read(text, &mut document).unwrap();
        document.drafts.iter().map(|draft| draft.standing).collect()
    }

    #[test]
    fn properties_and_stored_supervisors_are_told_from_parts() {
        let expected = [Part, Part, Property, StoredSupervisor];

        let components = ["PLANT", "SPEC", "PROPERTY", "SUPERVISOR"].map(|kind| {
            format!("<SimpleComponent Name='{kind}' Kind='{kind}'><Graph/></SimpleComponent>")
        });
        let list = format!("<ComponentList>{}</ComponentList>", components.concat());
        assert_eq!(standings(&format!("<Module>{list}</Module>")), expected);

        let automata = ["Plant", "Specification", "Property", "Supervisor"]
            .map(|kind| format!("<Automaton name='{kind}' type='{kind}'/>"));
        let file = format!("<Automata>{}</Automata>", automata.concat());
        assert_eq!(standings(&file), expected);
    }
}
