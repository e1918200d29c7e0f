//! The label of an edge, as the set of events whose letters satisfy it. One more member, the
//! last, is the letter in which no proposition holds.

use super::tokens::Tokens;
use crate::formats::{Read, invalid};
use fixedbitset::FixedBitSet;
use foldhash::HashMap;

#[derive(Default)]
pub struct Labels<'a> {
    pub events: usize,
    pub aliases: HashMap<&'a str, FixedBitSet>,
}

impl Labels<'_> {
    /// A formula in square brackets, if one comes next.
    pub fn label(&self, tokens: &mut Tokens) -> Read<Option<FixedBitSet>> {
        if !tokens.eat("[") {
            return Ok(None);
        }
        let set = self.formula(tokens, 0)?;
        tokens.expect("]")?;
        Ok(Some(set))
    }

    pub fn formula(&self, tokens: &mut Tokens, depth: usize) -> Read<FixedBitSet> {
        let mut set = self.conjunction(tokens, depth)?;
        while tokens.eat("|") {
            set |= self.conjunction(tokens, depth)?;
        }
        Ok(set)
    }

    fn conjunction(&self, tokens: &mut Tokens, depth: usize) -> Read<FixedBitSet> {
        let mut set = self.atom(tokens, depth)?;
        while tokens.eat("&") {
            set &= self.atom(tokens, depth)?;
        }
        Ok(set)
    }

    fn atom(&self, tokens: &mut Tokens, depth: usize) -> Read<FixedBitSet> {
        let at = tokens.at();
        let depth = tokens.deeper(depth)?;
        let mut set = FixedBitSet::with_capacity(self.events + 1);
        match tokens.take() {
            "f" => {}
            "t" => set.insert_range(..),
            "!" => {
                set = self.atom(tokens, depth)?;
                set.toggle_range(..);
            }
            "(" => {
                set = self.formula(tokens, depth)?;
                tokens.expect(")")?;
            }
            word if let Some(alias) = self.aliases.get(word) => set |= alias,
            word => match word.parse() {
                Ok(event) if event < self.events => set.insert(event),
                _ => return Err(invalid(at, "expected a declared proposition or alias")),
            },
        }
        Ok(set)
    }
}
