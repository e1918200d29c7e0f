//! The help for a problem with no solution. It offers only changes that were tried, and work.

use itertools::Itertools;

use crate::diagnostics::{enumerate, tick};
use crate::explain::words::Words;
use crate::model::{Listed, Problem};
use crate::solve::Diagnosis;
use crate::synthesis::explain::{Assumption, Failure, Remedy};

pub fn help(problem: &Problem, diagnosis: &Diagnosis, words: Words) -> Option<String> {
    let remedies = &diagnosis.remedies;
    let mut changes: Vec<String> = remedies
        .found
        .iter()
        .filter_map(|remedy| change(problem, remedy, words))
        .collect();
    let specs = problem.specs();
    let dropped = remedies.found.iter().filter_map(|remedy| match remedy {
        Remedy::DropSpec(spec) => Some(&specs[*spec].component.name),
        _ => None,
    });
    if dropped.clone().next().is_some() {
        changes.push(format!("leave out {}", enumerate(dropped, "or")));
    }
    match &changes[..] {
        [] if matches!(diagnosis.conflict.failure, Failure::Empty { .. }) => Some("check its `initial` lines; a `never` is empty if the components start in the forbidden states".into()),
        [] if remedies.met_limit => Some("the model is too large to try remedies on; try a smaller one".into()),
        [] => None,
        [only] => Some(format!("there is a supervisor if you {only}")),
        several => Some(format!("there is a supervisor if you do one of these:\n- {}", several.join("\n- "))),
    }
}

/// `None` for a spec that is left out, since those are told together.
fn change(problem: &Problem, remedy: &Remedy, words: Words) -> Option<String> {
    Some(match remedy {
        Remedy::Spontaneous(events) => {
            let events = events
                .iter()
                .sorted()
                .map(|&event| words.source(event))
                .join(", ");
            format!("add `spontaneous {events}`, for events that cannot crowd the others out")
        }
        Remedy::Assume(assumptions) => {
            let calls = assumptions.iter().map(|one| call(one, words)).join(", ");
            format!(
                "add {} to the plant, as an assumption that you believe",
                tick(&calls)
            )
        }
        Remedy::Control(events) => {
            format!("make {} controllable", words.events(events.iter().copied()))
        }
        Remedy::Mark(string) => {
            let mut unmarked = Listed::components(&[&problem.plant[..], &problem.safety].concat());
            unmarked.retain(|one| {
                one.location()
                    .after(string)
                    .is_some_and(|state| !one.location().is_marked(state))
            });
            format!("mark the states where {}", words.states(&unmarked, string))
        }
        Remedy::Idle => {
            "give the plant a controllable event that is always possible, so that it can idle"
                .into()
        }
        Remedy::DropMinimum => "leave out the `minimum`".into(),
        Remedy::DropSpec(_) => return None,
    })
}

fn call(assumption: &Assumption, words: Words) -> String {
    let event = words.source(assumption.event);
    match assumption.request {
        Some(request) => format!("response({}, {event})", words.source(request)),
        None => format!("infinitely({event})"),
    }
}
