//! What makes a problem meaningless.

use crate::automata::Event;
use crate::diagnostics::{Code, Diagnostic, tick};
use crate::explain::words::Words;
use crate::model::{Listed, Problem, alphabet};

pub fn of_problem(problem: &Problem, words: Words) -> Vec<Diagnostic> {
    let demands = problem.demands().into_iter().flat_map(|(_, listed)| listed);
    let mut errors = foreign_events(&problem.plant, demands, words);
    let without_rabin = [
        (&problem.plant[..], "given as a plant"),
        (&problem.safety[..], "given as a safety spec"),
        (problem.minimum(), "given as the minimum"),
    ];
    for (listed, what) in without_rabin {
        errors.extend(misplaced_rabin(listed, what));
    }
    errors
}

/// An error for each of `listed`, which are `what`, that has `rabin` lines.
pub fn misplaced_rabin(listed: &[Listed], what: &str) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for Listed { component, span } in listed {
        if component.location().acceptance.rabin.is_empty() {
            continue;
        }
        let message = format!("{} has `rabin` lines, but is {what}", tick(&component.name));
        let error = Diagnostic::new(Code::MisplacedRabin, *span, message)
            .label(component.span, "declared here")
            .help("only a liveness spec may have them; state an assumption with `accept`");
        errors.push(error);
    }
    errors
}

/// An error for each of `listed` that has an event which the plant lacks.
pub fn foreign_events<'l>(
    plant: &[Listed],
    listed: impl IntoIterator<Item = &'l Listed>,
    words: Words,
) -> Vec<Diagnostic> {
    let known = alphabet(&Listed::components(plant));
    let mut errors = Vec::new();
    for Listed { component, span } in listed {
        let mut foreign: Vec<Event> = component.alphabet().to_vec();
        foreign.retain(|event| known.binary_search(event).is_err());
        if foreign.is_empty() {
            continue;
        }
        let message = format!(
            "{} uses {}, which no plant of this problem has",
            tick(&component.name),
            words.events(foreign)
        );
        let error = Diagnostic::new(Code::AlphabetMismatch, *span, message)
            .here("listed here")
            .label(component.span, "declared here")
            .help("add the plant component that does the event to `plant`, or correct the event");
        errors.push(error);
    }
    errors
}
