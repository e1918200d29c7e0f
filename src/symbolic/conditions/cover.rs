//! A demand as a union of cubes, with their common literals factored out.
//!
//! As in Espresso (Brayton and others), a tuple that is not yet covered is expanded until its cube
//! would meet the other answer, and cubes that the others make needless are dropped. Each cube costs
//! two tests of the diagrams for each level.

use super::literal::{Literal, Sense, complement};
use super::narrow::Demand;
use crate::automata::StateId;
use crate::extended::{Slot, Term};
use crate::symbolic::forest::{EMPTY, Forest, Node, Step};
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use std::collections::BTreeMap;

/// The states that some levels may have. The others are free.
pub type Cube = BTreeMap<usize, FixedBitSet>;

/// A cube as it is written.
pub type Product = Vec<(usize, Literal)>;

/// The cube in which each of `levels` has just its state in `tuple`.
pub fn cube_of(forest: &Forest, tuple: &[StateId], levels: &[usize]) -> Cube {
    let fixed = |&level: &usize| (level, only(forest, level, tuple[level] as usize));
    levels.iter().map(fixed).collect()
}

pub fn only(forest: &Forest, level: usize, state: usize) -> FixedBitSet {
    let mut states = FixedBitSet::with_capacity(forest.size(level));
    states.insert(state);
    states
}

pub fn set_of(forest: &mut Forest, cube: &Cube) -> Step<Node> {
    forest.cube(cube.keys().copied(), |level, state| {
        cube[&level][state as usize]
    })
}

/// The term and its set, unless that takes more than `max_cubes`. `levels` has those that the demand
/// asks, the least wanted first.
pub fn cover(
    forest: &mut Forest,
    slots: &[Slot],
    demand: Demand,
    levels: &[usize],
    sense: Sense,
    max_cubes: usize,
) -> Step<Option<(Term, Node)>> {
    let mut cubes = Vec::new();
    let mut sets = Vec::new();
    let mut uncovered = demand.yes;
    while uncovered != EMPTY {
        if cubes.len() == max_cubes {
            return Ok(None);
        }
        let cube = expanded(forest, uncovered, demand.no, levels)?;
        let set = set_of(forest, &cube)?;
        uncovered = forest.minus(uncovered, set)?;
        cubes.push(cube);
        sets.push(set);
    }

    let mut products = Vec::new();
    for (at, cube) in cubes.iter().enumerate() {
        let set = std::mem::replace(&mut sets[at], EMPTY);
        let others = forest.union_of(sets.clone())?;
        let own = forest.meet(demand.yes, set)?;
        let own = forest.minus(own, others)?;
        if own == EMPTY {
            continue;
        }
        let literal = |(&level, states): (&usize, &FixedBitSet)| {
            let inside = forest.states_in(own, level);
            (
                level,
                sense.literal(&slots[level], &inside, &complement(states)),
            )
        };
        let product: Product = cube.iter().map(literal).collect();
        let written = product
            .iter()
            .map(|(level, literal)| (*level, literal.states.clone()));
        sets[at] = set_of(forest, &written.collect())?;
        products.push(product);
    }
    Ok(Some((factored(products, sense), forest.union_of(sets)?)))
}

/// A largest cube around some tuple of `seeds` that stays clear of `no`.
fn expanded(forest: &mut Forest, seeds: Node, no: Node, levels: &[usize]) -> Step<Cube> {
    let seed = forest.first_member(seeds).unwrap_or_default();
    let mut cube = cube_of(forest, &seed, levels);

    for &level in levels {
        let states = cube.remove(&level);
        let wider = set_of(forest, &cube)?;
        if forest.intersects(wider, no) {
            cube.extend(states.map(|states| (level, states)));
        }
    }
    for level in levels {
        if cube.remove(level).is_some() {
            let wider = set_of(forest, &cube)?;
            let met = forest.meet(wider, no)?;
            cube.insert(*level, complement(&forest.states_in(met, *level)));
        }
    }
    Ok(cube)
}

/// The union of the products. The literal that saves most is written once, again and again.
pub fn factored(mut products: Vec<Product>, sense: Sense) -> Term {
    let is_same =
        |a: &(usize, Literal), b: &(usize, Literal)| a.0 == b.0 && a.1.states == b.1.states;
    let mut terms = Vec::new();
    loop {
        let uses = products
            .iter()
            .flatten()
            .counts_by(|(level, literal)| (*level, &literal.states));
        let saving = |(level, literal): &&(usize, Literal)| {
            (uses[&(*level, &literal.states)] - 1) * literal.term.size() as usize
        };
        let best = products.iter().flatten().rev().max_by_key(saving);
        let Some(factor) = best.filter(|factor| saving(factor) > 0).cloned() else {
            break;
        };
        let has_factor =
            |product: &mut Product| product.iter().any(|other| is_same(&factor, other));
        let mut sharing = products.extract_if(.., has_factor).collect_vec();
        for product in &mut sharing {
            product.retain(|other| !is_same(&factor, other));
        }
        terms.push(sense.meet([factor.1.term, factored(sharing, sense)]));
    }

    let written =
        |product: Product| sense.meet(product.into_iter().map(|(_, literal)| literal.term));
    terms.extend(products.into_iter().map(written));
    terms.sort_by_key(Term::size);
    sense.union(terms)
}
