//! What a formula can tell of one step: which of its events happens, and which conditions hold.

use crate::automata::{Event, Halt};
use crate::extended::Term;
use itertools::Itertools;

const MOST_LETTERS: usize = 4096;

pub enum Atom {
    /// One of these happens.
    Events(Vec<Event>),
    /// It holds before the step.
    Condition(Term),
}

/// A letter is a class of events and a valuation. The last class stands for all foreign events.
pub struct Letters {
    /// Events that are in the same atoms. The last has only `Event::FOREIGN`.
    pub classes: Vec<Vec<Event>>,
    conditions: Vec<Term>,
    /// Which conditions hold, for each combination that is possible.
    valuations: Vec<Vec<bool>>,
    /// For each atom, whether it holds in each letter.
    pub truths: Vec<Vec<bool>>,
}

impl Letters {
    pub fn new(
        atoms: &[Atom],
        is_possible: impl Fn(&Term) -> Result<bool, Halt>,
    ) -> Result<Self, Halt> {
        let mut sets = Vec::new();
        let mut conditions: Vec<Term> = Vec::new();
        for atom in atoms {
            match atom {
                Atom::Events(events) => sets.push(events),
                Atom::Condition(term) => conditions.push(term.clone()),
            }
        }
        let membership = |event: &Event| sets.iter().map(|set| set.contains(event)).collect_vec();
        let events = sets.iter().copied().flatten().copied().sorted().dedup();
        let mut classes = events
            .into_group_map_by(membership)
            .into_values()
            .sorted()
            .collect_vec();
        classes.push(vec![Event::FOREIGN]);

        let mut valuations = vec![Vec::new()];
        for _ in &conditions {
            let mut longer = Vec::new();
            for (valuation, holds) in itertools::iproduct!(&valuations, [false, true]) {
                let valuation = [&valuation[..], &[holds]].concat();
                if is_possible(&Term::all(conditions.iter().zip(&valuation).map(literal)))? {
                    longer.push(valuation);
                }
            }
            valuations = longer;
            if valuations.len() * classes.len() > MOST_LETTERS {
                return Err(Halt::Formula);
            }
        }

        let mut truths = Vec::new();
        let mut condition = 0;
        for atom in atoms {
            let holds = |(valuation, class): (&Vec<bool>, &Vec<Event>)| match atom {
                Atom::Events(events) => events.contains(&class[0]),
                Atom::Condition(_) => valuation[condition],
            };
            truths.push(
                itertools::iproduct!(&valuations, &classes)
                    .map(holds)
                    .collect(),
            );
            condition += usize::from(matches!(atom, Atom::Condition(_)));
        }
        Ok(Self {
            classes,
            conditions,
            valuations,
            truths,
        })
    }

    /// One letter for each of `events`, the last of which is `Event::FOREIGN`.
    pub fn of_events(events: &[Event]) -> Self {
        Self {
            classes: events.iter().map(|&event| vec![event]).collect(),
            conditions: Vec::new(),
            valuations: vec![Vec::new()],
            truths: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.valuations.len() * self.classes.len()
    }

    pub fn valuations(&self) -> std::ops::Range<usize> {
        0..self.valuations.len()
    }

    pub fn letter(&self, valuation: usize, class: usize) -> usize {
        valuation * self.classes.len() + class
    }

    pub fn foreign(&self, valuation: usize) -> usize {
        self.letter(valuation, self.classes.len() - 1)
    }

    pub fn class_of(&self, letter: usize) -> usize {
        letter % self.classes.len()
    }

    pub fn valuation_of(&self, letter: usize) -> usize {
        letter / self.classes.len()
    }

    /// A condition that holds in just the valuations that pass `test`.
    pub fn condition(&self, test: impl Fn(usize) -> bool) -> Term {
        let (yes, no): (Vec<usize>, Vec<usize>) =
            self.valuations().partition(|&valuation| test(valuation));
        let agree = |cube: &[usize], a: usize, b: usize| {
            cube.iter()
                .all(|&at| self.valuations[a][at] == self.valuations[b][at])
        };
        let mut uncovered = yes;
        let mut cubes = Vec::new();
        while let Some(&first) = uncovered.first() {
            // Negative literals go first, since "is Open" says more than "is not Closed".
            let mut cube = (0..self.conditions.len()).collect_vec();
            for dropped in cube
                .clone()
                .into_iter()
                .sorted_by_key(|&at| self.valuations[first][at])
            {
                let wider = cube
                    .iter()
                    .copied()
                    .filter(|&at| at != dropped)
                    .collect_vec();
                if !no.iter().any(|&other| agree(&wider, first, other)) {
                    cube = wider;
                }
            }
            uncovered.retain(|&other| !agree(&cube, first, other));
            cubes.push(Term::all(cube.iter().map(|&at| {
                literal((&self.conditions[at], &self.valuations[first][at]))
            })));
        }
        Term::any(cubes)
    }
}

fn literal((condition, &holds): (&Term, &bool)) -> Term {
    if holds {
        condition.clone()
    } else {
        condition.negated()
    }
}
