//! The tables that `synthesize` and `localize` print.

use super::table::fitted_table;
use super::words::{Words, size};
use super::{conditions, restraints};
use crate::automata::Event;
use crate::diagnostics::count;
use crate::model::{Composition, Controller, FirstStates, Form, Localization, Supervisor};

/// A longer list of events is cut short in a table.
const SHOWN_EVENTS: usize = 12;
const SHOWN_RESTRAINTS: usize = 12;

/// Empty where the size would take work to find.
pub fn known_size(composition: &Composition) -> String {
    composition
        .known_size()
        .as_ref()
        .map(size)
        .unwrap_or_default()
}

/// What is known of a supervisor's size, as names and figures.
pub fn supervisor_rows(supervisor: &Supervisor) -> Vec<Vec<String>> {
    let events = supervisor.plant.alphabet();
    let controllable = events
        .iter()
        .filter(|event| event.is_controllable())
        .count();
    let plant = format!(
        "{}, {} ({controllable} controllable)",
        count(supervisor.plant.components().len(), "component"),
        count(events.len(), "event")
    );

    let mut rows = vec![vec!["plant".into(), plant]];
    for name in ["safety", "supremal", "liveness"] {
        if let Some(member) = supervisor.member(name) {
            rows.push(vec![name.into(), known_size(&member)]);
        }
    }
    if let Some(FirstStates { all, kept }) = &supervisor.first_states {
        let fate = if kept == all {
            format!("any of {all} first states")
        } else {
            format!("only {kept} of {all} first states; no supervisor can start in the others")
        };
        rows.push(vec!["start".into(), fate]);
    }
    rows
}

pub fn of_supervisor(supervisor: &Supervisor, words: Words) -> String {
    let kind = if supervisor.live.is_some() {
        "safe and live"
    } else {
        "safe and nonblocking"
    };
    let mut rows = supervisor_rows(supervisor);
    let mut added = restraints::added(supervisor, words);
    if added.len() > SHOWN_RESTRAINTS {
        let more = added.split_off(SHOWN_RESTRAINTS - 1).len();
        added.push(format!("and {more} more such paces"));
    }
    for (place, phrase) in added.into_iter().enumerate() {
        rows.push(vec![if place == 0 { "added" } else { "" }.into(), phrase]);
    }
    let rows = fitted_table(&rows, words.columns);
    format!("{}: a {kind} supervisor\n{rows}", supervisor.name)
}

/// "3 (minimal)", or "7 (at least 5)".
pub fn controller_size(controller: &Controller) -> String {
    match controller.form() {
        Form::Automaton {
            automaton,
            lower_bound,
        } if automaton.len() == *lower_bound => {
            format!("{lower_bound} (minimal)")
        }
        Form::Automaton {
            automaton,
            lower_bound,
        } => {
            format!("{} (at least {lower_bound})", automaton.len())
        }
        Form::Conditions(_) => "a condition".into(),
        Form::Guard { guard, watched } => format!(
            "guard of {} on {}",
            count(guard.nodes.len(), "node"),
            count(watched.len(), "component")
        ),
    }
}

pub fn controllers_size(localization: &Localization) -> String {
    let automata = localization
        .controllers
        .iter()
        .filter_map(|one| one.automaton());
    let sizes: Vec<usize> = automata.map(|automaton| automaton.len()).collect();
    let mut text = format!(
        "{} with {} in all",
        count(sizes.len(), "controller"),
        count(sizes.iter().sum::<usize>(), "state")
    );
    let conditions = localization
        .controllers
        .iter()
        .filter_map(|one| one.conditions())
        .map(|own| own.allowed.len())
        .sum::<usize>();
    if conditions > 0 && sizes.is_empty() {
        return count(conditions, "condition");
    }
    if conditions > 0 {
        text += &format!(" and {}", count(conditions, "condition"));
    }
    let guards = localization
        .controllers
        .iter()
        .filter_map(|one| one.guard())
        .count();
    if guards > 0 {
        text += &format!(" and {}", count(guards, "guard"));
    }
    text
}

pub fn localization_heading(localization: &Localization) -> String {
    let marking = if localization.with_marking {
        ", marking included"
    } else {
        ""
    };
    format!(
        "{}, proven equivalent to {}{marking}",
        controllers_size(localization),
        localization.closed_loop.title()
    )
}

fn event_cell(events: &[Event], words: Words) -> String {
    let names = words.each_name(events);
    match names.len() {
        0 => "-".into(),
        1..=SHOWN_EVENTS => names.join(", "),
        all => {
            let shown = SHOWN_EVENTS / 2;
            format!("{} and {} more", names[..shown].join(", "), all - shown)
        }
    }
}

pub fn of_localization(localization: &Localization, words: Words) -> String {
    let heading = format!(
        "{}: {}\n",
        localization.name,
        localization_heading(localization)
    );

    let mut controllers: Vec<&Controller> =
        localization.controllers.iter().map(|one| &**one).collect();
    controllers.sort_by_key(|one| (localization.agent_place(one), &one.controls));
    let (conditions, automata): (Vec<&Controller>, Vec<&Controller>) = controllers
        .into_iter()
        .partition(|one| one.conditions().is_some());
    let mut text = heading;
    if !automata.is_empty() {
        text += &table_of_automata(localization, &automata, words);
    }
    if !conditions.is_empty() {
        text += &conditions::table_of(localization, &conditions, words);
    }
    text + &conditions::footnotes(localization)
}

fn table_of_automata(
    localization: &Localization,
    controllers: &[&Controller],
    words: Words,
) -> String {
    let head = [
        "agent",
        "controls",
        "stage",
        "states",
        "hears from other agents",
    ];
    let mut rows = vec![head.map(String::from).to_vec()];
    for of_agent in controllers.chunk_by(|a, b| a.agent == b.agent) {
        for (place, controller) in of_agent.iter().enumerate() {
            let agent = if place == 0 { &controller.agent } else { "" };
            rows.push(vec![
                agent.into(),
                event_cell(&controller.controls, words),
                controller.stage.name().into(),
                controller_size(controller),
                event_cell(&localization.heard(controller), words),
            ]);
        }
    }
    fitted_table(&rows, words.columns)
}
