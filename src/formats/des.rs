//! Automata as source text.

use super::{Named, UniqueNames};
use crate::automata::{Event, EventTable, StateId, StateSet, joint_alphabet};
use crate::syntax::ast::Role;
use crate::syntax::{quote, quote_state, split_indexed};
use indexmap::IndexMap;
use itertools::Itertools;

const WIDTH: usize = 100;

/// `head a, b, c`, going on after a comma where the line gets long.
fn listing(indent: &str, head: &str, items: impl IntoIterator<Item = String>) -> String {
    let (mut text, mut line_start) = (format!("{indent}{head}"), 0);
    for (at, item) in items.into_iter().enumerate() {
        text += if at > 0 { "," } else { "" };
        if at > 0 && text.len() - line_start + item.len() > WIDTH {
            line_start = text.len();
            text += &format!("\n{indent} ");
        }
        text += &format!(" {item}");
    }
    text + "\n"
}

/// The events, with `e[1], e[2], e[3]` as `e[1..3]`.
fn event_list(events: impl Iterator<Item = Event>, table: &EventTable) -> Vec<String> {
    fn indexed(name: &str) -> Option<(&str, u64)> {
        split_indexed(name)
            .filter(|_| quote(name) == name)
            .and_then(|(base, key)| Some((base, key.parse().ok()?)))
    }
    let names: Vec<&str> = events.map(|event| table.name(event)).collect();
    let follows = |a: &&str, b: &&str| {
        indexed(a)
            .zip(indexed(b))
            .is_some_and(|(a, b)| a.0 == b.0 && a.1.checked_add(1) == Some(b.1))
    };
    let spell = |run: &[&str]| match (split_indexed(run[0]), split_indexed(run[run.len() - 1])) {
        (Some((base, first)), Some((_, last))) if run.len() > 2 => {
            vec![format!("{base}[{first}..{last}]")]
        }
        _ => run.iter().map(|name| quote(name)).collect(),
    };
    names.chunk_by(follows).flat_map(spell).collect()
}

/// One declaration. Its events have to be declared already.
pub fn automaton(
    Named {
        name,
        role,
        automaton,
    }: &Named,
    table: &EventTable,
) -> String {
    let names: Vec<String> = automaton
        .graph
        .states()
        .map(|state| quote_state(&automaton.state_name(state)))
        .collect();
    let states = |set: &StateSet| {
        if set.is_clear() {
            vec!["none".into()]
        } else {
            set.ones()
                .map(|state| names[state].clone())
                .collect::<Vec<_>>()
        }
    };
    let mut body = format!(
        "  initial {}\n",
        automaton
            .initial
            .map_or("none", |state| &names[state as usize])
    );
    if !automaton.marked.is_full() {
        body += &listing("  ", "marked", states(&automaton.marked));
    }
    let mut lonely = crate::automata::state_set(automaton.len(), |state| {
        automaton.graph.edges(state).is_empty()
    });
    automaton
        .graph
        .transitions()
        .for_each(|(_, edge)| lonely.remove(edge.target as usize));
    if !lonely.is_clear() && (automaton.len() > 1 || automaton.initial.is_none()) {
        body += &listing("  ", "states", states(&lonely));
    }
    let used = automaton.graph.events();
    let blocked = event_list(
        automaton
            .alphabet
            .iter()
            .copied()
            .filter(|event| used.binary_search(event).is_err()),
        table,
    );
    let allowance = if blocked.is_empty() {
        ""
    } else {
        "// allow(never-enabled)\n"
    };
    if !blocked.is_empty() {
        body += &listing("  ", "alphabet", blocked);
    }
    for source in automaton.graph.states() {
        let mut by_target: IndexMap<StateId, Vec<Event>> = IndexMap::new();
        automaton
            .graph
            .edges(source)
            .iter()
            .for_each(|edge| by_target.entry(edge.target).or_default().push(edge.event));
        for (target, events) in by_target {
            body += &listing(
                "  ",
                &format!(
                    "{} -> {} on",
                    names[source as usize], names[target as usize]
                ),
                event_list(events.into_iter(), table),
            );
        }
    }
    let inline = |set: &StateSet| states(set).join(", ");
    for set in &automaton.acceptance.buchi {
        let events = event_list(set.events.iter().copied(), table);
        body += &match (set.states.is_clear(), events.is_empty()) {
            (_, true) => listing("  ", "accept", states(&set.states)),
            (true, false) => listing("  ", "accept on", events),
            (false, false) => listing("  ", &format!("accept {} on", inline(&set.states)), events),
        };
    }
    for pair in &automaton.acceptance.rabin {
        let within = if pair.within.is_full() {
            String::new()
        } else {
            format!(" within {}", inline(&pair.within))
        };
        body += &format!("  rabin visit {}{within}\n", inline(&pair.visit[0]));
    }
    // Brackets after a declared name would hold binders.
    let declared = if split_indexed(name).is_some() {
        format!("`{}`", name.replace('`', "``"))
    } else {
        quote(name)
    };
    format!(
        "{allowance}{} {} {{\n{body}}}\n",
        role.unwrap_or(Role::Spec).keyword(),
        declared
    )
}

/// A whole file; `with_problem` adds the statements that synthesize and localize its plants and specs.
pub fn model(automata: &[Named], table: &EventTable, with_problem: bool) -> String {
    let events = joint_alphabet(automata.iter().map(|one| &one.automaton));
    let mut text = String::new();
    for kind in [true, false] {
        let own: Vec<Event> = events
            .iter()
            .copied()
            .filter(|event| event.is_controllable() == kind)
            .collect();
        text.extend(
            own.first()
                .map(|first| listing("", first.kind(), event_list(own.iter().copied(), table))),
        );
    }
    // Events and automata share one name space, in which a family takes up its bare name too.
    let base = |name: &str| {
        split_indexed(name)
            .map_or(name, |(base, _)| base)
            .to_owned()
    };
    let mut unique = UniqueNames::default();
    let event_bases: foldhash::HashSet<String> = events
        .iter()
        .map(|&event| base(table.name(event)))
        .collect();
    event_bases.iter().for_each(|name| _ = unique.claim(name));
    let families: foldhash::HashSet<String> = automata
        .iter()
        .filter(|one| base(&one.name) != one.name)
        .map(|one| base(&one.name))
        .collect();
    families
        .difference(&event_bases)
        .for_each(|name| _ = unique.claim(name));
    let mut rename =
        |one: &Named| match event_bases.contains(&base(&one.name)) && base(&one.name) != one.name {
            true => Named {
                name: unique.identifier(&one.name),
                ..one.clone()
            },
            false => Named {
                name: unique.claim(&one.name),
                ..one.clone()
            },
        };
    let automata: Vec<Named> = automata.iter().map(&mut rename).collect();
    for one in &automata {
        let remark = if one.role.is_none() && with_problem {
            "// Stored in the file as neither plant nor spec; it takes no part.\n"
        } else {
            ""
        };
        text += &format!(
            "{}{remark}{}",
            if text.is_empty() { "" } else { "\n" },
            automaton(one, table)
        );
    }
    let clause = |word: &str, test: &dyn Fn(&Named) -> bool| {
        let names = automata
            .iter()
            .filter(|one| test(one))
            .map(|one| quote(&one.name))
            .collect_vec();
        if names.is_empty() {
            String::new()
        } else {
            listing("  ", word, names)
        }
    };
    let plant = clause("plant", &|one| one.role == Some(Role::Plant));
    if with_problem && !plant.is_empty() {
        let specs = |word, is_live| {
            clause(word, &|one| {
                one.role == Some(Role::Spec) && one.automaton.acceptance.is_trivial() != is_live
            })
        };
        let (supervisor, localization) = (unique.claim("Sup"), unique.claim("Loc"));
        text += &format!(
            "\nsynthesize {supervisor} {{\n{plant}{}{}}}\n",
            specs("safety", false),
            specs("liveness", true)
        );
        text += &format!("\nlocalize {localization} from {supervisor}\n");
    }
    text
}
