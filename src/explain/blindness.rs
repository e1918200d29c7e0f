//! What is lost for want of a sensor, in words.

use super::Words;
use crate::automata::Event;
use crate::automata::Run;
use crate::automata::StateId;
use crate::diagnostics::Code;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::Span;
use crate::diagnostics::{enumerate, sentence};
use crate::model::Supervisor;
use crate::solve::{Blindness, LookAlike};
use crate::synthesis::hidden::Belief;
use std::sync::Arc;

/// The error for a problem that has a supervisor only with more sensors, or for which none was found.
pub fn error(
    name: &str,
    span: Span,
    is_decided: bool,
    blindness: Option<&Blindness>,
    words: Words,
) -> Diagnostic {
    let mut error = if is_decided {
        let message =
            format!("`{name}` has no supervisor: it would have to see an unobservable event");
        Diagnostic::new(Code::NoSupervisor, span, message).here("no solution")
    } else {
        let message =
            format!("no supervisor was found for `{name}`, and it is not known that there is none");
        Diagnostic::new(Code::Undecided, span, message)
            .note("the search tries limits on how long a goal waits, and none of those can be kept without seeing more")
    };
    let Some(Blindness { strings, sensors }) = blindness else {
        return error;
    };
    if let Some(strings) = strings {
        error = error
            .note(dilemma(strings, words))
            .witness(Run::finite(strings.refused.clone()));
    }
    error.help(sensor(sensors, words))
}

/// For a supervisor that could be had with every sensor.
pub fn dilemma(strings: &LookAlike, words: Words) -> String {
    let allowed = words.string(&strings.allowed);
    let refused = words.string(&strings.refused);
    format!(
        "with every sensor a supervisor would allow {allowed} and prevent {refused}, but the two look alike"
    )
}

pub fn sensor(sensors: &[Event], words: Words) -> String {
    if sensors.is_empty() {
        return "no single sensor was found to be enough".into();
    }
    let events = enumerate(sensors.iter().map(|&event| words.source(event)), "or");
    format!("a sensor for {events} would be enough")
}

/// What the controllers cannot tell after `string`: a phrase for each location or variable.
pub fn doubts_after(supervisor: &Supervisor, string: &[Event]) -> Vec<String> {
    let of_belief =
        |belief: &Arc<Belief>| Some(doubts(supervisor, belief, belief.observer.after(string)?));
    supervisor
        .hidden
        .beliefs
        .iter()
        .filter_map(of_belief)
        .flatten()
        .collect()
}

/// The same, in one state of one observer.
pub fn doubts(supervisor: &Supervisor, belief: &Belief, state: StateId) -> Vec<String> {
    let components = supervisor.safety.components();
    let mut phrases = Vec::new();
    for (place, slot) in belief.slots.iter().enumerate() {
        let values = belief.values(state, place);
        if let [_, _, ..] = values[..]
            && let Some(owner) = components.iter().find(|one| one.member.owns(slot))
        {
            let name = slot
                .variable_name()
                .map_or(owner.name.to_string(), |_| slot.full_name());
            let shown = |&value: &StateId| {
                slot.variable_name()
                    .map_or(slot.part().state_name(value).into(), |_| {
                        slot.value(value).to_string()
                    })
            };
            phrases.push(format!(
                "{name} is {}",
                sentence(values.iter().map(shown).collect(), "or")
            ));
        }
    }
    phrases
}
