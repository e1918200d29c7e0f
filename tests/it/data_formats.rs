//! CIF's and Supremica's models with data. Each count was worked out by hand.

use crate::support::Folder;

const PROBLEM: &str = "synthesize Sup { plant M.plants; safety M.specs }\nprint state_count(Sup)\n";

/// The file has a supervisor of so many states, also after a conversion to each of `formats`.
#[track_caller]
fn has_states(folder: &Folder, file: &str, states: usize, formats: &[&str]) {
    let mut files = vec![file.to_owned()];
    for format in formats {
        folder
            .desloc(&format!("convert {file} converted.{format}"))
            .ends(0);
        files.push(format!("converted.{format}"));
    }
    for file in files {
        let source = if file.ends_with(".des") {
            folder.read(&file) + "print state_count(Sup)\n"
        } else {
            format!("import \"{file}\" as M\n{PROBLEM}")
        };
        let out = folder
            .write("m.des", source)
            .desloc("run m.des")
            .ends(0)
            .out;
        assert_eq!(out.lines().last(), Some(&*states.to_string()), "{file}");
    }
}

#[test]
fn cif_data_has_cifs_meaning() {
    let counter = "controllable up; disc int[-3..3] x = -3; location: initial; marked;";
    let cases = [
// Towards zero, -1 div 2 is 0, so x stops at -1. Rounding down would reach 0.
(format!("plant p: {counter} edge up when x div 2 != 0 do x := x + 1; end"), 3),
(format!("plant p: {counter} edge up do if x < 0: x := -x else x := x - 2 end; end"), 4),
(format!("const int TOP = 1; plant p: alg bool low = x < TOP; {counter} edge up do x := min(x + 1, 3); end requirement p.up needs p.low;"), 5),
(format!("enum E = A, B; input E mode; plant p: {counter} edge up when switch mode: case A: x < -2 else false end do x := x + 1; end"), 4),
// The plant reads a requirement, which lets `up` happen twice.
(format!("plant p: {counter} edge up when not r.c do x := x + 1; end requirement r: location a: initial; marked; edge p.up goto b; location b: marked; edge p.up goto c; location c: marked; edge p.up; end"), 3),
("controllable int[0..2] c; plant s: disc int[0..2] n; location: initial; marked; edge c!n when n < 2 do n := n + 1; end
plant a: disc int[0..2] got = 2; location: initial; marked; edge c? do got := ?; end
plant b: disc int[0..2] got = 2; location: initial; marked; edge c? do got := ?; end".into(), 7),
];
    for (model, states) in cases {
        has_states(
            Folder::new().write("f.cif", model),
            "f.cif",
            states,
            &["des", "cif", "wmod"],
        );
    }
}

#[test]
fn cif_files_are_merged_once_and_an_error_points_into_its_own_file() {
    let folder = Folder::new();
    folder.write(
        "f.cif",
        "import \"a.cif\", \"b.cif\"; requirement g.q.go needs g.p.on;",
    );
    folder.write("a.cif", "import \"f.cif\"; namespace g; plant p: controllable go; location off: initial; marked; edge go goto on; location on: marked; end");
    let second = "import \"a.cif\"; group g: plant q: controllable go;\nlocation off: initial; marked; edge go goto on; location on: marked; end end";
    has_states(folder.write("b.cif", second), "f.cif", 3, &[]);

    folder.write("b.cif", second.replace("edge go", "edge og"));
    let ran = folder.desloc("run f.cif --message-format short").ends(1);
    assert!(
        ran.err.starts_with("b.cif:2:37: error[invalid-file]"),
        "{}",
        ran.err
    );
}

fn name(text: &str) -> String {
    format!(r#"<SimpleIdentifier Name="{text}"/>"#)
}

fn number(value: i32) -> String {
    format!(r#"<IntConstant Value="{value}"/>"#)
}

fn binary(left: &str, operator: &str, right: &str) -> String {
    format!(r#"<BinaryExpression Operator="{operator}">{left}{right}</BinaryExpression>"#)
}

fn module(components: &str) -> String {
    let range = binary(&number(1), "..", &name("N"));
    let zero = binary(&name("x"), "==", &number(0));
    let values = binary(&number(0), "..", &number(3));
    format!(
        r#"<Module Name="m">
<ConstantAliasList><ConstantAlias Name="N"><ConstantAliasExpression><IntConstant Value="2"/></ConstantAliasExpression></ConstantAlias></ConstantAliasList>
<EventDeclList><EventDecl Kind="CONTROLLABLE" Name="go"><RangeList>{range}</RangeList></EventDecl><EventDecl Kind="UNCONTROLLABLE" Name="u"/></EventDeclList>
<EventAliasList><EventAlias Name="any"><EventListExpression><EventList><SimpleIdentifier Name="go"/></EventList></EventListExpression></EventAlias></EventAliasList>
<ComponentList><VariableComponent Name="x"><VariableRange>{values}</VariableRange><VariableInitial>{zero}</VariableInitial></VariableComponent>
{components}</ComponentList></Module>"#
    )
}

/// It has the states `a` and `b`, the group `both` of them, and one edge to `b`.
fn plant(own_name: &str, source: &str, event: &str, block: &str) -> String {
    format!(
        r#"<SimpleComponent Kind="PLANT">{own_name}<Graph>
<NodeList><SimpleNode Name="a" Initial="true"/><SimpleNode Name="b"/><GroupNode Name="both"><NodeRef Name="a"/><NodeRef Name="b"/></GroupNode></NodeList>
<EdgeList><Edge Source="{source}" Target="b"><LabelBlock>{event}</LabelBlock><GuardActionBlock>{block}</GuardActionBlock></Edge></EdgeList>
</Graph></SimpleComponent>"#
    )
}

#[test]
fn supremicas_data_has_its_meaning() {
    let indexed = |base| {
        format!(
            r#"<IndexedIdentifier Name="{base}">{}</IndexedIdentifier>"#,
            name("i")
        )
    };
    let add = |amount: &str| format!("<Actions>{}</Actions>", binary(&name("x"), "+=", amount));
    let guard = |condition: String| format!("<Guards>{condition}</Guards>");
    let next = format!(
        r#"<UnaryExpression Operator="'">{}</UnaryExpression>"#,
        name("x")
    );
    let each = plant(&indexed("P"), "a", &indexed("go"), &add(&name("i")));
    let cases = [
        // Leaving the range is impossible, even for an uncontrollable event: x is 0 or 2.
        (plant(&name("P"), "both", &name("u"), &add(&number(2))), 2),
        (plant(&name("P"), "both", &name("any"), &add(&number(1))), 4),
        (
            plant(
                &name("P"),
                "a",
                &name("u"),
                &guard(binary(&next, "&gt;", &name("x"))),
            ),
            4,
        ),
        (
            format!(
                r#"<ForeachComponent Name="i">{}<ComponentList>{each}</ComponentList></ForeachComponent>"#,
                binary(&number(1), "..", &name("N"))
            ),
            4,
        ),
        (
            plant(&name("P"), "a", &name("u"), "")
                + &plant(
                    &name("Q"),
                    "a",
                    &name("any"),
                    &guard(binary(&name("P"), "==", &name("b"))),
                ),
            3,
        ),
    ];
    for (components, states) in cases {
        has_states(
            Folder::new().write("f.wmod", module(&components)),
            "f.wmod",
            states,
            &["des", "cif", "wmod"],
        );
    }
}

#[test]
fn conditions_are_exported_as_a_cif_supervisor_beside_their_plant() {
    let folder = Folder::new();
    folder
        .write(
            "m.des",
            crate::support::example("locks") + "export Loc to \"s.cif\"\n",
        )
        .desloc("run m.des")
        .ends(0);
    let as_plants = folder
        .read("s.cif")
        .replace("supervisor automaton", "plant automaton");
    has_states(
        folder.write("loop.cif", as_plants),
        "loop.cif",
        268,
        &["json"],
    );
}

/// CIF's synthesis refuses a subtraction in a comparison, and warns of `P.x` inside `P`.
#[test]
fn guards_are_written_as_cifs_synthesis_takes_them() {
    let model = "
        controllable up
        plant Q { var y in 0..3 = 1; initial S }
        plant P {
          var x in 0..9 = 0
          initial S
          S -> S on up when x - (2 - Q.y) < 5 - Q.y do x = x + 1
        }
        synthesize Sup { plant P, Q }";
    let folder = Folder::new();
    folder
        .write("m.des", model)
        .desloc("convert m.des m.cif")
        .ends(0);
    let written = folder.read("m.cif");
    assert!(
        written.contains("when x + Q.y + Q.y < 5 + 2 do x := x + 1"),
        "{written}"
    );
    has_states(&folder, "m.cif", 6, &["des"]);
}

#[test]
fn named_conditions_keep_their_names() {
    // The names `shut`, `count` and `on` would each mean something else in the converted file.
    let model = "
        group door:
          plant def Switch():
            uncontrollable flip;
            location off: initial; marked; edge flip goto shut;
            location shut: edge flip goto off;
          end
          left: Switch(); right: Switch(); latch: Switch();
          alg bool closed = left.shut and right.shut;
        end
        alg bool shut = door.closed or door.latch.shut;
        alg bool count = door.left.off or door.latch.off;
        alg bool on = door.right.off or door.latch.off;
        plant motor: controllable start, stop, jog; location: initial; marked; edge start, stop, jog; end
        requirement motor.start needs door.closed;
        requirement motor.stop needs shut;
        requirement motor.jog needs count and on;";
    let folder = Folder::new();
    folder
        .write("door.cif", model)
        .desloc("convert door.cif door.des")
        .ends(0);
    let source = folder.read("door.des");
    assert!(
        source.contains("\nlet door_closed = `door.left`.shut and `door.right`.shut\n"),
        "{source}"
    );
    assert!(
        source.contains("`motor.start` needs door_closed\n"),
        "{source}"
    );

    for file in ["door.cif", "door.des"] {
        let out = folder.desloc(&format!("run {file}")).ends(0).out;
        let line = |word| {
            out.lines()
                .find(|line| line.contains(word))
                .unwrap_or_default()
        };
        assert!(line("motor.start").ends_with("  door_closed"), "{out}");
        assert!(
            line("let door_closed").ends_with("= `door.left`.shut and `door.right`.shut"),
            "{out}"
        );
        has_states(&folder, file, 8, &["cif", "json", "wmod"]);
    }
}
