//! A whole source file: events, declarations, and perhaps the problem that they pose.

use super::declaration::automaton_after;
use super::lists::{event_list, listing};
use super::preface::Preface;
use crate::automata::{Event, EventTable, joint_alphabet};
use crate::formats::{Named, UniqueNames};
use crate::names::base_name;
use crate::syntax::ast::Role;
use crate::syntax::{quote, split_indexed};
use foldhash::HashSet;

/// `with_problem` adds the statements that synthesize and localize the plants and specs.
pub fn model(automata: &[Named], table: &EventTable, with_problem: bool) -> String {
    let events = joint_alphabet(automata.iter().map(|one| &one.automaton));
    let event_names = events.iter().map(|&event| base_name(table.name(event)));
    let mut unique = UniqueNames::default();
    let automata = renamed(automata, &event_names.collect(), &mut unique);

    let mut text = event_declarations(&events, table);
    let mut preface = Preface::new(&automata, &mut unique);
    for one in &automata {
        if !text.is_empty() {
            text.push('\n');
        }
        text += &preface.before(one, &mut unique);
        if one.role.is_none() && with_problem {
            text += "// Stored in the file as neither plant nor spec; it takes no part.\n";
        }
        text += &automaton_after(&preface.printer, one, table);
    }
    if with_problem && automata.iter().any(|one| one.role == Some(Role::Plant)) {
        text += &problem(&automata, table, &mut unique);
    }
    text
}

fn event_declarations(events: &[Event], table: &EventTable) -> String {
    let (controllable, uncontrollable): (Vec<Event>, Vec<Event>) =
        events.iter().partition(|event| event.is_controllable());

    let mut text = String::new();
    for alike in [controllable, uncontrollable] {
        if let Some(first) = alike.first() {
            text += &listing("", first.kind(), event_list(&alike, table));
        }
    }
    text
}

/// Events and automata share one name space, in which a family takes up its bare name too.
fn renamed(automata: &[Named], events: &HashSet<&str>, unique: &mut UniqueNames) -> Vec<Named> {
    let families = automata.iter().filter_map(|one| split_indexed(&one.name));
    let mut taken = events.clone();
    taken.extend(families.map(|(family, _)| family));
    for name in taken {
        unique.claim(name);
    }

    let rename = |one: &Named| {
        let clashes = split_indexed(&one.name).is_some_and(|(family, _)| events.contains(family));
        let name = if clashes {
            unique.identifier(&one.name)
        } else {
            unique.claim(&one.name)
        };
        Named {
            name,
            ..one.clone()
        }
    };
    automata.iter().map(rename).collect()
}

fn problem(automata: &[Named], table: &EventTable, unique: &mut UniqueNames) -> String {
    let supervisor = unique.claim("Sup");
    let localization = unique.claim("Loc");

    let mut text = format!("\nsynthesize {supervisor} {{\n");
    for clause in ["plant", "safety", "liveness"] {
        let members = automata.iter().filter(|one| clause_of(one) == Some(clause));
        let names: Vec<String> = members.map(|one| quote(&one.name)).collect();
        if !names.is_empty() {
            text += &listing("  ", clause, names);
        }
    }
    let mut hidden = joint_alphabet(automata.iter().map(|one| &one.automaton));
    hidden.retain(|&event| !table.is_observable(event));
    if !hidden.is_empty() {
        text += &listing(
            "  ",
            "unobservable",
            hidden
                .iter()
                .map(|&event| quote(table.name(event)))
                .collect::<Vec<_>>(),
        );
    }
    let form = if automata
        .iter()
        .any(|one| one.role.is_some() && one.data.is_some())
    {
        " as conditions"
    } else {
        ""
    };
    text + &format!("}}\n\nlocalize {localization} from {supervisor}{form}\n")
}

fn clause_of(named: &Named) -> Option<&'static str> {
    Some(match named.role? {
        Role::Plant => "plant",
        Role::Spec
            if named.automaton.acceptance.is_trivial()
                && named
                    .data
                    .as_ref()
                    .is_none_or(|own| own.accept_when.is_empty()) =>
        {
            "safety"
        }
        Role::Spec => "liveness",
    })
}
