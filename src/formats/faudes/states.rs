//! The states of a generator. Each has an index, and may have a name too.

use super::tree::{Element, Item, Kind};
use crate::automata::StateId;
use crate::formats::{Document, Draft, Read, invalid, unsupported};
use foldhash::HashMap;
use std::ops::RangeInclusive;

/// How often the ranges of a file may list all the states that it can plausibly have.
const LISTINGS: u64 = 16;

pub struct States<'d> {
    pub draft: Draft,
    pub document: &'d mut Document,
    by_index: HashMap<u64, StateId>,
    by_name: HashMap<String, StateId>,
    /// In the short form, a state is declared by its use.
    are_listed: bool,
    /// How many indices the ranges so far stand for.
    in_ranges: u64,
}

impl<'d> States<'d> {
    pub fn new(draft: Draft, document: &'d mut Document) -> Self {
        Self {
            draft,
            document,
            by_index: HashMap::default(),
            by_name: HashMap::default(),
            are_listed: false,
            in_ranges: 0,
        }
    }

    /// Reads `<States>`.
    pub fn declare_all(&mut self, section: &Element) -> Read<()> {
        self.are_listed = true;
        for Item { kind, at } in &section.items {
            let at = *at;
            match kind {
                Kind::Number { index, .. } => _ = self.declare(Some(*index), None, at)?,
                Kind::Name(name) => self.declare_named(name, at)?,
                Kind::Element(range) if range.tag == "Consecutive" => {
                    for index in self.range(range)? {
                        self.declare(Some(index), None, at)?;
                    }
                }
                Kind::Element(element) if element.tag == "State" => {
                    self.declare_element(element)?
                }
                Kind::Element(other) => {
                    return Err(unsupported(
                        at,
                        format_args!("the state attribute `<{}>`", other.tag),
                    ));
                }
                Kind::Letters(_) | Kind::Bits(_) => {
                    self.document.warn(at, "the flags of states are dropped");
                }
            }
        }
        Ok(())
    }

    /// `name#3` has the index 3, and any other name that of its place in the list.
    fn declare_named(&mut self, written: &str, at: usize) -> Read<()> {
        if let Some((name, index)) = written.split_once('#')
            && let Ok(index) = index.parse()
        {
            self.declare(Some(index), Some(name), at)?;
        } else {
            self.declare(Some(self.draft.states.len() as u64 + 1), Some(written), at)?;
        }
        Ok(())
    }

    fn declare_element(&mut self, element: &Element) -> Read<()> {
        let Ok(index) = element.required("id")?.parse() else {
            return Err(invalid(element.at, "the `id` of a state is a number"));
        };
        let name = element.attribute("name").filter(|name| !name.is_empty());
        let state = self.declare(Some(index), name.as_deref(), element.at)?;

        for flag in element.elements()? {
            match flag.tag {
                "Initial" if flag.is_set()? => self.draft.set_initial(state, flag.at)?,
                "Marked" if flag.is_set()? => self.draft.marked.push(state),
                "Initial" | "Marked" => {}
                other => {
                    return Err(unsupported(
                        flag.at,
                        format_args!("the state attribute `<{other}>`"),
                    ));
                }
            }
        }
        Ok(())
    }

    fn declare(&mut self, index: Option<u64>, name: Option<&str>, at: usize) -> Read<StateId> {
        let label = name.map_or_else(|| index.unwrap_or_default().to_string(), String::from);
        let state = self.draft.add_labelled_state(&label);

        let same_index = index.and_then(|index| self.by_index.insert(index, state));
        let same_name = name.and_then(|name| self.by_name.insert(name.into(), state));
        if same_index.or(same_name).is_some() {
            return Err(invalid(
                at,
                format!("the state `{label}` is declared twice"),
            ));
        }
        Ok(state)
    }

    fn range(&mut self, element: &Element) -> Read<RangeInclusive<u64>> {
        let attribute = |key| element.attribute(key)?.parse().ok();
        let bounds = match &element.items[..] {
            [] => attribute("from").zip(attribute("to")),
            [first, last] => first.kind.as_index().zip(last.kind.as_index()),
            _ => None,
        };
        let Some((first, last)) = bounds.filter(|(first, last)| first <= last) else {
            return Err(invalid(
                element.at,
                "`<Consecutive>` takes a first and a last index",
            ));
        };

        self.in_ranges += u64::from(self.document.plausible(last - first, element.at)?);
        self.document
            .plausible(self.in_ranges / LISTINGS, element.at)?;
        Ok(first..=last)
    }

    /// The state that an item stands for.
    pub fn find(&mut self, kind: &Kind, at: usize) -> Read<StateId> {
        match kind {
            Kind::Number { index, .. } => self.with_index(*index, at),
            Kind::Name(name) => match self.by_name.get(&**name) {
                Some(&state) => Ok(state),
                None => self.imply(None, Some(name), at),
            },
            Kind::Element(state) if state.tag == "State" => {
                self.find(&Kind::of_bare(&state.required("id")?), at)
            }
            _ => Err(invalid(at, "expected a state")),
        }
    }

    fn with_index(&mut self, index: u64, at: usize) -> Read<StateId> {
        match self.by_index.get(&index) {
            Some(&state) => Ok(state),
            None => self.imply(Some(index), None, at),
        }
    }

    fn imply(&mut self, index: Option<u64>, name: Option<&str>, at: usize) -> Read<StateId> {
        if self.are_listed {
            return Err(invalid(at, "this state is not declared"));
        }
        let state = self.declare(index, name, at)?;
        if !self.by_index.is_empty() && !self.by_name.is_empty() {
            let message = "with no `<States>`, a bare number is read as a state of its own, and \
                           not as the index of one that has a name";
            self.document.advise(at, message);
        }
        Ok(state)
    }

    /// The states of a section such as `<MarkedStates>`.
    pub fn find_all(&mut self, section: &Element) -> Read<Vec<StateId>> {
        let mut states = Vec::new();
        for Item { kind, at } in &section.items {
            match kind {
                Kind::Element(range) if range.tag == "Consecutive" => {
                    for index in self.range(range)? {
                        states.push(self.with_index(index, *at)?);
                    }
                }
                _ => states.push(self.find(kind, *at)?),
            }
        }
        Ok(states)
    }
}
