//! Any condition on sets of states or edges, as `accept` lines and Rabin pairs.

use super::read::number;
use crate::automata::{Numbering, StateId};
use crate::formats::tokens::Tokens;
use crate::formats::{Document, Draft, Read, invalid, unsupported};
use foldhash::HashSet;
use itertools::Itertools;

const MAX_ATOMS: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Atom {
    is_inf: bool,
    set: u64,
    is_complement: bool,
}

/// A disjunction of conjunctions.
pub struct Condition(Vec<Vec<Atom>>);

impl Condition {
    pub fn read(tokens: &mut Tokens, sets: u64, depth: usize) -> Read<Self> {
        let (at, depth, mut atoms) = (tokens.at(), tokens.deeper(depth)?, 0);
        let too_many = || unsupported(at, "a condition with this many Rabin pairs");
        let size = |terms: &[Vec<Atom>]| terms.iter().map(|term| term.len() + 1).sum::<usize>();
        let conjunction = |tokens: &mut Tokens| {
            let mut terms = vec![Vec::new()];
            for Self(other) in tokens.separated("&", |tokens| Self::factor(tokens, sets, depth))? {
                if size(&terms) * other.len() + size(&other) * terms.len() > MAX_ATOMS {
                    return Err(too_many());
                }
                terms = itertools::iproduct!(&terms, &other)
                    .map(|(a, b)| [&a[..], b].concat())
                    .collect();
            }
            atoms += size(&terms);
            if atoms > MAX_ATOMS {
                Err(too_many())
            } else {
                Ok(terms)
            }
        };
        Ok(Self(tokens.separated("|", conjunction)?.concat()))
    }

    fn factor(tokens: &mut Tokens, sets: u64, depth: usize) -> Read<Self> {
        if !["t", "f", "(", "Inf", "Fin"].contains(&tokens.peek()) {
            return Err(tokens.expected("`Inf`, `Fin`, `t` or `f`"));
        }
        let (at, word) = (tokens.at(), tokens.take());
        let condition = match word {
            "t" => return Ok(Self(vec![Vec::new()])),
            "f" => return Ok(Self(Vec::new())),
            "(" => Self::read(tokens, sets, depth)?,
            _ => {
                tokens.expect("(")?;
                let atom = Atom {
                    is_inf: word == "Inf",
                    is_complement: tokens.eat("!"),
                    set: number(tokens)?,
                };
                if atom.set >= sets {
                    return Err(invalid(
                        at,
                        format!("there are only {sets} acceptance sets"),
                    ));
                }
                Self(vec![vec![atom]])
            }
        };
        tokens.expect(")").map(|()| condition)
    }
}

/// The acceptance sets that states and edges are in.
#[derive(Default)]
pub struct Marks {
    pub on_states: HashSet<(StateId, u64)>,
    /// For each edge of the draft, its place in `lists`.
    pub on_edges: Vec<usize>,
    pub lists: Vec<Vec<u64>>,
}

impl Marks {
    fn has_edge(&self, draft: &Draft, edge: usize, atom: Atom) -> bool {
        (self.on_states.contains(&(draft.edges[edge].0, atom.set))
            || self.lists[self.on_edges[edge]].contains(&atom.set))
            != atom.is_complement
    }

    /// The states whose edges are those of the atom, if there are such.
    fn as_states(&self, draft: &Draft, atom: Atom) -> Option<Vec<StateId>> {
        let mut verdicts = vec![None; draft.states.len()];
        for (at, edge) in draft.edges.iter().enumerate() {
            let holds = self.has_edge(draft, at, atom);
            (*verdicts[edge.0 as usize].get_or_insert(holds) == holds).then_some(())?;
        }
        let is_in = |&state: &StateId| {
            verdicts[state as usize]
                .unwrap_or(self.on_states.contains(&(state, atom.set)) != atom.is_complement)
        };
        Some(draft.all_states().into_iter().filter(is_in).collect())
    }

    /// The atom as an `accept` line: the states that are written to be in it, and whole events for the rest.
    fn as_line(&self, draft: &Draft, atom: Atom) -> Option<(Vec<StateId>, Vec<usize>)> {
        let is_written =
            |state: StateId| !atom.is_complement && self.on_states.contains(&(state, atom.set));
        let rest = || (0..draft.edges.len()).filter(|&at| !is_written(draft.edges[at].0));
        let events: HashSet<usize> = rest()
            .filter(|&at| self.has_edge(draft, at, atom))
            .map(|at| draft.edges[at].1)
            .collect();
        match rest().all(|at| self.has_edge(draft, at, atom) == events.contains(&draft.edges[at].1))
        {
            true => Some((
                draft
                    .all_states()
                    .into_iter()
                    .filter(|&state| is_written(state))
                    .collect(),
                events.into_iter().collect(),
            )),
            false => Some((self.as_states(draft, atom)?, Vec::new())),
        }
    }

    /// Gives the draft its acceptance, unless some set of edges is neither one of states nor one of events.
    fn fill(&self, condition: &Condition, draft: &mut Draft) -> Option<()> {
        let Some(first) = condition.0.first() else {
            draft.accept = vec![Default::default()];
            return Some(());
        };
        let common: Vec<Atom> = first
            .iter()
            .copied()
            .filter(|atom| atom.is_inf && condition.0.iter().all(|term| term.contains(atom)))
            .unique()
            .collect();
        draft.accept = common
            .iter()
            .map(|&atom| self.as_line(draft, atom))
            .collect::<Option<_>>()?;
        let terms: Vec<Vec<Atom>> = condition
            .0
            .iter()
            .map(|term| {
                term.iter()
                    .copied()
                    .filter(|atom| !common.contains(atom))
                    .collect()
            })
            .collect();
        let pair = |term: &Vec<Atom>| {
            let sets = |is_inf: bool| {
                term.iter()
                    .filter(move |atom| atom.is_inf == is_inf)
                    .map(|&atom| self.as_states(draft, atom))
                    .collect::<Option<Vec<_>>>()
            };
            let (visit, avoided) = (
                sets(true)?,
                sets(false)?.concat().into_iter().collect::<HashSet<_>>(),
            );
            let within: Vec<StateId> = draft
                .all_states()
                .into_iter()
                .filter(|state| !avoided.contains(state))
                .collect();
            Some((
                if visit.is_empty() {
                    vec![within.clone()]
                } else {
                    visit
                },
                within,
            ))
        };
        draft.rabin = if terms.iter().any(Vec::is_empty) {
            Vec::new()
        } else {
            terms.iter().map(pair).collect::<Option<_>>()?
        };
        Some(())
    }

    /// The automaton whose states remember the sets of the edge that led to them.
    fn moved_to_states(&self, draft: &Draft, document: &Document) -> Read<(Self, Draft)> {
        let leaving = (0..draft.edges.len()).into_group_map_by(|&at| draft.edges[at].0);
        let (state_sets, marked) = (
            self.on_states.iter().copied().into_group_map(),
            draft.marked.iter().collect::<HashSet<_>>(),
        );
        let mut copies: Numbering<(StateId, &[u64])> = Numbering::default();
        let initial = draft.initial.map(|initial| copies.number((initial, &[])));
        let mut split = Draft {
            initial,
            alphabet: draft.alphabet.clone(),
            ..Draft::new(&draft.name, draft.at, None)
        };
        let mut marks = Self {
            lists: vec![Vec::new()],
            ..Self::default()
        };
        while let Some(&(state, sets)) = copies.get(split.states.len()) {
            let copy = split
                .add_labelled_state(draft.states.get(state as usize).map_or("", String::as_str));
            split.marked.extend(marked.contains(&state).then_some(copy));
            marks.on_states.extend(sets.iter().map(|&set| (copy, set)));
            for &at in leaving.get(&state).into_iter().flatten() {
                let (_, event, target, place) = draft.edges[at];
                split.edges.push((
                    copy,
                    event,
                    copies.number((target, &self.lists[self.on_edges[at]])),
                    place,
                ));
            }
            marks.on_states.extend(
                state_sets
                    .get(&state)
                    .into_iter()
                    .flatten()
                    .map(|&set| (copy, set)),
            );
            document.admit(split.edges.len(), 0)?;
        }
        marks.on_edges = vec![0; split.edges.len()];
        Ok((marks, split))
    }
}

pub fn apply(
    condition: &Condition,
    marks: Marks,
    mut draft: Draft,
    document: &Document,
) -> Read<Draft> {
    let same_step =
        (0..draft.edges.len()).into_group_map_by(|&at| (draft.edges[at].0, draft.edges[at].1));
    let differing = same_step.values().flat_map(|edges| {
        edges
            .iter()
            .filter(|&&at| marks.lists[marks.on_edges[at]] != marks.lists[marks.on_edges[edges[0]]])
    });
    if let Some(&at) = differing.min() {
        return Err(unsupported(
            draft.edges[at].3,
            "nondeterminism (two edges on one letter)",
        ));
    }
    let atoms = condition.0.iter().map(Vec::len).sum::<usize>();
    document.admit(atoms * (draft.states.len() + draft.edges.len()) / 4, 0)?;
    if marks.fill(condition, &mut draft).is_some() {
        return Ok(draft);
    }
    let is_on_both = |set: u64| {
        marks.on_states.iter().any(|mark| mark.1 == set)
            && marks.lists.iter().any(|list| list.contains(&set))
    };
    if condition
        .0
        .iter()
        .flatten()
        .any(|atom| atom.is_complement && is_on_both(atom.set))
    {
        return Err(unsupported(
            0,
            "the complement of a set that is marked on both states and edges",
        ));
    }
    let (marks, mut split) = marks.moved_to_states(&draft, document)?;
    document.admit(atoms * (split.states.len() + split.edges.len()) / 4, 0)?;
    marks
        .fill(condition, &mut split)
        .map(|()| split)
        .ok_or_else(|| unsupported(0, "this acceptance condition"))
}
