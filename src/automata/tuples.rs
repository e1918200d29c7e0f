//! Tuples of component states, packed into machine words.

use super::{Part, StateId};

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
        Self {
            fields,
            width: word + 1,
        }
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
        states
            .iter()
            .for_each(|&state| words.extend_from_slice(self.get(state)));
        Self {
            parts: self.parts.clone(),
            layout: self.layout.clone(),
            words,
        }
    }
}

/// Numbers tuples in the order in which they are first seen.
///
/// Large products are bound by cache misses in this table, which is why it is not a library's: a slot holds both the
/// hash and the number, growing reads no tuple, and the slots of many tuples can be fetched at once.
pub struct TupleSet {
    width: usize,
    words: Vec<u64>,
    len: usize,
    /// Linear probing from `hash >> shift`. A slot is 0, or a hash above a number plus one.
    slots: Vec<u64>,
    shift: u32,
}

#[inline]
fn hash(tuple: &[u64]) -> u64 {
    let mixed = tuple.iter().fold(0x243f_6a88_85a3_08d3, |sum: u64, &word| {
        let wide = u128::from(sum ^ word) * 0x9e37_79b9_7f4a_7c15;
        wide as u64 ^ (wide >> 64) as u64
    });
    mixed.wrapping_mul(0xbf58_476d_1ce4_e5b9) & !NUMBER
}

const NUMBER: u64 = u32::MAX as u64;

impl TupleSet {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            words: Vec::new(),
            len: 0,
            slots: vec![0; 16],
            shift: 60,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, number: StateId) -> &[u64] {
        &self.words[number as usize * self.width..][..self.width]
    }

    /// Brings the slots of these tuples into the cache. No load waits for another, so their misses overlap.
    pub fn warm(&self, tuples: &[u64]) {
        if self.slots.len() > 1 << 15 {
            std::hint::black_box(tuples.chunks_exact(self.width).fold(0, |sum, tuple| {
                sum ^ self.slots[(hash(tuple) >> self.shift) as usize]
            }));
        }
    }

    /// The number of the tuple, or else the free slot for it.
    #[inline(always)]
    fn probe(&self, tuple: &[u64], hash: u64) -> Result<StateId, usize> {
        let mut at = (hash >> self.shift) as usize;
        loop {
            let slot = self.slots[at];
            if slot == 0 {
                return Err(at);
            }
            // Comparing word by word is faster than a call of `memcmp` on so few.
            if slot & !NUMBER == hash
                && self
                    .get(slot as StateId - 1)
                    .iter()
                    .zip(tuple)
                    .all(|(a, b)| a == b)
            {
                return Ok(slot as StateId - 1);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    #[inline]
    pub fn find(&self, tuple: &[u64]) -> Option<StateId> {
        self.probe(tuple, hash(tuple)).ok()
    }

    #[inline]
    pub fn number(&mut self, tuple: &[u64]) -> StateId {
        let hash = hash(tuple);
        self.probe(tuple, hash).unwrap_or_else(|free| {
            tuple.iter().for_each(|&word| self.words.push(word));
            self.len += 1;
            self.slots[free] = hash | self.len as u64;
            if 8 * self.len > 5 * self.slots.len() {
                self.grow();
            }
            self.len as StateId - 1
        })
    }

    #[cold]
    fn grow(&mut self) {
        let mut slots = vec![0; 2 * self.slots.len()];
        self.shift -= 1;
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            let mut at = (slot >> self.shift) as usize;
            while slots[at] != 0 {
                at = (at + 1) & (slots.len() - 1);
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }

    pub fn into_words(self) -> Vec<u64> {
        self.words
    }
}
