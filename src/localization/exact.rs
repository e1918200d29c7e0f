//! Exhaustive search for a control cover with a given number of cells, on a small task.

use super::Task;
use crate::automata::{Event, Graph, NONE, StateId};

/// A set of states of a small task.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Set([u64; Search::MAX_STATES / 64]);

impl Set {
    fn insert(&mut self, state: StateId) {
        self.0[state as usize / 64] |= 1 << (state % 64);
    }

    fn contains(&self, state: StateId) -> bool {
        self.0[state as usize / 64] >> (state % 64) & 1 == 1
    }

    fn zip(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(word, other)| *word = combine(*word, other));
        self
    }

    fn meets(&self, other: &Self) -> bool {
        !self.zip(other, |a, b| a & b).is_empty()
    }

    fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn iter(self) -> impl Iterator<Item = StateId> {
        self.0
            .into_iter()
            .zip((0..).step_by(64))
            .flat_map(|(word, base)| {
                let rests =
                    std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
                rests
                    .take_while(|&rest| rest != 0)
                    .map(move |rest| base + rest.trailing_zeros())
            })
    }
}

pub enum Outcome {
    Found(Task),
    Impossible,
    OutOfEffort,
}

pub struct Search<'a> {
    task: &'a Task,
    /// The edges of each state, by column.
    edges: Vec<Vec<(usize, StateId)>>,
    /// Two states are incompatible if some string leads them to contradicting answers: no cell holds both.
    incompatible: Vec<Set>,
}

#[derive(Clone, Default)]
struct Cell {
    members: Set,
    banned: Set,
}

/// A cover in the making. `moves[cell * columns + column]` is the successor cell or `NONE`, and the members' successors.
#[derive(Clone)]
struct Partial {
    cells: Vec<Cell>,
    moves: Vec<(StateId, Set)>,
}

impl<'a> Search<'a> {
    pub const MAX_STATES: usize = 256;
    /// Beyond this the search would never finish, and could recurse too deeply.
    const MAX_MOVES: usize = 600;

    pub fn new(task: &'a Task) -> Option<Self> {
        if task.len() > Self::MAX_STATES {
            return None;
        }
        let row = |state| {
            task.graph
                .edges(state)
                .iter()
                .map(|edge| (task.column(edge.event), edge.target))
                .collect()
        };
        let edges: Vec<Vec<(usize, StateId)>> = task.graph.states().map(row).collect();
        let mut sources: Vec<Vec<(usize, Set)>> = vec![Vec::new(); task.len()];
        for (source, &(column, target)) in edges
            .iter()
            .zip(0..)
            .flat_map(|(row, source)| std::iter::repeat(source).zip(row))
        {
            let into = &mut sources[target as usize];
            let at = into
                .binary_search_by_key(&column, |entry| entry.0)
                .unwrap_or_else(|at| {
                    into.insert(at, (column, Set::default()));
                    at
                });
            into[at].1.insert(source);
        }
        let (mut incompatible, mut pending) = (vec![Set::default(); task.len()], Vec::new());
        let mut part = |a: StateId, others: &Set, pending: &mut Vec<(StateId, StateId)>| {
            for b in others
                .zip(&incompatible[a as usize], |new, old| new & !old)
                .iter()
            {
                incompatible[a as usize].insert(b);
                incompatible[b as usize].insert(a);
                pending.push((a, b));
            }
        };
        for a in task.graph.states() {
            let mut others = Set::default();
            (0..a)
                .filter(|&b| !task.labels.are_consistent(a, b))
                .for_each(|b| others.insert(b));
            part(a, &others, &mut pending);
        }
        while let Some((a, b)) = pending.pop() {
            let mut into_b = sources[b as usize].iter().peekable();
            for (column, before_a) in &sources[a as usize] {
                while into_b.next_if(|entry| entry.0 < *column).is_some() {}
                if let Some((_, before_b)) = into_b.next_if(|entry| entry.0 == *column) {
                    before_a
                        .iter()
                        .for_each(|source| part(source, before_b, &mut pending));
                }
            }
        }
        Some(Self {
            task,
            edges,
            incompatible,
        })
    }

    pub fn task(&self) -> &Task {
        self.task
    }

    /// The size of a set of pairwise incompatible states, found greedily from several starts.
    pub fn clique(&self) -> usize {
        let mut starts: Vec<&Set> = self.incompatible.iter().collect();
        starts.sort_by_key(|set| std::cmp::Reverse(set.len()));
        let grow = |start: &Set| {
            let narrow = |candidates: &Set| {
                let rests = candidates
                    .iter()
                    .map(|state| candidates.zip(&self.incompatible[state as usize], |a, b| a & b));
                rests.max_by_key(Set::len)
            };
            std::iter::successors(Some(*start), narrow).count()
        };
        starts.into_iter().take(16).map(grow).max().unwrap_or(1)
    }

    /// A cover with at most `size` cells, none of which is left on a `deaf` event.
    pub fn cover(&self, size: usize, deaf: &[Event], effort: &mut usize) -> Outcome {
        if size * self.task.events.len() > Self::MAX_MOVES {
            return Outcome::OutOfEffort;
        }
        let deaf: Vec<bool> = self
            .task
            .events
            .iter()
            .map(|event| deaf.contains(event))
            .collect();
        let mut partial = Partial {
            cells: Vec::new(),
            moves: Vec::new(),
        };
        partial.add_cell(&deaf);
        if !self.put(&mut partial, vec![(0, 0)], effort) {
            return Outcome::Impossible;
        }
        self.complete(&partial, size, &deaf, effort)
    }

    /// Puts states into cells, and their successors where the moves chosen so far lead. False on a conflict.
    fn put(
        &self,
        partial: &mut Partial,
        mut pending: Vec<(StateId, StateId)>,
        effort: &mut usize,
    ) -> bool {
        while let Some((state, at)) = pending.pop() {
            let cell = &mut partial.cells[at as usize];
            if cell.banned.contains(state) {
                return false;
            }
            if cell.members.contains(state) {
                continue;
            }
            cell.members.insert(state);
            cell.banned = cell
                .banned
                .zip(&self.incompatible[state as usize], |a, b| a | b);
            *effort = effort.saturating_sub(1 + self.edges[state as usize].len());
            for &(column, target) in &self.edges[state as usize] {
                let (next, image) =
                    &mut partial.moves[at as usize * self.task.events.len() + column];
                image.insert(target);
                if *next != NONE {
                    pending.push((target, *next));
                }
            }
        }
        true
    }

    /// Branches on the open move with the fewest possible targets. Staying put is tried first, and a new cell last.
    fn complete(
        &self,
        partial: &Partial,
        size: usize,
        deaf: &[bool],
        effort: &mut usize,
    ) -> Outcome {
        let (count, columns) = (partial.cells.len(), deaf.len());
        let fits = |image: &Set, cell: usize| !image.meets(&partial.cells[cell].banned);
        let open = partial
            .moves
            .iter()
            .enumerate()
            .filter(|(_, (next, image))| *next == NONE && !image.is_empty());
        let ranked = open.map(|(at, (_, image))| {
            *effort = effort.saturating_sub(count);
            (
                (0..count).filter(|&cell| fits(image, cell)).count(),
                std::cmp::Reverse(image.len()),
                at,
            )
        });
        let Some((_, _, at)) = ranked.min() else {
            return Outcome::Found(self.task_of(partial));
        };
        let (source, image) = (at / columns, &partial.moves[at].1);
        let old = std::iter::once(source)
            .chain((0..count).filter(|&cell| cell != source))
            .filter(|&cell| fits(image, cell));
        for target in old.chain((count < size).then_some(count)) {
            *effort = effort.saturating_sub(partial.moves.len() + 8);
            if *effort == 0 {
                return Outcome::OutOfEffort;
            }
            let mut next = partial.clone();
            if target == count {
                next.add_cell(deaf);
            }
            next.moves[at].0 = target as StateId;
            if self.put(
                &mut next,
                image
                    .iter()
                    .map(|state| (state, target as StateId))
                    .collect(),
                effort,
            ) {
                match self.complete(&next, size, deaf, effort) {
                    Outcome::Impossible => {}
                    outcome => return outcome,
                }
            }
        }
        Outcome::Impossible
    }

    fn task_of(&self, partial: &Partial) -> Task {
        let (mut graph, mut labels) = (Graph::default(), self.task.labels.emptied());
        for (at, cell) in partial.cells.iter().enumerate() {
            let moves = self
                .task
                .events
                .iter()
                .zip(&partial.moves[at * self.task.events.len()..]);
            moves
                .filter(|(_, (_, image))| !image.is_empty())
                .for_each(|(&event, (next, _))| graph.push(event, *next));
            graph.end_state();
            cell.members
                .iter()
                .for_each(|state| _ = labels.absorb(at as StateId, self.task.labels.get(state)));
        }
        self.task.renumbered(&graph, 0, |cell| labels.get(cell))
    }
}

impl Partial {
    fn add_cell(&mut self, deaf: &[bool]) {
        let cell = self.cells.len() as StateId;
        self.moves.extend(
            deaf.iter()
                .map(|&deaf| (if deaf { cell } else { NONE }, Set::default())),
        );
        self.cells.push(Cell::default());
    }
}
