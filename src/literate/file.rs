//! Evaluating a whole file, of any kind.

use super::run::{Mode, Ran, run};
use crate::diagnostics::FileId;
use crate::eval::{Content, Host, Session};
use std::path::Path;

/// A file that has been evaluated.
pub struct Evaluated {
    pub file: FileId,
    /// For Markdown.
    pub literate: Option<Ran>,
}

pub fn evaluate_file(
    session: &mut Session,
    path: &Path,
    bytes: std::io::Result<Vec<u8>>,
    mode: Mode,
    host: &mut dyn Host,
) -> Option<Evaluated> {
    let (file, content) = session.open(path, bytes, None, host)?;
    let mut literate = None;
    match content {
        Content::Source => session.evaluate_whole(file, mode != Mode::Check, host),
        Content::Markdown => literate = Some(run(session, file, mode, host)),
        Content::Foreign(document) => {
            session.evaluate_foreign(file, path, *document, mode == Mode::Run, host)?
        }
    }
    Some(Evaluated { file, literate })
}
