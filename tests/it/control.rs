//! The whole controller in C and in Structured Text, against the closed loop.

use crate::deploy::{STRICT, hostile};
use crate::support::{Folder, example, succeed};
use std::collections::{BTreeSet, HashMap};

/// It has what the examples lack: strings, negative numbers, division, a plant's `always`, and
/// assignments that read each other.
const ARITHMETIC: &str = r#"
controllable step, swap, paint
uncontrollable slip
plant P {
  var x in -4..4 = -3
  var y in -4..4 = 2
  initial S
  S -> S on step do x = (x * 3 + y) % -4 + 2
  S -> S on swap do x = y, y = x / 2
  S -> S on slip when x > -4 do x = x - 1
  always not (x == 0 and Q.on_top)
}
plant Q {
  var colour in ["red", "blue"] = "red"
  var on_top in [false, true] = false
  initial A
  A -> B on paint do colour = "blue", on_top = P.x < P.y
  B -> A on swap do colour = "red", on_top = false
  A -> A on swap
}
spec R { step needs count(Q.colour == "blue", P.y / -3 < 0, Q.B) != 2 }
synthesize Sup { plant P, Q; safety R }
localize Loc from Sup as conditions
"#;

/// A model, the flags to run it with, and events that have to keep happening.
fn models() -> Vec<(String, &'static str, Vec<&'static str>)> {
    vec![
        (example("lift"), "", vec!["open[1]", "open[2]", "open[3]"]),
        (
            example("lift").replace(" as conditions", ""),
            "",
            vec!["open[1]", "open[3]"],
        ),
        (example("small_factory"), "", vec!["finish[1]", "finish[2]"]),
        (example("cluster_tool"), "--max-states 20", vec![]),
        (hostile(), "", vec![]),
        (ARITHMETIC.into(), "", vec!["swap"]),
    ]
}

/// Each scan takes a random input and holds back random commands. It prints the events, and then
/// what could happen next. At the end an impossible input has to latch a fault.
const DRIVER: &str = r#"
#include "c.h"
#include <stdio.h>
#include <stdlib.h>
void beside(int input, const bool *held, const c_event *commands, unsigned given, bool fault);
int main(void) {
    c_control control;
    c_state agents;
    c_event commands[3];
    bool held[C_NUMBER_OF_EVENTS], is_command[C_NUMBER_OF_EVENTS] = {0};
    c_control_restart(&control);
    c_reset(&agents);
    for (int k = 0; control.queue[k] != C_NUMBER_OF_EVENTS; k++) is_command[control.queue[k]] = true;
    for (int scan = 0; scan < 20000; scan++) {
        c_event input = (c_event)(rand() % C_NUMBER_OF_EVENTS);
        bool is_possible = c_control_possible(&control, input);
        unsigned count = !is_command[input] && (is_possible || scan > 8000);
        for (int e = 0; e < C_NUMBER_OF_EVENTS; e++) held[e] = rand() % 3 == 0;
        unsigned given = c_control_scan(&control, &input, count, held, commands, 3);
        beside(count ? (int)input : -1, held, commands, given, control.fault != C_FAULT_NONE);
        if (count && !is_possible) {
            given += c_control_scan(&control, NULL, 0, NULL, commands, 3);
            return given != 0 || control.fault != C_FAULT_IMPOSSIBLE_EVENT || control.fault_event != input;
        }
        if (count) { puts(c_names[input]); c_notify(&agents, input); }
        for (unsigned k = 0; k < given; k++) {
            if (held[commands[k]] || !c_enabled(&agents, commands[k])) return 2;
            puts(c_names[commands[k]]);
            c_notify(&agents, commands[k]);
        }
        for (int e = 0; e < C_NUMBER_OF_EVENTS; e++) {
            bool is_allowed = c_control_allowed(&control, (c_event)e);
            if (is_allowed != c_enabled(&agents, (c_event)e)) return 3;
            if (is_allowed && c_control_possible(&control, (c_event)e)) printf("\t%s", c_names[e]);
        }
        puts("\t");
    }
    return 4;
}
"#;

const ALONE: &str = "#include \"c.h\"
void beside(int i, const bool *h, const c_event *c, unsigned g, bool f) { (void)i, (void)h, (void)c, (void)g, (void)f; }
";

fn exported(source: &str, flags: &str) -> Folder {
    let folder = Folder::new();
    let exports =
        "export Loc to \"c.c\"\nexport Loc to \"c.st\"\nexport Loc to \"c.xml\" as plcopen\n";
    folder
        .write("m.des", format!("{source}{exports}"))
        .write("driver.c", DRIVER);
    folder.desloc(&format!("run m.des {flags}")).ends(0);
    folder
}

#[test]
fn the_whole_controller_can_do_just_what_the_closed_loop_can_and_keeps_its_goals() {
    for (source, flags, goals) in models() {
        let folder = exported(&source, flags);
        folder.write("alone.c", ALONE);
        let log = folder
            .shell(&format!("{STRICT} driver.c alone.c c.c -o run && ./run"))
            .ends(0)
            .out;

        let evaluation = succeed(&source);
        let closed_loop = evaluation.automaton("Sup").unwrap();
        let mut edges: HashMap<usize, HashMap<&str, usize>> = HashMap::new();
        for (source, event, target) in closed_loop.transitions() {
            edges.entry(source).or_default().insert(event, target);
        }
        let mut state = closed_loop.initial().unwrap();
        for line in log.lines() {
            if line.starts_with('\t') {
                let enabled: BTreeSet<&str> =
                    line.split('\t').filter(|name| !name.is_empty()).collect();
                assert_eq!(enabled, edges[&state].keys().copied().collect());
            } else {
                state = edges[&state][line];
            }
        }

        let lines: Vec<&str> = log.lines().collect();
        for part in lines.chunks_exact(lines.len() / 10) {
            assert!(goals.iter().all(|goal| part.contains(goal)), "{goals:?}");
        }
    }
}

#[test]
fn a_first_state_that_synthesis_dropped_is_a_fault_and_a_choice_is_refused() {
    let model = "controllable go\nplant P { var x in 0..2 = [0, 1, 2]; initial S; S -> S on go }\nspec R { always P.x != 0 }
synthesize Sup { plant P; safety R }\nlocalize Loc from Sup as conditions\n";
    let driver = "#include \"c.h\"
static unsigned given(int x) { c_control c; c_event e; c_control_restart(&c); if (x >= 0) c.value_P_x = x; return c_control_scan(&c, 0, 0, 0, &e, 1); }
int main(void) { return !(given(-1) == 1 && given(0) == 0 && given(2) == 1 && given(3) == 0); }
";
    let folder = exported(model, "");
    folder
        .write("driver.c", driver)
        .shell(&format!("{STRICT} driver.c c.c -o run && ./run"))
        .ends(0);

    let choosing = model.replace(
        "S -> S on go",
        "S -> S on go; S -> T on u when true; S -> S on u when x > 1; T -> S on go",
    );
    let source = format!("uncontrollable u\n{choosing}export Loc to \"c.c\"");
    assert_eq!(crate::support::errors(&source), [("cannot-export", 7)]);
}

/// Gives the function block that matiec has compiled the same inputs, and stops at any difference.
fn beside_structured_text(folder: &Folder) -> String {
    let mut setting = String::new();
    let text = folder.read("c.st");
    let constants = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix("EV_"));
    for (number, line) in constants.enumerate() {
        let name = line.split(' ').next().unwrap().to_uppercase();
        setting += &if line.ends_with(" uncontrollable *)") {
            format!("block.IN_{name}.value = input == {number};\n")
        } else {
            format!("block.HOLD_{name}.value = held[{number}];\n")
        };
    }
    format!(
        r#"#include "c.h"
#include "iec_std_lib.h"
#include "POUS.h"
#include "POUS.c"
TIME __CURRENT_TIME;
BOOL __DEBUG;
static CONTROLLER_data__ block;
static void scan(int input, const bool *held, int most) {{ {setting} block.MOSTCOMMANDS.value = most; CONTROLLER_body__(&block); }}
void beside(int input, const bool *held, const c_event *commands, unsigned given, bool fault) {{
    if (!block.STARTED.value) CONTROLLER_init__(&block, 0);
    scan(-1, held, 0);
    scan(input, held, 3);
    if (block.FAULT.value != fault || block.COMMANDCOUNT.value != (int)given) exit(5);
    if (fault && block.FAULTEVENT.value != input + 1) exit(6);
    for (unsigned k = 0; k < given; k++) if (block.COMMANDS.value.table[k] != (int)commands[k] + 1) exit(7);
}}
"#
    )
}

#[test]
#[ignore = "needs matiec's `iec2c`, with its `lib` folder beside it"]
fn matiec_compiles_the_structured_text_and_it_runs_like_the_c() {
    for (source, flags, _) in models() {
        let folder = exported(&source, flags);
        folder.write("beside.c", beside_structured_text(&folder));
        let library = "\"$(dirname \"$(readlink -f \"$(command -v iec2c)\")\")/lib\"";
        // Versions of matiec differ in what they call a block's type.
        let naming = "$(grep -q CONTROLLER_data__ POUS.h || echo -DCONTROLLER_data__=CONTROLLER)";
        folder.shell(&format!("iec2c -I {library} c.st && cc -w {naming} -I. -I{library}/C driver.c beside.c c.c -lm -o run && ./run >/dev/null")).ends(0);
    }
}

#[test]
fn the_plcopen_project_has_the_statements_of_the_structured_text() {
    let folder = exported(&example("lift"), "");
    let xml = folder.read("c.xml");
    let project = roxmltree::Document::parse(&xml).unwrap();
    let bodies = project.descendants().filter(|node| node.has_tag_name("ST"));
    let bodies: Vec<&str> = bodies
        .map(|node| node.first_child().unwrap().text().unwrap())
        .collect();
    assert_eq!(bodies.len(), 2);
    assert!(bodies.iter().all(|body| folder.read("c.st").contains(body)));
}
