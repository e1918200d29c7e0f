//! Files on disk: reading them however they were saved, and writing them whole or not at all.

mod text;
mod write;

pub use text::decode;
pub use write::{confined, replace};

use crate::limits;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// All of a stream, up to the limit on files.
pub fn read_all(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

fn too_large() -> io::Error {
    io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("it is larger than {} MB", limits::FILE_BYTES >> 20),
    )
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

/// The same for all paths of one file.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.into())
}

/// The folder that a file is in.
pub fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| {
        extensions
            .iter()
            .any(|extension| own.eq_ignore_ascii_case(extension))
    })
}

pub fn is_markdown(path: &Path) -> bool {
    has_extension(path, &["md", "markdown"])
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
        let mut entries = path
            .read_dir()
            .and_then(Iterator::collect::<io::Result<Vec<_>>>)
            .map_err(|error| (path, error))?;
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.file_name()));
        pending.extend(entries.iter().filter_map(|entry| {
            let (name, path) = (
                entry.file_name().to_string_lossy().into_owned(),
                entry.path(),
            );
            let is_wanted = match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                true => !["target", "node_modules"].contains(&name.as_str()),
                false => path.is_file() && (has_extension(&path, &["des"]) || is_markdown(&path)),
            };
            (is_wanted && !name.starts_with('.')).then_some(path)
        }));
    }
    Ok(found)
}

/// An error of the system in plain words.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let text = text.split(" (os error").next().unwrap_or(&text);
    text.chars()
        .take(1)
        .flat_map(char::to_lowercase)
        .chain(text.chars().skip(1))
        .collect()
}
