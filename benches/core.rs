//! `cargo bench`: the main jobs inside one process. `compare.py` measures whole processes beside other tools.

use desloc::{Options, evaluate};
use divan::Bencher;

fn main() {
    divan::main();
}

fn run(source: &str, options: &Options) {
    assert!(evaluate(source, options).is_success());
}

fn without_localize(source: &str) -> &str {
    source.split("\nlocalize ").next().unwrap_or(source)
}

#[divan::bench]
fn small_factory() {
    run(
        include_str!("../examples/small_factory.des"),
        &Options::default(),
    );
}

#[divan::bench(args = [4, 5], sample_count = 10)]
fn synthesize_cluster_tool(n: usize) {
    run(
        without_localize(include_str!("../examples/cluster_tool.des")),
        &Options::default().constant("N", n),
    );
}

#[divan::bench(args = [6, 8], sample_count = 10)]
fn synthesize_philosophers(n: usize) {
    run(
        without_localize(include_str!("../examples/philosophers.des")),
        &Options::default().constant("N", n),
    );
}

#[divan::bench(args = [3, 30], sample_count = 5)]
fn localize_transfer_line(n: usize) {
    run(
        include_str!("../examples/transfer_line.des"),
        &Options::default().constant("N", n),
    );
}

#[divan::bench(sample_count = 20)]
fn check_5000_lines(bencher: Bencher) {
    let cell = |i: usize| {
        let machine = format!(
            "plant M{i} {{\n  initial Idle\n  marked Idle\n  Idle -> Busy on go{i}\n  Busy -> Idle on done{i}\n}}"
        );
        format!(
            "controllable go{i}\nuncontrollable done{i}\n{machine}\nbuffer B{i} {{ capacity 2; put done{i}; get go{} }}\n\n",
            i / 2
        )
    };
    let all = |prefix: &str| {
        (0..500)
            .map(|i| format!("{prefix}{i}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let source = (0..500).map(cell).collect::<String>()
        + &format!(
            "synthesize Sup {{ plant {}; safety {} }}\n",
            all("M"),
            all("B")
        );
    assert!(source.lines().count() >= 5000);
    bencher.bench(|| run(&source, &Options::default().check_only()));
}
