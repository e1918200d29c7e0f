//! The tables that take a packed tuple of component states to its successors.
//!
//! Each event has the list of the components that it can move, and for each of those the bits that
//! it flips in each state. A step so costs one look-up for each component that moves.

use super::refusals::{RefusalTables, is_dense};
use super::{
    Event, EventPositions, Field, Graph, Layout, Part, Refusals, StateId, StateSet, joint_alphabet,
};

/// How one event changes one component: by `flips[state]`, or, where that table would be mostly
/// empty, by search.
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
    positions: EventPositions,
    refusal_tables: RefusalTables,
    /// By position in the alphabet.
    moves: Vec<Vec<Move>>,
}

fn tabulate_moves(parts: &[Part], layout: &Layout, positions: &EventPositions) -> Vec<Vec<Move>> {
    let mut by_event: Vec<Vec<Move>> = (0..positions.len()).map(|_| Vec::new()).collect();
    for (index, (part, &field)) in parts.iter().zip(&layout.fields).enumerate() {
        let has_table = is_dense(part);
        for (source, edge) in part.graph.transitions() {
            if source == edge.target {
                continue;
            }
            let moves = &mut by_event[positions.of(edge.event)];
            if moves.last().is_none_or(|last| last.part != index) {
                moves.push(Move {
                    field,
                    part: index,
                    flips: has_table.then(|| vec![0; part.len()].into()),
                });
            }
            if let Some(flips) = moves.last_mut().and_then(|last| last.flips.as_mut()) {
                flips[source as usize] = source ^ edge.target;
            }
        }
    }
    by_event
}

impl Stepper {
    pub fn new(left: &[Part], right: &[Part]) -> Self {
        let parts = [left, right].concat();
        let alphabet = joint_alphabet(&parts);
        let positions = EventPositions::new(&alphabet);
        let layout = Layout::new(parts.iter().map(|part| part.len()));
        let mut uncontrollable = vec![0; alphabet.len().div_ceil(64)];
        for (at, event) in alphabet.iter().enumerate() {
            uncontrollable[at / 64] |= u64::from(!event.is_controllable()) << (at % 64);
        }
        Self {
            moves: tabulate_moves(&parts, &layout, &positions),
            refusal_tables: RefusalTables::new(&parts, left.len(), &layout, &positions),
            parts,
            layout,
            alphabet,
            uncontrollable,
            positions,
        }
    }

    /// Has only these events count as uncontrollable.
    pub fn force_only(&mut self, events: &[Event]) {
        self.uncontrollable.fill(0);
        for &event in events {
            let at = self.positions.of(event);
            self.uncontrollable[at / 64] |= 1 << (at % 64);
        }
    }

    /// The place of `event` in the alphabet.
    #[inline]
    pub fn position(&self, event: Event) -> Option<usize> {
        self.positions.get(event)
    }

    pub fn initial(&self) -> Option<Vec<u64>> {
        let states: Option<Vec<StateId>> = self.parts.iter().map(|part| part.initial).collect();
        Some(self.layout.pack(states?))
    }

    /// Room for the answers of `refusals`.
    pub fn scratch(&self) -> Refusals {
        Refusals::new(self.alphabet.len())
    }

    /// Both sides refuse the bits beyond the end of the alphabet.
    #[inline]
    pub fn refusals(&self, tuple: &[u64], refusals: &mut Refusals) {
        self.refusal_tables
            .look_up(tuple, &self.positions, refusals);
    }

    /// Moves `tuple` by the event at `position`. A component that refuses it stays where it is.
    #[inline]
    pub fn advance(&self, tuple: &mut [u64], position: usize) {
        for change in &self.moves[position] {
            let state = change.field.get(tuple);
            let flip = match &change.flips {
                Some(flips) => flips[state as usize],
                None => {
                    let next = self.parts[change.part]
                        .graph
                        .step(state, self.alphabet[position]);
                    next.map_or(0, |next| next ^ state)
                }
            };
            tuple[change.field.word] ^= u64::from(flip) << change.field.shift;
        }
    }

    /// For each state of a computed `graph`, the tuple that the first string to it leads to, one
    /// after the other.
    pub fn track(&self, graph: &Graph) -> Vec<u64> {
        let width = self.layout.width;
        let mut words = self.initial().unwrap_or_else(|| vec![0; width]);
        words.resize(graph.len() * width, 0);
        let mut reached = StateSet::with_capacity(graph.len());
        if graph.len() > 0 {
            reached.insert(0);
        }
        for (source, edge) in graph.transitions() {
            if reached.put(edge.target as usize) {
                continue;
            }
            let from = source as usize * width;
            let to = edge.target as usize * width;
            words.copy_within(from..from + width, to);
            if let Some(position) = self.position(edge.event) {
                self.advance(&mut words[to..to + width], position);
            }
        }
        words
    }

    pub fn is_marked(&self, tuple: &[u64]) -> bool {
        let mut parts = self.parts.iter().zip(&self.layout.fields);
        parts.all(|(part, field)| part.is_marked(field.get(tuple)))
    }
}
