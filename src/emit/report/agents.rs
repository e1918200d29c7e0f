//! A section for each agent, with its controllers.

use super::html::{code, figure, folded, table};
use crate::automata::Automaton;
use crate::automata::Event;
use crate::explain::Words;
use crate::explain::summary;
use crate::extended::Printer;
use crate::formats::xml::escape;
use crate::model::Localization;
use crate::model::{Agent, Conditions, Controller};
use itertools::Itertools;

/// An automaton of more states is shown as a table first.
const MOST_DRAWN_STATES: usize = 8;
const MOST_TABLE_ROWS: usize = 500;

/// The agents that have controllers, each with its place among all.
pub fn controlling(localization: &Localization) -> Vec<(usize, &Agent)> {
    let agents = localization.agents.iter().enumerate();
    agents
        .filter(|(_, agent)| localization.controllers_of(agent).next().is_some())
        .collect()
}

pub fn sections(localization: &Localization, pictures: &[Option<String>], words: Words) -> String {
    let mut html = String::new();
    let agents = controlling(localization);
    for &(place, agent) in &agents {
        html += &format!(
            "<section id=\"agent-{place}\"><h2>{}</h2>\n",
            escape(&agent.name)
        );
        let numbered = localization.controllers.iter().enumerate();
        for (index, controller) in numbered.filter(|(_, one)| one.agent == agent.name) {
            let heading = escape(&controller.name());
            html += &format!(
                "<article id=\"controller-{index}\"><h3>{heading}</h3><p>{}</p>\n",
                facts(localization, &agents, controller, words)
            );
            html += &content(controller, pictures[index].as_deref(), words);
            html += "</article>\n";
        }
        html += "<p><a href=\"#contents\">Back to the contents</a></p></section>\n";
    }
    html
}

fn facts(
    localization: &Localization,
    agents: &[(usize, &Agent)],
    controller: &Controller,
    words: Words,
) -> String {
    if controller.conditions().is_some() {
        let read = localization
            .read(controller)
            .iter()
            .map(|one| linked(agents, &one.name, &one.owner.name))
            .join(", ");
        return format!(
            "Reads from others: {}.",
            if read.is_empty() { "nothing" } else { &read }
        );
    }
    let size = summary::controller_size(controller);
    let size = match controller.guard() {
        Some(_) => format!("It is a {size}"),
        None => format!("States: {size}"),
    };
    let heard = localization.heard(controller);
    let heard = if heard.is_empty() {
        "nothing".into()
    } else {
        words.names(&heard)
    };
    escape(&format!("{size}. Hears from other agents: {heard}."))
}

fn linked(agents: &[(usize, &Agent)], text: &str, agent: &str) -> String {
    match agents.iter().find(|(_, one)| *one.name == *agent) {
        Some((place, _)) => format!("<a href=\"#agent-{place}\">{}</a>", escape(text)),
        None => escape(text),
    }
}

fn content(controller: &Controller, picture: Option<&str>, words: Words) -> String {
    if let Some(conditions) = controller.conditions() {
        return code(&written(conditions, words));
    }
    let picture = picture.map(|svg| figure(svg, &controller.name()));
    match (controller.automaton(), picture) {
        (Some(automaton), _)
            if automaton.len() == 1 && automaton.graph.edge_count() == automaton.alphabet.len() =>
        {
            "<p>It never disables anything.</p>\n".into()
        }
        (Some(automaton), picture) if automaton.len() > MOST_DRAWN_STATES || picture.is_none() => {
            state_table(automaton, &controller.controls, words)
                + &picture.map_or(String::new(), |html| folded("As a picture", &html))
        }
        (_, picture) => picture.unwrap_or("<p>This is too large to draw.</p>\n".into()),
    }
}

fn written(conditions: &Conditions, words: Words) -> String {
    let terms = conditions
        .allowed
        .iter()
        .map(|(_, term)| term)
        .collect_vec();
    let (printer, lets) = Printer::sharing(&terms);
    let parts = lets
        .iter()
        .map(|one| format!("let {} = {}", one.name, one.text));
    let rules = conditions
        .allowed
        .iter()
        .map(|(event, term)| format!("{} needs {}", words.table.name(*event), printer.text(term)));
    parts.chain(rules).join("\n")
}

fn state_table(automaton: &Automaton, controls: &[Event], words: Words) -> String {
    let mut rows = Vec::new();
    for state in automaton.graph.states().take(MOST_TABLE_ROWS) {
        let disabled = controls
            .iter()
            .filter(|&&event| automaton.follow(state, event).is_none());
        let moves = automaton
            .graph
            .edges(state)
            .iter()
            .filter(|edge| edge.target != state);
        rows.push(vec![
            automaton.state_name(state).to_string(),
            disabled.map(|&event| words.table.name(event)).join(", "),
            moves
                .map(|edge| {
                    format!(
                        "{} → {}",
                        words.table.name(edge.event),
                        automaton.state_name(edge.target)
                    )
                })
                .join(", "),
        ]);
    }
    let mut html = table(&["State", "Disables", "Moves"], &rows);
    if automaton.len() > MOST_TABLE_ROWS {
        html += &format!(
            "<p>These are the first {MOST_TABLE_ROWS} states. The export as JSON has all.</p>\n"
        );
    }
    html
}
