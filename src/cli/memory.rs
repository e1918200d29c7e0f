//! How much memory the process can really have.

use std::path::Path;

/// The first number after `key` in a file.
fn figure(file: impl AsRef<Path>, key: &str) -> Option<usize> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines()
        .find_map(|line| line.strip_prefix(key))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

/// The limits of the control groups that the process is in, of either version.
fn container_limits() -> Vec<usize> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().filter_map(|line| {
        line.split_once("::")
            .or_else(|| line.split_once(":memory:"))
    });
    let limits = |group: &Path| {
        let group = group.strip_prefix("/").unwrap_or(group);
        let root = Path::new("/sys/fs/cgroup");
        [
            figure(root.join(group).join("memory.max"), ""),
            figure(
                root.join("memory")
                    .join(group)
                    .join("memory.limit_in_bytes"),
                "",
            ),
        ]
    };
    own.flat_map(|(_, group)| Path::new(group).ancestors())
        .flat_map(limits)
        .flatten()
        .collect()
}

/// In bytes. Only Linux tells; elsewhere `--max-states` is the only limit.
pub fn available() -> usize {
    // The allocator reserves address space for each thread, beside its stack.
    let reserved = figure("/proc/self/status", "VmSize:").unwrap_or(0) * 1024
        + (std::thread::available_parallelism().map_or(1, usize::from) + 1) * (68 << 20);
    let limits = ["Max address space", "Max data size"].map(|key| figure("/proc/self/limits", key));
    let limits = limits
        .into_iter()
        .flatten()
        .map(|limit| limit.saturating_sub(reserved).max(limit / 8));
    let free = figure("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024);
    limits
        .chain(free)
        .chain(container_limits())
        .min()
        .unwrap_or(usize::MAX)
}
