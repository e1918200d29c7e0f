//! Reads the headers and the body. A label is read as the set of events whose letters satisfy it.

use super::acceptance::{self, Condition, Marks};
use crate::automata::StateId;
use crate::formats::tokens::Tokens;
use crate::formats::{Document, Draft, Read, invalid, unsupported};
use fixedbitset::FixedBitSet;
use foldhash::HashMap;

/// Comments nest.
fn comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (text.starts_with("/*").then_some(1)?, 2);
    while depth > 0 && at <= text.len() {
        match text.as_bytes().get(at..at + 2) {
            Some(b"/*") => (depth, at) = (depth + 1, at + 2),
            Some(b"*/") => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

pub fn is_hoa(text: &str) -> bool {
    text.get(comment(text).unwrap_or(0)..)
        .is_some_and(|rest| rest.trim_start().starts_with("HOA:"))
}

pub fn number(tokens: &mut Tokens) -> Read<u64> {
    let number = tokens
        .peek()
        .parse()
        .map_err(|_| tokens.expected("a number"))?;
    tokens.take();
    Ok(number)
}

fn numbers(tokens: &mut Tokens) -> Vec<u64> {
    std::iter::from_fn(|| tokens.peek().parse().ok().inspect(|_| _ = tokens.take())).collect()
}

fn string(tokens: &mut Tokens) -> Option<String> {
    let mut chars = tokens.peek().strip_prefix('"')?.strip_suffix('"')?.chars();
    tokens.take();
    Some(
        std::iter::from_fn(|| {
            chars
                .next()
                .and_then(|c| if c == '\\' { chars.next() } else { Some(c) })
        })
        .collect(),
    )
}

fn one_state(tokens: &mut Tokens) -> Read<u64> {
    let state = number(tokens)?;
    if tokens.peek() == "&" {
        Err(unsupported(tokens.at(), "alternation (`&` between states)"))
    } else {
        Ok(state)
    }
}

fn sets(tokens: &mut Tokens, count: u64) -> Read<Vec<u64>> {
    let (at, is_open) = (tokens.at(), tokens.eat("{"));
    let sets = if is_open {
        Some(numbers(tokens)).filter(|sets| sets.iter().all(|&set| set < count))
    } else {
        return Ok(Vec::new());
    };
    tokens.expect("}")?;
    sets.ok_or_else(|| invalid(at, format!("there are only {count} acceptance sets")))
}

#[derive(Default)]
struct Letters<'a> {
    events: usize,
    aliases: HashMap<&'a str, FixedBitSet>,
}

impl Letters<'_> {
    fn formula(&self, tokens: &mut Tokens, depth: usize) -> Read<FixedBitSet> {
        let mut any = FixedBitSet::with_capacity(self.events);
        loop {
            let mut all = self.atom(tokens, depth)?;
            while tokens.eat("&") {
                all &= self.atom(tokens, depth)?;
            }
            any |= all;
            if !tokens.eat("|") {
                return Ok(any);
            }
        }
    }

    fn atom(&self, tokens: &mut Tokens, depth: usize) -> Read<FixedBitSet> {
        let (mut set, unexpected, depth) = (
            FixedBitSet::with_capacity(self.events),
            tokens.at(),
            tokens.deeper(depth)?,
        );
        match tokens.take() {
            "f" => {}
            "t" => set.insert_range(..),
            "!" => {
                set = self.atom(tokens, depth)?;
                set.toggle_range(..);
            }
            "(" => {
                set = self
                    .formula(tokens, depth)
                    .and_then(|inner| tokens.expect(")").map(|()| inner))?
            }
            word if let Some(alias) = self.aliases.get(word) => set |= alias,
            word => set.insert(
                word.parse()
                    .ok()
                    .filter(|&event| event < self.events)
                    .ok_or_else(|| {
                        invalid(unexpected, "expected a declared proposition or alias")
                    })?,
            ),
        }
        Ok(set)
    }

    fn label(&self, tokens: &mut Tokens) -> Read<Option<FixedBitSet>> {
        if tokens.eat("[") {
            self.formula(tokens, 0)
                .and_then(|set| tokens.expect("]").map(|()| Some(set)))
        } else {
            Ok(None)
        }
    }
}

#[derive(Default)]
struct Headers<'a> {
    name: Option<String>,
    states: Option<StateId>,
    start: Vec<(u64, usize)>,
    letters: Letters<'a>,
    marked: Option<Vec<u64>>,
    sets: u64,
    condition: Option<Condition>,
}

fn headers<'a>(tokens: &mut Tokens<'a>, document: &mut Document) -> Read<Headers<'a>> {
    let (mut headers, mut controllable) = (Headers::default(), None);
    ["HOA", ":", "v1"]
        .into_iter()
        .try_for_each(|word| tokens.expect(word))?;
    while !tokens.eat("--BODY--") {
        if tokens.ahead(1) != ":" {
            return Err(tokens.expected("a header or `--BODY--`"));
        }
        let (at, name, _) = (tokens.at(), tokens.take(), tokens.take());
        match name {
            "name" => headers.name = string(tokens),
            "States" => headers.states = Some(document.plausible(number(tokens)?, at)?),
            "Start" => headers.start.push((one_state(tokens)?, at)),
            "AP" => {
                for place in 0..number(tokens)? {
                    let (at, name) = (
                        tokens.at(),
                        string(tokens)
                            .ok_or_else(|| tokens.expected("the name of a proposition"))?,
                    );
                    if document.event(&name, None, at)? as u64 != place {
                        return Err(invalid(at, "this proposition is declared twice"));
                    }
                }
                headers.letters.events = document.events.len();
            }
            "Alias" => {
                let (alias, set) = (tokens.take(), headers.letters.formula(tokens, 0)?);
                headers.letters.aliases.insert(alias, set);
                document.admit(
                    headers.letters.aliases.len() * headers.letters.events / 64,
                    at,
                )?;
            }
            "controllable-AP" => controllable = Some((numbers(tokens), at)),
            "marked-states" => headers.marked = Some(numbers(tokens)),
            "Acceptance" => {
                headers.sets = number(tokens)?;
                headers.condition = Some(Condition::read(tokens, headers.sets, 0)?);
            }
            // The format has readers pass over only the headers that start in lower case.
            _ if !name.starts_with(char::is_lowercase) => {
                return Err(unsupported(at, format_args!("the header `{name}`")));
            }
            _ => {
                while !["", "--BODY--"].contains(&tokens.peek()) && tokens.ahead(1) != ":" {
                    tokens.take();
                }
            }
        }
    }
    if let Some((places, at)) = controllable {
        document
            .events
            .values_mut()
            .for_each(|event| event.controllable = Some(false));
        for place in places {
            document
                .events
                .get_index_mut(place as usize)
                .ok_or_else(|| invalid(at, format!("there is no proposition {place}")))?
                .1
                .controllable = Some(true);
        }
    }
    Ok(headers)
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let tokens = &mut Tokens::new(
        text,
        |c| c.is_ascii_alphanumeric() || "_-@".contains(c),
        comment,
    )?;
    let Headers {
        name,
        states,
        start,
        letters,
        marked,
        sets: set_count,
        condition,
    } = headers(tokens, document)?;
    let condition = condition.ok_or_else(|| invalid(0, "the `Acceptance` header is missing"))?;
    let mut draft = Draft {
        alphabet: (0..letters.events).collect(),
        ..Draft::new(
            name.as_deref()
                .filter(|name| !name.is_empty())
                .unwrap_or(&document.stem),
            0,
            None,
        )
    };
    let (mut names, mut marks, mut len) =
        (HashMap::default(), Marks::default(), states.unwrap_or(0));
    let mut state = |number: u64, at: usize| match states {
        Some(count) if number >= count.into() => Err(invalid(
            at,
            format!("there is no state {number} among {count} states"),
        )),
        _ => document
            .plausible(number, at)
            .inspect(|state| len = len.max(state + 1)),
    };
    start
        .into_iter()
        .try_for_each(|(number, at)| draft.set_initial(state(number, at)?, at))?;
    while !tokens.eat("--END--") {
        if !(tokens.eat("State") && tokens.eat(":")) {
            return Err(tokens.expected("`State:` or `--END--`"));
        }
        let (at, common) = (tokens.at(), letters.label(tokens)?);
        let source = state(number(tokens)?, at)?;
        if names.insert(source, string(tokens)).is_some() {
            return Err(invalid(at, format!("state {source} is described twice")));
        }
        marks.on_states.extend(
            sets(tokens, set_count)?
                .into_iter()
                .map(|set| (source, set)),
        );
        let mut implicit = 0u64;
        while tokens
            .peek()
            .starts_with(|c: char| c == '[' || c.is_ascii_digit())
        {
            let (at, label) = (tokens.at(), letters.label(tokens)?);
            let events: Vec<usize> = match label.as_ref().or(common.as_ref()) {
                Some(set) => set.ones().collect(),
                None => implicit
                    .is_power_of_two()
                    .then(|| implicit.trailing_zeros() as usize)
                    .into_iter()
                    .collect(),
            };
            implicit += u64::from(label.is_none() && common.is_none());
            let target = state(one_state(tokens)?, at)?;
            marks.lists.push(sets(tokens, set_count)?);
            marks
                .on_edges
                .extend(events.iter().map(|_| marks.lists.len() - 1));
            draft
                .edges
                .extend(events.into_iter().map(|event| (source, event, target, at)));
            document.admit(draft.edges.len(), at)?;
        }
        if implicit != 0 && Some(implicit) != 1u64.checked_shl(letters.events as u32) {
            return Err(invalid(
                at,
                "a state whose edges have no labels needs one edge for each letter",
            ));
        }
    }
    if !tokens.peek().is_empty() {
        return Err(unsupported(
            tokens.at(),
            "a second automaton in the same file",
        ));
    }
    let marked = marked
        .map(|marked| {
            marked
                .into_iter()
                .map(|number| state(number, 0))
                .collect::<Read<Vec<_>>>()
        })
        .transpose()?;
    (0..len).for_each(|state| {
        _ = draft.add_labelled_state(
            &names
                .remove(&state)
                .flatten()
                .unwrap_or_else(|| state.to_string()),
        )
    });
    draft.marked = marked.unwrap_or_else(|| draft.all_states());
    let draft = acceptance::apply(&condition, marks, draft, document)?;
    document.drafts.push(draft);
    Ok(())
}
