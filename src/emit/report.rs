//! One self-contained page about a localization. Names reach it only escaped, or as data for its script.

use crate::diagnostics::count;
use crate::eval::{Controller, Localization, Words, summary};
use crate::formats::json;
use crate::formats::xml::escape;
use itertools::Itertools;

/// What the page needs beyond the localization. A picture is `None` where it would be too large.
pub struct Material {
    pub plant: Vec<json::Automaton>,
    pub controllers: Vec<json::Controller>,
    pub architecture: Option<String>,
    pub pictures: Vec<Option<String>>,
}

fn table(head: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let head = head
        .iter()
        .map(|cell| format!("<th scope=\"col\">{cell}</th>"))
        .join("");
    let rows = rows
        .into_iter()
        .map(|row| {
            format!(
                "<tr>{}</tr>\n",
                row.iter()
                    .map(|cell| format!("<td>{}</td>", escape(cell)))
                    .join("")
            )
        })
        .join("");
    format!(
        "<div class=\"wide\" tabindex=\"0\"><table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n"
    )
}

fn figure(picture: Option<&String>, title: &str) -> String {
    let drawn = |svg| {
        format!(
            "<div class=\"wide picture\" tabindex=\"0\" role=\"img\" aria-label=\"{}\">{svg}</div>\n",
            escape(title)
        )
    };
    picture.map_or("<p>This is too large to draw.</p>\n".into(), drawn)
}

fn problem(localization: &Localization) -> String {
    let plant = ("plant", localization.plant.clone());
    let specs = localization
        .supervisor
        .iter()
        .flat_map(|supervisor| supervisor.statement.specs_by_clause());
    let row = |clause: &str, factor: &crate::eval::Factor| {
        vec![
            clause.into(),
            factor.name.to_string(),
            factor.part.len().to_string(),
            factor.alphabet().len().to_string(),
        ]
    };
    let rows = [plant]
        .into_iter()
        .chain(specs)
        .flat_map(|(clause, factors)| {
            factors
                .iter()
                .map(|factor| row(clause, factor))
                .collect_vec()
        });
    table(&["Clause", "Component", "States", "Events"], rows)
}

fn proven(localization: &Localization) -> String {
    let (name, supervisor) = (
        escape(&localization.closed_loop.title()),
        localization.supervisor.as_ref(),
    );
    let mut claims = vec![format!(
        "The plant under these controllers has exactly the strings of {name}. This was checked after the controllers were found, by a separate proof."
    )];
    claims.extend(
        localization
            .with_marking
            .then(|| "It has the same marked strings too.".into()),
    );
    claims.push(match supervisor.map(|supervisor| supervisor.live.is_some()) {
        Some(true) => format!("By its construction, {name} disables only controllable events, keeps the safety specs, never deadlocks, and meets the liveness specs on each run that meets the plant's assumptions."),
        Some(false) => format!("By its construction, {name} is the largest controllable and nonblocking behaviour within the specs."),
        None => "The given supervisor was checked to disable no uncontrollable event.".into(),
    });
    claims.push(
        "Where a size says “minimal”, no controller with fewer states can do that job for this supervisor.".into(),
    );
    format!(
        "<ul>{}</ul>\n",
        claims
            .iter()
            .map(|claim| format!("<li>{claim}</li>"))
            .join("\n")
    )
}

pub fn page(localization: &Localization, material: &Material, words: Words) -> String {
    let before = localization.supervisor.as_ref().map_or_else(
        || {
            Some(summary::known_size(&localization.closed_loop))
                .filter(|size| !size.is_empty())
                .map(|size| vec!["closed loop".into(), size])
                .into_iter()
                .collect()
        },
        |supervisor| summary::supervisor_rows(supervisor),
    );
    let sizes = table(
        &["What", "Size"],
        before.into_iter().chain([vec![
            "controllers".into(),
            summary::controllers_size(localization),
        ]]),
    );
    let card = |(index, (controller, picture)): (usize, (&Controller, &Option<String>))| {
        let (title, heard) = (controller.machine.title(), localization.heard(controller));
        let heard = if heard.is_empty() {
            "nothing".into()
        } else {
            words.names(&heard)
        };
        let size = if controller.guard().is_some() {
            "It is a"
        } else {
            "States:"
        };
        let facts = format!(
            "Agent: {}. {size} {}. Hears from other agents: {heard}.",
            localization.agents[controller.agent].name,
            summary::controller_size(controller)
        );
        format!(
            "<article id=\"controller-{index}\"><h3>{}</h3><p>{}</p>\n{}</article>\n",
            escape(&title),
            escape(&facts),
            figure(picture.as_ref(), &title)
        )
    };
    let cards = localization
        .controllers
        .iter()
        .zip(&material.pictures)
        .enumerate()
        .map(card)
        .join("");
    let names = localization
        .controllers
        .iter()
        .map(|controller| controller.machine.title())
        .collect_vec();
    // With no `<` in it, the data cannot end its element.
    let data = serde_json::json!({"plant": material.plant, "controllers": material.controllers, "names": names})
        .to_string()
        .replace('<', "\\u003c");
    let (name, heading) = (
        escape(&localization.name),
        escape(&summary::localization_heading(localization)),
    );
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: local controllers</title>\n<style>\n{style}</style>\n</head>\n<body>\n<main>\n<h1>{name}</h1>\n<p class=\"lead\">{heading}, for {agents}.</p>\n\
         <div class=\"columns\">\n<section><h2>Problem</h2>\n{problem}</section>\n<section><h2>Sizes before and after</h2>\n{sizes}<h2>What was proven</h2>\n{proven}</section>\n</div>\n\
         <section><h2>Architecture</h2>\n{architecture}</section>\n{simulator}<section><h2>Controllers</h2>\n{cards}</section>\n</main>\n\
         <script type=\"application/json\" id=\"model\">{data}</script>\n<script>\n{script}</script>\n</body>\n</html>\n",
        style = include_str!("report/style.css"),
        simulator = include_str!("report/simulator.html"),
        script = include_str!("report/simulator.js"),
        agents = count(
            localization
                .controllers
                .iter()
                .map(|controller| controller.agent)
                .unique()
                .count(),
            "agent"
        ),
        problem = problem(localization),
        proven = proven(localization),
        architecture = figure(
            material.architecture.as_ref(),
            "The agents, and the events that they hear from each other"
        ),
    )
}
