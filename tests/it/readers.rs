//! The attributes of the formats that hold one automaton, and what a problem leaves out of a file.

use crate::support::{errors_with, repository, succeed, succeed_with};
use desloc::{Evaluation, Options};

#[track_caller]
fn read(content: &str, rest: &str) -> Evaluation {
    let options = Options::default().file("f", content);
    succeed_with(&format!("import \"f\" as M\n{rest}"), &options)
}

fn remarks(evaluation: &Evaluation) -> Vec<String> {
    let remarks = evaluation.diagnostics().iter();
    remarks
        .map(|one| format!("{}: {}", one.code, one.message))
        .collect()
}

fn kinds(evaluation: &Evaluation) -> Vec<(String, bool)> {
    let automaton = evaluation.automaton("M").unwrap();
    let events = automaton.events();
    events.map(|(name, kind)| (name.to_owned(), kind)).collect()
}

#[test]
fn a_flag_of_libfaudes_may_be_false() {
    for no in ["False", "false", "FALSE", "0"] {
        let file = format!(
            r#"<Generator><Alphabet>
            <Event name="go"><Controllable value="True"/></Event>
            <Event name="stop"><Controllable value="{no}"/></Event></Alphabet><StateSet>
            <State id="1"><Initial/><Marked/></State>
            <State id="2"><Initial value="{no}"/><Marked value="{no}"/></State></StateSet>
            <T> 1 go 2  2 stop 2 </T></Generator>"#
        );
        let evaluation = read(&file, "assert allows(M, [go]) and not nonblocking(M)");
        assert_eq!(
            kinds(&evaluation),
            [("go".into(), true), ("stop".into(), false)]
        );
    }
}

#[test]
fn each_flag_of_an_event_is_heeded_or_named() {
    let with = |flags: &str| {
        read(
            &format!("<Generator><A> a {flags} </A><T> s a s </T><I> s </I></Generator>"),
            "",
        )
    };
    for controllable in ["+C+", "+COAf+", "0xb", "<Flags value='0x3'/>"] {
        let evaluation = with(controllable);
        assert!(
            kinds(&evaluation)[0].1 && remarks(&evaluation).is_empty(),
            "{controllable}"
        );
    }
    assert!(!kinds(&with("+Cc+"))[0].1);
    for (flags, words) in [
        ("+P+", "preemptible"),
        ("+X+", "`+X+`"),
        ("0x102", "`0x100`"),
        ("+F+", "forcible"),
    ] {
        let remarks = remarks(&with(flags));
        assert!(
            remarks.len() == 1 && remarks[0].contains(words),
            "{remarks:?}"
        );
    }
}

#[test]
fn a_rabin_condition_with_no_pair_accepts_no_run() {
    let body = "<T> s go s </T><I> s </I>";
    for file in [
        format!("<Generator>{body}<RabinAcceptance/></Generator>"),
        format!("<Generator ftype='RabinAutomaton'>{body}</Generator>"),
    ] {
        let first = read(&file, "assert not deadlock_free(M)\nexport M to \"m.gen\"");
        let written = String::from_utf8_lossy(first.file("m.gen").unwrap());
        read(&written, "assert not deadlock_free(M)");
    }
    read(
        &format!("<Generator>{body}</Generator>"),
        "assert deadlock_free(M)",
    );
}

#[test]
fn the_events_of_libfaudes_may_be_numbers() {
    let file = "<Generator> 7 <Alphabet> 11 +C+ 012 </Alphabet> <States> 1 2 </States>
        <TransRel> 1 11 2  2 \"012\" 1 </TransRel> <InitStates> 1 </InitStates> </Generator>";
    let evaluation = read(
        file,
        "assert allows(M, [`11`, `012`, `11`]) and not allows(M, [`012`])",
    );
    assert_eq!(
        kinds(&evaluation),
        [("11".into(), true), ("012".into(), false)]
    );
}

fn hoa(headers: &str) -> String {
    format!(
        "/* a */ /* b */ HOA: {headers}\nStart: 0 Acceptance: 0 t --BODY-- State: 0 [@g] 0 --END--"
    )
}

#[test]
fn the_headers_of_hoa_come_in_any_order_but_once() {
    for version in ["v1", "v1.1"] {
        let file = hoa(&format!(
            "{version} controllable-AP: 1 Alias: @g 1 spot.hint: 3 AP: 2 \"a\" \"b\""
        ));
        let evaluation = read(&file, "assert allows(M, [b]) and not allows(M, [a])");
        assert_eq!(
            kinds(&evaluation),
            [("a".into(), false), ("b".into(), true)]
        );
    }
    for headers in [
        "v2 Alias: @g t",
        "v1 Alias: @g t Alias: @g f",
        "v1 Alias: @g t States: 1 States: 2",
        "v1 Alias: @g t AP: 1 \"a\" \"b\"",
    ] {
        let options = Options::default().file("f", hoa(headers));
        assert_eq!(
            errors_with("import \"f\" as M", &options),
            [("invalid-file", 1)],
            "{headers}"
        );
    }
}

#[test]
fn tct_gets_no_number_that_it_cannot_hold() {
    let model = "controllable e[[11, 65547]]
        plant P { initial A; A -> B on e[11]; B -> A on e[65547] }";
    for format in ["ads", "pitct"] {
        let evaluation = succeed(&format!("{model}\nexport P to \"f\" as {format}"));
        let table = evaluation.file("f.events.tsv").unwrap();
        assert_eq!(table, b"name\tnumber\ne[11]\t11\ne[65547]\t1\n");

        let options = Options::default().file("f", evaluation.file("f").unwrap());
        succeed_with(
            "import \"f\" as M\nassert allows(M, [e[11], e[1]]) and not allows(M, [e[1]])",
            &options,
        );
    }
}

#[test]
fn data_on_the_line_of_a_heading_of_tct_is_read() {
    let file = "M\nState size (0,1....,size-1): 2\nMarker states: 0\nTransitions: 0 1 1\n1 2 0";
    read(file, "assert nonblocking(M) and transition_count(M) == 2");
}

#[test]
fn the_states_of_a_product_have_no_brackets_in_fsm() {
    let evaluation = succeed(
        "controllable go[1..2]
         plant M[i in 1..2] { initial Idle; Idle -> Busy on go[i] }
         export M[1] || M[2] to \"m.fsm\"",
    );
    let text = String::from_utf8_lossy(evaluation.file("m.fsm").unwrap());
    assert!(
        text.starts_with("4\n\nIdle,Idle\t1\t2\n") && !text.contains('('),
        "{text}"
    );
}

#[test]
fn umdes_lists_further_events_at_the_end() {
    read(
        "1\n\nS\t1\t0\n\nEVENTS\na\tc\to\n",
        "assert not allows(M, [a])",
    );
}

fn documented(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("docs/files/{name}"))).unwrap()
}

#[test]
fn each_property_is_checked_against_the_closed_loop() {
    let oven = documented("oven.wmod");
    let free = read(&oven, "synthesize Sup { plant M.plants }");
    assert_eq!(
        remarks(&free),
        ["property: the property `Once` is broken under `Sup`"]
    );

    let held_back =
        "spec One { initial A; A -> B on heat }\nsynthesize Sup { plant M.plants; safety One }";
    assert_eq!(
        remarks(&read(&oven, held_back)),
        ["property: the property `Once` holds under `Sup`"]
    );

    let forbidding = oven.replace(
        r#"<SimpleNode Name="Used"/>"#,
        r#"<SimpleNode Name="Used"><EventList><SimpleIdentifier Name=":forbidden"/></EventList></SimpleNode>"#,
    );
    assert_eq!(remarks(&read(&forbidding, held_back)), remarks(&free));
}

#[test]
fn a_forbidden_first_state_is_named() {
    let oven = documented("oven.wmod").replace(
        r#"Name="Cold"/>"#,
        r#"Name="Cold"><EventList><SimpleIdentifier Name=":forbidden"/></EventList></SimpleNode>"#,
    );
    let source = "import \"f\" as M\nsynthesize Sup { plant M.plants; safety M.specs }";
    let evaluation = desloc::evaluate(source, &Options::default().file("f", oven));
    let error = evaluation.diagnostics()[0].to_string();
    assert!(
        error.contains("`Oven` starts in `Cold`, which is forbidden"),
        "{error}"
    );
}
