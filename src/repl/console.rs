//! What the REPL needs of the world outside, and how an input fails.

use crate::eval::Host;
use std::path::{Path, PathBuf};

/// What the REPL needs beyond what evaluation does.
pub trait Console: Host {
    /// A mistake in a command.
    fn refuse(&mut self, message: &str);

    /// Writes a file that the user has named, wherever that is. False after an error, which has
    /// been shown.
    fn store(&mut self, path: &Path, content: &[u8]) -> bool;

    /// Has `export` write into a model's folder, or again into the working one.
    fn export_beside(&mut self, model: Option<&Path>);

    /// Puts a picture where it can be looked at, and says where that is.
    fn open_picture(&mut self, svg: &str) -> std::io::Result<PathBuf>;
}

pub enum Failed {
    /// The user has been told why.
    Reported,
    /// With a message that has yet to be shown.
    Refused(String),
}

pub type Done<T = ()> = Result<T, Failed>;

pub fn refuse<T>(message: impl Into<String>) -> Done<T> {
    Err(Failed::Refused(message.into()))
}
