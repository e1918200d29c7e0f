//! From text to a tree of XML elements, within our limits.

use crate::formats::{Read, invalid, unsupported};
use crate::limits;
use roxmltree::{Error, ParsingOptions};

/// The openings and the closings of what may hold text that looks like a tag.
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

pub fn parse(text: &str) -> Read<roxmltree::Document<'_>> {
    if let Some(at) = text.find("<!ENTITY") {
        return Err(unsupported(at, "a file that declares XML entities"));
    }
    check_depth(text)?;

    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    roxmltree::Document::parse_with_options(text, options)
        .map_err(|error| invalid(place(&error, text), format!("the XML is damaged: {error}")))
}

/// The byte that an error is about.
fn place(error: &Error, text: &str) -> usize {
    if matches!(
        error,
        Error::NoRootNode | Error::UnclosedRootNode | Error::UnexpectedEndOfStream
    ) {
        return text.len();
    }
    let lines_before = text
        .split_inclusive('\n')
        .take(error.pos().row as usize - 1);
    let line_start: usize = lines_before.map(str::len).sum();

    let characters_before = text[line_start..]
        .chars()
        .take(error.pos().col as usize - 1);
    line_start + characters_before.map(char::len_utf8).sum::<usize>()
}

/// The XML parser recurses on nested elements, so their depth is checked before it runs.
fn check_depth(text: &str) -> Read<()> {
    let mut depth = 0usize;
    let mut from = 0;
    while let Some(skipped) = text[from..].find('<') {
        let start = from + skipped;
        let Some(length) = markup_length(&text[start..]) else {
            break;
        };

        let markup = &text[start..start + length];
        if markup.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !markup[1..].starts_with(['!', '?']) && !markup.ends_with('/') {
            depth += 1;
        }
        if depth > limits::NESTING {
            let message = format!("elements are nested more than {} deep", limits::NESTING);
            return Err(invalid(start, message));
        }
        from = start + length;
    }
    Ok(())
}

/// How far the tag, comment or the like at the start of `rest` goes, without its closing.
fn markup_length(rest: &str) -> Option<usize> {
    for (opening, closing) in OPAQUE {
        if let Some(inside) = rest.strip_prefix(opening) {
            return Some(opening.len() + inside.find(closing)?);
        }
    }

    let mut open_quote = None;
    for (offset, character) in rest.char_indices() {
        match open_quote {
            None if character == '>' => return Some(offset),
            None if character == '"' || character == '\'' => open_quote = Some(character),
            Some(quote) if character == quote => open_quote = None,
            _ => {}
        }
    }
    None
}
