//! Picks the writer for a format, and the files that it fills.

use super::{Format, Named, UniqueNames, Written, cif, des, faudes, fsm, hoa, json, tct, xml};
use crate::automata::EventTable;
use std::path::Path;

/// Writes automata in one of the field's formats. Where a file holds one, several go into a folder
/// at `path`.
pub fn write(
    format: Format,
    path: &Path,
    automata: &[Named],
    events: &EventTable,
) -> Result<Written, String> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut written = match format {
        Format::Gen => file_each(path, "gen", automata, |one, written| {
            faudes::write(one, events, written)
        }),
        Format::Fsm => file_each(path, "fsm", automata, |one, written| {
            fsm::write(one, events, written)
        }),
        Format::Hoa => file_each(path, "hoa", automata, |one, _| hoa::write(one, events)),
        Format::Xmd => file_each(path, "xmd", automata, |one, _| xml::xmd::write(one, events)),
        Format::Ads | Format::Pitct => write_tct(format, path, automata, events)?,
        Format::Wmod => Written::file(path, xml::waters::write(&name, automata, events)?),
        Format::Cif => Written::file(path, cif::write(automata, events)),
        Format::Json => Written::file(path, json::automata(&name, automata, events)),
        _ => Written::file(path, des::model(automata, events, false)),
    };

    if matches!(
        format,
        Format::Cif | Format::Hoa | Format::Ads | Format::Pitct | Format::Des
    ) {
        written.lose_unobservable(automata, events);
    }
    if format != Format::Json {
        written.lose_spontaneous(automata);
    }
    match format {
        Format::Wmod => written.lose_acceptance(automata, "a Waters module"),
        Format::Cif => written.lose_acceptance(automata, "CIF"),
        Format::Xmd => written.lose_acceptance(automata, "`.xmd`"),
        Format::Fsm => written.lose_acceptance(automata, "`.fsm`"),
        Format::Ads | Format::Pitct => written.lose_acceptance(automata, "TCT"),
        _ => {}
    }
    Ok(written)
}

/// For a format whose files hold one automaton.
fn file_each<Content: Into<Vec<u8>>>(
    path: &Path,
    extension: &str,
    automata: &[Named],
    write_one: impl Fn(&Named, &mut Written) -> Content,
) -> Written {
    let mut written = Written::default();
    let mut names = UniqueNames::for_files();
    for one in automata {
        let file = if automata.len() == 1 {
            path.to_path_buf()
        } else {
            path.join(format!("{}.{extension}", names.identifier(&one.name)))
        };
        let content = write_one(one, &mut written);
        written.files.push((file, content.into()));
    }
    written
}

/// TCT's events are numbers, so a table of their names goes with the files.
fn write_tct(
    format: Format,
    path: &Path,
    automata: &[Named],
    events: &EventTable,
) -> Result<Written, String> {
    let numbers = tct::Numbers::new(automata, events)?;
    let mut written = if format == Format::Ads {
        file_each(path, "ADS", automata, |one, written| {
            tct::write_text(one, &numbers, written)
        })
    } else {
        file_each(path, "DES", automata, |one, written| {
            tct::write_packed(one, &numbers, written)
        })
    };

    let table = if automata.len() == 1 {
        path.with_extension("events.tsv")
    } else {
        path.join("events.tsv")
    };
    written.files.push((table, numbers.table(events).into()));
    Ok(written)
}
