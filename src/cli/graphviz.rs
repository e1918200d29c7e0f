//! Graphviz, where it is installed.

use std::io::{self, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(15);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// `None` if `dot` is missing, fails, or takes too long.
pub fn svg(dot: &str) -> Option<String> {
    // Files stand in for pipes, which could fill up.
    let mut input = tempfile::tempfile().ok()?;
    let mut output = tempfile::tempfile().ok()?;
    input.write_all(dot.as_bytes()).ok()?;
    input.rewind().ok()?;

    let child = Command::new("dot")
        .arg("-Tsvg")
        .stdin(input)
        .stdout(output.try_clone().ok()?)
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    if !wait_or_stop(child).ok()?.success() {
        return None;
    }

    output.rewind().ok()?;
    io::read_to_string(output).ok()
}

fn wait_or_stop(mut child: Child) -> io::Result<ExitStatus> {
    let start = Instant::now();
    while matches!(child.try_wait(), Ok(None)) && start.elapsed() < PATIENCE {
        std::thread::sleep(POLL_INTERVAL);
    }
    // It has most likely ended already.
    let _ = child.kill();
    child.wait()
}
