//! Graphviz, where it is installed.

use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(15);

/// `None` if `dot` is missing, fails, or takes too long. Files stand in for pipes, which could fill up.
pub fn svg(dot: &str) -> Option<String> {
    let (mut input, mut output) = (tempfile::tempfile().ok()?, tempfile::tempfile().ok()?);
    input
        .write_all(dot.as_bytes())
        .and_then(|()| input.rewind())
        .ok()?;
    let mut child = Command::new("dot")
        .arg("-Tsvg")
        .stdin(input)
        .stdout(output.try_clone().ok()?)
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let start = Instant::now();
    while child.try_wait().is_ok_and(|status| status.is_none()) && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(2));
    }
    // It has most likely ended already.
    let _ = child.kill();
    let mut svg = String::new();
    (child.wait().ok()?.success()
        && output
            .rewind()
            .and_then(|()| output.read_to_string(&mut svg))
            .is_ok())
    .then_some(svg)
}
