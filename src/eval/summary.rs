//! The tables that `synthesize` and `localize` print, and what the REPL shows for a value.

use super::interpreter::Interpreter;
use super::wording::size;
use super::{Controller, Eval, Localization, Machine, Supervisor, Value, Words};
use crate::diagnostics::count;
use crate::formats::{self, Named};
use crate::syntax::ast::Expr;
use itertools::Itertools;

/// An automaton up to this size is shown as source.
const SHOWN_STATES: usize = 30;
const SHOWN_TRANSITIONS: usize = 150;

/// A longer list of events is cut short in a table.
const SHOWN_EVENTS: usize = 12;

/// Rows in aligned columns, indented.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |text: &String| unicode_width::UnicodeWidthStr::width(text.as_str());
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns)
        .map(|column| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(width)
                .max()
                .unwrap_or(0)
        })
        .collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, full)| format!("  {cell}{}", " ".repeat(full - width(cell))))
            .join("")
    };
    rows.iter()
        .map(|row| format!("{}\n", line(row).trim_end()))
        .join("")
}

pub fn known_size(machine: &Machine) -> String {
    machine
        .known_size()
        .map_or_else(String::new, |(states, transitions)| {
            size(states, transitions)
        })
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
        count(supervisor.plant.factors.len(), "component"),
        count(events.len(), "event")
    );
    let stages = ["safety", "supremal", "liveness"]
        .into_iter()
        .filter_map(|name| Some(vec![name.into(), known_size(&*supervisor.member(name)?)]));
    [vec!["plant".into(), plant]]
        .into_iter()
        .chain(stages)
        .collect()
}

pub fn of_supervisor(supervisor: &Supervisor) -> String {
    let kind = if supervisor.live.is_some() {
        "safe and live"
    } else {
        "safe and nonblocking"
    };
    format!(
        "{}: a {kind} supervisor\n{}",
        supervisor.name,
        table(&supervisor_rows(supervisor))
    )
}

/// "3 (minimal)", or "7 (at least 5)".
pub fn controller_size(controller: &Controller) -> String {
    match controller.automaton().map(|automaton| automaton.len()) {
        Some(states) if states == controller.lower_bound => format!("{states} (minimal)"),
        Some(states) => format!("{states} (at least {})", controller.lower_bound),
        None => format!(
            "guard of {} on {}",
            count(
                controller.guard().map_or(0, |guard| guard.nodes.len()),
                "node"
            ),
            count(controller.machine.watched.len(), "component")
        ),
    }
}

pub fn controllers_size(localization: &Localization) -> String {
    let sizes: Vec<usize> = localization
        .controllers
        .iter()
        .filter_map(Controller::automaton)
        .map(|automaton| automaton.len())
        .collect();
    let guards = Some(localization.controllers.len() - sizes.len())
        .filter(|&guards| guards > 0)
        .map_or(String::new(), |guards| {
            format!(" and {}", count(guards, "guard"))
        });
    format!(
        "{} with {} in all{guards}",
        count(sizes.len(), "controller"),
        count(sizes.iter().sum::<usize>(), "state")
    )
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

pub fn of_localization(localization: &Localization, words: Words) -> String {
    let names = |events: &[crate::automata::Event]| match events.len() {
        0 => "-".into(),
        1..=SHOWN_EVENTS => words.names(events),
        all => format!(
            "{} and {} more",
            words.names(&events[..SHOWN_EVENTS / 2]),
            all - SHOWN_EVENTS / 2
        ),
    };
    let mut rows = vec![
        [
            "agent",
            "controls",
            "stage",
            "states",
            "hears from other agents",
        ]
        .map(String::from)
        .to_vec(),
    ];
    let mut last = None;
    for controller in localization
        .controllers
        .iter()
        .sorted_by_key(|controller| (controller.agent, &controller.machine.controls))
    {
        let agent = if last.replace(controller.agent) == Some(controller.agent) {
            ""
        } else {
            &localization.agents[controller.agent].name
        };
        let (controls, heard) = (
            names(&controller.machine.controls),
            names(&localization.heard(controller)),
        );
        rows.push(vec![
            agent.into(),
            controls,
            controller.stage.name().into(),
            controller_size(controller),
            heard,
        ]);
    }
    format!(
        "{}: {}\n{}",
        localization.name,
        localization_heading(localization),
        if rows.len() > 1 {
            table(&rows)
        } else {
            String::new()
        }
    )
}

impl Interpreter<'_> {
    pub fn show(&mut self, expr: &Expr) -> Eval<()> {
        let value = self.expr(expr)?;
        self.defer()?;
        let text = match &value {
            Value::Supervisor(supervisor) => of_supervisor(supervisor),
            Value::Localization(localization) => of_localization(localization, self.words()),
            Value::Machine(machine) => {
                let engines = self.engines(expr.span);
                let (states, transitions) = engines.size(machine)?;
                if states <= SHOWN_STATES.into() && transitions <= SHOWN_TRANSITIONS.into() {
                    let named = self.writable(machine, "Result", expr.span)?;
                    formats::des::automaton(
                        &Named {
                            name: machine.name.as_deref().unwrap_or("Result").into(),
                            ..named
                        },
                        self.words().0,
                    )
                } else {
                    format!(
                        "{}: {}, {}\n",
                        machine.title(),
                        size(states, transitions),
                        count(machine.alphabet().len(), "event")
                    )
                }
            }
            _ => self
                .words()
                .value(&value)
                .split('\n')
                .map(|line| format!("{}\n", crate::diagnostics::printable(line)))
                .join(""),
        };
        self.host.print(&text);
        self.session.shown = Some(value);
        Ok(())
    }
}
