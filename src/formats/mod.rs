//! Other tools' files, our JSON, and source text. Readers give a `Document`; writers take `Named` automata.

mod aliases;
mod cif;
pub mod des;
mod document;
mod faudes;
mod fsm;
mod hoa;
pub mod json;
mod supremica;
mod tct;
mod tokens;
mod waters;
pub mod xml;

pub use aliases::UniqueNames;
pub use document::{Document, Draft, GuardDraft, Read, Remark, Shape};

use crate::automata::{Automaton, Event, EventTable, Graph, Part, StateId};
use crate::diagnostics::{Code, enumerate, tick};
use crate::syntax::ast::Role;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// desloc source
    Des,
    /// desloc's JSON
    Json,
    /// A Supremica or Waters module
    Wmod,
    /// A libFAUDES generator
    Gen,
    /// TCT's text format
    Ads,
    /// PiTCT's .DES
    #[value(alias = "tct")]
    Pitct,
    /// DESUMA and MDESops
    Fsm,
    /// The event-based subset of CIF
    Cif,
    /// Hanoi omega-automata
    Hoa,
    /// A picture for Graphviz
    Dot,
    /// A picture
    Svg,
    /// A report with a simulator
    Html,
    /// Controllers in C99
    C,
    /// Controllers in IEC 61131-3 Structured Text
    St,
}

impl Format {
    pub fn names() -> Vec<String> {
        let all = <Self as clap::ValueEnum>::value_variants().iter();
        all.filter_map(clap::ValueEnum::to_possible_value)
            .map(|value| value.get_name().to_owned())
            .collect()
    }

    pub fn from_name(name: &str) -> Option<Self> {
        clap::ValueEnum::from_str(name, true).ok()
    }

    /// `.DES` in capitals is TCT's.
    pub fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "DES" => Some(Self::Pitct),
            extension => Self::from_name(extension),
        }
    }
}

/// An automaton to be written. Each of its Rabin pairs has one `visit` set.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    /// `None` for a supervisor or a controller.
    pub role: Option<Role>,
    pub automaton: Part,
}

/// What a writer makes: files by their paths, and what the format could not hold.
#[derive(Default)]
pub struct Written {
    pub files: Vec<(std::path::PathBuf, Vec<u8>)>,
    pub losses: Vec<String>,
}

impl Written {
    pub fn file(path: &Path, content: impl Into<Vec<u8>>) -> Self {
        Self {
            files: vec![(path.into(), content.into())],
            losses: Vec::new(),
        }
    }

    fn lose_acceptance(&mut self, automata: &[Named], format: &str) {
        let accepting: Vec<&str> = automata
            .iter()
            .filter(|one| !one.automaton.acceptance.is_trivial())
            .map(|one| one.name.as_str())
            .collect();
        if !accepting.is_empty() {
            self.losses.push(format!(
                "{format} cannot hold the `accept` and `rabin` lines of {}",
                enumerate(accepting, "and")
            ));
        }
    }

    /// For formats with no alphabet and no initial mark: the initial state comes first, and one more state, which
    /// cannot be reached, names the events that would otherwise be lost. Gives each state's old number.
    fn self_contained(&mut self, named: &Named, format: &str) -> (Graph, Vec<Option<StateId>>) {
        let Automaton {
            graph: old,
            alphabet,
            initial,
            ..
        } = &*named.automaton;
        let Some(initial) = *initial else {
            return (Graph::default(), Vec::new());
        };
        let swap = |state| {
            if state == 0 {
                initial
            } else if state == initial {
                0
            } else {
                state
            }
        };
        let (mut graph, mut origin) = (Graph::default(), Vec::new());
        for state in old.states().map(swap) {
            old.edges(state)
                .iter()
                .for_each(|edge| graph.push(edge.event, swap(edge.target)));
            graph.end_state();
            origin.push(Some(state));
        }
        let used = old.events();
        let blocked: Vec<Event> = alphabet
            .iter()
            .copied()
            .filter(|event| used.binary_search(event).is_err())
            .collect();
        if !blocked.is_empty() {
            blocked
                .iter()
                .for_each(|&event| graph.push(event, old.len() as StateId));
            graph.end_state();
            origin.push(None);
            self.losses.push(format!(
                "{format} has no alphabet, so {} gets an unreachable state with the events that it always blocks",
                tick(&named.name)
            ));
        }
        (graph, origin)
    }
}

/// Writes automata in one of the field's formats. Where a file holds one, several go into a folder at `path`.
pub fn write(
    format: Format,
    path: &Path,
    automata: &[Named],
    events: &EventTable,
) -> Result<Written, String> {
    let mut written = Written::default();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let paths = |extension: &str| match automata {
        [_] => vec![path.to_path_buf()],
        _ => {
            let mut names = UniqueNames::ignoring_case();
            automata
                .iter()
                .map(|one| path.join(format!("{}.{extension}", names.identifier(&one.name))))
                .collect()
        }
    };
    let mut each = |extension: &str, text: &dyn Fn(&Named, &mut Written) -> Vec<u8>| {
        for (path, one) in paths(extension).into_iter().zip(automata) {
            let content = text(one, &mut written);
            written.files.push((path, content));
        }
    };
    match format {
        Format::Gen => each("gen", &|one, written| {
            faudes::write(one, events, written).into()
        }),
        Format::Fsm => each("fsm", &|one, written| {
            fsm::write(one, events, written).into()
        }),
        Format::Hoa => each("hoa", &|one, _| hoa::write(one, events).into()),
        Format::Ads | Format::Pitct => {
            let numbers = tct::Numbers::new(automata, events)?;
            match format {
                Format::Ads => each("ADS", &|one, written| {
                    tct::write_text(one, &numbers, written).into()
                }),
                _ => each("DES", &|one, written| {
                    tct::write_packed(one, &numbers, written)
                }),
            }
            let table = if automata.len() == 1 {
                path.with_extension("events.tsv")
            } else {
                path.join("events.tsv")
            };
            written.files.push((table, numbers.table(events).into()));
        }
        Format::Wmod => written = Written::file(path, waters::write(&name, automata, events)),
        Format::Cif => written = Written::file(path, cif::write(automata, events)),
        Format::Json => written = Written::file(path, json::automata(&name, automata, events)),
        _ => written = Written::file(path, des::model(automata, events, false)),
    }
    match format {
        Format::Wmod => written.lose_acceptance(automata, "a Waters module"),
        Format::Cif => written.lose_acceptance(automata, "CIF"),
        Format::Fsm => written.lose_acceptance(automata, "`.fsm`"),
        Format::Ads | Format::Pitct => written.lose_acceptance(automata, "TCT"),
        _ => {}
    }
    Ok(written)
}

type TextReader = fn(&str, &mut Document) -> Read<()>;

/// Reads a binary file; `None` if it is of no binary format that is known.
pub fn read_binary(bytes: &[u8], stem: &str) -> Option<Read<Document>> {
    let mut document = Document::new(stem, bytes.len());
    Some(tct::read_binary(bytes, &mut document)?.and_then(|()| document.finish("")))
}

/// Reads a text by its content; `None` if it can only be `.des` source. The extension speaks for a file too damaged to tell.
pub fn read_text(text: &str, path: &Path) -> Option<Read<Document>> {
    let by_extension = || -> Option<TextReader> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "json" => json::read,
            "wmod" | "xml" => xml::read,
            "gen" => faudes::read,
            "ads" => tct::read_text,
            "fsm" => fsm::read,
            "cif" => cif::read,
            "hoa" => hoa::read,
            _ => return None,
        })
    };
    let reader = recognize(text).or_else(by_extension)?;
    let mut document = Document::new(
        &path.file_stem().unwrap_or_default().to_string_lossy(),
        text.len(),
    );
    Some(reader(text, &mut document).and_then(|()| document.finish(text)))
}

fn recognize(text: &str) -> Option<TextReader> {
    let start = text.trim_start();
    let first_line = start.lines().next()?;
    Some(match start.as_bytes()[0] {
        b'{' if start[1..].trim_start().starts_with('"') => json::read,
        b'<' | b'%' if faudes::is_generator(start) => faudes::read,
        b'<' => xml::read,
        _ if hoa::is_hoa(start) => hoa::read,
        _ if tct::is_text(start) => tct::read_text,
        _ if first_line
            .split_whitespace()
            .all(|word| word.bytes().all(|byte| byte.is_ascii_digit())) =>
        {
            fsm::read
        }
        _ if cif::is_cif(start) => cif::read,
        _ => return None,
    })
}

fn invalid(at: usize, message: impl Into<String>) -> Remark {
    Remark {
        code: Code::InvalidFile,
        at,
        message: message.into(),
        help: None,
    }
}

fn unsupported(at: usize, feature: impl std::fmt::Display) -> Remark {
    let help = "desloc works on plain deterministic automata: have the file's own tool flatten or determinize the model first";
    Remark {
        code: Code::UnsupportedFeature,
        at,
        message: format!("{feature} cannot be imported"),
        help: Some(help),
    }
}

/// Where `part`, a slice of `text`, starts in it.
fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}
