//! A list of tuples as a region.
//!
//! The sorted tuples are a tree, whose equal subtrees are merged from the last level up. That costs
//! the sorting, and one look-up for each node of the tree.

use super::forest::{EMPTY, FIRST_INNER, FULL, Node};
use super::guard::{Guard, Rule};
use crate::automata::{StateId, Tuples};
use indexmap::IndexSet;

impl Guard {
    /// The region that has exactly the first `len` of `tuples`.
    pub fn region_of(tuples: &Tuples, len: usize) -> Self {
        let upper =
            |state: StateId, levels: usize| (0..levels).map(move |at| tuples.state(state, at));
        let levels = tuples.parts.len();
        // One state for each distinct prefix, with the node for what may follow it.
        let mut rows: Vec<(StateId, Node)> =
            (0..len as StateId).map(|state| (state, FULL)).collect();
        rows.sort_by(|a, b| upper(a.0, levels).cmp(upper(b.0, levels)));
        let shared = |a: StateId, b: StateId| {
            upper(a, levels)
                .zip(upper(b, levels))
                .take_while(|(x, y)| x == y)
                .count()
        };
        let mut shared_with_previous = vec![0; len];
        for pair in rows.windows(2) {
            shared_with_previous[pair[1].0 as usize] = shared(pair[0].0, pair[1].0);
        }

        let mut nodes: IndexSet<(usize, Vec<Node>)> = IndexSet::new();
        for level in (0..levels).rev() {
            let mut parents = Vec::new();
            for siblings in rows.chunk_by(|_, next| shared_with_previous[next.0 as usize] >= level)
            {
                let mut children = vec![EMPTY; tuples.parts[level].len()];
                for &(state, node) in siblings {
                    children[tuples.state(state, level) as usize] = node;
                }
                let (index, _) = nodes.insert_full((level, children));
                parents.push((siblings[0].0, FIRST_INNER + index as Node));
            }
            rows = parents;
        }
        Self {
            order: tuples.parts.clone().into(),
            watched: tuples.parts.clone(),
            nodes: nodes.into_iter().collect(),
            rule: Rule::Region(rows.first().map_or(EMPTY, |&(_, root)| root)),
        }
    }
}
