//! Models that are spread over several files.

use std::path::Path;
use std::sync::Arc;

/// The text of a file that another one imports.
pub struct Included {
    pub text: Arc<str>,
    /// What is added to an offset in this text, so that the places of all files differ. The first
    /// file has 0.
    pub base: usize,
}

/// Gives a reader the files that its own file names.
pub trait Includes {
    /// The error says why the file cannot be read.
    fn open(&mut self, path: &Path) -> Result<Included, String>;
}

/// For those who only want to know what kind of file they have.
pub struct NoFiles;

impl Includes for NoFiles {
    fn open(&mut self, _: &Path) -> Result<Included, String> {
        Err("no other file is read here".into())
    }
}
