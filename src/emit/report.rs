//! One self-contained page about a localization. Names reach it only escaped, or as data for its
//! script.

use crate::diagnostics::count;
use crate::explain::{Words, summary};
use crate::formats::json;
use crate::formats::xml::escape;
use crate::model::{Controller, Listed, Localization};
use itertools::Itertools;

const STYLE: &str = include_str!("report/style.css");
const SIMULATOR: &str = include_str!("report/simulator.html");
const SCRIPT: &str = include_str!("report/simulator.js");

/// What the page needs beyond the localization. A picture is `None` where it would be too large.
pub struct Material {
    pub plant: Vec<json::Automaton>,
    pub controllers: Vec<json::Controller>,
    pub architecture: Option<String>,
    pub pictures: Vec<Option<String>>,
}

pub fn page(localization: &Localization, material: &Material, words: Words) -> String {
    let name = escape(&localization.name);
    let lead = lead(localization);
    let problem = problem(localization);
    let sizes = sizes(localization);
    let proven = proven(localization);
    let architecture = figure(
        material.architecture.as_deref(),
        "The agents, and the events that they hear from each other",
    );
    let cards = cards(localization, material, words);
    let data = simulator_data(localization, material);

    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name}: local controllers</title>
<style>
{STYLE}</style>
</head>
<body>
<main>
<h1>{name}</h1>
<p class="lead">{lead}</p>
<div class="columns">
<section><h2>Problem</h2>
{problem}</section>
<section><h2>Sizes before and after</h2>
{sizes}<h2>What was proven</h2>
{proven}</section>
</div>
<section><h2>Architecture</h2>
{architecture}</section>
{SIMULATOR}<section><h2>Controllers</h2>
{cards}</section>
</main>
<script type="application/json" id="model">{data}</script>
<script>
{SCRIPT}</script>
</body>
</html>
"#
    )
}

fn lead(localization: &Localization) -> String {
    let heading = escape(&summary::localization_heading(localization));
    let controllers = localization.controllers.iter();
    let agents = controllers
        .unique_by(|controller| &controller.agent)
        .count();
    format!("{heading}, for {}.", count(agents, "agent"))
}

fn problem(localization: &Localization) -> String {
    let mut clauses = vec![("plant", localization.plant.clone())];
    if let Some(supervisor) = &localization.supervisor {
        for (clause, listed) in supervisor.problem.demands() {
            clauses.push((clause, Listed::components(listed)));
        }
    }

    let mut rows = Vec::new();
    for (clause, factors) in clauses {
        for factor in factors {
            rows.push(vec![
                clause.into(),
                factor.name.to_string(),
                factor.location().len().to_string(),
                factor.alphabet().len().to_string(),
            ]);
        }
    }
    table(&["Clause", "Component", "States", "Events"], &rows)
}

fn sizes(localization: &Localization) -> String {
    let mut rows = Vec::new();
    if let Some(supervisor) = &localization.supervisor {
        rows.extend(summary::supervisor_rows(supervisor));
    } else {
        let size = summary::known_size(&localization.closed_loop);
        if !size.is_empty() {
            rows.push(vec!["closed loop".into(), size]);
        }
    }

    let after = summary::controllers_size(localization);
    rows.push(vec!["controllers".into(), after]);
    table(&["What", "Size"], &rows)
}

fn proven(localization: &Localization) -> String {
    let name = escape(&localization.closed_loop.title());
    let mut claims = vec![format!(
        "The plant under these controllers has exactly the strings of {name}. \
         This was checked after the controllers were found, by a separate proof."
    )];
    if localization.with_marking {
        claims.push("It has the same marked strings too.".into());
    }
    claims.push(match &localization.supervisor {
        Some(supervisor) if supervisor.live.is_some() => format!(
            "By its construction, {name} disables only controllable events, \
             keeps the safety specs, never deadlocks, and meets the liveness specs \
             on each run that meets the plant's assumptions."
        ),
        Some(_) => format!(
            "By its construction, {name} is the largest controllable and nonblocking \
             behaviour within the specs."
        ),
        None => "The given supervisor was checked to disable no uncontrollable event.".into(),
    });
    claims.push(
        "Where a size says “minimal”, no controller with fewer states can do that job \
         for this supervisor."
            .into(),
    );

    let mut items = claims.iter().map(|claim| format!("<li>{claim}</li>"));
    format!("<ul>{}</ul>\n", items.join("\n"))
}

/// An article for each controller.
fn cards(localization: &Localization, material: &Material, words: Words) -> String {
    let mut html = String::new();
    let pictured = localization.controllers.iter().zip(&material.pictures);
    for (index, (controller, picture)) in pictured.enumerate() {
        let title = controller.name();
        let heading = escape(&title);
        let facts = escape(&facts(localization, controller, words));

        html += &format!("<article id=\"controller-{index}\"><h3>{heading}</h3><p>{facts}</p>\n");
        html += &figure(picture.as_deref(), &title);
        html += "</article>\n";
    }
    html
}

fn facts(localization: &Localization, controller: &Controller, words: Words) -> String {
    let agent = &controller.agent;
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
    format!("Agent: {agent}. {size}. Hears from other agents: {heard}.")
}

fn simulator_data(localization: &Localization, material: &Material) -> String {
    let controllers = localization.controllers.iter();
    let names: Vec<String> = controllers.map(|one| one.name()).collect();
    let data = serde_json::json!({
        "plant": material.plant,
        "controllers": material.controllers,
        "names": names,
    });
    // With no `<` in it, the data cannot end its element.
    data.to_string().replace('<', "\\u003c")
}

fn table(head: &[&str], rows: &[Vec<String>]) -> String {
    let mut html = String::from("<div class=\"wide\" tabindex=\"0\"><table>\n<thead><tr>");
    for cell in head {
        html += &format!("<th scope=\"col\">{cell}</th>");
    }
    html += "</tr></thead>\n<tbody>\n";

    for row in rows {
        html += "<tr>";
        for cell in row {
            html += &format!("<td>{}</td>", escape(cell));
        }
        html += "</tr>\n";
    }
    html + "</tbody></table></div>\n"
}

fn figure(svg: Option<&str>, title: &str) -> String {
    let Some(svg) = svg else {
        return "<p>This is too large to draw.</p>\n".into();
    };
    let title = escape(title);
    format!(
        "<div class=\"wide picture\" tabindex=\"0\" role=\"img\" aria-label=\"{title}\">\
         {svg}</div>\n"
    )
}
