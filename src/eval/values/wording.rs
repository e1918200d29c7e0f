//! Values as messages and `print` show them.

use itertools::Itertools;

use super::value::Value;
use crate::diagnostics::count;
use crate::explain::{self, Words};
use crate::extended::Printer;
use crate::model::{Composition, Size};

/// A condition with more nodes than this is not written out.
const LARGEST_PRINTED: u32 = 100_000;

impl Value {
    /// On one line, unless it is a string with several.
    pub fn text(&self, words: Words) -> String {
        match self {
            Self::Int(number) => number.to_string(),
            Self::Bool(truth) => truth.to_string(),
            Self::Text(text) => text.to_string(),
            Self::Event(event) => words.table.name(*event).into(),
            Self::State(component, state) => {
                format!(
                    "{}.{}",
                    component.name,
                    component.location().state_name(*state)
                )
            }
            Self::Automaton(automaton) => automaton.title(),
            Self::Ahead(name) => name.to_string(),
            Self::Term(term) if term.size() > LARGEST_PRINTED => "a long condition".into(),
            Self::Term(term) => Printer::default().text(term),
            Self::Supervisor(supervisor) => supervisor.name.clone(),
            Self::Template(template) => format!("template {}", template.name.text),
            Self::Later(kind) => kind.described().into(),
            Self::Failed => "a mistake".into(),
            Self::List(_) | Self::Family(_) | Self::Module(_) | Self::Localization(_) => {
                let elements = self.elements().unwrap_or_default();
                let mut texts = elements.iter().map(|element| element.text(words));
                format!("[{}]", texts.join(", "))
            }
        }
    }

    /// Its type, with as much detail as costs nothing.
    pub fn description(&self) -> String {
        match self {
            Self::Automaton(automaton) => format!("{} {}", self.noun(), extent(automaton)),
            Self::Module(module) => {
                format!(
                    "imported file with {}",
                    counted(module.automata.len(), "automaton")
                )
            }
            Self::List(_) => format!("list of {}", self.contents()),
            Self::Family(_) => format!("family of {}", self.contents()),
            _ => self.noun(),
        }
    }

    fn noun(&self) -> String {
        match self {
            Self::Event(event) => format!("{} event", event.kind()),
            Self::Automaton(automaton) => automaton
                .role()
                .map_or("automaton", |role| role.keyword())
                .into(),
            _ => {
                let with_article = self.kind().described();
                with_article
                    .split_once(' ')
                    .map_or("", |(_, noun)| noun)
                    .into()
            }
        }
    }

    /// "3 plants", by the narrowest noun that fits all elements.
    fn contents(&self) -> String {
        let elements = self.elements().unwrap_or_default();
        let nouns: Vec<String> = elements.iter().map(Self::noun).unique().collect();
        let are_events = elements.iter().all(|one| matches!(one, Self::Event(_)));
        let noun = match &nouns[..] {
            [only] => only,
            [_, ..] if are_events => "event",
            _ => "value",
        };
        counted(elements.len(), noun)
    }
}

fn extent(automaton: &Composition) -> String {
    match automaton.at_hand() {
        Some(part) => format!("with {}", explain::size(&Size::of(part))),
        None => format!(
            "made of {}",
            count(automaton.components().len(), "component")
        ),
    }
}

fn counted(number: usize, noun: &str) -> String {
    count(number, noun).replace("automatons", "automata")
}
