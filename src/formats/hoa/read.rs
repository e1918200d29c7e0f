//! Reads the states and the edges.

use super::acceptance::Marked;
use super::headers::{Headers, Mention};
use super::tokens::Tokens;
use crate::automata::StateId;
use crate::formats::draft::FOREIGN;
use crate::formats::{Document, Draft, Read, invalid, unsupported};
use fixedbitset::FixedBitSet;
use foldhash::HashMap;

struct Body<'a, 'd> {
    tokens: Tokens<'a>,
    headers: &'d Headers<'a>,
    document: &'d Document,
    automaton: Marked,
    /// The states that are described, with their names.
    names: HashMap<StateId, Option<String>>,
    state_count: StateId,
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let mut tokens = Tokens::new(text)?;
    let headers = Headers::read(&mut tokens, document)?;
    let name = headers.name.as_deref().filter(|name| !name.is_empty());
    let mut draft = Draft::new(name.unwrap_or(&document.stem), 0, None);
    draft.alphabet = (0..headers.labels.events).collect();

    let body = Body {
        tokens,
        headers: &headers,
        document,
        automaton: Marked::new(draft),
        names: HashMap::default(),
        state_count: headers.states.unwrap_or(0),
    };
    let draft = body.read()?.with_acceptance(&headers.condition, document)?;
    let is_ours = text.contains("\ncontrollable-AP:") && !text.contains("\ntool:");
    document.lacks_empty_letter = !is_ours && draft.edges.iter().all(|edge| edge.event != FOREIGN);
    document.drafts.push(draft);
    Ok(())
}

impl Body<'_, '_> {
    fn read(mut self) -> Read<Marked> {
        for &Mention { number, at } in &self.headers.start {
            let state = self.state(number, at)?;
            self.automaton.draft.set_initial(state, at)?;
        }
        while !self.tokens.eat("--END--") {
            self.describe_state()?;
        }
        if !self.tokens.peek().is_empty() {
            return Err(unsupported(
                self.tokens.at(),
                "a second automaton in the same file",
            ));
        }

        for &Mention { number, at } in self.headers.marked.iter().flatten() {
            let state = self.state(number, at)?;
            self.automaton.draft.marked.push(state);
        }
        let draft = &mut self.automaton.draft;
        for state in 0..self.state_count {
            let name = self.names.remove(&state).flatten();
            draft.add_labelled_state(&name.unwrap_or_else(|| state.to_string()));
        }
        if self.headers.marked.is_none() {
            draft.marked = draft.all_states();
        }
        Ok(self.automaton)
    }

    fn state(&mut self, number: u64, at: usize) -> Read<StateId> {
        if let Some(count) = self.headers.states
            && number >= count.into()
        {
            return Err(invalid(
                at,
                format!("there is no state {number} among {count} states"),
            ));
        }
        let state = self.document.plausible(number, at)?;
        self.state_count = self.state_count.max(state + 1);
        Ok(state)
    }

    fn describe_state(&mut self) -> Read<()> {
        if !(self.tokens.eat("State") && self.tokens.eat(":")) {
            return Err(self.tokens.expected("`State:` or `--END--`"));
        }
        let at = self.tokens.at();
        let label = self.headers.labels.label(&mut self.tokens)?;
        let number = self.tokens.number()?;
        let source = self.state(number, at)?;
        if self.names.insert(source, self.tokens.string()).is_some() {
            return Err(invalid(at, format!("state {source} is described twice")));
        }
        let sets = self.sets()?;
        self.automaton.mark_state(source, &sets);

        let unlabelled = self.edges(source, label.as_ref())?;
        let letters = 1u64.checked_shl(self.headers.labels.events as u32);
        if unlabelled != 0 && Some(unlabelled) != letters {
            let message = "a state whose edges have no labels needs one edge for each letter";
            return Err(invalid(at, message));
        }
        Ok(())
    }

    /// Reads the edges of a state, and counts those that have no label at all.
    fn edges(&mut self, source: StateId, of_state: Option<&FixedBitSet>) -> Read<u64> {
        let mut unlabelled = 0u64;
        while self
            .tokens
            .peek()
            .starts_with(|c: char| c == '[' || c.is_ascii_digit())
        {
            let at = self.tokens.at();
            let own = self.headers.labels.label(&mut self.tokens)?;
            let events = match (own.as_ref(), of_state) {
                (Some(_), Some(_)) => {
                    return Err(invalid(at, "a state and its edges cannot both have labels"));
                }
                (Some(label), None) | (None, Some(label)) => label
                    .ones()
                    .map(|letter| {
                        if letter == self.headers.labels.events {
                            FOREIGN
                        } else {
                            letter
                        }
                    })
                    .collect(),
                (None, None) => {
                    unlabelled += 1;
                    Vec::from_iter(event_of_letter(unlabelled - 1))
                }
            };

            let number = self.tokens.one_state()?;
            let target = self.state(number, at)?;
            let sets = self.sets()?;
            self.automaton.add_edges(source, &events, target, sets, at);
            self.document.admit(self.automaton.draft.edges.len(), at)?;
        }
        Ok(unlabelled)
    }

    /// The acceptance sets in braces, if any come next.
    fn sets(&mut self) -> Read<Vec<u64>> {
        let at = self.tokens.at();
        if !self.tokens.eat("{") {
            return Ok(Vec::new());
        }
        let mut sets = self.tokens.numbers();
        self.tokens.expect("}")?;

        let count = self.headers.sets;
        if sets.iter().any(|&set| set >= count) {
            return Err(invalid(
                at,
                format!("there are only {count} acceptance sets"),
            ));
        }
        sets.sort_unstable();
        sets.dedup();
        Ok(sets)
    }
}

/// Bit `k` of a letter's number says whether proposition `k` holds.
fn event_of_letter(letter: u64) -> Option<usize> {
    match letter {
        0 => Some(FOREIGN),
        _ => letter
            .is_power_of_two()
            .then(|| letter.trailing_zeros() as usize),
    }
}
