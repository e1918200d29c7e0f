//! The `.fsm` files of UMDES, DESUMA and MDESops.

use super::{Document, Draft, Named, Read, UniqueNames, Written, invalid, offset_in, unsupported};
use crate::automata::EventTable;
use foldhash::HashMap;

/// Tabs part the fields. Where an editor has left none, spaces do.
fn fields(line: &str) -> Vec<&str> {
    if line.trim().contains('\t') {
        line.split('\t')
            .map(str::trim)
            .filter(|field| !field.is_empty())
            .collect()
    } else {
        line.split_whitespace().collect()
    }
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let at = |field: &str| offset_in(text, field);
    let number = |field: &str| {
        field
            .parse::<u64>()
            .map_err(|_| invalid(at(field), format!("expected a number, found `{field}`")))
    };
    let mut lines = text.lines().map(fields).filter(|fields| !fields.is_empty());
    let mut next = |wanted: &str| {
        lines.next().ok_or_else(|| {
            invalid(
                text.len(),
                format!("the file ends where {wanted} should follow"),
            )
        })
    };
    let (count, initial) = match next("the number of states")?[..] {
        [count] => (number(count)?, 1),
        [count, initial] if number(initial)? < 2 => (number(count)?, number(initial)?),
        [_, initial] => {
            return Err(unsupported(
                at(initial),
                "nondeterminism (several initial states)",
            ));
        }
        ref other => return Err(invalid(at(other[0]), "expected the number of states")),
    };
    let (mut draft, mut edges) = (Draft::new(&document.stem, 0, None), Vec::new());
    for _ in 0..count {
        let line = next("a state")?;
        let [name, marked @ ("0" | "1"), degree] = line[..] else {
            return Err(invalid(
                at(line[0]),
                "expected a state: its name, 0 or 1, and its number of transitions",
            ));
        };
        let source = draft.add_state(name, at(name))?;
        draft.marked.extend((marked == "1").then_some(source));
        for _ in 0..number(degree)? {
            let line = next("a transition")?;
            let (kind, seen, rest) = match line[..] {
                [
                    _,
                    _,
                    kind @ ("c" | "uc"),
                    seen @ ("o" | "uo"),
                    ref rest @ ..,
                ] => (Some(kind == "c"), seen, rest),
                [_, _, seen @ ("o" | "uo"), ref rest @ ..] => (None, seen, rest),
                _ => {
                    return Err(invalid(
                        at(line[0]),
                        "expected a transition: an event, a state, `c` or `uc`, and `o` or `uo`",
                    ));
                }
            };
            match rest {
                [] => {}
                [probability] if probability.parse::<f64>().is_ok() => {
                    document.warn(at(probability), "probabilities are dropped")
                }
                _ => {
                    return Err(invalid(
                        at(rest[0]),
                        "expected a probability or the end of the line",
                    ));
                }
            }
            let event = document.event(line[0], kind, at(line[0]))?;
            if seen == "uo" {
                document.note_unobservable(event, at(seen));
            }
            edges.push((source, event, line[1]));
        }
    }
    if let Ok(extra) = next("") {
        return Err(invalid(
            at(extra[0]),
            format!("the file goes on after its {count} states"),
        ));
    }
    for (source, event, target) in edges {
        draft.edges.push((
            source,
            event,
            draft.find_state(target, at(target))?,
            at(target),
        ));
    }
    draft.initial = (count > 0 && initial > 0).then_some(0);
    document.drafts.push(draft);
    Ok(())
}

pub fn write(named: &Named, table: &EventTable, written: &mut Written) -> String {
    let ((graph, origin), automaton) = (written.self_contained(named, "`.fsm`"), &named.automaton);
    let spell = |unique: &mut UniqueNames, name: &str| {
        if name.trim() == name {
            unique.claim(name)
        } else {
            unique.identifier(name)
        }
    };
    let (mut unique, mut events) = (UniqueNames::default(), HashMap::default());
    for &event in &automaton.alphabet {
        let name = spell(&mut unique, table.name(event));
        if name != table.name(event) {
            written.losses.push(format!(
                "`.fsm` has no way to quote the spaces around `{}`, so it is written as `{name}`",
                table.name(event)
            ));
        }
        events.insert(event, name);
    }
    let mut unique = UniqueNames::default();
    let states: Vec<String> = origin
        .iter()
        .map(|old| {
            spell(
                &mut unique,
                &old.map_or("unreachable".into(), |state| automaton.state_name(state)),
            )
        })
        .collect();
    let mut text = format!("{}\n", graph.len());
    for (state, (name, old)) in graph.states().zip(states.iter().zip(&origin)) {
        text += &format!(
            "\n{name}\t{}\t{}\n",
            u8::from(old.is_some_and(|old| automaton.is_marked(old))),
            graph.edges(state).len()
        );
        for edge in graph.edges(state) {
            text += &format!(
                "{}\t{}\t{}\to\n",
                events[&edge.event],
                states[edge.target as usize],
                if edge.event.is_controllable() {
                    "c"
                } else {
                    "uc"
                }
            );
        }
    }
    text
}
