//! Models whose shape or size takes a path of its own: long lists of edges, puzzles, and jobs on resources.

use crate::support::{Folder, errors};
use itertools::Itertools;
use std::collections::HashSet;

const RING_EDGES: usize = 2400;

/// A ring with one edge a line, in every plain way to write one. `separator` is a line after each
/// hundredth edge.
fn ring(separator: &str) -> Vec<String> {
    let state = |at: usize| match at % (RING_EDGES / 2) {
        at if at % 3 == 0 => format!("S{at}"),
        at if at % 3 == 1 => format!("T[{at}, 1]"),
        at => at.to_string(),
    };
    let mut lines = ["controllable a, b, e[0..2]", "plant P {", "initial S0"]
        .map(String::from)
        .to_vec();
    for edge in 0..RING_EDGES {
        let source = edge / 2;
        lines.push(match edge % 2 {
            0 => format!("{} -> {} on a, b", state(source), state(source + 1)),
            _ => format!(
                "{} -> {} on e[{}]",
                state(source),
                state(source * 7),
                source % 3
            ),
        });
        if edge % 100 == 0 {
            lines.push(separator.into());
        }
    }
    lines.extend(["marked S3", "}"].map(String::from));
    lines
}

/// Blank lines do not end a run of edges, and other lines do.
const UNBROKEN: &str = "";
const BROKEN: &str = "marked S3";

#[test]
fn a_long_run_of_edges_means_the_same_as_short_ones() {
    let [long, short] = [UNBROKEN, BROKEN].map(|separator| {
        let folder = Folder::new();
        let checks = "assert state_count(P) == 1200 and transition_count(P) == 3600";
        let source = ring(separator).join("\n");
        folder.write(
            "m.des",
            format!("{source}\n{checks}\nexport P to \"p.json\"\n"),
        );
        folder.desloc("run m.des").ends(0);
        folder.read("p.json")
    });
    assert_eq!(long, short);
}

#[test]
fn a_mistake_in_a_long_run_of_edges_is_reported_on_its_line() {
    let line = 1300;
    for mistake in [
        "S0 -> S3 on nothing",
        "S0 -> S3 on e[3]",
        "S0 -> S3 on a",
        "S0 -> on a",
    ] {
        let [long, short] = [UNBROKEN, BROKEN].map(|separator| {
            let mut lines = ring(separator);
            lines.insert(line - 1, mistake.into());
            errors(&lines.join("\n"))
        });
        assert_eq!(long, short, "{mistake}");
        assert_eq!(
            long.iter().map(|error| error.1).collect_vec(),
            [line],
            "{mistake}"
        );
    }
}

#[test]
fn a_long_run_of_edges_outside_an_automaton_is_an_error() {
    let edges = "A -> B on a\n".repeat(RING_EDGES);
    let source =
        format!("controllable a\nplant P {{ initial A }}\nsynthesize Sup {{\nplant P\n{edges}}}\n");
    assert_eq!(errors(&source).first().map(|error| error.1), Some(5));
}

/// Each cell can be filled once, and in the end the cells have to spell one of some words.
#[test]
fn the_conditions_of_a_puzzle_are_no_longer_than_its_solutions() {
    const CELLS: usize = 12;
    const LETTERS: u64 = 4;
    let mut seed = 1u64;
    let mut letter = || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
        1 + (seed >> 33) % LETTERS
    };
    let words: Vec<[u64; CELLS]> = (0..60).map(|_| std::array::from_fn(|_| letter())).collect();
    let begun: HashSet<[u64; CELLS]> = words
        .iter()
        .cartesian_product(0..1u64 << CELLS)
        .map(|(word, filled)| std::array::from_fn(|cell| word[cell] * (filled >> cell & 1)))
        .collect();

    let spelled = |word: &[u64; CELLS]| {
        let cells = word.iter().zip(1..);
        cells
            .map(|(letter, cell)| format!("Cell[{cell}].x == {letter}"))
            .join(" and ")
    };
    let solutions = words.iter().map(spelled).join(" or ");
    let folder = Folder::new();
    folder.write(
        "m.des",
        format!(
            "controllable put[1..{CELLS}, 1..{LETTERS}]
            plant Cell[c in 1..{CELLS}] {{
              var x in 0..{LETTERS} = 0
              initial S
              for n in 1..{LETTERS} {{ S -> S on put[c, n] when x == 0 do x = n }}
            }}
            spec Word {{ marked when {solutions} }}
            synthesize Sup {{ plant Cell; safety Word }}
            assert state_count(Sup) == {}
            localize Loc from Sup as conditions
            export Loc to \"l.json\"",
            begun.len()
        ),
    );
    folder.desloc("run m.des").ends(0);
    let exported: serde_json::Value = serde_json::from_str(&folder.read("l.json")).unwrap();
    let controllers = exported["controllers"].as_array().unwrap();
    assert_eq!(controllers.len(), CELLS * LETTERS as usize);
    for controller in controllers {
        let length =
            controller["condition"].to_string().len() + controller["lets"].to_string().len();
        assert!(length < solutions.len(), "{length} characters");
    }
}

/// Three jobs go round five stations, each of which holds one job.
const JOBS: &str = "
controllable go[1..3, 0..5]
plant Job[j in 1..3] {
  var at in 0..5 = 0
  initial S
  for s in 0..5 { S -> S on go[j, s] when at == s do at = (s + 1) % 6 }
  marked when at == 0
}
spec Station[s in 1..5] {
  initial Free
  marked Free
  for j in 1..3 {
    Free -> Taken on go[j, s - 1]
    Taken -> Free on go[j, s]
  }
}
synthesize Sup { plant Job; safety Station }
// None, one, two or three of the jobs are at different stations.
assert state_count(Sup) == 1 + 3 * 5 + 3 * 5 * 4 + 5 * 4 * 3
localize Loc from Sup as conditions
";

#[test]
fn jobs_on_shared_resources_give_the_same_output_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.write("m.des", JOBS);
    let outputs = [1, 2, 5].map(|threads| {
        let command = format!("run m.des --engine symbolic --threads {threads}");
        folder.desloc(&command).ends(0).out
    });
    assert!(outputs.iter().all_equal(), "{outputs:#?}");
}

/// `auto` does not list a supervisor that is only counted.
#[test]
fn a_supervisor_is_reported_alike_whether_or_not_it_is_used() {
    let problem = crate::support::example("cluster_tool");
    let problem = problem.split("\nlocalize ").next().unwrap();
    let counted = format!("{problem}\nassert state_count(Sup) == 4184\n");
    let folder = Folder::new();
    folder.write("counted.des", &counted);
    folder.write("used.des", counted + "assert nonblocking(Sup)\n");
    let outputs = ["counted.des", "used.des", "counted.des --engine explicit"].map(|arguments| {
        folder
            .desloc(&format!("run {arguments} -D N=4"))
            .ends(0)
            .out
    });
    assert!(outputs.iter().all_equal(), "{outputs:#?}");
}

#[test]
fn a_long_chain_of_named_conditions_is_not_too_deep() {
    let chain = (1..=1500).map(|n| format!("let c{n} = c{} and P.x != {n}", n - 1));
    crate::support::succeed(&format!(
        "controllable up
        plant P {{ var x in 0..1500 = 0; initial S; S -> S on up when x < 1500 do x = x + 1 }}
        let c0 = true
        {}
        spec R {{ up needs c1500 }}
        synthesize Sup {{ plant P; safety R }}
        assert state_count(Sup) == 2",
        chain.format("\n")
    ));
}

/// In the order of their declarations, the two rows have a diagram of 2^40 nodes. This is how
/// Supremica's files state an invariant.
#[test]
fn a_long_guard_brings_together_what_its_conjuncts_read() {
    crate::support::succeed(
        "controllable enter[1..2, 1..40], leave[1..2, 1..40]
        uncontrollable check
        plant Room[r in 1..2, i in 1..40] {
          initial Empty
          marked Empty
          Empty -> Full on enter[r, i]
          Full -> Empty on leave[r, i]
        }
        plant Checker { initial S; S -> S on check }
        spec Apart { check needs all([Room[1, i].Empty or Room[2, i].Empty for i in 1..40]) }
        synthesize Sup { plant Room, Checker; safety Apart }
        assert state_count(Sup) == 12157665459056928801 // 3 to the 40th",
    );
}
