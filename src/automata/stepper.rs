//! The tables that take a packed tuple of component states to its successors.

use super::tuples::Field;
use super::{Automaton, Event, Graph, Layout, Part, StateId, StateSet};
use itertools::Itertools;

/// Neighbouring small components share one table of this many bits.
const GROUP_BITS: u32 = 8;

/// Which events each of the two sides refuses in some state: bit `i` is about the `i`th event of the alphabet.
/// Words alternate between the left side and the right.
pub struct Refusals(Vec<u64>);

impl Refusals {
    /// Calls `visit` with the position of each event whose bit is set in `select(word, left, right)`.
    #[inline]
    pub fn each(&self, select: impl Fn(usize, u64, u64) -> u64, mut visit: impl FnMut(usize)) {
        for (word, sides) in self.0.chunks_exact(2).enumerate() {
            let mut bits = select(word, sides[0], sides[1]);
            while bits != 0 {
                visit(word * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }

    #[inline]
    pub fn first(&self, select: impl Fn(usize, u64, u64) -> u64) -> Option<usize> {
        self.0
            .chunks_exact(2)
            .enumerate()
            .find_map(|(word, sides)| {
                let bits = select(word, sides[0], sides[1]);
                (bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize)
            })
    }
}

/// Row `v` of `table` is what components refuse while `field` reads `v`: one entry for each word of `slots`.
struct Group {
    field: Field,
    slots: Vec<u32>,
    table: Vec<u64>,
}

/// How one event changes one component: by `flips[state]`, or, where that table would be mostly empty, by search.
struct Move {
    field: Field,
    part: usize,
    flips: Option<Box<[u32]>>,
}

/// Steps the synchronous product of a left and a right list of components.
pub struct Stepper {
    pub parts: Vec<Part>,
    pub layout: Layout,
    pub alphabet: Vec<Event>,
    /// One bit for each uncontrollable event of the alphabet.
    pub uncontrollable: Vec<u64>,
    left: usize,
    positions: Vec<u32>,
    groups: Vec<Group>,
    sparse: Vec<(usize, Vec<(usize, u64)>)>,
    moves: Vec<Vec<Move>>,
}

pub fn joint_alphabet<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Vec<Event> {
    parts
        .into_iter()
        .flat_map(|part| part.alphabet.iter().copied())
        .sorted_unstable()
        .dedup()
        .collect()
}

fn is_dense(part: &Automaton) -> bool {
    part.len() * part.alphabet.len() <= 8 * part.graph.edge_count() + (1 << 14)
}

impl Stepper {
    pub fn new(left: &[Part], right: &[Part]) -> Self {
        let parts = [left, right].concat();
        let alphabet = joint_alphabet(&parts);
        let mut positions = vec![u32::MAX; alphabet.last().map_or(0, |event| event.index() + 1)];
        let mut uncontrollable = vec![0; alphabet.len().div_ceil(64)];
        for (at, event) in alphabet.iter().enumerate() {
            positions[event.index()] = at as u32;
            uncontrollable[at / 64] |= u64::from(!event.is_controllable()) << (at % 64);
        }
        let mut stepper = Self {
            layout: Layout::new(&parts),
            moves: alphabet.iter().map(|_| Vec::new()).collect(),
            left: left.len(),
            groups: Vec::new(),
            sparse: Vec::new(),
            parts,
            alphabet,
            uncontrollable,
            positions,
        };
        stepper.tabulate_moves();
        stepper.tabulate_refusals();
        stepper
    }

    /// Has only these events count as uncontrollable.
    pub fn force_only(&mut self, events: &[Event]) {
        self.uncontrollable.fill(0);
        for at in events
            .iter()
            .map(|event| self.positions[event.index()] as usize)
        {
            self.uncontrollable[at / 64] |= 1 << (at % 64);
        }
    }

    /// The place of `event` in the alphabet.
    #[inline]
    pub fn position(&self, event: Event) -> Option<usize> {
        self.positions
            .get(event.index())
            .filter(|&&at| at != u32::MAX)
            .map(|&at| at as usize)
    }

    /// The word of `Refusals` and the bit in it for an event of a component.
    #[inline]
    fn slot(&self, part: usize, event: Event) -> (usize, u64) {
        let at = self.positions[event.index()] as usize;
        (at / 64 * 2 + usize::from(part >= self.left), 1 << (at % 64))
    }

    fn tabulate_moves(&mut self) {
        for (index, part) in self.parts.iter().enumerate() {
            let (field, dense) = (self.layout.fields[index], is_dense(part));
            for (source, edge) in part
                .graph
                .transitions()
                .filter(|(source, edge)| *source != edge.target)
            {
                let moves = &mut self.moves[self.positions[edge.event.index()] as usize];
                if moves.last().is_none_or(|last| last.part != index) {
                    moves.push(Move {
                        field,
                        part: index,
                        flips: dense.then(|| vec![0; part.len()].into()),
                    });
                }
                if let Some(Move {
                    flips: Some(flips), ..
                }) = moves.last_mut()
                {
                    flips[source as usize] = source ^ edge.target;
                }
            }
        }
    }

    fn tabulate_refusals(&mut self) {
        let mut runs: Vec<(Field, Vec<usize>)> = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let field = self.layout.fields[index];
            if part.graph.edge_count() == part.len() * part.alphabet.len() {
                continue;
            }
            if !is_dense(part) {
                let slots = part.alphabet.iter().map(|&event| self.slot(index, event));
                let words = slots.coalesce(|a, b| {
                    if a.0 == b.0 {
                        Ok((a.0, a.1 | b.1))
                    } else {
                        Err((a, b))
                    }
                });
                self.sparse.push((index, words.collect()));
                continue;
            }
            match runs.last_mut() {
                Some((run, members))
                    if run.word == field.word
                        && field.shift + field.bits - run.shift <= GROUP_BITS =>
                {
                    run.bits = field.shift + field.bits - run.shift;
                    members.push(index);
                }
                _ => runs.push((field, vec![index])),
            }
        }
        self.groups = runs
            .into_iter()
            .map(|(field, members)| self.group(field, &members))
            .collect();
    }

    fn group(&self, field: Field, members: &[usize]) -> Group {
        let slots_of = |&index: &usize| {
            self.parts[index]
                .alphabet
                .iter()
                .map(move |&event| self.slot(index, event).0 as u32)
        };
        let slots: Vec<u32> = members
            .iter()
            .flat_map(slots_of)
            .sorted_unstable()
            .dedup()
            .collect();
        let values = if let [only] = members {
            self.parts[*only].len()
        } else {
            1 << field.bits
        };
        let mut table = vec![0; values * slots.len()];
        for (value, row) in table.chunks_exact_mut(slots.len()).enumerate() {
            for &index in members {
                let (part, own) = (&self.parts[index], self.layout.fields[index]);
                let state = (value >> (own.shift - field.shift)) & ((1 << own.bits) - 1);
                if state >= part.len() {
                    continue;
                }
                let mut edges = part.graph.edges(state as StateId).iter().peekable();
                for &event in part
                    .alphabet
                    .iter()
                    .filter(|&&event| edges.next_if(|edge| edge.event == event).is_none())
                {
                    let (slot, bit) = self.slot(index, event);
                    row[slots.partition_point(|&other| (other as usize) < slot)] |= bit;
                }
            }
        }
        Group {
            field,
            slots,
            table,
        }
    }

    pub fn initial(&self) -> Option<Vec<u64>> {
        let states: Option<Vec<StateId>> = self.parts.iter().map(|part| part.initial).collect();
        Some(self.layout.pack(states?))
    }

    /// Room for the answers of `refusals`.
    pub fn scratch(&self) -> Refusals {
        Refusals(vec![0; 2 * self.uncontrollable.len()])
    }

    /// Both sides refuse the bits beyond the end of the alphabet.
    #[inline]
    pub fn refusals(&self, tuple: &[u64], Refusals(words): &mut Refusals) {
        words.fill(0);
        if let (spare @ 1.., [.., left, right]) = (self.alphabet.len() % 64, &mut words[..]) {
            (*left, *right) = (u64::MAX << spare, u64::MAX << spare);
        }
        for group in &self.groups {
            let row = &group.table[group.field.get(tuple) as usize * group.slots.len()..];
            for (&slot, &bits) in group.slots.iter().zip(row) {
                words[slot as usize] |= bits;
            }
        }
        for (index, alphabet) in &self.sparse {
            let edges = self.parts[*index]
                .graph
                .edges(self.layout.fields[*index].get(tuple));
            let mut possible = edges
                .iter()
                .map(|edge| self.slot(*index, edge.event))
                .peekable();
            for &(slot, mut bits) in alphabet {
                while let Some((_, bit)) = possible.next_if(|next| next.0 == slot) {
                    bits &= !bit;
                }
                words[slot] |= bits;
            }
        }
    }

    /// Moves `tuple` by the event at `position`. A component that refuses it stays where it is.
    #[inline]
    pub fn advance(&self, tuple: &mut [u64], position: usize) {
        for change in &self.moves[position] {
            let state = change.field.get(tuple);
            let flip = match &change.flips {
                Some(flips) => flips[state as usize],
                None => self.parts[change.part]
                    .graph
                    .step(state, self.alphabet[position])
                    .map_or(0, |next| next ^ state),
            };
            tuple[change.field.word] ^= u64::from(flip) << change.field.shift;
        }
    }
}

/// For following another automaton's strings.
impl Stepper {
    /// For each state of a computed `graph`, the tuple that the first string to it leads to, one after the other.
    pub fn track(&self, graph: &Graph) -> Vec<u64> {
        let width = self.layout.width;
        let mut words = self.initial().unwrap_or_else(|| vec![0; width]);
        words.resize(graph.len() * width, 0);
        let mut reached = StateSet::with_capacity(graph.len());
        reached.extend(graph.states().take(1).map(|state| state as usize));
        for (source, edge) in graph
            .transitions()
            .filter(|(_, edge)| !reached.put(edge.target as usize))
        {
            let (from, to) = (source as usize * width, edge.target as usize * width);
            words.copy_within(from..from + width, to);
            if let Some(position) = self.position(edge.event) {
                self.advance(&mut words[to..to + width], position);
            }
        }
        words
    }

    pub fn is_marked(&self, tuple: &[u64]) -> bool {
        self.parts
            .iter()
            .zip(&self.layout.fields)
            .all(|(part, field)| part.is_marked(field.get(tuple)))
    }
}
