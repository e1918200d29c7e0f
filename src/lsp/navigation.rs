//! From a name to its declaration.

use super::analysis::Analysis;
use crate::diagnostics::Span;
use lsp_types::{Location, Range};

pub fn definition(analysis: &Analysis, offset: usize) -> Option<Location> {
    match analysis.name_at(offset) {
        Some(name) => analysis.location(name.declared),
        None => imported_file(analysis, offset),
    }
}

/// The start of the file that an `import` at this offset names.
fn imported_file(analysis: &Analysis, offset: usize) -> Option<Location> {
    let is_here = |at: Span| at.file == analysis.root && at.range().contains(&offset);
    let mut files = analysis.session.sources.iter();
    let (file, _) = files.find(|(_, file)| file.imported_at.is_some_and(is_here))?;
    analysis.location(Span::new(file, 0..0))
}

/// The name at an offset, unless the standard library declares it.
pub fn renameable(analysis: &Analysis, offset: usize) -> Option<Range> {
    let name = analysis.name_at(offset)?;
    analysis.uri(name.declared.file)?;
    Some(analysis.range(name.at))
}
