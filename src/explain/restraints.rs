//! What the permissive strategy has added, in words.

use super::scene::shown;
use super::words::Words;
use crate::automata::{Event, PartId};
use crate::diagnostics::{count, enumerate, tick};
use crate::model::{Component, Supervisor};
use crate::symbolic::live::Restraint;
use crate::syntax::quote_state;
use crate::synthesis::counted::Counted;

/// One phrase for each restraint. It is empty under the strict strategy.
pub fn added(supervisor: &Supervisor, words: Words) -> Vec<String> {
    match supervisor
        .live
        .as_ref()
        .and_then(|live| live.restraints.as_deref())
    {
        None => Vec::new(),
        Some([]) => vec!["nothing: all that can be allowed is live".into()],
        Some(all) => all
            .iter()
            .map(|one| phrase(supervisor, one, words))
            .collect(),
    }
}

fn phrase(supervisor: &Supervisor, restraint: &Restraint, words: Words) -> String {
    match restraint {
        Restraint::Pace {
            event,
            bound,
            condition,
            events,
            ..
        } => {
            let reset = enumerate(events.iter().map(|&event| words.source(event)), "or");
            let period = match condition.as_constant() {
                Some(_) => format!("between two {reset}"),
                None if events.is_empty() => format!("while {} does not hold", shown(condition)),
                None => format!(
                    "while {} does not hold and there is no {reset}",
                    shown(condition)
                ),
            };
            format!(
                "{} at most {} {period}",
                words.event(*event),
                count(bound, "time")
            )
        }
        Restraint::Avoidance { component, state } => {
            let avoiding = supervisor
                .plant
                .components()
                .iter()
                .filter(|one| one.member.id() == *component);
            let phrase = |one: &Component| {
                format!(
                    "{} is never in {}",
                    tick(&one.name),
                    tick(&quote_state(&one.location().state_name(*state)))
                )
            };
            avoiding.take(1).map(phrase).collect()
        }
        Restraint::Steering { bound, .. } => format!(
            "the goals take turns; once one has waited for {}, only those that lead to it",
            count(bound, "command")
        ),
        Restraint::Counted(Counted { spec, event, bound }) => {
            let spec = tick(&supervisor.problem.liveness_specs()[*spec].component.name);
            match event {
                Some(event) => format!(
                    "{} at most {} while {spec} may be waiting",
                    words.event(*event),
                    count(bound, "time")
                ),
                None => format!(
                    "{spec} waits for at most {} of the plant's assumptions",
                    count(bound, "round")
                ),
            }
        }
        Restraint::Strict { patience } => format!(
            "the strict strategy with patience {patience}, since counters cannot keep a Rabin condition"
        ),
    }
}

/// Why the restraints hold back `event` after `string`.
pub(super) fn holding_back(
    supervisor: &Supervisor,
    restraints: &[Restraint],
    string: &[Event],
    event: Event,
    words: Words,
) -> Option<Vec<String>> {
    let course = supervisor.closed_loop.course().ok()?;
    let position = course.after(string).ok()?.positions.into_iter().next()?;
    let frame = &course.mover.frame;
    let state_of = |id: PartId| Some(frame.read(&position.tuple, &frame.find(id)?));
    let spec_name = |spec: usize| tick(&supervisor.problem.liveness_specs()[spec].component.name);
    let mut direct = Vec::new();
    let mut ahead = Vec::new();
    for restraint in restraints {
        let text = phrase(supervisor, restraint, words);
        match restraint {
            Restraint::Pace {
                event: paced,
                bound,
                spec,
                counter,
                condition,
                ..
            } => {
                if state_of(counter.id())? < *bound
                    || course.mover.holds(condition, &position.tuple).ok()?
                {
                    continue;
                }
                let pace = format!("the pace for {} is used up: {text}", spec_name(*spec));
                if *paced == event {
                    direct.push(pace);
                } else if shares_a_plant(supervisor, *paced, event) {
                    ahead.push(format!(
                        "{} would have to follow, and {pace}",
                        words.event(*paced)
                    ));
                }
            }
            Restraint::Avoidance { component, state } => {
                let part = &frame.parts[frame.find(*component)?.place];
                if part.graph.step(state_of(*component)?, event) == Some(*state) {
                    direct.push(format!("to keep the controllers local, {text}"));
                }
            }
            Restraint::Steering { bound, turn, specs } => {
                let goal = specs
                    .get(state_of(turn.id())? as usize)
                    .map_or("an assumption of the plant".into(), |&spec| spec_name(spec));
                direct.push(format!(
                    "{goal} has waited for {}, and this one does not lead to it",
                    count(bound, "command")
                ));
            }
            Restraint::Strict { .. } => return None,
            Restraint::Counted(counted) if counted.event.is_none_or(|paced| paced == event) => {
                direct.push(format!(
                    "for all that the supervisor can see, a limit is reached: {text}"
                ))
            }
            Restraint::Counted(_) => ahead.push(format!("it could lead beyond a limit: {text}")),
        }
    }
    let mut lines = if direct.is_empty() { ahead } else { direct };
    if lines.is_empty() {
        lines.push("it could lead to where the goals cannot be met within the paces".into());
    }
    Some(lines)
}

fn shares_a_plant(supervisor: &Supervisor, one: Event, other: Event) -> bool {
    supervisor
        .plant
        .components()
        .iter()
        .any(|plant| plant.location().has(one) && plant.location().has(other))
}
