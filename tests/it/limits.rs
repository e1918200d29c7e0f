use crate::support::{Folder, errors, example};

#[test]
fn hostile_sizes_are_refused_in_place() {
    let squares: String = (0..40)
        .map(|k| format!("let x{} = x{k} * x{k}\n", k + 1))
        .collect();
    let doubled: String = (0..40)
        .map(|k| format!("let l{} = [l{k}, l{k}]\n", k + 1))
        .collect();
    let sources = [
        "controllable e[1..9999999999]".into(),
        "controllable e[1..9999, 1..9999]".into(),
        format!("print {}1{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("print {}", "[".repeat(100_000)),
        format!("print 1{}", " + 1".repeat(100_000)),
        format!("print {}1", "-".repeat(100_000)),
        "template t(n: int) = t(n + 1)\nplant P = t(0)".into(),
        "template t(n: int) = t(n + 1) || t(n + 1)\nplant P = t(0)".into(),
        "controllable a, b\nbuffer B { capacity 99999999999; put a; get b }".into(),
        "for i in 1..4000000, j in 1..4000000 { }".into(),
        format!("let x0 = 7\n{squares}"),
        format!("let l0 = [1]\n{doubled}"),
    ];
    for source in sources {
        let found = errors(&source);
        assert!(
            !found.is_empty() && found.iter().all(|error| error.0 == "too-large"),
            "{found:?} for {}",
            &source[..source.len().min(40)]
        );
    }
}

#[test]
fn an_explicit_product_stops_at_the_limit_on_states() {
    let ran = Folder::new()
        .write("m.des", example("transfer_line"))
        .desloc("run m.des -D N=9 --engine explicit --max-states 5000")
        .ends(1);
    assert!(ran.err.contains("error[too-large]") && ran.err.contains("--max-states"));
}

#[cfg(target_os = "linux")]
#[test]
fn an_explicit_product_stops_within_the_address_space() {
    let ran = Folder::new()
        .write("m.des", example("transfer_line"))
        .shell("ulimit -v 400000; \"$0\" run m.des -D N=9 --engine explicit")
        .ends(1);
    assert!(ran.err.contains("error[too-large]") && ran.err.contains("memory"));
}
