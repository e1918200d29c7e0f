//! How much memory the process can really have.

use std::path::Path;

const KILOBYTE: usize = 1024;
/// The address space that a thread takes: the allocator's reserve, and its stack.
const THREAD_BYTES: usize = 68 << 20;
/// However much of a limit seems used, one part in so many is taken as free, so that small models
/// still run.
const LEAST_SHARE: usize = 8;

/// The files in which one version of control groups gives its figures.
struct Controller {
    folder: &'static str,
    /// Past `memory.high` the kernel slows a process to a crawl, so that counts as a limit too.
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, which the kernel drops to make room.
    caches: [&'static str; 2],
}

const VERSION_1: Controller = Controller {
    folder: "memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    caches: ["total_active_file ", "total_inactive_file "],
};

const VERSION_2: Controller = Controller {
    folder: "",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    caches: ["active_file ", "inactive_file "],
};

/// In bytes. Only Linux tells; elsewhere `--max-states` is the only limit.
pub fn available() -> usize {
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let rooms = [
        figure("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * KILOBYTE),
        room_in_address_space(),
        room_in_container(&groups, Path::new("/sys/fs/cgroup")),
    ];
    rooms.into_iter().flatten().min().unwrap_or(usize::MAX)
}

/// The first number after `key` in a file.
fn figure(file: impl AsRef<Path>, key: &str) -> Option<usize> {
    let text = std::fs::read_to_string(file).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

fn room(limit: usize, used: usize) -> usize {
    limit.saturating_sub(used).max(limit / LEAST_SHARE)
}

fn room_in_address_space() -> Option<usize> {
    let keys = ["Max address space", "Max data size"];
    let limits = keys.map(|key| figure("/proc/self/limits", key));
    let limit = limits.into_iter().flatten().min()?;

    let threads = std::thread::available_parallelism().map_or(1, usize::from) + 1;
    let mapped = figure("/proc/self/status", "VmSize:").unwrap_or(0) * KILOBYTE;
    Some(room(limit, mapped + threads * THREAD_BYTES))
}

/// The least room in the control groups that `groups` lists, and in those around them.
fn room_in_container(groups: &str, root: &Path) -> Option<usize> {
    let mut rooms = Vec::new();
    for line in groups.lines() {
        let [_, names, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else {
            continue;
        };
        let controller = match names {
            "" => VERSION_2,
            _ if names.split(',').any(|name| name == "memory") => VERSION_1,
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            rooms.extend(controller.room_in(&root.join(controller.folder).join(group)));
        }
    }
    rooms.into_iter().min()
}

impl Controller {
    fn room_in(&self, group: &Path) -> Option<usize> {
        let read = |file: &str, key: &str| figure(group.join(file), key);
        let limit = self.limits.iter().filter_map(|file| read(file, "")).min()?;
        let usage = read(self.usage, "").unwrap_or(0);
        let caches = self.caches.map(|key| read("memory.stat", key).unwrap_or(0));
        Some(room(limit, usage.saturating_sub(caches.iter().sum())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(groups: &str, files: &[(&str, &str)]) -> Option<usize> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        room_in_container(groups, root.path())
    }

    #[test]
    fn the_room_is_the_lowest_limit_less_what_cannot_be_dropped() {
        let mut files = vec![("a/b/memory.max", "max\n")];
        assert_eq!(room_with("0::/a/b", &files), None);
        for (file, content, room) in [
            ("a/memory.max", "1000\n", 1000),
            ("a/memory.high", "800\n", 800),
            ("a/memory.current", "500\n", 300),
            ("a/memory.stat", "active_file 50\ninactive_file 150\n", 500),
            ("a/b/memory.high", "400\n", 400),
            ("a/b/memory.current", "420\n", 50),
        ] {
            files.push((file, content));
            assert_eq!(room_with("0::/a/b", &files), Some(room), "{file}");
        }
    }

    #[test]
    fn the_first_version_of_control_groups_counts_too() {
        let files = [
            ("memory/memory.limit_in_bytes", "1000"),
            ("memory/memory.usage_in_bytes", "700"),
            ("memory/memory.stat", "total_inactive_file 100"),
        ];
        let groups = "5:pids:/\n4:cpu,memory:/docker/1\n0::/";
        assert_eq!(room_with(groups, &files), Some(400));
    }
}
