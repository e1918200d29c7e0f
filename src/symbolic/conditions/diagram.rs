//! A set as a term that follows its diagram: one shared part for each node.
//!
//! A node is the union of its cases, each a literal and a child. The literal need not rule out a
//! state whose child holds the case's child, so `a or b` stays `a or b`. The cost is about linear in
//! the diagram.

use super::literal::{Literal, Sense};
use crate::extended::{Kind, Slot, Term};
use crate::symbolic::forest::{EMPTY, FULL, Forest, Node, Step};
use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use itertools::Itertools;

/// With more different children than this, a node is not searched for those that hold others.
const MAX_COMPARED_CHILDREN: usize = 16;

/// Like `Sense::meet`, but a larger operand stays one node, so that it can be shared.
fn joined(sense: Sense, terms: impl IntoIterator<Item = Term>) -> Term {
    let neutral = sense == Sense::Plain;
    let is_neutral = |term: &Term| {
        term.as_constant()
            .is_some_and(|value| value.is_true() == neutral)
    };
    let operands = terms
        .into_iter()
        .filter(|term| !is_neutral(term))
        .collect_vec();
    if let [only] = &operands[..] {
        return only.clone();
    }
    match sense {
        _ if !operands.iter().any(Term::is_worth_a_name) => sense.meet(operands),
        Sense::Plain => Term::new(Kind::All(operands)),
        Sense::Negated => Term::new(Kind::Any(operands)),
    }
}

/// The term for `set`. `slots` has the slot of each level.
pub fn term_of(forest: &mut Forest, slots: &[Slot], set: Node, sense: Sense) -> Step<Term> {
    let root = match sense {
        Sense::Plain => set,
        Sense::Negated => forest.minus(FULL, set)?,
    };
    let mut terms = HashMap::from_iter([(EMPTY, Term::truth(false)), (FULL, Term::truth(true))]);
    let mut literals: HashMap<(usize, FixedBitSet, FixedBitSet), Term> = HashMap::default();
    for node in forest.nodes_under(&[root]) {
        let level = forest.level(node);
        let children = forest.children(node).to_vec();
        let distinct = children
            .iter()
            .copied()
            .filter(|&child| child != EMPTY)
            .unique()
            .collect_vec();
        forest.spend(children.len() * distinct.len())?;

        let mut cases = Vec::with_capacity(distinct.len());
        for &child in &distinct {
            let mut inside = FixedBitSet::with_capacity(children.len());
            let mut outside = inside.clone();
            for (state, &other) in children.iter().enumerate() {
                if other == child {
                    inside.insert(state);
                } else if distinct.len() > MAX_COMPARED_CHILDREN || forest.exceeds(child, other) {
                    outside.insert(state);
                }
            }
            let literal = literals.entry((level, inside, outside)).or_insert_with_key(
                |(_, inside, outside)| Literal::between(&slots[level], inside, outside).term,
            );
            cases.push(joined(
                Sense::Plain,
                [literal.clone(), terms[&child].clone()],
            ));
        }
        terms.insert(node, joined(Sense::Negated, cases));
    }
    Ok(terms[&root].clone())
}
