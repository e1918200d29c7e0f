//! The table of controllers that are conditions.

use super::table::fitted_table;
use itertools::Itertools;

use super::table::table;
use super::words::Words;
use crate::diagnostics::count;
use crate::extended::{Printer, Term};
use crate::model::{Conditions, Controller, Localization};

/// A longer condition is cut short in a table.
const SHOWN_CHARACTERS: usize = 200;
/// A condition with more nodes than this is not written out to be cut.
const LARGEST_WRITTEN: u32 = 2000;
const SHOWN_COMPONENTS: usize = 6;

pub fn shortened(term: &Term) -> String {
    cut(term, || Printer::default().text(term))
}

/// `text` is not asked for if it would be far too long.
fn cut(term: &Term, text: impl FnOnce() -> String) -> String {
    if term.size() > LARGEST_WRITTEN {
        return format!(
            "a condition of {}",
            count(Term::nodes([term]).len(), "part")
        );
    }
    let text = text();
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!(
            "{} …",
            text[..end]
                .rsplit_once(' ')
                .map_or(&text[..end], |(words, _)| words)
        ),
        None => text,
    }
}

pub fn table_of(localization: &Localization, controllers: &[&Controller], words: Words) -> String {
    let mut rows = vec![
        [
            "agent",
            "event",
            "stage",
            "reads from others",
            "allowed when",
        ]
        .map(String::from)
        .to_vec(),
    ];
    let conditions = controllers.iter().filter_map(|one| one.conditions());
    let terms = conditions
        .flat_map(|own| &own.allowed)
        .map(|(_, term)| term);
    let (printer, parts) = Printer::labelling(&terms.collect_vec());
    let mut last_agent = "";
    for controller in controllers {
        let read = localization.read(controller);
        let mut names = read
            .iter()
            .take(SHOWN_COMPONENTS)
            .map(|one| &one.name)
            .join(", ");
        if read.len() > SHOWN_COMPONENTS {
            names += &format!(" and {} more", read.len() - SHOWN_COMPONENTS);
        }
        for (event, term) in controller.conditions().iter().flat_map(|own| &own.allowed) {
            let is_new =
                std::mem::replace(&mut last_agent, &controller.agent) != &*controller.agent;
            let agent = if is_new { &controller.agent } else { "" };
            let read = if names.is_empty() { "-" } else { &names };
            rows.push(vec![
                agent.into(),
                words.names(&[*event]),
                controller.stage.name().into(),
                read.into(),
                cut(term, || printer.text(term)),
            ]);
        }
    }

    let legend = parts.into_iter().map(|(name, part)| {
        vec![
            format!("let {name}"),
            format!("= {}", cut(&part, || printer.definition(&part))),
        ]
    });
    fitted_table(&rows, words.columns) + &fitted_table(&legend.collect_vec(), words.columns)
}

/// The lines below the table.
pub fn footnotes(localization: &Localization) -> String {
    let mut rows = Vec::new();
    if !localization.observers.is_empty() {
        rows.push(vec![
            "observers".into(),
            localization
                .observers
                .iter()
                .map(|one| &one.name)
                .join(", "),
        ]);
    }
    let marking = localization
        .controllers
        .iter()
        .filter_map(|one| one.conditions())
        .map(|own: &Conditions| ("marked when", &own.marked));
    for (word, term) in marking.chain([("starts when", &localization.initial)]) {
        if !term.is_true() {
            rows.push(vec![word.into(), shortened(term)]);
        }
    }
    if rows.is_empty() {
        String::new()
    } else {
        table(&rows)
    }
}

/// With its shared parts named after it.
pub fn in_full(term: &Term) -> String {
    let (printer, lets) = Printer::sharing(&[term]);
    let parts = lets
        .iter()
        .map(|one| format!(", where {} = {}", one.name, one.text));
    printer.text(term) + &parts.collect::<String>()
}
