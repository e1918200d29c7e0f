//! Writing that leaves either the old file or the new one.

use super::paths::{folder, identity};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use tempfile::TempPath;

/// Writes all files beside their places, and only then moves them there. Folders are made, and
/// permissions are kept.
pub fn replace<P: AsRef<Path>>(files: &[(P, &[u8])]) -> io::Result<()> {
    let mut staged = Vec::new();
    for (path, content) in files {
        let path = identity(path.as_ref());
        staged.push((write_beside(&path, content)?, path));
    }
    for (file, path) in staged {
        file.persist(path).map_err(|failure| failure.error)?;
    }
    Ok(())
}

fn write_beside(path: &Path, content: &[u8]) -> io::Result<TempPath> {
    let old = std::fs::metadata(path).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Some(old) if old.permissions().readonly() => {
            let kind = io::ErrorKind::PermissionDenied;
            return Err(io::Error::new(kind, "the file is read-only"));
        }
        _ => std::fs::create_dir_all(folder(path))?,
    }

    // Made like any other file, so that it gets the usual permissions and not those of a secret.
    let mut file = tempfile::Builder::new()
        .prefix(".desloc")
        .make_in(folder(path), |path| File::create_new(path))?;
    file.as_file_mut().write_all(content)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}
