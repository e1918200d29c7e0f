//! Finds out which reader a file is for, and runs it.

use super::Includes;
use super::{Document, Read, cif, faudes, fsm, hoa, json, other_tools, tct, xml};
use crate::files;
use std::path::Path;

type TextReader = fn(&str, &mut Document) -> Read<()>;

/// Reads a binary file; `None` if it is of no binary format that is known.
pub fn read_binary(bytes: &[u8], stem: &str) -> Option<Read<Document>> {
    if let Some(refusal) = other_tools::by_signature(bytes) {
        return Some(Err(refusal));
    }
    let mut document = Document::new(stem, bytes.len());
    let outcome = tct::read_binary(bytes, &mut document)?;
    Some(outcome.and_then(|()| document.finish("")))
}

/// Reads a text by its content; `None` if it can only be `.des` source.
pub fn read_text(text: &str, path: &Path, includes: &mut dyn Includes) -> Option<Read<Document>> {
    if let Some(refusal) = other_tools::by_content(text) {
        return Some(Err(refusal));
    }
    let by_content = by_content(text);
    let is_cif =
        by_content.is_none() && (cif::is_cif(text) || files::has_extension(path, &["cif"]));
    let reader = by_content.or_else(|| by_extension(path));
    if reader.is_none() && !is_cif {
        return other_tools::by_extension(text, path).map(Err);
    }

    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut document = Document::new(&stem, text.len());
    let outcome = match reader {
        Some(reader) if !is_cif => reader(text, &mut document),
        _ => cif::read(text, path, includes, &mut document),
    };
    Some(outcome.and_then(|()| document.finish(text)))
}

fn by_content(text: &str) -> Option<TextReader> {
    let start = text.trim_start();
    Some(match start.chars().next()? {
        '{' if start[1..].trim_start().starts_with('"') => json::read,
        '<' | '%' if faudes::is_generator(start) => faudes::read,
        '<' => xml::read,
        _ if hoa::is_hoa(start) => hoa::read,
        _ if tct::is_text(start) => tct::read_text,
        _ if fsm::is_fsm(start) => fsm::read,

        _ => return None,
    })
}

/// The extension speaks for a file that is too damaged to tell.
fn by_extension(path: &Path) -> Option<TextReader> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    Some(match extension.as_str() {
        "json" => json::read,
        "wmod" | "xmd" | "xml" => xml::read,
        "gen" => faudes::read,
        "ads" => tct::read_text,
        "fsm" => fsm::read,

        "hoa" => hoa::read,
        _ => return None,
    })
}
