//! The formats that desloc writes, as the command line and `export` name them.

use clap::ValueEnum;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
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
    /// CIF, the language of Eclipse ESCET
    Cif,
    /// Hanoi omega-automata
    Hoa,
    /// IDES and Nadzoru
    Xmd,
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
    /// The whole controller in PLCopen XML
    Plcopen,
}

impl Format {
    pub fn names() -> Vec<String> {
        Self::value_variants()
            .iter()
            .filter_map(ValueEnum::to_possible_value)
            .map(|value| value.get_name().to_owned())
            .collect()
    }

    /// Whether it holds controllers, and no other automata.
    pub fn needs_localization(self) -> bool {
        matches!(self, Self::Html | Self::C | Self::St | Self::Plcopen)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        let ignore_case = true;
        ValueEnum::from_str(name, ignore_case).ok()
    }

    /// `.DES` in capitals is TCT's.
    pub fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "DES" => Some(Self::Pitct),
            extension => Self::from_name(extension),
        }
    }
}
