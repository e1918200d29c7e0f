//! Which events the components of a product refuse in a state, for all events at once.
//!
//! What a component refuses in each of its states is tabulated as words of bits, and small
//! neighbours share a table. A state of the product then costs one table row for each group of
//! components, and no work for each event.

use super::{Automaton, Event, EventPositions, Field, Layout, Part, StateId, ones};
use itertools::Itertools;

/// Neighbouring small components share one table of this many bits.
const GROUP_BITS: u32 = 8;
/// A table may have this many entries for each edge that it describes, and this many in any case.
const ENTRIES_PER_EDGE: usize = 8;
const FREE_ENTRIES: usize = 1 << 14;

/// Whether a table with an entry for each state and event of `part` is worth its memory.
pub(super) fn is_dense(part: &Automaton) -> bool {
    part.len() * part.alphabet.len() <= ENTRIES_PER_EDGE * part.graph.edge_count() + FREE_ENTRIES
}

/// Which events each of the two sides refuses in some state: bit `i` is about the `i`th event of
/// the alphabet. Words alternate between the left side and the right.
pub struct Refusals(Vec<u64>);

impl Refusals {
    pub(super) fn new(events: usize) -> Self {
        Self(vec![0; 2 * events.div_ceil(64)])
    }

    /// Calls `visit` with the position of each event whose bit is set in `select(word, left, right)`.
    #[inline]
    pub fn each(&self, select: impl Fn(usize, u64, u64) -> u64, mut visit: impl FnMut(usize)) {
        for (word, sides) in self.0.chunks_exact(2).enumerate() {
            for bit in ones(select(word, sides[0], sides[1])) {
                visit(word * 64 + bit);
            }
        }
    }

    #[inline]
    pub fn first(&self, select: impl Fn(usize, u64, u64) -> u64) -> Option<usize> {
        let mut words = self.0.chunks_exact(2).enumerate();
        words.find_map(|(word, sides)| {
            let bits = select(word, sides[0], sides[1]);
            (bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize)
        })
    }
}

/// Some bits of one word of `Refusals`.
#[derive(Clone, Copy)]
struct Bits {
    word: usize,
    mask: u64,
}

/// A component, and where it stands in a product.
struct Placed {
    part: Part,
    field: Field,
    is_right: bool,
}

impl Placed {
    #[inline]
    fn bit(&self, event: Event, positions: &EventPositions) -> Bits {
        let at = positions.of(event);
        Bits {
            word: at / 64 * 2 + usize::from(self.is_right),
            mask: 1 << (at % 64),
        }
    }

    /// The bits of the whole alphabet, word by word.
    fn alphabet_bits(&self, positions: &EventPositions) -> Vec<Bits> {
        let mut words: Vec<Bits> = Vec::new();
        for &event in &self.part.alphabet {
            let bit = self.bit(event, positions);
            match words.last_mut() {
                Some(last) if last.word == bit.word => last.mask |= bit.mask,
                _ => words.push(bit),
            }
        }
        words
    }

    fn refused(&self, state: StateId) -> impl Iterator<Item = Event> {
        let mut edges = self.part.graph.edges(state).iter().peekable();
        let events = self.part.alphabet.iter().copied();
        events.filter(move |&event| edges.next_if(|edge| edge.event == event).is_none())
    }
}

/// Row `v` of `table` is what some components refuse while `field` reads `v`: one entry for each
/// of `words`.
struct Group {
    field: Field,
    words: Vec<u32>,
    table: Vec<u64>,
}

impl Group {
    fn new(field: Field, members: &[Placed], positions: &EventPositions) -> Self {
        let bits = members
            .iter()
            .flat_map(|member| member.alphabet_bits(positions));
        let words: Vec<u32> = bits
            .map(|bits| bits.word as u32)
            .sorted_unstable()
            .dedup()
            .collect();
        let values = match members {
            [only] => only.part.len(),
            _ => 1 << field.bits,
        };
        let mut table = vec![0; values * words.len()];
        for (value, row) in table.chunks_exact_mut(words.len()).enumerate() {
            for member in members {
                let own = member.field;
                let state = (value >> (own.shift - field.shift)) & ((1 << own.bits) - 1);
                if state >= member.part.len() {
                    continue;
                }
                for event in member.refused(state as StateId) {
                    let bit = member.bit(event, positions);
                    row[words.partition_point(|&word| (word as usize) < bit.word)] |= bit.mask;
                }
            }
        }
        Self {
            field,
            words,
            table,
        }
    }
}

/// A component whose table would be mostly full: it refuses its `alphabet` but for its edges.
struct Sparse {
    member: Placed,
    alphabet: Vec<Bits>,
}

/// What each component of a product refuses in each of its states.
pub(super) struct RefusalTables {
    events: usize,
    groups: Vec<Group>,
    sparse: Vec<Sparse>,
}

impl RefusalTables {
    /// The first `left` of `parts` are the left side.
    pub fn new(parts: &[Part], left: usize, layout: &Layout, positions: &EventPositions) -> Self {
        let mut neighbours: Vec<(Field, Vec<Placed>)> = Vec::new();
        let mut sparse = Vec::new();
        for (index, (part, &field)) in parts.iter().zip(&layout.fields).enumerate() {
            let refuses_nothing = part.graph.edge_count() == part.len() * part.alphabet.len();
            if refuses_nothing {
                continue;
            }
            let member = Placed {
                part: part.clone(),
                field,
                is_right: index >= left,
            };
            if !is_dense(part) {
                let alphabet = member.alphabet_bits(positions);
                sparse.push(Sparse { member, alphabet });
                continue;
            }
            let end = field.shift + field.bits;
            match neighbours.last_mut() {
                Some((shared, members))
                    if shared.word == field.word && end - shared.shift <= GROUP_BITS =>
                {
                    shared.bits = end - shared.shift;
                    members.push(member);
                }
                _ => neighbours.push((field, vec![member])),
            }
        }
        let group =
            |(field, members): &(Field, Vec<Placed>)| Group::new(*field, members, positions);
        Self {
            events: positions.len(),
            groups: neighbours.iter().map(group).collect(),
            sparse,
        }
    }

    /// Both sides refuse the bits beyond the end of the alphabet.
    #[inline]
    pub fn look_up(&self, tuple: &[u64], positions: &EventPositions, refusals: &mut Refusals) {
        let words = &mut refusals.0[..];
        words.fill(0);
        let used = self.events % 64;
        if used > 0
            && let [.., left, right] = words
        {
            *left = u64::MAX << used;
            *right = u64::MAX << used;
        }
        for group in &self.groups {
            let row = &group.table[group.field.get(tuple) as usize * group.words.len()..];
            for (&word, &bits) in group.words.iter().zip(row) {
                words[word as usize] |= bits;
            }
        }
        for Sparse { member, alphabet } in &self.sparse {
            let edges = member.part.graph.edges(member.field.get(tuple)).iter();
            let mut possible = edges
                .map(|edge| member.bit(edge.event, positions))
                .peekable();
            for &Bits { word, mut mask } in alphabet {
                while let Some(bit) = possible.next_if(|bit| bit.word == word) {
                    mask &= !bit.mask;
                }
                words[word] |= mask;
            }
        }
    }
}
