//! Seeded random automata and problems.

use crate::automata::{
    Automaton, Event, Graph, Part, RabinPair, StateId, StateSet, StepSet, joint_alphabet, state_set,
};
use crate::synthesis::Problem;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub struct Dice(TestRng);

/// Runs `case` with each seed, and demands that enough cases say that they were of interest.
pub fn for_seeds(count: u64, at_least: usize, mut case: impl FnMut(&mut Dice) -> bool) {
    let interesting = (0..count).filter(|&seed| {
        // Shown only if the test fails, where the last one is the culprit.
        println!("seed {seed}");
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        case(&mut Dice(rng))
    });
    let interesting = interesting.count();
    assert!(
        interesting >= at_least,
        "only {interesting} cases were of interest"
    );
}

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn states(&mut self, len: usize, chance: usize) -> StateSet {
        state_set(len, |_| self.percent(chance))
    }

    pub fn events(&mut self, count: usize) -> Vec<Event> {
        (0..count)
            .map(|index| Event::new(index, self.percent(60)))
            .collect()
    }

    /// Over some of `events`, with `density` percent of the possible edges.
    pub fn automaton(
        &mut self,
        events: &[Event],
        most_states: usize,
        share: usize,
        density: usize,
    ) -> Automaton {
        let len = 1 + self.below(most_states);
        let alphabet = events
            .iter()
            .copied()
            .filter(|_| self.percent(share))
            .collect::<Vec<_>>();
        let mut edges = Vec::new();
        for (state, &event) in itertools::iproduct!(0..len as StateId, &alphabet) {
            if self.percent(density) {
                edges.push((state, event, self.below(len) as StateId));
            }
        }
        Automaton {
            marked: self.states(len, 75),
            ..Automaton::plain(alphabet, Graph::from_edges(len, edges))
        }
    }

    pub fn buchi(&mut self, automaton: &mut Automaton) {
        let events = automaton
            .alphabet
            .iter()
            .copied()
            .filter(|_| self.percent(20))
            .collect();
        automaton.acceptance.buchi.push(StepSet {
            states: self.states(automaton.len(), 45),
            events,
        });
    }

    pub fn rabin(&mut self, automaton: &mut Automaton) {
        automaton.acceptance.rabin.push(RabinPair {
            visit: vec![self.states(automaton.len(), 55)],
            within: self.states(automaton.len(), 80),
        });
    }

    fn several(
        &mut self,
        least: usize,
        most: usize,
        mut make: impl FnMut(&mut Self) -> Automaton,
    ) -> Vec<Part> {
        (0..least + self.below(most - least + 1))
            .map(|_| Part::new(make(self)))
            .collect()
    }

    pub fn finite(&mut self, most_parts: usize) -> Problem {
        let events = self.events(2 + 2 * most_parts);
        let share = 20 + 80 / most_parts;
        let plant = self.several(1, most_parts, |dice| dice.automaton(&events, 4, share, 75));
        let events = joint_alphabet(&plant);
        Problem {
            safety: self.several(1, most_parts, |dice| dice.automaton(&events, 3, share, 85)),
            plant,
            ..Problem::default()
        }
    }

    pub fn infinite(&mut self) -> Problem {
        let events = self.events(4);
        let plant = self.several(1, 2, |dice| {
            let mut part = dice.automaton(&events, 3, 85, 85);
            (0..dice.below(3)).for_each(|_| dice.buchi(&mut part));
            part
        });
        let events = joint_alphabet(&plant);
        let liveness = self.several(1, 2, |dice| {
            let mut part = dice.automaton(&events, 3, 75, 95);
            (0..dice.below(2)).for_each(|_| dice.buchi(&mut part));
            (0..dice.below(3)).for_each(|_| dice.rabin(&mut part));
            part
        });
        let safety = self.several(0, 1, |dice| dice.automaton(&events, 2, 50, 90));
        let minimum = self.several(0, 1, |dice| dice.automaton(&events, 3, 100, 45));
        Problem {
            plant,
            safety,
            infinite: true,
            liveness,
            minimum,
            patience: self.below(3) as u32,
        }
    }
}
