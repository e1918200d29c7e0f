//! Finding files, and reading their bytes.

use super::paths::{has_extension, is_markdown};
use crate::limits;
use std::cmp::Reverse;
use std::fs::DirEntry;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const BUILD_FOLDERS: [&str; 2] = ["target", "node_modules"];

/// All of a stream, up to the limit on files.
pub fn read_all(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

fn too_large() -> io::Error {
    let message = format!("it is larger than {} MB", limits::FILE_BYTES >> 20);
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

/// A regular file. A device or a pipe could keep us waiting for ever.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    match std::fs::metadata(path)? {
        found if found.is_dir() => Err(io::Error::other("it is a folder")),
        found if !found.is_file() => Err(io::Error::other("it is not a regular file")),
        found if found.len() > limits::FILE_BYTES => Err(too_large()),
        _ => read_all(std::fs::File::open(path)?),
    }
}

/// The files that are named, and the `.des` and Markdown files in the folders that are, sorted.
/// Hidden and build folders, and links to folders, are passed over.
pub fn sources(paths: &[PathBuf]) -> Result<Vec<PathBuf>, (PathBuf, io::Error)> {
    let mut found = Vec::new();
    let mut pending: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        if !path.is_dir() {
            found.push(path);
            continue;
        }
        let mut entries = entries(&path).map_err(|error| (path, error))?;
        entries.retain(is_searched);
        entries.sort_by_key(|entry| Reverse(entry.file_name()));
        pending.extend(entries.iter().map(DirEntry::path));
    }
    Ok(found)
}

fn entries(folder: &Path) -> io::Result<Vec<DirEntry>> {
    folder.read_dir()?.collect()
}

fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name();
    let name = name.to_string_lossy();
    if name.starts_with('.') {
        return false;
    }
    if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
        return !BUILD_FOLDERS.contains(&&*name);
    }
    let path = entry.path();
    path.is_file() && (has_extension(&path, &["des"]) || is_markdown(&path))
}

/// An error of the system in plain words.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let mut chars = text.split(" (os error").next().unwrap_or(&text).chars();
    let first = chars.next().into_iter().flat_map(char::to_lowercase);
    first.chain(chars).collect()
}
