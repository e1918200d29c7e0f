//! Writing that leaves either the old file or the new one.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

/// Where `path` leads from `root` once links are followed, unless that is outside `root`.
pub fn confined(root: &Path, path: &Path) -> Option<PathBuf> {
    let (root, target) = (resolved(root)?, resolved(&root.join(path))?);
    (target.starts_with(&root) && target != root).then_some(target)
}

/// The absolute path without links, though its end may not exist yet. `None` for a link that leads nowhere.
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

/// Writes all files beside their places, and only then moves them there. Folders are made; permissions are kept.
pub fn replace<P: AsRef<Path>>(files: &[(P, &[u8])]) -> io::Result<()> {
    let mut staged = Vec::new();
    for (path, content) in files {
        let path = super::identity(path.as_ref());
        let old = std::fs::metadata(&path).ok();
        match &old {
            Some(old) if !old.is_file() => {
                return Err(io::Error::other("it is not a regular file"));
            }
            Some(old) if old.permissions().readonly() => {
                return Err(io::Error::new(
                    io::ErrorKind::PermissionDenied,
                    "the file is read-only",
                ));
            }
            _ => std::fs::create_dir_all(super::folder(&path))?,
        }
        // Made like any other file, so that it gets the usual permissions and not those of a secret.
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file = tempfile::Builder::new()
            .prefix(".desloc")
            .make_in(super::folder(&path), create)?;
        file.as_file_mut().write_all(content)?;
        old.map_or(Ok(()), |old| {
            file.as_file().set_permissions(old.permissions())
        })?;
        file.as_file().sync_all()?;
        staged.push((file.into_temp_path(), path));
    }
    staged
        .into_iter()
        .try_for_each(|(file, path)| file.persist(path).map_err(|failure| failure.error))
}
