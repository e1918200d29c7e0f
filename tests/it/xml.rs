//! The formats that are XML: IDES and Nadzoru, and what is said of Waters's and Supremica's extras.

use crate::support::{succeed, succeed_with};
use desloc::Options;

const IDES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<model version="2.1" type="FSA" id="Untitled">
<data>
  <state id="7"><properties><marked/></properties><name>Done</name></state>
  <state id="3"><properties><initial/></properties><name/></state>
  <state id="4"><properties/><name>Done</name></state>
  <event id="3"><properties><controllable/><observable/></properties><name>
    go
  </name></event>
  <event id="1"><properties><observable/></properties><name>wear</name></event>
  <event id="2"><properties><observable/></properties><name>stuck</name></event>
  <transition id="1" source="3" target="7" event="3"/>
  <transition id="2" source="7" target="4" event="1"/>
</data>
<meta tag="layout" version="2.1"><state id="7"><circle r="18" x="1" y="1"/></state></meta>
</model>"#;

const NADZORU: &str = r#"<model version="0.0" type="FSA" id="Untitled">
<data>
  <state id="0" name="Done" initial ="False" marked="True" x="1" y="2"/>
  <state id="1" name="New" initial ="True" marked="False" x="1" y="2"/>
  <state id="2" name="Worn" initial ="false" marked="false" x="1" y="2"/>
  <event id="0" name="go" controllable="True" observable="True"/>
  <event id="1" name="wear" controllable="False" observable="True"/>
  <event id="2" name="stuck" controllable="False" observable="True"/>
  <transition source="1" target="0" event="0"/>
  <transition source="0" target="2" event="1"/>
</data>
</model>"#;

const WATERS: &str = r#"<Module Name="m" xmlns:x="urn:x" x:schemaLocation="m.xsd"><Comment>c</Comment>
<EventDeclList><EventDecl Name="go" Kind="CONTROLLABLE" Scope="LOCAL"></EventDecl></EventDeclList>
<ComponentList><SimpleComponent Name="P" Kind="PLANT"><Graph Deterministic="false">
<NodeList><SimpleNode Name="s" Initial="true"><PointGeometry/></SimpleNode></NodeList>
<EdgeList><Edge Source="s" Target="s"><LabelBlock><SimpleIdentifier Name="go"/></LabelBlock></Edge>
</EdgeList></Graph></SimpleComponent></ComponentList></Module>"#;

const SUPREMICA: &str = r#"<Automata name="m" major="0" minor="9"><Automaton name="P" type="Plant">
<Events><Event id="0" label="go" operatorReset="false"/></Events>
<States><State id="0" initial="true" cost="-1"/></States>
<Transitions><Transition source="0" dest="0" event="0"/></Transitions>
</Automaton></Automata>"#;

/// The code and the line of each diagnostic.
fn remarks(file: &str) -> Vec<(&'static str, usize)> {
    let options = Options::default().file("f.xml", file);
    let evaluation = desloc::evaluate("import \"f.xml\" as M", &options);
    let diagnostics = evaluation.diagnostics().iter();
    diagnostics.map(|one| (one.code, one.line)).collect()
}

#[test]
fn ides_and_nadzoru_files_are_read() {
    // A clash with these declarations would be an error.
    let source = "
        controllable go
        uncontrollable wear, stuck
        import \"f.xml\" as M
        assert state_count(M) == 3 and allows(M, [go, wear]) and not allows(M, [stuck])
        assert allows(trim(M), [go]) and not allows(trim(M), [go, wear])";
    for file in [IDES, NADZORU] {
        let options = Options::default().file("f.xml", file);
        succeed_with(source, &options);

        let alone = succeed_with("import \"f.xml\" as M", &options);
        let automaton = alone.automaton("M").unwrap();
        let kinds: Vec<_> = automaton.events().collect();
        assert_eq!(kinds, [("go", true), ("wear", false), ("stuck", false)]);
    }
}

#[test]
fn an_xmd_file_keeps_names_kinds_marking_and_blocked_events() {
    let model = "
        controllable `a<&>\"`, ` padded `
        uncontrollable blocked
        spec A {
            states ` s `, T
            initial T
            marked ` s `
            alphabet blocked
            T -> ` s ` on `a<&>\"`
            ` s ` -> T on ` padded `
        }
    ";
    let exported = succeed(&format!("{model}export A to \"f.xmd\""));
    let file = exported.file("f.xmd").unwrap().to_vec();

    let claim = "equivalent(A, B) and not allows(B, [blocked]) \
        and satisfies(buchi(A), buchi(B)) and satisfies(buchi(B), buchi(A))";
    let options = Options::default().file("f.xmd", file.clone());
    succeed_with(
        &format!("{model}import \"f.xmd\" as B\nassert {claim}"),
        &options,
    );

    // IDES wants a layout for each state and each transition, or none at all.
    let text = String::from_utf8(file).unwrap();
    assert_eq!(text.matches("<circle ").count(), 2);
    assert_eq!(text.matches("<bezier ").count(), 2);
    assert_eq!(text.matches("<marked/></properties><name>s<").count(), 1);
}

#[test]
fn what_says_nothing_about_behaviour_gets_no_remark() {
    for file in [IDES, NADZORU, WATERS, SUPREMICA] {
        assert_eq!(remarks(file), [], "{file}");
    }
}

#[test]
fn what_is_not_heeded_is_reported_on_its_line() {
    const ADVICE: &str = "ignored-attribute";
    const REFUSED: &str = "unsupported-feature";
    const INVALID: &str = "invalid-file";
    let map = "<AttributeMap><Attribute Name='SD:Forcible'/></AttributeMap></EventDecl>";
    let clash = "<EventDecl Name='go' Kind='PROPOSITION'/></EventDeclList>";

    let edits = [
        (WATERS, "</EventDecl>", map, ADVICE, 2),
        (WATERS, "<Edge ", "<Edge Weight='2' ", ADVICE, 5),
        (WATERS, "<PointGeometry/>", "<Invariant/>", ADVICE, 4),
        (WATERS, "</EventDeclList>", clash, INVALID, 2),
        (WATERS, "</Graph>", "</Graph><Graph/>", INVALID, 3),
        (SUPREMICA, "\"-1\"", "'5'", ADVICE, 3),
        (SUPREMICA, "Reset=\"false\"", "Reset='true'", ADVICE, 2),
        (
            SUPREMICA,
            "</Automata>",
            "<Execution/></Automata>",
            ADVICE,
            5,
        ),
        (
            SUPREMICA,
            "<Event ",
            "<Event prioritized='false' ",
            REFUSED,
            2,
        ),
        (IDES, "<marked/>", "<marked/><secret/>", ADVICE, 4),
        (IDES, " event=\"1\"", "", REFUSED, 13),
        (IDES, "\"FSA\"", "'TemplateDesign'", REFUSED, 2),
        (IDES, "<marked/>", "<initial/>", REFUSED, 5),
        (IDES, "target=\"4\"", "target='9'", INVALID, 13),
        (
            NADZORU,
            "<transition ",
            "<transition factor='0.5' ",
            ADVICE,
            9,
        ),
        (NADZORU, "marked=\"True\"", "marked='yes'", INVALID, 3),
    ];
    for (file, old, new, code, line) in edits {
        assert_eq!(
            remarks(&file.replacen(old, new, 1)),
            [(code, line)],
            "{new}"
        );
    }
}
