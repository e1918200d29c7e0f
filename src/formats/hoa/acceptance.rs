//! Any condition on sets of states or edges, as `accept` lines and Rabin pairs.
//!
//! An `Inf` that every term has becomes an `accept` line, and the rest of each term a pair. Ours
//! name states and events only. Where a set of edges is neither, each state is copied for each way
//! in which the edges into it are marked. That takes time in the product of edges and atoms.

use super::condition::{Atom, Condition};
use crate::automata::{Numbering, StateId};
use crate::formats::{AcceptDraft, Document, Draft, EdgeDraft, PairDraft, Read, unsupported};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

/// So many looks at a mark count as one transition of the file's allowance.
const LOOKS_PER_TRANSITION: usize = 4;

/// An automaton with the acceptance sets that its states and edges are in.
pub struct Marked {
    pub draft: Draft,
    state_sets: HashMap<StateId, Vec<u64>>,
    /// For each edge of the draft, its place in `lists`.
    edge_sets: Vec<u32>,
    lists: Numbering<Vec<u64>>,
}

impl Marked {
    pub fn new(draft: Draft) -> Self {
        Self {
            draft,
            state_sets: HashMap::default(),
            edge_sets: Vec::new(),
            lists: Numbering::default(),
        }
    }

    pub fn mark_state(&mut self, state: StateId, sets: &[u64]) {
        self.state_sets.entry(state).or_default().extend(sets);
    }

    /// `sets` is sorted.
    pub fn add_edges(
        &mut self,
        source: StateId,
        events: &[usize],
        target: StateId,
        sets: Vec<u64>,
        at: usize,
    ) {
        let list = self.lists.number(sets);
        for &event in events {
            self.draft.add_edge(source, event, target, at);
            self.edge_sets.push(list);
        }
    }

    /// Each edge, with its own sets.
    fn edges(&self) -> impl Iterator<Item = (&EdgeDraft, &[u64])> + Clone {
        let list = |&place: &u32| {
            self.lists
                .get(place as usize)
                .map_or(&[][..], Vec::as_slice)
        };
        self.draft.edges.iter().zip(self.edge_sets.iter().map(list))
    }

    fn sets_of(&self, state: StateId) -> &[u64] {
        self.state_sets.get(&state).map_or(&[], Vec::as_slice)
    }

    fn has_state(&self, atom: Atom, state: StateId) -> bool {
        self.sets_of(state).contains(&atom.set) != atom.is_complement
    }

    /// A mark on a state stands for one on each edge that leaves it.
    fn has_edge(&self, atom: Atom, edge: &EdgeDraft, sets: &[u64]) -> bool {
        let is_in_set = sets.contains(&atom.set) || self.sets_of(edge.source).contains(&atom.set);
        is_in_set != atom.is_complement
    }

    pub fn with_acceptance(self, condition: &Condition, document: &Document) -> Read<Draft> {
        self.check_deterministic()?;
        self.admit(condition, document)?;
        if let Some(lines) = self.lines(condition) {
            return Ok(lines.added_to(self.draft));
        }

        if condition
            .atoms()
            .any(|atom| atom.is_complement && self.is_on_both(atom.set))
        {
            let feature = "the complement of a set that is marked on both states and edges";
            return Err(unsupported(0, feature));
        }
        let split = self.moved_to_states(document)?;
        split.admit(condition, document)?;
        match split.lines(condition) {
            Some(lines) => Ok(lines.added_to(split.draft)),
            None => Err(unsupported(0, "this acceptance condition")),
        }
    }

    fn admit(&self, condition: &Condition, document: &Document) -> Read<()> {
        let size = self.draft.states.len() + self.draft.edges.len();
        document.admit(condition.atoms().count() * size / LOOKS_PER_TRANSITION, 0)
    }

    /// Two edges that differ in their targets are found later, as in every format.
    fn check_deterministic(&self) -> Read<()> {
        let mut first_sets = HashMap::default();
        for (edge, sets) in self.edges() {
            if *first_sets.entry((edge.source, edge.event)).or_insert(sets) != sets {
                return Err(unsupported(
                    edge.at,
                    "nondeterminism (two edges on one letter)",
                ));
            }
        }
        Ok(())
    }

    fn is_on_both(&self, set: u64) -> bool {
        let has_it = |sets: &Vec<u64>| sets.contains(&set);
        self.state_sets.values().any(has_it) && self.lists.iter().any(has_it)
    }

    /// `None` if some set of edges is neither one of states nor one of events.
    fn lines(&self, condition: &Condition) -> Option<Lines> {
        let mut lines = Lines::default();
        let Some(first) = condition.terms.first() else {
            lines.accept.push(AcceptDraft::default());
            return Some(lines);
        };

        let is_common =
            |atom: &Atom| atom.is_inf && condition.terms.iter().all(|term| term.contains(atom));
        let common: Vec<Atom> = first.iter().copied().filter(is_common).unique().collect();
        for &atom in &common {
            lines.accept.push(self.as_accept_line(atom)?);
        }

        let is_own = |atom: &Atom| !common.contains(atom);
        // A term that asks for no more makes the others needless.
        if condition.terms.iter().all(|term| term.iter().any(is_own)) {
            for term in &condition.terms {
                lines
                    .rabin
                    .push(self.as_pair(term.iter().copied().filter(is_own))?);
            }
        }
        Some(lines)
    }

    /// The states that are written to be in the atom, and whole events for the rest of it.
    fn as_accept_line(&self, atom: Atom) -> Option<AcceptDraft> {
        let is_written = |state: StateId| !atom.is_complement && self.has_state(atom, state);
        let mut rest = self.edges().filter(|(edge, _)| !is_written(edge.source));
        let inside = rest
            .clone()
            .filter(|(edge, sets)| self.has_edge(atom, edge, sets));
        let events: HashSet<usize> = inside.map(|(edge, _)| edge.event).collect();

        let are_whole = rest
            .all(|(edge, sets)| self.has_edge(atom, edge, sets) == events.contains(&edge.event));
        if !are_whole {
            return Some(AcceptDraft {
                states: self.as_states(atom)?,
                events: Vec::new(),
            });
        }
        let mut states = self.draft.all_states();
        states.retain(|&state| is_written(state));
        Some(AcceptDraft {
            states,
            events: events.into_iter().collect(),
        })
    }

    /// The states whose edges are those of the atom, if there are such.
    fn as_states(&self, atom: Atom) -> Option<Vec<StateId>> {
        let mut verdicts = vec![None; self.draft.states.len()];
        for (edge, sets) in self.edges() {
            let is_inside = self.has_edge(atom, edge, sets);
            if *verdicts[edge.source as usize].get_or_insert(is_inside) != is_inside {
                return None;
            }
        }
        let mut states = self.draft.all_states();
        states.retain(|&state| verdicts[state as usize].unwrap_or(self.has_state(atom, state)));
        Some(states)
    }

    fn as_pair(&self, atoms: impl Iterator<Item = Atom>) -> Option<PairDraft> {
        let mut visit = Vec::new();
        let mut avoided: HashSet<StateId> = HashSet::default();
        for atom in atoms {
            let states = self.as_states(atom)?;
            if atom.is_inf {
                visit.push(states);
            } else {
                avoided.extend(states);
            }
        }

        let mut within = self.draft.all_states();
        within.retain(|state| !avoided.contains(state));
        if visit.is_empty() {
            visit.push(within.clone());
        }
        Some(PairDraft { visit, within })
    }

    /// The automaton whose states remember the sets of the edge that led to them.
    fn moved_to_states(&self, document: &Document) -> Read<Self> {
        let original = &self.draft;
        let leaving = self.edges().into_group_map_by(|(edge, _)| edge.source);
        let marked: HashSet<StateId> = original.marked.iter().copied().collect();

        let mut copies: Numbering<(StateId, &[u64])> = Numbering::default();
        let mut split = Self::new(Draft::new(&original.name, original.at, None));
        split.draft.alphabet = original.alphabet.clone();
        split.draft.initial = original
            .initial
            .map(|initial| copies.number((initial, &[])));

        while let Some(&(state, remembered)) = copies.get(split.draft.states.len()) {
            let copy = split.draft.add_labelled_state(original.state_name(state));
            if marked.contains(&state) {
                split.draft.marked.push(copy);
            }
            split.mark_state(copy, remembered);
            split.mark_state(copy, self.sets_of(state));

            for &(edge, sets) in leaving.get(&state).into_iter().flatten() {
                let target = copies.number((edge.target, sets));
                split.add_edges(copy, &[edge.event], target, Vec::new(), edge.at);
            }
            document.admit(split.draft.edges.len(), 0)?;
        }
        Ok(split)
    }
}

#[derive(Default)]
struct Lines {
    accept: Vec<AcceptDraft>,
    rabin: Vec<PairDraft>,
}

impl Lines {
    fn added_to(self, draft: Draft) -> Draft {
        Draft {
            accept: self.accept,
            rabin: self.rabin,
            ..draft
        }
    }
}
