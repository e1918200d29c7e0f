//! The event-based subset of CIF.

mod instantiate;
mod parse;

use super::aliases::{Aliases, Kind};
use super::{Document, Named, Read, Shape};
use crate::automata::{Event, EventTable, joint_alphabet};
use crate::syntax::ast::Role;
use foldhash::HashMap;
use itertools::Itertools;

/// The words of CIF that need a `$` to be names.
const KEYWORDS: &str = "abs acos acosh alg alphabet and any asin asinh atan atanh attr automaton bernoulli beta binomial bool break case \
    cbrt ceil const constant cont continue controllable cos cosh def del der dict disables disc dist div do edge elif else empty end enum \
    equation erlang event exp exponential false file final floor fmt for func gamma geometric goto group id if import in initial input int \
    invariant list ln location log lognormal marked max min mod monitor namespace needs normal not now or plant poisson pop post pow pre \
    print printfile random real requirement return round sample scale self set sign sin sinh size sqrt string sub supervisor svgcopy svgfile \
    svgin svgmove svgout switch tan tanh tau text time to triangle true tuple type uncontrollable uniform urgent value void weibull when while";

/// Source in our language has no `location x:` at the start of a line.
pub fn is_cif(text: &str) -> bool {
    let declares_location = |rest: &str| {
        rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || " \t_$".contains(c))
            .starts_with(':')
    };
    text.lines().any(|line| {
        line.trim_start()
            .strip_prefix("location")
            .is_some_and(|rest| rest.starts_with([' ', ':', '\t']) && declares_location(rest))
    })
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    document.shape = Shape::Several;
    instantiate::instantiate(&parse::parse(text)?, document)
}

pub fn write(automata: &[Named], table: &EventTable) -> String {
    let mut aliases = Aliases::new(|name| {
        !name.starts_with(|c: char| c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    });
    let keywords: foldhash::HashSet<&str> = KEYWORDS.split_whitespace().collect();
    let mut spell = |kind, name: &str| {
        let alias = aliases.of(kind, name);
        if keywords.contains(alias.as_str()) {
            format!("${alias}")
        } else {
            alias
        }
    };
    let (mut text, mut events) = (String::new(), HashMap::<Event, String>::default());
    for event in joint_alphabet(automata.iter().map(|one| &one.automaton)) {
        events.insert(event, spell(Kind::Event, table.name(event)));
        text += &format!("{} {};\n", event.kind(), events[&event]);
    }
    for Named {
        name,
        role,
        automaton,
    } in automata
    {
        let kind = role.map_or("supervisor", |role| {
            if role == Role::Plant {
                "plant"
            } else {
                "requirement"
            }
        });
        let alphabet = automaton
            .alphabet
            .iter()
            .map(|event| format!(" {}", events[event]))
            .join(",");
        text += &format!(
            "\n{kind} automaton {}:\n  alphabet{alphabet};\n",
            spell(Kind::Automaton, name)
        );
        let states: Vec<String> = automaton
            .graph
            .states()
            .map(|state| spell(Kind::State, &automaton.state_name(state)))
            .collect();
        for (state, name) in automaton.graph.states().zip(&states) {
            let mut lines: Vec<String> = [
                (automaton.initial == Some(state), "initial"),
                (automaton.is_marked(state), "marked"),
            ]
            .iter()
            .filter(|line| line.0)
            .map(|line| line.1.into())
            .collect();
            for (target, parallel) in &automaton
                .graph
                .edges(state)
                .iter()
                .sorted_by_key(|edge| edge.target)
                .chunk_by(|edge| edge.target)
            {
                let goto = if target == state {
                    String::new()
                } else {
                    format!(" goto {}", states[target as usize])
                };
                lines.push(format!(
                    "edge {}{goto}",
                    parallel.map(|edge| &events[&edge.event]).join(", ")
                ));
            }
            text += &format!(
                "  location {name}{}\n{}",
                if lines.is_empty() { ";" } else { ":" },
                lines.iter().map(|line| format!("    {line};\n")).join("")
            );
        }
        text += if states.is_empty() {
            "  location:\n    initial false;\nend\n"
        } else {
            "end\n"
        };
    }
    aliases.comments("//", "") + &text
}
