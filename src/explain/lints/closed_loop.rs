//! What a supervisor does that its author may not expect.

use crate::automata::Event;
use crate::diagnostics::{Code, Diagnostic};
use crate::explain::evidence::Examiner;
use crate::explain::words::Words;
use crate::extended::Member;
use crate::model::Composition;
use crate::model::{Listed, Supervisor, alphabet};
use crate::solve::Solver;
use crate::span::Span;
use foldhash::HashSet;
use itertools::Itertools;

/// Warns of the events that each component allows somewhere, but that are not among `happening`.
pub fn never_happening(
    supervisor: &Supervisor,
    happening: &[Event],
    solver: &Solver,
    words: Words,
) -> Option<Diagnostic> {
    let problem = &supervisor.problem;
    let components = Listed::components(&[problem.specs(), problem.plant.clone()].concat());
    let mut blocked_on_purpose: HashSet<Event> = HashSet::default();
    for component in &components {
        let used = match &component.member {
            Member::Plain(part) => part.graph.events(),
            Member::Extended(extended) => {
                let of_edges = extended.edges.iter().map(|edge| edge.event);
                of_edges
                    .chain(extended.unmoved_by.iter().copied())
                    .sorted()
                    .collect()
            }
        };
        let unused = component
            .alphabet()
            .iter()
            .filter(|event| used.binary_search(event).is_err());
        blocked_on_purpose.extend(unused);
    }

    let mut dead = alphabet(&components);
    dead.retain(|event| {
        happening.binary_search(event).is_err() && !blocked_on_purpose.contains(event)
    });
    if dead.is_empty() {
        return None;
    }
    let name = &supervisor.name;
    let help = match solver.refused_string(supervisor, &dead).as_deref() {
        Some([string @ .., event]) => format!("`print why({name}, {}, {})` says what stands in the way", words.string(string), words.source(*event)),
        _ => "the supervisor disables nothing near the start, so check that the plant's components allow it together".into(),
    };
    let message = format!("{} can never happen under `{name}`", words.events(dead));
    Some(Diagnostic::new(Code::NeverHappens, supervisor.span, message).help(help))
}

/// Advice on a supervisor that was given as an automaton, if the plant blocks under it.
pub fn blocking(
    closed_loop: &Composition,
    span: Span,
    solver: &Solver,
    words: Words,
) -> Option<Diagnostic> {
    let evidence = Examiner { solver, words }.nonblocking(closed_loop).ok()??;
    let message = "the plant blocks under this supervisor, and so it will under the controllers";
    let mut advice = Diagnostic::new(Code::BlockingSupervisor, span, message);
    advice.notes = evidence.notes;
    advice.witness = evidence.run;
    Some(
        advice.help(
            "list it under `safety` in a `synthesize` block, which keeps its nonblocking part",
        ),
    )
}
