//! Files of tools that desloc cannot read. They are called by name, so that they get no other
//! format's syntax error.

use super::{Remark, faudes};
use crate::diagnostics::{Code, FileId};
use crate::syntax;
use std::path::Path;

struct Tool {
    /// Completes "this is …".
    what: &'static str,
    /// The first tags of its files, where they have tags.
    roots: &'static [&'static str],
    /// How its files begin, once their spaces are taken out.
    openings: &'static [&'static str],
    extensions: &'static [&'static str],
    help: &'static str,
}

const READABLE: &str = "desloc reads the automata of Supremica, Waters, CIF, libFAUDES, TCT, \
                        DESUMA and IDES, and HOA: save the model in one of those formats";

/// How much of a file is compared with the `openings`.
const OPENING_LENGTH: usize = 32;

impl Tool {
    const fn new(what: &'static str, extensions: &'static [&'static str]) -> Self {
        Self {
            what,
            roots: &[],
            openings: &[],
            extensions,
            help: READABLE,
        }
    }

    const fn roots(self, roots: &'static [&'static str]) -> Self {
        Self { roots, ..self }
    }

    const fn openings(self, openings: &'static [&'static str]) -> Self {
        Self { openings, ..self }
    }

    const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }
}

const DESTOOL: Tool = Tool::new("a file of DESTool", &["pro", "vio"])
    .roots(&["VioGenerator", "VioSystem", "VioMtcSystem", "VioDiagnoser"])
    .help("export each generator from DESTool as a `.gen` file, and import those");

const TOOLS: &[Tool] = &[
    DESTOOL,
    Tool::new("a file in Nadzoru's own format", &["nza"])
        .openings(&["{[\"", "return{[\""])
        .help("export the automaton from Nadzoru as an IDES file (`.xmd`), and import that"),
    Tool::new("a libFAUDES file that is not a single generator", &["alph"])
        .roots(&[
            "Alphabet",
            "EventSet",
            "NameSet",
            "Executor",
            "Vector",
            "EventSetVector",
            "GeneratorVector",
            "SystemVector",
        ])
        .help("write each generator to a `.gen` file of its own, and import those"),
    Tool::new("a listing printed by TCT", &["pds", "pdt"])
        .help("import the `.DES` or `.ADS` file that it was printed from"),
    Tool::new("a compiled Waters model", &["wdes"])
        .roots(&["ProductDES"])
        .help("import the `.wmod` module that it was compiled from"),
    Tool::new("a file of DESpot", &["desp"]).roots(&["DES"]),
    Tool::new("a file of JFLAP", &["jff"]).roots(&["structure"]),
    Tool::new("a file of GOAL", &["gff"]).roots(&["Structure"]),
    Tool::new("a model of UPPAAL", &["xta"]).roots(&["nta"]),
    Tool::new("a Petri net in PNML", &["pnml"]).roots(&["pnml"]),
    Tool::new("a statechart in SCXML", &["scxml"]).roots(&["scxml"]),
    Tool::new("a model of NuSMV", &["smv"]).openings(&["MODULEmain"]),
    Tool::new("a model of Spin", &["pml"]).openings(&["never{"]),
    Tool::new("a transition system of CADP or mCRL2", &["aut"]),
    Tool::new("a script of ESCET's ToolDef", &["tooldef"]).help("import the `.cif` file itself"),
    Tool::new("an automaton in ltl2dstar's own format", &["dra", "dsa"])
        .openings(&["DRAv2explicit", "DSAv2explicit"])
        .help("have the tool write HOA, and import that"),
    Tool::new("a drawing for Graphviz", &["dot", "gv"]).openings(&["digraph"]),
    Tool::new("a drawing", &["svg", "graphml", "drawio"]).roots(&["svg", "graphml", "mxfile"]),
    Tool::new("a web page", &["html"])
        .roots(&["html"])
        .help("if the model was downloaded, download the raw file and not its page"),
];

const BINARY_SIGNATURES: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a ZIP archive"),
    (b"\x1f\x8b\x08", "a gzip archive"),
    (b"%PDF-", "a PDF document"),
    (b"MATLAB 5.0 MAT-file", "a data file of MATLAB"),
    (b"MATLAB 7.3 MAT-file", "a data file of MATLAB"),
    (b"\xac\xed\x00\x05", "a saved Java object"),
];

fn refusal(what: &str, help: &'static str) -> Remark {
    Remark {
        code: Code::UnsupportedFeature,
        at: 0,
        message: format!("this is {what}, which desloc cannot read"),
        help: Some(help),
    }
}

pub fn by_signature(bytes: &[u8]) -> Option<Remark> {
    let mut signatures = BINARY_SIGNATURES.iter();
    let (_, what) = signatures.find(|(signature, _)| bytes.starts_with(signature))?;
    Some(refusal(what, READABLE))
}

pub fn by_content(text: &str) -> Option<Remark> {
    let root = faudes::first_tag(text).unwrap_or_default();
    let visible = text.chars().filter(|c| !c.is_whitespace());
    let opening: String = visible.take(OPENING_LENGTH).collect();

    let tool = TOOLS.iter().find(|tool| {
        tool.roots.contains(&root) || tool.openings.iter().any(|one| opening.starts_with(one))
    });
    let is_project = root == "Project" && text.contains("<VariablePool");
    refuse(if is_project { &DESTOOL } else { tool? }, text)
}

pub fn by_extension(text: &str, path: &Path) -> Option<Remark> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    let is_its = |tool: &&Tool| tool.extensions.contains(&extension.as_str());
    refuse(TOOLS.iter().find(is_its)?, text)
}

/// Source text is read whatever it is called, and however it begins.
fn refuse(tool: &Tool, text: &str) -> Option<Remark> {
    let parsed = syntax::parse(text, 0..text.len(), FileId::default());
    let is_source = parsed.diagnostics.iter().all(|one| one.code.is_remark());
    if is_source {
        return None;
    }
    Some(refusal(tool.what, tool.help))
}
