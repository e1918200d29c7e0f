//! What a supervisor does that its author may not expect.

use crate::automata::Event;
use crate::diagnostics::{Code, Diagnostic};
use crate::explain::words::Words;
use crate::extended::Member;
use crate::model::{Listed, Supervisor, alphabet};
use foldhash::HashSet;
use itertools::Itertools;

/// Warns of the events that each component allows somewhere, but that are not among `happening`.
pub fn never_happening(
    supervisor: &Supervisor,
    happening: &[Event],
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
    let example = words.source(*dead.first()?);
    let name = &supervisor.name;
    let message = format!("{} can never happen under `{name}`", words.events(dead));
    let help = format!("`print why({name}, [], {example})` says who forbids it after a string");
    Some(Diagnostic::new(Code::NeverHappens, supervisor.span, message).help(help))
}
