//! A short term that meets a demand.
//!
//! Most conditions are a conjunction of a few plain things. So whatever holds in all of yes is
//! factored out first: rules of the model, and literals. What is left is tried as a disjunction in
//! the same way, and at last as a cover or as a diagram, whichever is shorter. The result depends on
//! the sets alone, not on the numbers of their nodes.

use super::cover::cover;
use super::diagram;
use super::literal::{Sense, length};
use super::narrow::Demand;
use crate::extended::{Slot, Term};
use crate::symbolic::forest::{EMPTY, FULL, Forest, Node, Step, deeper};
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use std::cmp::Reverse;

/// Covers are tried for a demand whose diagrams have no more nodes than this.
const MAX_COVERED_NODES: usize = 400;
const MAX_CUBES: usize = 24;

/// A term, and the set that it is for.
#[derive(Clone)]
pub struct Formula {
    pub term: Term,
    pub set: Node,
}

/// Something that holds in all of yes.
enum Factor {
    Whole(Formula),
    /// A level is in these states.
    Literal(usize, FixedBitSet),
}

pub struct Writer<'w, 'a> {
    pub forest: &'w mut Forest<'a>,
    /// The slot of each level.
    pub slots: &'w [Slot],
    /// For each level, the place of its slot among the declarations.
    pub declared: &'w [usize],
    /// The levels of each component that may be read, the least wanted first.
    pub components: &'w [Vec<usize>],
}

impl Writer<'_, '_> {
    /// The demand is narrowed already. Each of `hints` holds in all of its yes.
    pub fn formula(&mut self, demand: Demand, hints: &[Formula]) -> Step<Formula> {
        let hinted = self.conjunction(demand, hints, Sense::Plain, false)?;
        if hints.is_empty() || !self.is_small(demand) {
            return Ok(hinted);
        }
        let plain = self.conjunction(demand, &[], Sense::Plain, false)?;
        Ok(shorter(hinted, plain))
    }

    /// As few of `hints` as meet the demand, if they all together do.
    pub fn of_hints(&mut self, demand: Demand, hints: &[Formula]) -> Step<Option<Formula>> {
        let all = self
            .forest
            .meet_of(hints.iter().map(|hint| hint.set).collect())?;
        if self.forest.intersects(all, demand.no) {
            return Ok(None);
        }
        let factors = hints.iter().cloned().map(Factor::Whole).collect();
        self.needed(demand, factors, Sense::Plain).map(Some)
    }

    fn is_small(&self, demand: Demand) -> bool {
        self.forest
            .has_at_most(&[demand.yes, demand.no], MAX_COVERED_NODES)
    }

    /// `is_stuck` says that the opposite demand has no factors.
    fn conjunction(
        &mut self,
        demand: Demand,
        hints: &[Formula],
        sense: Sense,
        is_stuck: bool,
    ) -> Step<Formula> {
        if demand.no == EMPTY || demand.yes == EMPTY {
            let holds = demand.no == EMPTY;
            return Ok(Formula {
                term: Term::truth(holds == (sense == Sense::Plain)),
                set: if holds { FULL } else { EMPTY },
            });
        }

        // In the order of their declarations, so that the wording does not follow that of the levels.
        let literals = self.forest.spread(demand.yes).into_iter();
        let literals = literals.sorted_by_key(|(level, _)| self.declared[*level]);
        let mut factors: Vec<Factor> = hints.iter().cloned().map(Factor::Whole).collect();
        factors.extend(literals.map(|(level, states)| Factor::Literal(level, states)));
        let sets = self.sets_of(&factors)?;
        let all = self.forest.meet_of(sets)?;
        let no = self.forest.meet(demand.no, all)?;
        if no == demand.no {
            return if is_stuck {
                self.unfactored(demand, sense)
            } else {
                self.disjunction(demand, sense)
            };
        }

        if no != EMPTY {
            let rest = Demand { no, ..demand }.narrowed(self.forest, self.components)?;
            factors.push(Factor::Whole(deeper(|| {
                self.conjunction(rest, &[], sense, false)
            })?));
        }
        self.needed(demand, factors, sense)
    }

    fn disjunction(&mut self, demand: Demand, sense: Sense) -> Step<Formula> {
        let opposite = self.conjunction(demand.flipped(), &[], sense.flipped(), true)?;
        self.turned(opposite)
    }

    /// The same term, taken in the other sense.
    fn turned(&mut self, formula: Formula) -> Step<Formula> {
        let set = self.forest.minus(FULL, formula.set)?;
        Ok(Formula { set, ..formula })
    }

    fn sets_of(&mut self, factors: &[Factor]) -> Step<Vec<Node>> {
        let set = |factor: &Factor| match factor {
            Factor::Whole(formula) => Ok(formula.set),
            Factor::Literal(level, states) => {
                self.forest.on_level(*level, |state| states[state as usize])
            }
        };
        factors.iter().map(set).collect()
    }

    /// The conjunction of those factors that are needed to keep out all of no. The longest are
    /// spared first, and among equals the later ones.
    fn needed(&mut self, demand: Demand, factors: Vec<Factor>, sense: Sense) -> Step<Formula> {
        let sets = self.sets_of(&factors)?;
        let weight = |&at: &usize| match &factors[at] {
            // A named part is the shortest of all, and the more it says the better.
            Factor::Whole(Formula { term, .. }) if term.label().is_some() => {
                Reverse((0, usize::MAX - term.size() as usize))
            }
            Factor::Whole(formula) => Reverse((formula.term.written_size(), at)),
            Factor::Literal(level, _) => Reverse((1 + self.rank(*level), at)),
        };
        let turns = (0..factors.len()).sorted_by_key(weight).collect_vec();
        let mut later = vec![FULL; turns.len()];
        for turn in (1..turns.len()).rev() {
            later[turn - 1] = self.forest.meet(later[turn], sets[turns[turn]])?;
        }

        let mut set = FULL;
        let mut terms = vec![None; factors.len()];
        for (at, later) in turns.into_iter().zip(later) {
            let others = self.forest.meet(set, later)?;
            if !self.forest.intersects(others, demand.no) {
                continue;
            }
            let kept = match &factors[at] {
                Factor::Whole(formula) => formula.clone(),
                Factor::Literal(level, inside) => {
                    let own = self.forest.meet(others, demand.no)?;
                    self.literal(*level, inside, own, sense)?
                }
            };
            set = self.forest.meet(set, kept.set)?;
            terms[at] = Some(kept.term);
        }
        let terms = terms
            .into_iter()
            .flatten()
            .sorted_by_key(Term::is_worth_a_name);
        Ok(Formula {
            term: sense.meet(terms),
            set,
        })
    }

    /// 0 for a level of the most wanted component, and 1 for any other.
    fn rank(&self, level: usize) -> u32 {
        u32::from(
            !self
                .components
                .last()
                .is_some_and(|own| own.contains(&level)),
        )
    }

    fn literal(
        &mut self,
        level: usize,
        inside: &FixedBitSet,
        no: Node,
        sense: Sense,
    ) -> Step<Formula> {
        let outside = self.forest.states_in(no, level);
        let literal = sense.literal(&self.slots[level], inside, &outside);
        Ok(Formula {
            set: self
                .forest
                .on_level(level, |state| literal.states[state as usize])?,
            term: literal.term,
        })
    }

    fn unfactored(&mut self, demand: Demand, sense: Sense) -> Step<Formula> {
        let set = self.forest.between(demand.yes, demand.no)?;
        let term = diagram::term_of(self.forest, self.slots, set, sense)?;
        let mut best = Formula { term, set };
        if !self.is_small(demand) {
            return Ok(best);
        }

        let asked = self.forest.levels_asked(&[demand.yes, demand.no]);
        let levels = self.components.iter().flatten().copied();
        let levels = levels
            .filter(|level| asked.binary_search(level).is_ok())
            .collect_vec();
        if let Some((term, set)) =
            cover(self.forest, self.slots, demand, &levels, sense, MAX_CUBES)?
        {
            best = shorter(Formula { term, set }, best);
        }
        let opposite = cover(
            self.forest,
            self.slots,
            demand.flipped(),
            &levels,
            sense.flipped(),
            MAX_CUBES,
        )?;
        if let Some((term, set)) = opposite {
            best = shorter(self.turned(Formula { term, set })?, best);
        }
        Ok(best)
    }
}

/// The first, unless the second is shorter.
fn shorter(first: Formula, second: Formula) -> Formula {
    if length(&second.term) < length(&first.term) {
        second
    } else {
        first
    }
}
