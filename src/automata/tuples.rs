//! Tuples of component states, packed into machine words.

use super::{Part, StateId};
use hashbrown::HashTable;

/// Where one component's state sits in a tuple. No field straddles two words.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub word: usize,
    pub shift: u32,
    pub bits: u32,
}

impl Field {
    #[inline]
    pub fn get(self, tuple: &[u64]) -> StateId {
        ((tuple[self.word] >> self.shift) & ((1 << self.bits) - 1)) as StateId
    }

    /// The bits of the field within its word.
    pub fn mask(self) -> u64 {
        ((1 << self.bits) - 1) << self.shift
    }
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub fields: Vec<Field>,
    /// Words per tuple; at least one.
    pub width: usize,
}

impl Layout {
    pub fn new(parts: &[Part]) -> Self {
        let (mut word, mut shift) = (0, 0);
        let mut fields = Vec::with_capacity(parts.len());
        for part in parts {
            let bits = part.len().max(1).next_power_of_two().trailing_zeros();
            if shift + bits.max(1) > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            fields.push(Field { word, shift, bits });
            shift += bits;
        }
        Self { fields, width: word + 1 }
    }

    pub fn pack(&self, states: impl IntoIterator<Item = StateId>) -> Vec<u64> {
        let mut tuple = vec![0; self.width];
        for (field, state) in self.fields.iter().zip(states) {
            tuple[field.word] |= u64::from(state) << field.shift;
        }
        tuple
    }
}

/// The tuple of each state of a product: state `s` is `words[s * width..][..width]`.
#[derive(Clone, Debug)]
pub struct Tuples {
    pub parts: Vec<Part>,
    pub layout: Layout,
    pub words: Vec<u64>,
}

impl Tuples {
    #[inline]
    pub fn get(&self, state: StateId) -> &[u64] {
        &self.words[state as usize * self.layout.width..][..self.layout.width]
    }

    #[inline]
    pub fn state(&self, state: StateId, part: usize) -> StateId {
        self.layout.fields[part].get(self.get(state))
    }

    pub fn select(&self, states: &[StateId]) -> Self {
        let mut words = Vec::with_capacity(states.len() * self.layout.width);
        states.iter().for_each(|&state| words.extend_from_slice(self.get(state)));
        Self { parts: self.parts.clone(), layout: self.layout.clone(), words }
    }
}

/// Numbers tuples in the order in which they are first seen.
pub struct TupleSet {
    width: usize,
    words: Vec<u64>,
    table: HashTable<StateId>,
}

#[inline]
fn hash(tuple: &[u64]) -> u64 {
    tuple.iter().fold(0x243f_6a88_85a3_08d3, |sum, &word| {
        let wide = u128::from(sum ^ word) * 0x9e37_79b9_7f4a_7c15;
        wide as u64 ^ (wide >> 64) as u64
    })
}

#[inline]
fn is_at(words: &[u64], number: StateId, tuple: &[u64]) -> bool {
    match tuple {
        [word] => words[number as usize] == *word,
        // Faster than a call of `memcmp` on so few words.
        _ => words[number as usize * tuple.len()..].iter().zip(tuple).all(|(a, b)| a == b),
    }
}

impl TupleSet {
    pub fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), table: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub fn get(&self, number: StateId) -> &[u64] {
        &self.words[number as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn find(&self, tuple: &[u64]) -> Option<StateId> {
        self.table.find(hash(tuple), |&number| is_at(&self.words, number, tuple)).copied()
    }

    #[inline]
    pub fn number(&mut self, tuple: &[u64]) -> StateId {
        self.find(tuple).unwrap_or_else(|| {
            let (number, width) = (self.table.len() as StateId, self.width);
            tuple.iter().for_each(|&word| self.words.push(word));
            let words = &self.words;
            self.table.insert_unique(hash(tuple), number, |&old| hash(&words[old as usize * width..][..width]));
            number
        })
    }

    pub fn into_words(self) -> Vec<u64> {
        self.words
    }
}
