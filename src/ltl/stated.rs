//! Marks on edges, as acceptance that a model can state.
//!
//! An `accept` line names states, conditions on them, or events. A Rabin pair names only states. Each
//! mark is first tried in such a form; where that would change the language, the states remember it.

use super::letters::Letters;
use super::table::{Effort, Marks, Table, Way, each};
use crate::automata::{Halt, StateId};
use itertools::Itertools;

/// A table whose marks are each on whole states and valuations, or on whole classes of events.
#[derive(Clone)]
pub struct Stated {
    pub table: Table,
    /// The marks that each class of events has, whatever the state.
    pub on_classes: Vec<Marks>,
    /// The marks of each state under each valuation, which a step that is not heard has too.
    pub in_places: Vec<Vec<Marks>>,
}

/// The marks that every way needs again and again. They become `accept` lines.
pub fn common(ways: &[Way]) -> Marks {
    ways.iter()
        .map(|way| way.often)
        .reduce(|all, often| all & often)
        .unwrap_or(0)
}

/// Where a mark could be put.
#[derive(Clone)]
struct Placing {
    places: Vec<Vec<bool>>,
    classes: Vec<bool>,
}

impl Stated {
    pub fn of(mut table: Table, letters: &Letters, effort: &Effort) -> Result<Self, Halt> {
        let mut recurs = vec![false; table.targets.len()];
        for one in table.loops(table.edges(), effort)? {
            one.edges.iter().for_each(|&edge| recurs[edge] = true);
        }
        let mut on_classes = vec![0; letters.classes.len()];
        let mut in_places = vec![vec![0; letters.valuations().len()]; table.len()];
        let mut remembered = 0;
        for mark in each(table.used()) {
            let mut placed = None;
            for placing in placings(&table, letters, &recurs, mark) {
                if placed.is_none() && try_placing(&mut table, letters, mark, &placing, effort)? {
                    placed = Some(placing);
                }
            }
            let Some(Placing { places, classes }) = placed else {
                remembered |= mark;
                continue;
            };
            let holders = in_places
                .iter_mut()
                .flatten()
                .zip(places.concat())
                .chain(on_classes.iter_mut().zip(classes));
            holders
                .filter(|(_, has)| *has)
                .for_each(|(marks, _)| *marks |= mark);
        }

        // An edge that is taken only once may lead to any copy of its target.
        let mut usual = vec![0; table.len()];
        for edge in table.edges().filter(|&edge| recurs[edge]) {
            usual[table.targets[edge] as usize] = table.marks[edge] & remembered;
        }
        let step = |&(state, memory): &(StateId, Marks), letter| {
            let (target, marks) = table.step(state, letter);
            let next = if recurs[table.edge(state, letter)] {
                marks & remembered
            } else {
                usual[target as usize]
            };
            Ok(((target, next), marks & !remembered | memory))
        };
        let (table, copies) =
            Table::explore([(0, usual[0])], table.letters, table.ways.clone(), step)?;
        let of_copy = |&(state, memory): &(StateId, Marks)| {
            in_places[state as usize]
                .iter()
                .map(|marks| marks | memory)
                .collect()
        };
        Ok(Self {
            table,
            on_classes,
            in_places: copies.iter().map(of_copy).collect(),
        })
    }

    /// Whether staying in a state for ever is judged as foreign events for ever would be.
    pub fn rests_right(&self, letters: &Letters) -> bool {
        itertools::iproduct!(self.table.states(), letters.valuations()).all(|(state, valuation)| {
            self.table
                .accepts(self.in_places[state as usize][valuation])
                == self.may_rest(state, valuation, letters)
        })
    }

    pub fn may_rest(&self, state: StateId, valuation: usize, letters: &Letters) -> bool {
        self.table
            .accepts(self.table.limit(state, letters.foreign(valuation)))
    }

    /// Whether it makes no difference to miss the foreign events that change no condition.
    pub fn may_be_deaf(&self, letters: &Letters) -> bool {
        let table = &self.table;
        let is_harmless = |(state, letter): (StateId, usize)| {
            let valuation = letters.valuation_of(letter);
            let staying = self.in_places[state as usize][valuation];
            let (between, first) = table.step(state, letters.foreign(valuation));
            let (_, again) = table.step(between, letters.foreign(valuation));
            let (direct, own) = table.step(state, letter);
            let (late, second) = table.step(between, letter);
            direct == late
                && first == staying
                && again == staying
                && staying | own == staying | second
        };
        itertools::iproduct!(table.states(), 0..table.letters).all(is_harmless)
    }

    /// The same language, with rests judged rightly. A bit in the state flips at each step, so that a
    /// run on which it settles is one that rests for ever.
    pub fn for_rests(&self, letters: &Letters) -> Result<Self, Halt> {
        let mut old = self.clone();
        let lines = common(&self.table.ways);
        if lines != 0 {
            old = self.on_states()?;
        }
        let first = old.table.width();
        if first + 4 >= Marks::BITS {
            return Err(Halt::Formula);
        }
        // For each value of the bit: being at it, and being at it or where the run may rest.
        let at = |bit: bool| 1 << (first + u32::from(bit));
        let moving = |bit: bool| 1 << (first + 2 + u32::from(bit));
        let marks = |&(state, bit): &(StateId, bool), valuation: usize| {
            let resting = if old.may_rest(state, valuation, letters) {
                moving(!bit)
            } else {
                0
            };
            old.in_places[state as usize][valuation] | at(bit) | moving(bit) | resting
        };
        let settled = [false, true].map(|bit| Way {
            often: 0,
            seldom: at(bit),
        });
        let also_moving = |way: &Way| Way {
            often: way.often | moving(false) | moving(true),
            ..*way
        };
        let ways = old
            .table
            .ways
            .iter()
            .chain(&settled)
            .map(also_moving)
            .collect();
        let step = |node: &(StateId, bool), letter| {
            Ok((
                (old.table.step(node.0, letter).0, !node.1),
                marks(node, letters.valuation_of(letter)),
            ))
        };
        let (table, nodes) = Table::explore([(0, false)], letters.len(), ways, step)?;
        let in_places = nodes.iter().map(|node| {
            letters
                .valuations()
                .map(|valuation| marks(node, valuation))
                .collect()
        });
        Ok(Self {
            table,
            on_classes: vec![0; letters.classes.len()],
            in_places: in_places.collect(),
        })
    }

    /// Each state remembers all marks of the step into it.
    fn on_states(&self) -> Result<Self, Halt> {
        let step = |&(state, memory): &(StateId, Marks), letter| {
            Ok((self.table.step(state, letter), memory))
        };
        let (table, copies) =
            Table::explore([(0, 0)], self.table.letters, self.table.ways.clone(), step)?;
        let in_places = copies
            .iter()
            .map(|&(_, memory)| vec![memory; self.in_places[0].len()]);
        Ok(Self {
            table,
            on_classes: vec![0; self.on_classes.len()],
            in_places: in_places.collect(),
        })
    }
}

/// The placings to try for a mark, those that treat rests rightly first.
fn placings(table: &Table, letters: &Letters, recurs: &[bool], mark: Marks) -> Vec<Placing> {
    let has = |edge: usize| table.marks[edge] & mark != 0;
    let all_have =
        |edges: &mut dyn Iterator<Item = usize>| edges.filter(|&edge| recurs[edge]).all(has);
    let places = |test: &dyn Fn(StateId, usize) -> bool| {
        let row = |state| {
            letters
                .valuations()
                .map(|valuation| test(state, valuation))
                .collect_vec()
        };
        table.states().map(row).collect_vec()
    };
    let no_classes = vec![false; letters.classes.len()];
    let on = |places: &Vec<Vec<bool>>, classes: &Vec<bool>| Placing {
        places: places.clone(),
        classes: classes.clone(),
    };
    if common(&table.ways) & mark == 0 {
        let whole = places(&|state, _| all_have(&mut table.edges_from(state)));
        let touched = places(&|state, _| table.edges_from(state).any(has));
        return vec![on(&whole, &no_classes), on(&touched, &no_classes)];
    }

    let is_whole = |state, valuation| {
        all_have(
            &mut (0..letters.classes.len())
                .map(|class| table.edge(state, letters.letter(valuation, class))),
        )
    };
    let whole = places(&is_whole);
    let restful = places(&|state, valuation| {
        is_whole(state, valuation) && table.limit(state, letters.foreign(valuation)) & mark != 0
    });
    let nowhere = places(&|_, _| false);
    let is_whole_class = |class| {
        all_have(
            &mut table
                .edges()
                .filter(|edge| letters.class_of(edge % table.letters) == class),
        )
    };
    let classes = (0..letters.classes.len()).map(is_whole_class).collect_vec();
    // A line that names events can name states, but no conditions.
    let states_of =
        |wanted: &Vec<Vec<bool>>| places(&|state, _| wanted[state as usize].iter().all(|&has| has));
    vec![
        on(&restful, &no_classes),
        on(&nowhere, &classes),
        on(&states_of(&restful), &classes),
        on(&whole, &no_classes),
        on(&states_of(&whole), &classes),
    ]
}

/// Moves the mark to the placing, if that keeps the language.
fn try_placing(
    table: &mut Table,
    letters: &Letters,
    mark: Marks,
    placing: &Placing,
    effort: &Effort,
) -> Result<bool, Halt> {
    // No table uses the last mark.
    const TRIAL: Marks = 1 << (Marks::BITS - 1);
    let mut tried = table.clone();
    for edge in table.edges() {
        let letter = edge % table.letters;
        let in_place = placing.places[table.source(edge) as usize][letters.valuation_of(letter)];
        tried.marks[edge] |= if in_place || placing.classes[letters.class_of(letter)] {
            TRIAL
        } else {
            0
        };
    }
    let swapped = |marks: Marks| {
        if marks & mark == 0 {
            marks
        } else {
            marks & !mark | TRIAL
        }
    };
    let ways = table
        .ways
        .iter()
        .map(|way| Way {
            often: swapped(way.often),
            seldom: swapped(way.seldom),
        })
        .collect_vec();
    if !tried.implies(&table.ways, &ways, effort)? || !tried.implies(&ways, &table.ways, effort)? {
        return Ok(false);
    }
    table.marks = tried
        .marks
        .iter()
        .map(|marks| marks & !mark & !TRIAL | if marks & TRIAL == 0 { 0 } else { mark })
        .collect();
    Ok(true)
}
