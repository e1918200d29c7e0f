//! TCT's files: the two classic `.DES` layouts, PiTCT's MessagePack, and `.ADS` text.
//! States are numbers from 0, which is initial; event `n` is `e[n]`, and is controllable if `n` is odd.

use super::self_contained::SelfContained;
use super::{Document, Draft, Named, Read, Shape, Written, invalid, offset_in, unsupported};
use crate::automata::{Event, EventTable, StateId, joint_alphabet};
use crate::syntax::split_indexed;
use indexmap::IndexMap;
use itertools::Itertools;
use rmpv::Value;

const SECTIONS: [&str; 4] = ["State size", "Marker states", "Vocal states", "Transitions"];

/// An automaton that is being read.
struct Numbered<'a> {
    draft: Draft,
    document: &'a mut Document,
}

impl<'a> Numbered<'a> {
    fn new(name: &str, size: i64, at: usize, document: &'a mut Document) -> Read<Self> {
        let size = document.plausible(
            size.try_into()
                .map_err(|_| invalid(at, "the number of states is negative"))?,
            at,
        )?;
        let mut draft = Draft {
            initial: (size > 0).then_some(0),
            ..Draft::new(name, 0, None)
        };
        (0..size).for_each(|state| _ = draft.states.number(state.to_string()));
        Ok(Self { draft, document })
    }

    fn state(&self, number: i64, at: usize) -> Read<StateId> {
        let size = self.draft.states.len();
        StateId::try_from(number)
            .ok()
            .filter(|&state| (state as usize) < size)
            .ok_or_else(|| {
                invalid(
                    at,
                    format!("there is no state {number} among {size} states"),
                )
            })
    }

    fn mark(&mut self, number: i64, at: usize) -> Read<()> {
        self.state(number, at)
            .map(|state| self.draft.marked.push(state))
    }

    fn edge(&mut self, source: i64, event: i64, target: i64, at: usize) -> Read<()> {
        if event < 0 {
            return Err(invalid(at, format!("{event} is not an event")));
        }
        let event = self
            .document
            .event(&format!("e[{event}]"), Some(event % 2 == 1), at)?;
        self.draft
            .edges
            .push((self.state(source, at)?, event, self.state(target, at)?, at));
        Ok(())
    }

    fn vocal(&mut self, at: usize) {
        self.document
            .warn(at, "the outputs of vocal states are dropped");
    }

    fn finish(self) -> Read<()> {
        self.document.shape = Shape::WithoutAlphabet;
        self.document.drafts.push(self.draft);
        Ok(())
    }
}

pub fn read_binary(bytes: &[u8], document: &mut Document) -> Option<Read<()>> {
    if bytes.starts_with(b"CTCT DES file") || bytes.starts_with(b"TCT DES file") {
        return Some(read_classic(&mut Cursor { bytes, at: 0 }, document));
    }
    if bytes.starts_with(&[0, 5, 0x16, 7]) {
        return Some(Err(invalid(
            0,
            "this is macOS metadata, not a model: use the file whose name lacks the `._`",
        )));
    }
    // A map of five entries whose first key is a short string; no text starts like that.
    matches!(bytes, [0x85, 0xa4..=0xa7, ..]).then(|| read_packed(bytes, document))
}

struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Cursor<'_> {
    fn take(&mut self, count: usize) -> Read<&[u8]> {
        self.at += count;
        self.bytes
            .get(self.at - count..self.at)
            .ok_or_else(|| invalid(self.bytes.len(), "the file ends too early"))
    }

    /// A signed little-endian number.
    fn number(&mut self, width: usize) -> Read<i64> {
        let unsigned = self
            .take(width)?
            .iter()
            .rev()
            .fold(0i64, |sum, &byte| sum << 8 | i64::from(byte));
        Ok(unsigned << (64 - 8 * width) >> (64 - 8 * width))
    }

    /// The next word of a list that -1 closes.
    fn entry(&mut self, width: usize) -> Read<Option<i64>> {
        self.number(width).map(|word| (word != -1).then_some(word))
    }
}

fn read_classic(cursor: &mut Cursor, document: &mut Document) -> Read<()> {
    cursor.at = cursor
        .bytes
        .iter()
        .position(|&byte| byte == 0x1a)
        .map_or(cursor.bytes.len(), |at| at + 1);
    let word = match cursor.take(11)? {
        b"Z8^0L;1\x55\xaa\x00\xff" => 4,
        b"Z8^0L;2\x55\xaa\x00\xff" => 8,
        _ => {
            return Err(invalid(
                cursor.at - 11,
                "this is not a layout of TCT that is known",
            ));
        }
    };
    if cursor.number(4)? != 0 {
        return Err(invalid(
            cursor.at - 4,
            "the first block is not an automaton",
        ));
    }
    cursor.take(4)?;
    let mut numbered = Numbered::new(
        &document.stem.clone(),
        cursor.number(word)?,
        cursor.at - word,
        document,
    )?;
    match cursor.number(word)? {
        0 => {}
        -1 => {
            return Err(unsupported(
                cursor.at - word,
                "control data (a `.DAT` file)",
            ));
        }
        other => {
            return Err(invalid(
                cursor.at - word,
                format!("the initial state is {other}, not 0"),
            ));
        }
    }
    while let Some(state) = cursor.entry(word)? {
        numbered.mark(state, cursor.at - word)?;
    }
    while let Some(source) = cursor.entry(word)? {
        for _ in 0..cursor.number(2)? & 0xffff {
            let (at, first) = (cursor.at, cursor.number(word)?);
            let (event, target) = if word == 4 {
                (first >> 22 & 0x3ff, first & 0x3f_ffff)
            } else {
                (cursor.number(8)? & 0xffff, first)
            };
            numbered.edge(source, event, target, at)?;
        }
    }
    if cursor.entry(word)?.is_some() {
        numbered.vocal(cursor.at - word);
    }
    numbered.finish()
}

fn read_packed(bytes: &[u8], document: &mut Document) -> Read<()> {
    let mut rest = bytes;
    let root = rmpv::decode::read_value_with_max_depth(&mut rest, 32).map_err(|error| {
        invalid(
            bytes.len() - rest.len(),
            format!("the MessagePack is damaged: {error}"),
        )
    })?;
    let wrong = |what: &str| invalid(0, format!("{what} is missing or has the wrong type"));
    let integer = |value: &Value, what: &str| value.as_i64().ok_or_else(|| wrong(what));
    let mut numbered = Numbered::new(
        &document.stem.clone(),
        integer(&root["size"], "`size`")?,
        0,
        document,
    )?;
    if integer(&root["init"], "`init`")? != 0 {
        return Err(unsupported(0, "control data (`init` is not 0)"));
    }
    let states = if root["states"].is_nil() && numbered.draft.initial.is_none() {
        &[][..]
    } else {
        root["states"].as_map().ok_or_else(|| wrong("`states`"))?
    };
    for (source, state) in states {
        let source = integer(source, "the number of a state")?;
        if state["marked"].as_bool().ok_or_else(|| wrong("`marked`"))? {
            numbered.mark(source, 0)?;
        }
        if state["vocal"].as_i64().is_some_and(|output| output != 0) {
            numbered.vocal(0);
        }
        for edge in if state["next"].is_nil() {
            &[][..]
        } else {
            state["next"].as_array().ok_or_else(|| wrong("`next`"))?
        } {
            numbered.edge(
                source,
                integer(&edge[0], "an event")?,
                integer(&edge[1], "a target")?,
                0,
            )?;
        }
    }
    numbered.finish()
}

pub fn is_text(text: &str) -> bool {
    text.lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .take(2)
        .any(|line| line.starts_with(SECTIONS[0]) && !line.contains('\t'))
}

pub fn read_text(text: &str, document: &mut Document) -> Read<()> {
    let (mut sections, mut current): ([Option<Vec<&str>>; 4], _) = (Default::default(), None);
    let mut name = document.stem.clone();
    for line in text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim())
        .filter(|line| !line.is_empty())
    {
        match (
            SECTIONS
                .iter()
                .position(|heading| line.replace('\u{a0}', " ").starts_with(heading)),
            current,
        ) {
            (Some(next), _) if sections[next].is_some() => {
                return Err(invalid(offset_in(text, line), "this section comes twice"));
            }
            (Some(next), _) => (sections[next], current) = (Some(Vec::new()), Some(next)),
            (None, Some(section)) => sections[section]
                .get_or_insert_default()
                .extend(line.split_whitespace()),
            (None, None) => name = line.into(),
        }
    }
    let [Some(size), Some(marked), vocal, Some(edges)] = sections else {
        return Err(invalid(
            text.len(),
            "the file needs the sections `State size`, `Marker states` and `Transitions`",
        ));
    };
    let at = |word: &str| offset_in(text, word);
    let number = |word: &str| {
        word.parse::<i64>()
            .map_err(|_| invalid(at(word), format!("expected a number, found `{word}`")))
    };
    let [size] = size[..] else {
        return Err(invalid(
            text.find(SECTIONS[0]).unwrap_or(0),
            "expected one number of states",
        ));
    };
    let mut numbered = Numbered::new(&name, number(size)?, at(size), document)?;
    match marked[..] {
        ["*"] => numbered.draft.marked = numbered.draft.all_states(),
        _ => marked
            .iter()
            .try_for_each(|word| numbered.mark(number(word)?, at(word)))?,
    }
    vocal
        .iter()
        .flatten()
        .take(1)
        .for_each(|word| numbered.vocal(at(word)));
    for edge in edges.chunks(3) {
        let [source, event, target] = edge else {
            return Err(invalid(
                at(edge[0]),
                "a transition needs a source, an event and a target",
            ));
        };
        numbered.edge(number(source)?, number(event)?, number(target)?, at(source))?;
    }
    numbered.finish()
}

/// The number of each event. `e[n]` keeps its `n` if that has the right parity.
pub struct Numbers(IndexMap<Event, u32>);

impl Numbers {
    const LARGEST: u32 = 999;

    pub fn new(automata: &[Named], table: &EventTable) -> Result<Self, String> {
        let events = joint_alphabet(automata.iter().map(|one| &one.automaton));
        let own = |event: Event| {
            let (_, key) = split_indexed(table.name(event)).filter(|(base, _)| *base == "e")?;
            key.parse::<u32>().ok().filter(|number| {
                number.to_string() == key && (number % 2 == 1) == event.is_controllable()
            })
        };
        let mut numbers = IndexMap::new();
        let taken: foldhash::HashSet<u32> = table.iter().filter_map(own).collect();
        let mut free = [2, 1].map(|first| {
            (first..=Self::LARGEST)
                .step_by(2)
                .filter(|number| !taken.contains(number))
        });
        // Numbered over all declared events where they fit, so that files written one by one agree.
        let everything: Vec<Event> = if table.len() < Self::LARGEST as usize / 2 {
            table.iter().collect()
        } else {
            events.clone()
        };
        for event in everything {
            let number = own(event).or_else(|| free[usize::from(event.is_controllable())].next());
            numbers.insert(
                event,
                number.ok_or(format!(
                    "TCT numbers its events up to {}, which is too few for these",
                    Self::LARGEST
                ))?,
            );
        }
        numbers.retain(|event, _| events.binary_search(event).is_ok());
        Ok(Self(numbers))
    }

    pub fn table(&self, table: &EventTable) -> String {
        // A spreadsheet would take a name that starts like a formula for one.
        let text = |name: &str| {
            if name.starts_with(['=', '+', '-', '@', '"', '\'']) {
                format!("'{name}")
            } else {
                name.into()
            }
        };
        "name\tnumber\n".to_owned()
            + &self
                .0
                .iter()
                .map(|(&event, number)| format!("{}\t{number}\n", text(table.name(event))))
                .join("")
    }
}

pub fn write_text(named: &Named, numbers: &Numbers, written: &mut Written) -> String {
    let SelfContained { graph, origin, .. } = SelfContained::new(named, "TCT", written);
    let marked = origin
        .iter()
        .positions(|old| old.is_some_and(|old| named.automaton.is_marked(old)))
        .map(|state| format!("{state}\n"))
        .join("");
    let edges = graph
        .transitions()
        .map(|(source, edge)| format!("{source} {} {}\n", numbers.0[&edge.event], edge.target))
        .join("");
    let name = super::UniqueNames::default()
        .identifier(&named.name)
        .replace(SECTIONS[3], "transitions");
    let size = format!(
        "State size (State set will be (0,1....,size-1)):\n{}",
        graph.len()
    );
    format!(
        "# Written by desloc\n\n{name}\n\n{size}\n\nMarker states:\n{marked}\nVocal states:\n\nTransitions:\n{edges}"
    )
}

pub fn write_packed(named: &Named, numbers: &Numbers, written: &mut Written) -> Vec<u8> {
    let SelfContained { graph, origin, .. } = SelfContained::new(named, "TCT", written);
    let map = |entries: Vec<(&str, Value)>| {
        Value::Map(
            entries
                .into_iter()
                .map(|(key, value)| (key.into(), value))
                .collect(),
        )
    };
    let state = |(state, old): (StateId, &Option<StateId>)| {
        let edges = graph
            .edges(state)
            .iter()
            .map(|edge| (numbers.0[&edge.event], edge.target))
            .sorted();
        let next: Vec<Value> = edges
            .map(|(event, target)| Value::Array(vec![event.into(), target.into()]))
            .collect();
        let is_marked = old.is_some_and(|old| named.automaton.is_marked(old));
        (
            state.into(),
            map(vec![
                ("marked", is_marked.into()),
                (
                    "next",
                    if next.is_empty() {
                        Value::Nil
                    } else {
                        next.into()
                    },
                ),
                ("vocal", 0.into()),
            ]),
        )
    };
    let states = Value::Map(graph.states().zip(&origin).map(state).collect());
    let root = map(vec![
        ("name", "libtct".into()),
        ("version", "2.0".into()),
        ("size", graph.len().into()),
        ("init", 0.into()),
        ("states", states),
    ]);
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = rmpv::encode::write_value(&mut bytes, &root);
    bytes
}
