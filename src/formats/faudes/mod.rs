//! libFAUDES's generators (`.gen`), in the token and the XML spelling.

mod tree;

use super::aliases::{self, Aliases};
use super::xml::escape;
use super::{Document, Draft, Named, Read, Written, invalid, unsupported};
use crate::automata::{Event, EventTable, StateId, StateSet};
use foldhash::HashMap;
use itertools::Itertools;
pub use tree::first_tag;
use tree::{Element, Item, Kind};

pub fn is_generator(text: &str) -> bool {
    tree::first_tag(text).is_some_and(|tag| tag.ends_with("Generator"))
}

/// A state has an index, and may have a name too.
struct Reader<'a> {
    draft: Draft,
    document: &'a mut Document,
    by_index: HashMap<u64, StateId>,
    by_name: HashMap<String, StateId>,
    /// In the short form, states and events are declared by their use.
    lists_states: bool,
    lists_events: bool,
    controllable: Vec<usize>,
    expanded: usize,
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let file = tree::parse(text)?;
    let root = match file.elements()?[..] {
        [root] if root.tag == "Generator" => root,
        [root] => {
            return Err(unsupported(
                root.at,
                format_args!("`<{}>` in place of `<Generator>`", root.tag),
            ));
        }
        [_, second, ..] => return Err(invalid(second.at, "the file goes on after its generator")),
        [] => return Err(invalid(0, "expected `<Generator>`")),
    };
    let (name, items) = match &root.items[..] {
        [
            Item {
                kind: Kind::Name(name),
                ..
            },
            rest @ ..,
        ] => (Some(name.clone()), rest),
        all => (root.attribute("name"), all),
    };
    let draft = Draft::new(
        name.as_deref()
            .filter(|name| !name.is_empty())
            .unwrap_or(&document.stem),
        root.at,
        None,
    );
    let (by_index, by_name) = Default::default();
    let mut reader = Reader {
        draft,
        document,
        by_index,
        by_name,
        lists_states: false,
        lists_events: false,
        controllable: Vec::new(),
        expanded: 0,
    };
    for item in items {
        let Kind::Element(section) = &item.kind else {
            return Err(invalid(item.at, "expected a section, such as `<TransRel>`"));
        };
        reader.section(section)?;
    }
    let Reader {
        draft,
        controllable,
        ..
    } = reader;
    // A file with no controllable event is most likely a spec, whose events have the kinds that the plant gives them.
    if !controllable.is_empty() {
        document
            .events
            .values_mut()
            .for_each(|event| event.controllable = Some(false));
        controllable
            .into_iter()
            .for_each(|event| document.events[event].controllable = Some(true));
    }
    document.drafts.push(draft);
    Ok(())
}

impl Reader<'_> {
    fn section(&mut self, section: &Element) -> Read<()> {
        match section.tag {
            "Alphabet" | "A" => self.alphabet(section)?,
            "States" | "StateSet" | "S" => self.declare_states(section)?,
            "TransRel" | "TransitionRelation" | "T" => self.transitions(section)?,
            "InitStates" | "I" => self
                .states(section)?
                .into_iter()
                .try_for_each(|state| self.draft.set_initial(state, section.at))?,
            "MarkedStates" | "M" => self
                .states(section)
                .map(|states| self.draft.marked.extend(states))?,
            "RabinAcceptance" => {
                for pair in section.elements()? {
                    let [visit, within] = ["R", "I"].map(|tag| {
                        let set = pair.elements()?.into_iter().find(|set| set.tag == tag);
                        self.states(set.ok_or_else(|| {
                            invalid(pair.at, format!("this Rabin pair has no `<{tag}>`"))
                        })?)
                    });
                    self.draft.rabin.push((vec![visit?], within?));
                }
            }
            other => {
                return Err(unsupported(
                    section.at,
                    format_args!("the section `<{other}>`"),
                ));
            }
        }
        Ok(())
    }

    fn alphabet(&mut self, section: &Element) -> Read<()> {
        self.lists_events = true;
        for Item { kind, at } in &section.items {
            let (is_controllable, is_unobservable, is_forcible) = match kind {
                Kind::Letters(letters) => (
                    letters.contains('C'),
                    letters.contains('o'),
                    letters.contains('F'),
                ),
                Kind::Bits(bits) => (bits & 1 != 0, bits & 2 == 0, bits & 4 != 0),
                Kind::Name(name) => self
                    .document
                    .event(name, None, *at)
                    .map(|event| self.draft.alphabet.push(event))
                    .map(|()| (false, false, false))?,
                Kind::Element(event) if event.tag == "Event" => {
                    self.draft.alphabet.push(self.document.event(
                        &event.required("name")?,
                        None,
                        *at,
                    )?);
                    let flags = event.elements()?;
                    if let Some(other) = flags.iter().find(|flag| {
                        ![
                            "Controllable",
                            "Observable",
                            "Forcible",
                            "HighLevel",
                            "LowLevel",
                        ]
                        .contains(&flag.tag)
                    }) {
                        return Err(unsupported(
                            other.at,
                            format_args!("the event attribute `<{}>`", other.tag),
                        ));
                    }
                    let flag = |tag| {
                        flags.iter().find(|flag| flag.tag == tag).map(|flag| {
                            flag.attribute("value")
                                .is_none_or(|value| value != "false" && value != "0")
                        })
                    };
                    (
                        flag("Controllable") == Some(true),
                        flag("Observable") == Some(false),
                        flag("Forcible") == Some(true),
                    )
                }
                Kind::Element(other) => {
                    return Err(unsupported(
                        *at,
                        format_args!("the event attribute `<{}>`", other.tag),
                    ));
                }
                Kind::Index(_) => return Err(invalid(*at, "expected the name of an event")),
            };
            let &event = self
                .draft
                .alphabet
                .last()
                .ok_or_else(|| invalid(*at, "these flags follow no event"))?;
            self.controllable.extend(is_controllable.then_some(event));
            if is_unobservable {
                self.document.note_unobservable(event, *at);
            }
            if is_forcible {
                self.document
                    .warn(*at, "that events are forcible is dropped");
            }
        }
        Ok(())
    }

    fn declare(&mut self, index: Option<u64>, name: Option<&str>, at: usize) -> Read<StateId> {
        let label = name.map_or_else(|| index.unwrap_or_default().to_string(), String::from);
        let state = self.draft.add_labelled_state(&label);
        let is_twice = index.is_some_and(|index| self.by_index.insert(index, state).is_some())
            || name.is_some_and(|name| self.by_name.insert(name.into(), state).is_some());
        if is_twice {
            Err(invalid(
                at,
                format!("the state `{label}` is declared twice"),
            ))
        } else {
            Ok(state)
        }
    }

    fn range(&mut self, element: &Element) -> Read<std::ops::RangeInclusive<u64>> {
        let bound = |key| element.attribute(key).and_then(|text| text.parse().ok());
        let bounds = match element.items[..] {
            [
                Item {
                    kind: Kind::Index(first),
                    ..
                },
                Item {
                    kind: Kind::Index(last),
                    ..
                },
            ] => Some((first, last)),
            _ => bound("from").zip(bound("to")),
        };
        let (first, last) = bounds
            .filter(|(first, last)| first <= last)
            .ok_or_else(|| invalid(element.at, "`<Consecutive>` takes a first and a last index"))?;
        self.expanded += self.document.plausible(last - first, element.at)? as usize;
        self.document
            .plausible(self.expanded as u64 / 16, element.at)?;
        Ok(first..=last)
    }

    fn declare_states(&mut self, section: &Element) -> Read<()> {
        self.lists_states = true;
        for Item { kind, at } in &section.items {
            match kind {
                Kind::Index(index) => _ = self.declare(Some(*index), None, *at)?,
                Kind::Name(name) => {
                    let numbered = name
                        .split_once('#')
                        .and_then(|(name, index)| Some((name, index.parse().ok()?)));
                    let (name, index) =
                        numbered.unwrap_or((name, self.draft.states.len() as u64 + 1));
                    self.declare(Some(index), Some(name), *at)?;
                }
                Kind::Element(range) if range.tag == "Consecutive" => self
                    .range(range)?
                    .try_for_each(|index| self.declare(Some(index), None, *at).map(drop))?,
                Kind::Element(element) if element.tag == "State" => {
                    let index = element
                        .required("id")?
                        .parse()
                        .map_err(|_| invalid(*at, "the `id` of a state is a number"))?;
                    let state = self.declare(
                        Some(index),
                        element
                            .attribute("name")
                            .as_deref()
                            .filter(|name| !name.is_empty()),
                        *at,
                    )?;
                    for flag in element.elements()? {
                        match flag.tag {
                            "Initial" => self.draft.set_initial(state, flag.at)?,
                            "Marked" => self.draft.marked.push(state),
                            other => {
                                return Err(unsupported(
                                    flag.at,
                                    format_args!("the state attribute `<{other}>`"),
                                ));
                            }
                        }
                    }
                }
                Kind::Element(other) => {
                    return Err(unsupported(
                        *at,
                        format_args!("the state attribute `<{}>`", other.tag),
                    ));
                }
                Kind::Letters(_) | Kind::Bits(_) => {
                    self.document.warn(*at, "the flags of states are dropped")
                }
            }
        }
        Ok(())
    }

    fn state(&mut self, kind: &Kind, at: usize) -> Read<StateId> {
        let (known, index, name) = match kind {
            Kind::Index(index) => (self.by_index.get(index), Some(*index), None),
            Kind::Name(name) => (self.by_name.get(&**name), None, Some(&**name)),
            Kind::Element(state) if state.tag == "State" => {
                return self.state(&tree::bare(&state.required("id")?), at);
            }
            _ => return Err(invalid(at, "expected a state")),
        };
        match known {
            Some(&state) => Ok(state),
            None if self.lists_states => Err(invalid(at, "this state is not declared")),
            None => self.declare(index, name, at),
        }
    }

    fn states(&mut self, section: &Element) -> Read<Vec<StateId>> {
        let mut states = Vec::new();
        for Item { kind, at } in &section.items {
            match kind {
                Kind::Element(range) if range.tag == "Consecutive" => {
                    self.range(range)?.try_for_each(|index| {
                        self.state(&Kind::Index(index), *at)
                            .map(|state| states.push(state))
                    })?;
                }
                _ => states.push(self.state(kind, *at)?),
            }
        }
        Ok(states)
    }

    fn edge(&mut self, source: &Kind, event: &str, target: &Kind, at: usize) -> Read<()> {
        let known = self.document.events.len();
        let edge = (
            self.state(source, at)?,
            self.document.event(event, None, at)?,
            self.state(target, at)?,
            at,
        );
        self.draft.edges.push(edge);
        if self.lists_events && edge.1 == known {
            Err(invalid(
                at,
                format!("the event `{event}` is not in the alphabet"),
            ))
        } else {
            Ok(())
        }
    }

    fn transitions(&mut self, section: &Element) -> Read<()> {
        let mut rest = &section.items[..];
        while let Some(Item { kind, at }) = rest.first() {
            rest = match (kind, &rest[1..]) {
                (Kind::Element(edge), after)
                    if edge.tag == "Transition" && edge.items.is_empty() =>
                {
                    self.edge(
                        &tree::bare(&edge.required("x1")?),
                        &edge.required("event")?,
                        &tree::bare(&edge.required("x2")?),
                        *at,
                    )?;
                    after
                }
                (Kind::Element(_) | Kind::Letters(_) | Kind::Bits(_), _) => {
                    return Err(unsupported(
                        *at,
                        "a transition with attributes, such as guards or timing,",
                    ));
                }
                (
                    source,
                    [
                        Item {
                            kind: Kind::Name(event),
                            ..
                        },
                        target,
                        after @ ..,
                    ],
                ) => self
                    .edge(source, event, &target.kind, *at)
                    .map(|()| after)?,
                _ => {
                    return Err(invalid(
                        *at,
                        "a transition needs a source, an event and a target",
                    ));
                }
            };
        }
        Ok(())
    }
}

/// libFAUDES keeps one Büchi set as the marking, which is taken here, so only Rabin pairs can be written.
pub fn write(named: &Named, table: &EventTable, written: &mut Written) -> String {
    let automaton = &named.automaton;
    let mut aliases = Aliases::new(|name| {
        name.bytes()
            .all(|byte| byte.is_ascii_graphic() && !b"\"#".contains(&byte))
    });
    let mut symbol = |kind, name: &str| format!("\"{}\"", escape(&aliases.of(kind, name)));
    let events: HashMap<Event, String> = automaton
        .alphabet
        .iter()
        .map(|&event| (event, symbol(aliases::Kind::Event, table.name(event))))
        .collect();
    let states: Vec<String> = automaton
        .graph
        .states()
        .map(|state| symbol(aliases::Kind::State, &automaton.state_name(state)))
        .collect();
    let section = |tag: &str, lines: Vec<String>| {
        format!(
            "<{tag}>\n{}</{tag}>\n",
            lines.iter().map(|line| format!("{line}\n")).join("")
        )
    };
    let set = |tag: &str, set: &StateSet| {
        section(tag, set.ones().map(|state| states[state].clone()).collect())
    };
    let flagged = |event: &Event| {
        format!(
            "{}{}",
            events[event],
            if event.is_controllable() { " +C+" } else { "" }
        )
    };
    let edges = automaton.graph.transitions().map(|(source, edge)| {
        format!(
            "{} {} {}",
            states[source as usize], events[&edge.event], states[edge.target as usize]
        )
    });
    let mut sections = vec![
        section("Alphabet", automaton.alphabet.iter().map(flagged).collect()),
        section("States", states.clone()),
        section("TransRel", edges.collect()),
        section(
            "InitStates",
            automaton
                .initial
                .iter()
                .map(|&state| states[state as usize].clone())
                .collect(),
        ),
        set("MarkedStates", &automaton.marked),
    ];
    let acceptance = &automaton.acceptance;
    if !acceptance.rabin.is_empty() {
        let pairs = acceptance.rabin.iter().map(|pair| {
            format!(
                "<RabinPair>\n{}{}</RabinPair>",
                set("R", &pair.visit[0]),
                set("I", &pair.within)
            )
        });
        sections.push(section("RabinAcceptance", pairs.collect()));
    }
    if acceptance
        .buchi
        .iter()
        .any(|set| !set.events.is_empty() || set.states != automaton.marked)
    {
        written.losses.push(format!(
            "`.gen` cannot hold the `accept` lines of `{}`: its only Büchi set is the marking",
            named.name
        ));
    }
    let kind = if acceptance.rabin.is_empty() {
        "System"
    } else {
        "RabinAutomaton"
    };
    format!(
        "{}<Generator name=\"{}\" ftype=\"{kind}\">\n\n{}\n</Generator>\n",
        aliases.comments("%", ""),
        escape(&named.name),
        sections.join("\n")
    )
}
