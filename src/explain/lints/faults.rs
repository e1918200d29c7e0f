//! What makes a problem meaningless.

use itertools::Itertools;

use crate::automata::Event;
use crate::diagnostics::{Code, Diagnostic, tick};
use crate::explain::words::Words;
use crate::extended::{Frame, Term};
use crate::model::{Listed, Problem, alphabet, has_data, members};
use crate::span::Span;
use crate::syntax::quote;

pub fn of_problem(problem: &Problem, words: Words) -> Vec<Diagnostic> {
    let demands = problem.demands().into_iter().flat_map(|(_, listed)| listed);
    let mut errors = foreign_events(&problem.plant, demands, words);
    errors.extend(unlisted_reads(problem));
    errors.extend(misplaced_rabin(&problem.safety));
    errors.extend(problem.safety.iter().filter_map(not_safety));
    errors
}

/// An error for each safety spec that has `rabin` lines.
fn misplaced_rabin(listed: &[Listed]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for Listed { component, span } in listed {
        if component.location().acceptance.rabin.is_empty() {
            continue;
        }
        let message = format!(
            "{} has `rabin` lines, but is given as a safety spec",
            tick(&component.name)
        );
        let error = Diagnostic::new(Code::MisplacedRabin, *span, message)
            .label(component.span, "declared here")
            .help("list it under `liveness`");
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

/// What is wrong with the `events` of a `spontaneous` clause at `span`.
pub fn misplaced_spontaneous(
    events: &[Event],
    plant: &[Listed],
    minimum: &[Listed],
    span: Span,
    words: Words,
) -> Vec<Diagnostic> {
    let mut errors = misplaced_events(events, "spontaneous", plant, span, words);
    if let Some(first) = minimum.first().filter(|_| !events.is_empty()) {
        let error = Diagnostic::new(
            Code::InvalidValue,
            span,
            "a problem cannot have both `spontaneous` and `minimum`",
        )
        .label(first.span, "the minimum")
        .note("a minimum does not say where the plant may rest")
        .help("remove one of the two");
        errors.push(error);
    }
    errors
}

/// The events of the clause with this `word` have to be uncontrollable events of the plant.
fn misplaced_events(
    events: &[Event],
    word: &str,
    plant: &[Listed],
    span: Span,
    words: Words,
) -> Vec<Diagnostic> {
    let known = alphabet(&Listed::components(plant));
    let mut errors = Vec::new();
    let commands = events
        .iter()
        .copied()
        .filter(|event| event.is_controllable())
        .collect_vec();
    if !commands.is_empty() {
        let message = format!(
            "only uncontrollable events can be {word}, and not {}",
            words.events(commands)
        );
        errors.push(Diagnostic::new(Code::InvalidValue, span, message));
    }
    errors.extend(foreign_clause_events(events, &known, word, span, words));
    errors
}

/// What is wrong with the `events` of an `unobservable` clause at `span`.
pub fn misplaced_unobservable(
    events: &[Event],
    plant: &[Listed],
    span: Span,
    words: Words,
) -> Option<Diagnostic> {
    foreign_clause_events(
        events,
        &alphabet(&Listed::components(plant)),
        "unobservable",
        span,
        words,
    )
}

fn foreign_clause_events(
    events: &[Event],
    known: &[Event],
    word: &str,
    span: Span,
    words: Words,
) -> Option<Diagnostic> {
    let foreign = events
        .iter()
        .copied()
        .filter(|event| known.binary_search(event).is_err())
        .collect_vec();
    let message = format!(
        "`{word}` lists {}, which no plant has",
        words.events(foreign.iter().copied())
    );
    (!foreign.is_empty()).then(|| Diagnostic::new(Code::AlphabetMismatch, span, message))
}

/// An error for each automaton that a condition reads, but that is not there to be read.
fn unlisted_reads(problem: &Problem) -> Vec<Diagnostic> {
    let clauses = [
        &problem.plant[..],
        &problem.safety,
        problem.liveness_specs(),
        problem.minimum(),
    ];
    let frame = |clauses: &[&[Listed]]| {
        Frame::without_reads(&members(&Listed::components(&clauses.concat())))
    };
    let mut errors = Vec::new();
    if !clauses
        .iter()
        .any(|listed| has_data(&Listed::components(listed)))
    {
        return errors;
    }
    let everything = frame(&clauses);
    for (place, listed) in clauses.iter().enumerate() {
        let readable = frame(&clauses[..=place]);
        for Listed { component, span } in *listed {
            let Some(slot) = component
                .member
                .reads()
                .into_iter()
                .find(|slot| readable.find(slot.id()).is_none())
            else {
                continue;
            };
            let read = tick(&quote(slot.owner()));
            let (fault, help) = match everything.find(slot.id()) {
                None => (
                    "this problem does not list",
                    format!("add {read} to the clause where it belongs"),
                ),
                Some(_) if place == 0 => (
                    "is not a plant",
                    "a plant reads only plants; move the rule into a spec".into(),
                ),
                Some(_) => (
                    "belongs to a later stage",
                    format!("list {read} in the same clause too"),
                ),
            };
            let own = component.member.as_extended();
            let reads = |term: &Term| Term::reads([term]).contains(&slot);
            let of_rule = own.and_then(|own| own.rules().find(|rule| reads(&rule.condition))?.span);
            let of_edge =
                || own.and_then(|own| own.edges.iter().find(|edge| edge.terms().any(reads))?.span);
            let message = format!("{} reads {read}, which {fault}", tick(&component.name));
            errors.push(
                Diagnostic::new(Code::UnlistedRead, *span, message)
                    .here("listed here")
                    .label(of_rule.or_else(of_edge), "read here")
                    .help(help),
            );
        }
    }
    errors
}

/// The error for a formula under `safety` that an infinite run can break although none of its beginnings does.
fn not_safety(Listed { component, span }: &Listed) -> Option<Diagnostic> {
    component
        .verdicts()
        .filter(|verdicts| !verdicts.is_safety)?;
    let message = format!("{} is not a safety formula", tick(&component.name));
    let error = Diagnostic::new(Code::NotSafety, *span, message)
        .note("a run can break it although each of its beginnings could still go well");
    Some(error.help("move it to the `liveness` clause"))
}
