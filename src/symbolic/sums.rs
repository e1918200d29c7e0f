//! A comparison of a sum with zero, as a set.
//!
//! The addends are taken from the top level down, and a partial sum is given up as soon as the rest
//! cannot change the answer. So `count(…) <= k` over n conditions takes about n·k nodes, where the
//! table of the count itself would take n².

use super::forest::{EMPTY, FULL, Forest, Node, Step, deeper};
use super::tables::{Table, Tables};
use crate::extended::{Comparison, Datum};
use foldhash::HashMap;

#[derive(Clone, Copy)]
pub struct Addend {
    pub table: Table,
    /// 1 or -1.
    pub sign: i128,
}

/// The least and the greatest value that something may have.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    pub least: i128,
    pub most: i128,
}

impl Bounds {
    pub fn of(values: impl IntoIterator<Item = i128>) -> Self {
        let values: Vec<i128> = values.into_iter().collect();
        Self {
            least: values.iter().copied().min().unwrap_or(0),
            most: values.iter().copied().max().unwrap_or(0),
        }
    }

    pub fn holds_zero(self) -> bool {
        self.least <= 0 && 0 <= self.most
    }
}

struct Sum<'a> {
    tables: &'a Tables,
    addends: Vec<Addend>,
    /// Of the addends from each place on.
    rests: Vec<Bounds>,
    comparison: Comparison,
    /// By the place of the next addend, and the sum of those before it.
    known: HashMap<(usize, i128), Node>,
}

/// The tuples in which the sum of `addends` stands in `comparison` to zero.
pub fn compared(
    forest: &mut Forest,
    tables: &Tables,
    mut addends: Vec<Addend>,
    comparison: Comparison,
) -> Step<Node> {
    addends.sort_by_key(|addend| tables.level(addend.table));
    let mut rests = vec![Bounds::default(); addends.len() + 1];
    for (place, addend) in addends.iter().enumerate().rev() {
        let values = tables.values(addend.table);
        let own = Bounds::of(values.iter().map(|value| addend.worth(value)));
        rests[place] = Bounds {
            least: own.least + rests[place + 1].least,
            most: own.most + rests[place + 1].most,
        };
    }
    let mut sum = Sum {
        tables,
        addends,
        rests,
        comparison,
        known: HashMap::default(),
    };
    sum.set(forest, 0, 0)
}

impl Addend {
    fn worth(self, value: &Datum) -> i128 {
        self.sign * i128::from(value.number())
    }
}

impl Sum<'_> {
    fn set(&mut self, forest: &mut Forest, place: usize, so_far: i128) -> Step<Node> {
        if let Some(holds) = self.answer(place, so_far) {
            return Ok(if holds { FULL } else { EMPTY });
        }
        if let Some(&set) = self.known.get(&(place, so_far)) {
            return Ok(set);
        }
        let addend = self.addends[place];
        let set = self.tables.choose(forest, addend.table, |forest, value| {
            deeper(|| self.set(forest, place + 1, so_far + addend.worth(value)))
        })?;
        self.known.insert((place, so_far), set);
        Ok(set)
    }

    /// The answer, if the addends from `place` on cannot change it.
    fn answer(&self, place: usize, so_far: i128) -> Option<bool> {
        let least = so_far + self.rests[place].least;
        let most = so_far + self.rests[place].most;
        let holds = |sum: i128| self.comparison.holds(&sum, &0);
        let answer = holds(least);
        let is_settled = holds(most) == answer && holds(0.clamp(least, most)) == answer;
        is_settled.then_some(answer)
    }
}
