//! The `.fsm` files of UMDES, DESUMA and MDESops.
//!
//! The number of states comes first. Each state has a line with its name, whether it is marked and
//! its number of transitions, and then a line for each of those.

use super::self_contained::SelfContained;
use super::{Document, Draft, Named, Read, UniqueNames, Written, invalid, offset_in, unsupported};
use crate::automata::{Event, EventTable};
use foldhash::HashMap;

pub fn is_fsm(text: &str) -> bool {
    let first_line = text.lines().next().unwrap_or_default();
    first_line
        .chars()
        .all(|c| c.is_ascii_digit() || c.is_whitespace())
}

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

struct Reader<'a> {
    text: &'a str,
    lines: std::str::Lines<'a>,
}

struct Header {
    states: u64,
    has_initial: bool,
}

/// A target may be declared later, so it is only a name at first.
struct Transition<'a> {
    event: usize,
    target: &'a str,
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let mut reader = Reader {
        text,
        lines: text.lines(),
    };
    let header = reader.header()?;
    let mut draft = Draft::new(&document.stem, 0, None);
    let mut transitions = Vec::new();

    for _ in 0..header.states {
        let line = reader.line("a state")?;
        let [name, marked @ ("0" | "1"), degree] = line[..] else {
            let message = "expected a state: its name, 0 or 1, and its number of transitions";
            return Err(invalid(reader.at(line[0]), message));
        };
        let source = draft.add_state(name, reader.at(name))?;
        if marked == "1" {
            draft.marked.push(source);
        }
        for _ in 0..reader.number(degree)? {
            transitions.push((source, reader.transition(document)?));
        }
    }
    match reader.next_line().as_deref() {
        None => {}
        Some(["EVENTS"]) => draft.alphabet = reader.further_events(document)?,
        Some(extra) => {
            let message = format!("the file goes on after its {} states", header.states);
            return Err(invalid(reader.at(extra[0]), message));
        }
    }

    for (source, Transition { event, target }) in transitions {
        let at = reader.at(target);
        let target = draft.find_state(target, at)?;
        draft.add_edge(source, event, target, at);
    }
    if header.states > 0 && header.has_initial {
        draft.initial = Some(0);
    }
    document.drafts.push(draft);
    Ok(())
}

impl<'a> Reader<'a> {
    fn at(&self, field: &str) -> usize {
        offset_in(self.text, field)
    }

    fn number(&self, field: &str) -> Read<u64> {
        field.parse().map_err(|_| {
            let message = format!("expected a number, found `{field}`");
            invalid(self.at(field), message)
        })
    }

    /// The fields of the next line that has any.
    fn next_line(&mut self) -> Option<Vec<&'a str>> {
        let mut lines = self.lines.by_ref().map(fields);
        lines.find(|fields| !fields.is_empty())
    }

    fn line(&mut self, wanted: &str) -> Read<Vec<&'a str>> {
        self.next_line().ok_or_else(|| {
            let message = format!("the file ends where {wanted} should follow");
            invalid(self.text.len(), message)
        })
    }

    /// VEiP adds a second number: how many of the leading states are initial.
    fn header(&mut self) -> Read<Header> {
        let line = self.line("the number of states")?;
        let initial_states = match line[..] {
            [_] => 1,
            [_, count] => self.number(count)?,
            _ => return Err(invalid(self.at(line[0]), "expected the number of states")),
        };
        if initial_states > 1 {
            let feature = "nondeterminism (several initial states)";
            return Err(unsupported(self.at(line[1]), feature));
        }
        Ok(Header {
            states: self.number(line[0])?,
            has_initial: initial_states == 1,
        })
    }

    /// UMDES lists the events that are on no transition at the end.
    fn further_events(&mut self, document: &mut Document) -> Read<Vec<usize>> {
        let mut events = Vec::new();
        while let Some(line) = self.next_line() {
            let [name, kind @ ("c" | "uc"), observability @ ("o" | "uo")] = line[..] else {
                let message = "expected an event: its name, `c` or `uc`, and `o` or `uo`";
                return Err(invalid(self.at(line[0]), message));
            };
            let event = document.event(name, Some(kind == "c"), self.at(name))?;
            if observability == "uo" {
                document.note_unobservable(event);
            }
            events.push(event);
        }
        Ok(events)
    }

    fn transition(&mut self, document: &mut Document) -> Read<Transition<'a>> {
        let line = self.line("a transition")?;
        let (controllable, columns) = match &line[..] {
            [_, _, "c", columns @ ..] => (Some(true), columns),
            [_, _, "uc", columns @ ..] => (Some(false), columns),
            all => (None, all.get(2..).unwrap_or_default()),
        };
        let [observability @ ("o" | "uo"), ref rest @ ..] = *columns else {
            let message = "expected a transition: an event, a state, `c` or `uc`, and `o` or `uo`";
            return Err(invalid(self.at(line[0]), message));
        };
        match rest {
            [] => {}
            [probability] if probability.parse::<f64>().is_ok() => {
                document.warn(self.at(probability), "probabilities are dropped");
            }
            [other, ..] => {
                let message = "expected a probability or the end of the line";
                return Err(invalid(self.at(other), message));
            }
        }

        let event = document.event(line[0], controllable, self.at(line[0]))?;
        if observability == "uo" {
            document.note_unobservable(event);
        }
        Ok(Transition {
            event,
            target: line[1],
        })
    }
}

pub fn write(named: &Named, table: &EventTable, written: &mut Written) -> String {
    let SelfContained {
        graph,
        marked,
        origin,
    } = SelfContained::new(named, "`.fsm`", written);
    let events = event_names(named, table, written);

    let mut unique = UniqueNames::default();
    let mut states = Vec::new();
    for old in origin {
        let name = old.map_or("unreachable".into(), |old| named.automaton.state_name(old));
        states.push(spell(&without_tuples(&name), &mut unique));
    }

    let mut text = format!("{}\n", graph.len());
    for state in graph.states() {
        let name = &states[state as usize];
        let is_marked = u8::from(marked[state as usize]);
        let edges = graph.edges(state);
        text += &format!("\n{name}\t{is_marked}\t{}\n", edges.len());

        for edge in edges {
            let event = &events[&edge.event];
            let target = &states[edge.target as usize];
            let is_controllable = edge.event.is_controllable();
            let kind = if is_controllable { "c" } else { "uc" };
            let sight = if table.is_observable(edge.event) {
                "o"
            } else {
                "uo"
            };
            text += &format!("{event}\t{target}\t{kind}\t{sight}\n");
        }
    }
    text
}

fn event_names(named: &Named, table: &EventTable, written: &mut Written) -> HashMap<Event, String> {
    let mut unique = UniqueNames::default();
    let mut names = HashMap::default();
    for &event in &named.automaton.alphabet {
        let name = table.name(event);
        let spelt = spell(name, &mut unique);
        if spelt != name {
            written.losses.push(format!(
                "`.fsm` has no way to quote the spaces around `{name}`, \
                 so it is written as `{spelt}`"
            ));
        }
        names.insert(event, spelt);
    }
    names
}

/// MDESops takes a state that starts with a bracket for a tuple of its own. So `(A,(B,C))` is
/// written `A,B,C`, as DESUMA names the states of a product.
fn without_tuples(name: &str) -> String {
    if name.starts_with('(') {
        name.replace(['(', ')'], "")
    } else {
        name.into()
    }
}

fn spell(name: &str, unique: &mut UniqueNames) -> String {
    if name.trim() == name && !name.is_empty() {
        unique.claim(name)
    } else {
        unique.identifier(name)
    }
}
