//! What evaluation asks of the command line, the REPL, an editor or a test.

use crate::diagnostics::{Diagnostic, Sources};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Debug)]
pub enum WriteError {
    /// The model may not write there, for this reason.
    Forbidden(&'static str),
    Io(io::Error),
}

/// All that evaluation knows of the world outside.
pub trait Host {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;

    /// The same for all paths of one file.
    fn identity(&self, path: &Path) -> PathBuf {
        crate::files::identity(path)
    }

    /// Whether `write` would take this path.
    fn permit(&self, _path: &Path) -> Result<(), WriteError> {
        Ok(())
    }

    /// Writes files under the output folder; a path that is not allowed is refused before any is written.
    fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError>;

    /// Results, in whole lines.
    fn print(&mut self, text: &str);

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources);

    /// The SVG that Graphviz makes of a DOT text, where that is possible.
    fn graphviz(&self, _dot: &str) -> Option<String> {
        None
    }

    /// The width of the terminal that results go to, if they go to one.
    fn columns(&self) -> Option<usize> {
        None
    }

    fn timing(&mut self, _step: &str, _elapsed: Duration) {}
}
