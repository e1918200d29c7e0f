//! A hash set of packed tuples, with linear probing.

use super::StateId;

/// The half of a slot that holds a number.
const NUMBER: u64 = u32::MAX as u64;
const FIRST_SLOT_BITS: u32 = 4;
/// A table of up to this many slots stays in the cache by itself.
const CACHED_SLOTS: usize = 1 << 15;
/// The table doubles when more than this many eighths of it are full.
const FULL_EIGHTHS: usize = 5;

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

impl TupleSet {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            words: Vec::new(),
            len: 0,
            slots: vec![0; 1 << FIRST_SLOT_BITS],
            shift: u64::BITS - FIRST_SLOT_BITS,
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
        if self.slots.len() > CACHED_SLOTS {
            let slot_of = |tuple| self.slots[(hash(tuple) >> self.shift) as usize];
            let slots = tuples.chunks_exact(self.width).map(slot_of);
            std::hint::black_box(slots.fold(0, |sum, slot| sum ^ slot));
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
            let number = slot as StateId - 1;
            // Comparing word by word is faster than a call of `memcmp` on so few.
            if slot & !NUMBER == hash && self.get(number).iter().zip(tuple).all(|(a, b)| a == b) {
                return Ok(number);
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
            if 8 * self.len > FULL_EIGHTHS * self.slots.len() {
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
