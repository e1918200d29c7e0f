//! The page, and what it says of the problem and of the proof.

use super::html::{code, figure, list, table};
use super::{agents, data};
use crate::diagnostics::Span;
use crate::diagnostics::count;
use crate::emit::machine::Machine;
use crate::explain::Words;
use crate::explain::{conditions, restraints, summary};
use crate::formats::xml::escape;
use crate::localization::Stage;
use crate::model::Component;
use crate::model::Listed;
use crate::model::Localization;
use itertools::Itertools;

const STYLE: &str = include_str!("style.css");
const SIMULATOR: &str = include_str!("simulator.html");
const SCRIPT: &str = include_str!("simulator.js");
const PICTURES: &str = include_str!("pictures.js");

/// What the page needs beyond the localization. A picture is `None` where it would be too large.
pub struct Material<'a> {
    pub machine: Machine,
    pub architecture: Option<String>,
    pub pictures: Vec<Option<String>>,
    pub model: &'a str,
    pub source: &'a dyn Fn(Span) -> Option<String>,
}

pub fn page(localization: &Localization, material: &Material, words: Words) -> String {
    let architecture = material.architecture.as_deref().map_or(
        "<p>This is too large to draw.</p>".into(),
        |svg| {
            figure(
                svg,
                "The agents, and the events that they hear from each other",
            )
        },
    );
    let sections = [
        (
            "requirements",
            "Requirements",
            requirements(localization, material, words),
        ),
        (
            "plant",
            "Plant",
            declarations(&localization.plant, material, words),
        ),
        (
            "assumptions",
            "Assumptions",
            list(&assumptions(localization, words)),
        ),
        (
            "proven",
            "What was proven",
            proven(localization) + &sizes(localization),
        ),
        ("added", "What synthesis added", added(localization, words)),
        ("architecture", "Architecture", architecture),
        ("simulator", "Simulator", SIMULATOR.into()),
    ];
    let link = |target: &str, text: &str| format!("<a href=\"#{target}\">{}</a>", escape(text));
    let contents = sections
        .iter()
        .map(|(id, title, _)| link(id, title))
        .join(" ");
    let agent_links = agents::controlling(localization)
        .iter()
        .map(|(place, agent)| link(&format!("agent-{place}"), &agent.name))
        .join(" ");
    let body: String = sections
        .iter()
        .map(|(id, title, content)| {
            format!("<section id=\"{id}\"><h2>{title}</h2>\n{content}</section>\n")
        })
        .collect();

    let title = escape(&format!(
        "{}: the local controllers {}",
        material.model, localization.name
    ));
    let lead = lead(localization);
    let agents = agents::sections(localization, &material.pictures, words);
    let data = data::simulator_data(localization, &material.machine, words);
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<main>
<h1>{title}</h1>
<p class="lead">{lead}</p>
<nav id="contents" aria-label="Contents"><p>{contents}</p><p>Agents: {agent_links}</p></nav>
{body}{agents}</main>
<script type="application/json" id="model">{data}</script>
<script>
{SCRIPT}{PICTURES}</script>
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

fn requirements(localization: &Localization, material: &Material, words: Words) -> String {
    let Some(supervisor) = &localization.supervisor else {
        return format!(
            "<p>The supervisor {} was given as an automaton.</p>\n",
            escape(&localization.closed_loop.title())
        );
    };
    let mut html = String::new();
    for (clause, listed) in supervisor
        .problem
        .demands()
        .into_iter()
        .filter(|(_, listed)| !listed.is_empty())
    {
        let meaning = match clause {
            "safety" => "Safety: what has to hold at every step",
            "liveness" => "Liveness: what every endless run has to do",
            _ => "Minimum: the runs that have to stay possible",
        };
        html += &format!(
            "<h3>{meaning}</h3>\n{}",
            declarations(&Listed::components(listed), material, words)
        );
    }
    if html.is_empty() {
        "<p>There is no spec.</p>\n".into()
    } else {
        html
    }
}

/// As they are written. Those of another tool's file are put into desloc's words.
fn declarations(components: &[Component], material: &Material, words: Words) -> String {
    let text = |one: &Component| match (material.source)(one.span) {
        Some(source) => source + "\n",
        None => outline(one, words),
    };
    code(&components.iter().map(text).unique().join("\n"))
}

fn outline(component: &Component, words: Words) -> String {
    let states = count(component.location().len(), "state");
    let mut text = format!(
        "{}: {states}, {}",
        component.name,
        count(component.alphabet().len(), "event")
    );
    if let Some(own) = component.member.as_extended() {
        for need in &own.needs {
            text += &format!(
                "\n  {} needs {}",
                words.table.name(need.event),
                conditions::in_full(&need.rule.condition)
            );
        }
        for rule in &own.always {
            text += &format!("\n  always {}", conditions::in_full(&rule.condition));
        }
    }
    text
}

fn assumptions(localization: &Localization, words: Words) -> Vec<String> {
    let mut items = vec![
"The plant does only what its model can, and no controllable event happens unless it is allowed.".to_owned(),
"Each controller learns of the events that it hears in the order in which they happen, and before its next decision.".into(),
];
    if !localization.initial.is_true() {
        items.push(format!(
            "The plant starts where `{}` holds.",
            conditions::in_full(&localization.initial)
        ));
    }
    if localization
        .supervisor
        .as_ref()
        .is_some_and(|supervisor| supervisor.live.is_some())
    {
        items.push("The plant does not stop while an event that is not spontaneous is possible and allowed.".into());
        let promising = localization.plant.iter().filter(|one| one.has_acceptance());
        items.extend(promising.map(|one| {
            format!(
                "Each endless run meets the `accept` lines of `{}`.",
                one.name
            )
        }));
        let components = localization
            .plant
            .iter()
            .chain(localization.closed_loop.components());
        let spontaneous = components
            .flat_map(|one| one.location().acceptance.spontaneous.iter().copied())
            .sorted()
            .dedup()
            .collect_vec();
        if !spontaneous.is_empty() {
            items.push(format!("These events happen when they like, or never, and do not crowd the others out: {}.", words.names(&spontaneous)));
        }
    }
    items
}

fn added(localization: &Localization, words: Words) -> String {
    let mut items = Vec::new();
    for stage in Stage::ALL {
        let of_stage = localization
            .controllers
            .iter()
            .filter(|one| one.stage == stage);
        let restricted = of_stage.flat_map(|one| one.restricted()).collect_vec();
        if !restricted.is_empty() {
            items.push(format!(
                "The `{}` controllers sometimes disable {}.",
                stage.name(),
                words.names(&restricted)
            ));
        }
    }
    if let Some(supervisor) = &localization.supervisor {
        items.extend(
            restraints::added(supervisor, words)
                .into_iter()
                .map(|line| format!("For liveness: {line}.")),
        );
    }
    if items.is_empty() {
        items.push("Nothing: the plant meets its requirements by itself.".into());
    }
    list(&items)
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
