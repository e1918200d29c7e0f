//! Events without a sensor, from source text to exported files. The expected values are worked by hand.

use crate::support::{Folder, errors, succeed};

const PRESS: &str = "controllable start, repair, unload
uncontrollable finish, jam
plant Press {
  initial Idle; marked Idle
  Idle -> Busy on start; Busy -> Idle on finish, unload
  Busy -> Jammed on jam; Jammed -> Jammed on unload; Jammed -> Idle on repair
}
spec Care { unload needs not Press.Jammed }
synthesize Sup { plant Press; safety Care; unobservable jam }
localize Loc from Sup
";

#[test]
fn a_variable_that_changes_unseen_is_kept_safe_in_each_value_that_it_may_have() {
    // After one `fill` the level may be 0 or 1. It may be 2 only after two, so `fill` is then stopped until `drain`.
    succeed(
        "controllable fill, drain
         uncontrollable leak
         plant Tank {
           var level in 0..2 = 0
           initial S
           S -> S on fill do level = level + 1
           S -> S on leak when level > 0 do level = level - 1
           S -> S on drain do level = 0
         }
         synthesize Sup { plant Tank; unobservable leak }
         localize Loc from Sup as conditions
         assert allows(Sup, [fill, leak, fill, drain, fill])
         assert not allows(Sup, [fill, leak, fill, fill])
         assert state_count(Sup) == 1 + 2 + 3
         assert equivalent(Tank || Loc, Sup)
         assert is_normal(Sup, Tank, leak)",
    );
}

#[test]
fn a_language_can_be_observable_and_not_normal() {
    succeed(
        "controllable a, b
         plant G { initial 0; 0 -> 1 on a; 0 -> 2 on b; 1 -> 2 on b }
         spec K { initial 0; alphabet a; 0 -> 1 on b }
         spec L { initial 0; 0 -> 1 on a; 1 -> 2 on b }
         assert is_observable(K, G, a) and not is_normal(K, G, a)
         assert not is_observable(L, G, a)
         assert is_observable(L, G, []) and is_normal(G, G, a)",
    );
}

#[test]
fn why_shows_the_strings_that_look_alike_and_the_sensor() {
    let folder = Folder::new();
    folder.write("m.des", format!("{PRESS}print why(Sup, [start], unload)"));
    let ran = folder.desloc("run m.des").ends(0);
    assert!(
        ran.out
            .contains("allow [start, unload] and prevent [start, jam, unload]")
    );
    assert!(ran.out.contains("a sensor for `jam` would be enough"));
}

#[test]
fn generated_code_has_no_input_for_an_unobservable_event() {
    let folder = Folder::new();
    folder.write(
        "m.des",
        format!("{PRESS}export Loc to \"loc.c\"\nexport Loc to \"loc.st\""),
    );
    folder.desloc("run m.des").ends(0);
    for file in ["loc.h", "loc.st"] {
        let text = folder.read(file);
        assert!(text.contains("finish") && !text.contains("jam"), "{text}");
    }
    folder
        .shell("cc -std=c99 -Wall -Wextra -Werror -c loc.c")
        .ends(0);
}

#[test]
fn each_format_that_has_the_flag_keeps_it() {
    for extension in ["gen", "fsm", "xmd", "wmod", "json"] {
        let folder = Folder::new();
        folder.write("m.des", format!("{PRESS}export Sup to \"sup.{extension}\""));
        folder.desloc("run m.des").ends(0);
        folder.write(
            "back.des",
            format!("import \"sup.{extension}\" as M\nprint M.unobservable"),
        );
        assert_eq!(
            folder.desloc("run back.des").ends(0).out,
            "[jam]\n",
            "{extension}"
        );
    }
}

#[test]
fn too_many_beliefs_are_refused() {
    // Which of the last 30 events were `a`? Each answer is another belief.
    let source = "controllable a, b
        uncontrollable guess
        plant P {
          initial 0
          0 -> 0 on a, b; 0 -> 1 on guess; 1 -> 2 on a
          for i in 2..30 { (i) -> (i + 1) on a, b }
        }
        synthesize Sup { plant P; unobservable guess }";
    assert_eq!(errors(source), [("too-large", 8)]);
}

#[test]
fn a_marking_that_no_controller_can_know_is_refused() {
    let source = "controllable a
        uncontrollable u, v
        plant P { initial 0; marked 0; 0 -> 0 on a, u, v }
        spec Even { initial 0; marked 0; 0 -> 1 on u; 1 -> 0 on u }
        synthesize Sup { plant P; safety Even; unobservable u }
        localize Loc from Sup with marking";
    assert_eq!(errors(source), [("cannot-localize", 6)]);
}

#[test]
fn a_plant_that_is_too_large_to_list_is_kept_live_without_one_sensor() {
    let cells =
        std::fs::read_to_string(crate::support::repository("benches/models/cells.des")).unwrap();
    let problem = cells.replace("const N = 2", "const N = 8").replace(
        "synthesize Sup {",
        "synthesize Sup {\n  unobservable packed[1]",
    );
    succeed(&format!(
        "{problem}\nassert N == 8 and satisfies(Sup, Output) and deadlock_free(Sup)"
    ));
}

#[test]
fn an_empty_list_is_the_plant_that_can_do_anything() {
    // K refuses `b` at the start and allows it after the unseen `a`.
    succeed(
        "controllable a, b
         spec K { initial 0; 0 -> 1 on a; 1 -> 2 on b }
         assert not is_observable(K, [], a)",
    );
}
