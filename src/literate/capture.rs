//! The host of one block.

use crate::diagnostics::{Diagnostic, Sources};
use crate::eval::{Host, WriteError};
use std::path::{Path, PathBuf};

/// Keeps what a block prints. Of one that is expected to fail, it keeps the diagnostics too, and
/// drops its files.
pub struct Capture<'a> {
    pub outer: &'a mut dyn Host,
    /// Whether what is printed is passed on, and not kept.
    pub shows: bool,
    pub printed: String,
    pub held: Option<Vec<Diagnostic>>,
}

impl Host for Capture<'_> {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        self.outer.read(path)
    }

    fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError> {
        if self.held.is_some() {
            files
                .iter()
                .try_for_each(|(path, _)| self.outer.permit(path))
        } else {
            self.outer.write(files)
        }
    }

    fn print(&mut self, text: &str) {
        if self.shows {
            self.outer.print(text)
        } else {
            self.printed += text
        }
    }

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources) {
        match &mut self.held {
            Some(held) => held.push(diagnostic),
            None => self.outer.report(diagnostic, sources),
        }
    }

    fn graphviz(&self, dot: &str) -> Option<String> {
        self.outer.graphviz(dot)
    }

    fn timing(&mut self, step: &str, elapsed: std::time::Duration) {
        self.outer.timing(step, elapsed);
    }
}
