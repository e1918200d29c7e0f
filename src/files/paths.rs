//! What a path says, and where it leads.

use std::path::{Component, Path, PathBuf};

/// The folder that a file is in.
pub fn folder(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let Some(own) = path.extension() else {
        return false;
    };
    extensions.iter().any(|one| own.eq_ignore_ascii_case(one))
}

pub fn is_markdown(path: &Path) -> bool {
    has_extension(path, &["md", "markdown"])
}

/// The absolute path, with its links followed if the file exists.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.into())
}

/// Whether both paths lead to one file that exists. The file system is asked, since only it knows
/// whether it ignores case or accents.
#[cfg(unix)]
pub fn is_same(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    match (one.metadata(), other.metadata()) {
        (Ok(one), Ok(other)) => one.dev() == other.dev() && one.ino() == other.ino(),
        _ => false,
    }
}

/// Whether both paths lead to one file that exists. Windows gives a name as it is stored.
#[cfg(not(unix))]
pub fn is_same(one: &Path, other: &Path) -> bool {
    one.exists() && identity(one) == identity(other)
}

/// Where `path` leads from `root` once links are followed, unless that is outside `root`.
pub fn confined(root: &Path, path: &Path) -> Option<PathBuf> {
    let target = resolved(&root.join(path))?;
    let root = resolved(root)?;
    (target.starts_with(&root) && target != root).then_some(target)
}

/// The absolute path without links, though its end may not exist yet. `None` for a link that leads
/// nowhere.
fn resolved(path: &Path) -> Option<PathBuf> {
    let mut result = PathBuf::new();
    for component in std::path::absolute(path).ok()?.components() {
        match component {
            Component::ParentDir => _ = result.pop(),
            _ => result.push(component),
        }
        if result.is_symlink() {
            result = result.canonicalize().ok()?;
        }
    }
    Some(result)
}
