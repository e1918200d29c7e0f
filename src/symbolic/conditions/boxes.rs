//! A region as a union of cubes, where that is far shorter than its diagram.
//!
//! In a puzzle every variable meets most others, so no order of levels gives a small diagram. But
//! each marked tuple may have a large box around it, of the tuples that are on the way to it. An
//! event is then allowed where it leads into some box, and the boxes are found once for all events.

use super::control::Control;
use super::cover::{Cube, cube_of, factored, only, set_of};
use super::literal::{Literal, Sense, complement};
use crate::automata::StateId;
use crate::extended::{Slot, Term};
use crate::symbolic::forest::{EMPTY, FULL, Forest, Node, Step, deeper, is_terminal};
use fixedbitset::FixedBitSet;
use foldhash::{HashMap, HashSet};
use num_bigint::BigUint;

/// A region with no more nodes than this gives short conditions as it is.
const MAX_PLAIN_NODES: usize = 2000;

#[derive(Clone)]
pub struct Boxes {
    sets: Vec<Node>,
    levels: usize,
}

impl Boxes {
    /// `None` unless boxes around marked tuples fill the region, with fewer literals than it has nodes.
    pub fn of(forest: &mut Forest, region: Node, marked: Node) -> Step<Option<Self>> {
        if forest.has_at_most(&[region], MAX_PLAIN_NODES) {
            return Ok(None);
        }
        let levels = forest.levels_asked(&[region]);
        let most = forest.nodes_under(&[region]).len() / levels.len();
        let counted = vec![true; forest.levels()];
        let fair_share = forest.count(&[region], &counted)? / most;

        let mut sets = Vec::new();
        let mut volume = BigUint::ZERO;
        let mut seeds = forest.meet(region, marked)?;
        while let Some(seed) = forest.first_member(seeds) {
            let cube = grown(forest, region, &levels, &seed)?;
            let set = set_of(forest, &cube)?;
            sets.push(set);
            volume += forest.count(&[set], &counted)?;
            if sets.len() > most || volume < &fair_share * sets.len() {
                return Ok(None);
            }
            seeds = forest.minus(seeds, set)?;
        }
        let is_filled = forest.union_of(sets.clone())? == region;
        Ok(is_filled.then_some(Self {
            sets,
            levels: levels.len(),
        }))
    }

    /// How many levels they ask.
    pub fn levels(&self) -> usize {
        self.levels
    }

    /// A term for where a step leads into some box. It is too wide if the way into a box is no box itself.
    pub fn entered(&self, forest: &mut Forest, slots: &[Slot], control: Control) -> Step<Term> {
        let given = forest.spread(control.possible);
        let mut literals: HashMap<(usize, FixedBitSet), Literal> = HashMap::default();
        let mut products = Vec::new();
        for &set in &self.sets {
            let sources = forest.preimage(control.relation, set, control.possible)?;
            if sources == EMPTY {
                continue;
            }
            let mut product = Vec::new();
            for (level, states) in forest.spread(sources) {
                if given.get(&level) != Some(&states) {
                    let literal =
                        literals
                            .entry((level, states))
                            .or_insert_with_key(|(_, states)| {
                                Literal::between(&slots[level], states, &complement(states))
                            });
                    product.push((level, literal.clone()));
                }
            }
            products.push(product);
        }
        Ok(factored(products, Sense::Plain))
    }
}

/// A cube around `seed` that cannot be widened within `region`, which asks just `levels`.
fn grown(forest: &mut Forest, region: Node, levels: &[usize], seed: &[StateId]) -> Step<Cube> {
    let mut cube = cube_of(forest, seed, levels);
    for &level in levels {
        let mut allowed = cube[&level].clone();
        for state in complement(&allowed).ones() {
            cube.insert(level, only(forest, level, state));
            let mut seen = HashSet::default();
            allowed.set(state, holds(forest, region, &cube, &mut seen));
            forest.spend(seen.len())?;
        }
        cube.insert(level, allowed);
    }
    Ok(cube)
}

/// Whether `set` holds all of the cube. The nodes in `seen` are known to.
fn holds(forest: &Forest, set: Node, cube: &Cube, seen: &mut HashSet<Node>) -> bool {
    if is_terminal(set) {
        return set == FULL;
    }
    let children = forest.children(set);
    let mut states = cube[&forest.level(set)].ones();
    !seen.insert(set) || deeper(|| states.all(|state| holds(forest, children[state], cube, seen)))
}
