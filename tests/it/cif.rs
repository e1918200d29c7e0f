//! Reading CIF: its syntax, its scopes, and what it refuses.

use crate::support::succeed_with;
use desloc::Options;

const IMPORT: &str = "import \"f.cif\" as M";

#[track_caller]
fn holds(model: &str, claim: &str) {
    let options = Options::default().file("f.cif", model);
    succeed_with(&format!("{IMPORT}\nassert {claim}"), &options);
}

/// Checks the only diagnostic that the model gets.
#[track_caller]
fn reports(model: &str, code: &str, line: usize, words: &str) {
    let evaluation = desloc::evaluate(IMPORT, &Options::default().file("f.cif", model));
    let [only] = evaluation.diagnostics() else {
        panic!("{model:.200}: {:?}", evaluation.diagnostics());
    };
    assert_eq!((only.code, only.line), (code, line), "{model:.200}\n{only}");
    assert!(only.message.contains(words), "{model:.200}\n{only}");
}

#[test]
fn a_dot_starts_at_the_definition_and_a_caret_at_the_file() {
    let model = "
        controllable go;
        group def Cell():
          controllable go;
          group inner:
            controllable go;
            plant m:
              controllable go;
              location a: initial; edge go goto b;
              location b: edge inner.go goto c;
              location c: edge .go goto d;
              location d: edge ^go goto e;
              location e;
            end
          end
        end
        x: Cell();
        group line: controllable go; y: Cell(); plant n: alphabet .go; location: initial; end end";
    holds(
        model,
        "allows(M.`x.inner.m`, [`x.inner.m.go`, `x.inner.go`, `x.go`, go])",
    );
    holds(
        model,
        "allows(M.`line.y.inner.m`, [`line.y.inner.m.go`, `line.y.inner.go`, `line.y.go`, go]) \
         and not allows(M.`line.y.inner.m`, [go]) and not allows(M.`x.inner.m`, [`x.go`])",
    );
    holds(model, "not allows(M.`line.n`, [go])");
}

#[test]
fn an_instance_sees_the_names_around_its_definition() {
    let model = "
        group cell: controllable go; m: parts.Machine(); end
        group parts:
          controllable go;
          plant def Machine(): location a: initial; edge go goto b; location b; end
        end";
    holds(model, "not allows(M.`cell.m`, [`parts.go`, `parts.go`])");
}

#[test]
fn arguments_may_come_later_and_through_other_parameters() {
    let model = "
        first: Pair(second, second.inner.Busy, second.inner.go);
        group def Pair(Wrapped other; location busy; controllable event copy):
          watch: Watch(other.inner.done, copy);
        end
        requirement def Watch(uncontrollable a; controllable b):
          location x: initial; edge a goto y;
          location y: edge b goto x;
        end
        second: Wrapped(1 + 1);
        group def Wrapped(alg int unused):
          plant inner:
            controllable event go;
            uncontrollable event done;
            location Idle: initial; edge go goto Busy;
            location Busy: edge done goto Idle;
          end
        end";
    holds(
        model,
        "allows(M.`first.watch`, [`second.inner.done`, `second.inner.go`]) \
         and not allows(M.`first.watch`, [`second.inner.go`])",
    );
}

#[test]
fn all_predicates_of_a_location_have_to_hold() {
    let model = |predicates: &str| {
        format!(
            "controllable go;
             plant p: location a: initial; marked; edge go goto b; location b: {predicates} end"
        )
    };
    for marked in ["marked;", "marked true, (true);", "marked; marked true;"] {
        holds(&model(marked), "nonblocking(M.p)");
    }
    for unmarked in [
        "",
        "marked false; marked;",
        "marked; marked false;",
        "marked true, false;",
    ] {
        holds(&model(unmarked), "not nonblocking(M.p)");
    }
    holds(&model("initial false; initial;"), "allows(M.p, [go])");
}

#[test]
fn annotations_and_output_are_skipped_and_a_namespace_is_a_group() {
    let model = r#"
        @@controller:properties(boundedResponse: (true))
        namespace site.hall;
        svgfile "hall;.svg";
        @doc("a ) and a \" in a text") controllable $edge;
        plant p:
          print pre "x" for initial, event when true;
          @state location a: initial; edge .site.hall.$edge goto b;
          location b;
          svgin id "button" event if true: $edge else $edge end;
        end"#;
    holds(
        model,
        "not allows(M.`site.hall.p`, [`site.hall.edge`, `site.hall.edge`])",
    );
}

#[test]
fn a_model_without_data_may_use_the_words_of_data_as_names() {
    let model = "
        controllable set, in;
        plant switch:
          location initial: initial; edge set goto end;
          location end: edge in, late goto initial;
          uncontrollable late;
        end";
    holds(
        model,
        "allows(M.switch, [set, `in`, set, `switch.late`]) and not allows(M.switch, [`in`])",
    );
}

#[test]
fn what_synthesis_cannot_take_is_refused_by_name() {
    let declarations = [
        ("plant p: disc int x; location; end", "without bounds"),
        ("plant p: disc list[2] bool x; location; end", "lists"),
        ("marked 1.5 > 1;", "real numbers"),
        ("plant p: location: edge when true; end", "silent"),
        ("plant p: location: edge tau; end", "silent"),
        ("marked time > 1;", "timing"),
        (
            "input int[0..3] x; marked size({x, 1}) = 2;",
            "sets of values that change",
        ),
        ("func int f(): return 1; end", "functions"),
        ("cont x der 1;", "continuous"),
        (
            "plant p: controllable c; disc bool x; location: initial; edge c do x := true; edge c; end",
            "nondeterminism",
        ),
    ];
    for (declaration, words) in declarations {
        reports(&format!("\n{declaration}"), "unsupported-feature", 2, words);
    }
}

#[test]
fn constant_sets_and_lists_have_their_meaning() {
    let truths = [
        "{1, 2} = {2, 1, 1}",
        "{1, 2} != {1}",
        "[1, 2] != [2, 1] and [1] != [1, 1]",
        "size({1, 2, 1}) = 2 and size([1, 2, 1]) = 3",
        "{1} sub {1, 2} and not({1, 3} sub {1, 2})",
        "({1, 2} or {2, 3}) = {1, 2, 3}",
        "({1, 2, 3} and {2, 3} and {1, 3}) = {3}",
        "{1, 2} - {2, 3} = {1}",
        "empty({1} - {1}) and not empty([1])",
        "([1, 2] + [3])[2] = 3",
        "{1, 2} in {{2, 1}}",
    ];
    for truth in truths {
        let model = format!(
            "controllable a, b; plant p: location: initial; edge a when {truth}; edge b when not({truth}); end"
        );
        holds(&model, "allows(M.p, [a]) and not allows(M.p, [b])");
    }
}

#[test]
fn urgency_is_skipped() {
    let model = "controllable a; plant p:
        location one: initial; urgent; edge a when true now goto two;
        location two; end";
    holds(model, "allows(M.p, [a]) and not allows(M.p, [a, a])");
}

#[test]
fn a_mistake_is_reported_on_its_line() {
    let mistakes = [
        ("controllable a\nplant p: location; end", "found `plant`"),
        ("\ncontrollable a, edge;", "`$edge`"),
        ("\n/* open", "never closed"),
        ("\nprint 1\nmarked false;", "does not end"),
        ("controllable a;\ngroup a: end", "declared twice"),
        ("plant p: location:\nedge a; end", "not declared"),
        (
            "controllable a; plant p: alphabet a;\nalphabet; location; end",
            "only one",
        ),
        (
            "controllable a; plant p: alphabet; location:\nedge a; end",
            "`alphabet`",
        ),
        ("group def D(): end\nd: D(d);", "takes 0"),
        ("group def D(event e): end\nd: D(d);", "needs an event"),
        ("group def D(event e): end\nd: D(d.e);", "itself"),
        ("\nd: d.D();", "itself"),
        (
            "group def D():\nd: D(); end\ne: D();",
            "instantiates itself",
        ),
    ];
    for (model, words) in mistakes {
        reports(model, "invalid-file", 2, words);
    }
}

#[test]
fn what_cif_would_not_accept_but_has_one_reading_gets_advice() {
    let wrong_kind = "uncontrollable u; group def D(controllable c): end\nd: D(u);";
    reports(wrong_kind, "ignored-attribute", 2, "keeps its own kind");

    let stray = "controllable c; plant p:\nmonitor c; location: initial; marked; end";
    reports(stray, "ignored-attribute", 2, "not in its alphabet");
}

#[test]
fn nesting_is_limited_but_the_length_of_a_condition_is_not() {
    const MANY: usize = 20_000;
    let nested = [
        "group g: ".repeat(MANY),
        format!("marked {} true;", "not ".repeat(MANY)),
        format!("marked {} 1;", "1 + ".repeat(MANY)),
        format!("plant p: location: edge e do {}", "if x: ".repeat(MANY)),
    ];
    for model in nested {
        reports(&model, "invalid-file", 1, "nested");
    }

    let long = format!("marked {} x;", "x or ".repeat(MANY));
    reports(&long, "invalid-file", 1, "`x` is not declared");
}
