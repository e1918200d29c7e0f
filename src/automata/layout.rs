//! Tuples of states, packed into machine words.

use super::StateId;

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

    #[inline]
    pub fn set(self, tuple: &mut [u64], state: StateId) {
        tuple[self.word] &= !self.mask();
        tuple[self.word] |= u64::from(state) << self.shift;
    }

    /// The bits of the field within its word.
    #[inline]
    pub fn mask(self) -> u64 {
        ((1 << self.bits) - 1) << self.shift
    }
}

/// The fields of a tuple, in the order of the components.
#[derive(Clone, Debug)]
pub struct Layout {
    pub fields: Vec<Field>,
    /// Words per tuple; at least one.
    pub width: usize,
}

impl Layout {
    /// For components with these numbers of states.
    pub fn new(sizes: impl IntoIterator<Item = usize>) -> Self {
        let mut word = 0;
        let mut shift = 0;
        let mut fields = Vec::new();
        for size in sizes {
            let bits = size.max(1).next_power_of_two().trailing_zeros();
            if shift + bits.max(1) > u64::BITS {
                word += 1;
                shift = 0;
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
            field.set(&mut tuple, state);
        }
        tuple
    }
}
